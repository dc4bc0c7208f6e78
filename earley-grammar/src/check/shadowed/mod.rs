//! Tokens that can never win, and tokens that always swallow what must follow them.
//!
//! Only what holds for every text is reported. Where that would take too long to prove, nothing is.

mod company;

use earley_runtime::tables::{Dot, Lexeme, Symbol};

use self::company::Company;
use super::dots::Dots;
use crate::{
    bits::BitSet,
    cfg::{Cfg, Matcher, Pattern, TerminalId},
    diagnostic::{Diagnostic, Lint},
    lexer::Survey,
    model::Model,
    tables::{Compiled, analysis::Analysis, numbered::Numbered},
};

/// How many tokens a message names.
const MOST_NAMES: usize = 4;

pub(super) fn check(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let survey = &compiled.lexer.survey();
    // Most grammars can be cleared by their lexer alone.
    if !(0..model.cfg.terminals.len()).any(|id| is_suspect(&model.cfg, survey, TerminalId::from_index(id))) {
        return;
    }
    let Ok(grammar) = Numbered::new(&compiled.expanded) else { return };
    let analysis = Analysis::new(&grammar);
    let dots = &Dots::new(&grammar, &analysis);
    let check = Check { model, dots, survey, company: Company::new(dots) };
    for id in (0..model.cfg.terminals.len()).map(TerminalId::from_index) {
        let token = id.symbol();
        if !dots.uses(token).is_empty() && is_suspect(&model.cfg, survey, id) {
            let diagnostic = check.never_wins(id).or_else(|| check.swallows(id));
            let levels = model.origins.terminals[id.index()].levels;
            diagnostics.extend(diagnostic.and_then(|it| it.lint(Lint::Shadowed, levels)));
        }
    }
}

fn is_suspect(cfg: &Cfg, survey: &Survey<'_>, id: TerminalId) -> bool {
    let token = lexeme(id.symbol());
    survey.ties(token).next().is_some() && (always_ties(survey, token) || is_greedy(cfg, survey, id))
}

/// Whether each text of `token` is also that of a lexeme that ranks above it.
fn always_ties(survey: &Survey<'_>, token: Lexeme) -> bool {
    survey.ties(token).all(|tie| tie[0] != token)
}

/// Whether it is a pattern that no skip can end.
fn is_greedy(cfg: &Cfg, survey: &Survey<'_>, id: TerminalId) -> bool {
    matches!(cfg.terminals[id.index()].matcher, Matcher::Pattern(Pattern { then: None, .. }))
        && survey.skips().all(|skip| survey.swallows(lexeme(id.symbol()), skip))
}

struct Check<'a> {
    model: &'a Model,
    dots: &'a Dots<'a>,
    survey: &'a Survey<'a>,
    company: Company<'a>,
}

impl Check<'_> {
    fn never_wins(&self, id: TerminalId) -> Option<Diagnostic> {
        let token = id.symbol();
        // A `then` token can be longer than whatever ties with its opener.
        if !always_ties(self.survey, lexeme(token)) || self.pattern(token).is_some_and(|it| it.then.is_some())
        {
            return None;
        }
        let mut winners = Vec::new();
        let mut ties: Vec<Vec<Lexeme>> = self.survey.ties(lexeme(token)).collect();
        ties.sort_unstable();
        ties.dedup();
        for tie in &ties {
            let rivals: Vec<Symbol> = self.betters(token, tie).collect();
            if !self.is_reserved_in(token, tie) && !self.company.always_has(token, &rivals) {
                return None;
            }
            // A rival that never stands beside the token is not to blame.
            match rivals.iter().take(MOST_NAMES).find(|&&rival| self.company.always_has(token, &[rival])) {
                Some(&culprit) => winners.push(culprit),
                None => winners.extend(rivals),
            }
        }
        winners.sort_unstable();
        winners.dedup();
        let (name, others) = (self.name(token), self.names(&winners));
        let location = &self.model.origins.terminals[id.index()].location;
        let diagnostic =
            Diagnostic::error(location, format!("{name} is shadowed by {others}, so it is never read"))
                .note(format!("wherever {name} can stand, {others} takes the same text"));
        Some(match winners.iter().find(|&&winner| self.pattern(winner).is_some()) {
            Some(&earlier) => diagnostic.help(format!(
                "the earlier pattern wins a tie: declare {name} before {}, or make their patterns differ",
                self.name(earlier)
            )),
            None => diagnostic.help(format!("an exact literal wins a tie: use it in place of {name}")),
        })
    }

    /// Those of `tie` that beat `token` wherever the grammar takes both.
    fn betters(&self, token: Symbol, tie: &[Lexeme]) -> impl Iterator<Item = Symbol> {
        let is_immediate = |symbol| self.pattern(symbol).is_some_and(|pattern| pattern.immediate);
        let earlier = tie.iter().map(|lexeme| lexeme.symbol()).take_while(move |&rival| rival != token);
        earlier.filter(move |&rival| {
            let yields_to_skips =
                is_immediate(rival) && !is_immediate(token) && !self.model.cfg.skips.is_empty();
            !yields_to_skips && !self.is_soft(token, rival) && !self.is_reserved_in(rival, tie)
        })
    }

    /// Whether `token` gives up the texts of `tie`, because they are literals.
    fn is_reserved_in(&self, token: Symbol, tie: &[Lexeme]) -> bool {
        self.pattern(token).is_some_and(|pattern| pattern.reserved)
            && tie.iter().any(|other| self.is_literal(other.symbol()))
            && !tie.iter().any(|other| self.is_soft(token, other.symbol()))
    }

    fn swallows(&self, id: TerminalId) -> Option<Diagnostic> {
        let token = id.symbol();
        if !is_greedy(&self.model.cfg, self.survey, id) {
            return None;
        }
        let followers = self.dots.uses(token).iter().find_map(|&dot| {
            let followers = self.followers(dot);
            let is_swallowed =
                |&next: &Symbol| next != Symbol::END && self.survey.swallows(lexeme(token), lexeme(next));
            (!followers.is_empty() && followers.iter().all(is_swallowed)).then_some((dot, followers))
        });
        let (dot, followers) = followers?;
        let (name, next) = (self.name(token), self.names(&followers));
        let rule = self.dots.source(dot)?;
        let item = &self.model.items[self.model.origins.rules[rule].item?.index()].name;
        let location = &self.model.origins.terminals[id.index()].location;
        let diagnostic = Diagnostic::error(
            location,
            format!("{name} always swallows the {next} that must follow it in `{item}`"),
        )
        .note(format!("a token takes the longest text that it can, so {next} is shadowed there"))
        .help(format!(
            "make the pattern of {name} stop before {next}, or add a `skip` that can stand between them"
        ));
        Some(diagnostic)
    }

    /// The terminals of a text that can come next at `dot`.
    fn followers(&self, dot: Dot) -> Vec<Symbol> {
        let mut followers: BitSet = self.dots.analysis.ahead(dot);
        followers.remove(Symbol::ERROR.index());
        followers.ones().map(Symbol::from_index).collect()
    }

    fn matcher(&self, terminal: Symbol) -> Option<&Matcher> {
        Some(&self.dots.grammar.terminal(terminal)?.matcher)
    }

    fn pattern(&self, terminal: Symbol) -> Option<&Pattern> {
        if let Matcher::Pattern(pattern) = self.matcher(terminal)? { Some(pattern) } else { None }
    }

    fn is_literal(&self, terminal: Symbol) -> bool {
        matches!(self.matcher(terminal), Some(Matcher::Literal { .. }))
    }

    fn is_soft(&self, token: Symbol, literal: Symbol) -> bool {
        self.pattern(token).is_some_and(|pattern| pattern.soft.iter().any(|soft| soft.symbol() == literal))
    }

    /// As the grammar spells it, whatever `#[name]` says.
    fn name(&self, terminal: Symbol) -> String {
        let place = terminal.index() - Symbol::BUILT_IN;
        match self.model.origins.terminals[place].item.filter(|_| !self.is_literal(terminal)) {
            Some(item) => format!("`{}`", self.model.items[item.index()].name),
            None => format!("`{}`", self.model.cfg.terminals[place].name),
        }
    }

    fn names(&self, terminals: &[Symbol]) -> String {
        let mut names: Vec<String> = terminals.iter().take(MOST_NAMES).map(|&it| self.name(it)).collect();
        names.extend((terminals.len() > MOST_NAMES).then(|| "another token".to_owned()));
        match names.split_last() {
            Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
            _ => names.concat(),
        }
    }
}

fn lexeme(terminal: Symbol) -> Lexeme {
    Lexeme(terminal.0)
}
