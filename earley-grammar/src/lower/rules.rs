//! Adds one rule to the grammar, with the reduction that it needs, if it needs any.

use std::mem::Discriminant;

use earley_runtime::tables::{ActionId, StackId};
use proc_macro2::{Ident, Span};

use super::{
    Lowering,
    nodes::{NodeId, Shape},
};
use crate::{
    cfg::{FlagValues, NonterminalId, Rule, Symbol},
    model::{Build, Operand, Origin, Reduction, Source, Usage},
};

/// Equal for reductions that do the same. The number is that of a `Bool` or a `Count`.
pub(super) type ReductionKey = (Vec<(Source, Usage)>, Discriminant<Build>, usize, Option<StackId>);

/// A rule whose parts are being lowered.
pub(super) struct Draft {
    head: NonterminalId,
    origin: Origin,
    body: Vec<Symbol>,
    operands: Vec<Operand>,
    labels: Vec<(usize, String)>,
    settings: Vec<(usize, FlagValues)>,
    /// The label of the part that is pushed next.
    label: Option<String>,
    /// Whether it must have an action, which no other rule shares. Recovery tells by that which item has ended.
    pub needs_own_action: bool,
}

impl Draft {
    pub fn new(head: NonterminalId, origin: Origin) -> Draft {
        Draft {
            head,
            origin,
            body: Vec::new(),
            operands: Vec::new(),
            labels: Vec::new(),
            settings: Vec::new(),
            label: None,
            needs_own_action: false,
        }
    }

    pub fn label_next(&mut self, label: Option<String>) {
        self.label = label;
    }

    pub fn push(&mut self, symbol: Option<Symbol>, source: Option<Source>, usage: Usage) {
        if let (Some(label), Some(_)) = (self.label.take(), symbol) {
            self.labels.push((self.body.len(), label));
        }
        let is_first = self.body.is_empty() && symbol.is_some();
        self.body.extend(symbol);
        let span = self.origin.location.span;
        self.operands.extend(source.map(|source| Operand { source, usage, label: None, is_first, span }));
    }

    /// Says where the last operand was written.
    pub fn describe_last(&mut self, label: Option<Ident>, span: Span) {
        if let Some(last) = self.operands.last_mut() {
            (last.label, last.span) = (label, span);
        }
    }

    /// Changes flags for the part at `place`, if it is a nonterminal. Its own settings come later, and win.
    fn set_flags(&mut self, place: usize, values: FlagValues) {
        match self.settings.last_mut() {
            Some((last, own)) if *last == place => *own = values.then(*own),
            _ if matches!(self.body.get(place), Some(Symbol::Nonterminal(_))) => {
                self.settings.push((place, values))
            }
            _ => {}
        }
    }

    pub fn kept(&self) -> usize {
        self.operands.iter().filter(|operand| operand.usage != Usage::Dropped).count()
    }
}

impl Lowering<'_> {
    /// Adds a part. Unless it is dropped, it must have a [labelled type](super::nodes::Node::labelled_type).
    pub(super) fn push_part(&mut self, draft: &mut Draft, node: NodeId, usage: Usage) {
        let keep = usage != Usage::Dropped;
        let symbol = match &self.nodes[node].shape {
            Shape::Nothing => return,
            Shape::Span => return draft.push(None, keep.then_some(Source::Span), usage),
            Shape::Literal(terminal, text) => {
                return draft.push(
                    Some(Symbol::Terminal(*terminal)),
                    keep.then(|| Source::Literal(text.clone())),
                    usage,
                );
            }
            &Shape::Valued(inner) if !keep || self.nodes[inner].labelled_type().is_some() => {
                return self.push_part(draft, inner, usage);
            }
            &Shape::Flagged(inner, values) => {
                let place = draft.body.len();
                self.push_part(draft, inner, usage);
                return draft.set_flags(place, values);
            }
            &Shape::Spanned(inner) if !keep => return self.push_part(draft, inner, usage),
            Shape::Token(terminal) | Shape::Broken(terminal) => Symbol::Terminal(*terminal),
            Shape::Item(instance) => Symbol::Nonterminal(*instance),
            Shape::Repeat { .. } if !keep => {
                let (repeat, keep) = self.kept_repeats.stand_in(&self.nodes, node);
                Symbol::Nonterminal(self.helper(repeat, keep, draft.head))
            }
            _ => Symbol::Nonterminal(self.helper(node, keep, draft.head)),
        };
        self.push_symbol(draft, symbol, usage);
    }

    pub(super) fn push_symbol(&self, draft: &mut Draft, symbol: Symbol, usage: Usage) {
        draft.push(Some(symbol), self.stack_of(symbol).map(Source::Stack), usage);
    }

    pub(super) fn finish(&mut self, draft: Draft, build: Build) -> &mut Rule {
        let result = self.stack_of(Symbol::Nonterminal(draft.head));
        let is_in_place = match (&build, &draft.operands[..]) {
            (Build::Nothing, []) => true,
            (Build::Pass, [only]) => Some(&only.source) == result.map(Source::Stack).as_ref(),
            _ => false,
        };
        let is_level = result.is_some()
            && matches!(build, Build::Construct { .. } | Build::Code(_) | Build::List | Build::Push);
        let reduction = Reduction { operands: draft.operands, build, result, is_level };
        let action =
            (!is_in_place || draft.needs_own_action).then(|| self.action(reduction, !draft.needs_own_action));
        self.model.origins.rules.push(draft.origin);
        let rule = self.model.cfg.add_rule(draft.head, draft.body);
        rule.action = action;
        rule.labels = draft.labels;
        rule.settings = draft.settings;
        rule
    }

    fn action(&mut self, reduction: Reduction, may_share: bool) -> ActionId {
        let fresh = ActionId::from_index(self.model.actions.reductions.len());
        let action = key(&reduction)
            .filter(|_| may_share)
            .map_or(fresh, |key| *self.reductions.entry(key).or_insert(fresh));
        if action == fresh {
            self.model.actions.reductions.push(reduction);
        }
        action
    }
}

/// `None` for a reduction that is like no other.
fn key(reduction: &Reduction) -> Option<ReductionKey> {
    let number = match reduction.build {
        Build::Construct { .. } | Build::Code(_) => return None,
        Build::Bool(value) => usize::from(value),
        Build::Count(count) => count,
        _ => 0,
    };
    let operands = reduction.operands.iter().map(|operand| (operand.source.clone(), operand.usage)).collect();
    Some((operands, std::mem::discriminant(&reduction.build), number, reduction.result))
}
