//! The terminals and skips of a grammar, in the one numbering that the lexer's tables use.

use earley_runtime::tables::{Lexeme, Sort, Symbol, is_word};

use crate::cfg::{Cfg, Matcher, Pattern};

/// All that the lexer knows of a lexeme, but its pattern.
#[derive(Clone, Debug)]
pub(super) struct Facts {
    pub(super) sort: Sort,
    /// Empty, unless it is a literal.
    pub(super) text: String,
    /// Whether it is a literal that ends in a letter, a digit or `_`.
    pub(super) ends_word: bool,
    pub(super) reserved: bool,
    pub(super) immediate: bool,
    pub(super) soft: Vec<Lexeme>,
    /// Whether it is a literal in some token's `#[soft]`.
    pub(super) is_soft: bool,
    pub(super) then: Option<u32>,
}

impl Facts {
    fn new(sort: Sort, text: &str) -> Facts {
        Facts {
            sort,
            text: text.into(),
            ends_word: text.ends_with(is_word),
            reserved: false,
            immediate: false,
            soft: Vec::new(),
            is_soft: false,
            then: None,
        }
    }

    fn of_token(pattern: &Pattern) -> Facts {
        Facts {
            reserved: pattern.reserved,
            immediate: pattern.immediate,
            soft: pattern.soft.iter().map(|literal| Lexeme(literal.symbol().0)).collect(),
            then: pattern.then,
            ..Facts::new(Sort::Token, "")
        }
    }
}

/// The facts of each [`Lexeme`]: the built-in terminals, the grammar's own, then the skips.
pub(super) fn collect(cfg: &Cfg) -> Vec<Facts> {
    let mut lexemes = vec![Facts::new(Sort::Given, ""); Symbol::BUILT_IN];
    lexemes.extend(cfg.terminals.iter().map(|terminal| match &terminal.matcher {
        Matcher::Literal { text, ignore_case: false } => Facts::new(Sort::Literal, text),
        Matcher::Literal { text, ignore_case: true } => Facts::new(Sort::CaselessLiteral, text),
        Matcher::Pattern(pattern) => Facts::of_token(pattern),
        Matcher::Given | Matcher::Layout => Facts::new(Sort::Given, ""),
    }));
    lexemes.extend(cfg.skips.iter().map(|skip| Facts { then: skip.then, ..Facts::new(Sort::Skip, "") }));
    for literal in lexemes.iter().flat_map(|token| token.soft.clone()).collect::<Vec<_>>() {
        lexemes[literal.index()].is_soft = true;
    }
    lexemes
}
