//! Texts with one mistake each: a random token deleted, inserted or replaced.

use std::iter;

use earley::Span;
use fastrand::Rng;

const SEED: u64 = 1973;

earley::grammar! {
    /// The tokens of both JSON and C. As in JSON, a minus sign before a digit is part of the number.
    mod lexical {
        skip r"\s+";
        token Word = r"[A-Za-z_][A-Za-z0-9_]*|-?\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*";
        token Quoted = r#""([^"\\]|\\.)*"|'([^'\\]|\\.)*'"#;
        token Sign = r"[-+*/%&|^<>=!]=|<<=?|>>=?|&&|\|\||\+\+|--|->|\.\.\.|[[:punct:]]";

        pub struct Tokens = Token*;
        rule Token: earley::Span { (Word | Quoted | Sign) span:@ => span }
    }
}

/// One kind of mistake.
#[derive(Debug, Clone, Copy)]
pub enum Damage {
    Delete,
    Insert,
    Replace,
}

impl Damage {
    pub const ALL: [Damage; 3] = [Damage::Delete, Damage::Insert, Damage::Replace];

    /// Endless copies of `text`, each with this mistake at a random token. A new token is a random one of the text's.
    pub fn copies(self, text: &str) -> impl Iterator<Item = String> {
        let tokens = lexical::Tokens::parse(text).expect("every character is part of a token").0;
        let mut random = Rng::with_seed(SEED + self as u64);
        iter::repeat_with(move || {
            let [Span { start, end }, other] = [(); 2].map(|()| tokens[random.usize(..tokens.len())]);
            let (new, rest) = match self {
                Damage::Delete => ("", end),
                Damage::Insert => (&text[other.range()], start),
                Damage::Replace => (&text[other.range()], end),
            };
            format!("{} {new} {}", &text[..start], &text[rest..])
        })
    }
}
