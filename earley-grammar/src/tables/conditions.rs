//! Sorts the lookaheads by which tests and fallbacks apply before them, and so by which symbols are nullable.

use earley_runtime::tables::{ABSENT, Conditions, Lookahead, Symbol};
use rustc_hash::FxHashMap;

use super::{
    analysis::Analysis,
    empties::Empties,
    graph,
    numbered::{Numbered, Rule},
};
use crate::{
    bits::BitSet,
    writer::{Writer, narrow},
};

/// What holds under one of the runtime's `Conditions`.
pub(crate) struct Class {
    /// The lookaheads that have these conditions, of every block.
    pub(crate) lookaheads: BitSet,
    /// The tests and fallbacks that do not apply, by rule.
    pub(crate) ruled_out: BitSet,
    /// By nonterminal.
    pub(crate) nullable: BitSet,
}

/// In the order of their `Conditions`. The first is `Conditions::ALL`, which rules nothing out.
pub(super) fn classes(grammar: &Numbered<'_>) -> Vec<Class> {
    let numbering = grammar.lookaheads.numbering;
    let conditional: Vec<_> =
        grammar.rules.iter().enumerate().filter(|(_, rule)| rule.is_conditional()).collect();
    let class = |ruled_out: BitSet| Class {
        lookaheads: BitSet::new(),
        nullable: nullable(grammar, &ruled_out),
        ruled_out,
    };
    let mut classes = vec![class(BitSet::new())];
    let mut numbers = FxHashMap::from_iter([(BitSet::new(), Conditions::ALL.index())]);
    for lookahead in 0..if numbering.has_tests { numbering.width() } else { 0 } {
        let is_exempt =
            lookahead >= numbering.exempt(Symbol(0)).index() || lookahead == Lookahead::ANY.index();
        let fails = |rule: &Rule| {
            (rule.fallback && lookahead < numbering.count())
                || rule.guard.as_ref().is_some_and(|guard| !guard.contains(lookahead % numbering.count()))
        };
        let ruled_out = conditional.iter().filter(|(_, rule)| !is_exempt && fails(rule)).map(|&(id, _)| id);
        let number = *numbers.entry(ruled_out.collect()).or_insert_with_key(|ruled_out| {
            classes.push(class(ruled_out.clone()));
            classes.len() - 1
        });
        classes[number].lookaheads.insert(lookahead);
    }
    classes
}

fn nullable(grammar: &Numbered<'_>, ruled_out: &BitSet) -> BitSet {
    let clause = |(id, rule): (usize, &Rule)| {
        let body: Option<Vec<usize>> = rule.body.iter().map(|&part| grammar.nonterminal(part)).collect();
        Some((grammar.head(rule), body.filter(|_| !ruled_out.contains(id))?))
    };
    let clauses: Vec<_> = grammar.rules.iter().enumerate().filter_map(clause).collect();
    let nullable = graph::provable(grammar.nonterminals, &clauses);
    (0..grammar.nonterminals).filter(|&nonterminal| nullable[nonterminal]).collect()
}

/// Writes the runtime's `LookaheadTables`. `followers` has, for each terminal, those that can come after it.
pub(super) fn write(
    grammar: &Numbered<'_>,
    analysis: &Analysis<'_>,
    empties: &Empties,
    followers: &[BitSet],
    writer: &mut Writer,
) {
    let (numbering, variants) = (grammar.lookaheads.numbering, &grammar.lookaheads.variants);
    let classes = if numbering.has_tests { &analysis.classes[..] } else { &[] };
    let mut conditions = vec![0; if numbering.has_tests { numbering.width() } else { 0 }];
    for (number, class) in classes.iter().enumerate() {
        class.lookaheads.ones().for_each(|lookahead| conditions[lookahead] = narrow(number));
    }
    let records = variants.iter().map(|variant| {
        let (second, skipped) =
            variant.second.map_or((ABSENT, 0), |(next, skipped)| (next.0, skipped as u32));
        [variant.terminal.0, variant.literal.0, second, skipped]
    });
    let ruled_out = classes.iter().map(|class| class.ruled_out.ones().map(|rule| [narrow(rule)]).collect());

    let has_joins = grammar.source.cfg.skips.iter().any(|skip| skip.joins);
    let [terminals, kinds, count] = [numbering.terminals, numbering.kinds, classes.len()].map(narrow);
    writer.words(&[
        terminals,
        kinds,
        numbering.tests_gaps.into(),
        numbering.has_tests.into(),
        count,
        has_joins.into(),
    ]);
    writer.records(&records.collect::<Vec<_>>());
    writer.bit_rows(grammar.terminals, [&variants.iter().map(|it| it.terminal.index()).collect()]);
    writer.bit_rows(grammar.terminals, variants.iter().map(|it| &followers[it.literal.index()]));
    writer.words(&conditions);
    writer.bit_rows(numbering.width(), classes.iter().map(|class| &class.lookaheads));
    writer.lists(&ruled_out.collect::<Vec<_>>());
    writer.words(&empties.conditional_nodes);
    writer.records(&conditional_predictions(grammar, analysis, empties));
}

/// `[head, empty parts, nonterminal]`, for each nonterminal that can begin a rule past a test or a fallback.
fn conditional_predictions(
    grammar: &Numbered<'_>,
    analysis: &Analysis<'_>,
    empties: &Empties,
) -> Vec<[u32; 3]> {
    let mut predictions = Vec::new();
    for rule in &grammar.rules {
        for (at, &part) in analysis.leading(&rule.body).iter().enumerate() {
            let before = empties.before_dot[rule.dot(at).index()];
            if before.is_conditional() && grammar.nonterminal(part).is_some() {
                predictions.push([narrow(grammar.head(rule)), before.0, part.0]);
            }
        }
    }
    predictions
}
