//! Errors for syntax that people bring from yacc, LALRPOP, pest, peg, ANTLR and EBNF, each with our spelling.

use super::{cursor::Cursor, flags::at_settings, parts::at_label, token::Token, tree::Quoted};
use crate::{diagnostic::Diagnostic, location::Location, spelling};

/// What other notations write between a name and its definition, the longer first.
pub(super) const DEFINERS: [&str; 6] = ["::=", ":=", "->", "<-", "=>", ":"];

pub(super) const ITEM_KEYWORDS: [&str; 12] = [
    "enum", "struct", "rule", "token", "skip", "pattern", "layout", "flag", "use", "include", "state",
    "extern",
];

const DECLARE_A_TOKEN: &str = "declare `token Name = r\"[a-z]+\";` and write `Name` here";

/// The error for a token that cannot begin a part.
pub(super) fn not_a_part(cursor: Cursor<'_>) -> Diagnostic {
    let inside = cursor.peek().map_or(&[][..], |token| &token.children);
    let (message, help) = match cursor.text() {
        "[" if at_settings(cursor) => {
            ("flags are set only on a name or a group", "write them before the operator, as in `X[+A]*`")
        }
        "[" if inside.first().is_some_and(|first| matches!(&*first.text, "?" | "~")) => {
            ("a flag is set with `+` or `-`", "write `X[+A, -B]`; a flag that is not listed is inherited")
        }
        "[" if is_class(inside) => ("a character class cannot stand in a rule", DECLARE_A_TOKEN),
        "[" => ("square brackets cannot stand in a rule", "an optional part is written `X?` or `(A B)?`"),
        "{" if inside.first().is_some_and(|first| first.text.starts_with(|c: char| c.is_ascii_digit())) => (
            "braces cannot stand among parts",
            "a rule's action is written `=> { .. }`; to count a repeat, write the part that many times",
        ),
        "-" if cursor.at("->") => ("`->` cannot stand among parts", "a rule's action follows `=>`"),
        "{" => (
            "braces cannot stand among parts",
            "a repeat is written `(A B)*`, and a rule's action `=> { .. }`",
        ),
        "." if cursor.at("..") => ("a range of characters cannot stand in a rule", DECLARE_A_TOKEN),
        "." => ("`.` cannot stand in a rule", "for any character, declare `token Any = \".\";`"),
        "/" if is_slashed_pattern(cursor) => ("a regex cannot stand in a rule", DECLARE_A_TOKEN),
        "/" => (
            "`/` does not separate alternatives",
            "write `,` or `(A | B)`; `#[ordered]` on the item prefers the first",
        ),
        "~" | "," => {
            ("nothing stands between the parts of a sequence", "write `A B`, or for a choice `(A | B)`")
        }
        "|" => (
            "a choice needs brackets here",
            "write `(A | B)`; the variants of an `enum` are separated by commas: `First = A, Second = B`",
        ),
        "<" if at_label(cursor.after(1)) => ("a label has no angle brackets", "write `name:X`"),
        "<" => ("a name has no angle brackets", "write `X`"),
        "^" => ("`^` cannot stand in a rule", "to ignore case, write `\"text\"i`"),
        "%" => (
            "`%` cannot stand in a rule",
            "precedence is `#[left(1)]` before the alternative, and `()` matches nothing",
        ),
        "=" if !cursor.at("=>") => (
            "`=` cannot stand among parts",
            "a label is written `name:X`; only an `enum` names its alternatives",
        ),
        "?" | "*" | "+" => {
            ("this operator follows no part", "write it after its part, or in quotes to match it")
        }
        _ => {
            return cursor
                .expected("a part")
                .help("a part is a name, text in quotes, or a group in round brackets");
        }
    };
    Diagnostic::error(&cursor.sign().extent(), message).help(help)
}

fn is_class(inside: &[Token]) -> bool {
    inside.iter().any(|token| matches!(&*token.text, "-" | "^"))
}

fn is_slashed_pattern(cursor: Cursor<'_>) -> bool {
    let inside = cursor.after(1).take_until(|here| here.at_any(&["/", ","]));
    cursor.after(1 + inside.rest().len()).at("/")
        && inside.rest().iter().any(|token| matches!(&*token.text, "[" | "."))
}

pub(super) fn no_parts(cursor: Cursor<'_>) -> Diagnostic {
    cursor.expected("a part").help("write `()` to match nothing")
}

pub(super) fn nested_span(location: &Location) -> Diagnostic {
    Diagnostic::error(location, "`@` stands only by itself, at the top level of an alternative")
        .help("for the span of one part, write `Spanned<X>`")
}

/// Whether a literal, as spelled in the source, is surely meant as a regex.
pub(super) fn looks_like_a_pattern(spelling: &str) -> bool {
    let is_range = |three: &[u8]| {
        three[0].is_ascii_alphanumeric() && three[1] == b'-' && three[2].is_ascii_alphanumeric()
    };
    let has_class =
        spelling.split('[').skip(1).filter_map(|rest| rest.split_once(']')).any(|(class, after)| {
            let is_repeated = !class.is_empty() && after.starts_with(['+', '*']);
            is_repeated
                || !class.starts_with('-') && class.as_bytes().windows(3).any(is_range) && is_ranges(class)
        });
    let has_raw_syntax = [r"\d+", r"\d*", r"\w+", r"\w*", r"\s+", r"\s*", r"\S+", r"\p{", ".*", ".+", "[^"]
        .iter()
        .any(|syntax| spelling.contains(syntax));
    has_class || spelling.starts_with('r') && has_raw_syntax
}

/// Tells `a-zA-Z_` from a word with a hyphen, such as `no-op`.
fn is_ranges(class: &str) -> bool {
    class.split('-').enumerate().all(|(place, piece)| {
        piece.chars().filter(char::is_ascii_alphanumeric).count() <= 1 + usize::from(place > 0)
    })
}

pub(super) fn pattern_in_a_rule(quoted: &Quoted, spelling: &str) -> Diagnostic {
    let exact = format!("{:?}", quoted.text).replace('[', "\\x5b");
    Diagnostic::error(&quoted.location, "a regex cannot stand in a rule, where quotes match their exact text")
        .help(format!("declare `token Name = {spelling};` and write `Name` here"))
        .note(format!("to match these very characters, write `{exact}`"))
}

/// The error for a token that cannot begin an item.
pub(super) fn not_an_item(cursor: Cursor<'_>) -> Diagnostic {
    let help = match (cursor.text(), cursor.after(1).text()) {
        ("%", "left" | "right" | "nonassoc") => {
            "precedence goes on each alternative: `#[left(1)] Add = E \"+\" E`"
        }
        ("%", "token") => "write `token Name = r\"[a-z]+\";`",
        ("%", "start") => "`pub` makes an item an entry point",
        ("%", "ignore") => "write `skip r\"\\s+\";`",
        ("#", "!") => "an inner attribute goes before all items",
        ("#", _) => "a comment starts with `//`",
        ("fn" | "impl" | "const" | "static" | "type" | "trait", _) => {
            "Rust items go outside the `grammar!` call; the grammar sees their names"
        }
        ("mod", _) => "a grammar is one module; `include \"file.earley\";` splits it into files",
        (word, _) => {
            let help = match spelling::nearest(word, ITEM_KEYWORDS) {
                Some(keyword) => format!("did you mean `{keyword}`?"),
                None => format!("the items are {}", spelling::list(ITEM_KEYWORDS)),
            };
            return cursor.expected("an item").help(help);
        }
    };
    cursor.expected("an item").help(help)
}

/// The error for `Name ::= ..` and its like.
pub(super) fn no_keyword(name: &str, location: &Location) -> Diagnostic {
    Diagnostic::error(location, format!("the definition of `{name}` needs a keyword")).help(format!(
        "write `rule {name} {{ A B, C }}`, or for a tree `enum {name} {{ First = A B, Second = C }}`,\n\
         or for a pattern `token {name} = r\"[a-z]+\";`"
    ))
}
