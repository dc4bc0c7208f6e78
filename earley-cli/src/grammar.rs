//! A grammar that has been read, in whatever format.

use std::{path::Path, sync::Arc};

use earley_grammar::{
    cfg::{Cfg, NonterminalId, Role, Rule},
    lexer::LexerError,
    tables::CompileError,
};

pub(crate) use crate::written::Reading;
use crate::{
    convert,
    formats::{self, Format, Options, native},
    spec::{NameId, Spec},
    text::{Failure, Place, Report, Source, is_blank},
    written::Written,
};

/// A grammar with one start symbol.
#[derive(Debug)]
pub struct Grammar {
    pub(crate) source: Arc<Source>,
    pub(crate) format: Format,
    /// Whether the format was told from the content alone.
    guessed_format: bool,
    origin: Origin,
    pub(crate) written: Written,
}

/// What `convert` works from.
#[derive(Debug)]
enum Origin {
    /// The source itself, and the patterns of `--skip`.
    Native(Vec<String>),
    /// The grammar with its operators and comments, and its start.
    Foreign(Box<Spec>, NameId),
}

impl Grammar {
    /// Reads a file, and tells its format by extension and content.
    pub fn open(path: impl AsRef<Path>) -> Result<Grammar, Failure> {
        Grammar::read(Source::open_grammar(path.as_ref(), None)?, None, None)
    }

    /// Reads a text in the `format` given, or else in the one that its name and content suggest. A `start`
    /// takes the place of the grammar's own.
    pub fn read(source: Source, format: Option<Format>, start: Option<&str>) -> Result<Grammar, Failure> {
        Grammar::read_with(&source, &Options { format, start: start.map(String::from), ..Options::default() })
    }

    /// [`Grammar::read`], with all the options.
    pub fn read_with(source: &Source, options: &Options) -> Result<Grammar, Failure> {
        let source = source.tidied();
        let (format, guessed_format) = formats::detect(&source, options.format)?;
        let (origin, written) = read_in(format, &source, options).map_err(|failure| {
            failure.note(source.encoding_note()).note(guessed_format.then(|| guess_note(&source, format)))
        })?;
        Ok(Grammar { source, format, guessed_format, origin, written })
    }

    /// The source of a `grammar!` call that accepts the same sentences.
    pub fn to_rust(&self) -> Result<String, Failure> {
        let module = convert::module(&self.source.path.file_stem().unwrap_or_default().to_string_lossy());
        match &self.origin {
            Origin::Native(skips) => native::as_call(&self.source, self.name(self.start()), &module, skips),
            Origin::Foreign(spec, start) => convert::convert(spec, *start, &module),
        }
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

    /// What to tell a user whose input was rejected at `found`, if the notation let them expect that to be skipped.
    pub(crate) fn white_space_note(&self, found: &str) -> Option<String> {
        let why = match self.format {
            Format::Bnf => "some terminal of the grammar has white space in it",
            Format::Ebnf => "the grammar has no `@terminals`",
            _ => return None,
        };
        let applies = self.written.reading == Reading::Characters && found.starts_with(is_blank);
        applies.then(|| format!("white space is not skipped, since {why}; `--skip '\\s+'` skips it"))
    }

    pub(crate) fn uncompilable(&self, error: &CompileError) -> Report {
        let place = match error {
            CompileError::Lexer(LexerError::Terminal(id)) => {
                self.written.places.terminals.get(id.index()).cloned()
            }
            CompileError::TooManyLevels(id) | CompileError::TooManyFlags(id) => Some(self.place(*id)),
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

fn read_in(format: Format, source: &Arc<Source>, options: &Options) -> Result<(Origin, Written), Failure> {
    let Some(mut spec) = format.read(source, options)? else {
        return Ok((Origin::Native(options.skips.clone()), native::read(source, options)?));
    };
    if format.has_no_tokens() && !options.skips.is_empty() {
        let error =
            Report::error(format!("{format} has no tokens, so `--skip` has nothing to stand between"));
        return Err(error.help("`earley convert` derives tokens, and its result takes `--skip`").into());
    }
    spec.add_skips(&options.skips);
    let start = spec.finish(options.start.as_deref())?;
    let written = spec.lower(start)?;
    Ok((Origin::Foreign(Box::new(spec), start), written))
}

/// The rules that `keep` picks, for each nonterminal.
pub(crate) fn rules_by_head(cfg: &Cfg, keep: impl Fn(&Rule) -> bool) -> Vec<Vec<&Rule>> {
    let mut rules = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in cfg.rules.iter().filter(|rule| keep(rule)) {
        rules[rule.head.index()].push(rule);
    }
    rules
}
