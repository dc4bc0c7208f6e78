//! The `layout` item: its tokens, its brackets, and the skip that it needs.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::Lowering;
use crate::{
    cfg::{Layout, Matcher, TerminalId},
    diagnostic::Diagnostic,
    syntax::tree::{self, Bracket, Name},
};

impl Lowering<'_> {
    /// Runs once every literal is known.
    pub(super) fn declare_layout(&mut self) {
        let Some(layout) = self.syntax.layout.as_ref().filter(|_| self.syntax.lexer.is_none()) else {
            return;
        };
        self.check_line_ends_are_skipped(layout);
        let mut except = Vec::new();
        for pair in &layout.except {
            except.extend(self.bracket_pair(pair, &except));
        }
        // A name that something else has taken has been reported, and leaves the grammar with no layout.
        let tokens: Option<Vec<TerminalId>> =
            layout.tokens.iter().map(|name| self.token_named(name)).collect();
        self.model.cfg.layout = match tokens.as_deref() {
            Some(&[newline]) => Some(Layout { newline, indentation: None, except }),
            Some(&[newline, indent, dedent]) => {
                Some(Layout { newline, indentation: Some((indent, dedent)), except })
            }
            _ => None,
        };
    }

    fn token_named(&self, name: &Name) -> Option<TerminalId> {
        self.tokens.get(&self.scope.item(&name.text)?).copied()
    }

    /// `None` after a mistake, and for two literals that no rule has, which can never come.
    fn bracket_pair(
        &mut self,
        written: &[Bracket; 2],
        earlier: &[(TerminalId, TerminalId)],
    ) -> Option<(TerminalId, TerminalId)> {
        let terminals = written.each_ref().map(|bracket| self.bracket(bracket));
        if let [Some(open), Some(close)] = terminals {
            let opens_too = open == close || earlier.iter().any(|pair| pair.0 == close);
            if !opens_too && earlier.iter().all(|pair| pair.1 != open) {
                return Some((open, close));
            }
            let (bracket, terminal) = if opens_too { (&written[1], close) } else { (&written[0], open) };
            let message =
                format!("`{}` cannot both open and close", self.model.cfg.terminals[terminal.index()].kind);
            let help = "remove this pair; a token can hold line ends between such quotes";
            self.diagnostics.push(Diagnostic::error(bracket.location(), message).help(help));
        } else if !self.may_have_lost_parts() {
            let is_unused = terminals == [None; 2];
            let unknown = written.iter().zip(terminals).filter(|(_, terminal)| terminal.is_none());
            self.diagnostics.extend(unknown.filter_map(|(bracket, _)| match bracket {
                Bracket::Literal(_) if is_unused => None,
                _ => Some(unknown_bracket(bracket)),
            }));
        }
        None
    }

    fn bracket(&self, bracket: &Bracket) -> Option<TerminalId> {
        match bracket {
            Bracket::Literal(literal) => self.known_literal(literal),
            Bracket::Token(name) => self
                .token_named(name)
                .filter(|token| !matches!(self.model.cfg.terminals[token.index()].matcher, Matcher::Layout)),
        }
    }

    fn check_line_ends_are_skipped(&mut self, layout: &tree::Layout) {
        let skips = self.model.cfg.skips.iter().filter(|skip| !skip.joins);
        let has_mistake = |regex: &Hir| regex.properties().minimum_len().is_none();
        if !self.syntax.is_partial
            && !skips
                .map(|skip| &skip.regex)
                .any(|regex| has_mistake(regex) || blanks(regex) == Blanks::WithLineFeed)
        {
            let error = Diagnostic::error(&layout.location, "`layout` needs a `skip` that matches line ends")
                .note(format!("`{}` stands for a line end in the skipped text", layout.tokens[0].text));
            self.diagnostics.push(error.help("add `skip r\"\\r?\\n\";`, or write `skip r\"\\s+\";`"));
        }
    }
}

fn unknown_bracket(bracket: &Bracket) -> Diagnostic {
    let message = match bracket {
        Bracket::Literal(literal) => format!("no rule has the literal `{:?}`", literal.text),
        Bracket::Token(name) => format!("`{}` is not a `token`", name.text),
    };
    Diagnostic::error(bracket.location(), message).help(
        "`except` lists pairs of literals or tokens that the rules use: `except \"(\" \")\", \"[\" \"]\"`",
    )
}

/// Which texts of white space alone a regex matches. Each variant says more than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Blanks {
    None,
    WithoutLineFeed,
    WithLineFeed,
}

fn blanks(regex: &Hir) -> Blanks {
    let of_character = |character| match character {
        b'\n' => Blanks::WithLineFeed,
        b' ' | b'\t' | b'\r' => Blanks::WithoutLineFeed,
        _ => Blanks::None,
    };
    let in_sequence = |before: Blanks, next: Blanks| match before.min(next) {
        Blanks::None => Blanks::None,
        _ => before.max(next),
    };
    let has = |class: &Class, byte: u8| match class {
        Class::Unicode(class) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&byte.into()))
        }
        Class::Bytes(class) => class.iter().any(|range| (range.start()..=range.end()).contains(&byte)),
    };
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => Blanks::WithoutLineFeed,
        HirKind::Literal(text) => {
            text.0.iter().copied().map(of_character).fold(Blanks::WithoutLineFeed, in_sequence)
        }
        HirKind::Class(class) => b" \t\r\n"
            .iter()
            .copied()
            .filter(|&byte| has(class, byte))
            .map(of_character)
            .fold(Blanks::None, Blanks::max),
        HirKind::Repetition(repeat) if repeat.min == 0 => blanks(&repeat.sub).max(Blanks::WithoutLineFeed),
        HirKind::Repetition(repeat) => blanks(&repeat.sub),
        HirKind::Capture(group) => blanks(&group.sub),
        HirKind::Concat(parts) => parts.iter().map(blanks).fold(Blanks::WithoutLineFeed, in_sequence),
        HirKind::Alternation(arms) => arms.iter().map(blanks).fold(Blanks::None, Blanks::max),
    }
}
