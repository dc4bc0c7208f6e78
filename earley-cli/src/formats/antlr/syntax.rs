//! From the text of one `.g4` file to its rules.

use std::sync::Arc;

use earley_grammar::cfg::{Associativity, Precedence};

use super::{Links, characters};
use crate::{
    formats::{
        cursor::{Comments, Cursor},
        reader::{Notation, Reader, range},
    },
    spec::{Class, Expr, Kind, NameId, Spec},
    text::{Place, Report, Source},
};

/// What a file says of other files.
#[derive(Default)]
pub(super) struct Header {
    pub(super) is_lexer: bool,
    pub(super) is_parser: bool,
    pub(super) name: String,
    /// The grammars that it imports, and the lexer that its `tokenVocab` names.
    pub(super) others: Vec<Place>,
    pub(super) ignores_case: bool,
}

struct Antlr<'s> {
    reader: Reader<'s>,
    header: Header,
    links: &'s mut Links,
    /// Of the rule being read: whether it is the lexer's, and whether it ignores case.
    in_lexer: bool,
    ignores_case: bool,
    /// The labelled parts of the alternative being read.
    fields: Vec<(Expr, String)>,
}

/// An imported grammar `ignores_case` if its importer does.
pub(super) fn read(
    spec: Spec,
    source: &Arc<Source>,
    links: &mut Links,
    ignores_case: bool,
) -> (Spec, Header) {
    let (reader, header) =
        (Reader::adding_to(spec, source, Comments::C), Header { ignores_case, ..Header::default() });
    let mut antlr = Antlr { reader, header, links, in_lexer: false, ignores_case, fields: Vec::new() };
    antlr.statements(Antlr::statement, begins_rule);
    (antlr.reader.spec, antlr.header)
}

fn begins_rule(mut cursor: Cursor) -> bool {
    let is_fragment = |name: Place| name.text() == "fragment";
    cursor
        .name(|_| false)
        .is_some_and(|name| is_fragment(name) || cursor.past(Comments::C).peek() == Some(':'))
}

impl<'s> Notation<'s> for Antlr<'s> {
    fn reader(&mut self) -> &mut Reader<'s> {
        &mut self.reader
    }

    fn part(&mut self) -> Result<Option<Expr>, Report> {
        let rest = self.reader.cursor.rest();
        if rest.starts_with(['|', ')', ';', '#']) || rest.starts_with("->") {
            return Ok(None);
        } else if rest.starts_with('{') {
            return self.action().map(|()| Some(Expr::EMPTY));
        } else if rest.starts_with('<') {
            return self.element_options().map(|_| Some(Expr::EMPTY));
        }
        let label = self.label();
        self.reader.skip();
        let (start, atom) = (self.reader.cursor.at, self.atom()?);
        let atom = self.reader.written(atom, start);
        self.element_options()?;
        let mut part = self.reader.postfix(atom, start, true)?;
        if let (Expr::Repeat(_, count), false) = (&mut part, self.in_lexer) {
            // Among tokens, a lazy repeat only prefers one reading to another.
            count.lazy = false;
        }
        self.fields.extend(label.map(|label| (part.clone(), label.text().into())));
        Ok(Some(part))
    }
}

impl Antlr<'_> {
    fn name(&mut self) -> Option<Place> {
        self.reader.ahead().name(|_| false)?;
        self.reader.skip();
        self.reader.cursor.name(|_| false)
    }

    fn expect_name(&mut self, what: &str) -> Result<Place, Report> {
        self.name().ok_or_else(|| self.reader.ahead().expected(what))
    }

    fn next_is(&self, c: char) -> bool {
        self.reader.ahead().peek() == Some(c)
    }

    fn code(&mut self, opening: char, closing: char) -> Result<Place, Report> {
        if !self.next_is(opening) {
            return Err(self.reader.ahead().expected(&format!("`{opening}`")));
        }
        self.reader.skip();
        self.reader.cursor.skip_code(opening, closing)
    }

    fn statement(&mut self) -> Result<(), Report> {
        if self.reader.eat("@") {
            return self.named_action();
        }
        let word = self.expect_name("a rule")?;
        match word.text() {
            _ if self.next_is(':') => self.rule(word, false),
            "lexer" | "parser" => {
                (self.header.is_lexer, self.header.is_parser) =
                    (word.text() == "lexer", word.text() == "parser");
                Ok(())
            }
            "grammar" => {
                self.header.name = self.expect_name("the grammar's name")?.text().into();
                self.reader.expect(";")
            }
            "options" => self.options().map(|ignores_case| {
                self.header.ignores_case = ignores_case.unwrap_or(self.header.ignores_case)
            }),
            "import" => self.imports(),
            "tokens" => self.declared_tokens(),
            "channels" | "finally" => self.code('{', '}').map(drop),
            "catch" => self.code('[', ']').and_then(|_| self.code('{', '}')).map(drop),
            "public" | "private" | "protected" => Ok(()),
            "mode" => Err(needs_modes(word)),
            "fragment" => self.expect_name("a name").and_then(|name| self.rule(name, true)),
            _ => self.rule(word, false),
        }
    }

    /// `@header { .. }` and the like, which change no verdict by themselves.
    fn named_action(&mut self) -> Result<(), Report> {
        self.expect_name("the action's name")?;
        if self.reader.eat("::") {
            self.expect_name("the action's name")?;
        }
        self.code('{', '}').map(drop)
    }

    /// Gives the value of `caseInsensitive`, if it is among them.
    fn options(&mut self) -> Result<Option<bool>, Report> {
        self.reader.expect("{")?;
        let mut ignores_case = None;
        while !self.reader.eat("}") {
            let option = self.expect_name("an option")?;
            self.reader.expect("=")?;
            self.reader.skip();
            let start = self.reader.cursor.at;
            self.reader.cursor.take_while(|c| !matches!(c, ';' | '}'));
            let value = self.reader.cursor.since(start).trimmed(|c| c.is_whitespace() || c == '\'');
            self.reader.eat(";");
            match option.text() {
                "caseInsensitive" => ignores_case = Some(value.text() == "true"),
                "tokenVocab" => self.header.others.push(value),
                "superClass" => self
                    .reader
                    .warn_once(Report::warning("the code of a `superClass` cannot be run").at(option)),
                _ => {}
            }
        }
        Ok(ignores_case)
    }

    fn imports(&mut self) -> Result<(), Report> {
        loop {
            let name = self.expect_name("a grammar's name")?;
            if !self.reader.eat("=") {
                self.header.others.push(name);
                if !self.reader.eat(",") {
                    return self.reader.expect(";");
                }
            }
        }
    }

    fn declared_tokens(&mut self) -> Result<(), Report> {
        self.reader.expect("{")?;
        while let Some(name) = self.name() {
            self.links.declared.push(name);
            self.reader.eat(",");
        }
        self.reader.expect("}")
    }

    fn rule(&mut self, name: Place, is_fragment: bool) -> Result<(), Report> {
        self.in_lexer = name.text().starts_with(char::is_uppercase);
        self.ignores_case = self.header.ignores_case;
        self.preamble()?;
        let kind = if is_fragment {
            Kind::Fragment
        } else if self.in_lexer {
            Kind::Token
        } else {
            Kind::Rule
        };
        let spec = &mut self.reader.spec;
        // A grammar's own rule takes the place of one that it imports.
        let head =
            spec.find_defined(name.text()).is_none().then(|| spec.define(name.text(), kind, name.clone()));
        let mut associativities = Vec::new();
        loop {
            let is_right = self.element_options()?;
            associativities.push(if is_right { Associativity::Right } else { Associativity::Left });
            self.alternative(head)?;
            if !self.eat_bar() {
                break;
            }
        }
        head.into_iter().for_each(|head| give_levels(&mut self.reader.spec, head, &associativities));
        self.reader.expect(";")
    }

    /// What may stand between a rule's name and its colon.
    fn preamble(&mut self) -> Result<(), Report> {
        while !self.reader.eat(":") {
            if self.next_is('[') {
                self.code('[', ']')?;
            } else if self.reader.eat("@") {
                self.named_action()?;
            } else if self.reader.eat("options") {
                self.ignores_case = self.options()?.unwrap_or(self.ignores_case);
            } else if self.reader.eat("throws") || self.reader.eat(",") {
                self.expect_name("an exception")?;
            } else if !self.reader.eat("returns") && !self.reader.eat("locals") {
                return Err(self.reader.ahead().expected("`:`"));
            }
        }
        Ok(())
    }

    fn alternative(&mut self, head: Option<NameId>) -> Result<(), Report> {
        let (offset, body) = (self.reader.ahead().at, self.sequence()?);
        let label = self.reader.eat("#").then(|| self.expect_name("a label")).transpose()?;
        let fields = std::mem::take(&mut self.fields);
        if let Some(head) = head {
            let alternative = self.reader.spec.add_alternative(head, body);
            (alternative.offset, alternative.fields) = (Some(offset), fields);
            alternative.label = label.map(|label| label.text().into());
        }
        let mut separator = "->";
        while self.reader.eat(std::mem::replace(&mut separator, ",")) {
            self.command(head)?;
        }
        Ok(())
    }

    fn command(&mut self, head: Option<NameId>) -> Result<(), Report> {
        let command = self.expect_name("a command")?;
        let argument = if self.next_is('(') { self.code('(', ')')? } else { command.clone() };
        let argument = argument.trimmed(|c| c.is_whitespace() || matches!(c, '(' | ')'));
        match (command.text(), head) {
            ("mode" | "pushMode" | "popMode" | "more", _) => return Err(needs_modes(command)),
            ("channel", _) if matches!(argument.text(), "0" | "DEFAULT_TOKEN_CHANNEL") => {}
            ("skip" | "channel", Some(head)) if self.reader.spec[head].kind == Kind::Token => {
                self.reader.spec[head].kind = Kind::Skip
            }
            ("type", Some(head)) => self.links.retyped.push((head, argument)),
            ("skip" | "channel" | "type", _) => {}
            (other, _) => {
                return Err(Report::error(format!("there is no command `{other}`")).at(command.clone()));
            }
        }
        Ok(())
    }

    /// Takes any `<..>`, and says whether it has `assoc = right`.
    fn element_options(&mut self) -> Result<bool, Report> {
        let options = self.next_is('<').then(|| self.code('<', '>')).transpose()?;
        Ok(options
            .is_some_and(|options| options.text().replace(char::is_whitespace, "").contains("assoc=right")))
    }

    fn action(&mut self) -> Result<(), Report> {
        let place = self.code('{', '}')?;
        let message = match self.reader.eat("?") {
            true => "a predicate cannot be run, so it always holds",
            false => "an action cannot be run, so it is skipped",
        };
        self.reader.warn_once(Report::warning(message).at(place));
        Ok(())
    }

    /// Takes `name =` or `name +=`.
    fn label(&mut self) -> Option<Place> {
        let mut ahead = self.reader.cursor;
        let name = ahead.name(|_| false)?;
        ahead = ahead.past(Comments::C);
        ahead.eat_any(&["=", "+="]).then(|| self.reader.cursor = ahead).map(|()| name)
    }

    fn atom(&mut self) -> Result<Expr, Report> {
        let cursor = &mut self.reader.cursor;
        let start = cursor.at;
        if let Some(name) = cursor.name(|_| false) {
            if !self.in_lexer && self.next_is('[') {
                self.code('[', ']')?;
            }
            Ok(if name.text() == "EOF" { Expr::End } else { self.reader.mention(name) })
        } else if cursor.eat("(") {
            if self.reader.ahead().name(|_| false).is_some_and(|word| word.text() == "options") {
                self.name();
                self.options()?;
            }
            self.reader.eat(":");
            self.group(start, ")")
        } else if cursor.eat("~") {
            self.reader.skip();
            if self.next_is('~') {
                return Err(self.reader.cursor.expected("a set"));
            }
            self.atom().map(|excluded| self.all_but(excluded, start))
        } else if cursor.eat(".") {
            Ok(self.all_but(Expr::NOTHING, start))
        } else if cursor.peek() == Some('[') && self.in_lexer {
            characters::set(cursor).map(|class| self.class(class))
        } else {
            self.literal_or_range(start)
        }
    }

    fn literal_or_range(&mut self, start: usize) -> Result<Expr, Report> {
        if !self.next_is('\'') {
            return Err(self.reader.cursor.expected("a name, a 'literal' or a (group)"));
        }
        let codes = characters::literal(&mut self.reader.cursor)?;
        if self.reader.eat("..") {
            self.reader.skip();
            let (last, place) =
                (characters::literal(&mut self.reader.cursor)?, self.reader.cursor.since(start));
            let (&[low], &[high]) = (&codes[..], &last[..]) else {
                return Err(Report::error("a range needs one character at each end").at(place));
            };
            return range(low, high, place).map(|class| self.class(class));
        }
        let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
        Ok(text.map_or(Expr::NOTHING, |text| Expr::text(text, self.ignores_case)))
    }

    fn class(&self, class: Class) -> Expr {
        Expr::class(if self.ignores_case { class.in_any_case() } else { class })
    }

    /// Any one character or token that `excluded` does not match.
    fn all_but(&mut self, excluded: Expr, start: usize) -> Expr {
        let Reader { cursor, spec, .. } = &mut self.reader;
        if !self.in_lexer {
            let (place, name) =
                (cursor.since(start), if excluded == Expr::NOTHING { "any token" } else { "other token" });
            return Expr::Name(
                *self
                    .links
                    .complements
                    .entry(excluded)
                    .or_insert_with(|| spec.add(name, Kind::Inline, place)),
            );
        }
        let classes: Option<Vec<Class>> = excluded.arms().iter().map(Expr::as_class).collect();
        match classes {
            Some(classes) => Expr::class(Class::of(classes.iter().flat_map(Class::ranges)).negated()),
            None => Expr::Class(Class::any()).except(excluded),
        }
    }
}

/// In a rule that begins with itself, an earlier operator binds more tightly.
fn give_levels(spec: &mut Spec, head: NameId, associativities: &[Associativity]) {
    let name = Expr::Name(head);
    let itself = Some(&name);
    if spec[head].kind != Kind::Rule || !spec[head].bodies().any(|body| body.parts().first() == itself) {
        return;
    }
    let mut level = 0;
    for (alternative, &associativity) in spec[head].alternatives.iter_mut().zip(associativities).rev() {
        let parts = alternative.body.parts();
        if parts.len() > 1 && [parts.first(), parts.last()].contains(&itself) {
            level += 1;
            alternative.precedence = Some(Precedence { level, associativity });
        }
    }
}

fn needs_modes(place: Place) -> Report {
    let report =
        Report::error(format!("`{}` needs a lexer with modes, which ours does not have", place.text()))
            .at(place);
    report.help(
        "in `grammar!`, only the tokens that the rules can take compete, and `#[immediate]` stops skipping",
    )
}
