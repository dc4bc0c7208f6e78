//! The kinds and labels of a grammar's syntax trees.
//!
//! They are a byte string apart from the parser's tables, so a program that never calls `syntax` does not
//! hold them. `earley_grammar::tables::syntax` writes it.

use earley_runtime::tables::{ABSENT, Lexeme, Records, RuleId, Sections, Strings, Words};

/// An index into the names of kinds, which are in this order: errors, skips, tokens, items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind(u32);

impl Kind {
    /// A stretch of text that a repair has dropped or covered.
    pub(super) const ERROR: Kind = Kind(0);
    /// Text within such a stretch that is neither a token nor a skip.
    pub(super) const UNREADABLE: Kind = Kind(1);
    /// A skip with no name, or a byte-order mark.
    pub(super) const SKIP: Kind = Kind(2);
}

/// An index into the names of labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label(u32);

impl Label {
    pub(super) const NONE: Label = Label(ABSENT);
}

/// What a rule makes of its parts.
#[derive(Clone, Copy)]
pub(super) struct RuleShape {
    pub(super) parts: usize,
    /// A helper's rule and a transparent one have no node.
    pub(super) kind: Option<Kind>,
    /// Where the labels of its parts begin in [`SyntaxTables::part_labels`].
    first_label: usize,
}

/// A view of the byte string.
#[derive(Clone, Copy, Debug)]
pub struct SyntaxTables<'t> {
    first_token_kind: u32,
    first_item_kind: u32,
    kind_names: Strings<'t>,
    label_names: Strings<'t>,
    /// By entry point.
    entry_kinds: Words<'t>,
    /// By [`Lexeme`].
    lexeme_kinds: Words<'t>,
    /// By [`RuleId`]: the fields of a [`RuleShape`].
    rules: Records<'t, 3>,
    part_labels: Words<'t>,
}

impl<'t> SyntaxTables<'t> {
    /// Cuts the byte string into its tables.
    #[inline]
    pub const fn new(bytes: &'t [u8]) -> Self {
        let sections = &mut Sections::new(bytes);
        SyntaxTables {
            first_token_kind: sections.number() as u32,
            first_item_kind: sections.number() as u32,
            kind_names: sections.strings(),
            label_names: sections.strings(),
            entry_kinds: sections.words(),
            lexeme_kinds: sections.words(),
            rules: sections.records(),
            part_labels: sections.words(),
        }
    }

    #[inline(always)]
    pub(super) fn rule(&self, rule: RuleId) -> RuleShape {
        let record = self.rules.get(rule.index());
        RuleShape {
            parts: record.field(0) as usize,
            kind: Some(Kind(record.field(1))).filter(|kind| kind.0 != ABSENT),
            first_label: record.field(2) as usize,
        }
    }

    /// The label of a part of a rule that has a node.
    #[inline(always)]
    pub(super) fn label(&self, rule: RuleShape, part: usize) -> Label {
        Label(self.part_labels.get(rule.first_label + part))
    }

    /// The built-in terminals and those of `layout` have none.
    #[inline(always)]
    pub(super) fn lexeme_kind(&self, lexeme: Lexeme) -> Option<Kind> {
        Some(Kind(self.lexeme_kinds.get(lexeme.index()))).filter(|kind| kind.0 != ABSENT)
    }

    /// The kind of a root that no rule has made: the entry point's name.
    #[inline]
    pub(super) fn entry_kind(&self, entry: usize) -> Kind {
        Kind(self.entry_kinds.get(entry))
    }

    #[inline(always)]
    pub(super) fn is_skip(&self, kind: Kind) -> bool {
        (Kind::SKIP.0..self.first_token_kind).contains(&kind.0)
    }

    /// Whether it is a skip or an error, and so no part of a rule.
    #[inline(always)]
    pub(super) fn is_in_gap(&self, kind: Kind) -> bool {
        kind.0 < self.first_token_kind
    }

    #[inline]
    pub(super) fn is_token(&self, kind: Kind) -> bool {
        (self.first_token_kind..self.first_item_kind).contains(&kind.0)
    }

    #[inline]
    pub(super) fn kind_name(&self, kind: Kind) -> &'t str {
        self.kind_names.get(kind.0 as usize)
    }

    #[inline]
    pub(super) fn label_name(&self, label: Label) -> Option<&'t str> {
        (label != Label::NONE).then(|| self.label_names.get(label.0 as usize))
    }
}
