//! The weight of all sentences that begin with some tokens (Stolcke, 1995).
//!
//! In the tree of such a sentence, the path from the root to the first token after the prefix splits the tree
//! in two. To its left lies the prefix, whose weight is in the forest. To its right lies any text at all,
//! whose weight follows from the grammar. The possible paths are the completions that the next token could
//! set off, so the sum runs down the chart's stack as a completion does. Within one set, left recursion and
//! unit cycles make it a system of linear equations.

use alloc::{format, vec, vec::Vec};

use earley_runtime::{
    Error, ErrorKind, Span,
    engine::Engine,
    forest::{Nodes, unfold},
    general::{Sets, chart::Slot},
    lexer::{Diagnose, Input, ListSource, TextSource, Token},
    limits::{Fuel, Limit},
    map::Map,
    tables::{ABSENT, Dot, Start, Symbol, Tables},
};

use crate::weights::{self, Join, Term, Weight};

/// The fuel for one step of a path.
const STEP_COST: usize = 16;

/// The natural logarithm of the total weight of the sentences that begin with the input; infinite if
/// that diverges. If none does, the error is that of `recognize`. With tests, fallbacks or layout, it is `Invalid`.
#[inline]
pub fn prefix_log_weight(engine: &mut Engine, start: Start<'_>, input: Input<'_>) -> Result<f64, Error> {
    let obstacle = match start.tables {
        tables if tables.lookaheads.has_tests() => Some("tests or fallbacks"),
        tables if tables.lexer.layout.is_some() => Some("`layout`"),
        _ => None,
    };
    if let Some(obstacle) = obstacle {
        let message = format!(
            "`prefix_log_weight` is not offered for a grammar with {obstacle}: which rules can follow a prefix \
             then depends on the text, so the weights of the rules do not give the sum"
        );
        return Err(Error::new(ErrorKind::Invalid, Span::default(), message).located(input.text()));
    }
    let mut last = Token::BEGIN;
    let next = match input {
        Input::Text(text) => read_prefix(engine, start, &mut TextSource::new(start.tables, text), &mut last),
        Input::Tokens { tokens, text } => {
            read_prefix(engine, start, &mut ListSource::new(start.tables, tokens, text), &mut last)
        }
    };
    let weight = match next {
        Ok(next) if next.is_empty() => return engine.recognize(start, input).map(|()| f64::NEG_INFINITY),
        Ok(next) => weigh_paths(engine.sets(), start, &next),
        Err(limit) => Err(limit),
    };
    weight.map(Weight::ln).map_err(|limit| engine.limits.error(limit, last.span).located(input.text()))
}

/// Reads all whole tokens, and leaves an unfiltered set on top. Gives the terminals that can be next.
fn read_prefix(
    engine: &mut Engine,
    start: Start<'_>,
    source: &mut impl Diagnose,
    last: &mut Token,
) -> Result<Vec<Symbol>, Limit> {
    let limits = engine.limits.clone();
    let sets = engine.sets();
    sets.prepare(start, limits, true);
    sets.open_root(start.tables);
    let mut finished = sets.scan(Token::BEGIN);
    while let Some(next) = sets.step_to_next(start.tables, source, finished, *last, None)?
        && next.terminal != Symbol::END
    {
        sets.commit(start.tables)?;
        (finished, *last) = (sets.scan(next), next);
    }
    let next = source.continuations(*last, sets.expected(start.tables, finished)?);
    sets.commit(start.tables)?;
    Ok(next)
}

/// The weight of the sentences in which one of `next` follows the top set.
#[inline]
fn weigh_paths(sets: &mut Sets, start: Start<'_>, next: &[Symbol]) -> Result<Weight, Limit> {
    let tables = start.tables;
    let waiting = sets.chart.items.iter().map(|item| item.node);
    unfold::all(tables, &mut sets.arena, waiting.clone(), &mut sets.fuel, sets.most_bytes)?;
    let roots = (0..tables.empties.count() as u32).chain(waiting.map(|node| node.0));
    let inside = weights::solve(&Nodes { tables, arena: &sets.arena }, roots, Join::Sum, &mut sets.fuel)?;
    let rests =
        weights::solve(&rest_equations(tables)[..], 0..tables.dots() as u32, Join::Sum, &mut sets.fuel)?;

    // By set: each path so far in which a symbol begins there and holds the next token, with its weight.
    let mut paths = vec![Vec::new(); sets.chart.height()];
    paths[sets.chart.top().index()].extend(next.iter().map(|&terminal| (terminal, Weight::ONE)));
    let mut fuel = sets.fuel.clone();
    let step =
        |node: u32, after: Dot| Term { weight: rests[after.index()], factors: [node, ABSENT] }.value(&inside);
    while let Some(arrived) = paths.pop() {
        let slot = Slot::from_index(paths.len());
        let symbols = add_predicted(sets, tables, slot, &arrived, step, &mut fuel)?;
        for item in sets.chart.set(slot) {
            if let Some(below) = symbols.get(item.awaits) {
                let weight = below * step(item.node.0, Dot(item.dot.0 + 1));
                paths[item.origin.index()].push((tables.dot(item.dot).head, weight));
            }
        }
        if let Some(whole) = symbols.get(start.symbol()).filter(|_| paths.is_empty()) {
            return Ok(whole);
        }
    }
    Ok(Weight::ZERO)
}

/// Extends the paths upwards through the rules that a set only predicts, and sums them by symbol.
fn add_predicted(
    sets: &Sets,
    tables: &Tables<'_>,
    slot: Slot,
    arrived: &[(Symbol, Weight)],
    step: impl Fn(u32, Dot) -> Weight,
    fuel: &mut Fuel,
) -> Result<Map<Symbol, Weight>, Limit> {
    let mut sums = Sums::default();
    for &(symbol, weight) in arrived {
        sums.add(symbol, Term { weight, factors: [ABSENT; 2] });
    }
    let mut below = 0;
    while let Some(&symbol) = sums.symbols.get(below) {
        for begun in tables.beginnings(symbol).filter(|begun| sets.chart.predicts(slot, begun.nonterminal)) {
            fuel.burn(STEP_COST)?;
            let term = Term { weight: step(begun.prefix.0, begun.dot), factors: [below as u32, ABSENT] };
            sums.add(tables.dot(begun.dot).head, term);
        }
        below += 1;
    }
    let solution = weights::solve(&sums.equations[..], 0..below as u32, Join::Sum, fuel)?;
    let mut weights = Map::new();
    for (symbol, weight) in sums.symbols.into_iter().zip(solution) {
        weights.insert(symbol, weight);
    }
    Ok(weights)
}

/// An equation for each of some symbols, numbered as they come.
#[derive(Default)]
struct Sums {
    symbols: Vec<Symbol>,
    numbers: Map<Symbol, usize>,
    equations: Vec<Vec<Term>>,
}

impl Sums {
    #[inline]
    fn add(&mut self, symbol: Symbol, term: Term) {
        let number = self.numbers.get_or_make(symbol, || {
            self.symbols.push(symbol);
            self.equations.push(Vec::new());
            self.symbols.len() - 1
        });
        self.equations[number].push(term);
    }
}

/// For each dot, its rule's weight times that of all texts that the parts after it derive. The unknowns
/// for the symbols follow those for the dots.
#[inline]
fn rest_equations(tables: &Tables<'_>) -> Vec<Vec<Term>> {
    let unknown = |symbol: Symbol| (tables.dots() + symbol.index()) as u32;
    let product = |factors| Term { weight: Weight::ONE, factors };
    let mut equations = vec![Vec::new(); tables.dots() + tables.symbols()];
    // No sentence has unreadable text.
    for terminal in (0..tables.terminals()).map(Symbol::from_index).filter(|&it| it != Symbol::ERROR) {
        equations[unknown(terminal) as usize].push(product([ABSENT; 2]));
    }
    for dot in (0..tables.dots()).map(Dot::from_index) {
        let info = tables.dot(dot);
        let rule = tables.rule(info.rule);
        equations[dot.index()].push(match info.next {
            Some(next) => product([unknown(next), dot.0 + 1]),
            None => Term { weight: Weight::new(rule.weight), factors: [ABSENT; 2] },
        });
        if dot == rule.first_dot {
            equations[unknown(info.head) as usize].push(product([dot.0, ABSENT]));
        }
    }
    equations
}
