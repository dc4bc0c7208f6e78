//! Spells expressions in the syntax of the `regex` crate.

use super::{Class, Expr, NameId};

/// How tightly a spelling holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

/// The regex of an expression. `name` spells a name, as one atom.
pub(crate) fn regex(expr: &Expr, name: &impl Fn(NameId) -> String) -> String {
    spell(expr, Binding::Choice, name)
}

fn spell(expr: &Expr, needed: Binding, name: &impl Fn(NameId) -> String) -> String {
    let each =
        |children: &[Expr], needed| -> Vec<_> { children.iter().map(|it| spell(it, needed, name)).collect() };
    let (spelling, binding) = match expr {
        Expr::Name(id) => (name(*id), Binding::Atom),
        Expr::Text { text, ignore_case } => {
            let letters = text.chars().map(|c| class_regex(&Class::letter(c, *ignore_case)));
            (letters.collect(), if text.chars().count() == 1 { Binding::Atom } else { Binding::Sequence })
        }
        Expr::Class(class) => (class_regex(class), Binding::Atom),
        Expr::Sequence(parts) => (each(parts, Binding::Sequence).concat(), Binding::Sequence),
        Expr::Choice(arms) if arms.is_empty() => (r"[^\s\S]".into(), Binding::Atom),
        Expr::Choice(arms) => (each(arms, Binding::Choice).join("|"), Binding::Choice),
        Expr::Repeat(element, count) => {
            (spell(element, Binding::Atom, name) + &count.sign(), Binding::Sequence)
        }
        Expr::End => (r"(?![\s\S])".into(), Binding::Atom),
        Expr::Except(_) | Expr::Gap(_) => unreachable!("a finished grammar has neither in a pattern"),
    };
    if binding < needed { format!("({spelling})") } else { spelling }
}

/// The shorter of `[..]` and `[^..]`, or one character. It holds nothing but printable ASCII.
pub(crate) fn class_regex(class: &Class) -> String {
    let others = class.negated();
    match class.only() {
        Some(only) => character(only, r"\.+*?()|[]{}^$"),
        None if others.is_empty() || class.is_empty() => {
            format!(r"[{}\s\S]", if class.is_empty() { "^" } else { "" })
        }
        None if *class == Class::white_space() => r"\s".into(),
        None if others == Class::white_space() => r"\S".into(),
        None => {
            let [plain, negated] = [members(class), format!("^{}", members(&others))];
            format!(
                "[{}]",
                if class.contains(char::MAX) && negated.len() < plain.len() { negated } else { plain }
            )
        }
    }
}

fn members(class: &Class) -> String {
    let member = |c| character(c, r"\[]^-&~");
    let range = |(low, high): (char, char)| match u32::from(high) - u32::from(low) {
        0 => member(low),
        1 => member(low) + &member(high),
        _ => format!("{}-{}", member(low), member(high)),
    };
    class.ranges().map(range).collect()
}

fn character(c: char, special: &str) -> String {
    match c {
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        _ if special.contains(c) => format!("\\{c}"),
        ' '..='~' => c.into(),
        '\0'..='\u{FF}' => format!("\\x{:02X}", u32::from(c)),
        _ => format!("\\u{{{:X}}}", u32::from(c)),
    }
}
