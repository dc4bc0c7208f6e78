//! Finds where the readings of a forest part, and shows them in the user's names.

use alloc::{format, string::String, vec, vec::Vec};
use core::{fmt, ops::Range};

use super::{Graph, Node, Placed, Step, ancestors::Ancestors, readings::Readings};
use crate::{
    Error, ErrorKind, Span,
    lexer::wording::quote,
    limits::{Fuel, Limit},
    map::Map,
    sorting::Sorting,
    tables::{RuleId, Traits},
};

/// The tokens that a part is shown with, where there is no text to quote.
const MOST_TOKENS_SHOWN: usize = 8;

/// The ways into one node of a cycle that a search follows. A dense cycle has exponentially many.
const MOST_WAYS: usize = 64;

/// A piece of the input that one nonterminal reads in several ways.
///
/// ```
/// earley::grammar! {
///     #[allow(earley::ambiguous)]
///     mod sums {
///         token N: i32 = "[0-9]";
///         pub rule Sum: i32 { N, a:Sum "-" b:Sum => a - b }
///     }
/// }
///
/// let found = sums::Sum::forest("9-4-1")?.ambiguities()?;
/// assert_eq!((found[0].name(), found[0].span().range()), ("Sum", 0..5));
/// assert_eq!(found[0].readings().next(), Some(r#"Sum(Sum("9-4") "-" Sum("1"))"#));
/// # Ok::<(), earley::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    span: Span,
    name: String,
    readings: [String; 2],
}

impl Ambiguity {
    /// The piece.
    #[inline]
    pub fn span(&self) -> Span {
        self.span
    }

    /// The item that reads it, or the group or repeat within an item.
    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Two of its readings, one level deep, for people to read: `E::Add(E::Add("a+a") "+" E::A("a"))`.
    #[inline]
    pub fn readings(&self) -> impl Iterator<Item = &str> {
        self.readings.iter().map(String::as_str)
    }
}

impl fmt::Display for Ambiguity {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` can read this as {} or as {}", self.name, self.readings[0], self.readings[1])
    }
}

/// Which pieces a search finds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pieces {
    All,
    /// Those that nothing settles, in the readings that `#[ordered]` keeps.
    Unsettled,
}

enum Task {
    Visit(Placed),
    Follow(Step),
}

/// Where a search has been.
struct Visited {
    nodes: Vec<bool>,
    /// For a node and its start, a place in `ways`. Empty nodes are noted only here.
    places: Map<(Node, usize), usize>,
    /// The relevant ancestors of each visit.
    ways: Vec<Vec<Vec<Node>>>,
}

impl Visited {
    #[inline]
    fn is_new(&mut self, placed: &Placed, is_empty: bool, relevant: Vec<Node>) -> bool {
        if !is_empty && relevant.is_empty() {
            return !core::mem::replace(&mut self.nodes[placed.node.index()], true);
        }
        let place = self.places.get_or_make((placed.node, placed.tokens.start), || {
            self.ways.push(Vec::new());
            self.ways.len() - 1
        });
        let ways = &mut self.ways[place];
        let is_new = ways.len() < MOST_WAYS && !ways.contains(&relevant);
        ways.extend(is_new.then_some(relevant));
        is_new
    }
}

impl Graph<'_> {
    /// Every piece with several readings, settled or not, by start and then by length.
    #[inline]
    pub fn ambiguities(&self, text: Option<&str>) -> Result<Vec<Ambiguity>, Error> {
        self.describe_all(Pieces::All, text)
    }

    /// Those of the pieces for which `parse` fails.
    #[inline]
    pub fn unsettled(&self, text: Option<&str>) -> Result<Vec<Ambiguity>, Error> {
        self.describe_all(Pieces::Unsettled, text)
    }

    #[inline]
    fn describe_all(&self, wanted: Pieces, text: Option<&str>) -> Result<Vec<Ambiguity>, Error> {
        let fuel = &mut self.fuel();
        let found = self.pieces(wanted, fuel).and_then(|mut pieces| {
            // Of the precedence levels of one item, the first found has the readings of all.
            let key = |piece: &Placed| {
                (piece.tokens.start, piece.tokens.end, self.tables.source(self.nodes().symbol(piece.node)))
            };
            pieces.order_by(key);
            pieces.dedup_by_key(|piece| key(piece));
            pieces.iter().map(|piece| self.describe(piece, text, fuel)).collect()
        });
        found.map_err(|limit| self.limit_error(limit))
    }

    /// The error of a `parse` that has met several readings: the smallest such piece, then the leftmost.
    #[inline]
    pub fn ambiguous_error(&self, text: Option<&str>) -> Error {
        let fuel = &mut self.fuel();
        let smallest = self.pieces(Pieces::Unsettled, fuel).and_then(|pieces| {
            // A piece within a cycle may be unsettled only on a way to it past the first `MOST_WAYS`.
            let pieces = if pieces.is_empty() { self.pieces(Pieces::All, fuel)? } else { pieces };
            let size = |piece: &&Placed| {
                let span = self.span(&piece.tokens);
                (span.end - span.start, span.start, self.nodes().symbol(piece.node))
            };
            self.describe(pieces.iter().min_by_key(size).expect("`parse` has met a choice"), text, fuel)
        });
        match smallest {
            Ok(Ambiguity { span, name, readings: [first, second] }) => Error::new(
                ErrorKind::Ambiguous,
                span,
                format!("ambiguous: `{name}` has several readings of this text"),
            )
            .with_note(format!("one is {first}"))
            .with_note(format!("another is {second}")),
            Err(limit) => self.limit_error(limit),
        }
    }

    #[inline]
    fn pieces(&self, wanted: Pieces, fuel: &mut Fuel) -> Result<Vec<Placed>, Limit> {
        let nodes = self.nodes();
        let mut visited =
            Visited { nodes: vec![false; self.arena.size()], places: Map::new(), ways: Vec::new() };
        let (mut pieces, mut ancestors) = (Vec::new(), Ancestors::new());
        let mut tasks = vec![Task::Visit(self.root())];
        while let Some(task) = tasks.pop() {
            fuel.burn(1)?;
            let placed = match task {
                Task::Visit(placed) => placed,
                Task::Follow(step) => {
                    ancestors.follow(step);
                    continue;
                }
            };
            let node = placed.node;
            if node == Node::NONE || self.arena.pack(node).is_leaf() || ancestors.contains(node) {
                continue;
            }
            let relevant = match wanted {
                Pieces::All => Vec::new(),
                Pieces::Unsettled => ancestors.relevant_to(nodes, node, fuel)?,
            };
            if !visited.is_new(&placed, self.arena.is_empty(node), relevant) {
                continue;
            }
            let is_symbol = self.tables.dot(self.arena.pack(node).dot).next.is_none();
            let has_choice = is_symbol && nodes.has_choice(node);
            if has_choice && wanted == Pieces::Unsettled && nodes.is(node, Traits::ORDERED) {
                self.push_preferred(&placed, &ancestors, &mut tasks, fuel)?;
                continue;
            }
            if is_symbol && nodes.is(node, Traits::CYCLIC) {
                ancestors.follow(Step::Enter(node));
                tasks.push(Task::Follow(Step::Leave(node)));
            }
            tasks.extend(
                self.arena.packs(node).flat_map(|pack| self.children(pack, &placed.tokens)).map(Task::Visit),
            );
            if has_choice && (wanted == Pieces::All || !nodes.is(node, Traits::MERGED)) {
                pieces.push(placed);
            }
        }
        Ok(pieces)
    }

    #[inline]
    fn push_preferred(
        &self,
        placed: &Placed,
        ancestors: &Ancestors,
        tasks: &mut Vec<Task>,
        fuel: &mut Fuel,
    ) -> Result<(), Limit> {
        let mut readings = Readings::new(self.nodes(), placed.node, fuel)?;
        let mut steps = Vec::new();
        if readings.advance(self.nodes(), ancestors, fuel)? {
            readings.push_steps(self.nodes(), &mut steps);
        }
        let (first, mut rest) = (tasks.len(), placed.tokens.clone());
        tasks.extend(steps.into_iter().rev().map(|step| match step {
            Step::Part(part) => Task::Visit(self.take_first(part, &mut rest)),
            _ => Task::Follow(step),
        }));
        tasks[first..].reverse();
        Ok(())
    }

    #[inline]
    fn take_first(&self, part: Node, rest: &mut Range<usize>) -> Placed {
        let placed = self.first_of(part, rest);
        rest.start = placed.tokens.end;
        placed
    }

    #[inline]
    fn describe(&self, piece: &Placed, text: Option<&str>, fuel: &mut Fuel) -> Result<Ambiguity, Limit> {
        let nodes = self.nodes();
        let mut readings = Readings::raw(nodes, piece.node, fuel)?;
        let mut show_next = || {
            readings.advance(nodes, &Ancestors::new(), fuel)?;
            let mut rest = piece.tokens.clone();
            let parts: Vec<String> = self
                .with_elements(piece.node, readings.parts().collect(), fuel)?
                .into_iter()
                .map(|part| self.show_part(&self.take_first(part, &mut rest), text))
                .collect();
            fuel.burn(64 * parts.len())?;
            Ok(self.show(piece.node, readings.rule(), &parts.join(" ")))
        };
        let mut shown = [show_next()?, show_next()?];
        if shown[0] == shown[1] {
            shown[1].push_str(", by a later alternative with the same parts");
        }
        let name = self.tables.name(nodes.symbol(piece.node)).into();
        Ok(Ambiguity { span: self.span(&piece.tokens), name, readings: shown })
    }

    /// The parts of `node`. If it is a repeat, its last few elements stand in place of the shorter repeat.
    #[inline]
    fn with_elements(&self, node: Node, mut parts: Vec<Node>, fuel: &mut Fuel) -> Result<Vec<Node>, Limit> {
        let nodes = self.nodes();
        let is_shorter = |part: &Node| nodes.symbol(*part) == nodes.symbol(node) && !nodes.has_choice(*part);
        while nodes.is(node, Traits::REPEAT)
            && parts.len() < MOST_TOKENS_SHOWN
            && let Some(shorter) = parts.first().copied().filter(is_shorter)
        {
            let mut readings = Readings::raw(nodes, shorter, fuel)?;
            readings.advance(nodes, &Ancestors::new(), fuel)?;
            parts.splice(..1, readings.parts());
        }
        Ok(parts)
    }

    #[inline]
    fn show_part(&self, part: &Placed, text: Option<&str>) -> String {
        let nodes = self.nodes();
        let shown = match text.and_then(|text| text.get(Range::from(self.span(&part.tokens)))) {
            _ if part.tokens.is_empty() => String::new(),
            Some(text) => quote(text),
            None => {
                let names = part
                    .tokens
                    .clone()
                    .take(MOST_TOKENS_SHOWN)
                    .map(|at| self.tables.name(self.arena.token(at).0));
                names
                    .chain((part.tokens.len() > MOST_TOKENS_SHOWN).then_some(".."))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
        };
        let name = self.tables.name(nodes.symbol(part.node));
        if self.arena.pack(part.node).is_leaf() {
            return if name == shown || text.is_none() { shown } else { format!("{name}({shown})") };
        }
        // The variant is named only where it is the part's one reading.
        let mut node = part.node;
        while !self.arena.pack(node).has_next() && nodes.is_transparent(self.arena.pack(node)) {
            node = self.arena.pack(node).right;
        }
        let pack = self.arena.pack(node);
        self.show(node, (!pack.has_next()).then(|| nodes.rule(pack)), &shown)
    }

    #[inline]
    fn show(&self, node: Node, rule: Option<RuleId>, inside: &str) -> String {
        let name = self.tables.name(self.nodes().symbol(node));
        match rule.and_then(|rule| self.tables.rule_name(rule)) {
            _ if self.nodes().is(node, Traits::HELPER) => format!("[{inside}]"),
            Some(variant) => format!("{name}::{variant}({inside})"),
            None => format!("{name}({inside})"),
        }
    }
}
