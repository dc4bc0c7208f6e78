//! A plain context-free grammar: what every grammar format is lowered to, and tables are made from.
//!
//! Groups, options and repeats have become helper nonterminals. Precedence and flags are still marks on
//! rules. Nothing here knows of Rust or of source locations; whoever builds a [`Cfg`] keeps those by id.

use earley_runtime::{
    index_type,
    tables::{self, ActionId, StackId},
};
use regex_syntax::hir::{ClassUnicode, Hir};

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
    /// The tokens that stand for line ends and indentation.
    pub layout: Option<Layout>,
    /// `#[earley::strict_lexing]`: all tokens but immediate ones compete everywhere.
    pub strict_lexing: bool,
    /// The names of the flags. A flag's index is its bit in a [`FlagValues`].
    pub flags: Vec<String>,
}

/// `layout Newline, Indent, Dedent except "(" ")";`. Its own terminals have [`Matcher::Layout`].
#[derive(Clone, Debug)]
pub struct Layout {
    /// Ends a line.
    pub newline: TerminalId,
    /// The terminals that open and close a level of indentation, if indentation counts.
    pub indentation: Option<(TerminalId, TerminalId)>,
    /// The opening and closing brackets between which no layout token comes. No terminal is both.
    pub except: Vec<(TerminalId, TerminalId)>,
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
    /// Its kind in a syntax tree: the same as `name`, unless `#[name("..")]` has changed that.
    pub kind: String,
    /// `#[error]`: recovery may insert it with empty text, though it has a value.
    pub insertable: bool,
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
    /// Has no text: it is one of the terminals of [`Cfg::layout`].
    Layout,
}

/// The pattern of a token or a skip.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Has no look-around, and does not match empty text. It leaves out the lookaheads of `branches`.
    pub regex: Hir,
    /// The top-level alternatives of `regex`, if any of them ends in a lookahead. Otherwise empty.
    pub branches: Vec<Branch>,
    /// `#[reserved]`.
    pub reserved: bool,
    /// `#[immediate]`.
    pub immediate: bool,
    /// The literals of `#[soft(..)]`.
    pub soft: Vec<TerminalId>,
    /// For `then f`, the place of `f` among the grammar's `then` functions.
    pub then: Option<u32>,
    /// `#[earley::joins]` on a skip: a line end within it does not count.
    pub joins: bool,
    /// The name of a skip, which is its kind in a syntax tree.
    pub name: Option<String>,
}

/// A top-level alternative of a pattern.
#[derive(Clone, Debug)]
pub struct Branch {
    /// Has no look-around, and does not match empty text.
    pub regex: Hir,
    /// What must, or must not, follow it.
    pub lookahead: Option<Lookahead>,
}

/// `(?=x)` or `(?!x)` at the end of a [`Branch`]. The character is not part of the token.
#[derive(Clone, Debug)]
pub struct Lookahead {
    /// `(?!x)`, which the end of the text also satisfies.
    pub negated: bool,
    /// The characters that `x` matches.
    pub class: ClassUnicode,
}

/// An item, or a helper that stands for a part of one.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// In the user's words: `Expr`, or for a helper the part itself, such as `Expr ** ","`.
    pub name: String,
    /// `#[name("an expression")]`: what errors call it where it could begin.
    pub description: Option<String>,
    /// What it stands for.
    pub role: Role,
    /// What settles its competing readings. A helper has its item's, so only items that agree share helpers.
    pub choice: Choice,
    /// Where its value goes, if it has one.
    pub stack: Option<StackId>,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// An `enum`, `struct` or `rule`, or an instance of a template.
    Item,
    /// A group, a choice, an option or a [`Test`]. The rule for an absent option comes last.
    ///
    /// Its actions hold no code of the user's.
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

/// What `parse` does with competing readings.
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
    /// It applies only where this holds. Such a rule is empty, and is the only rule of a [`Role::Group`].
    pub test: Option<Test>,
    /// `#[earley::fallback]`: it applies only where no reading can go on without a fallback. Its parts
    /// are all tests.
    pub fallback: bool,
    /// The labelled parts, by their index in `body`.
    pub labels: Vec<(usize, String)>,
    /// `#[earley::when(..)]` and `#[earley::unless(..)]`: it exists only where the flags have these values.
    pub condition: FlagValues,
    /// `X[+A, -B]`: the parts that are read with some flags changed, by their index in `body`.
    pub settings: Vec<(usize, FlagValues)>,
}

/// A test of what comes next: `&X`, `!X`, `&(A | B)` or `!(A | B)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// `!`: it holds where no arm does. Otherwise it holds where any arm does.
    pub negated: bool,
    /// Never empty. They are sorted, and no two are equal.
    pub arms: Vec<TestArm>,
}

/// One thing that a [`Test`] looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TestArm {
    /// The next token is this one.
    Terminal(TerminalId),
    /// The skipped text before the next token is of this kind.
    Spacing(Spacing),
    /// The next two tokens are these literals. Only a negated test has such an arm.
    Pair {
        /// The next token.
        first: TerminalId,
        /// A test of the skipped text between the two.
        between: Option<SpacingTest>,
        /// The token after it.
        second: TerminalId,
    },
}

/// A property of the skipped text before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spacing {
    /// It has a line end that no skip joins, or the input ends after it.
    LineBreak,
    /// It is not empty.
    Gap,
}

/// `&LineBreak`, `!LineBreak`, `&Gap` or `!Gap` within a [`TestArm::Pair`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SpacingTest {
    /// `!`.
    pub negated: bool,
    /// What it looks for.
    pub spacing: Spacing,
}

/// Values for some of the [`Cfg::flags`], as two disjoint sets of bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FlagValues {
    /// The flags that are on.
    pub on: u64,
    /// The flags that are off.
    pub off: u64,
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
        let name = name.into();
        let kind = name.clone();
        self.terminals.push(Terminal { name, kind, insertable: false, matcher, action: None, stack: None });
        TerminalId::from_index(self.terminals.len() - 1)
    }

    /// Adds a nonterminal with no value and no rules yet.
    pub fn add_nonterminal(&mut self, name: impl Into<String>, role: Role) -> NonterminalId {
        self.nonterminals.push(Nonterminal {
            name: name.into(),
            description: None,
            role,
            choice: Choice::Unsettled,
            stack: None,
        });
        NonterminalId::from_index(self.nonterminals.len() - 1)
    }

    /// Adds a rule with no action and the weight 1, for the caller to adjust.
    pub fn add_rule(&mut self, head: NonterminalId, body: Vec<Symbol>) -> &mut Rule {
        let place = self.rules.len();
        self.rules.push(Rule::new(head, body));
        &mut self.rules[place]
    }

    /// Adds the helper that stands for a test.
    pub fn add_test(&mut self, name: impl Into<String>, test: Test) -> NonterminalId {
        let helper = self.add_nonterminal(name, Role::Group);
        self.add_rule(helper, Vec::new()).test = Some(test);
        helper
    }

    /// For each nonterminal, the indexes of its rules.
    pub fn rules_by_head(&self) -> Vec<Vec<usize>> {
        let mut rules_of = vec![Vec::new(); self.nonterminals.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rules_of[rule.head.index()].push(index);
        }
        rules_of
    }

    /// The kind of a rule's node in a syntax tree: `Expr::Add` for a variant, and otherwise the item's name
    /// without a template's arguments. A helper has no node.
    pub fn kind(&self, rule: &Rule) -> Option<String> {
        let head = &self.nonterminals[rule.head.index()];
        let item = head.name.split_once('<').map_or(&*head.name, |(template, _)| template);
        (head.role == Role::Item).then(|| match &rule.name {
            Some(variant) => format!("{item}::{variant}"),
            None => item.to_owned(),
        })
    }
}

impl Rule {
    /// A rule with no action, no attributes and the weight 1.
    pub fn new(head: NonterminalId, body: Vec<Symbol>) -> Rule {
        Rule {
            head,
            body,
            name: None,
            action: None,
            weight: 1.0,
            precedence: None,
            test: None,
            fallback: false,
            labels: Vec::new(),
            condition: FlagValues::default(),
            settings: Vec::new(),
        }
    }

    /// The label of the part at this index of the body.
    pub fn label(&self, part: usize) -> Option<&str> {
        self.labels.iter().find(|(place, _)| *place == part).map(|(_, label)| label.as_str())
    }
}

impl Pattern {
    /// A pattern with no attributes.
    pub fn new(regex: Hir) -> Pattern {
        Pattern {
            regex,
            branches: Vec::new(),
            reserved: false,
            immediate: false,
            soft: Vec::new(),
            then: None,
            joins: false,
            name: None,
        }
    }
}

impl Spacing {
    /// As a grammar spells it.
    pub fn name(self) -> &'static str {
        match self {
            Spacing::LineBreak => "LineBreak",
            Spacing::Gap => "Gap",
        }
    }
}

impl FlagValues {
    /// These values, changed by `later`.
    pub fn then(self, later: FlagValues) -> FlagValues {
        FlagValues { on: self.on & !later.off | later.on, off: self.off & !later.on | later.off }
    }

    /// The set of flags `on`, changed by these values.
    pub fn apply(self, on: u64) -> u64 {
        on & !self.off | self.on
    }

    /// The flags that have a value.
    pub fn mask(self) -> u64 {
        self.on | self.off
    }
}
