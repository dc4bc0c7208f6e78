//! A builder whose values spell their tree, and which notes every action that runs.

use std::hash::{DefaultHasher, Hash, Hasher};

use earley_grammar::cfg::{Cfg, Choice, Role, Rule};
use earley_runtime::{
    Span,
    builder::{Builder, Built, Failure},
    lexer::Token,
    tables::{ActionId, StackId},
};

use super::{generator::stack_of, random::scramble};

/// One call of an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Token(ActionId, Span),
    Reduce(ActionId, Span),
    /// That of a group holds no code of the user's: it has no span, cannot fail, and may run late.
    Group(ActionId),
}

impl Action {
    pub fn of_rule(cfg: &Cfg, rule: &Rule, span: Span) -> Option<Action> {
        let is_group = cfg.nonterminals[rule.head.index()].role == Role::Group;
        rule.action.map(|action| if is_group { Action::Group(action) } else { Action::Reduce(action, span) })
    }

    pub fn span(self) -> Option<Span> {
        let (Action::Token(_, span) | Action::Reduce(_, span)) = self else { return None };
        Some(span)
    }

    pub fn value(self, operands: &[String]) -> String {
        match self {
            Action::Token(action, span) => format!("t{}@{}", action.0, span.start),
            Action::Group(action) => format!("#{}({})", action.0, operands.join(" ")),
            Action::Reduce(action, span) => {
                format!("#{}@{}..{}({})", action.0, span.start, span.end, operands.join(" "))
            }
        }
    }
}

/// A long value becomes its digest, since spelling out shared rivals takes exponential room.
pub fn merged(rivals: &[String]) -> String {
    let value = format!("{{{}}}", rivals.join(" | "));
    if value.len() < 400 {
        return value;
    }
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{{{:x}}}", hasher.finish())
}

/// Which actions fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusals {
    None,
    /// One call in eight or so, by its action and span.
    Some,
}

impl Refusals {
    pub fn refuses(self, action: Action) -> bool {
        let (Action::Token(id, span) | Action::Reduce(id, span)) = action else { return false };
        let odds = if matches!(action, Action::Token(..)) { 32 } else { 8 };
        let key = (id.index() << 20 | span.start << 10 | span.end) as u64;
        self == Refusals::Some && scramble(key).is_multiple_of(odds)
    }
}

pub struct Recorder<'g> {
    cfg: &'g Cfg,
    refusals: Refusals,
    stacks: [Vec<String>; 2],
    shelf: Vec<Option<(StackId, String)>>,
    /// In the order in which they ran, failures included, without those of groups.
    pub actions: Vec<Action>,
    /// How often a `#[merge]` function ran.
    pub merges: usize,
}

impl<'g> Recorder<'g> {
    pub fn new(cfg: &'g Cfg, refusals: Refusals) -> Self {
        Recorder {
            cfg,
            refusals,
            stacks: Default::default(),
            shelf: Vec::new(),
            actions: Vec::new(),
            merges: 0,
        }
    }

    /// Takes all that is on the stacks. After a parse, that is the entry's value or nothing.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.stacks).concat().join(" and ")
    }

    fn pop(&mut self, stack: StackId) -> String {
        self.stacks[stack.index()].pop().expect("the engine asked for a value that is not there")
    }

    fn run(&mut self, action: Action, operands: &[String], stack: Option<StackId>) -> Built {
        self.actions.extend(action.span().map(|_| action));
        if self.refusals.refuses(action) {
            return Err(Box::new(Failure::Invalid(format!("{action:?}").into())));
        }
        if let Some(stack) = stack {
            self.stacks[stack.index()].push(action.value(operands));
        }
        Ok(())
    }
}

impl Builder for Recorder<'_> {
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        let terminal = self.cfg.terminals.iter().find(|terminal| terminal.action == Some(action));
        self.run(Action::Token(action, token.span), &[], terminal.expect("a token's action").stack)
    }

    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        let cfg = self.cfg;
        let rule = cfg.rules.iter().find(|rule| rule.action == Some(action)).expect("a rule's action");
        let stacks = rule.body.iter().rev().filter_map(|&part| stack_of(cfg, part));
        let mut operands: Vec<_> = stacks.map(|stack| self.pop(stack)).collect();
        operands.reverse();
        let action = Action::of_rule(cfg, rule, span).expect("it has one");
        self.run(action, &operands, cfg.nonterminals[rule.head.index()].stack)
    }

    fn merge(&mut self, action: ActionId, rivals: usize) -> Built {
        assert!(rivals > 0, "a merge of nothing");
        let mut items = self.cfg.nonterminals.iter().filter(|nonterminal| nonterminal.role == Role::Item);
        let item = items.find(|item| item.choice == Choice::Merge(action)).expect("a merge's action");
        let stack = &mut self.stacks[item.stack.expect("a merged item has a value").index()];
        let rivals = stack.split_off(stack.len() - rivals);
        stack.push(merged(&rivals));
        self.merges += 1;
        Ok(())
    }

    fn shelve(&mut self, stack: StackId) -> usize {
        let value = self.pop(stack);
        self.shelf.push(Some((stack, value)));
        self.shelf.len() - 1
    }

    fn unshelve(&mut self, stack: StackId, place: usize, last: bool) {
        let shelved = if last { self.shelf[place].take() } else { self.shelf[place].clone() };
        let (from, value) = shelved.expect("a value was used after its last use");
        assert_eq!(from, stack, "a value came back to another stack");
        self.stacks[stack.index()].push(value);
    }
}
