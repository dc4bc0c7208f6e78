//! A shift-reduce parser that settles conflicts as yacc does, and tries both moves where nothing does.

use std::cmp::Ordering;

use earley_grammar::cfg::{Associativity, Cfg, NonterminalId, Role, Symbol, TerminalId};

use crate::support::{recorder::Action, sentences::span};

const EXPRESSION: Symbol = Symbol::Nonterminal(NonterminalId(0));

/// Trying both moves takes exponential time where operators have no level.
const MOST_MOVES: usize = 20_000;

pub struct Parses {
    /// As a `Recorder` spells them, in no order.
    pub values: Vec<String>,
    /// How many tokens some parse could shift.
    pub viable: usize,
}

/// Every symbol and rule of `cfg` has an action; the first nonterminal is the only one that is no wrapper.
/// `None` if the input is too ambiguous.
pub fn parse(cfg: &Cfg, input: &[TerminalId]) -> Option<Parses> {
    let mut parser = Parser { cfg, input, moves: 0, parses: Parses { values: Vec::new(), viable: 0 } };
    parser.begin_operand(&[], 0);
    (parser.moves <= MOST_MOVES).then_some(parser.parses)
}

struct Parser<'a> {
    cfg: &'a Cfg,
    input: &'a [TerminalId],
    moves: usize,
    parses: Parses,
}

/// An alternative of which some parts are read.
#[derive(Clone)]
struct Frame {
    rule: usize,
    start: usize,
    values: Vec<String>,
}

struct Operand {
    value: String,
    start: usize,
    /// The alternatives that were reduced with its last token's operand at their end.
    ended: Vec<usize>,
}

impl Parser<'_> {
    fn alternatives(&self, begin_with_operand: bool) -> Vec<usize> {
        let fits = |&index: &usize| {
            let rule = &self.cfg.rules[index];
            Symbol::Nonterminal(rule.head) == EXPRESSION
                && matches!(rule.body[0], Symbol::Nonterminal(_)) == begin_with_operand
        };
        (0..self.cfg.rules.len()).filter(fits).collect()
    }

    fn begin_operand(&mut self, stack: &[Frame], at: usize) {
        for rule in self.alternatives(false) {
            self.advance(stack, Frame { rule, start: at, values: Vec::new() }, at, Vec::new());
        }
    }

    /// Reads on in `frame`. `ended` is that of its last part so far, if that was an operand.
    fn advance(&mut self, stack: &[Frame], mut frame: Frame, at: usize, mut ended: Vec<usize>) {
        self.moves += 1;
        if self.moves > MOST_MOVES {
            return;
        }
        self.parses.viable = self.parses.viable.max(at);
        let rule = &self.cfg.rules[frame.rule];
        match rule.body.get(frame.values.len()) {
            Some(&Symbol::Terminal(terminal)) if self.input.get(at) == Some(&terminal) => {
                let action = self.cfg.terminals[terminal.index()].action.unwrap();
                frame.values.push(Action::Token(action, span(at, at + 1)).value(&[]));
                self.advance(stack, frame, at + 1, Vec::new());
            }
            Some(Symbol::Nonterminal(_)) => self.begin_operand(&[stack, &[frame]].concat(), at),
            Some(_) => {}
            None => {
                ended.extend(matches!(rule.body.last(), Some(Symbol::Nonterminal(_))).then_some(frame.rule));
                let value = Action::Reduce(rule.action.unwrap(), span(frame.start, at)).value(&frame.values);
                self.place(stack, &Operand { value, start: frame.start, ended }, at);
            }
        }
    }

    /// Gives a finished operand to the alternative that waits for it, and to each that it could begin.
    fn place(&mut self, stack: &[Frame], operand: &Operand, at: usize) {
        match stack.split_last() {
            Some((waiting, below)) => self.fill(below, waiting.clone(), operand, at),
            None if at == self.input.len() => self.parses.values.push(operand.value.clone()),
            None => {}
        }
        let rival =
            stack.last().filter(|frame| frame.values.len() + 1 == self.cfg.rules[frame.rule].body.len());
        for rule in self.alternatives(true) {
            let may_shift = rival.is_none_or(|frame| self.may(Associativity::Right, frame.rule, rule));
            if may_shift && operand.ended.iter().all(|&ended| self.may(Associativity::Left, ended, rule)) {
                self.fill(stack, Frame { rule, start: operand.start, values: Vec::new() }, operand, at);
            }
        }
    }

    fn fill(&mut self, stack: &[Frame], mut frame: Frame, operand: &Operand, at: usize) {
        let mut value = operand.value.clone();
        if let Symbol::Nonterminal(part) = self.cfg.rules[frame.rule].body[frame.values.len()]
            && self.cfg.nonterminals[part.index()].role == Role::Wrapper
        {
            let wrapper = self.cfg.rules.iter().find(|rule| rule.head == part).unwrap();
            value = Action::Reduce(wrapper.action.unwrap(), span(operand.start, at)).value(&[value]);
        }
        frame.values.push(value);
        self.advance(stack, frame, at, operand.ended.clone());
    }

    /// Whether an operand between two alternatives may go to the one on the given side.
    fn may(&self, side: Associativity, left: usize, right: usize) -> bool {
        let levels = self.cfg.rules[left].precedence.zip(self.cfg.rules[right].precedence);
        levels.is_none_or(|(left, right)| match left.level.cmp(&right.level) {
            Ordering::Greater => side == Associativity::Left,
            Ordering::Less => side == Associativity::Right,
            Ordering::Equal => side == left.associativity,
        })
    }
}
