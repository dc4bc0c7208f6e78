//! A plain context-free grammar: what every grammar format is lowered to, and tables are made from.
//!
//! Groups, options and repeats have become helper nonterminals. Precedence is still a mark on rules.
//! Nothing here knows of Rust or of source locations; whoever builds a [`Cfg`] keeps those by id.

use earley_runtime::{
    index_type,
    tables::{self, ActionId, StackId},
};
use regex_syntax::hir::Hir;

index_type! {
    /// An index into [`Cfg::terminals`].
    pub TerminalId
}

index_type! {
    /// An index into [`Cfg::nonterminals`].
    pub NonterminalId
}

impl TerminalId {
    /// Its number in the tables.
    pub fn symbol(self) -> tables::Symbol {
        tables::Symbol::from_index(self.index() + tables::Symbol::BUILT_IN)
    }
}

/// A grammar. Nonterminals that derive no text, or that no entry reaches, are allowed and never match.
#[derive(Clone, Debug, Default)]
pub struct Cfg {
    /// Among patterns, the earlier wins a tie.
    pub terminals: Vec<Terminal>,
    /// Text ignored between tokens.
    pub skips: Vec<Pattern>,
    /// Items and helpers.
    pub nonterminals: Vec<Nonterminal>,
    /// The rules of one nonterminal stand in the order that `#[ordered]` prefers.
    pub rules: Vec<Rule>,
    /// Where a parse can start.
    pub entries: Vec<NonterminalId>,
}

/// One part of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A token or a literal.
    Terminal(TerminalId),
    /// An item or a helper.
    Nonterminal(NonterminalId),
    /// Unreadable text: the only part of an `#[error]` variant's rule. It has no value.
    Error,
}

/// A token or a literal.
#[derive(Clone, Debug)]
pub struct Terminal {
    /// As errors spell it: `"+"` with its quotes, `Num`, `a number`.
    pub name: String,
    /// The text that it matches.
    pub matcher: Matcher,
    /// The builder's `token` action, if it has a value.
    pub action: Option<ActionId>,
    /// Where its value goes.
    pub stack: Option<StackId>,
}

/// How a terminal is found in the input.
#[derive(Clone, Debug)]
pub enum Matcher {
    /// Exact text, never empty.
    Literal {
        /// As written.
        text: String,
        /// `"text"i`.
        ignore_case: bool,
    },
    /// A `token`.
    Pattern(Pattern),
    /// Never lexed: it comes in a list of tokens.
    Given,
}

/// The pattern of a token or a skip.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Has no look-around, and does not match empty text.
    pub regex: Hir,
    /// `#[reserved]`.
    pub reserved: bool,
    /// `#[immediate]`.
    pub immediate: bool,
    /// The literals of `#[soft(..)]`.
    pub soft: Vec<TerminalId>,
    /// For `then f`, the place of `f` among the grammar's `then` functions.
    pub then: Option<u32>,
}

/// An item, or a helper that stands for a part of one.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// In the user's words: `Expr`, or for a helper the part itself, such as `Expr ** ","`.
    pub name: String,
    /// What it stands for.
    pub role: Role,
    /// What settles its rival readings. A helper has its item's, so only items that agree share helpers.
    pub choice: Choice,
    /// Where its value goes, if it has one.
    pub stack: Option<StackId>,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An `enum`, `struct` or `rule`, or an instance of a template.
    Item,
    /// A group, a choice or an option. The rule for an absent option comes last.
    ///
    /// `X*` and `X ** S` are an option of the repeat `X+` or `X ++ S`, so that the parser need not decide
    /// anything before the first element.
    Group,
    /// A repeat `R`, with the two rules `R = X` and `R = R X` (or `R S X`). Where `X` can be empty, `X*`
    /// is `R = ()` and `R = R X`, so that no reading has an empty element without a cycle.
    Repeat,
    /// `Spanned<X>`, with the one rule `X`. Precedence looks through it.
    Wrapper,
}

/// What `parse` does with rival readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    /// It fails.
    Unsettled,
    /// `#[ordered]`.
    Ordered,
    /// `#[merge(f)]`, with the builder's `merge` action. A helper's action is never used.
    Merge(ActionId),
}

/// One alternative.
#[derive(Clone, Debug)]
pub struct Rule {
    /// What it derives.
    pub head: NonterminalId,
    /// Its parts. `()` and `@` match nothing and are not here.
    pub body: Vec<Symbol>,
    /// The variant's name, for showing readings.
    pub name: Option<String>,
    /// The builder's `reduce` action. With none, the stacks are already right: the parts have no value,
    /// or their one value is the rule's. Such a rule of one part costs no time.
    pub action: Option<ActionId>,
    /// Finite and not negative.
    pub weight: f64,
    /// Has an effect only if the body begins or ends with the head.
    pub precedence: Option<Precedence>,
}

/// `#[left(n)]`, `#[right(n)]` or `#[nonassoc(n)]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// The higher binds tighter.
    pub level: u32,
    /// One for each level of a nonterminal.
    pub associativity: Associativity,
}

/// Who gets an operand between two alternatives of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// The one that it ends.
    Left,
    /// The one that it begins.
    Right,
    /// Neither: the text is rejected.
    None,
}

impl Cfg {
    /// Adds a terminal with no value.
    pub fn add_terminal(&mut self, name: impl Into<String>, matcher: Matcher) -> TerminalId {
        self.terminals.push(Terminal { name: name.into(), matcher, action: None, stack: None });
        TerminalId::from_index(self.terminals.len() - 1)
    }

    /// Adds a nonterminal with no value and no rules yet.
    pub fn add_nonterminal(&mut self, name: impl Into<String>, role: Role) -> NonterminalId {
        self.nonterminals.push(Nonterminal {
            name: name.into(),
            role,
            choice: Choice::Unsettled,
            stack: None,
        });
        NonterminalId::from_index(self.nonterminals.len() - 1)
    }

    /// Adds a rule with no action and the weight 1, for the caller to adjust.
    pub fn add_rule(&mut self, head: NonterminalId, body: Vec<Symbol>) -> &mut Rule {
        let place = self.rules.len();
        self.rules.push(Rule { head, body, name: None, action: None, weight: 1.0, precedence: None });
        &mut self.rules[place]
    }
}

impl Pattern {
    /// A pattern with no attributes.
    pub fn new(regex: Hir) -> Pattern {
        Pattern { regex, reserved: false, immediate: false, soft: Vec::new(), then: None }
    }
}
