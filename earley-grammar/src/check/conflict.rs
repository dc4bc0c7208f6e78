//! Words each conflict for the grammar's author: a text that leads there, the moves, and a cure if one is known.

use earley_runtime::tables::{RuleId, Symbol};

use super::{
    dots::Dots,
    shortest::{Part, Shortest, TOO_LONG},
    spelling::Speller,
};
use crate::{
    cfg::{Matcher, NonterminalId, Role},
    diagnostic::{Diagnostic, Level, Lint},
    model::Model,
    tables::{Compiled, Conflict, Move, Place, analysis::Analysis, numbered::Numbered},
};

/// A message names at most this many lookaheads, or places in which a token can be read.
const MOST_LISTED: usize = 3;

/// What to say of a grammar for which no conflicts are known, because it has no deterministic tables.
pub const TOO_LARGE: &str =
    "this grammar is too large for deterministic tables, so the general loop reads every token";

/// One conflict, in the words of the user's rules.
#[derive(Clone, Debug)]
pub struct Description {
    /// The source's nonterminal that the message is about.
    pub nonterminal: NonterminalId,
    /// The source's rule that may end there, if the user wrote one.
    pub rule: Option<usize>,
    /// Where the conflict arises.
    pub message: String,
    /// The moves.
    pub notes: Vec<String>,
    /// A cure.
    pub help: Option<String>,
    /// A shortest text that leads there, and the next token, unless the tokens are `extern`.
    pub text: Option<String>,
}

/// Adds a diagnostic for each conflict in an item that asks for them.
pub(super) fn check(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let origins = &model.origins;
    let Some(asking) = origins.nonterminals.iter().find(|it| it.levels.get(Lint::Conflict) != Level::Allow)
    else {
        return;
    };
    let Some(conflicts) = &compiled.conflicts else {
        let diagnostic = Diagnostic::error(&asking.location, format!("conflicts are unknown: {TOO_LARGE}"));
        return diagnostics.extend(diagnostic.lint(Lint::Conflict, asking.levels));
    };
    for (conflict, description) in conflicts.iter().zip(describe(compiled)) {
        let subject = &origins.nonterminals[description.nonterminal.index()];
        let location = description.rule.map_or(&subject.location, |rule| &origins.rules[rule].location);
        let mut diagnostic = Diagnostic::error(location, description.message);
        diagnostic = description.notes.into_iter().fold(diagnostic, Diagnostic::note);
        diagnostic = description.help.into_iter().fold(diagnostic, Diagnostic::help);
        if let Some(text) = description.text {
            let entry = model.cfg.entries[conflict.entry];
            diagnostic = diagnostic.example(&model.cfg.nonterminals[entry.index()].name, text);
        }
        // Any item with a part in the conflict can ask for it.
        let rules = conflict.moves.iter().flat_map(rules_of).filter_map(|rule| head_of(compiled, rule));
        let levels = rules.map(|head| origins.nonterminals[head.index()].levels);
        let loudest = levels.max_by_key(|levels| levels.get(Lint::Conflict) as u8).unwrap_or(subject.levels);
        diagnostics.extend(diagnostic.lint(Lint::Conflict, loudest));
    }
}

/// One description for each of `compiled.conflicts`, in their order.
pub fn describe(compiled: &Compiled) -> Vec<Description> {
    let conflicts = compiled.conflicts.as_deref().unwrap_or_default();
    let Some(grammar) = Numbered::new(&compiled.expanded).ok().filter(|_| !conflicts.is_empty()) else {
        return Vec::new();
    };
    let analysis = Analysis::new(&grammar);
    let dots = Dots::new(&grammar, &analysis);
    let wording = Wording {
        compiled,
        grammar: &grammar,
        shortest: Shortest::new(&dots),
        speller: Speller::new(compiled),
    };
    conflicts.iter().map(|conflict| wording.describe(conflict)).collect()
}

fn rules_of(step: &Move) -> Vec<RuleId> {
    match step {
        Move::Reduce(rule) => vec![*rule],
        Move::Shift(places) => places.iter().map(|place| place.rule).collect(),
    }
}

/// The source's nonterminal that a rule derives, unless the rule is that of an entry point.
fn head_of(compiled: &Compiled, rule: RuleId) -> Option<NonterminalId> {
    let head = compiled.expanded.cfg.rules.get(rule.index())?.head;
    Some(compiled.expanded.nonterminal_sources[head.index()])
}

struct Wording<'a> {
    compiled: &'a Compiled,
    grammar: &'a Numbered<'a>,
    shortest: Shortest<'a>,
    speller: Speller<'a>,
}

impl Wording<'_> {
    fn describe(&self, conflict: &Conflict) -> Description {
        // A rule that may end is where a cure is usually made, so it is blamed before one that may go on.
        let (ending, going_on): (Vec<&Move>, Vec<&Move>) =
            conflict.moves.iter().partition(|step| matches!(step, Move::Reduce(_)));
        let mut rules = ending.into_iter().chain(going_on).flat_map(rules_of);
        let blamed = rules.find_map(|rule| Some((head_of(self.compiled, rule)?, self.source(rule))));
        let (nonterminal, rule) =
            blamed.unwrap_or((self.compiled.expanded.cfg.entries[conflict.entry], None));

        let next = listed(conflict.lookaheads.iter().map(|&terminal| self.name(terminal).to_owned()));
        let doubt = match conflict.soft {
            Some(token) => format!("{next} can be read as a keyword or as `{}`", self.name(token)),
            None => format!("with {next} next, there are {} ways to go on", conflict.moves.len()),
        };
        let words = ["either"].into_iter().chain(std::iter::repeat("or"));
        let mut steps: Vec<String> = conflict.moves.iter().map(|step| self.step(step)).collect();
        // Both readings of a soft keyword may begin with the same move, which then explains nothing.
        if conflict.soft.is_some() && steps.iter().all(|step| *step == steps[0]) {
            steps.clear();
        }
        Description {
            nonterminal,
            rule,
            message: format!("conflict {}: {doubt}", self.place(&conflict.prefix)),
            notes: words.zip(steps).map(|(word, step)| format!("{word} {step}")).collect(),
            help: self.cure(conflict),
            text: self.text(&[&conflict.prefix[..], &conflict.lookaheads[..1]].concat()),
        }
    }

    fn place(&self, prefix: &[Symbol]) -> String {
        let names =
            |symbols: &[Symbol]| symbols.iter().map(|&it| self.name(it)).collect::<Vec<_>>().join(" ");
        match (self.shortest.length_of(prefix), self.text(prefix)) {
            (0, _) => "at the start".to_owned(),
            (TOO_LONG, _) => format!("after `{}`", names(prefix)),
            (_, Some(text)) if text.contains(|it: char| it.is_control() || it == '`') => {
                format!("after {text:?}")
            }
            (_, Some(text)) => format!("after `{text}`"),
            (_, None) => {
                format!("after `{}`", names(&self.shortest.sentence(prefix.iter().map(Part::any)).terminals))
            }
        }
    }

    fn text(&self, symbols: &[Symbol]) -> Option<String> {
        let is_short = self.shortest.length_of(symbols) < TOO_LONG;
        let sentence = is_short.then(|| self.shortest.sentence(symbols.iter().map(Part::any)))?;
        self.speller.texts(&sentence).into_iter().next()?
    }

    fn step(&self, step: &Move) -> String {
        match step {
            Move::Reduce(rule) if self.source(*rule).is_none() => {
                format!("the operand `{}` ends here", self.name(self.grammar.rules[rule.index()].head))
            }
            Move::Reduce(rule) => format!("{} ends here", self.rule(*rule, None)),
            Move::Shift(places) => {
                format!(
                    "the token is read in {}",
                    listed(places.iter().map(|it| self.rule(it.rule, Some(it.passed))))
                )
            }
        }
    }

    /// A rule as it is written, perhaps with a dot after some parts.
    fn rule(&self, id: RuleId, passed: Option<usize>) -> String {
        let rule = &self.grammar.rules[id.index()];
        let Some(written) = self.compiled.expanded.cfg.rules.get(id.index()) else {
            return format!("the whole `{}`", self.name(rule.body[1]));
        };
        let mut parts: Vec<&str> = rule.body.iter().map(|&part| self.name(part)).collect();
        if let Some(passed) = passed {
            parts.insert(passed, "•");
        }
        let variant = written.name.as_ref().map(|name| format!("::{name}")).unwrap_or_default();
        let parts = if parts.is_empty() { "()".to_owned() } else { parts.join(" ") };
        format!("`{}{variant} = {parts}`", self.name(rule.head))
    }

    fn cure(&self, conflict: &Conflict) -> Option<String> {
        if conflict.soft.is_some() {
            return Some(
                "the parser reads on until one is left; only reserving the word would spare it that".into(),
            );
        }
        let rule = |id: &RuleId| &self.grammar.rules[id.index()];
        match &conflict.moves[..2] {
            [Move::Reduce(one), Move::Reduce(other)] if rule(one).body == rule(other).body => {
                let (one, other) = (self.name(rule(one).head), self.name(rule(other).head));
                Some(if one == other {
                    format!("make the parts of these two alternatives of `{one}` differ, or remove one")
                } else {
                    format!(
                        "let one item read what `{one}` and `{other}` share, and tell the two apart by what follows"
                    )
                })
            }
            [Move::Reduce(one), Move::Reduce(other)] => {
                self.write_out(*one).or_else(|| self.write_out(*other))
            }
            [Move::Shift(places), Move::Reduce(ending)] | [Move::Reduce(ending), Move::Shift(places)] => {
                self.shift_reduce_cure(places, *ending, &conflict.lookaheads)
            }
            _ => None,
        }
    }

    fn shift_reduce_cure(&self, places: &[Place], ending: RuleId, lookaheads: &[Symbol]) -> Option<String> {
        let (rule, item) = (&self.grammar.rules[ending.index()], head_of(self.compiled, ending));
        let name = self.name(rule.head);
        let is_own = |place: &Place| head_of(self.compiled, place.rule) == item;
        let is_operand = |part: Option<&Symbol>| part.is_some_and(|&part| self.name(part) == name);
        let is_operator =
            |it: &Place| it.passed == 1 && is_operand(self.grammar.rules[it.rule.index()].body.first());
        if self.is_item(ending)
            && is_operand(rule.body.last())
            && places.iter().any(|it| is_own(it) && is_operator(it))
        {
            return Some(format!(
                "give the operators of `{name}` a precedence, with an alternative for each level"
            ));
        }
        let literal = |terminal| {
            self.grammar.terminal(terminal).filter(|it| !matches!(it.matcher, Matcher::Pattern(_)))
        };
        match lookaheads {
            [only] if self.is_item(ending) && places.iter().all(is_own) && !rule.body.is_empty() => {
                let token = &literal(*only)?.kind;
                Some(format!(
                    "if the token is always meant to be read, put `!{token}` where `{name}` ends without it"
                ))
            }
            _ => self.write_out(ending),
        }
    }

    /// An item is decided on where it ends, but parts in parentheses only with the rule that they stand in.
    fn write_out(&self, rule: RuleId) -> Option<String> {
        let head = self.grammar.rules[rule.index()].head;
        let rules = &self.grammar.rules_of[self.grammar.nonterminal(head)?];
        let is_flat = rules.iter().all(|rule| !self.grammar.rules[rule.index()].body.contains(&head));
        (self.is_item(rule) && self.source(rule).is_some() && is_flat).then(|| {
            format!(
                "write the parts of `{}` as a group or an option where it is used: those need no decision before their \
                 whole rule ends",
                self.name(head)
            )
        })
    }

    fn is_item(&self, rule: RuleId) -> bool {
        let cfg = &self.compiled.expanded.cfg;
        cfg.rules.get(rule.index()).is_some_and(|rule| cfg.nonterminals[rule.head.index()].role == Role::Item)
    }

    fn source(&self, rule: RuleId) -> Option<usize> {
        *self.compiled.expanded.rule_sources.get(rule.index())?
    }

    fn name(&self, symbol: Symbol) -> &str {
        self.compiled.tables().name(symbol)
    }
}

/// `a`, `a or b`, `a, b or c`, or the first few and how many more.
fn listed(items: impl Iterator<Item = String>) -> String {
    let mut distinct: Vec<String> = Vec::new();
    items.for_each(|item| distinct.extend((!distinct.contains(&item)).then_some(item)));
    let last = match distinct.len() {
        0 | 1 => return distinct.concat(),
        count if count > MOST_LISTED + 1 => format!("{} more", distinct.drain(MOST_LISTED..).count()),
        _ => distinct.pop().unwrap_or_default(),
    };
    format!("{} or {last}", distinct.join(", "))
}
