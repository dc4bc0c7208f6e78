//! The ATIS grammar and its 98 sentences, to numbers of trees, through the workbench's library.

use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use earley_bench::tools::{self, ROOT};
use earley_bench::{size, texts};
use earley_cli::{Grammar, Source};

use crate::race::{Entrant, Lap, timed};
use crate::{Bench, Result, report};

pub fn run(bench: &mut Bench) -> Result {
    let path = bench.options.atis.join("atis.cfg");
    let grammar = Grammar::open(&path)?;
    let program = grammar.compile()?;
    bench.figure("ATIS: tables", size(program.table_size()));

    let file = fs::read(bench.options.atis.join("atis_sentences.txt"))?;
    let file = String::from_utf8_lossy(&file);
    let lines = file.lines().filter(|line| !line.starts_with('#'));
    let (published, sentences): (Vec<_>, Vec<_>) = lines.filter_map(|line| line.split_once(" : ")).unzip();

    let parser = program.parser();
    let count = |sentence| parser.count(sentence).expect("no sentence reaches a limit");
    let ours = Entrant::digested(
        "earley",
        || sentences.iter().map(|sentence| count(sentence)).collect::<Vec<_>>(),
        |counts| {
            let counts: Vec<_> =
                counts.iter().map(|count| count.as_ref().map_or("0".into(), ToString::to_string)).collect();
            assert_eq!(counts, published, "the counts are not the published ones");
            Some(counts.join(" "))
        },
    );
    let mut python = Command::new(env::var_os("PYTHON").unwrap_or("python3".into()));
    python.arg(format!("{ROOT}/nltk_atis.py")).arg(&path).args(&sentences);
    let nltk = Entrant::new("NLTK", move |_| nltk_lap(&mut python).map_err(|error| error.to_string()));
    bench.compare("98 ATIS sentences", 5, vec![ours, nltk.goal(0.001)]);
    Ok(())
}

fn nltk_lap(python: &mut Command) -> Result<Lap> {
    let printed = tools::run(python)?.stdout;
    let (seconds, counts) = printed.trim().split_once(' ').ok_or("the script printed no counts")?;
    Ok(Lap { time: Duration::from_secs_f64(seconds.parse()?), digest: Some(counts.to_owned()) })
}

/// Times a large grammar from its text to its tables.
pub fn load(bench: &mut Bench) -> Result {
    let source = Source::new("large.cfg", texts::large_grammar());
    let (loaded, time) =
        timed(|| Grammar::read(source, None, None)?.compile().map(|program| program.table_size()));
    bench.figure("30,000 rules: time to load", report::time(time));
    bench.figure("30,000 rules: tables", size(loaded?));
    super::memory::measure(bench, &["load".as_ref()])
}
