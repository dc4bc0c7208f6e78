//! The parts of an alternative.

use super::{
    Parsed, Reader,
    cursor::Cursor,
    flags::at_settings,
    hints,
    names::{plain, unquote},
    token::Token,
    tree::{Part, PartKind},
};
use crate::{diagnostic::Diagnostic, location::Location};

/// The deepest nesting of groups and template arguments. Every pass over parts recurses this far.
pub(crate) const MAX_NESTING: usize = 48;

/// Whether `label:` comes next.
pub(super) fn at_label(cursor: Cursor<'_>) -> bool {
    cursor.at_word() && cursor.after(1).at(":") && !cursor.after(1).at_any(&["::", ":="])
}

/// Whether `Name =` comes next.
pub(super) fn at_named(cursor: Cursor<'_>) -> bool {
    cursor.at_word() && cursor.after(1).at("=") && !cursor.after(1).at("=>")
}

fn at_operator(cursor: Cursor<'_>) -> bool {
    matches!(cursor.text(), "?" | "*" | "+")
}

impl Reader<'_> {
    /// Reads one part with its operator, and adds it to `parts`. `depth` counts the brackets around it.
    pub(super) fn part(
        &mut self,
        cursor: &mut Cursor<'_>,
        depth: usize,
        parts: &mut Vec<Part>,
    ) -> Parsed<()> {
        let start = *cursor;
        let mut operand = self.operand(cursor, depth)?;
        // In `"("Expr`, which has been reported, the name is a part too.
        if let Some((_, name)) =
            start.peek().and_then(unquote).filter(|(_, suffix)| !matches!(&**suffix, "" | "i"))
        {
            let location = operand.location.clone();
            parts.push(std::mem::replace(
                &mut operand,
                Part { kind: PartKind::Name(name, Vec::new()), location },
            ));
        }
        if matches!(operand.kind, PartKind::Span) && (depth > 0 || at_operator(*cursor)) {
            return self.fail(hints::nested_span(&operand.location));
        }
        if matches!(operand.kind, PartKind::Test { .. }) && at_operator(*cursor) {
            let error = Diagnostic::error(cursor.location(), "a test takes no operator");
            return self.fail(
                error.help("remove it, or put brackets around the test and what it guards: `(!A B)*`"),
            );
        }
        let part = self.operator(operand, cursor, depth)?;
        if at_operator(*cursor) {
            let error = Diagnostic::error(cursor.location(), "a part takes only one operator");
            return self.fail(error.help("add brackets, as in `(X+)?` or `X ** (S?)`"));
        }
        parts.push(part);
        Ok(())
    }

    fn operator(&mut self, operand: Part, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Part> {
        let Some(operator) = ["**", "++", "*", "+", "?"].into_iter().find(|operator| cursor.at(operator))
        else {
            return Ok(operand);
        };
        cursor.eat(operator);
        let element = Box::new(operand);
        let start = element.location.clone();
        let kind = match operator {
            "?" => PartKind::Optional(element),
            _ => {
                let separator =
                    (operator.len() == 2).then(|| self.separator(operator, cursor, depth)).transpose()?;
                PartKind::Repeat { element, separator, at_least_one: operator.starts_with('+') }
            }
        };
        Ok(Part { kind, location: start.to(cursor.previous()) })
    }

    fn separator(&mut self, operator: &str, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Box<Part>> {
        if !(cursor.at_word() || cursor.at_literal() || cursor.at_any(&["(", "!", "&"])) {
            return self.fail(cursor.expected("a separator").help(format!("write `X {operator} \",\"`")));
        }
        self.operand(cursor, depth).map(Box::new)
    }

    /// Reads what an operator can follow: a primary part, with `!` or `&` before it or flags after it.
    fn operand(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Part> {
        let start = cursor.location();
        let kind = if let Some(sign) = cursor.eat("!").or_else(|| cursor.eat("&")) {
            if cursor.at_any(&["!", "&"]) {
                let error = Diagnostic::error(cursor.location(), "a test has one sign");
                return self.fail(error.help("write `&X` if `X` must come next, or `!X` if it must not"));
            }
            PartKind::Test { negated: sign.text == "!", operand: Box::new(self.primary(cursor, depth)?) }
        } else {
            let part = self.primary(cursor, depth)?;
            if !at_settings(*cursor)
                || matches!(part.kind, PartKind::Literal(_) | PartKind::Nothing | PartKind::Span)
            {
                return Ok(part);
            }
            PartKind::Flagged(Box::new(part), self.settings(Cursor::within(&cursor.take(1).rest()[0]))?)
        };
        Ok(Part { kind, location: start.to(cursor.previous()) })
    }

    fn primary(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Part> {
        let location = cursor.location().clone();
        let kind = if at_label(*cursor) {
            let error =
                Diagnostic::error(&location, "a label stands only at the top level of an alternative");
            return self.fail(error.help("label the whole group, or make it a `struct` of its own"));
        } else if at_named(*cursor) {
            return self.fail(hints::not_a_part(cursor.after(1)));
        } else if cursor.at_word() {
            let name = plain(cursor.text()).to_owned();
            cursor.bump();
            PartKind::Name(name, self.arguments(cursor, depth)?)
        } else if let Some(group) = cursor.eat("(") {
            return Ok(self.group(group, depth + 1).unwrap_or_else(|_| Part::broken(&location)));
        } else if cursor.eat("@").is_some() {
            PartKind::Span
        } else if cursor.peek().and_then(unquote).is_some() {
            self.literal(cursor)?
        } else {
            return self.fail(hints::not_a_part(*cursor));
        };
        Ok(Part { kind, location: location.to(cursor.previous()) })
    }

    fn literal(&mut self, cursor: &mut Cursor<'_>) -> Parsed<PartKind> {
        let spelling = cursor.text();
        let quoted = self.quoted(cursor, "text in quotes", "")?;
        let error = if quoted.text.is_empty() {
            Diagnostic::error(&quoted.location, "a literal cannot be empty")
                .help("write `()` to match nothing")
        } else if hints::looks_like_a_pattern(spelling) {
            hints::pattern_in_a_rule(&quoted, spelling)
        } else {
            return Ok(PartKind::Literal(quoted));
        };
        self.report(error);
        Ok(PartKind::Broken)
    }

    fn group(&mut self, group: &Token, depth: usize) -> Parsed<Part> {
        self.check_depth(depth, &group.location)?;
        let mut cursor = Cursor::within(group);
        if cursor.is_empty() {
            return Ok(Part { kind: PartKind::Nothing, location: group.location.clone() });
        }
        let mut arms = vec![self.sequence(&mut cursor, depth, &["|"])?];
        while cursor.eat("|").is_some() {
            arms.push(self.sequence(&mut cursor, depth, &["|"])?);
        }
        Ok(grouped(arms, &group.location))
    }

    /// Reads `<A, B>`, if it comes next.
    fn arguments(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Vec<Part>> {
        let mut arguments = Vec::new();
        if !cursor.at("<") || at_label(cursor.after(1)) {
            return Ok(arguments);
        }
        let opening = cursor.location();
        self.check_depth(depth + 1, opening)?;
        cursor.bump();
        loop {
            let location = cursor.location();
            arguments.push(grouped(vec![self.sequence(cursor, depth + 1, &[",", ">"])?], location));
            let has_comma = cursor.eat(",").is_some();
            if cursor.eat(">").is_some() {
                return Ok(arguments);
            }
            if !has_comma || cursor.is_empty() || at_named(*cursor) {
                let error = Diagnostic::error(opening, "this `<` is never closed");
                return self
                    .fail(error.help("add `>` after the arguments; to match the sign, write `\"<\"`"));
            }
        }
    }

    fn sequence(&mut self, cursor: &mut Cursor<'_>, depth: usize, ends: &[&str]) -> Parsed<Vec<Part>> {
        let mut parts = Vec::new();
        while !cursor.is_empty() && !cursor.at_any(ends) {
            self.part(cursor, depth, &mut parts)?;
        }
        if parts.is_empty() { self.fail(hints::no_parts(*cursor)) } else { Ok(parts) }
    }

    fn check_depth(&mut self, depth: usize, location: &Location) -> Parsed<()> {
        if depth <= MAX_NESTING {
            return Ok(());
        }
        let error = Diagnostic::error(location, format!("parts are nested more than {MAX_NESTING} deep"));
        self.fail(error.help("move the inner part into a rule of its own"))
    }
}

/// Brackets around one part change nothing.
fn grouped(mut arms: Vec<Vec<Part>>, location: &Location) -> Part {
    match arms.as_mut_slice() {
        [arm] if arm.len() == 1 => arm.remove(0),
        _ => Part { kind: PartKind::Group(arms), location: location.clone() },
    }
}
