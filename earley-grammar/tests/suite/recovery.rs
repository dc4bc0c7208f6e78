//! `recover` and `fragments` on random grammars, against brute force.

use std::collections::BTreeSet;

use earley_grammar::{
    cfg::{Cfg, Choice, NonterminalId, Role, Symbol, TerminalId},
    tables::compile,
};
use earley_queries::recovery;
use earley_runtime::{
    ErrorKind, Span,
    builder::{Builder, Built, Discard},
    engine::Engine,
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
        unreachable!("the grammar merges nothing")
    }

    fn unshelve(&mut self, _: StackId, _: usize, _: bool) {}
}

fn damaged(cfg: &Cfg, random: &mut Random, longest: usize, mistakes: usize) -> Vec<TerminalId> {
    let mut input = sentences::sample(cfg, random, longest);
    (0..mistakes).for_each(|_| sentences::damage(cfg, random, &mut input));
    input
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
fn ends_with_a_tree_and_begins_with_the_error_of_parse() {
    let mut engine = Engine::new();
    engine.limits.memory = 1 << 24;
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        let items: Vec<_> =
            (0..cfg.nonterminals.len()).filter(|&it| cfg.nonterminals[it].role == Role::Item).collect();
        let inputs: Vec<_> = (0..8).map(|mistakes| damaged(&cfg, random, 10, mistakes % 4)).collect();
        for _ in 0..random.below(3) {
            cfg.add_rule(NonterminalId::from_index(random.pick(&items)), vec![Symbol::Error]);
        }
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

#[test]
fn the_repair_is_the_cheapest() {
    let (mut engine, mut repairs) = (Engine::new(), [0; 3]);
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Ordered);
        give_all_values(&mut cfg);
        let compiled = compile(&cfg).unwrap();
        for mistakes in [1, 1, 2, 2] {
            let input = damaged(&cfg, random, 6, mistakes);
            let Some(least) = distance(&cfg, &input) else { continue };
            let (text, mut leaves) = (sentences::text(&cfg, &input), Leaves::default());
            let (_, errors) =
                recovery::recover(&mut engine, compiled.tables().start(0), Input::Text(&text), &mut leaves);
            let inserted = leaves.0.iter().filter(|token| token.span.start == token.span.end).count();
            let dropped = input.len() - (leaves.0.len() - inserted);
            assert_eq!(inserted + dropped, least, "seed {seed}, {text:?}\n{}", show(&cfg));
            assert!(errors.len() <= least, "seed {seed}, {text:?}: {errors:?}");
            let terminal =
                |token: &Token| TerminalId::from_index(token.terminal.index() - tables::Symbol::BUILT_IN);
            assert!(Reference::of(&cfg, &leaves.0.iter().map(terminal).collect::<Vec<_>>()).accepts());
            repairs[least] += 1;
        }
    }
    assert!(repairs.iter().all(|&count| count > 50), "{repairs:?}");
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
