//! Which parts of a grammar of characters can be tokens, with what patterns, and which of them a person would
//! rather keep as rules.

use earley_grammar::tables::graph::Components;

use super::Shape;
use crate::{
    spec::{
        Class, Count, Dfa, Expr, Input, Measure, NameId, Spec,
        algebra::{concat, merged_union, repeat, without_end_recursion},
    },
    text::is_blank,
};

/// A larger expression stays a rule. Its parts can still be tokens.
const MAX_SIZE: usize = 3_000;
/// Nor is a rule that is larger than this taken for white space.
const MAX_BLANK_SIZE: usize = 200;
/// A choice of more characters is a class, and not a list of cases.
const MOST_CASES: usize = 8;

pub(super) struct Regular {
    /// The grammar, with each regular rule rewritten as one expression that does not use the rule itself.
    pub(super) spec: Spec,
    /// Whether white space may stand between all terminals.
    pub(super) is_spaced: bool,
    /// Of the regular rules.
    measures: Vec<Option<Measure>>,
    /// The rules that are white space, perhaps with comments in it.
    is_blank: Vec<bool>,
    /// Whether no rule is recursive but at its ends.
    is_all_regular: bool,
}

impl Regular {
    pub(super) fn new(source: &Spec) -> Regular {
        let count = source.definitions.len();
        let is_spaced = source.input == Input::Spaced;
        let (measures, is_blank) = (vec![None; count], vec![false; count]);
        let mut regular =
            Regular { spec: source.clone(), is_spaced, measures, is_blank, is_all_regular: true };
        for members in Components::new(&source.uses()).members {
            let id = NameId::from_index(members[0]);
            let body = without_end_recursion(id, &source[id].body());
            regular.is_all_regular &= members.len() == 1 && !body.names().any(|used| used == id);
            // Where white space is skipped, a rule with a keyword in it is a phrase and not a word.
            let has_keyword =
                body.descendants().any(|part| matches!(part, Expr::Text { .. }) && part.as_class().is_none());
            let is_weighted = source[id].alternatives.iter().any(|alternative| alternative.weight != 1.0);
            if source[id].is_rule()
                && !is_weighted
                && !(is_spaced && has_keyword)
                && Measure::of(&body, &regular.measures).is_some()
            {
                let body = regular.compacted(&body);
                regular.measures[id.index()] = regular.measure(&body);
                regular.is_blank[id.index()] = regular.is_white_space(&body);
                regular.spec.set_body(id, body);
            }
        }
        regular
    }

    fn measure(&self, expr: &Expr) -> Option<Measure> {
        Measure::of(expr, &self.measures).filter(|measure| measure.size <= MAX_SIZE)
    }

    pub(super) fn is_nullable(&self, expr: &Expr) -> bool {
        Measure::of(expr, &self.measures).is_some_and(|measure| measure.is_nullable)
    }

    /// With the single characters of each choice gathered into one class.
    fn compacted(&self, expr: &Expr) -> Expr {
        let arm = |arm: &Expr| self.spec.as_class(arm).map_or_else(|| self.compacted(arm), Expr::class);
        match expr {
            Expr::Choice(arms) => merged_union(arms.iter().map(arm)),
            Expr::Sequence(parts) => concat(parts.iter().map(|part| self.compacted(part))),
            _ => expr.map(|child| self.compacted(child)),
        }
    }

    /// The pattern for the texts of `expr` that are not empty, if it is a regular rule, a terminal, or a run of
    /// characters. Anything else has parts with meanings of their own.
    pub(super) fn pattern(&self, expr: &Expr) -> Option<Expr> {
        if expr.children().is_empty() && !matches!(expr, Expr::Name(_)) {
            return Some(self.not_empty(expr)).filter(|pattern| self.measure(pattern).is_some());
        }
        self.measure(expr)?;
        let is_candidate = match expr {
            Expr::Name(_) => true,
            Expr::Choice(_) => self.spec.as_class(expr).is_some(),
            Expr::Repeat(element, count) => *count != Count::OPTION && self.can_be_one_character(element),
            _ => false,
        };
        let has_keyword =
            || expr.descendants().any(|part| matches!(part, Expr::Text { .. }) && part.as_class().is_none());
        let pattern = (is_candidate && !(self.is_spaced && has_keyword()))
            .then(|| self.not_empty(&self.compacted(expr)));
        pattern.filter(|pattern| self.measure(pattern).is_some())
    }

    fn can_be_one_character(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Name(id) => self.spec[*id].bodies().any(|body| self.can_be_one_character(body)),
            Expr::Choice(arms) => arms.iter().any(|arm| self.can_be_one_character(arm)),
            _ => expr.as_class().is_some(),
        }
    }

    /// The texts of `expr` that are not empty, with any white space within them but none at their ends.
    fn not_empty(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::Name(id) => self.not_empty(&self.spec[*id].body()),
            _ if !self.is_spaced && !self.is_nullable(expr) => expr.clone(),
            Expr::Choice(arms) => merged_union(arms.iter().map(|arm| self.not_empty(arm))),
            Expr::Sequence(parts) => {
                let can_be_first =
                    parts.iter().position(|part| !self.is_nullable(part)).map_or(parts.len(), |at| at + 1);
                let from = |at: usize| {
                    concat(
                        [self.not_empty(&parts[at])]
                            .into_iter()
                            .chain(parts[at + 1..].iter().map(|part| self.spaced(part))),
                    )
                };
                merged_union((0..can_be_first).map(from))
            }
            Expr::Repeat(element, count) => {
                let first = self.not_empty(element);
                let rest = if self.is_spaced { self.spaced(element) } else { first.clone() };
                let count = if self.is_nullable(element) { Count { min: 0, ..*count } } else { *count };
                concat([first, repeat(rest, count.less_one())])
            }
            Expr::Class(class) => Expr::class(class.minus(&Class::white_space())),
            Expr::Text { text, ignore_case } => {
                let gap = Expr::Class(Class::white_space()).repeated(Count::PLUS);
                let words = text
                    .split(is_blank)
                    .filter(|word| !word.is_empty())
                    .map(|word| Expr::text(word, *ignore_case));
                Expr::sequence(words.flat_map(|word| [gap.clone(), word]).skip(1))
            }
            Expr::Except(_) | Expr::End | Expr::Gap(_) => {
                unreachable!("a finished grammar of characters has none")
            }
        }
    }

    /// `expr`, with any white space before each terminal if the grammar allows that.
    fn spaced(&self, expr: &Expr) -> Expr {
        match expr {
            _ if !self.is_spaced => expr.clone(),
            Expr::Name(id) => self.spaced(&self.spec[*id].body()),
            Expr::Text { .. } | Expr::Class(_) => {
                concat([Expr::Class(Class::white_space()).repeated(Count::STAR), self.not_empty(expr)])
            }
            _ => expr.map(|child| self.spaced(child)),
        }
    }

    /// Whether it matches a blank or a line end, and no letter or digit.
    fn is_white_space(&self, expr: &Expr) -> bool {
        let Some(dfa) = self
            .measure(expr)
            .filter(|it| it.size <= MAX_BLANK_SIZE)
            .and_then(|_| Dfa::new(&self.spec, expr))
        else {
            return false;
        };
        [" ", "\t", "\n", "\r\n"].iter().any(|text| dfa.matches(text))
            && !('!'..='~').any(|c| c.is_alphanumeric() && dfa.matches(&c.to_string()))
    }

    /// Whether it is white space, or fixed text with white space around it.
    pub(super) fn is_layout(&self, expr: &Expr) -> bool {
        let is_blank = |part: &Expr| {
            if let Expr::Name(id) = part { self.is_blank[id.index()] } else { self.is_white_space(part) }
        };
        let is_fixed = |part: &Expr| self.spec.as_text(part).is_some();
        let body = if let Expr::Name(id) = expr { self.spec[*id].body() } else { expr.clone() };
        self.measure(expr).is_some()
            && (is_blank(expr)
                || body.parts().iter().any(is_blank)
                    && body.parts().iter().all(|part| is_blank(part) || is_fixed(part)))
    }

    /// The most used rule for any amount of white space.
    pub(super) fn white_space_rule(&self, source: &Spec) -> Option<NameId> {
        let users = source.users();
        let is_run = |&id: &NameId| {
            self.is_blank[id.index()] && matches!(self.spec[id].body(), Expr::Repeat(_, Count::STAR))
        };
        source.ids().filter(is_run).max_by_key(|id| users[id.index()].len()).filter(|_| !self.is_spaced)
    }

    /// Whether it is a rule that lists the characters of a class.
    pub(super) fn is_long_list(&self, source: &Spec, expr: &Expr) -> bool {
        let Expr::Name(id) = expr else { return false };
        let has_class = source[*id].bodies().any(|body| matches!(body, Expr::Class(_)));
        has_class || !(2..=MOST_CASES).contains(&source[*id].alternatives.len())
    }

    /// Whether a tree should show the parts of this regular rule: it lists cases, or it has several fields.
    pub(super) fn has_structure(&self, source: &Spec, rule: NameId, shape: Shape) -> bool {
        let body = source[rule].body();
        let is_sign = |arm: &Expr| matches!(arm, Expr::Text { text, .. } if text.starts_with(|c: char| c.is_ascii_punctuation()));
        let is_case = |arm: &Expr| {
            matches!(arm, Expr::Name(_) | Expr::Text { .. }) && self.spec.as_class(arm).is_none()
        };
        if shape != Shape::Pattern || self.is_layout(&Expr::Name(rule)) {
            return shape == Shape::Character
                && (2..=MOST_CASES).contains(&body.arms().len())
                && body.arms().iter().all(is_sign);
        }
        if body.arms().len() > 1 && body.arms().iter().all(is_case) {
            return true;
        }
        // The characters and escapes of a string are no fields.
        let mut parts = Vec::new();
        let mut ahead = vec![&body];
        while let Some(part) = ahead.pop() {
            match part {
                Expr::Repeat(element, count)
                    if *count != Count::OPTION && self.can_be_one_character(element) => {}
                Expr::Name(id) if *id != rule => parts.push(part),
                _ => ahead.extend(part.children()),
            }
        }
        let is_field = |part: &&&Expr| {
            self.spec.as_class(part).is_none() && self.spec.as_text(part).is_none() && !self.is_layout(part)
        };
        let fields = parts.iter().filter(is_field).count();
        let has_spaces = |part: &&Expr| {
            self.is_layout(part)
                && (self.is_nullable(part) || self.spec.as_class(part).is_some() || self.has_blank_part(part))
        };
        fields >= 1 && parts.iter().any(has_spaces) || fields >= 2 && (self.is_all_regular || self.is_spaced)
    }

    fn has_blank_part(&self, expr: &Expr) -> bool {
        let Expr::Name(id) = expr else { return false };
        self.spec[*id]
            .body()
            .parts()
            .iter()
            .any(|part| self.is_nullable(part) || matches!(part, Expr::Repeat(..)))
    }
}
