//! SQLite's source, fetched through cargo and preprocessed by gcc.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::tools::{cargo, run};

/// `sqlite3.c` after `gcc -E -P`, less the two things that lang-c cannot read. All parsers get this text.
pub fn text() -> Result<String> {
    let text = run(Command::new("gcc").args(["-E", "-P"]).arg(source()?))?.stdout;
    Ok("typedef unsigned long __uint128_t;\n".to_owned() + &text.replace("__attribute__((fallthrough))", ""))
}

fn source() -> Result<PathBuf> {
    let printed =
        run(cargo().args(["metadata", "--format-version=1", "--manifest-path=c-sources/Cargo.toml"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&printed.stdout)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == "libsqlite3-sys");
    let manifest = package.and_then(|package| package["manifest_path"].as_str());
    Ok(Path::new(manifest.ok_or("cargo did not fetch libsqlite3-sys")?).with_file_name("sqlite3/sqlite3.c"))
}
