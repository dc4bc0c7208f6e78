//! The terminals and skips of a grammar, in the one numbering that the lexer's tables use.

use std::sync::LazyLock;

use earley_runtime::tables::{self, Lexeme, LexemeFlags, Sort, Symbol};
use regex_syntax::hir::{Class, HirKind};

use super::nfa::CharSet;
use crate::{
    bits::BitSet,
    cfg::{Cfg, Layout, Matcher, Pattern},
};

/// The combining marks.
pub(super) static MARKS: LazyLock<CharSet> =
    LazyLock::new(|| match regex_syntax::parse(r"\p{M}").map(|regex| regex.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class.iter().map(|it| (it.start(), it.end())).collect(),
        _ => unreachable!("regex-syntax is built with its Unicode tables"),
    });

/// Whether this character is part of a word: a letter, a digit, `_` or a combining mark.
fn is_word(character: char) -> bool {
    tables::is_word(character)
        || (!character.is_ascii() && MARKS.iter().any(|&(first, last)| (first..=last).contains(&character)))
}

/// All that the lexer knows of a lexeme, but its pattern.
#[derive(Clone, Debug)]
pub(super) struct Facts {
    pub(super) sort: Sort,
    /// Empty, unless it is a literal.
    pub(super) text: String,
    /// Its [`LexemeFlags`].
    pub(super) flags: u32,
    pub(super) soft: Vec<Lexeme>,
    /// Whether it is a literal in some token's `#[soft]`.
    pub(super) is_soft: bool,
    pub(super) then: Option<u32>,
}

impl Facts {
    fn new(sort: Sort, text: &str) -> Facts {
        Facts { sort, text: text.into(), flags: 0, soft: Vec::new(), is_soft: false, then: None }
    }

    fn of_pattern(sort: Sort, pattern: &Pattern) -> Facts {
        let mut facts = Facts {
            soft: pattern.soft.iter().map(|literal| Lexeme(literal.symbol().0)).collect(),
            then: pattern.then,
            ..Facts::new(sort, "")
        };
        facts.set(LexemeFlags::RESERVED, pattern.reserved);
        facts.set(LexemeFlags::IMMEDIATE, pattern.immediate);
        facts.set(LexemeFlags::JOINS, pattern.joins);
        facts
    }

    /// Whether it has any of these [`LexemeFlags`].
    pub(super) fn is(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// Whether it is a skip whose line ends count.
    pub(super) fn counts_line_ends(&self) -> bool {
        self.sort == Sort::Skip && !self.is(LexemeFlags::JOINS)
    }

    fn set(&mut self, flag: u32, holds: bool) {
        self.flags |= if holds { flag } else { 0 };
    }
}

/// The facts of each [`Lexeme`]: the built-in terminals, the grammar's own, then the skips. `followers` has,
/// for each terminal, those that can come after it.
pub(super) fn collect(cfg: &Cfg, followers: &[BitSet]) -> Vec<Facts> {
    let mut lexemes = vec![Facts::new(Sort::Given, ""); Symbol::BUILT_IN];
    lexemes.extend(cfg.terminals.iter().map(|terminal| match &terminal.matcher {
        Matcher::Literal { text, ignore_case: false } => Facts::new(Sort::Literal, text),
        Matcher::Literal { text, ignore_case: true } => Facts::new(Sort::CaselessLiteral, text),
        Matcher::Pattern(pattern) => Facts::of_pattern(Sort::Token, pattern),
        Matcher::Given | Matcher::Layout => Facts::new(Sort::Given, ""),
    }));
    lexemes.extend(cfg.skips.iter().map(|skip| Facts::of_pattern(Sort::Skip, skip)));
    for literal in lexemes.iter().flat_map(|token| token.soft.clone()).collect::<Vec<_>>() {
        lexemes[literal.index()].is_soft = true;
    }
    if cfg.strict_lexing {
        for facts in lexemes.iter_mut().filter(|facts| facts.sort <= Sort::Token) {
            facts.set(LexemeFlags::EVERYWHERE, !facts.is(LexemeFlags::IMMEDIATE));
        }
    } else {
        mark_word_boundaries(&mut lexemes, followers, !cfg.skips.is_empty());
    }
    if let Some(layout) = &cfg.layout {
        mark_layout(&mut lexemes, followers, layout);
    }
    lexemes
}

/// A literal such as `"#x"` may be meant to touch what follows it. That is taken to be so where nothing could
/// stand between them: without skips, or before an immediate token.
fn mark_word_boundaries(lexemes: &mut [Facts], followers: &[BitSet], has_skips: bool) {
    let immediate: BitSet = (0..lexemes.len()).filter(|&it| lexemes[it].is(LexemeFlags::IMMEDIATE)).collect();
    for (facts, followers) in lexemes.iter_mut().zip(followers).filter(|(it, _)| it.text.ends_with(is_word)) {
        let is_compound = !facts.text.chars().all(is_word);
        facts.set(LexemeFlags::ENDS_WORD, true);
        facts.set(LexemeFlags::COMPOUND, is_compound && has_skips && followers.is_disjoint(&immediate));
    }
}

fn mark_layout(lexemes: &mut [Facts], followers: &[BitSet], layout: &Layout) {
    let indentation = layout.indentation.into_iter().flat_map(<[_; 2]>::from);
    let before_lines = indentation.chain([layout.newline]).map(|it| it.symbol()).chain([Symbol::BEGIN]);
    for first in before_lines.flat_map(|before| followers[before.index()].ones()) {
        lexemes[first].flags |= LexemeFlags::BEGINS_LINES;
    }
    for (open, close) in &layout.except {
        lexemes[open.symbol().index()].flags |= LexemeFlags::OPENS;
        lexemes[close.symbol().index()].flags |= LexemeFlags::CLOSES;
    }
}
