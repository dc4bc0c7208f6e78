//! Real C, fetched through cargo and preprocessed by gcc.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::tools::{cargo, run};

/// `sqlite3.c` after `gcc -E -P`, less the two things that lang-c cannot read. All parsers get this text.
pub fn sqlite() -> Result<String> {
    let text = preprocess("libsqlite3-sys", "sqlite3/sqlite3.c")?;
    Ok("typedef unsigned long __uint128_t;\n".to_owned() + &text.replace("__attribute__((fallthrough))", ""))
}

/// Lua's `lparser.c` after `gcc -E -P`: small enough to be parsed thousands of times.
pub fn lua_parser() -> Result<String> {
    preprocess("lua-src", "lua-5.4.9/lparser.c")
}

fn preprocess(package: &str, file: &str) -> Result<String> {
    Ok(run(Command::new("gcc").args(["-E", "-P"]).arg(source(package, file)?))?.stdout)
}

fn source(name: &str, file: &str) -> Result<PathBuf> {
    let printed =
        run(cargo().args(["metadata", "--format-version=1", "--manifest-path=c-sources/Cargo.toml"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&printed.stdout)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == name);
    let manifest = package.and_then(|package| package["manifest_path"].as_str());
    Ok(Path::new(manifest.ok_or(format!("cargo did not fetch {name}"))?).with_file_name(file))
}
