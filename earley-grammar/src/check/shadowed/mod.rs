//! The warning `shadowed`: places where the lexer loses sentences that the rules allow.
//!
//! Each kind has a file. A warning either holds for every text or shows a text for which it does. Where that would
//! take too long to find, nothing is reported.

mod competition;
mod never_wins;
mod skips;
mod swallows;
mod ties;

use earley_runtime::tables::{Lexeme, Symbol};

use self::competition::Competition;
use super::dots::Dots;
use crate::{
    cfg::{Matcher, Pattern, TerminalId},
    diagnostic::{Diagnostic, Level, Lint},
    lexer::Survey,
    model::{Model, Origin},
    tables::{Compiled, analysis::Analysis, numbered::Numbered},
};

/// How many tokens a message names.
const MOST_NAMES: usize = 4;

pub(super) fn check(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let lexemes = Lexemes { model, survey: &compiled.lexer.survey() };
    skips::check(lexemes, &compiled.expanded.cfg, diagnostics);

    // Most grammars can be cleared by their lexer alone.
    let is_suspect = |&token: &Symbol| {
        never_wins::is_suspect(lexemes, token)
            || swallows::is_suspect(lexemes, token)
            || !ties::winners(lexemes, token).is_empty()
    };
    let suspects: Vec<Symbol> = lexemes.terminals().filter(is_suspect).collect();
    if suspects.is_empty() {
        return;
    }
    let Ok(grammar) = Numbered::new(&compiled.expanded) else { return };
    let analysis = Analysis::new(&grammar);
    let dots = &Dots::new(&grammar, &analysis);
    let competition = Competition::new(dots);
    let mut ties = None;
    for token in suspects.into_iter().filter(|&token| !dots.uses(token).is_empty()) {
        match never_wins::check(lexemes, &competition, token)
            .or_else(|| swallows::check(lexemes, dots, token))
        {
            Some(certain) => diagnostics.extend(certain.lint(Lint::Shadowed, lexemes.origin(token).levels)),
            None => diagnostics
                .extend(ties.get_or_insert_with(|| ties::Search::new(lexemes, dots, compiled)).check(token)),
        }
    }
}

/// What the checks know of the tokens: how they were written, and their automaton.
#[derive(Clone, Copy)]
struct Lexemes<'a> {
    model: &'a Model,
    survey: &'a Survey<'a>,
}

impl<'a> Lexemes<'a> {
    /// Those that have text.
    fn terminals(self) -> impl Iterator<Item = Symbol> {
        let all = (0..self.model.cfg.terminals.len()).map(|id| TerminalId::from_index(id).symbol());
        all.filter(move |&terminal| self.is_literal(terminal) || self.pattern(terminal).is_some())
    }

    fn origin(self, terminal: Symbol) -> &'a Origin {
        &self.model.origins.terminals[terminal.index() - Symbol::BUILT_IN]
    }

    fn matcher(self, terminal: Symbol) -> Option<&'a Matcher> {
        Some(&self.model.cfg.terminals.get(terminal.index().checked_sub(Symbol::BUILT_IN)?)?.matcher)
    }

    fn pattern(self, terminal: Symbol) -> Option<&'a Pattern> {
        if let Matcher::Pattern(pattern) = self.matcher(terminal)? { Some(pattern) } else { None }
    }

    fn is_literal(self, terminal: Symbol) -> bool {
        matches!(self.matcher(terminal), Some(Matcher::Literal { .. }))
    }

    /// As the grammar spells it, whatever `#[name]` says.
    fn name(self, terminal: Symbol) -> String {
        format!("`{}`", self.model.cfg.terminals[terminal.index() - Symbol::BUILT_IN].kind)
    }

    fn names(self, terminals: &[Symbol]) -> String {
        let mut names: Vec<String> = terminals.iter().take(MOST_NAMES).map(|&it| self.name(it)).collect();
        names.extend((terminals.len() > MOST_NAMES).then(|| "another token".to_owned()));
        match names.split_last() {
            Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
            _ => names.concat(),
        }
    }
}

/// A warning about two items, which an `allow` on either turns off.
fn lint_both(diagnostic: Diagnostic, one: &Origin, other: &Origin) -> Option<Diagnostic> {
    let levels = if other.levels.get(Lint::Shadowed) == Level::Warn { one.levels } else { other.levels };
    diagnostic.lint(Lint::Shadowed, levels).filter(|_| one.levels.get(Lint::Shadowed) != Level::Allow)
}

fn lexeme(terminal: Symbol) -> Lexeme {
    Lexeme(terminal.0)
}
