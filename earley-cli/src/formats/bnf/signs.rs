//! Decides which brackets and operators are notation, and which are terminals.
//!
//! Where every terminal is in quotes, all are notation. Elsewhere `{ <x> }` may be a repeat or a block, so a sign is
//! notation only on evidence, and a warning says which was taken wherever a reader could think otherwise.

use rustc_hash::FxHashSet;

use super::scan::{Kind, Piece, Rule};
use crate::{formats::reader::warn_once, spec::Spec, text::Report};

const BRACKETS: [(char, char, &str); 3] =
    [('(', ')', "a group"), ('[', ']', "an option"), ('{', '}', "a repeat")];

pub(super) struct Signs {
    /// Whether every terminal is in quotes.
    pub(super) all_quoted: bool,
    /// The signs that the file puts in quotes somewhere. Without them, they are notation.
    quoted: FxHashSet<char>,
    /// Whether some braces are plainly a repeat. Whoever writes one would not leave other braces as text.
    has_repeats: bool,
}

impl Signs {
    pub(super) fn new(rules: &[Rule], all_quoted: bool) -> Signs {
        let texts = rules.iter().flat_map(|rule| &rule.body).filter_map(|piece| match &piece.kind {
            Kind::Quoted(text) => text.parse().ok(),
            _ => None,
        });
        let has_repeats = |rule: &Rule| {
            pairs(&rule.body).into_iter().any(|(open, close)| is_plain_repeat(rule, open, close))
        };
        Signs { all_quoted, quoted: texts.collect(), has_repeats: rules.iter().any(has_repeats) }
    }

    /// For each piece of a rule, whether it is a bracket or an operator of the notation.
    pub(super) fn decide(&self, rule: &Rule, spec: &mut Spec) -> Vec<bool> {
        let body = &rule.body;
        if self.all_quoted {
            return body
                .iter()
                .map(|piece| matches!(piece.kind, Kind::Sign(sign) if "()[]{}?*+".contains(sign)))
                .collect();
        }
        let mut is_notation = vec![false; body.len()];
        let bars: Vec<usize> = (0..body.len()).filter(|&at| body[at].kind == Kind::Bar).collect();
        for (open, close) in pairs(body) {
            let Some(&(opening, closing, meaning)) =
                BRACKETS.iter().find(|it| body[open].kind == Kind::Sign(it.0))
            else {
                continue;
            };
            let has_bar = bars.get(bars.partition_point(|&bar| bar < open)).is_some_and(|&bar| bar < close);
            let taken =
                has_bar || self.quoted.contains(&opening) || self.brackets_are_notation(rule, open, close);
            (is_notation[open], is_notation[close]) = (taken, taken);
            if !self.quoted.contains(&opening) && (taken || opening != '(') {
                warn_once(spec, doubt(&body[open], &format!("{opening} {closing}"), meaning, taken));
            }
        }
        for (at, piece) in body.iter().enumerate().skip(1).filter(|&(at, _)| is_postfix(body, at)) {
            let Kind::Sign(sign) = piece.kind else { continue };
            let follows_operand = match &body[at - 1].kind {
                // `<regex> ::= <regex>*` would only derive itself.
                Kind::Name(name) => *name != rule.name || !is_whole_alternative(body, at - 1, at),
                Kind::Sign(')' | ']' | '}') => is_notation[at - 1],
                Kind::Quoted(_) | Kind::Class(_) => true,
                _ => false,
            };
            is_notation[at] = follows_operand;
            if !self.quoted.contains(&sign) && !matches!(body[at - 1].kind, Kind::Class(_) | Kind::Sign(_)) {
                let meaning = if sign == '?' { "an option" } else { "a repeat" };
                warn_once(spec, doubt(piece, &sign.to_string(), meaning, follows_operand));
            }
        }
        is_notation
    }

    fn brackets_are_notation(&self, rule: &Rule, open: usize, close: usize) -> bool {
        let body = &rule.body;
        let inside = &body[open + 1..close];
        let quotes_signs = self.quoted.iter().any(char::is_ascii_punctuation);
        match body[open].kind {
            Kind::Sign('{') => self.has_repeats || quotes_signs,
            Kind::Sign('[') if quotes_signs => true,
            // An index, or a list.
            Kind::Sign('[') if body[open].is_tight || is_whole_alternative(body, open, close) => false,
            Kind::Sign('[') => self.has_repeats || is_text(&inside[0]) && !is_itself(rule, inside),
            _ => is_postfix(body, close + 1) && !is_itself(rule, inside),
        }
    }
}

/// The places of the brackets that close one another around something. In `( | )` they are alternatives.
fn pairs(body: &[Piece]) -> Vec<(usize, usize)> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (at, piece) in body.iter().enumerate() {
        let Kind::Sign(sign) = piece.kind else { continue };
        if BRACKETS.iter().any(|it| it.0 == sign)
            && body.get(at + 1).is_some_and(|next| next.kind != Kind::Bar)
        {
            open.push((at, sign));
        } else if let Some(&(opening, ..)) = BRACKETS.iter().find(|it| it.1 == sign)
            && let Some((start, _)) = open.pop_if(|last| last.1 == opening && body[at - 1].kind != Kind::Bar)
        {
            pairs.extend((start + 1 < at).then_some((start, at)));
        }
    }
    pairs
}

/// `{<x>}`, `{ , <x> }` or `<x> { <x> }`.
fn is_plain_repeat(rule: &Rule, open: usize, close: usize) -> bool {
    let (body, first) = (&rule.body, &rule.body[open + 1]);
    let repeats_last =
        open > 0 && matches!(first.kind, Kind::Name(_)) && body[open - 1].kind == body[close - 1].kind;
    let is_tight = first.is_tight && body[close].is_tight && !is_whole_alternative(body, open, close);
    body[open].kind == Kind::Sign('{')
        && !is_itself(rule, &body[open + 1..close])
        && (repeats_last || is_tight || open > 0 && matches!(first.kind, Kind::Sign(_)))
}

/// An operator that touches what comes before it, and not what follows.
fn is_postfix(body: &[Piece], at: usize) -> bool {
    let ends = |next: &Piece| !next.is_tight || matches!(next.kind, Kind::Bar | Kind::Sign(')' | ']' | '}'));
    body.get(at).is_some_and(|piece| piece.is_tight && matches!(piece.kind, Kind::Sign('?' | '*' | '+')))
        && !matches!(body[at - 1].kind, Kind::Bar | Kind::Word | Kind::Sign('+' | '*' | '?'))
        && body.get(at + 1).is_none_or(ends)
}

pub(super) fn is_whole_alternative(body: &[Piece], first: usize, last: usize) -> bool {
    [body[..first].last(), body.get(last + 1)]
        .iter()
        .all(|side| side.is_none_or(|piece| piece.kind == Kind::Bar))
}

fn is_itself(rule: &Rule, pieces: &[Piece]) -> bool {
    matches!(pieces, [Piece { kind: Kind::Name(name), .. }] if *name == rule.name)
}

fn is_text(piece: &Piece) -> bool {
    matches!(piece.kind, Kind::Word | Kind::Sign(_) | Kind::Quoted(_))
}

fn doubt(piece: &Piece, sign: &str, meaning: &str, is_notation: bool) -> Report {
    let (message, help) = match is_notation {
        true => {
            (format!("`{sign}` is taken as {meaning} here, not as text"), "if it is text, put it in quotes")
        }
        false => (
            format!("`{sign}` is taken as text here, not as {meaning}"),
            "where all terminals are in quotes, it is notation",
        ),
    };
    Report::warning(message).at(piece.place.clone()).help(help)
}
