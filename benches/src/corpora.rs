//! Real Python and JavaScript, from packages.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Result;
use crate::tools::{ROOT, run};

/// Packages of npm, each with its largest script.
const SCRIPTS: [(&str, &str); 4] = [
    ("d3@7.9.2", "d3/dist/d3.js"),
    ("jquery@4.1.0", "jquery/dist/jquery.js"),
    ("lodash@4.18.1", "lodash/lodash.js"),
    ("vue@3.5.48", "vue/dist/vue.global.js"),
];

/// The UTF-8 files of the standard library of the CPython that PYTHON312 names, or else of `python3`.
pub fn python() -> Result<Vec<String>> {
    let python = env::var_os("PYTHON312").unwrap_or("python3".into());
    let printed =
        run(Command::new(python).args(["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]))?;
    let (mut pending, mut paths) = (vec![PathBuf::from(printed.stdout.trim_end())], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("site-packages") {
            for entry in fs::read_dir(path)? {
                pending.push(entry?.path());
            }
        } else if path.extension().is_some_and(|extension| extension == "py") {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths.iter().filter_map(|path| fs::read_to_string(path).ok()).collect())
}

/// Large scripts, which npm fetches unless NODE_MODULES names a folder that has them.
pub fn javascript() -> Result<Vec<String>> {
    let own = Path::new(ROOT).join("target/npm");
    let modules = env::var_os("NODE_MODULES").map_or(own.join("node_modules"), PathBuf::from);
    if !modules.is_dir() {
        let packages = SCRIPTS.map(|(package, _)| package);
        run(Command::new("npm").args(["install", "--ignore-scripts", "--prefix"]).arg(own).args(packages))?;
    }
    SCRIPTS.iter().map(|(_, file)| Ok(fs::read_to_string(modules.join(file))?)).collect()
}
