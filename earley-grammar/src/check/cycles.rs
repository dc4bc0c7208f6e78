//! Warns of a nonterminal that derives itself and nothing else, which gives some texts endless readings.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::{
    cfg::{Cfg, Role, Symbol},
    diagnostic::{Diagnostic, Level, Lint},
    model::{Model, Origin},
    tables::{flags, graph},
};

/// Of a longer path, a message shows only so many steps.
const MAX_STEPS: usize = 12;

/// A rule whose head can be just this one of its parts.
#[derive(Clone, Copy)]
struct Step {
    rule: usize,
    part: usize,
}

/// Warns once for each set of nonterminals that derive one another, unless one of them allows it.
pub(crate) fn check(model: &Model, diagnostics: &mut Vec<Diagnostic>) {
    // A step may exist only under some flags. Too many flags are reported when the tables are made.
    let Ok(grammar) = flags::without_flags(&model.cfg) else { return };
    let origin =
        |nonterminal: usize| &model.origins.nonterminals[grammar.nonterminal_sources[nonterminal].index()];
    let steps = steps(&grammar.cfg);
    let edges: Vec<Vec<usize>> =
        steps.iter().map(|steps| steps.iter().map(|step| step.part).collect()).collect();
    let component = graph::Components::new(&edges).of;
    let mut is_settled = vec![false; edges.len()];
    for nonterminal in 0..edges.len() {
        is_settled[component[nonterminal]] |= origin(nonterminal).levels.get(Lint::Cycle) == Level::Allow;
    }
    // Items come before helpers, so a cycle through an item starts there.
    for start in 0..edges.len() {
        if !std::mem::replace(&mut is_settled[component[start]], true) {
            diagnostics.extend(
                shortest_cycle(&steps, &component, start)
                    .and_then(|cycle| warning(&grammar.cfg, origin(start), start, &cycle)),
            );
        }
    }
}

fn steps(cfg: &Cfg) -> Vec<Vec<Step>> {
    let nonterminal =
        |symbol: &Symbol| if let Symbol::Nonterminal(id) = symbol { Some(id.index()) } else { None };
    let (mut rules, mut clauses) = (Vec::new(), Vec::new());
    for (place, rule) in cfg.rules.iter().enumerate() {
        if let Some(parts) = rule.body.iter().map(nonterminal).collect::<Option<Vec<usize>>>() {
            rules.push(place);
            clauses.push((rule.head.index(), parts));
        }
    }
    let is_nullable = graph::provable(cfg.nonterminals.len(), &clauses);
    let mut steps = vec![Vec::new(); cfg.nonterminals.len()];
    for (rule, (head, parts)) in rules.into_iter().zip(clauses) {
        let solid = parts.iter().filter(|&&part| !is_nullable[part]).count();
        let alone = parts.into_iter().filter(|&part| solid == usize::from(!is_nullable[part]));
        steps[head].extend(alone.map(|part| Step { rule, part }));
    }
    steps
}

fn shortest_cycle(steps: &[Vec<Step>], component: &[usize], start: usize) -> Option<Vec<Step>> {
    let mut reached_by: FxHashMap<usize, (usize, Step)> = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while !reached_by.contains_key(&start) {
        let from = queue.pop_front()?;
        for &step in steps[from].iter().filter(|step| component[step.part] == component[start]) {
            reached_by.entry(step.part).or_insert_with(|| {
                queue.push_back(step.part);
                (from, step)
            });
        }
    }
    let backwards = std::iter::successors(Some(reached_by[&start]), |(from, _)| {
        (*from != start).then(|| reached_by[from])
    });
    let mut cycle: Vec<Step> = backwards.map(|(_, step)| step).collect();
    cycle.reverse();
    Some(cycle)
}

fn warning(cfg: &Cfg, origin: &Origin, start: usize, cycle: &[Step]) -> Option<Diagnostic> {
    let name = &cfg.nonterminals[start].name;
    let warning = if cfg.nonterminals[start].role == Role::Item {
        let items =
            cycle.iter().map(|step| &cfg.nonterminals[step.part]).filter(|part| part.role == Role::Item);
        let mut path: Vec<&str> = items.map(|item| item.name.as_str()).collect();
        if path.len() > MAX_STEPS {
            path.splice(MAX_STEPS - 1..path.len() - 1, [".."]);
        }
        let message = format!("`{name}` derives itself, in the cycle {name} -> {}", path.join(" -> "));
        let warning =
            Diagnostic::error(&origin.location, message).help("make one step read a token, or remove it");
        match cycle.iter().find_map(|step| empty_neighbour(cfg, *step)) {
            Some(empty) => warning.note(format!("`{empty}` can be empty, so the cycle reads nothing")),
            None => warning,
        }
    } else {
        Diagnostic::error(&origin.location, format!("`{name}` is a cycle: it repeats what can be empty"))
            .help("make the repeated part take at least one token")
    };
    warning.lint(Lint::Cycle, origin.levels)
}

/// A part that must be empty for this step to be taken.
fn empty_neighbour(cfg: &Cfg, step: Step) -> Option<&str> {
    let rule = &cfg.rules[step.rule];
    let own = rule
        .body
        .iter()
        .position(|symbol| matches!(symbol, Symbol::Nonterminal(id) if id.index() == step.part))?;
    match rule.body.get(usize::from(own == 0))? {
        Symbol::Nonterminal(id) => Some(&cfg.nonterminals[id.index()].name),
        _ => None,
    }
}
