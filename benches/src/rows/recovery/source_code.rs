//! Real Python, JavaScript and C with one mistake of a kind that people make, through `syntax` and tree-sitter.
//!
//! Both parsers get the same texts, and are judged on the same statements: those that have the same span in
//! both trees of the sound text. A text that is still valid does not count.

use std::ops::Range;
use std::time::Duration;

use earley::Syntax;
use earley_bench::c::ast::TranslationUnit;
use earley_bench::languages::{javascript::Script, python::Module};
use earley_bench::{c_sources, corpora};
use fastrand::Rng;
use peers::languages::{Tree, tree_sitter_javascript, tree_sitter_python};

use super::mistakes::{Kind, Statements};
use crate::race::timed;
use crate::{Bench, Result, report};

const SEED: u64 = 1973;

/// How often each kind of mistake is made in each language: to judge the repairs, and to time them.
const ROUNDS: usize = 200;
const TIMED_ROUNDS: usize = 10;

/// How many of Python's modules are damaged, and their sizes.
const MODULES: usize = 20;
const MODULE_BYTES: Range<usize> = 10_000..30_000;

const MEGABYTE: usize = 1_000_000;

/// How the kinds of our statements begin, and how those of tree-sitter's end.
const OUR_STATEMENTS: [&str; 5] =
    ["Stmt::", "SimpleStmt::", "Statement::", "Declaration::", "External::Function"];
const THEIR_STATEMENTS: [&str; 3] = ["_statement", "_definition", "declaration"];

struct Language {
    name: &'static str,
    ours: for<'i> fn(&'i str) -> Syntax<'i>,
    theirs: fn(&str) -> Tree,
}

const PYTHON: Language =
    Language { name: "Python", ours: |text| Module::parser().syntax(text), theirs: tree_sitter_python };
const JAVASCRIPT: Language = Language {
    name: "JavaScript",
    ours: |text| Script::parser().syntax(text),
    theirs: tree_sitter_javascript,
};
const C: Language = Language {
    name: "C",
    ours: |text| TranslationUnit::parser().syntax(text),
    theirs: peers::c::tree_sitter,
};

pub fn run(bench: &mut Bench) -> Result {
    let mut modules = corpora::python()?;
    modules.retain(|text| MODULE_BYTES.contains(&text.len()) && (PYTHON.ours)(text).errors().is_empty());
    let sample: Vec<String> =
        modules.iter().step_by(modules.len().div_ceil(MODULES).max(1)).cloned().collect();
    PYTHON.judge(bench, &sample);
    PYTHON.time(bench, &joined(&modules));

    let mut scripts = corpora::javascript()?;
    scripts.sort_by_key(String::len);
    JAVASCRIPT.judge(bench, &scripts[..1]);
    JAVASCRIPT.time(bench, &joined(&scripts));

    C.judge(bench, &[c_sources::lua_parser()?]);
    Ok(())
}

/// The first texts, as one of a megabyte or a little more.
fn joined(texts: &[String]) -> String {
    texts.iter().fold(String::new(), |all, text| if all.len() < MEGABYTE { all + text + "\n" } else { all })
}

fn tokens(syntax: &Syntax<'_>) -> Vec<Range<usize>> {
    syntax
        .leaves()
        .filter(|leaf| !leaf.is_skip() && !leaf.span().is_empty())
        .map(|leaf| leaf.span().range())
        .collect()
}

/// What one parser has made of the damaged texts.
#[derive(Default)]
struct Score {
    texts: usize,
    with_one_error: usize,
    untouched: usize,
    lost: usize,
}

impl Score {
    fn add(&mut self, errors: usize, (untouched, lost): (usize, usize)) {
        self.texts += 1;
        self.with_one_error += usize::from(errors == 1);
        self.untouched += untouched;
        self.lost += lost;
    }

    fn kept(&self) -> String {
        let share = 100.0 * (self.untouched - self.lost) as f64 / self.untouched as f64;
        format!("{share:.3}% ({} lost)", self.lost)
    }

    fn one_error(&self) -> String {
        format!("{:.1}%", 100.0 * self.with_one_error as f64 / self.texts as f64)
    }
}

impl Language {
    fn judge(&self, bench: &mut Bench, texts: &[String]) {
        if !self.name.contains(&bench.options.work) {
            return;
        }
        let (mut ours, mut theirs, mut random) = (Score::default(), Score::default(), Rng::with_seed(SEED));
        for text in texts {
            let sound = (self.ours)(text);
            let (our_sound, (their_sound, _)) =
                (our_statements(&sound), their_statements(&(self.theirs)(text)));
            let (tokens, spans) = (tokens(&sound), our_sound.shared_with(&their_sound));
            let kinds = Kind::ALL.repeat(bench.rounds(ROUNDS).div_ceil(texts.len()));
            for mistake in kinds.into_iter().filter_map(|kind| kind.make(text, &tokens, &mut random)) {
                let damaged = (self.ours)(&mistake.text);
                if !damaged.errors().is_empty() {
                    ours.add(
                        damaged.errors().len(),
                        our_sound.losses(&spans, &mistake, &our_statements(&damaged)),
                    );
                    let (statements, errors) = their_statements(&(self.theirs)(&mistake.text));
                    theirs.add(errors, their_sound.losses(&spans, &mistake, &statements));
                }
            }
        }
        let work = format!("{}, {} texts with one mistake", self.name, ours.texts);
        let beside = |show: fn(&Score) -> String| format!("{}; tree-sitter {}", show(&ours), show(&theirs));
        bench.figure(format!("{work}: untouched statements kept"), beside(Score::kept));
        bench.figure(format!("{work}: exactly one error"), beside(Score::one_error));
    }

    /// Mean times, with the sound text, the damaged one and tree-sitter taking turns.
    fn time(&self, bench: &mut Bench, text: &str) {
        if !self.name.contains(&bench.options.work) {
            return;
        }
        let (tokens, mut random) = (tokens(&(self.ours)(text)), Rng::with_seed(SEED));
        let (mut total, mut count) = ([Duration::ZERO; 3], 0);
        let kinds = Kind::ALL.repeat(bench.rounds(TIMED_ROUNDS));
        for mistake in kinds.into_iter().filter_map(|kind| kind.make(text, &tokens, &mut random)) {
            let (damaged, time) = timed(|| (self.ours)(&mistake.text));
            if !damaged.errors().is_empty() {
                let times = [time, timed(|| (self.ours)(text)).1, timed(|| (self.theirs)(&mistake.text)).1];
                total.iter_mut().zip(times).for_each(|(total, time)| *total += time);
                count += 1;
            }
        }
        let [ours, sound, theirs] = total.map(|total| total / count.max(1));
        for (peer, theirs, goal) in [("the sound text", sound, 2.5), ("tree-sitter", theirs, 0.5)] {
            let work = format!("1 MB of {} with one mistake, `syntax`", self.name);
            let comparison =
                report::Comparison { work, peer, ours: Ok(ours), theirs: Ok(theirs), goal: Some(goal) };
            bench.report.comparisons.push(comparison);
        }
    }
}

fn our_statements(syntax: &Syntax<'_>) -> Statements {
    let mut statements = Statements::default();
    for node in syntax.root().descendants() {
        if OUR_STATEMENTS.iter().any(|start| node.kind().starts_with(start)) {
            statements.add(node.span().range(), node.kind());
        }
    }
    statements
}

/// With the number of errors: the nodes that are missing, or that are errors and lie within no other.
fn their_statements(tree: &Tree) -> (Statements, usize) {
    let (mut statements, mut cursor) = (Statements::default(), tree.walk());
    let (mut errors, mut error_end) = (0, 0);
    loop {
        let node = cursor.node();
        if (node.is_error() || node.is_missing()) && node.start_byte() >= error_end {
            (errors, error_end) = (errors + 1, node.end_byte());
        }
        if THEIR_STATEMENTS.iter().any(|end| node.kind().ends_with(end)) {
            statements.add(node.byte_range(), node.kind());
        }
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return (statements, errors);
                }
            }
        }
    }
}
