//! A grammar while it is being read: symbols by name, and where each was first written.

use std::sync::Arc;

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Role, Symbol, TerminalId};
use rustc_hash::FxHashMap;

use crate::{
    grammar::{Places, Reading, Written},
    text::{Failure, Place, Report, Severity, Source, escape::quoted, nearest},
};

/// Looking for the nearest name costs a pass over all names, so only the first few slips get one.
const MOST_SUGGESTIONS: usize = 10;

#[derive(Default)]
pub(super) struct Draft {
    pub(super) cfg: Cfg,
    pub(super) reports: Vec<Report>,
    places: Places,
    defined: Vec<bool>,
    nonterminals: FxHashMap<String, NonterminalId>,
    terminals: FxHashMap<String, TerminalId>,
    /// The head of the first rule, unless the format says otherwise.
    pub(super) start: Option<NonterminalId>,
}

impl Draft {
    /// A use of a nonterminal.
    pub(super) fn mention(&mut self, name: &str, place: Place) -> NonterminalId {
        self.find(name).unwrap_or_else(|| {
            let id = self.add(name.into(), Role::Item, place);
            self.nonterminals.insert(name.into(), id);
            id
        })
    }

    /// The head of a rule.
    pub(super) fn define(&mut self, name: &str, place: Place) -> NonterminalId {
        let id = self.mention(name, place.clone());
        if !std::mem::replace(&mut self.defined[id.index()], true) {
            self.places.nonterminals[id.index()] = place;
        }
        self.start.get_or_insert(id);
        id
    }

    /// The nonterminal of this name, if it has rules.
    pub(super) fn find_defined(&self, name: &str) -> Option<NonterminalId> {
        self.find(name).filter(|id| self.defined[id.index()])
    }

    fn find(&self, name: &str) -> Option<NonterminalId> {
        self.nonterminals.get(name).copied()
    }

    /// A nonterminal that no name leads to.
    pub(super) fn helper(&mut self, name: String, role: Role, place: Place) -> NonterminalId {
        let id = self.add(name, role, place);
        self.defined[id.index()] = true;
        id
    }

    fn add(&mut self, name: String, role: Role, place: Place) -> NonterminalId {
        self.places.nonterminals.push(place);
        self.defined.push(false);
        self.cfg.add_nonterminal(name, role)
    }

    pub(super) fn literal(&mut self, text: &str, place: Place) -> Symbol {
        self.terminal(quoted(text), place, || Matcher::Literal { text: text.into(), ignore_case: false })
    }

    /// Terminals of one name are one terminal.
    pub(super) fn terminal(
        &mut self,
        name: String,
        place: Place,
        matcher: impl FnOnce() -> Matcher,
    ) -> Symbol {
        Symbol::Terminal(*self.terminals.entry(name).or_insert_with_key(|name| {
            self.places.terminals.push(place);
            self.cfg.add_terminal(name, matcher())
        }))
    }

    pub(super) fn place_of(&self, id: NonterminalId) -> Place {
        self.places.nonterminals[id.index()].clone()
    }

    /// Reports each nonterminal that has no rules. This makes sense only if every line could be read.
    pub(super) fn report_undefined(&mut self, severity: Severity) {
        if self.has_errors() {
            return;
        }
        let names = || self.cfg.nonterminals.iter().map(|nonterminal| nonterminal.name.as_str()).enumerate();
        for (nth, (index, name)) in names().filter(|&(index, _)| !self.defined[index]).enumerate() {
            let defined = names().filter(|&(index, _)| self.defined[index]).map(|(_, name)| name);
            let near = (nth < MOST_SUGGESTIONS).then(|| nearest(name, defined)).flatten();
            let report = Report::new(severity, format!("`{name}` has no rules"))
                .at(self.places.nonterminals[index].clone())
                .note(near.map(|near| format!("did you mean `{near}`?")));
            self.reports.push(report);
        }
    }

    fn has_errors(&self) -> bool {
        self.reports.iter().any(|report| report.severity == Severity::Error)
    }

    pub(super) fn finish(mut self, source: &Arc<Source>, reading: Reading) -> Result<Written, Failure> {
        if self.has_errors() {
            return Err(self.reports.into());
        }
        let Some(start) = self.start.filter(|_| !self.cfg.rules.is_empty()) else {
            return Err(Report::error(format!("{} has no rules", source.name())).into());
        };
        self.cfg.entries = vec![start];
        Ok(Written { cfg: self.cfg, reading, places: self.places, warnings: self.reports })
    }
}
