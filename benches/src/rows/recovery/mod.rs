//! Real JSON and C with one random token deleted, inserted or replaced.
//!
//! A text is mended if `recover` gives a tree and exactly one error. Those that stay valid do not count.

use std::time::Duration;

use earley::{Error, ErrorKind};
use earley_bench::damage::Damage;
use earley_bench::grammars::json::Value;
use earley_bench::texts;

use crate::race::timed;
use crate::{Bench, Result, report};

/// How often each kind of damage is done to each text.
const ROUNDS: usize = 1000;

pub fn run(bench: &mut Bench) -> Result {
    for (name, text) in texts::json_files(&bench.options.json)? {
        let recover = |text: &str| verdict(timed(|| Value::parser().recover(text)));
        if let Some(time) = measure(bench, &name, &text, recover) {
            bench.figure(format!("{name}, damaged: mean time to recover"), report::time(time));
        }
    }
    many_errors(bench);
    #[cfg(feature = "c")]
    c(bench)?;
    Ok(())
}

fn many_errors(bench: &mut Bench) {
    for count in [1, 100, 1000] {
        let text = format!("[{}null]", r#"{"a": [1 2, {"b": null}], "c": "d"}, "#.repeat(count));
        let lap = |_| {
            let ((_, errors), time) = timed(|| Value::parser().recover(&text));
            assert_eq!(errors.len(), count);
            time
        };
        let best = (0..10).map(lap).min().unwrap_or_default();
        bench.figure(
            format!("JSON objects that each lack a comma: time to recover {count}"),
            report::time(best),
        );
    }
}

#[cfg(feature = "c")]
fn c(bench: &mut Bench) -> Result {
    use earley_bench::c::{Scopes, ast::TranslationUnit};

    let (mut theirs, mut count) = (Duration::ZERO, 0);
    let recover = |text: &str| {
        let undo = |scopes: &mut Scopes<'_>| *scopes = Scopes::default();
        let ours = verdict(timed(|| {
            TranslationUnit::parser().recover_with_undo(text, &mut Scopes::default(), undo)
        }))?;
        (theirs, count) = (theirs + timed(|| peers::c::tree_sitter(text)).1, count + 1);
        Some(ours)
    };
    if let Some(ours) = measure(bench, "lparser.c", &earley_bench::c_sources::lua_parser()?, recover) {
        bench.report.comparisons.push(report::Comparison {
            work: "lparser.c, damaged".to_owned(),
            peer: "tree-sitter-c",
            ours: Ok(ours),
            theirs: Ok(theirs / count),
            goal: None,
        });
    }
    Ok(())
}

/// What became of a text that is no longer valid.
struct Verdict {
    is_mended: bool,
    /// Otherwise it is a sentence whose actions fail, which no repair is tried on.
    has_bad_syntax: bool,
    time: Duration,
}

fn verdict<T>(((tree, errors), time): ((Option<T>, Vec<Error>), Duration)) -> Option<Verdict> {
    let has_bad_syntax = errors.first()?.kind() != ErrorKind::Invalid;
    Some(Verdict { is_mended: tree.is_some() && errors.len() == 1, has_bad_syntax, time })
}

/// Reports the share that is mended, and gives the mean time.
fn measure(
    bench: &mut Bench,
    name: &str,
    text: &str,
    mut recover: impl FnMut(&str) -> Option<Verdict>,
) -> Option<Duration> {
    if !name.contains(&bench.options.work) {
        return None;
    }
    let copies = Damage::ALL.into_iter().flat_map(|damage| damage.copies(text).take(bench.rounds(ROUNDS)));
    let verdicts: Vec<Verdict> = copies.filter_map(|copy| recover(&copy)).collect();
    let mended = verdicts.iter().filter(|verdict| verdict.is_mended).count();
    let share = |total: usize| format!("{:.1}% of {total}", 100.0 * mended as f64 / total as f64);
    bench.figure(format!("{name}, damaged: a tree and one error"), share(verdicts.len()));
    let bad_syntax = verdicts.iter().filter(|verdict| verdict.has_bad_syntax).count();
    if bad_syntax < verdicts.len() {
        bench.figure(format!("{name}, damaged: the same, of those with a syntax error"), share(bad_syntax));
    }
    verdicts.iter().map(|verdict| verdict.time).sum::<Duration>().checked_div(verdicts.len() as u32)
}
