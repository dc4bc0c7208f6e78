//! From a finished [`Spec`] to plain rules. Groups, options and repeats become helper nonterminals.

use earley_grammar::cfg::{
    Branch, Cfg, Lookahead, Matcher, NonterminalId, Pattern, Role, Symbol, TerminalId, Test, TestArm,
};
use regex_syntax::hir::{self, Hir, Repetition};
use rustc_hash::FxHashMap;

use super::{Class, Count, Expr, Input, Kind, NameId, Spec, class_regex, parse_skip};
use crate::{
    text::{
        BLANK, Place, Report,
        escape::{clipped, quoted},
        is_blank,
    },
    written::{Places, Reading, Written},
};

/// Counted repeats are written out, so their total is bounded.
const MAX_COPIES: usize = 100_000;
const LONGEST_NAME: usize = 60;

struct Lowering<'s> {
    spec: &'s Spec,
    cfg: Cfg,
    places: Places,
    aliases: Vec<(String, TerminalId)>,
    /// The symbol of each name, but for fragments and skips.
    named: Vec<Option<Symbol>>,
    /// The terminals and helpers. Equal expressions share one.
    unnamed: FxHashMap<&'s Expr, Symbol>,
    copies: usize,
    /// Of the definition that is being lowered.
    place: Place,
}

impl Spec {
    pub(crate) fn lower(&self, start: NameId) -> Result<Written, Report> {
        let mut lowering = Lowering {
            spec: self,
            cfg: Cfg::default(),
            places: Places::default(),
            aliases: Vec::new(),
            named: vec![None; self.definitions.len()],
            unnamed: FxHashMap::default(),
            copies: 0,
            place: self.place.clone(),
        };
        lowering.declare_names();
        lowering.add_rules()?;
        lowering.finish_end_test();
        let entries = vec![lowering.nonterminal(start)];
        let Lowering { mut cfg, places, aliases, .. } = lowering;
        let reading = match self.input {
            Input::Characters => Reading::Characters,
            Input::Words => Reading::Words,
            Input::Spaced if !self.can_be_lexed() => Reading::SpacedCharacters,
            Input::Spaced | Input::Tokens { .. } => Reading::Lexer,
        };
        let blanks = (self.input == Input::Spaced && reading == Reading::Lexer).then(|| format!("{BLANK}+"));
        let added = blanks.iter().chain(&self.added_skips).map(|skip| parse_skip(skip).map(Pattern::new));
        cfg.skips.extend(added.collect::<Result<Vec<_>, _>>()?);
        (cfg.entries, cfg.strict_lexing) = (entries, self.input == Input::Tokens { strict: true });
        let blanks_matter = matches!(self.input, Input::Characters | Input::Tokens { .. });
        Ok(Written { cfg, reading, aliases, blanks_matter, places, warnings: self.reports.clone() })
    }

    /// Whether taking the longest terminal loses no sentence, where white space may stand between terminals.
    pub(crate) fn can_be_lexed(&self) -> bool {
        let mut texts = Vec::new();
        for expr in self.definitions.iter().flat_map(|it| it.bodies()).flat_map(Expr::descendants) {
            match expr {
                Expr::Text { text, ignore_case: false } => texts.push(text.as_str()),
                Expr::Text { .. } | Expr::Class(_) => return false,
                _ => {}
            }
        }
        texts.sort_unstable();
        texts.dedup();
        !texts.iter().any(|text| text.contains(is_blank) || can_be_cut(text, &texts))
    }
}

impl<'s> Lowering<'s> {
    fn declare_names(&mut self) {
        let spec = self.spec;
        for id in spec.ids().filter(|&id| spec[id].is_rule() || spec[id].kind == Kind::Undefined) {
            let role = if spec[id].kind == Kind::Inline { Role::Group } else { Role::Item };
            self.named[id.index()] =
                Some(Symbol::Nonterminal(self.helper(&spec[id].name, role, &spec[id].place)));
        }
        for &id in &spec.order {
            let (name, body) = (spec[id].name.clone(), spec[id].body());
            let (name, matcher) = match &spec[id].kind {
                Kind::Token => (name, Matcher::Pattern(self.pattern(&body))),
                Kind::Literal => self.matcher(&body),
                Kind::Extern { words, .. } => {
                    let terminal = TerminalId::from_index(self.cfg.terminals.len());
                    self.aliases.extend(words[1..].iter().map(|word| (word.clone(), terminal)));
                    (name, Matcher::Literal { text: words[0].clone(), ignore_case: false })
                }
                Kind::Skip => {
                    self.cfg.skips.push(Pattern { name: Some(name), ..self.pattern(&body) });
                    continue;
                }
                Kind::Undefined | Kind::Rule | Kind::Inline | Kind::Fragment => continue,
            };
            self.named[id.index()] = Some(self.terminal(name, matcher, &spec[id].place));
        }
    }

    fn add_rules(&mut self) -> Result<(), Report> {
        let spec = self.spec;
        let rules = spec.ids().filter(|&id| spec[id].is_rule());
        let mut alternatives: Vec<_> =
            rules.flat_map(|id| spec[id].alternatives.iter().map(move |it| (id, it))).collect();
        alternatives.sort_by_key(|(_, alternative)| alternative.number);
        for (id, alternative) in alternatives {
            self.place = spec[id].place.clone();
            let (head, body) = (self.nonterminal(id), self.body(&alternative.body)?);
            let rule = self.cfg.add_rule(head, body);
            (rule.name, rule.weight) = (alternative.label.clone(), alternative.weight);
            rule.precedence = alternative.precedence;
        }
        Ok(())
    }

    fn nonterminal(&self, id: NameId) -> NonterminalId {
        let Some(Symbol::Nonterminal(nonterminal)) = self.named[id.index()] else {
            unreachable!("it is a rule")
        };
        nonterminal
    }

    fn body(&mut self, expr: &'s Expr) -> Result<Vec<Symbol>, Report> {
        expr.parts().iter().map(|part| self.symbol(part)).collect()
    }

    fn symbol(&mut self, expr: &'s Expr) -> Result<Symbol, Report> {
        let known = if let Expr::Name(id) = expr { self.named[id.index()] } else { None };
        if let Some(symbol) = known.or_else(|| self.unnamed.get(expr).copied()) {
            return Ok(symbol);
        }
        let place = self.spec.place_of(expr).unwrap_or(&self.place).clone();
        let name = self.name(expr);
        let symbol = match expr {
            Expr::Text { .. } | Expr::Class(_) => self.terminal(name, self.matcher(expr).1, &place),
            Expr::Sequence(_) | Expr::Choice(_) => {
                let bodies = expr.arms().iter().map(|arm| self.body(arm)).collect::<Result<Vec<_>, _>>()?;
                self.group(&name, &place, bodies)
            }
            Expr::Repeat(element, count) => {
                self.copies = self
                    .copies
                    .saturating_add((count.copies() - 1).saturating_mul(element.parts().len().max(1)));
                if self.copies > MAX_COPIES {
                    let message = format!("the counted repeats come to more than {MAX_COPIES} parts");
                    return Err(Report::error(message).at(place).help("lower this count, or leave it open"));
                }
                let element = self.body(element)?;
                self.repeat(&name, &place, &element, *count)
            }
            // A fragment or a skip is never a token, and the end gets its test when all tokens are known.
            Expr::Name(_) | Expr::End => self.group(&name, &place, []),
            Expr::Except(_) | Expr::Gap(_) => unreachable!("a finished grammar has neither"),
        };
        self.unnamed.insert(expr, symbol);
        Ok(symbol)
    }

    fn repeat(&mut self, name: &str, place: &Place, element: &[Symbol], count: Count) -> Symbol {
        let before = |rest: Option<Symbol>| element.iter().copied().chain(rest).collect::<Vec<_>>();
        let (copies, rest) = if let Some(max) = count.max {
            let optional = |rest, _| Some(self.group(name, place, [before(rest), Vec::new()]));
            (count.min, (count.min..max).fold(None, optional))
        } else {
            let begins_empty = count.min == 0 && self.spec.stars_begin_empty;
            let list = self.helper(name, Role::Repeat, place);
            self.cfg.add_rule(list, if begins_empty { Vec::new() } else { element.to_vec() });
            let mut list = Symbol::Nonterminal(
                self.cfg.add_rule(list, [&[Symbol::Nonterminal(list)], element].concat()).head,
            );
            if count.min == 0 && !begins_empty {
                list = self.group(name, place, [vec![list], Vec::new()]);
            }
            (count.min.saturating_sub(1), Some(list))
        };
        match (copies, rest) {
            (0, Some(rest)) => rest,
            _ => self.group(name, place, [element.repeat(copies as usize).into_iter().chain(rest).collect()]),
        }
    }

    /// The end of the input is where no token comes next.
    fn finish_end_test(&mut self) {
        if let Some(&Symbol::Nonterminal(end)) = self.unnamed.get(&Expr::End) {
            let terminals = (0..self.cfg.terminals.len()).map(TerminalId::from_index);
            let arms: Vec<_> = terminals.map(TestArm::Terminal).collect();
            self.cfg.add_rule(end, Vec::new()).test =
                (!arms.is_empty()).then_some(Test { negated: true, arms });
        }
    }

    fn group(&mut self, name: &str, place: &Place, bodies: impl IntoIterator<Item = Vec<Symbol>>) -> Symbol {
        let head = self.helper(name, Role::Group, place);
        for body in bodies {
            self.cfg.add_rule(head, body);
        }
        Symbol::Nonterminal(head)
    }

    fn helper(&mut self, name: &str, role: Role, place: &Place) -> NonterminalId {
        self.places.nonterminals.push(place.clone());
        self.cfg.add_nonterminal(name, role)
    }

    fn terminal(&mut self, name: String, matcher: Matcher, place: &Place) -> Symbol {
        self.places.terminals.push(place.clone());
        Symbol::Terminal(self.cfg.add_terminal(name, matcher))
    }

    /// As it is written, if it is.
    fn name(&self, expr: &Expr) -> String {
        let written = self.spec.place_of(expr).map(Place::text);
        match (expr, written) {
            (Expr::Name(id), _) => self.spec[*id].name.clone(),
            (Expr::Class(_), Some(text)) if text.starts_with(['[', '.']) => text.into(),
            (Expr::Text { .. } | Expr::Class(_), _) => self.matcher(expr).0,
            (Expr::End, _) => "EOF".into(),
            (_, Some(text)) => clipped(text, LONGEST_NAME).split_whitespace().collect::<Vec<_>>().join(" "),
            (Expr::Repeat(element, count), None) => self.name(element) + &count.sign(),
            (_, None) => "(..)".into(),
        }
    }

    /// The name and the matcher of a text or a class.
    fn matcher(&self, expr: &Expr) -> (String, Matcher) {
        match expr {
            Expr::Text { text, ignore_case } => {
                let name = quoted(text) + if *ignore_case { "i" } else { "" };
                (name, Matcher::Literal { text: text.clone(), ignore_case: *ignore_case })
            }
            _ => {
                let name = expr.as_class().as_ref().map(class_regex).unwrap_or_default();
                (clipped(&name, LONGEST_NAME).into(), Matcher::Pattern(self.pattern(expr)))
            }
        }
    }

    fn pattern(&self, expr: &Expr) -> Pattern {
        let branch = |arm: &Expr| {
            let at_end = arm.parts().last() == Some(&Expr::End);
            Branch {
                regex: self.hir(arm),
                lookahead: at_end.then(|| Lookahead { negated: true, class: Class::any().into() }),
            }
        };
        let has_end = expr.descendants().any(|part| *part == Expr::End);
        let branches = if has_end { expr.arms().iter().map(branch).collect() } else { Vec::new() };
        Pattern { branches, ..Pattern::new(self.hir(expr)) }
    }

    fn hir(&self, expr: &Expr) -> Hir {
        let class = |class: Class| Hir::class(hir::Class::Unicode(class.into()));
        match expr {
            Expr::Name(id) => Hir::alternation(self.spec[*id].bodies().map(|body| self.hir(body)).collect()),
            Expr::Text { text, ignore_case } => {
                Hir::concat(text.chars().map(|c| class(Class::letter(c, *ignore_case))).collect())
            }
            Expr::Class(members) => class(members.clone()),
            Expr::Sequence(parts) => Hir::concat(parts.iter().map(|part| self.hir(part)).collect()),
            Expr::Choice(arms) => Hir::alternation(arms.iter().map(|arm| self.hir(arm)).collect()),
            Expr::Repeat(element, Count { min, max, lazy }) => Hir::repetition(Repetition {
                min: *min,
                max: *max,
                greedy: !lazy,
                sub: Box::new(self.hir(element)),
            }),
            Expr::End => Hir::empty(),
            Expr::Except(_) | Expr::Gap(_) => unreachable!("a finished grammar has neither"),
        }
    }
}

/// Whether `text` might be a shorter terminal and the start of others, as `ab` is `a` and some of `bc`.
fn can_be_cut(text: &str, sorted: &[&str]) -> bool {
    const LONGEST_EXAMINED: usize = 200;
    if text.len() > LONGEST_EXAMINED {
        return true;
    }
    let first_from = |text: &str| sorted.get(sorted.partition_point(|&other| other < text));
    let after_a_terminal = |text| cuts(text).filter(|(head, _)| sorted.binary_search(head).is_ok());
    after_a_terminal(text).any(|(_, rest)| {
        first_from(rest).is_some_and(|other| other.starts_with(rest))
            || after_a_terminal(rest).next().is_some()
    })
}

fn cuts(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.char_indices().skip(1).map(|(at, _)| text.split_at(at))
}
