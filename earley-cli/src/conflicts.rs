//! A grammar's conflicts in words, whatever the level of their lint.

use earley_grammar::{
    cfg::Cfg,
    check::conflict::{Description, describe},
    diagnostic::{Example, Lint},
    tables::Compiled,
};

use crate::text::{Place, Report};

/// Gathers the first conflicts of a file's grammars.
pub(crate) struct ConflictList {
    pub(crate) reports: Vec<Report>,
    most: usize,
}

impl ConflictList {
    /// With `most` 0, it costs nothing.
    pub(crate) fn new(most: usize) -> ConflictList {
        ConflictList { reports: Vec::new(), most }
    }

    /// Adds those of the tables of `cfg`. `locate` gives the place of each, and may reword it.
    pub(crate) fn add(
        &mut self,
        cfg: &Cfg,
        compiled: &Compiled,
        mut locate: impl FnMut(&mut Description) -> Option<Place>,
    ) {
        let room = self.most - self.reports.len();
        if room == 0 {
            return;
        }
        for (conflict, mut found) in compiled.conflicts.iter().flatten().zip(describe(compiled)).take(room) {
            let place = locate(&mut found);
            let entry = &cfg.nonterminals[cfg.entries[conflict.entry].index()].name;
            self.reports.push(Report {
                lint: Some(Lint::Conflict),
                notes: found.notes,
                help: found.help,
                example: found.text.map(|text| Box::new(Example { entry: entry.clone(), text })),
                ..Report::warning(found.message).at(place)
            });
        }
    }
}
