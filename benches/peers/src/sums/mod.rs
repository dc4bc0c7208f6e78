//! `E = E "+" E | "a"`, for the parsers that take ambiguous grammars.

use cfg::Symbol;
use gearley::forest::Bocage;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use rustemo::Parser;

rustemo::rustemo_mod!(
    #[allow(clippy::all, unused_imports)]
    sum,
    "/src/sums"
);

/// Builds the forest, and returns the function that counts its trees.
pub fn rustemo(text: &str) -> impl Fn() -> usize {
    let forest = sum::SumParser::new().parse(text).expect("rustemo takes the text");
    move || forest.solutions()
}

pub struct Gearley {
    grammar: InternalGrammar,
    plus: Symbol,
    a: Symbol,
}

impl Default for Gearley {
    fn default() -> Self {
        let mut grammar = cfg::earley::Grammar::new();
        let (sum, plus, a) = grammar.sym();
        grammar.rule(sum).rhs([sum, plus, sum]).rhs([a]);
        grammar.set_start(sum);
        Self { grammar: InternalGrammar::from_grammar(&grammar), plus, a }
    }
}

impl Gearley {
    /// Builds the forest, which has no call to count its trees.
    pub fn forest(&self, text: &str) -> impl Sized + use<'_> {
        let mut recognizer = Recognizer::new(&self.grammar, Bocage::new(&self.grammar));
        let mut tokens = text.bytes().map(|byte| if byte == b'+' { self.plus } else { self.a }).peekable();
        while let Some(token) = tokens.next() {
            recognizer.begin_earleme();
            recognizer.scan(token, 0);
            recognizer.lookahead_hint(tokens.peek().copied());
            assert!(recognizer.end_earleme(), "gearley takes the token");
        }
        assert!(recognizer.is_finished(), "gearley takes the text");
        recognizer
    }
}

pub struct Bnf(bnf::Grammar);

impl Default for Bnf {
    fn default() -> Self {
        Self("<e> ::= <e> '+' <e> | 'a'".parse().expect("bnf takes its grammar"))
    }
}

impl Bnf {
    /// Counts up to `most` trees. bnf has no forest, but finds one tree after another.
    pub fn count(&self, text: &str, most: usize) -> usize {
        self.0.build_parser().expect("bnf takes its grammar").parse_input(text).take(most).count()
    }
}
