//! Cuts a file of BNF into rules, and each rule into names, strings, words and signs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{
    formats::{
        cursor::{ARROWS, Comments, Cursor, closing_quotes},
        nearley,
        reader::warn_once,
    },
    spec::{Class, Count, Spec},
    text::{Place, Report, Source, is_blank},
};

/// These define a name wherever they stand.
const DEFINES: [&str; 3] = ["::==", "::=", "⩴"];
/// These are common as terminals too, so they define only a name that begins its line.
const WEAK_ARROWS: [&str; 12] = ["-->", "==>", ":==", ":=", "=>", "<-", "::", ":-", "⇒", "←", "=", ":"];

const BLOCK_COMMENTS: Comments =
    Comments { line: &[], block: &[("/*", "*/"), ("(*", "*)")], ..Comments::HASH };
const LINE_COMMENTS: [&str; 5] = ["#", "//", ";", "--", "%"];

pub(super) struct Rule {
    pub(super) name: String,
    pub(super) place: Place,
    pub(super) body: Vec<Piece>,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub(super) kind: Kind,
    pub(super) place: Place,
    /// Whether it touches the piece before it.
    pub(super) is_tight: bool,
    pub(super) begins_line: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Name(String),
    Quoted(String),
    Class(Class),
    /// `{2}` or `{1,3}`, where it touches its operand.
    Count(Count),
    /// `? any letter ?`.
    Prose,
    /// Letters and digits with no brackets or quotes.
    Word,
    Sign(char),
    Bar,
    Ellipsis,
}

/// `<name> ::=`, perhaps after the rule's number.
struct Head<'s> {
    name: String,
    place: Place,
    has_brackets: bool,
    arrow: &'static str,
    indentation: Option<usize>,
    after: Cursor<'s>,
}

pub(super) struct Scanner<'s> {
    cursor: Cursor<'s>,
    pub(super) spec: Spec,
    /// The names that seem to be defined.
    heads: FxHashSet<String>,
    /// Of the first rule. The others are expected to look like it.
    pub(super) has_brackets: bool,
    arrow: Option<&'static str>,
    /// Whether the file quotes its terminals, so that a sign is most likely not one.
    has_quotes: bool,
    /// Of the line on which the current rule began.
    indentation: usize,
}

impl<'s> Scanner<'s> {
    pub(super) fn new(source: &'s Arc<Source>, spec: Spec, has_quotes: bool) -> Scanner<'s> {
        let (mut lines, mut heads) = (Cursor::new(source), FxHashSet::default());
        while lines.skip_to_content() {
            heads.extend(head(lines).map(|head| head.name));
            lines.skip_line();
        }
        Scanner {
            cursor: Cursor::new(source),
            spec,
            heads,
            has_brackets: true,
            arrow: None,
            has_quotes,
            indentation: 0,
        }
    }

    pub(super) fn rules(&mut self) -> Vec<Rule> {
        let mut rules = Vec::new();
        while self.skip(None) {
            match self.rule() {
                Ok(rule) => rules.push(rule),
                Err(report) => {
                    self.spec.reports.push(report);
                    self.cursor.skip_line();
                    while self.skip(None) && head(self.cursor).is_none() {
                        self.cursor.skip_line();
                    }
                }
            }
        }
        rules
    }

    fn rule(&mut self) -> Result<Rule, Report> {
        let Some(head) = head(self.cursor) else {
            let mut ahead = self.cursor;
            let expected = if bracketed_name(&mut ahead).is_some() {
                "`::=`"
            } else {
                "a name and `::=` to begin a rule"
            };
            ahead.skip_spaces();
            return Err(ahead.expected(expected));
        };
        if self.arrow.is_none() {
            (self.arrow, self.has_brackets) = (Some(head.arrow), head.has_brackets);
        } else if self.arrow != Some(head.arrow) && WEAK_ARROWS.contains(&head.arrow) {
            let warning = Report::warning(format!("`{}` is taken to begin a rule here", head.arrow));
            warn_once(
                &mut self.spec,
                warning.at(head.place.clone()).help("if the rule above goes on, indent this line"),
            );
        }
        (self.cursor, self.indentation) = (head.after, head.indentation.unwrap_or(self.indentation));
        let mut body: Vec<Piece> = Vec::new();
        while self.skip(Some(&body)) && !self.begins_rule(body.last()) {
            let (start, begins_line) = (self.cursor.at, self.cursor.indentation().is_some());
            let is_tight = body.last().is_some_and(|last| last.place.range.end == start);
            let kind = self.piece(body.last().filter(|_| is_tight))?;
            body.push(Piece { kind, place: self.cursor.since(start), is_tight, begins_line });
        }
        Ok(Rule { name: head.name, place: head.place, body })
    }

    fn begins_rule(&self, last: Option<&Piece>) -> bool {
        let Some(head) = head(self.cursor) else { return false };
        let is_usual = Some(head.arrow) == self.arrow && head.has_brackets == self.has_brackets;
        let follows_end = last.is_some_and(|last| matches!(last.kind, Kind::Sign(';' | '.')));
        let is_awaited = last.is_none_or(|last| last.kind == Kind::Bar);
        match head.indentation {
            _ if DEFINES.contains(&head.arrow) => {
                head.has_brackets
                    || !last.is_some_and(|it| it.place.range.end == self.cursor.at && it.kind == Kind::Word)
            }
            _ if is_usual && follows_end => true,
            Some(_) if (is_usual || head.has_brackets && !is_awaited) && ARROWS.contains(&head.arrow) => true,
            Some(indentation) if is_usual => indentation <= self.indentation,
            Some(indentation) => {
                indentation <= self.indentation && head.has_brackets == self.has_brackets && !is_awaited
            }
            None => is_usual && head.has_brackets && ARROWS.contains(&head.arrow),
        }
    }

    /// Skips white space and comments, within a rule's `body` or between rules. Says whether any text is left.
    fn skip(&mut self, body: Option<&[Piece]>) -> bool {
        loop {
            self.cursor.take_while(is_blank);
            let mut ahead = self.cursor;
            let mark = ["/*", "(*"].iter().chain(&LINE_COMMENTS).find(|&mark| ahead.rest().starts_with(mark));
            let Some(mark) = mark.filter(|mark| body.is_none_or(|body| self.is_comment(mark, body))) else {
                return self.cursor.peek().is_some();
            };
            self.spec.comments.extend(ahead.comment(Comments { line: &LINE_COMMENTS, ..BLOCK_COMMENTS }));
            if body.is_some() && !self.has_quotes && *mark != "#" && self.cursor.indentation().is_none() {
                self.doubt(mark, "begin a comment", "if it is a terminal, put it in quotes");
            }
            self.cursor = ahead;
        }
    }

    /// Whether the `mark` at the cursor begins a comment. Where terminals have no quotes, it may be one of them.
    fn is_comment(&mut self, mark: &str, body: &[Piece]) -> bool {
        let (line, last) = (&self.cursor.line()[mark.len()..], body.last());
        let begins_line = self.cursor.indentation().is_some();
        let is_tight = last.is_some_and(|last| last.place.range.end == self.cursor.at);
        let begins_alternative = last.is_none_or(|last| last.kind == Kind::Bar);
        let words = line.trim_start_matches(|c| is_blank(c) || mark.contains(c));
        let is_prose = words.starts_with(char::is_alphabetic)
            && !line.contains(['<', '⟨', '|'])
            && !self.has_plain_name(line);
        match mark {
            "#" if self.has_quotes => {
                !(line.starts_with('x') && line[1..].starts_with(|c: char| c.is_ascii_hexdigit()))
            }
            "/*" | "(*" => {
                let inside =
                    line.split_once(if mark == "/*" { "*/" } else { "*)" }).map(|(inside, _)| inside);
                let is_text =
                    inside.is_none_or(|inside| inside.contains(['<', '|']) || self.has_plain_name(inside));
                self.has_quotes || self.cursor.indentation() == Some(0) || !is_text
            }
            "//" if self.has_quotes => true,
            ";" | "--" | "%" if self.has_quotes => {
                let mut after = self.cursor;
                after.eat(mark);
                after.skip_spaces();
                begins_line && !words.is_empty() || is_prose && head(after).is_none()
            }
            "#" | "//" if begins_line => true,
            _ if begins_line => self.cursor.indentation() == Some(0) && !words.is_empty(),
            "#" if is_tight && last.is_some_and(|last| matches!(last.kind, Kind::Word | Kind::Sign(_))) => {
                false
            }
            "#" => {
                let goes_on = words.starts_with(['<', '⟨', '|'])
                    || self.has_plain_name(words.split(' ').next().unwrap_or(words));
                let is_comment = !goes_on && (!begins_alternative || line.starts_with(is_blank) && is_prose);
                if !is_comment {
                    self.doubt(mark, "be a terminal", "a comment can have a line of its own");
                } else if begins_alternative || !is_prose {
                    self.doubt(mark, "begin a comment", "if it is a terminal, put it in quotes");
                }
                is_comment
            }
            "//" => !is_tight && !begins_alternative && is_prose,
            _ => {
                if !is_tight && is_prose && words.split_whitespace().count() > 1 {
                    self.doubt(mark, "be a terminal", "a comment can have a line of its own");
                }
                false
            }
        }
    }

    fn has_plain_name(&self, text: &str) -> bool {
        !self.has_brackets
            && !self.has_quotes
            && text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| self.heads.contains(word))
    }

    fn doubt(&mut self, mark: &str, meaning: &str, help: &str) {
        let mut ahead = self.cursor;
        ahead.eat(mark);
        let warning = Report::warning(format!("`{mark}` is taken to {meaning} here"));
        warn_once(&mut self.spec, warning.at(ahead.since(self.cursor.at)).help(help));
    }

    /// `touched` is the piece before, if there is no space between.
    fn piece(&mut self, touched: Option<&Piece>) -> Result<Kind, Report> {
        let start = self.cursor.at;
        let continues_word = !self.has_quotes && touched.is_some_and(|last| last.kind == Kind::Word);
        let mut ahead = self.cursor;
        let name = bracketed_name(&mut ahead).filter(|name| {
            self.has_brackets || self.has_quotes && !name.contains(['"', '\'']) || self.heads.contains(name)
        });
        if let Some(name) = name {
            self.cursor = ahead;
            return Ok(Kind::Name(name));
        } else if let Some(text) = if continues_word { None } else { self.string()? } {
            return Ok(Kind::Quoted(text));
        } else if let Some(class) = self.class()? {
            return Ok(Kind::Class(class));
        }
        let cursor = &mut self.cursor;
        if cursor.eat_any(&DEFINES) {
            Err(Report::error("`::=` must follow the name that it defines").at(cursor.since(start)))
        } else if cursor.eat_any(&["...", "…", "..", "⋯"]) {
            Ok(Kind::Ellipsis)
        } else if cursor.eat_any(&["|", "∣", "│"]) {
            Ok(Kind::Bar)
        } else if let Some(count) = (self.has_quotes && touched.is_some()).then(|| count(cursor)).flatten() {
            Ok(Kind::Count(count))
        } else if self.has_quotes && touched.is_none_or(|last| last.kind == Kind::Sign('(')) && prose(cursor)
        {
            Ok(Kind::Prose)
        } else if let Some(code) = self.has_quotes.then(|| code(cursor)).flatten() {
            Ok(Kind::Class(Class::of_codes(code, code)))
        } else if plain_name(cursor, !self.has_brackets) {
            Ok(Kind::Word)
        } else {
            Ok(Kind::Sign(cursor.bump().unwrap_or_default()))
        }
    }

    /// A quote is a terminal itself where it stands alone, or around names.
    fn string(&mut self) -> Result<Option<String>, Report> {
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        let Some(closing) = ahead.bump().and_then(closing_quotes) else { return Ok(None) };
        let (stands_alone, mut inside) = (ahead.peek().is_none_or(is_blank), ahead);
        inside.skip_spaces();
        let holds_name = bracketed_name(&mut inside).is_some_and(|name| self.heads.contains(&name));
        let holds_bar = inside.eat("|") && inside.peek().is_some_and(is_blank) && !self.has_quotes;
        if stands_alone && (holds_name || holds_bar) {
            return Ok(None);
        }
        let mut text = String::new();
        while !ahead.at_line_end() {
            match ahead.bump() {
                Some('\\') => text.push(escape(&mut ahead, closing)),
                Some(c) if closing.contains(&c) => {
                    // `"""` is the quote itself.
                    text.extend((text.is_empty() && ahead.eat(c.encode_utf8(&mut [0; 4]))).then_some(c));
                    self.cursor = ahead;
                    return Ok(Some(text));
                }
                other => text.extend(other),
            }
        }
        if stands_alone { Ok(None) } else { Err(ahead.unclosed(start, "string")) }
    }

    /// Square brackets hold a class if they have a range, and no name or string.
    fn class(&mut self) -> Result<Option<Class>, Report> {
        let Some(rest) = self.cursor.line().strip_prefix('[') else { return Ok(None) };
        let Some((inside, _)) = rest.split_once(']') else { return Ok(None) };
        if inside.trim_start().starts_with('[') && inside.contains('-') || inside.contains(" [") {
            // An option around a class.
            return Ok(None);
        }
        let chars: Vec<char> = inside.chars().collect();
        let is_range = |three: &[char]| {
            let kinds = [char::is_lowercase, char::is_uppercase, char::is_numeric];
            three[1] == '-'
                && three[0] < three[2]
                && kinds.iter().any(|kind| kind(three[0]) && kind(three[2]))
        };
        let mut words = inside.split(|c: char| is_blank(c) || "<>|".contains(c));
        let has_names =
            words.any(|word| self.heads.contains(word)) || inside.starts_with('<') && inside.contains('>');
        let is_compact = !inside.trim().contains(' ') && !inside.starts_with(' ') && !inside.is_empty();
        let has_string = ['"', '\''].iter().any(|&quote| inside.split(quote).count() > 2);
        let is_class = inside.starts_with('^') && self.has_quotes
            || !has_names
                && !has_string
                && (chars.windows(3).any(is_range) && !inside.contains(" - ")
                    || self.has_quotes && (is_compact || inside.contains('\\')));
        if !is_class {
            return Ok(None);
        }
        nearley::characters::class(&mut self.cursor, code).map(Some)
    }
}

/// What a backslash stands for, with what follows it. `"\"` is the backslash itself.
fn escape(cursor: &mut Cursor, closing: &[char]) -> char {
    let mut ahead = *cursor;
    let escaped = ahead.escaped_code().and_then(char::from_u32).or_else(|| match ahead.bump()? {
        '\\' => Some('\\'),
        c if closing.contains(&c) => ahead.peek().is_some_and(|c| !is_blank(c) && c != '|').then_some(c),
        _ => None,
    });
    escaped.inspect(|_| *cursor = ahead).unwrap_or('\\')
}

/// Takes `#x20` or `%x20`.
fn code(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = *cursor;
    ahead.eat_any(&["#x", "%x"]).then(|| ahead.number(16, usize::MAX))?.inspect(|_| *cursor = ahead)
}

fn count(cursor: &mut Cursor) -> Option<Count> {
    let mut ahead = *cursor;
    let min = ahead.eat("{").then(|| ahead.number(10, usize::MAX))??;
    let max = if ahead.eat(",") { ahead.number(10, usize::MAX) } else { Some(min) };
    (ahead.eat("}") && max.is_none_or(|max| max >= min))
        .then(|| *cursor = ahead)
        .map(|()| Count::new(min, max))
}

/// Takes `? some words ?`, if it begins its alternative or group. After a part, `?` makes an option.
fn prose(cursor: &mut Cursor) -> bool {
    let words = cursor.line().strip_prefix("? ").and_then(|rest| rest.split_once(" ?"));
    let before = cursor.since(0);
    let words = words.filter(|_| before.text().trim_end_matches(' ').ends_with(['=', '|', '(', ',']));
    words.inspect(|(words, _)| cursor.at += words.len() + "?  ?".len()).is_some()
}

/// Takes `<name>`, and gives it without its brackets and with single spaces.
fn bracketed_name(cursor: &mut Cursor) -> Option<String> {
    let mut ahead = *cursor;
    let inside =
        ahead.eat_any(&["<", "⟨", "〈"]).then(|| ahead.take_while(|c| !"<>⟨⟩〈〉|\n".contains(c)))?;
    let is_name = inside.contains(char::is_alphanumeric) && ahead.eat_any(&[">", "⟩", "〉"]);
    is_name.then(|| *cursor = ahead)?;
    Some(inside.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
}

/// Takes a word, and if it may be a name, the primes after it: `E'`.
fn plain_name(cursor: &mut Cursor, has_primes: bool) -> bool {
    let found = !cursor.word().is_empty();
    let mut ahead = *cursor;
    ahead.take_while(|c| found && has_primes && matches!(c, '\'' | '′' | '’'));
    // In `sign'+'`, the quote begins a string.
    let mut after = ahead.rest().chars();
    if after.next().is_none_or(is_blank) || after.next() != Some('\'') {
        *cursor = ahead;
    }
    found
}

fn head(mut cursor: Cursor) -> Option<Head> {
    let indentation = cursor.indentation();
    let mut numbered = cursor;
    numbered.eat_any(&["(", "["]);
    if indentation.is_some() && numbered.number(10, usize::MAX).is_some() {
        numbered.take_while(|c| c.is_ascii_alphanumeric() || ".):]".contains(c));
        numbered.skip_spaces();
        if let Some(head) = unnumbered_head(numbered, indentation) {
            return Some(head);
        }
    }
    cursor.peek().filter(|c| !c.is_ascii_digit())?;
    cursor.skip_spaces();
    unnumbered_head(cursor, indentation)
}

fn unnumbered_head(mut cursor: Cursor, indentation: Option<usize>) -> Option<Head> {
    let start = cursor.at;
    let bracketed = bracketed_name(&mut cursor);
    if bracketed.is_none() && !plain_name(&mut cursor, true) {
        return None;
    }
    let (place, has_brackets) = (cursor.since(start), bracketed.is_some());
    cursor.take_while(is_blank);
    let arrow = DEFINES.iter().chain(&ARROWS).chain(&WEAK_ARROWS).find(|arrow| cursor.eat(arrow))?;
    Some(Head {
        name: bracketed.unwrap_or_else(|| place.text().into()),
        place,
        has_brackets,
        arrow,
        indentation,
        after: cursor,
    })
}
