//! What a grammar costs to build: time in a default debug build, and bytes in a release binary.
//!
//! Each measure builds a small crate as a user would, in a temporary folder and with nothing optimised.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use earley_bench::size;
use earley_bench::tools::{ROOT, cargo, run};
use tempfile::TempDir;

use crate::race::{Entrant, Lap};
use crate::{Bench, Result, report};

const JSON: &str = concat!("earley::grammar! { mod json { ", include_str!("../grammars/json.earley"), " } }");
const UNICODE: &str = r#"earley::grammar! { mod words {
    skip r"\s+";
    token Word = r"\p{XID_Start}\p{XID_Continue}*";
    pub struct Words = Word*;
} }"#;

const LALRPOP_DEPENDENCIES: &str = r#"
lalrpop-util = { version = "0.23", default-features = false, features = ["std"] }
logos = "0.16"
[build-dependencies]
lalrpop = { version = "0.23", default-features = false }
"#;
const LALRPOP_JSON: &str = "mod json {
    pub mod with_lalrpop;
    pub enum Value<'i> {
        Null, True, False, Number(&'i str), Text(&'i str), Array(Vec<Value<'i>>), Object(Vec<Member<'i>>),
    }
    pub struct Member<'i>(&'i str, Value<'i>);
}";

pub fn cold(bench: &mut Bench) -> Result {
    let ours = UserCrate::with_earley()?;
    ours.program(JSON, "json::Value::parse(&text)")?;
    let theirs = UserCrate::new(LALRPOP_DEPENDENCIES)?;
    theirs.program(LALRPOP_JSON, "json::with_lalrpop::lalrpop(&text)")?;
    theirs.write("build.rs", "fn main() { lalrpop::process_src().unwrap() }")?;
    theirs.write("src/json/with_lalrpop.rs", include_str!("../../peers/src/json/with_lalrpop.rs"))?;
    theirs.write("src/json/grammar.lalrpop", include_str!("../../peers/src/json/grammar.lalrpop"))?;

    let entrant = |name, user: UserCrate| {
        Entrant::new(name, move |_| {
            let time = user.cold_build().map_err(|error| error.to_string())?;
            Ok(Lap { time, digest: None })
        })
    };
    bench.compare(
        "cold debug build",
        3,
        vec![entrant("earley", ours), entrant("LALRPOP + logos", theirs).goal(0.5)],
    );
    Ok(())
}

pub fn expansion(bench: &mut Bench) -> Result {
    let user = UserCrate::with_earley()?;
    for (name, items) in [("C", c_module().as_str()), (r"`\p{XID_Continue}`", UNICODE)] {
        let mut best = Duration::MAX;
        for _ in 0..bench.rounds(3) {
            user.program(items, "text")?;
            best = best.min(user.expansion_time()?);
        }
        bench.figure(format!("{name} grammar: macro expansion in a debug build"), report::time(best));
    }
    Ok(())
}

pub fn binary_size(bench: &mut Bench) -> Result {
    let user = UserCrate::with_earley()?;
    user.program("", "text")?;
    let without = user.release_size()?;
    for (name, items, call) in
        [("JSON", JSON, "json::Value::parse(&text)"), ("C", &c_module(), "c::parse(&text)")]
    {
        user.program(items, call)?;
        let added = size(user.release_size()? - without);
        bench.figure(format!("{name} grammar: added to a stripped release binary"), added);
    }
    Ok(())
}

fn c_module() -> String {
    format!("#[path = {:?}] mod c;", Path::new(ROOT).join("../examples/c/syntax/mod.rs"))
}

struct UserCrate(TempDir);

impl UserCrate {
    fn new(dependencies: &str) -> Result<Self> {
        let user = Self(TempDir::new()?);
        let package = "[package]\nname = 'user'\nedition = '2024'\n[workspace]";
        // Cargo never builds a registry's packages incrementally. Ours come by path, and are built as those are.
        let profile = "[profile.dev.package.'*']\nincremental = false";
        user.write("Cargo.toml", &format!("{package}\n{profile}\n[dependencies]\n{dependencies}"))?;
        Ok(user)
    }

    /// The C example needs rustc-hash, which earley's macro needs too.
    fn with_earley() -> Result<Self> {
        Self::new(&format!("earley-parser = {{ path = {:?} }}\nrustc-hash = '2'", Path::new(ROOT).join("..")))
    }

    fn write(&self, path: &str, text: &str) -> Result {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().ok_or("a file has a folder")?)?;
        Ok(fs::write(path, text)?)
    }

    /// Writes a program of these items, which evaluates `call` on its input, `text`.
    fn program(&self, items: &str, call: &str) -> Result {
        let read = "let text = std::io::read_to_string(std::io::stdin()).unwrap();";
        self.write("src/main.rs", &format!("{items}\nfn main() {{ {read} std::hint::black_box(&{call}); }}"))
    }

    fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = cargo();
        cargo.arg(subcommand).current_dir(&self.0).env("CARGO_TARGET_DIR", self.0.path().join("target"));
        cargo
    }

    /// Goes by the wall clock, as the one who waits for it does.
    fn cold_build(&self) -> Result<Duration> {
        run(&mut self.cargo("fetch"))?;
        run(&mut self.cargo("clean"))?;
        let clock = Instant::now();
        run(self.cargo("build").arg("--offline"))?;
        Ok(clock.elapsed())
    }

    /// Asks rustc, which tells only through an unstable flag.
    fn expansion_time(&self) -> Result<Duration> {
        let flags = ["--profile=check", "--", "-Ztime-passes"];
        let printed = run(self.cargo("rustc").args(flags).env("RUSTC_BOOTSTRAP", "user"))?;
        let line = printed.stderr.lines().find(|line| line.ends_with("macro_expand_crate"));
        let seconds = line.and_then(|line| line.strip_prefix("time:")?.split(';').next());
        Ok(Duration::from_secs_f64(seconds.ok_or("rustc did not time the expansion")?.trim().parse()?))
    }

    fn release_size(&self) -> Result<usize> {
        run(self.cargo("build").arg("--release").env("CARGO_PROFILE_RELEASE_STRIP", "true"))?;
        let binary =
            self.0.path().join("target/release/user").with_extension(std::env::consts::EXE_EXTENSION);
        Ok(fs::metadata(binary)?.len().try_into()?)
    }
}
