//! What a grammar costs to build: time in a default debug build, and bytes in a release binary.

use std::path::Path;
use std::time::Duration;

use earley_bench::size;
use earley_bench::tools::ROOT;

use crate::race::{Entrant, Lap};
use crate::user_crate::UserCrate;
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
