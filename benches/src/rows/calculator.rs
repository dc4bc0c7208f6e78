//! What the README's calculator costs its user's build, now and at the first release.
//!
//! Both come as a git dependency, so this row measures what is committed.

use std::path::Path;
use std::process::Command;

use earley_bench::size;
use earley_bench::tools::{ROOT, run};

use crate::race::{Entrant, Lap};
use crate::user_crate::UserCrate;
use crate::{Bench, Result};

const FIRST_RELEASE: &str = "1c0fc7c";

const CALCULATOR: &str = r#"earley::grammar! { mod calc {
    skip r"\s+";
    token Num: f64 = r"[0-9]+(\.[0-9]+)?";
    token Name = "[a-z]+";
    pub enum Expr {
        Num,
        Call = name:Name "(" args:(Expr ** ",") ")",
        _ = "(" Expr ")",
        #[left(1)] Add = Expr "+" Expr,
        #[left(2)] Mul = Expr "*" Expr,
    }
} }"#;
const CALL: &str = "calc::Expr::parse(&text).map_err(|error| error.to_string())";

pub fn cost(bench: &mut Bench) -> Result {
    let users = [("earley", at("HEAD")?), ("earley at 1c0fc7c", at(FIRST_RELEASE)?)];
    for (profile, build, goal) in [("dev", "debug", 1.0), ("release", "release", 0.5)] {
        let entrants = users.iter().map(|(name, user)| {
            let lap = move |_| match user.cold_cpu_time(profile) {
                Ok(time) => Ok(Lap { time, digest: None }),
                Err(error) => Err(error.to_string()),
            };
            Entrant::new(name, lap).goal(goal)
        });
        bench.compare(&format!("calculator, CPU time of a cold {build} build"), 2, entrants.collect());
    }
    for (name, user) in &users {
        let with = user.release_size()?;
        user.program("", "text")?;
        let added = size(with - user.release_size()?);
        bench.figure(format!("calculator, {name}: added to a stripped release binary"), added);
    }
    Ok(())
}

fn at(revision: &str) -> Result<UserCrate> {
    let repository = Path::new(ROOT).join("..").canonicalize()?;
    let commit = run(Command::new("git").args(["rev-parse", revision]).current_dir(&repository))?.stdout;
    let url = format!("file://{}", repository.display());
    let user = UserCrate::new(&format!("earley-parser = {{ git = {url:?}, rev = {:?} }}", commit.trim()))?;
    user.program(CALCULATOR, CALL)?;
    Ok(user)
}
