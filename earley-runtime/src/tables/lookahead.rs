//! What the parser knows of the next token, and what the grammar's tests and fallbacks make of it.
//!
//! A [`Lookahead`] is a terminal together with all that a test can ask about it. Tests and fallbacks are empty
//! rules, so the lookahead decides only which symbols can be empty before it. Lookaheads that agree on that
//! have the same [`Conditions`].
//!
//! In a grammar with neither tests nor fallbacks, the lookaheads are the terminals, and the tables here are empty.

use super::{ABSENT, BitRow, BitRows, Lists, Records, RuleId, Sections, Symbol, Words};

crate::index_type! {
    /// The next token as tests see it. [`Numbering`] has the layout.
    pub Lookahead
}

impl Lookahead {
    /// It is in every set of lookaheads, so a step with it filters no item out.
    pub const ANY: Lookahead = Lookahead::plain(Symbol::NOTHING);

    /// A terminal with nothing skipped before it. In a grammar without tests, it has no other lookahead.
    #[inline(always)]
    pub const fn plain(terminal: Symbol) -> Lookahead {
        Lookahead(terminal.0)
    }
}

crate::index_type! {
    /// Which tests hold at one place, and whether fallbacks are allowed there.
    pub Conditions
}

impl Conditions {
    /// Every test holds, and fallbacks are allowed. A grammar without either has no others.
    pub const ALL: Conditions = Conditions(0);
}

/// What was skipped before a token. More skipped text never makes it less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Skipped {
    /// No text.
    Nothing,
    /// Text with no line end that counts.
    Gap,
    /// Text with such a line end.
    LineBreak,
}

impl Skipped {
    /// In ascending order.
    pub const ALL: [Skipped; 3] = [Skipped::Nothing, Skipped::Gap, Skipped::LineBreak];
}

/// A terminal that tests tell apart from its other uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    /// What the token is read as.
    pub terminal: Symbol,
    /// The literal that it spells: `terminal` itself, or one of that token's soft keywords.
    pub literal: Symbol,
    /// The token after it and what is skipped between them, if a test looks for that pair of literals.
    pub second: Option<(Symbol, Skipped)>,
}

/// How lookaheads are numbered.
///
/// A *kind* is a terminal or, after those, a [`Variant`]. The lookaheads that an input can give come first:
/// all kinds with nothing skipped, and then, if a test asks, all after a gap and all after a line break. The
/// general loop has three more blocks, so that one set of lookaheads answers each of its questions:
/// [`with_fallbacks`](Numbering::with_fallbacks), [`forbidden`](Numbering::forbidden) and
/// [`exempt`](Numbering::exempt).
#[derive(Clone, Copy, Debug)]
pub struct Numbering {
    /// How many terminals there are.
    pub terminals: usize,
    /// How many terminals and variants there are.
    pub kinds: usize,
    /// Whether some test asks what was skipped.
    pub tests_gaps: bool,
    /// Whether the grammar has a test or a fallback.
    pub has_tests: bool,
}

impl Numbering {
    /// How many lookaheads an input can give.
    #[inline(always)]
    pub const fn count(self) -> usize {
        if self.tests_gaps { self.kinds * Skipped::ALL.len() } else { self.kinds }
    }

    /// How many there are with the general loop's own.
    pub const fn width(self) -> usize {
        if self.has_tests { 3 * self.count() + self.terminals } else { self.terminals }
    }

    /// The lookahead of a kind after some skipped text.
    #[inline(always)]
    pub const fn of(self, kind: usize, skipped: Skipped) -> Lookahead {
        Lookahead::from_index(if self.tests_gaps { kind + self.kinds * skipped as usize } else { kind })
    }

    /// The inverse of [`of`](Numbering::of), for the lookaheads of any block.
    #[inline]
    pub const fn split(self, lookahead: Lookahead) -> (usize, Skipped) {
        let place = lookahead.index() % self.count();
        (place % self.kinds, Skipped::ALL[place / self.kinds])
    }

    /// The same lookahead in the second try of a step, where fallbacks are allowed.
    #[inline]
    pub const fn with_fallbacks(self, lookahead: Lookahead) -> Lookahead {
        Lookahead::from_index(self.count() + lookahead.index())
    }

    /// Stands in a FIRST set for a literal that a test with `!` looks for, and which so competes for the text.
    #[inline]
    pub const fn forbidden(self, lookahead: Lookahead) -> Lookahead {
        Lookahead::from_index(2 * self.count() + lookahead.index())
    }

    /// A terminal before which every test holds: one that recovery has inserted.
    #[inline]
    pub const fn exempt(self, terminal: Symbol) -> Lookahead {
        Lookahead::from_index(self.width() - self.terminals + terminal.index())
    }
}

/// The forest of a nullable symbol, or of a rule's nullable first parts: `ABSENT` if there are no such parts,
/// a node, or with the bit [`CONDITIONAL`](Empty::CONDITIONAL) a row that has a node for each [`Conditions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Empty(pub u32);

impl Empty {
    /// Stands before a rule's first part.
    pub const NO_PARTS: Empty = Empty(ABSENT);
    /// Marks a forest that holds a test or a fallback.
    pub const CONDITIONAL: u32 = 1 << 31;

    /// Whether it depends on the lookahead.
    #[inline(always)]
    pub const fn is_conditional(self) -> bool {
        self.0 >= Empty::CONDITIONAL && self.0 != ABSENT
    }
}

/// The tables of a grammar's tests and fallbacks.
#[derive(Clone, Copy, Debug)]
pub struct LookaheadTables<'t> {
    /// How the lookaheads are numbered.
    pub numbering: Numbering,
    /// Whether some skip joins lines.
    pub has_joins: bool,
    /// `[terminal, literal, second, skipped]`, in the order of their kinds.
    variants: Records<'t, 4>,
    /// One row: the terminals that have a variant.
    varied: BitRows<'t>,
    /// By variant: the terminals that can follow its literal anywhere.
    followers: BitRows<'t>,
    /// By lookahead.
    conditions: Words<'t>,
    /// By conditions: the lookaheads that have them.
    members: BitRows<'t>,
    /// By conditions: the tests and fallbacks that do not apply, in ascending order.
    ruled_out: Lists<'t, 1>,
    condition_count: usize,
    /// By row of an [`Empty`], and then by conditions: a node, or `ABSENT`.
    empties: Words<'t>,
    /// `[head's place among the nonterminals, empty parts, nonterminal]`.
    predictions: Records<'t, 3>,
}

impl<'t> LookaheadTables<'t> {
    pub(super) const fn new(sections: &mut Sections<'t>) -> Self {
        let shape = sections.words();
        LookaheadTables {
            numbering: Numbering {
                terminals: shape.get(0) as usize,
                kinds: shape.get(1) as usize,
                tests_gaps: shape.get(2) != 0,
                has_tests: shape.get(3) != 0,
            },
            condition_count: shape.get(4) as usize,
            has_joins: shape.get(5) != 0,
            variants: sections.records(),
            varied: sections.bit_rows(),
            followers: sections.bit_rows(),
            conditions: sections.words(),
            members: sections.bit_rows(),
            ruled_out: sections.lists(),
            empties: sections.words(),
            predictions: sections.records(),
        }
    }

    /// Whether the grammar has a test or a fallback.
    #[inline(always)]
    pub const fn has_tests(&self) -> bool {
        self.numbering.has_tests
    }

    /// Whether tests tell some uses of a terminal from others by more than what was skipped.
    #[inline(always)]
    pub const fn has_variants(&self, terminal: Symbol) -> bool {
        self.varied.has(0, terminal.index())
    }

    /// Every variant, with its kind.
    #[inline]
    pub fn variants(&self) -> impl Iterator<Item = (usize, Variant)> + use<'t> {
        (self.numbering.terminals..).zip(self.variants.iter().map(|record| {
            Variant {
                terminal: Symbol(record.field(0)),
                literal: Symbol(record.field(1)),
                second: (record.field(2) != ABSENT)
                    .then(|| (Symbol(record.field(2)), Skipped::ALL[record.field(3) as usize])),
            }
        }))
    }

    /// What a kind stands for. A terminal is its own literal, and has no second.
    pub fn variant(&self, kind: usize) -> Variant {
        let terminal = Symbol::from_index(kind);
        let found = kind.checked_sub(self.numbering.terminals).and_then(|place| self.variants().nth(place));
        found.map_or(Variant { terminal, literal: terminal, second: None }, |(_, variant)| variant)
    }

    /// The lookahead of a token. Whatever no test asks about is left out of it.
    pub fn lookahead(&self, token: Variant, skipped: Skipped) -> Lookahead {
        let find = |wanted| self.variants().find(|&(_, variant)| variant == wanted).map(|(kind, _)| kind);
        let kind = find(token).or_else(|| find(Variant { second: None, ..token }));
        self.numbering.of(kind.unwrap_or(token.terminal.index()), skipped)
    }

    /// The terminal of a lookahead.
    #[inline]
    pub fn terminal(&self, lookahead: Lookahead) -> Symbol {
        if lookahead.index() < self.numbering.terminals {
            return Symbol(lookahead.0);
        }
        self.variant(self.numbering.split(lookahead).0).terminal
    }

    /// The lookahead of the same soft keyword, read as `terminal`.
    pub fn read_as(&self, lookahead: Lookahead, terminal: Symbol) -> Lookahead {
        if lookahead.index() >= self.numbering.count() {
            return self.numbering.exempt(terminal);
        }
        let (kind, skipped) = self.numbering.split(lookahead);
        self.lookahead(Variant { terminal, ..self.variant(kind) }, skipped)
    }

    /// If `literal` begins a pair that a test looks for: the terminals that compete to be the second.
    pub fn followers(&self, literal: Symbol) -> Option<BitRow<'t>> {
        let place = self.variants().position(|(_, it)| it.literal == literal && it.second.is_some())?;
        Some(self.followers.row(place))
    }

    /// Whether a token's lookahead may depend on the token after it.
    pub fn begins_pair(&self, lookahead: Lookahead) -> bool {
        lookahead.index() < self.numbering.count()
            && self.followers(self.variant(self.numbering.split(lookahead).0).literal).is_some()
    }

    /// What holds before a lookahead.
    #[inline(always)]
    pub const fn conditions(&self, lookahead: Lookahead) -> Conditions {
        if self.has_tests() { Conditions(self.conditions.get(lookahead.index())) } else { Conditions::ALL }
    }

    /// The same lookahead with fallbacks allowed, if the grammar has any and they are not allowed yet.
    #[inline(always)]
    pub const fn second_try(&self, lookahead: Lookahead) -> Option<Lookahead> {
        if !self.has_tests() || lookahead.index() >= self.numbering.count() {
            return None;
        }
        let again = self.numbering.with_fallbacks(lookahead);
        if self.conditions(again).0 == self.conditions(lookahead).0 { None } else { Some(again) }
    }

    /// All conditions, each with the lookaheads that have them.
    pub fn all_conditions(&self) -> impl Iterator<Item = (Conditions, BitRow<'t>)> + use<'t> {
        let members = self.members;
        (0..self.condition_count).map(move |index| (Conditions::from_index(index), members.row(index)))
    }

    /// Whether a rule applies. Only a test or a fallback may not.
    #[inline]
    pub fn applies(&self, rule: RuleId, conditions: Conditions) -> bool {
        !self.has_tests() || self.ruled_out.get(conditions.index()).iter().all(|it| it.field(0) != rule.0)
    }

    /// The node of an empty forest, or `ABSENT` for [`Empty::NO_PARTS`]. There is none if the conditions
    /// rule out all its derivations.
    #[inline(always)]
    pub const fn node(&self, empty: Empty, conditions: Conditions) -> Option<u32> {
        if !empty.is_conditional() {
            return Some(empty.0);
        }
        let row = (empty.0 - Empty::CONDITIONAL) as usize;
        super::present(self.empties.get(row * self.condition_count + conditions.index()))
    }

    /// The predictions that [`Tables::predicts`](super::Tables::predicts) leaves out, since they pass a test
    /// or a fallback: the place of a rule's head among the nonterminals, the rule's empty first parts, and the
    /// nonterminal after those.
    #[inline]
    pub fn conditional_predictions(&self) -> impl Iterator<Item = (usize, Empty, Symbol)> + use<'t> {
        self.predictions.iter().map(|it| (it.field(0) as usize, Empty(it.field(1)), Symbol(it.field(2))))
    }
}
