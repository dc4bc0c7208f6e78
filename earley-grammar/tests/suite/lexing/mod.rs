//! The lexer, held against a naive reading of its rules on random tokens, grammars and texts.

mod automaton;
mod language;
mod lexeme;
mod lines;
mod naive;
mod stream;

use earley_grammar::tables::{Options, compile_with};
use earley_runtime::{
    Error, ErrorKind, Span,
    builder::{Builder, Built},
    engine::Engine,
    lexer::{Input, Token},
    tables::{ActionId, StackId, Start},
};

use self::naive::Naive;
use crate::support::random::{Random, seeds};

const GRAMMARS: u64 = 120;
const TEXTS: usize = 10;

/// Runs `check` on texts of many grammars, with and without the deterministic mode. It gets the text, and a line that
/// says how to repeat the case.
fn for_random_texts(check: impl Fn(Start<'_>, &Naive<'_>, &str, &mut Random, &dyn Fn() -> String)) {
    for seed in seeds(GRAMMARS) {
        let mut random = Random::new(seed);
        let cfg = language::grammar(&mut random);
        let compiled = compile_with(&cfg, Options { deterministic: seed % 4 != 0, ..Options::default() })
            .unwrap_or_else(|error| panic!("{error:?}, seed {seed}\n{}", language::show(&cfg)));
        let tables = compiled.tables().with_then(&[language::to_slash]);
        let naive = Naive::new(&cfg);
        for _ in 0..TEXTS {
            let text = naive.text(&mut random);
            let case = || format!("seed {seed}, text {text:?}\n{}", language::show(&cfg));
            check(tables.start(0), &naive, &text, &mut random, &case);
        }
    }
}

fn summary(error: &Error) -> (ErrorKind, usize, Vec<String>) {
    (error.kind(), error.span().start, error.expected().map(String::from).collect())
}

/// Notes each token's terminal and span.
#[derive(Default)]
struct Tokens(Vec<(usize, Span)>);

impl Builder for Tokens {
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        self.0.push((action.index(), token.span));
        Ok(())
    }

    fn reduce(&mut self, _: ActionId, _: Span) -> Built {
        Ok(())
    }

    fn merge(&mut self, _: ActionId, _: usize) -> Built {
        unreachable!("nothing merges")
    }

    fn shelve(&mut self, _: StackId) -> usize {
        unreachable!("nothing merges")
    }

    fn unshelve(&mut self, _: StackId, _: usize, _: bool) {
        unreachable!("nothing merges")
    }
}

#[test]
fn tokens_and_errors_follow_the_rules() {
    for_random_texts(|start, naive, text, _, case| {
        let reading = naive.read(text);
        let recognized = Engine::new().recognize(start, Input::Text(text));
        assert_eq!(recognized.as_ref().err().map(summary), reading.error, "{}", case());

        let mut tokens = Tokens::default();
        match Engine::new().parse(start, Input::Text(text), &mut tokens) {
            Ok(()) => {
                let agree = |ours: &(usize, Span), theirs: &(Vec<usize>, Option<Span>)| {
                    theirs.0.contains(&ours.0) && theirs.1.map_or(ours.1.is_empty(), |span| span == ours.1)
                };
                let all_agree = tokens.0.len() == reading.tokens.len()
                    && tokens.0.iter().zip(&reading.tokens).all(|(ours, theirs)| agree(ours, theirs));
                assert!(
                    all_agree && recognized.is_ok(),
                    "{:?} for {:?}, {}",
                    tokens.0,
                    reading.tokens,
                    case()
                );
            }
            Err(error) if error.kind() == ErrorKind::Ambiguous => {
                assert_eq!(recognized, Ok(()), "{}", case())
            }
            Err(error) => assert_eq!(recognized, Err(error), "{}", case()),
        }
    });
}
