//! Untyped trees. The nodes lie in one list, children before parents, so nothing recurses on a tree.
//!
//! A tree is in the user's words: the parts of a group, option or repeat hang from the item that holds it,
//! and a terminal that was matched character by character is one leaf. A layout token has no text, and no node.

use std::ops::Range;

use earley_grammar::cfg::{Matcher, Role, Symbol};
use earley_runtime::{
    Span,
    builder::{Builder, Built, Failure},
    lexer::Token,
    tables::{ActionId, StackId},
};

use super::runnable::Runnable;
use crate::text::escape::{clipped, quoted};

/// The name of the token that stands for text that recovery could not read.
const ERROR: &str = "error";

#[derive(Debug, Default)]
pub(crate) struct Tree<'g> {
    /// The root is the last.
    pub(crate) nodes: Vec<Node<'g>>,
    children: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Node<'g> {
    pub(crate) label: Label<'g>,
    pub(crate) span: Span,
    children: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label<'g> {
    Rule {
        name: &'g str,
        variant: Option<&'g str>,
    },
    /// The terminal's name.
    Token(&'g str),
}

/// One step of a walk from left to right.
#[derive(Clone, Copy)]
pub(crate) enum Visit<'t, 'g> {
    Enter { node: &'t Node<'g>, is_first: bool, is_last: bool },
    Leave(&'t Node<'g>),
}

impl<'g> Tree<'g> {
    pub(crate) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub(crate) fn children(&self, node: &Node) -> &[usize] {
        &self.children[node.children.clone()]
    }

    pub(crate) fn walk(&self) -> impl Iterator<Item = Visit<'_, 'g>> {
        let root = self.nodes.last().map(|node| Visit::Enter { node, is_first: true, is_last: true });
        let mut ahead = Vec::from_iter(root);
        std::iter::from_fn(move || {
            let visit = ahead.pop()?;
            if let Visit::Enter { node, .. } = visit {
                let children = self.children(node);
                ahead.push(Visit::Leave(node));
                ahead.extend(children.iter().enumerate().rev().map(|(nth, &child)| Visit::Enter {
                    node: &self.nodes[child],
                    is_first: nth == 0,
                    is_last: nth + 1 == children.len(),
                }));
            }
            Some(visit)
        })
    }
}

impl Node<'_> {
    /// Whether it is a token that recovery has inserted, or has covered some text with.
    pub(crate) fn is_repair(&self) -> bool {
        matches!(self.label, Label::Token(name) if name == ERROR || self.span.start == self.span.end)
    }
}

impl<'g> Label<'g> {
    pub(crate) fn name(self) -> &'g str {
        let (Label::Rule { name, .. } | Label::Token(name)) = self;
        name
    }

    /// `Expr::Add`, `"+"` or `Num "12"`, for a node over this `text`. Hidden characters may remain in names.
    pub(crate) fn caption(self, text: &str) -> String {
        const LONGEST_TEXT: usize = 80;
        match self {
            Label::Rule { name, variant: Some(variant) } if variant != name => format!("{name}::{variant}"),
            Label::Rule { name, .. } => name.into(),
            Label::Token(name) if text.is_empty() => format!("{name} (missing)"),
            Label::Token(name) if name.starts_with(['"', '\'', '[', '.']) => {
                quoted(&clipped(text, LONGEST_TEXT))
            }
            Label::Token(name) => format!("{name} {}", quoted(&clipped(text, LONGEST_TEXT))),
        }
    }
}

/// Builds one tree on a grammar whose every rule and terminal has its own number as its action.
pub(super) struct TreeBuilder<'g> {
    grammar: &'g Runnable,
    tree: Tree<'g>,
    /// The nodes that have no parent yet.
    orphans: Vec<usize>,
    /// For each symbol that waits for its rule, how many of the orphans it stands for.
    widths: Vec<usize>,
    /// A few empty rules can make a tree of any size, so the steps of building are bounded.
    steps_left: usize,
}

impl<'g> TreeBuilder<'g> {
    pub(super) fn new(grammar: &'g Runnable, memory: usize) -> TreeBuilder<'g> {
        let steps_left = memory / (size_of::<Node>() + size_of::<usize>());
        TreeBuilder { grammar, tree: Tree::default(), orphans: Vec::new(), widths: Vec::new(), steps_left }
    }

    /// `None` if it outgrew its memory.
    pub(super) fn finish(self) -> Option<Tree<'g>> {
        (self.steps_left > 0).then_some(self.tree)
    }

    /// Adds a node that adopts the last `width` orphans.
    fn push(&mut self, label: Label<'g>, span: Span, width: usize) {
        let start = self.tree.children.len();
        self.tree.children.extend(self.orphans.drain(self.orphans.len() - width..));
        self.orphans.push(self.tree.nodes.len());
        self.tree.nodes.push(Node { label, span, children: start..start + width });
    }

    fn step(&mut self, width: usize) -> Built {
        self.widths.push(width);
        self.steps_left = self.steps_left.saturating_sub(1);
        if self.steps_left == 0 { Err(Box::new(Failure::TooDeep)) } else { Ok(()) }
    }
}

impl Builder for TreeBuilder<'_> {
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        let terminal = &self.grammar.cfg.terminals[action.index()];
        if let Matcher::Layout = terminal.matcher {
            return self.step(0);
        }
        self.push(Label::Token(&terminal.name), token.span, 0);
        self.step(1)
    }

    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        let rule = &self.grammar.cfg.rules[action.index()];
        let head = &self.grammar.cfg.nonterminals[rule.head.index()];
        if rule.body == [Symbol::Error] {
            self.push(Label::Token(ERROR), span, 0);
            self.widths.push(1);
        }
        let width: usize = self.widths.drain(self.widths.len() - rule.body.len()..).sum();
        if self.grammar.added(rule.head).is_some() {
            // Its parts are leaves, so they are the last nodes.
            self.tree.nodes.truncate(self.tree.nodes.len() - width);
            self.orphans.truncate(self.orphans.len() - width);
            self.push(Label::Token(&head.name), span, 0);
        } else if head.role == Role::Item {
            self.push(Label::Rule { name: &head.name, variant: rule.name.as_deref() }, span, width);
        } else {
            return self.step(width);
        }
        self.step(1)
    }

    fn merge(&mut self, _: ActionId, _: usize) -> Built {
        unreachable!("a runnable grammar merges nothing")
    }

    /// Only a group's rule is reported late, and it leaves the orphans as they are.
    fn shelve(&mut self, _: StackId) -> usize {
        self.widths.pop().expect("a symbol waits for its rule")
    }

    fn unshelve(&mut self, _: StackId, width: usize, _: bool) {
        self.widths.push(width);
    }
}
