//! The shared packed parse forest, binarised (Scott, 2008), in one vector.
//!
//! A [`Pack`] is one reading of a rule's first parts: those but the last, and the last. A [`Node`] is the
//! index of a pack, to which the other readings of the same thing over the same text are linked, in no
//! useful order. The node is a *symbol node* if its packs' dots end their rules, else a *prefix node*.
//!
//! The arena starts with the forest of the empty text, which has no position. The other nodes are made as
//! the input is read, so of two nodes the later never ends before the earlier. Only [`unfold`](super::unfold)
//! adds nodes out of turn, and [`Arena::in_turn`] gives those their place.

use alloc::vec::Vec;

use crate::{
    Span,
    lexer::Token,
    limits::{Limit, grow_gently},
    tables::{ABSENT, Dot, Symbol, Tables},
};

crate::index_type! {
    /// All readings of a symbol, or of a rule's first parts, over one stretch of the input.
    pub Node
}

impl Node {
    /// No node: what comes before the first part of a rule.
    pub const NONE: Node = Node(ABSENT);
}

/// One reading: the parts before `dot` are those of `left`, and then the symbol `right`. An empty rule has
/// neither.
#[derive(Clone, Copy, Debug)]
pub struct Pack {
    /// Just after `right`.
    pub dot: Dot,
    /// A prefix node.
    pub left: Node,
    /// A symbol node or a token.
    pub right: Node,
    /// The next reading of the same node.
    next: Node,
}

// Dots that no rule has mark the packs that are not readings of a rule.
const TOKEN: Dot = Dot(ABSENT - 1);
const BUILT: Dot = Dot(ABSENT - 2);
const SHORTCUT: Dot = Dot(ABSENT - 3);

/// Far more than one completion adds, so that checking once for each keeps every index below the marks.
const MOST_PACKS: usize = 1 << 31;

/// A node with no children.
#[derive(Clone, Copy, Debug)]
pub enum Leaf {
    /// A token, read as this terminal.
    Token(Token),
    /// A symbol whose value the deterministic mode has built.
    Built(Symbol),
}

impl Pack {
    #[inline(always)]
    pub const fn new(dot: Dot, left: Node, right: Node) -> Pack {
        Pack { dot, left, right, next: Node::NONE }
    }

    /// The chain of Leo's links from `link` up, over the symbol node `bottom`.
    #[inline(always)]
    pub const fn shortcut(link: Node, bottom: Node) -> Pack {
        Pack::new(SHORTCUT, link, bottom)
    }

    pub fn is_shortcut(self) -> bool {
        self.dot == SHORTCUT
    }

    /// Whether it is a token or a built value, and so has no children.
    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.dot > SHORTCUT
    }

    /// Whether its node has more readings after it.
    #[inline(always)]
    pub fn has_next(self) -> bool {
        self.next != Node::NONE
    }
}

#[derive(Clone, Copy, Debug)]
struct Scanned {
    span: Span,
    index: u32,
    node: Node,
}

/// The nodes from `first` up to `end` were unfolded from `top`, and so end where it does.
#[derive(Clone, Copy, Debug)]
struct Unfolded {
    first: Node,
    end: Node,
    top: Node,
}

/// How far an arena had been filled, at a time when it held no token.
#[derive(Clone, Copy, Debug)]
pub struct ArenaMark {
    packs: usize,
    is_ambiguous: bool,
    has_shortcuts: bool,
}

/// The packs, and the tokens that they cover.
#[derive(Clone, Debug, Default)]
pub struct Arena {
    packs: Vec<Pack>,
    tokens: Vec<Scanned>,
    unfolded: Vec<Unfolded>,
    /// The nodes below this are the forest of the empty text.
    empties: usize,
    /// The end of the last token before the first one here.
    pub offset: usize,
    /// The empty symbols that are [prebuilt](super::Prebuilt) for the value that is being built.
    pub(super) prebuilt_empties: Vec<Symbol>,
    /// If not, nothing is kept and every node is `NONE`.
    recording: bool,
    /// Whether some node has several packs.
    pub is_ambiguous: bool,
    /// Whether the packs hold a link of Leo's.
    pub has_shortcuts: bool,
    empties_are_ambiguous: bool,
}

impl Arena {
    #[inline]
    pub const fn new() -> Arena {
        Arena {
            packs: Vec::new(),
            tokens: Vec::new(),
            unfolded: Vec::new(),
            empties: 0,
            offset: 0,
            prebuilt_empties: Vec::new(),
            recording: false,
            is_ambiguous: false,
            has_shortcuts: false,
            empties_are_ambiguous: false,
        }
    }

    pub fn prepare(&mut self, tables: &Tables<'_>, recording: bool) {
        self.packs.clear();
        if recording {
            self.packs.extend(tables.empties.iter().map(|record| Pack {
                dot: Dot(record.field(0)),
                left: Node(record.field(1)),
                right: Node(record.field(2)),
                next: Node(record.field(3)),
            }));
        }
        (self.recording, self.empties) = (recording, self.packs.len());
        self.empties_are_ambiguous = self.packs.iter().any(|pack| pack.has_next());
        self.rewind(self.empty_mark(), 0);
    }

    /// The arena with only the forest of the empty text.
    #[inline]
    pub fn empty_mark(&self) -> ArenaMark {
        ArenaMark { packs: self.empties, is_ambiguous: self.empties_are_ambiguous, has_shortcuts: false }
    }

    /// The arena as it is. It holds no token.
    #[inline]
    pub fn mark(&self) -> ArenaMark {
        ArenaMark {
            packs: self.packs.len(),
            is_ambiguous: self.is_ambiguous,
            has_shortcuts: self.has_shortcuts,
        }
    }

    /// Forgets all since `mark`. The next token follows one that ends at `offset`.
    pub fn rewind(&mut self, mark: ArenaMark, offset: usize) {
        self.packs.truncate(mark.packs);
        self.tokens.clear();
        self.unfolded.clear();
        self.prebuilt_empties.clear();
        (self.offset, self.is_ambiguous, self.has_shortcuts) =
            (offset, mark.is_ambiguous, mark.has_shortcuts);
    }

    pub fn is_recording(&self) -> bool {
        self.recording
    }

    /// What `add_node` will give.
    #[inline(always)]
    pub fn next_node(&self) -> Node {
        Node(self.packs.len() as u32)
    }

    #[inline(always)]
    pub fn add_node(&mut self, pack: Pack) -> Node {
        if !self.recording {
            return Node::NONE;
        }
        let node = self.next_node();
        self.has_shortcuts |= pack.is_shortcut();
        self.packs.push(pack);
        node
    }

    #[inline(always)]
    pub fn add_reading(&mut self, node: Node, pack: Pack) {
        if self.recording {
            let added = self.next_node();
            let next = core::mem::replace(&mut self.packs[node.index()].next, added);
            self.add_node(Pack { next, ..pack });
            self.is_ambiguous = true;
        }
    }

    /// Adds a reading of a rule to each of some nodes, and says to how many.
    #[inline(always)]
    pub fn add_readings(&mut self, readings: impl Iterator<Item = (Node, Pack)>) -> usize {
        if !self.recording {
            return readings.count();
        }
        // In a local, the length stays in a register.
        let mut packs = core::mem::take(&mut self.packs);
        let before = packs.len();
        for (node, pack) in readings {
            let added = Node(packs.len() as u32);
            let next = core::mem::replace(&mut packs[node.index()].next, added);
            packs.push(Pack { next, ..pack });
        }
        self.packs = packs;
        self.is_ambiguous |= self.packs.len() > before;
        self.packs.len() - before
    }

    /// Gives a node this one reading in place of all that it had.
    pub fn replace(&mut self, node: Node, pack: Pack) {
        self.packs[node.index()] = Pack::new(pack.dot, pack.left, pack.right);
    }

    /// Notes that all nodes from `first` on were unfolded from `top`.
    pub fn note_unfolded(&mut self, first: Node, top: Node) {
        self.unfolded.push(Unfolded { first, end: self.next_node(), top });
    }

    /// A node that the loop made and that ends where `node` does: itself, unless it was unfolded.
    pub fn in_turn(&self, node: Node) -> Node {
        let at = self.unfolded.partition_point(|batch| batch.end <= node);
        self.unfolded.get(at).filter(|batch| batch.first <= node).map_or(node, |batch| batch.top)
    }

    /// Unlinks the readings of a node that fail a test. At least one passes it.
    pub fn retain(&mut self, node: Node, keep: impl Fn(Pack) -> bool) {
        let mut at = node;
        while self.pack(at).has_next() {
            let next = self.pack(at).next;
            if !keep(self.pack(at)) {
                self.packs[at.index()] = self.pack(next);
            } else if !keep(self.pack(next)) {
                self.packs[at.index()].next = self.pack(next).next;
            } else {
                at = next;
            }
        }
    }

    #[inline]
    pub fn add_token(&mut self, token: Token) -> Node {
        let node = self.add_node(Pack::new(TOKEN, Node(self.tokens.len() as u32), Node(token.terminal.0)));
        if self.recording {
            self.tokens.push(Scanned { span: token.span, index: token.index as u32, node });
        }
        node
    }

    /// The same token, read as another terminal.
    pub fn add_twin(&mut self, token: Node, terminal: Symbol) -> Node {
        self.packs
            .get(token.index())
            .copied()
            .map_or(Node::NONE, |pack| self.add_node(Pack { right: Node(terminal.0), ..pack }))
    }

    /// A leaf for a symbol whose value the deterministic mode has built.
    #[inline]
    pub fn add_built(&mut self, symbol: Symbol) -> Node {
        self.add_node(Pack::new(BUILT, Node::NONE, Node(symbol.0)))
    }

    #[inline(always)]
    pub fn check_room(&self, most_bytes: usize) -> Result<(), Limit> {
        if self.packs.len() > MOST_PACKS {
            Err(Limit::Size)
        } else if self.packs.len() > most_bytes / size_of::<Pack>() {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.packs[..]) + size_of_val(&self.tokens[..]) + size_of_val(&self.unfolded[..])
    }

    /// About the memory that it keeps when it is empty.
    pub fn capacity_bytes(&self) -> usize {
        self.packs.capacity() * size_of::<Pack>()
    }

    pub(crate) fn grow_gently(&mut self) {
        grow_gently(&mut self.packs);
        grow_gently(&mut self.tokens);
    }

    /// Every node's index is below this.
    pub fn size(&self) -> usize {
        self.packs.len()
    }

    /// A node's first pack.
    #[inline(always)]
    pub fn pack(&self, node: Node) -> Pack {
        self.packs[node.index()]
    }

    /// The same, unless the node is `NONE`.
    #[inline(always)]
    pub fn try_pack(&self, node: Node) -> Option<Pack> {
        self.packs.get(node.index()).copied()
    }

    /// All of a node's packs.
    #[inline(always)]
    pub fn packs(&self, node: Node) -> impl Iterator<Item = Pack> + Clone {
        core::iter::successors(Some(self.pack(node)), |pack| self.try_pack(pack.next))
    }

    /// What a node is, if it has no children.
    #[inline(always)]
    pub fn leaf(&self, node: Node) -> Option<Leaf> {
        let Pack { dot, left, right, .. } = self.pack(node);
        match dot {
            TOKEN => {
                let Scanned { span, index, .. } = self.tokens[left.index()];
                Some(Leaf::Token(Token { index: index as usize, ..Token::new(Symbol(right.0), span) }))
            }
            BUILT => Some(Leaf::Built(Symbol(right.0))),
            _ => None,
        }
    }

    /// Whether a node covers no text. `NONE` does not either.
    #[inline(always)]
    pub fn is_empty(&self, node: Node) -> bool {
        node.index() < self.empties || node == Node::NONE
    }

    /// How many tokens it holds.
    pub fn tokens(&self) -> usize {
        self.tokens.len()
    }

    /// The token at a place, in its first reading.
    pub fn token(&self, place: usize) -> (Symbol, Span) {
        let token = self.tokens[place];
        (Symbol(self.pack(token.node).right.0), token.span)
    }

    /// How many tokens had been read at the end of this node.
    pub fn tokens_before(&self, node: Node) -> usize {
        let node = self.in_turn(node);
        self.tokens.partition_point(|token| token.node <= node)
    }
}
