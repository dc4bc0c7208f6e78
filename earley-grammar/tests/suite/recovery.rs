//! `recover` and `fragments` on random grammars, against brute force.

use std::collections::BTreeSet;

use earley_grammar::{
    cfg::{Cfg, Choice, Matcher, NonterminalId, Role, Symbol, TerminalId},
    tables::compile,
};
use earley_queries::recovery::{self, Insertions, Rebuilding, Recovery};
use earley_runtime::{
    Error, ErrorKind, Span,
    builder::{Builder, Built, Discard, Failure},
    engine::Engine,
    inlined::Interpreted,
    lexer::{Input, Token},
    tables::{self, ActionId, StackId},
};

use crate::support::{
    generator,
    random::{Random, seeds},
    reference::Reference,
    sentences,
    written::{give_all_values, show},
};

/// Keeps the tokens of a tree.
#[derive(Default)]
struct Leaves(Vec<Token>);

impl Builder for Leaves {
    fn token(&mut self, _: ActionId, token: Token) -> Built {
        self.0.push(token);
        Ok(())
    }

    fn reduce(&mut self, _: ActionId, _: Span) -> Built {
        Ok(())
    }

    fn merge(&mut self, _: ActionId, _: usize) -> Built {
        unreachable!("the grammar merges nothing")
    }

    fn shelve(&mut self, _: StackId) -> usize {
        0
    }

    fn unshelve(&mut self, _: StackId, _: usize, _: bool) {}
}

fn damaged(cfg: &Cfg, random: &mut Random, longest: usize, mistakes: usize) -> Vec<TerminalId> {
    let mut input = sentences::sample(cfg, random, longest);
    (0..mistakes).for_each(|_| sentences::damage(cfg, random, &mut input));
    input
}

fn add_error_rules(cfg: &mut Cfg, random: &mut Random) {
    let items: Vec<_> =
        (0..cfg.nonterminals.len()).filter(|&it| cfg.nonterminals[it].role == Role::Item).collect();
    for _ in 0..random.below(3) {
        cfg.add_rule(NonterminalId::from_index(random.pick(&items)), vec![Symbol::Error]);
    }
}

/// The fewest tokens to drop and insert, if that is at most two.
fn distance(cfg: &Cfg, input: &[TerminalId]) -> Option<usize> {
    let edits = |input: &Vec<TerminalId>| -> Vec<Vec<TerminalId>> {
        let dropped = (0..input.len()).map(|at| [&input[..at], &input[at + 1..]].concat());
        let inserted =
            |at| sentences::terminals(cfg).map(move |new| [&input[..at], &[new], &input[at..]].concat());
        dropped.chain((0..=input.len()).flat_map(inserted)).collect()
    };
    let next = |inputs: &BTreeSet<_>| Some(inputs.iter().flat_map(edits).collect());
    let mut rounds = std::iter::successors(Some(BTreeSet::from([input.to_vec()])), next).take(3);
    rounds.position(|inputs| inputs.iter().any(|input| Reference::of(cfg, input).accepts()))
}

#[test]
fn ends_with_a_tree_and_has_the_error_of_parse() {
    let mut engine = Engine::new();
    engine.limits.memory = 1 << 24;
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let mut cfg =
            if seed % 3 == 0 { generator::grammar_with_tests(random) } else { generator::grammar(random) };
        let inputs: Vec<_> = (0..8).map(|mistakes| damaged(&cfg, random, 10, mistakes % 4)).collect();
        add_error_rules(&mut cfg, random);
        let compiled = compile(&cfg).unwrap();
        let tables = compiled.tables();
        let ordered = || {
            let mut cfg = cfg.clone();
            cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Ordered);
            compile(&cfg).unwrap()
        };
        for sentence in inputs {
            let (mut text, tokens) = (sentences::text(&cfg, &sentence), sentences::tokens(&sentence));
            if random.one_in(4) {
                text.insert(random.between(0, text.len()), '§');
            }
            for input in [Input::Text(&text), Input::Tokens { tokens: &tokens, text: None }] {
                let case = format!("seed {seed}, {input:?}\n{}", show(&cfg));
                let parsed = engine.parse(tables.start(0), input, &mut Discard);
                let (has_tree, errors) = recovery::recover(&mut engine, tables.start(0), input, &mut Discard);
                assert_eq!(errors.first(), parsed.as_ref().err(), "{case}");
                // The rivals of a merged repeat can be exponentially many. The search itself must meet no limit.
                let merges = cfg.nonterminals.iter().any(|it| matches!(it.choice, Choice::Merge(_)));
                if merges && errors.last().is_some_and(|error| error.kind() == ErrorKind::Limit) {
                    assert!(
                        recovery::recover(&mut engine, ordered().tables().start(0), input, &mut Discard).0,
                        "{case}"
                    );
                    continue;
                }
                assert!(errors.is_sorted_by(|a, b| a.span().end <= b.span().start), "{errors:?}, {case}");
                // Tests can rule out the cheapest ending, and no other is looked for.
                if sentences::has_tests(&cfg) && !has_tree {
                    continue;
                }
                let is_repairable = |kind| matches!(kind, ErrorKind::Unexpected | ErrorKind::Incomplete);
                assert_eq!(
                    has_tree,
                    parsed.err().is_none_or(|error| is_repairable(error.kind())),
                    "{errors:?}, {case}"
                );
            }
        }
    }
}

/// Where no token is a keyword, any may be inserted. A dropped token with its error then costs as much as
/// six terminators that follow one another.
#[test]
fn the_repair_is_a_sentence_near_the_input() {
    let (mut engine, mut repairs) = (Engine::new(), [0; 3]);
    for seed in seeds(80) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Ordered);
        give_all_values(&mut cfg);
        let mut given = cfg.clone();
        for terminal in &mut given.terminals {
            (terminal.matcher, terminal.kind, terminal.stack) = (Matcher::Given, "Token".into(), None);
        }
        let compiled = compile(&given).unwrap();
        for mistakes in [1, 1, 2, 2] {
            let input = damaged(&cfg, random, 6, mistakes);
            let Some(least) = distance(&cfg, &input) else { continue };
            let (tokens, mut leaves) = (sentences::tokens(&input), Leaves::default());
            let case = format!("seed {seed}, {:?}\n{}", sentences::text(&cfg, &input), show(&cfg));
            let listed = Input::Tokens { tokens: &tokens, text: None };
            let (_, errors) = recovery::recover(&mut engine, compiled.tables().start(0), listed, &mut leaves);
            let inserted = leaves.0.iter().filter(|token| token.span.start == token.span.end).count();
            let dropped = input.len() - (leaves.0.len() - inserted);
            assert!((least..=6 * least).contains(&(inserted + dropped)), "{inserted} and {dropped}, {case}");
            assert!(errors.len() <= least, "{errors:?}, {case}");
            let terminal =
                |token: &Token| TerminalId::from_index(token.terminal.index() - tables::Symbol::BUILT_IN);
            assert!(
                Reference::of(&cfg, &leaves.0.iter().map(terminal).collect::<Vec<_>>()).accepts(),
                "{case}"
            );
            repairs[least] += 1;
        }
    }
    assert!(repairs.iter().all(|&count| count > 15), "{repairs:?}");
}

/// Builds the span of each symbol, and refuses some of them by their rule and length.
struct Picky<'g> {
    cfg: &'g Cfg,
    salt: usize,
    stack: Vec<Span>,
    shelf: Vec<Span>,
}

impl Builder for Picky<'_> {
    fn token(&mut self, _: ActionId, token: Token) -> Built {
        self.stack.push(token.span);
        Ok(())
    }

    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        let rule = &self.cfg.rules[action.index()];
        let parts = rule.body.iter().filter(|&&part| part != Symbol::Error).count();
        self.stack.truncate(self.stack.len().checked_sub(parts).expect("the parts of a rule are built"));
        let is_item = self.cfg.nonterminals[rule.head.index()].role == Role::Item;
        if is_item && parts > 0 && (action.index() + span.len() + self.salt).is_multiple_of(7) {
            return Err(Box::new(Failure::Invalid("refused".into())));
        }
        self.stack.push(span);
        Ok(())
    }

    fn merge(&mut self, _: ActionId, readings: usize) -> Built {
        self.stack.truncate(self.stack.len() + 1 - readings);
        Ok(())
    }

    fn shelve(&mut self, _: StackId) -> usize {
        self.shelf.push(self.stack.pop().expect("a value is there to shelve"));
        self.shelf.len() - 1
    }

    fn unshelve(&mut self, _: StackId, place: usize, _: bool) {
        self.stack.push(self.shelf[place]);
    }

    fn drop_value(&mut self, _: StackId) {
        self.stack.pop().expect("a value is there to drop");
    }
}

#[test]
fn other_repairs_and_error_nodes_replace_values_that_fail() {
    let (mut engine, mut retried, mut covered) = (Engine::new(), 0, 0);
    engine.limits.memory = 1 << 22;
    for seed in seeds(60) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        let inputs: Vec<_> = (0..6).map(|mistakes| damaged(&cfg, random, 8, mistakes % 3)).collect();
        add_error_rules(&mut cfg, random);
        give_all_values(&mut cfg);
        let compiled = compile(&cfg).unwrap();
        let tables = compiled.tables();
        for (salt, input) in inputs.iter().enumerate() {
            let text = sentences::text(&cfg, input);
            let case = format!("seed {seed}, {text:?}\n{}", show(&cfg));
            let picky = || Picky { cfg: &cfg, salt, stack: Vec::new(), shelf: Vec::new() };
            let parsed = engine.parse(tables.start(0), Input::Text(&text), &mut picky());
            let [once, undone, freely] =
                [Rebuilding::Never, Rebuilding::AfterUndo, Rebuilding::Freely].map(|rebuilding| {
                    let mut recovery =
                        Recovery::of_text(tables.start(0), &text, Insertions::Textless, rebuilding);
                    for builds in 1..=18 {
                        let mut builder = picky();
                        let has_tree = recovery
                            .build::<Interpreted>(&mut engine, &mut (&mut builder as &mut dyn Builder));
                        assert!(!has_tree || builder.stack.len() == 1, "{case}");
                        if !recovery.wants_another() {
                            assert!(builds == 1 || rebuilding != Rebuilding::Never, "{case}");
                            return (has_tree, recovery.into_errors());
                        }
                    }
                    panic!("too many builds, {case}");
                });
            assert_eq!(undone, freely, "{case}");
            let count = |errors: &[Error], kind| errors.iter().filter(|error| error.kind() == kind).count();
            for (has_tree, errors) in [&once, &undone] {
                let is_limited = count(errors, ErrorKind::Limit) > 0;
                assert!(
                    parsed.as_ref().err().is_none_or(|error| errors.contains(error)) || is_limited,
                    "{errors:?}, {case}"
                );
                assert_eq!(errors.is_empty(), parsed.is_ok(), "{case}");
                assert!(errors.is_sorted_by_key(|error| error.span().start) || is_limited, "{case}");
                covered += usize::from(*has_tree && count(errors, ErrorKind::Invalid) > 0);
            }
            // Another repair is taken only if it is better.
            let rank =
                |(has_tree, errors): &(bool, Vec<Error>)| (!has_tree, count(errors, ErrorKind::Invalid));
            assert!(undone == once || rank(&undone) < rank(&once), "{once:?}, {undone:?}, {case}");
            retried += usize::from(undone != once);
        }
    }
    assert!(retried > 10 && covered > 10, "{retried} retried, {covered} covered");
}

#[test]
fn fragments_are_the_fewest() {
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        let input = damaged(&cfg, random, 8, 3);
        let items = (0..cfg.nonterminals.len()).filter(|&it| cfg.nonterminals[it].role == Role::Item);
        cfg.entries = items.map(NonterminalId::from_index).collect();
        let reference = Reference::of(&cfg, &input);
        let derives =
            |item: NonterminalId, start, end| reference.derives(&[Symbol::Nonterminal(item)], start, end);
        let mut fewest = vec![0];
        for end in 1..=input.len() {
            let is_piece = |&start: &usize| {
                start + 1 == end || cfg.entries.iter().any(|&item| derives(item, start, end))
            };
            fewest.push((0..end).filter(is_piece).map(|start| fewest[start] + 1).min().unwrap());
        }

        let (compiled, text) = (compile(&cfg).unwrap(), sentences::text(&cfg, &input));
        let found =
            recovery::fragments(&mut Engine::new(), compiled.tables().start(0), Input::Text(&text)).unwrap();
        assert_eq!(found.len(), fewest[input.len()], "seed {seed}, {text:?}: {found:?}\n{}", show(&cfg));
        let mut start = 0;
        for (name, span) in found {
            let end = span.end / 2;
            assert_eq!(span, sentences::span(start, end), "seed {seed}");
            match cfg.entries.iter().find(|item| cfg.nonterminals[item.index()].name == name) {
                Some(&item) => assert!(derives(item, start, end), "seed {seed}: {name} at {span:?}"),
                None => assert_eq!(name, cfg.terminals[input[start].index()].name, "seed {seed}"),
            }
            start = end;
        }
        assert_eq!(start, input.len(), "seed {seed}");
    }
}
