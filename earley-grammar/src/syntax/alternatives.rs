//! The alternatives of an `enum`, a `struct` or a `rule`.
//!
//! A mistake costs at most the rest of its alternative. Where a separator is missing or wrong, nothing is lost.

use super::{
    Attributes, Parsed, Reader, Reported,
    attributes::{self, Site},
    cursor::Cursor,
    hints::{self, DEFINERS},
    parts::{at_label, at_named},
    token::Token,
    tree::{Alternative, Element, Name, Part, PartKind},
};
use crate::diagnostic::Diagnostic;

/// The kind of item that alternatives belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Enum,
    Struct,
    Rule,
}

impl Reader<'_> {
    /// Reads a list of alternatives, to its end.
    pub(super) fn alternatives(&mut self, mut cursor: Cursor<'_>, owner: Owner) -> Vec<Alternative> {
        let (mut alternatives, mut told_separator) = (Vec::new(), false);
        while !cursor.is_empty() {
            if cursor.at_any(&["|", ";"]) {
                let message =
                    format!("alternatives are separated by a comma (`,`), not by `{}`", cursor.text());
                if !std::mem::replace(&mut told_separator, true) {
                    let example = if owner == Owner::Enum { "First = A B, Second = C" } else { "A B, C" };
                    self.report(
                        Diagnostic::error(cursor.location(), message)
                            .help(format!("write `{{ {example} }}`")),
                    );
                }
                cursor.bump();
                continue;
            }
            let start = cursor;
            let brackets = attributes::take(&mut cursor, false);
            let alternative = match owner {
                Owner::Enum => self.variant(&brackets, &mut cursor),
                _ => self.rule_alternative(&brackets, &mut cursor),
            };
            let ends_in_block =
                alternative.code.is_some() && cursor.since(start).last().is_some_and(|last| last.text == "{");
            alternatives.push(alternative);
            if cursor.eat(",").is_none()
                && !cursor.is_empty()
                && !cursor.at_any(&["|", ";"])
                && !ends_in_block
            {
                self.report(missing_comma(cursor));
            }
        }
        alternatives
    }

    fn rule_alternative(&mut self, brackets: &[&Token], cursor: &mut Cursor<'_>) -> Alternative {
        let attributes = self.attributes(brackets, Site::Alternative, false);
        let mut alternative = begin(attributes, None, *cursor);
        let read = self.rule_elements(&mut alternative, cursor).and_then(|()| {
            alternative.code = self.code(cursor)?;
            Ok(())
        });
        if read.is_err() {
            abandon(&mut alternative, cursor, Owner::Rule);
        }
        alternative
    }

    /// Under `#[error]` the text is unreadable, so the parts can only ask for its span.
    fn rule_elements(&mut self, alternative: &mut Alternative, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let is_error = alternative.attributes.error.is_some();
        if !(is_error && at_end_of_parts(*cursor, Owner::Rule)) {
            self.elements(cursor, Owner::Rule, &mut alternative.elements)?;
        }
        let mut parts = alternative.elements.iter().map(|element| &element.part);
        match parts.find(|part| is_error && !matches!(part.kind, PartKind::Span | PartKind::Nothing)) {
            Some(part) => self.fail(
                Diagnostic::error(&part.location, "an `#[error]` alternative has no part but `@`")
                    .help("write `#[error] span:@ => value`; the span is that of the unreadable text"),
            ),
            None => Ok(()),
        }
    }

    fn variant(&mut self, brackets: &[&Token], cursor: &mut Cursor<'_>) -> Alternative {
        let site = if cursor.at("_") { Site::Underscore } else { Site::Variant };
        let mut alternative = begin(self.attributes(brackets, site, false), None, *cursor);
        if self.variant_body(&mut alternative, cursor).is_err() {
            abandon(&mut alternative, cursor, Owner::Enum);
        }
        alternative
    }

    fn variant_body(&mut self, alternative: &mut Alternative, cursor: &mut Cursor<'_>) -> Parsed<()> {
        if cursor.eat("_").is_some() {
            return self.definition_of_type(alternative, cursor, Owner::Enum);
        }
        if !cursor.at_word() {
            return self.fail(cursor.expected("the name of a variant").help("write `Name = parts`"));
        }
        let name = &*alternative.variant.insert(self.name(cursor, "a name")?);
        let is_alone = cursor.is_empty() || cursor.at_any(&[",", "|", ";"]) || at_variant(*cursor);
        match (is_alone, alternative.attributes.error.is_some()) {
            (true, true) => {}
            (true, false) => {
                let kind = PartKind::Name(name.text.clone(), Vec::new());
                alternative.elements.push(Part { kind, location: name.location.clone() }.into());
            }
            (false, true) => {
                let help =
                    format!("write `#[error] {}`; it holds the span of the unreadable text", name.text);
                return self.fail(
                    Diagnostic::error(cursor.location(), "an `#[error]` variant has no parts").help(help),
                );
            }
            (false, false) => self.definition_of_type(alternative, cursor, Owner::Enum)?,
        }
        Ok(())
    }

    /// Reads a struct from its `=` to the end.
    pub(super) fn struct_body(
        &mut self,
        name: &Name,
        item: &mut Attributes,
        mut cursor: Cursor<'_>,
    ) -> Alternative {
        let attributes = Attributes {
            precedence: item.precedence.take(),
            weight: item.weight,
            fallback: item.fallback,
            conditions: std::mem::take(&mut item.conditions),
            ..Attributes::default()
        };
        let mut alternative =
            Alternative { location: name.location.clone(), ..begin(attributes, Some(name.clone()), cursor) };
        if self.definition_of_type(&mut alternative, &mut cursor, Owner::Struct).is_err() {
            abandon(&mut alternative, &mut cursor, Owner::Struct);
        }
        alternative
    }

    /// Reads `= parts`, for a variant or a struct.
    fn definition_of_type(
        &mut self,
        alternative: &mut Alternative,
        cursor: &mut Cursor<'_>,
        owner: Owner,
    ) -> Parsed<()> {
        let name = alternative.variant.as_ref().map_or("_", |name| &name.text);
        let example = if owner == Owner::Struct {
            format!("struct {name} = parts;")
        } else {
            format!("{name} = parts")
        };
        if cursor.at_any(&["(", "{"]) {
            let help = format!("write `{example}`; the fields follow from the parts and their labels");
            return self.fail(cursor.expected("`=`").help(help));
        }
        self.equals_sign(cursor, &example)?;
        self.elements(cursor, owner, &mut alternative.elements)?;
        if cursor.at("=>") {
            let error = Diagnostic::error(&cursor.sign().extent(), "only a `rule` has actions");
            return self.fail(error.help("the fields come from the parts; to compute a value, write `rule Name: Type { parts => value }`"));
        }
        Ok(())
    }

    /// Reads `=`, or reports and accepts another notation's sign for it.
    pub(super) fn equals_sign(&mut self, cursor: &mut Cursor<'_>, example: &str) -> Parsed<()> {
        if !cursor.at("=>") && cursor.eat("=").is_some() {
            return Ok(());
        }
        self.report(cursor.expected("`=`").help(format!("write `{example}`")));
        DEFINERS.into_iter().find_map(|sign| cursor.eat(sign)).map(drop).ok_or(Reported)
    }

    fn elements(&mut self, cursor: &mut Cursor<'_>, owner: Owner, elements: &mut Vec<Element>) -> Parsed<()> {
        while !at_end_of_parts(*cursor, owner) {
            let brackets = attributes::take(cursor, false);
            let attributes = self.attributes(&brackets, Site::Field, false).forwarded;
            let label = at_label(*cursor).then(|| self.label(cursor)).transpose()?;
            let mut parts = Vec::new();
            let read = self.part(cursor, 0, &mut parts);
            let mut parts = parts.into_iter();
            let part = parts.next().unwrap_or_else(|| Part::broken(cursor.location()));
            elements.push(Element { attributes, label, part });
            elements.extend(parts.map(Element::from));
            read?;
        }
        if elements.is_empty() { self.fail(hints::no_parts(*cursor)) } else { Ok(()) }
    }

    fn label(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Name> {
        let label = self.name(cursor, "a label")?;
        cursor.bump();
        if at_label(*cursor) {
            return self
                .fail(Diagnostic::error(cursor.location(), "a part takes only one label").help("keep one"));
        }
        Ok(label)
    }
}

pub(super) fn missing_comma(cursor: Cursor<'_>) -> Diagnostic {
    Diagnostic::error(cursor.previous(), "a `,` is missing after this")
        .help("put a comma between alternatives")
}

fn begin(attributes: Attributes, variant: Option<Name>, cursor: Cursor<'_>) -> Alternative {
    Alternative { attributes, variant, elements: Vec::new(), code: None, location: cursor.location().clone() }
}

/// Gives up the rest of an alternative after a mistake.
fn abandon(alternative: &mut Alternative, cursor: &mut Cursor<'_>, owner: Owner) {
    if !alternative.elements.last().is_some_and(|last| matches!(last.part.kind, PartKind::Broken)) {
        alternative.elements.push(Part::broken(cursor.location()).into());
    }
    cursor.take_until(|here| owner != Owner::Struct && here.at(","));
}

fn at_end_of_parts(cursor: Cursor<'_>, owner: Owner) -> bool {
    cursor.is_empty()
        || cursor.at("=>")
        || match owner {
            Owner::Struct => false,
            Owner::Rule => {
                matches!(cursor.text(), "," | "|" | ";")
                    || !attributes::take(&mut { cursor }, false).is_empty()
            }
            Owner::Enum => {
                cursor.at_any(&[",", ";"]) || at_variant(cursor.after(usize::from(cursor.at("|"))))
            }
        }
}

/// Whether what comes next is surely a variant.
fn at_variant(mut cursor: Cursor<'_>) -> bool {
    let brackets = attributes::take(&mut cursor, false);
    brackets.into_iter().any(attributes::begins_alternative) || at_named(cursor)
}
