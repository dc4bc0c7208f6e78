//! A grammar that has been read, in whatever format.

use std::{path::Path, sync::Arc};

use earley_grammar::{
    cfg::{Cfg, NonterminalId, Role, Rule},
    lexer::LexerError,
    tables::CompileError,
};
use encoding_rs::Encoding;

use crate::{
    formats::{self, Format},
    text::{Failure, Place, Report, Source, nearest, with_unix_line_ends},
};

const MAX_FILE_SIZE: usize = 16 << 20;

/// A grammar with one start symbol.
#[derive(Debug)]
pub struct Grammar {
    pub(crate) source: Arc<Source>,
    pub(crate) format: Format,
    /// Whether the format was told from the content alone.
    guessed_format: bool,
    pub(crate) written: Written,
}

/// What a format's reader gives.
#[derive(Debug)]
pub(crate) struct Written {
    /// Its terminals are as the user wrote them. The first entry is the start.
    pub(crate) cfg: Cfg,
    pub(crate) reading: Reading,
    pub(crate) places: Places,
    pub(crate) warnings: Vec<Report>,
}

/// How an input is cut into terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// By the macro's lexer.
    Lexer,
    /// At white space. Each word must be a literal.
    Words,
    /// Character by character, in every way that fits. Each pattern is a class.
    Characters,
    /// The same, but white space may stand between terminals. There are only literals.
    SpacedCharacters,
}

/// Where each symbol of the [`Cfg`] is defined, or else first used.
#[derive(Debug, Default)]
pub(crate) struct Places {
    pub(crate) terminals: Vec<Place>,
    pub(crate) nonterminals: Vec<Place>,
}

impl Grammar {
    /// Reads a file, and tells its format by extension and content.
    pub fn open(path: impl AsRef<Path>) -> Result<Grammar, Failure> {
        Grammar::read(open_file(path.as_ref(), None)?, None, None)
    }

    /// Reads a text in the `format` given, or else in the one that its name and content suggest. A `start`
    /// takes the place of the grammar's own.
    pub fn read(source: Source, format: Option<Format>, start: Option<&str>) -> Result<Grammar, Failure> {
        let source = tidied(source);
        let (format, guessed_format) =
            format.map_or_else(|| formats::detect(&source), |given| (given, false));
        let written = format.read(&source, start).map_err(|failure| {
            failure.note(source.encoding_note()).note(guessed_format.then(|| guess_note(&source, format)))
        })?;
        let mut grammar = Grammar { source, format, guessed_format, written };
        if let Some(name) = start {
            grammar.written.cfg.entries = vec![grammar.item_named(name)?];
        }
        Ok(grammar)
    }

    fn item_named(&self, name: &str) -> Result<NonterminalId, Report> {
        let bare = match self.format {
            Format::Bnf => name.trim_matches(['<', '>']),
            Format::Earley => name.rsplit("::").next().unwrap_or(name),
            _ => name,
        };
        self.items().find(|&item| self.name(item) == bare).ok_or_else(|| {
            let near = nearest(bare, self.items().map(|item| self.name(item)));
            let report = Report::error(format!("{} has no rule `{name}` to start at", self.source.name()));
            report.note(near.map(|near| format!("did you mean `{near}`?")))
        })
    }

    /// What is doubtful in the grammar, or cannot run here.
    pub fn warnings(&self) -> &[Report] {
        &self.written.warnings
    }

    pub(crate) fn cfg(&self) -> &Cfg {
        &self.written.cfg
    }

    pub(crate) fn start(&self) -> NonterminalId {
        self.cfg().entries[0]
    }

    pub(crate) fn name(&self, id: NonterminalId) -> &str {
        &self.cfg().nonterminals[id.index()].name
    }

    pub(crate) fn place(&self, id: NonterminalId) -> Place {
        self.written.places.nonterminals[id.index()].clone()
    }

    /// The named nonterminals that have rules, in the order of their first rules.
    pub(crate) fn items(&self) -> impl Iterator<Item = NonterminalId> {
        let cfg = self.cfg();
        let mut seen = vec![false; cfg.nonterminals.len()];
        cfg.rules.iter().map(|rule| rule.head).filter(move |head| {
            cfg.nonterminals[head.index()].role == Role::Item
                && !std::mem::replace(&mut seen[head.index()], true)
        })
    }

    /// What to tell a user whose grammar may have been taken for another format.
    pub(crate) fn format_note(&self) -> Option<String> {
        let doubtful = matches!(self.format, Format::Nearley | Format::Nltk);
        (self.guessed_format && doubtful).then(|| guess_note(&self.source, self.format))
    }

    pub(crate) fn uncompilable(&self, error: &CompileError) -> Report {
        let place = match error {
            CompileError::Lexer(LexerError::Terminal(id)) => {
                self.written.places.terminals.get(id.index()).cloned()
            }
            CompileError::TooManyLevels(id) => Some(self.place(*id)),
            _ => None,
        };
        Report::error(error.to_string()).at(place)
    }

    pub(crate) fn no_sentences(&self) -> Report {
        let message = format!("`{}` derives no text", self.name(self.start()));
        Report::error(message).at(self.place(self.start())).help("give it a rule that comes to an end")
    }
}

fn guess_note(source: &Source, format: Format) -> String {
    format!("{} was read in the {format} format; `--format` names another", source.name())
}

pub(crate) fn open_file(path: &Path, encoding: Option<&'static Encoding>) -> Result<Source, Failure> {
    Source::open(path, encoding, MAX_FILE_SIZE)?.ok_or_else(|| {
        let megabytes = MAX_FILE_SIZE >> 20;
        Report::error(format!("{} is too large for a grammar: over {megabytes} MiB", path.display())).into()
    })
}

/// With LF line ends, and without the mark at which DOS ended a file.
pub(crate) fn tidied(source: Source) -> Arc<Source> {
    Arc::new(source.respelled(with_unix_line_ends(source.text.trim_end_matches('\u{1A}'))))
}

/// The rules that `keep` picks, for each nonterminal.
pub(crate) fn rules_by_head(cfg: &Cfg, keep: impl Fn(&Rule) -> bool) -> Vec<Vec<&Rule>> {
    let mut rules = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in cfg.rules.iter().filter(|rule| keep(rule)) {
        rules[rule.head.index()].push(rule);
    }
    rules
}
