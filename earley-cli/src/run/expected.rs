//! The terminals that can come after an unfinished input, for completion.

use earley_grammar::cfg::{Matcher, Symbol};
use earley_queries::stream::Recognizer;
use earley_runtime::{ErrorKind, tables};
use rustc_hash::FxHashMap;

use super::{Parser, rejection, runnable::Added, scanner::Scanner};
use crate::text::{Failure, Place, is_blank};

/// A terminal that can come next, or that the last characters can become.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Expected<'p> {
    pub(crate) name: &'p str,
    /// The text to type, if it is a literal.
    pub(crate) literal: Option<&'p str>,
    /// Where it begins, or would.
    pub(crate) start: usize,
}

impl<'p> Parser<'p> {
    /// There are none if no sentence begins with `prefix`.
    pub(crate) fn expected(&self, prefix: &Place) -> Result<Vec<Expected<'p>>, Failure> {
        let mut found = match self.program.runnable.scanner {
            Scanner::Lexer => self.expected_by_lexer(prefix)?,
            Scanner::Words(_) => {
                let whole_words = prefix.text().trim_end_matches(|c| !is_blank(c)).len();
                self.expected_by_chart(&prefix.part(0..whole_words))?
            }
            Scanner::Characters { .. } => self.expected_by_chart(prefix)?,
        };
        found.sort_unstable();
        found.dedup();
        let terminals = self.grammar().cfg().terminals.iter();
        let literals: FxHashMap<_, _> = terminals
            .filter_map(|terminal| match &terminal.matcher {
                Matcher::Literal { text, .. } => Some((&*terminal.name, &**text)),
                _ => None,
            })
            .collect();
        let expected = |(name, start)| Expected { name, literal: literals.get(name).copied(), start };
        Ok(found.into_iter().map(expected).collect())
    }

    fn expected_by_lexer(&self, prefix: &Place) -> Result<Vec<(&'p str, usize)>, Failure> {
        let mut recognizer = Recognizer::new(self.tables.start(0), self.limits());
        let found = match recognizer.feed(prefix.text()).and_then(|()| recognizer.expected()) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(rejection::limit(&error, prefix)),
            found => found.unwrap_or_default(),
        };
        let terminals = &self.program.runnable.cfg.terminals;
        let named = |(symbol, start): (tables::Symbol, usize)| {
            let terminal = terminals.get(symbol.index().checked_sub(tables::Symbol::BUILT_IN)?)?;
            Some((&*terminal.name, start))
        };
        Ok(found.into_iter().filter_map(named).collect())
    }

    /// Where the workbench cuts the input itself, the last set has the answer: the terminals after its dots,
    /// and the literals of several characters that are under way.
    fn expected_by_chart(&self, prefix: &Place) -> Result<Vec<(&'p str, usize)>, Failure> {
        let (runnable, text) = (&self.program.runnable, prefix.text());
        let filled = self.filled(prefix)?;
        let (sets, cfg) = (filled.sets(), &runnable.cfg);
        if runnable.scanner.tokens(text).is_some_and(|tokens| tokens.count() + 1 > sets.len()) {
            return Ok(Vec::new());
        }
        let expected = |item: &earley_queries::chart::Item| {
            let rule = &cfg.rules[item.rule as usize];
            let start = sets.get(item.origin as usize + 1).map_or(text.len(), |first| first.span.start);
            match (runnable.added(rule.head), *rule.body.get(item.dot as usize)?) {
                (Some(Added::Text), _) => Some((&*cfg.nonterminals[rule.head.index()].name, start)),
                (None, Symbol::Terminal(id)) => Some((&*cfg.terminals[id.index()].name, text.len())),
                (None, Symbol::Nonterminal(id)) if runnable.added(id) == Some(Added::Class) => {
                    Some((&*cfg.nonterminals[id.index()].name, text.len()))
                }
                _ => None,
            }
        };
        Ok(sets.last().into_iter().flat_map(|last| &last.items).filter_map(expected).collect())
    }
}
