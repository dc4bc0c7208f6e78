//! Flags: their declaration, and the brackets that set them.

use super::{
    Parsed, Reader,
    attributes::Site,
    cursor::Cursor,
    items::{Prefix, at_item},
    tree::{Flag, FlagValue},
};

/// Whether `[+A` or `[-A` comes next. Other square brackets are a habit from another notation.
pub(super) fn at_settings(cursor: Cursor<'_>) -> bool {
    cursor.at("[")
        && cursor
            .peek()
            .map(Cursor::within)
            .is_some_and(|inside| inside.at_any(&["+", "-"]) && inside.after(1).at_word())
}

impl Reader<'_> {
    /// Reads `flag A, B;`.
    pub(super) fn flag_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let levels = self.unnamed(prefix, cursor, Site::Flag).inherited.levels;
        let mut body = self.statement(cursor, at_item);
        loop {
            let name = self.name(&mut body, "the name of a flag")?;
            self.syntax.flags.push(Flag { name, levels });
            if body.eat(",").is_none() || body.is_empty() {
                return self.end_of_statement(body);
            }
        }
    }

    /// Reads what stands within `[+A, -B]`.
    pub(super) fn settings(&mut self, mut cursor: Cursor<'_>) -> Parsed<Vec<FlagValue>> {
        let mut settings = Vec::new();
        while !cursor.is_empty() {
            let is_on = cursor.eat("+").is_some();
            if !is_on && cursor.eat("-").is_none() {
                let help = "write `X[+A, -B]`; a flag that is not listed is inherited";
                return self.fail(cursor.expected("`+` or `-`").help(help));
            }
            settings.push(FlagValue { name: self.name(&mut cursor, "the name of a flag")?, is_on });
            if cursor.eat(",").is_none() && !cursor.is_empty() {
                return self.fail(cursor.expected("`,` or `]`").help("write `X[+A, -B]`"));
            }
        }
        Ok(settings)
    }

    /// Reads the arguments of `#[earley::when(A, B)]` or `#[earley::unless(A, B)]`.
    pub(super) fn conditions(&mut self, cursor: &mut Cursor<'_>, is_on: bool) -> Parsed<Vec<FlagValue>> {
        let mut conditions = Vec::new();
        loop {
            conditions.push(FlagValue { name: self.name(cursor, "the name of a flag")?, is_on });
            if cursor.eat(",").is_none() || cursor.is_empty() {
                return Ok(conditions);
            }
        }
    }
}
