//! The ABNF of JSON and of TOML through `earley convert`, beside grammars written by hand, text to tree.
//!
//! The conversions exist only at run time, so they are raced in a crate of their own: `converted/main.rs`.

use std::path::Path;
use std::time::Duration;

use earley_bench::texts;
use earley_bench::tools::ROOT;
use earley_cli::Grammar;

use crate::race::{Entrant, Lap};
use crate::user_crate::UserCrate;
use crate::{Bench, Result};

const SOURCES: [(&str, &str); 4] = [
    ("src/main.rs", include_str!("../../converted/main.rs")),
    ("src/race.rs", include_str!("../race.rs")),
    ("src/json.earley", include_str!("../grammars/json.earley")),
    ("src/toml.earley", include_str!("../../converted/toml.earley")),
];

/// In the order in which the program prints their times, each with the goal for ours.
const ENTRANTS: [(&str, f64); 3] = [("earley", 1.0), ("earley, by hand", 2.0), ("toml", 1.0)];

pub fn run(bench: &mut Bench) -> Result {
    let earley = Path::new(ROOT).join("..");
    let user =
        UserCrate::new(&format!("earley-parser = {{ path = {earley:?} }}\ncpu-time = '1'\ntoml = '0.9'"))?;
    for (path, text) in SOURCES {
        user.write(path, text)?;
    }
    let json_abnf = bench.options.json_abnf.as_ref().ok_or("it needs `--json-abnf`")?;
    for (name, path) in [("json", json_abnf), ("toml", &bench.options.toml_abnf)] {
        let source = Grammar::open(path)?.to_rust()?;
        user.write(&format!("src/converted_{name}.rs"), &source)?;
    }
    let mut files = texts::json_files(&bench.options.json)?;
    files.push(("Cargo.lock".into(), include_str!("../../Cargo.lock").into()));
    files.push(("settings.toml".into(), settings()));
    let mut arguments = vec![bench.rounds(15).to_string()];
    for (name, text) in &files {
        user.write(&format!("texts/{name}"), text)?;
        arguments.push(format!("texts/{name}"));
    }
    for ((file, _), line) in files.iter().zip(user.run_release(&arguments)?.lines()) {
        let mut entrants = Vec::new();
        for ((name, goal), nanoseconds) in ENTRANTS.into_iter().zip(line.split(' ')) {
            let time = Duration::from_nanos(nanoseconds.parse()?);
            entrants.push(Entrant::new(name, move |_| Ok(Lap { time, digest: None })).goal(goal));
        }
        bench.compare(&format!("{file}, converted from ABNF"), 1, entrants);
    }
    Ok(())
}

/// A megabyte of TOML with each kind of value.
fn settings() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let section = |nth| {
        let [port, major, minor] = [9999, 9, 99].map(|most| random.u32(1..=most));
        format!(
            "# Server {nth}\n[servers.node-{nth}]\nname = \"node {nth}\\tof many\"\nenabled = true # for now\n\
             ports = [{port}, {major}, 0x{minor:x}]\nload.average = {major}.{minor}e-2\n\
             owner = {{ name = 'root', since = 1979-05-27T07:32:00Z }}\nnote = \"\"\"\nSpare.\n\"\"\"\n\
             paths = [\n    \"/srv/{port}\",\n    \"/var/{minor}\", # old\n]\n\n"
        )
    };
    (0..4_000).map(section).collect()
}
