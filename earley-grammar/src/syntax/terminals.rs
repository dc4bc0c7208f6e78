//! The items that say how text becomes tokens: `token`, `skip`, `pattern` and `extern`.

use super::{
    Parsed, Reader,
    alternatives::missing_comma,
    attributes::{self, Site},
    cursor::Cursor,
    items::{Prefix, at_item},
    parts::at_named,
    tree::{Body, Definition, Lexer, LexerArm, NamedPattern, Pattern, Quoted, Skip},
};
use crate::diagnostic::Diagnostic;

impl Reader<'_> {
    pub(super) fn token_item(&mut self, definition: &mut Definition, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let mut body = self.statement(cursor, at_item);
        if body.at(":") && !body.at_any(&["::=", ":="]) && !body.after(1).at_literal() {
            body.bump();
            definition.ty = Some(self.rust_type(&mut body, &["="]));
        }
        let example = format!("token {} = r\"[a-z]+\";", definition.name.text);
        let pattern =
            self.equals_sign(&mut body, &example).and_then(|()| self.pattern(&mut body, &example)).ok();
        let mut conversion = None;
        if pattern.is_some()
            && let Ok(code) = self.code(&mut body)
        {
            conversion = code;
            let _ = self.end_of_statement(body);
        }
        definition.body = Body::Token { pattern, conversion };
        Ok(())
    }

    pub(super) fn skip_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let attributes = self.unnamed(prefix, cursor, Site::Skip);
        let mut body = self.statement(cursor, at_item);
        let name = at_named(body).then(|| self.name(&mut body.take(2), "a name")).transpose()?;
        if let Ok(pattern) = self.pattern(&mut body, "skip r\"\\s+\";") {
            let (joins, levels) = (attributes.joins, attributes.inherited.levels);
            self.syntax.skips.push(Skip { name, pattern, joins, levels });
            let _ = self.end_of_statement(body);
        }
        Ok(())
    }

    pub(super) fn pattern_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let levels = self.unnamed(prefix, cursor, Site::Pattern).inherited.levels;
        let mut body = self.statement(cursor, at_item);
        let name = self.name(&mut body, "a name")?;
        let example = format!("pattern {} = r\"[a-z]+\";", name.text);
        self.equals_sign(&mut body, &example)?;
        let regex = self.regex(&mut body, &example)?;
        self.syntax.patterns.push(NamedPattern { name, regex, levels });
        self.end_of_statement(body)
    }

    fn regex(&mut self, cursor: &mut Cursor<'_>, example: &str) -> Parsed<Quoted> {
        let regex = self.quoted(cursor, "a pattern in quotes", &format!("write `{example}`"))?;
        if cursor.at_literal() || cursor.at_any(&["|", "+", "*", "?", "~", "..", "("]) {
            let error = Diagnostic::error(cursor.location(), "a pattern is one string");
            return self.fail(error.help("move the rest inside the quotes, as in `r\"(a|b)+c\"`"));
        }
        if cursor.at_word() && !cursor.at("then") {
            let help = "to reuse a piece, declare `pattern Piece = \"..\";` and write `(?&Piece)` inside the quotes;\n\
                        a conversion follows `=>`, and a function that finds the end follows `then`";
            return self.fail(cursor.expected("`;`").help(help));
        }
        Ok(regex)
    }

    fn pattern(&mut self, cursor: &mut Cursor<'_>, example: &str) -> Parsed<Pattern> {
        let regex = self.regex(cursor, example)?;
        let then = match cursor.eat("then") {
            Some(keyword) => Some((self.expression(cursor)?, keyword.location.clone())),
            None => None,
        };
        Ok(Pattern { regex, then })
    }

    pub(super) fn extern_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let location = cursor.location().clone();
        self.unnamed(prefix, cursor, Site::Other);
        let ty = self.rust_type(cursor, &["{", ";"]);
        let error = match (cursor.eat("{"), &self.syntax.lexer) {
            (Some(body), None) => {
                let arms = self.lexer_arms(Cursor::within(body));
                self.syntax.lexer = Some(Lexer { ty, arms, location });
                return Ok(());
            }
            (Some(_), Some(_)) => Diagnostic::error(&location, "the grammar already has an `extern` block")
                .help("put all tokens in one"),
            (None, _) => cursor.expected("`{`").help("write `extern Tok { \"+\" = Tok::Plus, .. }`"),
        };
        self.syntax.is_partial = true;
        self.fail(error)
    }

    fn lexer_arms(&mut self, mut cursor: Cursor<'_>) -> Vec<LexerArm> {
        let mut arms = Vec::new();
        while !cursor.is_empty() {
            let start = cursor;
            let prefix = Prefix { brackets: attributes::take(&mut cursor, false), public: None };
            let read = if cursor.at_word() {
                self.definition(&prefix, &mut cursor, Site::ExternToken, |reader, definition, cursor| {
                    reader.named_arm(definition, cursor, &mut arms)
                })
            } else {
                self.literal_arm(&prefix, &mut cursor).map(|arm| arms.push(arm))
            };
            if read.is_err() {
                self.syntax.is_partial = true;
                cursor.take_until(|here| here.at(","));
            }
            let ends_in_block = cursor.since(start).last().is_some_and(|last| last.text == "{");
            if cursor.eat(",").is_none() && !cursor.is_empty() && !ends_in_block {
                self.report(missing_comma(cursor).help("put a comma between tokens"));
                cursor.eat(";");
            }
        }
        arms
    }

    fn literal_arm(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<LexerArm> {
        let display_name = self.attributes(&prefix.brackets, Site::ExternToken, false).display_name;
        let literal = self.quoted(cursor, "a name or text in quotes", "write `\"+\" = Tok::Plus`")?;
        self.equals_sign(cursor, &format!("{:?} = Tok::Variant", literal.text))?;
        let pattern = self.rust_pattern(cursor)?;
        if cursor.at("=>") {
            let error = Diagnostic::error(cursor.location(), "a literal has no value");
            return self.fail(error.help("give the token a name and a type: `Num: f64 = Tok::Num(n) => n`"));
        }
        Ok(LexerArm { literal: Some(literal), display_name, pattern })
    }

    fn named_arm(
        &mut self,
        definition: &mut Definition,
        cursor: &mut Cursor<'_>,
        arms: &mut Vec<LexerArm>,
    ) -> Parsed<()> {
        if cursor.eat(":").is_some() {
            definition.ty = Some(self.rust_type(cursor, &["=", ","]));
        }
        let name = &definition.name;
        self.equals_sign(cursor, &format!("{0} = Tok::{0}", name.text))?;
        let pattern = self.rust_pattern(cursor)?;
        let value = self.code(cursor)?;
        if value.is_some() != definition.ty.is_some() {
            let (has, lacks) = if value.is_some() { ("value", "type") } else { ("type", "value") };
            let error =
                Diagnostic::error(&name.location, format!("`{}` has a {has} but no {lacks}", name.text));
            self.report(error.help(format!("write `{0}: Type = Tok::{0}(value) => value`", name.text)));
            return Ok(());
        }
        definition.body = Body::Extern { arm: arms.len(), value };
        arms.push(LexerArm { literal: None, display_name: None, pattern });
        Ok(())
    }
}
