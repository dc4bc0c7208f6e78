//! The tables that `earley-grammar` computes: dotted items, predicted sets, the nullable bitset,
//! lookahead, the LR tables and the lexer's automaton.
//!
//! All are views of one byte string, static in a user's program and owned by the workbench.

mod action;
mod byte_set;
pub mod cheapest;
mod columns;
mod deterministic;
mod ids;
mod lexer;
mod lookahead;
mod usage;

pub use action::*;
pub use byte_set::ByteSet;
pub use columns::*;
pub use deterministic::{DeterministicTables, Reduction};
pub use ids::*;
pub use lexer::*;
pub use lookahead::*;
pub use usage::{Usage, UsageTables};

/// The `f` of `"regex" then f`.
pub type Then = fn(&str, usize) -> Option<usize>;

/// A compiled grammar.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    terminals: usize,
    /// The start symbols, one for each entry, are the last.
    first_start: usize,
    dots: Records<'t, 4>,
    /// One row, by dot.
    rule_ends: BitRows<'t>,
    /// By rule.
    climbs: Records<'t, 2>,
    starts: Lists<'t, 4>,
    symbols: Records<'t, 7>,
    modes: Words<'t>,
    names: Strings<'t>,
    rules: Records<'t, 6>,
    rule_names: Strings<'t>,
    nullable: BitRows<'t>,
    lookahead_sets: BitRows<'t>,
    predicts: BitRows<'t>,
    /// The forest of the empty text, with which every arena starts.
    pub empties: Records<'t, 4>,
    /// What tests and fallbacks make of each lookahead.
    pub lookaheads: LookaheadTables<'t>,
    /// The Earley sets that are numbered in advance.
    pub deterministic: DeterministicTables<'t>,
    pub lexer: LexerTables<'t>,
    /// What messages and repairs know of the language.
    pub usage: UsageTables<'t>,
    pub then: &'t [Then],
    /// Whether what nothing settles is settled as by `#[ordered]`.
    pub all_ordered: bool,
}

/// A grammar and one of its entry points.
#[derive(Clone, Copy, Debug)]
pub struct Start<'t> {
    /// The grammar.
    pub tables: &'t Tables<'t>,
    /// The entry point's place among the grammar's.
    pub entry: usize,
}

impl Start<'_> {
    /// The head of the rule `BEGIN entry END`.
    pub fn symbol(self) -> Symbol {
        Symbol::from_index(self.tables.first_start + self.entry)
    }

    /// The dot before `BEGIN entry END`.
    pub fn dot(self) -> Dot {
        let later_entries = self.tables.symbols() - self.symbol().index();
        self.tables.rule(RuleId::from_index(self.tables.rules() - later_entries)).first_dot
    }
}

/// What stands at a dot.
#[derive(Clone, Copy, Debug)]
pub struct DotInfo {
    /// The part after the dot.
    pub next: Option<Symbol>,
    /// What the dot's rule derives.
    pub head: Symbol,
    /// FIRST of the rest of the rule, and FOLLOW if that can be empty. A rule's first dot has none.
    pub ahead: LookaheadSet,
    /// The dot's rule.
    pub rule: RuleId,
}

/// A rule that a symbol can begin, perhaps after parts that are empty.
#[derive(Clone, Copy, Debug)]
pub struct Beginning {
    pub ahead: LookaheadSet,
    /// The head's place among the nonterminals, which is its bit in a predicted set.
    pub nonterminal: usize,
    /// Just after the symbol.
    pub dot: Dot,
    /// The empty parts before the symbol.
    pub prefix: Empty,
}

/// One rule. The rules of the entries, `BEGIN entry END`, come last.
#[derive(Clone, Copy, Debug)]
pub struct RuleInfo {
    /// The dot before its first part.
    pub first_dot: Dot,
    /// How many parts it has.
    pub parts: usize,
    /// What builds its value.
    pub action: Option<ActionId>,
    /// Its index in the grammar as lowered, which orders alternatives. A rule with none is an entry's, or
    /// is *transparent*: it leads from one precedence level to the next, and no reading shows it.
    pub source: Option<u32>,
    /// Its `#[weight]`.
    pub weight: f64,
}

/// Facts about a nonterminal, as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traits(pub u32);

impl Traits {
    /// It stands for a part of an item: a group, an option, a repeat or a `Spanned`.
    pub const HELPER: Traits = Traits(1);
    /// A left-recursive list, whose elements count as its parts.
    pub const REPEAT: Traits = Traits(2);
    /// `#[ordered]` settles it.
    pub const ORDERED: Traits = Traits(4);
    /// `#[merge]` settles it.
    pub const MERGED: Traits = Traits(8);
    /// It can derive itself over the same text.
    pub const CYCLIC: Traits = Traits(16);
    /// It is right-recursive, so Leo's shortcut is worth looking for.
    pub const LEO: Traits = Traits(32);
    /// It is a precedence level below one that the general loop may pass over.
    pub const CLIMBS: Traits = Traits(64);
}

#[inline(always)]
const fn present(number: u32) -> Option<u32> {
    if number == ABSENT { None } else { Some(number) }
}

impl<'t> Tables<'t> {
    /// Cuts the byte string that `earley-grammar` wrote into its tables.
    pub const fn new(bytes: &'t [u8]) -> Self {
        let sections = &mut Sections::new(bytes);
        Tables {
            terminals: sections.number(),
            first_start: sections.number(),
            dots: sections.records(),
            rule_ends: sections.bit_rows(),
            climbs: sections.records(),
            starts: sections.lists(),
            symbols: sections.records(),
            modes: sections.words(),
            names: sections.strings(),
            rules: sections.records(),
            rule_names: sections.strings(),
            nullable: sections.bit_rows(),
            lookahead_sets: sections.bit_rows(),
            predicts: sections.bit_rows(),
            empties: sections.records(),
            lookaheads: LookaheadTables::new(sections),
            deterministic: DeterministicTables::new(sections),
            lexer: LexerTables::new(sections),
            usage: UsageTables::new(sections),
            then: &[],
            all_ordered: false,
        }
    }

    /// Adds the grammar's `then` functions.
    pub const fn with_then(self, then: &'t [Then]) -> Self {
        Tables { then, ..self }
    }

    /// One of the entry points.
    pub const fn start(&'t self, entry: usize) -> Start<'t> {
        Start { tables: self, entry }
    }

    /// How many terminals there are, with the built-in ones. The nonterminals are numbered from here.
    #[inline(always)]
    pub const fn terminals(&self) -> usize {
        self.terminals
    }

    /// How many symbols there are.
    pub const fn symbols(&self) -> usize {
        self.symbols.count()
    }

    /// How many rules there are.
    pub const fn rules(&self) -> usize {
        self.rules.count()
    }

    /// How many dots there are.
    #[inline(always)]
    pub const fn dots(&self) -> usize {
        self.dots.count()
    }

    /// What stands at a dot.
    #[inline(always)]
    pub fn dot(&self, dot: Dot) -> DotInfo {
        let record = self.dots.get(dot.index());
        DotInfo {
            next: present(record.field(0)).map(Symbol),
            head: Symbol(record.field(1)),
            ahead: LookaheadSet(record.field(2)),
            rule: RuleId(record.field(3)),
        }
    }

    /// Whether all the parts after a dot, if any, are always empty.
    #[inline]
    pub fn ends_rule(&self, dot: Dot) -> bool {
        self.rule_ends.has(0, dot.index())
    }

    /// For the end of a transparent rule: the end of the one that leads on from its head, if the head has no
    /// other rule to begin before `next`.
    #[inline(always)]
    pub fn level_above(&self, dot: Dot, next: Lookahead) -> Option<Dot> {
        let record = self.climbs.get(self.dot(dot).rule.index());
        present(record.field(0)).filter(|_| !self.allows(LookaheadSet(record.field(1)), next)).map(Dot)
    }

    /// The parts before a dot.
    pub fn passed(&self, dot: Dot) -> impl DoubleEndedIterator<Item = Symbol> + ExactSizeIterator + use<'t> {
        let dots = self.dots;
        (self.rule(self.dot(dot).rule).first_dot.index()..dot.index())
            .map(move |at| Symbol(dots.get(at).field(0)))
    }

    /// The parts of a rule.
    pub fn body(
        &self,
        rule: RuleId,
    ) -> impl DoubleEndedIterator<Item = Symbol> + ExactSizeIterator + use<'t> {
        let rule = self.rule(rule);
        self.passed(Dot::from_index(rule.first_dot.index() + rule.parts))
    }

    /// What a rule derives.
    pub fn head(&self, rule: RuleId) -> Symbol {
        self.dot(self.rule(rule).first_dot).head
    }

    /// One rule.
    #[inline(always)]
    pub fn rule(&self, rule: RuleId) -> RuleInfo {
        let record = self.rules.get(rule.index());
        RuleInfo {
            first_dot: Dot(record.field(0)),
            parts: record.field(1) as usize,
            action: present(record.field(2)).map(ActionId),
            source: present(record.field(3)),
            weight: f64::from_bits(u64::from(record.field(4)) | u64::from(record.field(5)) << 32),
        }
    }

    /// The name of the variant that one of the grammar's own rules stands for.
    pub fn rule_name(&self, rule: RuleId) -> Option<&'t str> {
        Some(self.rule_names.get(rule.index())).filter(|name| !name.is_empty())
    }

    /// The rules that a finished symbol can begin, wherever they are predicted.
    #[inline(always)]
    pub fn beginnings(&self, symbol: Symbol) -> impl ExactSizeIterator<Item = Beginning> + use<'t> {
        self.starts.get(symbol.index()).iter().map(|record| Beginning {
            ahead: LookaheadSet(record.field(0)),
            nonterminal: record.field(1) as usize,
            dot: Dot(record.field(2)),
            prefix: Empty(record.field(3)),
        })
    }

    /// Whether `next` is in a set. [`Lookahead::ANY`] is in all of them.
    #[inline(always)]
    pub fn allows(&self, ahead: LookaheadSet, next: Lookahead) -> bool {
        self.lookahead_sets.has(ahead.index(), next.index())
    }

    /// The lookaheads that can begin a nonterminal, and [`Lookahead::ANY`]. In a grammar with tests or fallbacks,
    /// a terminal has such a set too.
    #[inline(always)]
    pub fn first(&self, symbol: Symbol) -> BitRow<'t> {
        self.lookahead_sets.row(self.symbols.get(symbol.index()).field(0) as usize)
    }

    /// The nonterminals that are predicted where this one is awaited, itself too, by their places among
    /// the nonterminals. It leaves out the [conditional ones](LookaheadTables::conditional_predictions).
    #[inline(always)]
    pub fn predicts(&self, nonterminal: Symbol) -> BitRow<'t> {
        self.predicts.row(self.symbols.get(nonterminal.index()).field(1) as usize)
    }

    /// The number of words in a predicted set.
    #[inline(always)]
    pub const fn predicted_width(&self) -> usize {
        self.predicts.width()
    }

    /// Whether a symbol can derive the empty text, at least before some lookahead.
    #[inline(always)]
    pub const fn is_nullable(&self, symbol: Symbol) -> bool {
        self.nullable.has(0, symbol.index())
    }

    /// The forest of a nullable symbol's empty derivations.
    #[inline(always)]
    pub const fn empty(&self, symbol: Symbol) -> Empty {
        Empty(self.symbols.get(symbol.index()).field(2))
    }

    /// Whether a symbol has a trait. Terminals have none.
    #[inline(always)]
    pub const fn is(&self, symbol: Symbol, property: Traits) -> bool {
        self.symbols.get(symbol.index()).field(3) & property.0 != 0
    }

    /// A terminal's `token` action, or a nonterminal's `merge` action.
    #[inline(always)]
    pub fn action(&self, symbol: Symbol) -> Option<ActionId> {
        present(self.symbols.get(symbol.index()).field(4)).map(ActionId)
    }

    /// Where a symbol's value goes, if it has one.
    pub fn stack(&self, symbol: Symbol) -> Option<StackId> {
        present(self.symbols.get(symbol.index()).field(5)).map(StackId)
    }

    /// A nonterminal's index in the grammar as lowered; all its precedence levels have the same. Terminals
    /// and start symbols have none.
    pub fn source(&self, symbol: Symbol) -> Option<u32> {
        present(self.symbols.get(symbol.index()).field(6))
    }

    /// The lexer's mode for whatever can follow a terminal, anywhere.
    #[inline(always)]
    pub const fn mode_after(&self, terminal: Symbol) -> Mode {
        Mode(self.modes.get(terminal.index()))
    }

    /// A symbol as the user knows it.
    pub fn name(&self, symbol: Symbol) -> &'t str {
        self.names.get(symbol.index())
    }
}
