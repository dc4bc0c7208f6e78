//! Streams: every cut of a text agrees with the whole, and so does every rollback.

use std::collections::BTreeSet;

use earley_grammar::{cfg::Cfg, tables::compile};
use earley_queries::{Checkpoint, StaleCheckpoint, stream::Recognizer};
use earley_runtime::{
    ErrorKind,
    engine::Engine,
    lexer::Input,
    limits::Limits,
    tables::{Start, Symbol},
};

use super::{for_random_texts, language::character};
use crate::support::{
    generator,
    random::{Random, seeds},
    reference, sentences, written,
};

fn names(start: Start<'_>, stream: &mut Recognizer<'_>) -> Vec<(String, usize)> {
    stream.expected().unwrap().into_iter().map(|(token, at)| (start.tables.name(token).into(), at)).collect()
}

/// A stream beside the text that it should hold.
struct Shadowed<'t> {
    start: Start<'t>,
    stream: Recognizer<'t>,
    text: String,
    /// Each with its text, and whether it is stale.
    checkpoints: Vec<(Checkpoint, String, bool)>,
}

impl<'t> Shadowed<'t> {
    fn new(start: Start<'t>) -> Self {
        Shadowed {
            start,
            stream: Recognizer::new(start, Limits::DEFAULT),
            text: String::new(),
            checkpoints: Vec::new(),
        }
    }

    fn feed(&mut self, chunk: &str, case: &dyn Fn() -> String) {
        let longer = self.text.clone() + chunk;
        let whole = Engine::new().recognize(self.start, Input::Text(&longer));
        let refusal = whole.err().filter(|error| error.kind() != ErrorKind::Incomplete);
        assert_eq!(self.stream.feed(chunk).err(), refusal, "{:?} + {chunk:?}, {}", self.text, case());
        if refusal.is_none() {
            self.text = longer;
        }
    }

    /// Takes, drops or returns to a checkpoint, or does nothing.
    fn juggle(&mut self, random: &mut Random) {
        let place = random.below(self.checkpoints.len().max(1));
        match random.below(8) {
            0 | 1 => self.checkpoints.push((self.stream.checkpoint(), self.text.clone(), false)),
            _ if self.checkpoints.is_empty() => {}
            2 => _ = self.checkpoints.remove(place),
            3 => {
                let (checkpoint, text, is_stale) = self.checkpoints[place].clone();
                assert_eq!(
                    self.stream.rollback(&checkpoint),
                    if is_stale { Err(StaleCheckpoint) } else { Ok(()) }
                );
                if !is_stale {
                    self.checkpoints.iter_mut().for_each(|later| later.2 |= later.1.len() > text.len());
                    self.text = text;
                }
            }
            _ => {}
        }
    }

    /// The next few characters of `target`, if the text is still on the way there.
    fn chunk_towards(&self, target: &str, random: &mut Random) -> Option<String> {
        let rest = target.strip_prefix(&self.text).filter(|rest| !rest.is_empty())?;
        Some(rest.chars().take(random.pick(&[1, 1, 1, 2, 3, 5, 100])).collect())
    }
}

#[test]
fn a_stream_agrees_with_the_naive_lexer() {
    for_random_texts(|start, naive, text, random, case| {
        let mut shadowed = Shadowed::new(start);
        for _ in 0..12 {
            let chunk = shadowed.chunk_towards(text, random).filter(|_| !random.one_in(10));
            shadowed.feed(&chunk.unwrap_or_else(|| character(random).into()), case);
            shadowed.juggle(random);
            if random.one_in(2) {
                let (reading, fed) = (naive.read(&shadowed.text), &shadowed.text);
                assert_eq!(shadowed.stream.is_complete(), Ok(reading.error.is_none()), "{fed:?}, {}", case());
                let expected = Vec::from_iter(reading.expected);
                assert_eq!(names(start, &mut shadowed.stream), expected, "{fed:?}, {}", case());
            }
        }
    });
}

#[test]
fn a_stream_agrees_with_brute_force_on_any_grammar() {
    for seed in seeds(60) {
        let random = &mut Random::new(seed);
        let cfg = generator::grammar(random);
        let compiled = compile(&cfg).unwrap();
        let tables = compiled.tables();
        let case = || format!("seed {seed}\n{}", written::show(&cfg));
        let target = sentences::text(&cfg, &sentences::sample(&cfg, random, 12));
        let mut shadowed = Shadowed::new(tables.start(0));
        for _ in 0..25 {
            let chunk = shadowed.chunk_towards(&target, random).filter(|_| !random.one_in(10));
            shadowed.feed(&chunk.unwrap_or_else(|| random.pick(&["a", "b", "c", " "]).into()), &case);
            shadowed.juggle(random);
            let expected: BTreeSet<_> =
                names(shadowed.start, &mut shadowed.stream).into_iter().map(|it| it.0).collect();
            assert_eq!(expected, brute_force(&cfg, &shadowed.text), "{:?}, {}", shadowed.text, case());
        }
    }
}

fn brute_force(cfg: &Cfg, text: &str) -> BTreeSet<String> {
    let words: Vec<String> = text.chars().filter(|&letter| letter != ' ').map(String::from).collect();
    reference::expected(cfg, &written::sentence(cfg, &words.join(" "))).into_iter().collect()
}

fn with_stream(grammar: &str, limits: Limits, check: impl FnOnce(Recognizer<'_>)) {
    let compiled = compile(&written::read(grammar)).unwrap();
    check(Recognizer::new(compiled.tables().start(0), limits));
}

const LISTS: &str = "V = x | [ L ] ; L = V | L , V";

#[test]
fn memory_follows_nesting_once_checkpoints_are_dropped() {
    with_stream(LISTS, Limits { memory: 10_000, steps: 1_000, ..Limits::DEFAULT }, |mut stream| {
        stream.feed("[").unwrap();
        let mut held = stream.checkpoint();
        for chunk in ["[x", ", [", "x]", "],", " "].into_iter().cycle().take(20_000) {
            stream.feed(chunk).unwrap();
            held = stream.checkpoint();
        }
        assert!(stream.bytes() < 2_000, "{}", stream.bytes());
        stream.feed("x]").unwrap();
        assert_eq!(stream.is_complete(), Ok(true));
        stream.rollback(&held).unwrap();
        assert_eq!(stream.is_complete(), Ok(false));
    });
}

#[test]
fn a_limit_refuses_a_chunk_and_changes_nothing() {
    with_stream(LISTS, Limits { memory: 10_000, ..Limits::DEFAULT }, |mut stream| {
        stream.feed("[").unwrap();
        assert!(stream.feed(&"[".repeat(10_000)).unwrap_err().to_string().contains("max_memory"));
        let held = stream.checkpoint();
        assert!(stream.feed(&" ".repeat(10_000)).unwrap_err().to_string().contains("max_memory"));
        drop(held);
        stream.feed("x]").unwrap();
        assert_eq!(stream.expected(), Ok(vec![(Symbol::END, 3)]));
    });
    with_stream("S = S S | b", Limits { steps: 10_000, ..Limits::DEFAULT }, |mut stream| {
        let error = (0..1_000).find_map(|_| stream.feed("b").err()).unwrap();
        assert!(error.to_string().contains("max_steps"));
        assert_eq!(stream.is_complete(), Ok(true));
    });
}

#[test]
fn a_checkpoint_of_another_stream_is_stale() {
    with_stream(LISTS, Limits::DEFAULT, |mut stream| {
        let own = stream.checkpoint();
        with_stream(LISTS, Limits::DEFAULT, |mut other| {
            assert_eq!(other.rollback(&own), Err(StaleCheckpoint))
        });
        assert_eq!(stream.rollback(&own), Ok(()));
    });
}
