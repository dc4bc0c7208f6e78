//! The shortest text of each symbol, and the shortest sentence around it.
//!
//! Each is a least fixed point, found cheapest first (Knuth's generalisation of Dijkstra's algorithm).

use std::{cmp::Reverse, collections::BinaryHeap, iter};

use earley_runtime::tables::{Dot, Symbol};
use rustc_hash::FxHashSet;

use crate::{
    cfg::Matcher,
    check::dots::{Dots, advanced},
};

/// A number of tokens.
pub(super) type Length = u32;

/// No example is this long. All greater lengths count as this one.
pub(super) const TOO_LONG: Length = 1000;

/// A symbol that stands for its shortest text.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) symbol: Symbol,
    /// Whether the text must have a token.
    pub(super) filled: bool,
}

impl Part {
    pub(super) fn any(&symbol: &Symbol) -> Part {
        Part { symbol, filled: false }
    }
}

/// A sentence with a hole. It leaves out the symbols that can be empty.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Context {
    pub(super) before: Vec<Symbol>,
    pub(super) after: Vec<Symbol>,
}

/// Lists are by symbol, but for `rests`.
pub(super) struct Shortest<'a> {
    dots: &'a Dots<'a>,
    lengths: Vec<Length>,
    /// The length of the shortest text with a token, and the dot after a part that has a token in it.
    filled: Vec<(Length, Option<Dot>)>,
    contexts: Vec<Length>,
    /// By dot, the length of all after it.
    rests: Vec<Length>,
}

impl<'a> Shortest<'a> {
    pub(super) fn new(dots: &'a Dots<'a>) -> Self {
        let lengths = vec![TOO_LONG; dots.grammar.symbols()];
        let filled = vec![(TOO_LONG, None); lengths.len()];
        let mut shortest = Shortest { dots, contexts: lengths.clone(), lengths, filled, rests: Vec::new() };
        shortest.find_texts();
        shortest.rests = vec![0; dots.grammar.dots()];
        for dot in (0..dots.grammar.dots()).rev() {
            if let Some(next) = dots.next(Dot::from_index(dot)) {
                shortest.rests[dot] = TOO_LONG.min(shortest.lengths[next.index()] + shortest.rests[dot + 1]);
            }
        }
        shortest.find_contexts();
        shortest
    }

    fn find_texts(&mut self) {
        let dots = self.dots;
        let is_solid = |&&part: &&Symbol| !dots.analysis.is_nullable(part);
        let mut missing: Vec<usize> =
            dots.grammar.rules.iter().map(|rule| rule.body.iter().filter(is_solid).count()).collect();
        let mut queue = BinaryHeap::new();
        for symbol in dots.symbols() {
            if dots.analysis.is_nullable(symbol) {
                self.lengths[symbol.index()] = 0;
            } else if symbol.index() < dots.grammar.terminals {
                queue.push(Reverse((self.terminal_length(symbol), symbol, None)));
            }
        }
        while let Some(Reverse((length, symbol, by))) = queue.pop() {
            if length >= self.filled[symbol.index()].0 {
                continue;
            }
            self.filled[symbol.index()] = (length, by);
            let solid = !dots.analysis.is_nullable(symbol);
            if solid {
                self.lengths[symbol.index()] = length;
            }
            for &dot in dots.uses(symbol) {
                let rule = dots.grammar.locate(dot).0.index();
                missing[rule] -= usize::from(solid);
                if missing[rule] == 0 {
                    let whole = self.length_of(&dots.grammar.rules[rule].body);
                    queue.extend((solid || whole == 0).then_some(Reverse((
                        whole.max(length),
                        dots.head(dot),
                        Some(dot),
                    ))));
                }
            }
        }
    }

    /// Only the user's code knows what text a token with `then` can have.
    fn terminal_length(&self, terminal: Symbol) -> Length {
        match self.dots.grammar.terminal(terminal).map(|terminal| &terminal.matcher) {
            Some(Matcher::Pattern(pattern)) if pattern.then.is_some() => TOO_LONG,
            Some(_) => 1,
            None if terminal == Symbol::ERROR => TOO_LONG,
            None => 0,
        }
    }

    fn find_contexts(&mut self) {
        let dots = self.dots;
        let starts = dots.grammar.starts().map(|start| Reverse((0, dots.grammar.symbol(start))));
        let mut queue: BinaryHeap<_> = starts.collect();
        while let Some(Reverse((length, symbol))) = queue.pop() {
            if length >= self.contexts[symbol.index()] {
                continue;
            }
            self.contexts[symbol.index()] = length;
            for rule in dots.rules_of(symbol) {
                let (mut dot, mut before) = (rule, length);
                while let Some(part) = dots.next(dot) {
                    dot = advanced(dot);
                    queue.push(Reverse((before + self.rest(dot), part)));
                    before += self.lengths[part.index()];
                }
            }
        }
    }

    pub(super) fn length_of(&self, symbols: &[Symbol]) -> Length {
        symbols.iter().fold(0, |sum, symbol| TOO_LONG.min(sum + self.lengths[symbol.index()]))
    }

    pub(super) fn length_of_parts(&self, parts: &[Part]) -> Length {
        let length = |part: &Part| {
            if part.filled { self.filled_length(part.symbol) } else { self.lengths[part.symbol.index()] }
        };
        parts.iter().map(length).sum()
    }

    /// The length of the shortest text of `symbol` that has a token.
    pub(super) fn filled_length(&self, symbol: Symbol) -> Length {
        self.filled[symbol.index()].0
    }

    /// The length of all after `dot`.
    pub(super) fn rest(&self, dot: Dot) -> Length {
        self.rests[dot.index()]
    }

    /// The length of the shortest sentence around `symbol`, without it.
    pub(super) fn context_length(&self, symbol: Symbol) -> Length {
        self.contexts[symbol.index()]
    }

    /// The grammar's terminals that `parts` stand for. None of them may be [`TOO_LONG`].
    pub(super) fn terminals(&self, parts: impl DoubleEndedIterator<Item = Part>) -> Vec<Symbol> {
        let mut terminals = Vec::new();
        let mut pending: Vec<Part> = parts.rev().collect();
        while let Some(Part { symbol, filled }) = pending.pop() {
            match self.filled[symbol.index()].1 {
                _ if !filled && self.lengths[symbol.index()] == 0 => {}
                None => terminals.push(symbol),
                Some(dot) => {
                    pending.extend(self.dots.after(dot).iter().rev().map(Part::any));
                    let before = self.dots.before(dot).iter().rev().enumerate();
                    pending.extend(before.map(|(back, &symbol)| Part { symbol, filled: back == 0 }));
                }
            }
        }
        terminals
    }

    /// The different sentences around `symbol`, shortest first, each with the index of its entry. It gives up after
    /// trying so many `parents`.
    pub(super) fn contexts(
        &self,
        symbol: Symbol,
        mut parents: usize,
    ) -> impl Iterator<Item = (usize, Context)> {
        let dots = self.dots;
        let mut queue =
            BinaryHeap::from([Reverse((self.context_length(symbol), 0, symbol, Context::default()))]);
        let mut seen = FxHashSet::default();
        let solid = |one: &[Symbol], other: &[Symbol]| {
            one.iter().chain(other).copied().filter(|part| self.lengths[part.index()] > 0).collect()
        };
        iter::from_fn(move || {
            while let Some(Reverse((length, _, symbol, context))) = queue.pop() {
                if let Some(entry) =
                    dots.grammar.nonterminal(symbol)?.checked_sub(dots.grammar.starts().start)
                {
                    return Some((entry, context));
                }
                parents = parents.checked_sub(1)?;
                for &dot in dots.uses(symbol) {
                    let (head, (_, before)) = (dots.head(dot), dots.before(dot).split_last()?);
                    let length = length - self.context_length(symbol)
                        + self.length_of(before)
                        + self.rest(dot)
                        + self.context_length(head);
                    let wider = Context {
                        before: solid(before, &context.before),
                        after: solid(&context.after, dots.after(dot)),
                    };
                    if length < TOO_LONG && seen.insert((head, wider.clone())) {
                        queue.push(Reverse((length, seen.len(), head, wider)));
                    }
                }
            }
            None
        })
    }
}
