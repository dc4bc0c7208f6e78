//! Covers an input with the fewest items and stray tokens.
//!
//! From the end of each cover, a *thread* starts that reads any item. Threads that reach one point have the
//! same future, so only the one with the best cover behind it goes on. That keeps lists linear.
//!
//! How a text is cut into tokens depends on what the grammar can take, so there each item has its own thread.

use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};
use core::{cmp::Reverse, iter::successors};

use earley_runtime::{
    Span,
    lexer::{Input, wording::quote},
    limits::Limit,
    sorting::Sorting,
    tables::{Dot, Start, Symbol},
};

use super::{
    groups::{Member, items},
    reader::{Next, Point, Reader},
    states::State,
};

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

/// What has reached one place.
#[derive(Default)]
struct Arrivals {
    /// Each with the cover that it will be once it ends.
    threads: Vec<(State, Cover)>,
    best: Option<Piece>,
}

struct Fragments<'r, 'a> {
    reader: &'r mut Reader<'a>,
    entry: Option<Symbol>,
    /// Where the threads of a piece start.
    roots: Vec<State>,
    ahead: BTreeMap<usize, Arrivals>,
    /// The last piece of the best cover of each place that has been passed.
    pieces: Vec<Piece>,
}

pub(super) fn find(
    reader: &mut Reader<'_>,
    start: Start<'_>,
    input: Input<'_>,
) -> Result<Vec<(String, Span)>, Limit> {
    let mut ahead = BTreeMap::new();
    ahead.entry(0).or_default();
    let entry = start.tables.dot(Dot(start.dot().0 + 1)).next;
    let roots = match input {
        Input::Text(_) => items(start.tables).map(|item| reader.states.root(Member::Sought(item))).collect(),
        Input::Tokens { .. } => vec![reader.states.root(Member::Fragment)],
    };
    let mut fragments = Fragments { reader, entry, roots, ahead, pieces: Vec::new() };
    let last = fragments.cover()?;
    let pieces = successors(last, |piece| Some(fragments.pieces[piece.cover.previous?]));
    let name = |piece: Piece| match input.text().and_then(|text| text.get(piece.span.start..piece.span.end)) {
        Some(text) if piece.symbol == Symbol::UNKNOWN => quote(text),
        _ => start.tables.name(piece.symbol).into(),
    };
    let mut found: Vec<_> = pieces.map(|piece| (name(piece), piece.span)).collect();
    found.reverse();
    Ok(found)
}

impl Fragments<'_, '_> {
    /// The last piece of the best cover of the whole input.
    fn cover(&mut self) -> Result<Option<Piece>, Limit> {
        let root = self.reader.states.root(Member::Fragment);
        let mut whole: Option<Piece> = None;
        while let Some((at, Arrivals { mut threads, best })) = self.ahead.pop_first() {
            threads.order(Ord::cmp);
            threads.dedup_by_key(|&mut (state, _)| state);
            for (state, cover) in threads {
                let next = self.reader.next(Point { at, state })?;
                self.go_on(next, |_| cover)?;
            }
            if (at == 0 || best.is_some()) && !self.begin(Point { at, state: root }, best)? {
                whole = whole.into_iter().chain(best).min_by_key(|piece| piece.cover);
            }
        }
        Ok(whole)
    }

    /// Starts the piece after `last`, and says whether any input is left for it.
    fn begin(&mut self, point: Point, last: Option<Piece>) -> Result<bool, Limit> {
        let Some((stray, end)) = self.reader.stray(point.at) else { return Ok(false) };
        let Cover { pieces, strays, .. } = last.map_or_else(Cover::default, |last| last.cover);
        let previous = last.map(|_| self.pieces.len());
        self.pieces.extend(last);
        self.reader.states.check_memory(size_of_val(&*self.pieces))?;
        let cover = |span: Span| Cover { pieces: pieces + 1, strays, start: Reverse(span.start), previous };
        let as_stray = Cover { strays: strays + 1, ..cover(stray.span) };
        self.offer(end, Piece { symbol: stray.terminal, span: stray.span, cover: as_stray });
        let candidates = self.reader.candidates(point);
        for root in 0..self.roots.len() {
            for &token in &candidates {
                if let first @ Next::Token(..) =
                    self.reader.take(Point { state: self.roots[root], ..point }, token)?
                {
                    self.go_on(first, cover)?;
                    break;
                }
            }
        }
        Ok(true)
    }

    /// Moves a thread past the token that it has read.
    fn go_on(&mut self, next: Next, cover: impl FnOnce(Span) -> Cover) -> Result<(), Limit> {
        let Next::Token(token, Point { at, state }) = next else { return Ok(()) };
        let cover = cover(token.span);
        self.ahead.entry(at).or_default().threads.push((state, cover));
        for place in 0..self.reader.states.outermost(state).len() {
            if let Member::Found(symbol) = self.reader.states.outermost(state)[place] {
                self.offer(
                    at,
                    Piece { symbol, span: Span { start: cover.start.0, end: token.span.end }, cover },
                );
            }
        }
        self.reader.states.spend(8)
    }

    fn offer(&mut self, at: usize, piece: Piece) {
        // Of items with the same text, the one declared first is most often the outermost.
        let rank = |piece: Piece| (piece.cover, Some(piece.symbol) != self.entry, piece.symbol);
        let best = &mut self.ahead.entry(at).or_default().best;
        if best.is_none_or(|best| rank(piece) < rank(best)) {
            *best = Some(piece);
        }
    }
}
