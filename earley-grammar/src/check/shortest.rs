//! The shortest text of each symbol, and the shortest sentence around it.

use std::{cmp::Reverse, collections::BinaryHeap, iter};

use earley_runtime::tables::{
    Dot, Skipped, Symbol,
    cheapest::{Way, cheapest},
};
use rustc_hash::FxHashSet;

use crate::{cfg::Matcher, check::dots::Dots};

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

/// The terminals of a candidate, and what its tests allow between them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sentence {
    pub(super) terminals: Vec<Symbol>,
    /// The places where some test fails after this skipped text. The last place is the end of the input.
    ruled_out: Vec<(usize, Skipped)>,
}

impl Sentence {
    /// What to skip before a token: `preferred`, unless a test rules that out.
    pub(super) fn gap(&self, at: usize, preferred: Skipped) -> Skipped {
        let mut choices = [preferred, Skipped::Gap, Skipped::Nothing, Skipped::LineBreak].into_iter();
        choices.find(|&skipped| !self.ruled_out.contains(&(at, skipped))).unwrap_or(preferred)
    }
}

/// A sentence with a hole. It leaves out the symbols that can be empty before any lookahead.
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
        let (lengths, filled, contexts, rests) = Default::default();
        let mut shortest = Shortest { dots, lengths, filled, contexts, rests };
        shortest.find_lengths();
        shortest.find_filled();
        shortest.find_contexts();
        shortest
    }

    /// By symbol, the least length and the way that gives it.
    fn solve(&self, ways: &[Way<Length>]) -> impl Iterator<Item = (Length, Option<usize>)> + use<> {
        let best = cheapest(self.dots.grammar.symbols(), ways, |one, other| TOO_LONG.min(one + other));
        best.into_iter().map(|best| best.map_or((TOO_LONG, None), |(length, way)| (length, Some(way))))
    }

    /// A way for each terminal, in their order.
    fn terminal_ways(&self) -> Vec<Way<Length>> {
        let way =
            |head| Way { head, cost: self.terminal_length(Symbol::from_index(head)), parts: Vec::new() };
        (0..self.dots.grammar.terminals).map(way).collect()
    }

    fn find_lengths(&mut self) {
        let (dots, mut ways) = (self.dots, self.terminal_ways());
        for rule in &dots.grammar.rules {
            let parts = rule.body.iter().map(|part| part.index()).collect();
            ways.push(Way { head: rule.head.index(), cost: 0, parts });
        }
        self.lengths = self.solve(&ways).map(|(length, _)| length).collect();
        self.rests = vec![0; dots.grammar.dots()];
        for dot in (0..dots.grammar.dots()).rev() {
            if let Some(next) = dots.next(Dot::from_index(dot)) {
                self.rests[dot] = TOO_LONG.min(self.lengths[next.index()] + self.rests[dot + 1]);
            }
        }
    }

    /// Each use of a symbol in a rule: the dot after it, the symbol, and the length of the rule's other parts.
    fn uses(&self) -> Vec<(Dot, Symbol, Length)> {
        let mut uses = Vec::new();
        for rule in &self.dots.grammar.rules {
            let mut before = 0;
            for (passed, &part) in (1..).zip(&rule.body) {
                uses.push((rule.dot(passed), part, before + self.rest(rule.dot(passed))));
                before = TOO_LONG.min(before + self.lengths[part.index()]);
            }
        }
        uses
    }

    /// A text with a token has a part with a token, and the shortest text of every other part.
    fn find_filled(&mut self) {
        let (uses, mut ways) = (self.uses(), self.terminal_ways());
        let terminals = ways.len();
        for &(dot, part, cost) in &uses {
            ways.push(Way { head: self.dots.head(dot).index(), cost, parts: vec![part.index()] });
        }
        let dot = |way: usize| Some(uses[way.checked_sub(terminals)?].0);
        self.filled = self.solve(&ways).map(|(length, way)| (length, way.and_then(dot))).collect();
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

    /// The context of a part is that of its rule, and the rule's other parts.
    fn find_contexts(&mut self) {
        let (dots, grammar) = (self.dots, self.dots.grammar);
        let start = |start| Way { head: grammar.symbol(start).index(), cost: 0, parts: Vec::new() };
        let mut ways: Vec<_> = grammar.starts().map(start).collect();
        for (dot, part, cost) in self.uses() {
            ways.push(Way { head: part.index(), cost, parts: vec![dots.head(dot).index()] });
        }
        self.contexts = self.solve(&ways).map(|(length, _)| length).collect();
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

    /// The sentence that `parts` stand for. None of them may be [`TOO_LONG`].
    pub(super) fn sentence(&self, parts: impl DoubleEndedIterator<Item = Part>) -> Sentence {
        let (mut terminals, mut empties) = (Vec::new(), Vec::new());
        let mut pending: Vec<Part> = parts.rev().collect();
        while let Some(Part { symbol, filled }) = pending.pop() {
            match self.filled[symbol.index()].1 {
                _ if !filled && self.lengths[symbol.index()] == 0 => empties.push((terminals.len(), symbol)),
                None => terminals.push(symbol),
                Some(dot) => {
                    pending.extend(self.dots.after(dot).iter().rev().map(Part::any));
                    let before = self.dots.before(dot).iter().rev().enumerate();
                    pending.extend(before.map(|(back, &symbol)| Part { symbol, filled: back == 0 }));
                }
            }
        }
        let (numbering, mut ruled_out) = (self.dots.grammar.lookaheads.numbering, Vec::new());
        for (at, symbol) in empties {
            let Some(allowed) = self.dots.analysis.nullable_before(symbol) else { continue };
            let next = terminals.get(at).unwrap_or(&Symbol::END).index();
            let fails =
                |&skipped: &Skipped| !allowed[numbering.with_fallbacks(numbering.of(next, skipped)).index()];
            ruled_out.extend(Skipped::ALL.into_iter().filter(fails).map(|skipped| (at, skipped)));
        }
        Sentence { terminals, ruled_out }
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
            let matters = |&part: &Symbol| {
                self.lengths[part.index()] > 0 || dots.analysis.nullable_before(part).is_some()
            };
            one.iter().chain(other).copied().filter(matters).collect()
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
