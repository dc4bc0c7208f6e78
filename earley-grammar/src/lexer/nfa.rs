//! Thompson's construction, over sets of characters.
//!
//! Each lexeme is built back to front, so every node but [`FAIL`] can reach an `Accept` of its lexeme. Splits
//! prefer what the `regex` crate prefers, which matters only in a pattern with a lazy repeat.

use earley_runtime::tables::{Lexeme, Symbol};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use rustc_hash::FxHashMap;

use crate::cfg::{Cfg, Lookahead, Matcher, Pattern};

/// The most parts that a pattern may have once its counted repeats are written out.
const MAX_PARTS: usize = 200_000;

/// An index into [`Nfa::nodes`]. It is a bare number so that lists of them hash and compare as bytes.
pub(super) type NodeId = u32;

/// Matches nothing.
pub(super) const FAIL: NodeId = 0;

/// Inclusive ranges of characters, in order.
pub(super) type CharSet = Vec<(char, char)>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Fail,
    /// Takes one character of a set in [`Nfa::sets`].
    Step {
        set: usize,
        next: NodeId,
    },
    /// Goes both ways, and prefers the first.
    Split(NodeId, NodeId),
    /// Ends a match, if what follows is in this one of [`Nfa::contexts`].
    Accept(Option<usize>),
}

/// Trailing context: what may follow a match, by `(?=x)` or `(?!x)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Context {
    /// A set in [`Nfa::sets`].
    pub(super) set: usize,
    /// Whether the end of the text will do as well.
    pub(super) allows_end: bool,
}

#[derive(Debug)]
pub(super) struct Nfa {
    pub(super) nodes: Vec<Node>,
    /// The lexeme of each node. It never falls from one node to the next.
    pub(super) owners: Vec<Lexeme>,
    /// The first node of each lexeme.
    pub(super) starts: Vec<NodeId>,
    /// For each lexeme, whether it has a lazy repeat.
    pub(super) lazy: Vec<bool>,
    pub(super) sets: Vec<CharSet>,
    pub(super) contexts: Vec<Context>,
}

impl Nfa {
    /// Fails with a lexeme that is too large.
    pub(super) fn new(cfg: &Cfg) -> Result<Nfa, Lexeme> {
        let mut builder = Builder::new();
        for terminal in &cfg.terminals {
            builder.lexeme(|builder, accept| match &terminal.matcher {
                Matcher::Literal { text, ignore_case } => Some(builder.text(text, *ignore_case, accept)),
                Matcher::Pattern(pattern) => builder.pattern(pattern, accept),
                Matcher::Given | Matcher::Layout => Some(FAIL),
            })?;
        }
        for skip in &cfg.skips {
            builder.lexeme(|builder, accept| builder.pattern(skip, accept))?;
        }
        Ok(builder.nfa)
    }

    pub(super) fn owner(&self, node: NodeId) -> Lexeme {
        self.owners[node as usize]
    }
}

/// Its methods take the node that follows a piece, and give the node that begins it.
struct Builder {
    nfa: Nfa,
    sets: FxHashMap<CharSet, usize>,
    /// A counted repeat meets the same class many times, and a Unicode class is slow to hash.
    sets_by_address: FxHashMap<*const Class, usize>,
    sets_by_character: FxHashMap<(char, bool), usize>,
    /// Of the current lexeme.
    parts: usize,
    is_lazy: bool,
}

impl Builder {
    fn new() -> Builder {
        Builder {
            nfa: Nfa {
                nodes: vec![Node::Fail],
                owners: vec![Lexeme(0)],
                starts: vec![FAIL; Symbol::BUILT_IN],
                lazy: vec![false; Symbol::BUILT_IN],
                sets: Vec::new(),
                contexts: Vec::new(),
            },
            sets: FxHashMap::default(),
            sets_by_address: FxHashMap::default(),
            sets_by_character: FxHashMap::default(),
            parts: 0,
            is_lazy: false,
        }
    }

    fn lexeme(&mut self, build: impl FnOnce(&mut Self, NodeId) -> Option<NodeId>) -> Result<(), Lexeme> {
        (self.parts, self.is_lazy) = (0, false);
        let accept = self.add(Node::Accept(None));
        let start = build(self, accept).ok_or(self.nfa.owner(accept))?;
        self.nfa.starts.push(start);
        self.nfa.lazy.push(self.is_lazy);
        Ok(())
    }

    fn pattern(&mut self, pattern: &Pattern, accept: NodeId) -> Option<NodeId> {
        if pattern.branches.is_empty() {
            return self.regex(&pattern.regex, accept);
        }
        pattern.branches.iter().try_rfold(FAIL, |later, branch| {
            let accept = branch.lookahead.as_ref().map_or(accept, |lookahead| self.accept_before(lookahead));
            let branch = self.regex(&branch.regex, accept)?;
            Some(self.either(branch, later))
        })
    }

    fn accept_before(&mut self, lookahead: &Lookahead) -> NodeId {
        let mut class = lookahead.class.clone();
        if lookahead.negated {
            class.negate();
        }
        let set = self.intern(class.iter().map(|range| (range.start(), range.end())).collect());
        self.nfa.contexts.push(Context { set, allows_end: lookahead.negated });
        self.add(Node::Accept(Some(self.nfa.contexts.len() - 1)))
    }

    fn either(&mut self, preferred: NodeId, other: NodeId) -> NodeId {
        if other == FAIL { preferred } else { self.add(Node::Split(preferred, other)) }
    }

    /// The recursion is as deep as the pattern, which `regex-syntax` limits.
    fn regex(&mut self, regex: &Hir, next: NodeId) -> Option<NodeId> {
        self.parts += if let HirKind::Literal(literal) = regex.kind() { literal.0.len() } else { 1 };
        if self.parts > MAX_PARTS {
            return None;
        }
        match regex.kind() {
            _ if next == FAIL => Some(FAIL),
            HirKind::Empty | HirKind::Look(_) => Some(next),
            HirKind::Literal(literal) => {
                Some(str::from_utf8(&literal.0).map_or(FAIL, |text| self.text(text, false, next)))
            }
            HirKind::Class(class) => Some(self.class(class, next)),
            HirKind::Capture(capture) => self.regex(&capture.sub, next),
            HirKind::Concat(parts) => parts.iter().try_rfold(next, |next, part| self.regex(part, next)),
            HirKind::Alternation(arms) => arms.iter().try_rfold(FAIL, |later, arm| {
                let arm = self.regex(arm, next)?;
                Some(self.either(arm, later))
            }),
            HirKind::Repetition(repeat) => self.repeat(repeat, next),
        }
    }

    fn repeat(&mut self, repeat: &Repetition, next: NodeId) -> Option<NodeId> {
        self.is_lazy |= !repeat.greedy;
        let again_or_on =
            |again| if repeat.greedy { Node::Split(again, next) } else { Node::Split(next, again) };
        let (tail, copies) = if let Some(max) = repeat.max {
            let optional = (repeat.min..max).try_fold(next, |tail, _| {
                let body = self.regex(&repeat.sub, tail)?;
                Some(self.add(again_or_on(body)))
            })?;
            (optional, repeat.min)
        } else {
            let split = self.add(Node::Fail);
            let body = self.regex(&repeat.sub, split)?;
            self.nfa.nodes[split as usize] = again_or_on(body);
            if repeat.min == 0 { (self.add(again_or_on(body)), 0) } else { (body, repeat.min - 1) }
        };
        (0..copies).try_fold(tail, |tail, _| self.regex(&repeat.sub, tail))
    }

    fn text(&mut self, text: &str, ignore_case: bool, next: NodeId) -> NodeId {
        text.chars().rfold(next, |next, character| {
            let set = self.character_set(character, ignore_case);
            self.add(Node::Step { set, next })
        })
    }

    fn character_set(&mut self, character: char, ignore_case: bool) -> usize {
        if let Some(&set) = self.sets_by_character.get(&(character, ignore_case)) {
            return set;
        }
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        if ignore_case {
            class.case_fold_simple();
        }
        // Unicode folds the long s to `s` and the Kelvin sign to `k`, which no language with such keywords does.
        if character.is_ascii() {
            class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]));
        }
        let set = self.intern(class.iter().map(|range| (range.start(), range.end())).collect());
        self.sets_by_character.insert((character, ignore_case), set);
        set
    }

    fn class(&mut self, class: &Class, next: NodeId) -> NodeId {
        if class.is_empty() {
            return FAIL;
        }
        let address = std::ptr::from_ref(class);
        let set = self.sets_by_address.get(&address).copied().unwrap_or_else(|| {
            self.intern(match class {
                Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
                Class::Bytes(class) => {
                    class.iter().map(|range| (range.start().into(), range.end().into())).collect()
                }
            })
        });
        self.sets_by_address.insert(address, set);
        self.add(Node::Step { set, next })
    }

    fn intern(&mut self, set: CharSet) -> usize {
        *self.sets.entry(set).or_insert_with_key(|set| {
            self.nfa.sets.push(set.clone());
            self.nfa.sets.len() - 1
        })
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nfa.nodes.push(node);
        self.nfa.owners.push(Lexeme::from_index(self.nfa.starts.len()));
        (self.nfa.nodes.len() - 1) as NodeId
    }
}
