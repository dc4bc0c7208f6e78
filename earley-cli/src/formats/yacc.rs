//! The grammars of yacc and Bison. Actions are skipped, and the input is the tokens' names.
//!
//! A level goes to each alternative that begins or ends with its own nonterminal. Where yacc settles any other
//! conflict, by a level or by default, both readings remain.

use std::sync::Arc;

use earley_grammar::cfg::{Associativity, Precedence};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    cursor::{Comments, Cursor},
    reader::Reader,
};
use crate::{
    spec::{Expr, Input, Kind, NameId, Spec},
    text::{Place, Report, Source, is_blank},
};

/// A type that more tokens share is that of keywords, whose names say all that their values would.
const MOST_TOKENS_WITH_VALUES: usize = 32;

struct Yacc<'s> {
    reader: Reader<'s>,
    levels: FxHashMap<NameId, Precedence>,
    last_level: u32,
    /// The token of each string alias, by its spelling.
    aliases: FxHashMap<&'s str, NameId>,
    /// The `<type>` of each token that has one.
    types: FxHashMap<NameId, &'s str>,
    /// The symbols whose values some action uses.
    valued: FxHashSet<NameId>,
    start: Option<Place>,
}

/// An alternative, while it is being read.
#[derive(Default)]
struct Draft {
    symbols: Vec<NameId>,
    /// What `$1`, `$2` and so on refer to. An action within the alternative takes a number too.
    numbered: Vec<Option<NameId>>,
    prec: Option<(NameId, Place)>,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Spec, Report> {
    let mut yacc = Yacc {
        reader: Reader::new(source, Comments::C, Input::Words),
        levels: FxHashMap::default(),
        last_level: 0,
        aliases: FxHashMap::default(),
        types: FxHashMap::default(),
        valued: FxHashSet::default(),
        start: None,
    };
    let has_declarations = source.text.contains("%%");
    while has_declarations && yacc.reader.skip() && !yacc.reader.eat("%%") {
        yacc.declaration()?;
    }
    while yacc.reader.skip() && !yacc.reader.cursor.eat("%%") {
        if yacc.reader.cursor.rest().starts_with(['%', ';']) { yacc.declaration()? } else { yacc.rule()? }
    }
    yacc.finish()
}

fn name(cursor: &mut Cursor) -> Option<Place> {
    cursor.name(|c| matches!(c, '.' | '-'))
}

/// Takes the `[name]` that Bison allows after a symbol or an action.
fn reference<'s>(cursor: &mut Cursor<'s>) -> Option<&'s str> {
    let name = cursor.eat("[").then(|| cursor.take_while(|c| c != ']'));
    cursor.eat(if name.is_some() { "]" } else { "" });
    name
}

fn begins_rule(mut cursor: Cursor) -> bool {
    let is_name = name(&mut cursor).is_some();
    reference(&mut cursor);
    is_name && cursor.past(Comments::C).peek() == Some(':')
}

impl<'s> Yacc<'s> {
    fn declaration(&mut self) -> Result<(), Report> {
        let cursor = &mut self.reader.cursor;
        let start = cursor.at;
        if cursor.eat("%{") {
            cursor.at += cursor.rest().find("%}").ok_or_else(|| cursor.unclosed(start, "`%{`"))? + "%}".len();
            return Ok(());
        } else if cursor.eat(";") {
            return Ok(());
        }
        let directive = cursor.eat("%").then(|| name(cursor)).flatten();
        match directive.ok_or_else(|| cursor.expected("a declaration, such as `%token`, or `%%`"))?.text() {
            "token" | "term" => self.tokens(None),
            "left" => self.tokens(Some(Associativity::Left)),
            // With no associativity, yacc shifts.
            "right" | "precedence" => self.tokens(Some(Associativity::Right)),
            "nonassoc" | "binary" => self.tokens(Some(Associativity::None)),
            "start" => {
                self.reader.skip();
                self.start = name(&mut self.reader.cursor);
                self.skip_arguments()
            }
            _ => self.skip_arguments(),
        }
    }

    fn skip_arguments(&mut self) -> Result<(), Report> {
        while self.reader.skip() && !self.reader.cursor.rest().starts_with(['%', ';']) {
            let cursor = &mut self.reader.cursor;
            match cursor.peek() {
                Some('{') => drop(cursor.skip_code('{', '}')?),
                Some('"' | '\'') => drop(literal(cursor)?),
                _ => drop(cursor.bump()),
            }
        }
        Ok(())
    }

    /// Declares tokens, each perhaps with a type, a number and an alias, and perhaps gives them a new level.
    fn tokens(&mut self, associativity: Option<Associativity>) -> Result<(), Report> {
        self.last_level += u32::from(associativity.is_some());
        let (mut ty, mut last) = (None, None);
        while self.reader.skip() && !self.reader.cursor.rest().starts_with(['%', ';']) {
            let cursor = &mut self.reader.cursor;
            let start = *cursor;
            if cursor.peek() == Some('<') {
                cursor.skip_code('<', '>')?;
                ty = Some(&start.rest()[..cursor.at - start.at]);
            } else if cursor.peek().is_some_and(|c| c.is_ascii_digit()) {
                cursor.word();
            } else if cursor.eat_any(&[",", "_(", ")"]) {
            } else if let (Some('"'), Some(token), None) = (cursor.peek(), last, associativity) {
                let alias = literal(cursor)?;
                self.aliases.insert(alias, token);
                if let Kind::Extern { words, .. } = &mut self.reader.spec[token].kind {
                    words.extend(words_of(alias));
                }
            } else {
                let token = self.symbol(true)?;
                self.types.extend(ty.map(|ty| (token, ty)));
                let level = self.last_level;
                self.levels
                    .extend(associativity.map(|associativity| (token, Precedence { level, associativity })));
                last = Some(token);
            }
        }
        Ok(())
    }

    /// A name or a literal. A literal is a token, and so is a name that is being `declared`.
    fn symbol(&mut self, declared: bool) -> Result<NameId, Report> {
        let Reader { cursor, spec, .. } = &mut self.reader;
        let start = cursor.at;
        let words = match name(cursor) {
            Some(name) if declared => vec![name.text().to_owned()],
            Some(name) => return Ok(spec.mention(name.text(), name.clone())),
            None => match literal(cursor)? {
                alias if self.aliases.contains_key(alias) => return Ok(self.aliases[alias]),
                spelling => words_of(spelling),
            },
        };
        let place = cursor.since(start);
        Ok(spec.define(place.text(), Kind::Extern { words, has_value: false }, place.clone()))
    }

    fn rule(&mut self) -> Result<(), Report> {
        let cursor = &mut self.reader.cursor;
        let name = name(cursor).ok_or_else(|| cursor.expected("a name to begin a rule"))?;
        reference(cursor);
        self.reader.expect(":")?;
        let head = self.reader.spec.define(name.text(), Kind::Rule, name.clone());
        if self.reader.spec[head].kind != Kind::Rule {
            return Err(
                Report::error(format!("`{}` is a token, and cannot have rules", name.text())).at(name)
            );
        }
        loop {
            let (offset, draft) = (self.reader.ahead().at, self.alternative()?);
            self.add(head, &draft, offset);
            while self.reader.eat(";") {}
            if !self.reader.eat("|") {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self) -> Result<Draft, Report> {
        let mut draft = Draft::default();
        while self.reader.skip() {
            let cursor = &mut self.reader.cursor;
            let start = cursor.at;
            if cursor.rest().starts_with(['|', ';'])
                || cursor.rest().starts_with("%%")
                || begins_rule(*cursor)
            {
                break;
            } else if cursor.eat("%prec") {
                self.reader.skip();
                draft.prec = Some((self.symbol(true)?, self.reader.cursor.since(start)));
            } else if cursor.eat_any(&["%dprec", "%expect-rr", "%expect"]) {
                cursor.skip_spaces();
                cursor.word();
            } else if cursor.eat("%?") {
                let warning =
                    Report::warning("a predicate cannot be run, so it always holds").at(cursor.since(start));
                self.reader.warn_once(warning);
            } else if cursor.peek() == Some('<') {
                cursor.skip_code('<', '>')?;
            } else if cursor.peek() == Some('{') {
                let action = cursor.skip_code('{', '}')?;
                self.valued.extend(
                    references(action.text()).filter_map(|nth| *draft.numbered.get(nth.checked_sub(1)?)?),
                );
                draft.numbered.push(None);
            } else if !cursor.eat_any(&["%empty", "%merge", "="]) && reference(cursor).is_none() {
                let symbol = self.symbol(false)?;
                self.valued.extend(reference(&mut self.reader.cursor).map(|_| symbol));
                draft.symbols.push(symbol);
                draft.numbered.push(Some(symbol));
            }
        }
        // The default action passes the value on.
        if let [Some(only)] = draft.numbered[..] {
            self.valued.insert(only);
        }
        Ok(draft)
    }

    fn add(&mut self, head: NameId, Draft { symbols, prec, .. }: &Draft, offset: usize) {
        let spec = &self.reader.spec;
        let level = |symbol: Option<&NameId>| self.levels.get(symbol?).copied();
        let last_token = symbols.iter().rfind(|&&symbol| matches!(spec[symbol].kind, Kind::Extern { .. }));
        let own = level(prec.as_ref().map(|(token, _)| token).or(last_token));
        // yacc compares the alternative that ends with the token that would go on, which is the one after the operand.
        let [begins, ends] =
            [symbols.first(), symbols.last()].map(|end| end == Some(&head) && symbols.len() > 1);
        let precedence = match (begins, ends) {
            (true, true) => own.or(level(symbols.get(1))),
            (true, false) => level(symbols.get(1)).or(own),
            (false, true) => own,
            (false, false) => None,
        };
        if let Some((_, place)) = prec.as_ref().filter(|_| !begins && !ends) {
            let warning = Report::warning(
                "`%prec` counts only where an alternative begins or ends with its own nonterminal",
            );
            let note = "where yacc would use it to choose between two readings, both remain".to_owned();
            self.reader.warn_once(warning.at(place.clone()).note(note));
        }
        let alternative =
            self.reader.spec.add_alternative(head, Expr::sequence(symbols.iter().copied().map(Expr::Name)));
        (alternative.precedence, alternative.offset) = (precedence, Some(offset));
    }

    fn finish(self) -> Result<Spec, Report> {
        let mut spec = self.reader.spec;
        // yacc's own token for recovery matches no input.
        if let Some(error) = spec.find("error").filter(|&id| !spec[id].is_rule()) {
            spec.define("error", Kind::Inline, spec[error].place.clone());
            spec[error].kind = Kind::Inline;
        }
        let mut sharing = FxHashMap::default();
        self.types.values().for_each(|ty| *sharing.entry(ty).or_insert(0) += 1);
        for &id in &self.valued {
            let is_name = !spec[id].name.starts_with(['\'', '"']);
            let is_typed = self
                .types
                .get(&id)
                .map_or(self.types.is_empty(), |ty| sharing[ty] <= MOST_TOKENS_WITH_VALUES);
            if let Kind::Extern { has_value, .. } = &mut spec[id].kind {
                *has_value = is_name && is_typed;
            }
        }
        if let Some(start) = self.start {
            let rule = spec.find(start.text()).filter(|&id| spec[id].kind == Kind::Rule);
            spec.start = Some(
                rule.ok_or_else(|| Report::error(format!("`{}` has no rules", start.text())).at(start))?,
            );
        }
        Ok(spec)
    }
}

/// Takes `'+'` or `"<="`, and gives it as it is spelled.
fn literal<'s>(cursor: &mut Cursor<'s>) -> Result<&'s str, Report> {
    let start = *cursor;
    let quote = cursor
        .peek()
        .filter(|c| matches!(c, '\'' | '"'))
        .ok_or_else(|| cursor.expected("a name or a 'literal'"))?;
    cursor.bump();
    loop {
        match cursor.bump() {
            None | Some('\n') => return Err(cursor.unclosed(start.at, "string")),
            Some('\\') => drop(cursor.bump()),
            Some(c) if c == quote => return Ok(&start.rest()[..cursor.at - start.at]),
            Some(_) => {}
        }
    }
}

/// The words for a literal in the input: without its quotes, and with them.
fn words_of(spelling: &str) -> Vec<String> {
    let bare = match &spelling[1..spelling.len() - 1] {
        escaped @ (r"\'" | r#"\""# | r"\\") => &escaped[1..],
        bare => bare,
    };
    [bare, spelling]
        .into_iter()
        .filter(|word| !word.is_empty())
        .map(|word| word.replace(is_blank, "␣"))
        .collect()
}

/// The numbers in an action's `$1` and `$<type>2`.
fn references(action: &str) -> impl Iterator<Item = usize> {
    action.split('$').skip(1).filter_map(|rest| {
        let rest = if rest.starts_with('<') { rest.split_once('>')?.1 } else { rest };
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    })
}
