//! Picks the start, and reports the names that have no rules.

use earley_grammar::tables::graph;

use super::{Kind, NameId, Spec};
use crate::text::{Report, nearest};

/// Looking for the nearest name costs a pass over all names, so only the first few misspellings get one.
const MOST_SUGGESTIONS: usize = 10;

pub(super) fn check(spec: &mut Spec, start: Option<&str>) {
    let file = spec.place.source.name().into_owned();
    let rules = spec.defined(|definition| definition.kind == Kind::Rule);
    if rules.is_empty() {
        return spec.reports.push(Report::error(format!("{file} has no rules")));
    }
    spec.reports.extend(undefined(spec));
    let Some(name) = start else { return spec.reports.extend(doubtful_start(spec, &rules)) };
    let bare = name.trim_matches(['<', '>']);
    let named = |is_same: &dyn Fn(&str) -> bool| rules.iter().copied().find(|&id| is_same(&spec[id].name));
    spec.start = named(&|rule| rule == name || rule == bare)
        .or(named(&|rule| spec.names_ignore_case && rule.eq_ignore_ascii_case(bare)));
    if spec.start.is_none() {
        let near = nearest(bare, rules.iter().map(|&id| spec[id].name.as_str()));
        let report = Report::error(format!("{file} has no rule `{name}` to start at"));
        spec.reports.push(report.note(near.map(|near| format!("did you mean `{near}`?"))));
    }
}

fn undefined(spec: &Spec) -> Vec<Report> {
    let missing = spec.definitions.iter().filter(|definition| definition.kind == Kind::Undefined);
    let report = |(nth, missing): (usize, &super::Definition)| {
        let defined = spec.order.iter().map(|&id| spec[id].name.as_str());
        let near = (nth < MOST_SUGGESTIONS).then(|| nearest(&missing.name, defined)).flatten();
        let report = Report::warning(format!("`{}` has no rules", missing.name))
            .at(missing.place.clone())
            .note(near.map(|near| format!("did you mean `{near}`?")));
        if nth == 0 {
            report.help("it matches nothing: give it a rule, or if it is text, put it in quotes")
        } else {
            report
        }
    };
    missing.enumerate().map(report).collect()
}

/// A grammar that is written from the bottom up begins with a piece of its real start.
fn doubtful_start(spec: &Spec, rules: &[NameId]) -> Option<Report> {
    let start = spec.start.filter(|&start| start == rules[0])?;
    let (uses, users) = (spec.uses(), spec.users());
    let (below, above) =
        (graph::reachable(&uses, [start.index()]), graph::reachable(&users, [start.index()]));
    let is_above = |id: &&NameId| above[id.index()] && !below[id.index()];
    let is_top = |id: &&NameId| users[id.index()].iter().all(|&user| user == id.index());
    let top = rules.iter().filter(is_above).rfind(is_top).or(rules.iter().rfind(is_above))?;
    let (first, top) = (&spec[start], &spec[*top].name);
    let report = Report::warning(format!(
        "the start is the first rule, `{}`, which is only a part of `{top}`",
        first.name
    ));
    Some(report.at(first.place.clone()).help(&format!("`--start '{top}'` starts there")))
}
