//! Covers an input with the fewest items and stray tokens.
//!
//! From the end of each cover, a *thread* starts that reads any item. Threads that reach one point have the
//! same future, so only the one with the best cover behind it goes on. That keeps lists linear.
//!
//! How a text is cut into tokens depends on what the grammar can take, so each item has its own thread. An item
//! has no context here, so tests at its two ends always hold.

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::{cmp::Reverse, iter::successors};

use earley_runtime::{
    Error, Span,
    engine::Engine,
    forest::Node,
    general::chart::{Item, Slot},
    lexer::{Diagnose, Input, ListSource, TerminalSet, TextSource, Token, wording::quote},
    limits::Limit,
    map::Map,
    sorting::Sorting,
    tables::{Conditions, Dot, Lexeme, Start, Symbol, Traits},
};

use super::explorer::{Explorer, Next, Point};

/// A way to cover the input up to some place. The lower is the better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cover {
    pieces: usize,
    strays: usize,
    /// Where the last piece starts. On a tie, the pieces before it are the longer.
    start: Reverse<usize>,
    /// The piece before the last, as an index into [`Fragments::pieces`].
    previous: Option<usize>,
}

#[derive(Clone, Copy)]
struct Piece {
    symbol: Symbol,
    span: Span,
    cover: Cover,
}

/// A reading of one item that has begun.
#[derive(Clone, Copy)]
struct Thread {
    item: Symbol,
    point: Point,
    /// The cover that it will be once it ends.
    cover: Cover,
}

/// What has reached one place.
#[derive(Default)]
struct Arrivals {
    threads: Vec<Thread>,
    /// The last piece of the best cover, and its last token.
    best: Option<(Piece, Token)>,
}

struct Fragments<'a, S> {
    explorer: Explorer<'a, S>,
    entry: Option<Symbol>,
    /// Each item, and a set that awaits it alone.
    roots: Vec<(Symbol, Slot)>,
    /// The terminals that a piece can begin with.
    firsts: TerminalSet,
    /// For a set and a terminal that it has taken, whether the thread's item is then complete.
    is_complete: Map<(Slot, Symbol, Option<Symbol>), bool>,
    ahead: BTreeMap<usize, Arrivals>,
    /// The last piece of the best cover of each place that has been passed.
    pieces: Vec<Piece>,
}

/// The fewest items and stray tokens that cover the input, by name.
#[inline]
pub fn fragments(
    engine: &mut Engine,
    start: Start<'_>,
    input: Input<'_>,
) -> Result<Vec<(String, Span)>, Error> {
    match input {
        Input::Text(text) => find(engine, start, input, &mut TextSource::new(start.tables, text)),
        Input::Tokens { tokens, text } => {
            find(engine, start, input, &mut ListSource::new(start.tables, tokens, text))
        }
    }
}

fn find(
    engine: &Engine,
    start: Start<'_>,
    input: Input<'_>,
    source: &mut impl Diagnose,
) -> Result<Vec<(String, Span)>, Error> {
    let explorer = Explorer::new(start, input, source, &engine.limits);
    let (roots, firsts, is_complete, ahead, pieces) = Default::default();
    let entry = start.tables.dot(Dot(start.dot().0 + 1)).next;
    let mut fragments = Fragments { explorer, entry, roots, firsts, is_complete, ahead, pieces };
    let last = fragments.plant_roots(start).and_then(|()| fragments.cover());
    let last = last
        .map_err(|limit| engine.limits.error(limit, fragments.explorer.furthest.1).located(input.text()))?;
    let pieces = successors(last, |piece| Some(fragments.pieces[piece.cover.previous?]));
    let name = |piece: Piece| match input.text().and_then(|text| text.get(piece.span.range())) {
        Some(text) if piece.symbol == Symbol::UNKNOWN => quote(text),
        _ => start.tables.name(piece.symbol).into(),
    };
    let mut found: Vec<_> = pieces.map(|piece| (name(piece), piece.span)).collect();
    found.reverse();
    Ok(found)
}

impl<S: Diagnose> Fragments<'_, S> {
    /// A root is the start rule with an item in place of its entry point. So that item is complete where the end
    /// of the input is awaited.
    fn plant_roots(&mut self, start: Start<'_>) -> Result<(), Limit> {
        let (tables, origin, dot) = (start.tables, self.explorer.begin().set, Dot(start.dot().0 + 1));
        self.firsts.reset(tables.terminals());
        for awaits in (tables.terminals()..tables.symbols()).map(Symbol::from_index) {
            if tables.source(awaits).is_some() && !tables.is(awaits, Traits::HELPER) {
                let sets = &mut self.explorer.sets;
                (sets.fresh, sets.conditions) =
                    ([Item { awaits, dot, origin, node: Node::NONE }].into(), Conditions::ALL);
                self.roots.push((awaits, self.explorer.append()?));
            }
        }
        let terminals = (Symbol::BUILT_IN..tables.terminals()).map(Symbol::from_index);
        for terminal in terminals.filter(|it| !tables.lexer.is_immediate(Lexeme(it.0))) {
            if self.roots.iter().any(|&(item, _)| tables.can_begin(item, terminal)) {
                self.firsts.insert(terminal);
            }
        }
        Ok(())
    }

    /// The last piece of the best cover of the whole input.
    fn cover(&mut self) -> Result<Option<Piece>, Limit> {
        let mut whole: Option<Piece> = None;
        self.begin(Token::BEGIN, None)?;
        while let Some((_, Arrivals { mut threads, best })) = self.ahead.pop_first() {
            let future = |thread: &Thread| (thread.point.set, thread.point.last.terminal);
            threads.order_by(|thread| (future(thread), thread.cover));
            threads.dedup_by_key(|thread| future(thread));
            for thread in threads {
                if let Next::Token(point) = self.explorer.read(thread.point)? {
                    self.go_on(Thread { point, ..thread })?;
                }
            }
            if let Some((piece, last)) = best
                && !self.begin(last, Some(piece))?
            {
                whole = whole.into_iter().chain([piece]).min_by_key(|piece| piece.cover);
            }
        }
        Ok(whole)
    }

    /// Starts the piece that follows `last` and its last token, and says whether any input is left for it.
    fn begin(&mut self, after: Token, last: Option<Piece>) -> Result<bool, Limit> {
        let Some(stray) = self.explorer.stray(after)? else { return Ok(false) };
        let Cover { pieces, strays, .. } = last.map_or_else(Cover::default, |last| last.cover);
        let previous = last.map(|_| self.pieces.len());
        self.pieces.extend(last);
        self.explorer.check_memory(size_of_val(&*self.pieces) + self.is_complete.bytes())?;
        let cover = |span: Span| Cover { pieces: pieces + 1, strays, start: Reverse(span.start), previous };
        self.offer(stray.terminal, Cover { strays: strays + 1, ..cover(stray.span) }, stray);

        // The tokens that can be read here, each winning over those after it.
        let (mut candidates, mut firsts) = (Vec::new(), self.firsts.clone());
        while let Some(token) = self.explorer.source.read(after, &firsts) {
            firsts.remove(token.terminal);
            candidates.push(token);
        }
        for root in 0..self.roots.len() {
            let (tables, (item, set)) = (self.explorer.tables, self.roots[root]);
            let begins = |token: &&Token| {
                [token.terminal].into_iter().chain(token.twin).any(|it| tables.can_begin(item, it))
            };
            if let Some(&last) = candidates.iter().find(begins) {
                self.go_on(Thread {
                    item,
                    point: Point { set, last, after: last },
                    cover: cover(last.span),
                })?;
            }
        }
        Ok(true)
    }

    /// Files a thread that has just read a token.
    fn go_on(&mut self, thread: Thread) -> Result<(), Limit> {
        let Point { set, last, .. } = thread.point;
        self.ahead.entry(self.explorer.place(thread.point)).or_default().threads.push(thread);
        let key = (set, last.terminal, last.twin);
        if self.is_complete.get(key).is_none() {
            let is_complete = self.explorer.items(set, last)?.iter().any(|item| item.awaits == Symbol::END);
            self.is_complete.insert(key, is_complete);
        }
        if self.is_complete.get(key) == Some(true) {
            self.offer(thread.item, thread.cover, last);
        }
        Ok(())
    }

    fn offer(&mut self, symbol: Symbol, cover: Cover, last: Token) {
        let piece = Piece { symbol, span: Span::of_node(cover.start.0, last.span.end), cover };
        // Of items with the same text, the one declared first is most often the outermost.
        let rank = |piece: Piece| (piece.cover, Some(piece.symbol) != self.entry, piece.symbol);
        let best = &mut self.ahead.entry(self.explorer.places.after(last)).or_default().best;
        if best.is_none_or(|(best, _)| rank(piece) < rank(best)) {
            *best = Some((piece, last));
        }
    }
}
