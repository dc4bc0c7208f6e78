//! Runs a grammar on the macro's engine, and gives what it finds in the user's own words.

mod chart;
mod expected;
mod forest;
mod forgiving;
mod profile;
mod rejection;
mod runnable;
mod scanner;
mod syntax;
mod tree;

use std::cell::RefCell;

use earley_grammar::tables::{self, Compiled};
use earley_queries::{Count, count::exact_count, recovery};
use earley_runtime::{
    Error, ErrorKind, Span,
    engine::Engine,
    lexer::{Input, Token},
    limits::Limits,
    tables::{Start, Tables},
};

use self::tree::TreeBuilder;
use rustc_hash::FxHashSet;

pub(crate) use self::profile::{Cost, Profile};
pub(crate) use self::{
    chart::{Chart, Item, Set},
    forest::{Forest, weight_text},
    rejection::Rejection,
    runnable::Runnable,
    tree::{Label, Node, Tree, Visit},
};
use crate::{
    grammar::Grammar,
    text::{Failure, Place, Report, Source, Status},
    written::Reading,
};

/// A grammar with its tables.
#[derive(Debug)]
pub struct Program<'g> {
    grammar: &'g Grammar,
    runnable: Runnable,
    compiled: Compiled,
    /// Only a grammar that the lexer reads has syntax trees.
    syntax_tables: Option<Vec<u8>>,
}

/// Parses inputs, and keeps its buffers between them.
pub struct Parser<'p> {
    program: &'p Program<'p>,
    tables: Tables<'p>,
    engine: RefCell<Engine>,
}

/// What became of one input.
pub(crate) struct Outcome<'p> {
    pub(crate) input: Place,
    pub(crate) forest: Result<Forest<'p>, Rejection>,
}

impl Grammar {
    /// Makes the tables.
    pub fn compile(&self) -> Result<Program<'_>, Failure> {
        let runnable = Runnable::new(self)?;
        let compiled = tables::compile(&runnable.cfg).map_err(|error| self.uncompilable(&error))?;
        let syntax_tables =
            matches!(self.written.reading, Reading::Lexer).then(|| tables::syntax::write(&compiled.expanded));
        Ok(Program { grammar: self, runnable, syntax_tables, compiled })
    }
}

impl Program<'_> {
    /// The size of its tables, in bytes.
    pub fn table_size(&self) -> usize {
        self.compiled.bytes.len()
    }

    /// A parser with the default limits.
    pub fn parser(&self) -> Parser<'_> {
        Parser { program: self, tables: self.compiled.tables(), engine: RefCell::new(Engine::new()) }
    }
}

impl<'p> Parser<'p> {
    /// The parser, with other limits.
    pub fn with_limits(mut self, limits: Limits) -> Parser<'p> {
        self.engine.get_mut().limits = limits;
        self
    }

    /// Whether the text is a sentence. It fails only at a limit.
    pub fn accepts(&self, text: &str) -> Result<bool, Failure> {
        let verdict = self.call(text, |engine, start, input| engine.accepts(start, input))?;
        Ok(unless_rejected(verdict, text)? == Some(true))
    }

    /// The number of parses, or `None` if the text is rejected. It fails only at a limit.
    pub fn count(&self, text: &str) -> Result<Option<Count>, Failure> {
        let count = self.call(text, |engine, start, input| {
            engine.forest_if_any(start, input)?.map(|forest| exact_count(&forest)).transpose()
        })?;
        Ok(unless_rejected(count, text)?.flatten())
    }

    pub(crate) fn program(&self) -> &'p Program<'p> {
        self.program
    }

    pub(crate) fn grammar(&self) -> &'p Grammar {
        self.program.grammar
    }

    pub(crate) fn limits(&self) -> Limits {
        self.engine.borrow().limits.clone()
    }

    pub(crate) fn parse(&self, input: &Place) -> Result<Outcome<'_>, Failure> {
        let forest = match self.call(input.text(), |engine, start, tokens| engine.forest(start, tokens))? {
            Ok(graph) => Ok(Forest::new(self, graph, input)),
            Err(error) => Err(Rejection::new(&error, input, self.program)?),
        };
        Ok(Outcome { input: input.clone(), forest })
    }

    /// The tree of the cheapest repair, if one is found, and every error.
    pub(crate) fn recover(&self, input: &Place) -> Result<(Option<Tree<'p>>, Vec<Rejection>), Failure> {
        let mut builder = self.builder();
        let (built, errors) = self.call(input.text(), |engine, start, tokens| {
            recovery::recover(engine, start, tokens, &mut builder)
        })?;
        let tree = self.finish(builder)?;
        let rejections = errors.iter().map(|error| Rejection::new(error, input, self.program));
        Ok((built.then_some(tree), rejections.collect::<Result<_, _>>()?))
    }

    /// The fewest phrases and tokens that cover the input. Only a phrase has a name.
    pub(crate) fn fragments(&self, input: &Place) -> Result<Vec<(Option<String>, Span)>, Failure> {
        let found =
            self.call(input.text(), |engine, start, tokens| recovery::fragments(engine, start, tokens))?;
        let grammar = self.grammar();
        let items: FxHashSet<_> = grammar.items().map(|item| grammar.name(item)).collect();
        let found = found.map_err(|error| rejection::limit(&error, input))?.into_iter();
        Ok(found.map(|(name, span)| (items.contains(&*name).then_some(name), span)).collect())
    }

    pub(crate) fn out_of_memory(&self, what: &str) -> Failure {
        let memory = self.limits().memory;
        Failure::limit(Report::error(format!(
            "{what} needs more than {memory} bytes; `--max-memory` raises this limit"
        )))
    }

    fn builder(&self) -> TreeBuilder<'p> {
        TreeBuilder::new(&self.program.runnable, self.limits().memory)
    }

    fn finish(&self, builder: TreeBuilder<'p>) -> Result<Tree<'p>, Failure> {
        builder.finish().ok_or_else(|| self.out_of_memory("the tree"))
    }

    /// Cuts the text as the grammar's format does, and hands it to the engine.
    fn call<'s, T>(
        &'s self,
        text: &str,
        call: impl FnOnce(&mut Engine, Start<'s>, Input) -> T,
    ) -> Result<T, Failure> {
        let most = self.limits().memory / size_of::<Token>();
        let tokens: Option<Vec<_>> =
            self.program.runnable.scanner.tokens(text).map(|all| all.take(most + 1).collect());
        let input = match &tokens {
            Some(tokens) if tokens.len() > most => return Err(self.out_of_memory("the input")),
            Some(tokens) => Input::Tokens { tokens, text: Some(text) },
            None => Input::Text(text),
        };
        Ok(call(&mut self.engine.borrow_mut(), self.tables.start(0), input))
    }
}

fn unless_rejected<T>(result: Result<T, Error>, text: &str) -> Result<Option<T>, Failure> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit => {
            Err(rejection::limit(&error, &Place::whole(&Source::new("<input>", text).into())))
        }
        result => Ok(result.ok()),
    }
}

impl Outcome<'_> {
    pub(crate) fn status(&self) -> Status {
        if self.forest.is_ok() { Status::Accepted } else { Status::Rejected }
    }

    /// Digits, or `infinite`.
    pub(crate) fn count(&self) -> Result<String, Failure> {
        self.forest.as_ref().map_or(Ok("0".into()), Forest::count)
    }
}
