//! Real JSON and C with one random token deleted, inserted or replaced.
//!
//! A text is mended if `recover` gives a tree and exactly one error. Those that stay valid do not count.

#[cfg(all(feature = "c", feature = "languages"))]
mod mistakes;
#[cfg(all(feature = "c", feature = "languages"))]
mod source_code;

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
            let sound = (0..20).map(|_| timed(|| Value::parser().recover(&text)).1).sum::<Duration>() / 20;
            bench.report.comparisons.push(report::Comparison {
                work: format!("{name}, damaged, `recover`"),
                peer: "the sound text",
                ours: Ok(time),
                theirs: Ok(sound),
                goal: Some(2.5),
            });
        }
    }
    many_errors(bench);
    long_array(bench);
    #[cfg(feature = "c")]
    c(bench)?;
    #[cfg(all(feature = "c", feature = "languages"))]
    source_code::run(bench)?;
    Ok(())
}

/// Under the default limits.
fn long_array(bench: &mut Bench) {
    let work = "A JSON array of 200 MB that lacks one comma: time to recover";
    if work.contains(&bench.options.work) {
        let element = r#""a string of some length, in an array", 1234567, "#;
        let half = element.repeat(100_000_000 / element.len());
        let text = format!("[{half}1 2, {half}null]");
        let ((tree, errors), time) = timed(|| Value::parser().recover(&text));
        assert!(tree.is_some() && errors.len() == 1, "{errors:?}");
        bench.figure(work, report::time(time));
    }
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
