//! The parts of an alternative, and what value each has. A group whose value would be hard to use becomes an item.

use super::{Writer, lexemes};
use crate::{
    convert::{
        names::{camel_case, words_for},
        rules::separated,
    },
    spec::{Count, Expr, Kind, NameId},
};

/// A choice of more arms, or a group that lies deeper, becomes an item.
const MOST_ARMS: usize = 8;
const MAX_NESTING: usize = 2;

#[derive(Clone)]
pub(super) struct Part {
    pub(super) text: String,
    pub(super) value: Value,
    /// What to name a field or a variant after.
    pub(super) wish: String,
    /// Whether it needs brackets to take an operator.
    pub(super) is_compound: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    None,
    /// White space, which a tree is better without.
    Layout,
    /// A text that has to be a token. Its value says nothing.
    Keyword,
    /// An option or repeat of literals, which has a value only with a label.
    IfLabelled,
    Some,
}

impl Part {
    fn new(text: impl Into<String>, value: Value, wish: impl Into<String>) -> Part {
        Part { text: text.into(), value, wish: wish.into(), is_compound: false }
    }

    fn operand(&self) -> String {
        if self.is_compound { format!("({})", self.text) } else { self.text.clone() }
    }

    pub(super) fn is_wanted(&self) -> bool {
        self.value >= Value::IfLabelled
    }
}

impl Writer<'_> {
    /// Each part of a sequence, with the expression that it begins with. `owner` names any new items.
    pub(super) fn parts<'e>(
        &mut self,
        mut exprs: &'e [Expr],
        owner: &str,
        depth: usize,
    ) -> Vec<(&'e Expr, Part)> {
        let mut pieces = Vec::new();
        while let Some(last) = exprs.last() {
            let list = separated(exprs)
                .filter(|(_, separator)| separator.iter().all(|part| self.is_punctuation(part)));
            let length = list.map_or(1, |(element, _)| element.len() + 1);
            pieces.push((&exprs[exprs.len() - length], last, list));
            exprs = &exprs[..exprs.len() - length];
        }
        let part = |(first, last, list): (&'e Expr, _, Option<_>)| match list {
            Some((element, separator)) => (first, self.list(element, separator, "++", owner, depth)),
            None => (first, self.part(last, owner, depth)),
        };
        pieces.into_iter().rev().map(part).collect()
    }

    fn is_punctuation(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Repeat(element, _) => {
                matches!(**element, Expr::Name(id) if self.converted.layout.contains(&id))
            }
            Expr::Name(id) if self.converted.layout.contains(id) => true,
            _ => self.spec.fixed_text(expr).is_some(),
        }
    }

    fn list(
        &mut self,
        element: &[Expr],
        separator: &[Expr],
        operator: &str,
        owner: &str,
        depth: usize,
    ) -> Part {
        let element = self.group(element, owner, depth + 1);
        let separator: Vec<_> = separator.iter().map(|part| self.part(part, owner, depth + 1)).collect();
        let text = format!("{} {operator} {}", element.operand(), sequence(&separator).operand());
        repeated(element, text, true)
    }

    fn part(&mut self, expr: &Expr, owner: &str, depth: usize) -> Part {
        match expr {
            Expr::Name(id) => self.name(*id, owner),
            Expr::Text { text, ignore_case } => Part::new(
                lexemes::literal(text) + if *ignore_case { "i" } else { "" },
                Value::None,
                words_for(text),
            ),
            Expr::Class(_) => self.helper(expr, "Char", Value::Some),
            Expr::End => self.helper(expr, "Eof", Value::None),
            Expr::Gap(is_there) => Part::new(if *is_there { "&Gap" } else { "!Gap" }, Value::None, ""),
            Expr::Sequence(parts) => self.group(parts, owner, depth),
            Expr::Choice(arms) => self.choice(expr, arms, owner),
            Expr::Repeat(element, count) => self.repeat(element, *count, owner, depth),
            Expr::Except(_) => unreachable!("a finished grammar has none"),
        }
    }

    fn name(&mut self, id: NameId, owner: &str) -> Part {
        let definition = &self.spec[id];
        let is_one_text = matches!(definition.bodies().next(), Some(Expr::Text { .. }));
        let value = match self.converted.layout.contains(&id) {
            true if is_one_text => Value::Keyword,
            true => Value::Layout,
            false => Value::Some,
        };
        let text = match (&self.item_names[id.index()], &definition.kind) {
            (Some(name), _) => return Part::new(name, value, lexemes::wish(self.spec, id)),
            (None, Kind::Extern { words, .. }) => Expr::text(&words[0], false),
            (None, _) => definition.body(),
        };
        self.part(&text, owner, 0)
    }

    fn repeat(&mut self, element: &Expr, count: Count, owner: &str, depth: usize) -> Part {
        let is_option = count == Count::OPTION;
        let list = separated(element.parts()).filter(|(first, separator)| {
            is_option
                && first.len() + 1 == element.parts().len()
                && separator.iter().all(|part| self.is_punctuation(part))
        });
        if let Some((element, separator)) = list {
            return self.list(element, separator, "**", owner, depth);
        }
        let operand = self.group(element.parts(), owner, depth + 1);
        if is_option
            && matches!(element, Expr::Name(id) if self.converted.eager.contains(id))
            && operand.value != Value::None
        {
            return Part { text: format!("({0} | !{0})", operand.text), ..operand };
        }
        let text = operand.operand() + &count.sign();
        repeated(operand, text, !is_option)
    }

    /// A sequence as one part.
    fn group(&mut self, exprs: &[Expr], owner: &str, depth: usize) -> Part {
        let as_item = |writer: &mut Self| {
            writer.helper(&Expr::sequence(exprs.to_vec()), &format!("{owner}Part"), Value::Some)
        };
        if depth > MAX_NESTING && exprs.iter().any(|expr| !expr.children().is_empty()) {
            return as_item(self);
        }
        let parts: Vec<Part> = self.parts(exprs, owner, depth).into_iter().map(|(_, part)| part).collect();
        let count = |value| parts.iter().filter(|part| part.value == value).count();
        let is_plain = count(Value::IfLabelled) == 0
            && (count(Value::Some) == 0
                || count(Value::Layout) + count(Value::Keyword) == 0 && count(Value::Some) <= 2);
        if is_plain { sequence(&parts) } else { as_item(self) }
    }

    fn choice(&mut self, expr: &Expr, arms: &[Expr], owner: &str) -> Part {
        let is_literal = |arm: &Expr| self.spec.fixed_text(arm).is_some();
        let is_token = |arm: &Expr| matches!(arm, Expr::Name(id) if !self.spec[*id].is_rule() && self.item_names[id.index()].is_some());
        let are_literals = arms.iter().all(is_literal);
        let is_inline = arms.len() <= MOST_ARMS && (are_literals || arms.iter().all(is_token));
        let are_names =
            arms.len() == 2 && arms.iter().all(|arm| matches!(arm, Expr::Name(_) | Expr::Text { .. }));
        let parts: Vec<Part> =
            arms.iter().filter(|_| is_inline || are_names).map(|arm| self.part(arm, owner, 0)).collect();
        let either =
            are_names.then(|| format!("{} or {}", camel_case(&parts[0].wish), camel_case(&parts[1].wish)));
        if !is_inline {
            return self.helper(expr, &either.unwrap_or_else(|| format!("{owner}Kind")), Value::Some);
        }
        let texts: Vec<&str> = parts.iter().map(|part| &*part.text).collect();
        let are_signs = are_literals && !texts.iter().any(|text| text.contains(char::is_alphanumeric));
        let value =
            if parts.iter().all(|part| part.value == Value::Layout) { Value::Layout } else { Value::Some };
        Part::new(
            format!("({})", texts.join(" | ")),
            value,
            if are_signs { "op".into() } else { either.unwrap_or("kind".into()) },
        )
    }

    /// The item that stands for an expression.
    fn helper(&mut self, expr: &Expr, wish: &str, value: Value) -> Part {
        let name = self.helpers.entry(expr.clone()).or_insert_with(|| {
            let name = self.names.item(wish, "Rule");
            self.unwritten.push_back((name.clone(), expr.clone()));
            name
        });
        Part::new(&**name, value, &**name)
    }

    /// The test that no token comes next.
    pub(super) fn end_test(&mut self) -> String {
        let tokens = self.spec.defined(|it| matches!(it.kind, Kind::Token | Kind::Literal));
        let tokens = tokens.into_iter().filter(|id| self.is_used[id.index()]).collect::<Vec<_>>();
        let arms: Vec<_> = tokens.into_iter().map(|id| self.name(id, "").text).collect();
        if arms.is_empty() { "()".into() } else { format!("!({})", arms.join(" | ")) }
    }
}

fn sequence(parts: &[Part]) -> Part {
    let main = parts.iter().rev().max_by_key(|part| (part.value, !part.is_compound));
    match (parts, main) {
        ([only], _) => only.clone(),
        (_, Some(main)) => {
            let texts: Vec<&str> = parts.iter().map(|part| &*part.text).collect();
            Part { text: texts.join(" "), is_compound: true, ..main.clone() }
        }
        (_, None) => Part::new("()", Value::None, "empty"),
    }
}

fn repeated(element: Part, text: String, is_plural: bool) -> Part {
    let value = match element.value {
        Value::None => Value::IfLabelled,
        Value::Keyword => Value::Some,
        other => other,
    };
    let is_plural = is_plural && !element.wish.ends_with(['s', 'S']);
    let suffix = if element.wish.contains(char::is_lowercase) { "s" } else { "S" };
    Part { text, value, wish: element.wish + if is_plural { suffix } else { "" }, is_compound: true }
}
