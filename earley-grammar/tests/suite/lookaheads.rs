//! Tests and fallbacks in texts with every kind of gap: errors, counts and streams against the reference.

use std::path::Path;

use earley_grammar::{
    Grammar,
    cfg::{Cfg, TerminalId},
    tables::compile_with,
};
use earley_queries::{count::count, stream::Recognizer};
use earley_runtime::{Error, ErrorKind, engine::Engine, lexer::Input, limits::Limits, tables::Start};

use crate::support::{
    generator,
    random::{Random, seeds},
    reference::Reference,
    sentences::{all_short, sample, with_gaps},
    trial::{VARIANTS, Verdict, same},
    written::show,
};

/// In ascending order.
const GAPS: [&str; 3] = ["", " ", "\n"];

/// An error's kind, offset and expected tokens.
type Summary = (ErrorKind, usize, Vec<String>);

fn summary(error: Error) -> Summary {
    (error.kind(), error.span().start, error.expected().map(String::from).collect())
}

struct Text<'a> {
    cfg: &'a Cfg,
    tokens: &'a [TerminalId],
    gaps: Vec<&'static str>,
}

impl Text<'_> {
    fn reference(&self) -> Reference<'_> {
        Reference::with_gaps(self.cfg, self.tokens, self.gaps.clone(), false)
    }

    /// What can follow so many tokens and then `gap`.
    fn expected(&self, length: usize, gap: &'static str) -> Vec<String> {
        let gaps = [&self.gaps[..length], &[gap]].concat();
        Reference::with_gaps(self.cfg, &self.tokens[..length], gaps, true).expected(length)
    }

    /// The error is at the first gap or token after which no more text can help.
    fn error(&self) -> Option<Summary> {
        let reference = Some(self.reference()).filter(|reference| !reference.accepts())?;
        let viable = reference.viable();
        let (gap, start) = (self.gaps[viable], viable + self.gaps[..viable].concat().len());
        let mut wider = GAPS.into_iter().skip_while(|&it| it != gap);
        if !gap.is_empty() && wider.all(|gap| self.expected(viable, gap).is_empty()) {
            return Some((ErrorKind::Unexpected, start, self.expected(viable, "")));
        }
        let kind = if viable == self.tokens.len() { ErrorKind::Incomplete } else { ErrorKind::Unexpected };
        Some((kind, start + gap.len(), self.expected(viable, gap)))
    }

    fn check(&self, start: Start<'_>, error: &Option<Summary>) -> Verdict {
        let (text, mut engine) = (with_gaps(self.cfg, self.tokens, &self.gaps), Engine::new());
        same("recognize", &engine.recognize(start, Input::Text(&text)).err().map(summary), error)?;
        if let Ok(forest) = engine.forest(start, Input::Text(&text)) {
            let wanted = self.reference().count().map_or("infinite".into(), |count| count.to_string());
            same("count", count(&forest).to_string(), wanted)?;
        }
        let mut stream = Recognizer::new(start, Limits::DEFAULT);
        let refusal = (0..text.len()).find_map(|at| stream.feed(&text[at..=at]).err());
        let unexpected = error.clone().filter(|(kind, ..)| *kind == ErrorKind::Unexpected);
        same("a stream's error", &refusal.map(summary), &unexpected)?;
        if unexpected.is_none() {
            same("is_complete", stream.is_complete(), Ok(error.is_none()))?;
            let name = |(terminal, _)| start.tables.name(terminal).to_owned();
            let expected: Vec<_> = stream.expected().unwrap().into_iter().map(name).collect();
            same("expected", expected, self.expected(self.tokens.len(), self.gaps[self.tokens.len()]))?;
        }
        Ok(())
    }
}

#[test]
fn errors_counts_and_streams_are_exact_after_any_gap() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in seeds(60) {
        let random = &mut Random::new(seed);
        let cfg = &generator::grammar_with_tests(random);
        let variants = [VARIANTS[0], VARIANTS[1]].map(|options| compile_with(cfg, options).unwrap());
        let mut inputs = all_short(cfg, 24);
        inputs.extend([4, 6, 8].map(|longest| sample(cfg, random, longest)));
        for tokens in &inputs {
            let text = Text { cfg, tokens, gaps: (0..=tokens.len()).map(|_| random.pick(&GAPS)).collect() };
            let error = text.error();
            *if error.is_none() { &mut accepted } else { &mut rejected } += 1;
            for compiled in &variants {
                if let Err(fault) = text.check(compiled.tables().start(0), &error) {
                    panic!(
                        "EARLEY_SEED={seed}\n{}on {:?}: {fault}",
                        show(cfg),
                        with_gaps(cfg, tokens, &text.gaps)
                    );
                }
            }
        }
    }
    assert!(accepted > rejected / 10, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn a_soft_keyword_begins_a_pair_however_it_is_read() {
    let items = r#"skip " +"; #[soft("let")] token Name = "[a-z]+";
        pub rule S { !("let" "[") Name ("." Name | "[" Name "]") }"#;
    let compiled = Grammar::from_file("g", items.as_bytes(), Path::new(".")).compiled.unwrap();
    let tables = compiled.tables();
    let error = |text| Engine::new().recognize(tables.start(0), Input::Text(text)).err().map(summary);
    assert_eq!((error("let.x"), error("lets[x]")), (None, None));
    for text in ["let [x]", "let ?"] {
        assert_eq!(error(text), Some((ErrorKind::Unexpected, 4, vec![r#"".""#.to_owned()])), "{text}");
    }
}
