//! Grammars that read the tokens of the user's own lexer.

use std::{iter, ops::Range};

use earley::ErrorKind;

use crate::support::{fault, tree};

#[derive(Clone, Debug)]
enum Tok<'i> {
    Mark(char),
    Digit(u32),
    Word(&'i str),
}

#[derive(Debug)]
struct Stray;

/// Each word between spaces is a token.
fn lex(text: &str) -> impl Iterator<Item = (Result<Tok<'_>, Stray>, Range<usize>)> {
    text.split_ascii_whitespace().map(move |word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let token = match word.chars().next().unwrap() {
            '?' => Err(Stray),
            'a'..='z' => Ok(Tok::Word(word)),
            first => Ok(first.to_digit(10).map_or(Tok::Mark(first), Tok::Digit)),
        };
        (token, start..start + word.len())
    })
}

earley::grammar! {
    #[allow(earley::ambiguous)]
    mod words {
        extern Tok<'i> {
            "+" = Tok::Mark('+'),
            "-" = Tok::Mark('-' | '~'),
            "nil" = Tok::Word("nil"),
            Small: u8 = Tok::Digit(digit) if digit < 5 => digit as u8,
            Large: u32 = Tok::Digit(digit) =>? digit.checked_sub(6).ok_or("five"),
            Name: &'i str = Tok::Word(word) => word,
        }

        pub enum E { Nil = "nil", Small, Large, Name, #[left(1)] Add = E "+" E, Sub = E "-" E @ }
    }
}

#[test]
fn the_first_pattern_that_matches_names_the_token() {
    let text = String::from("nil + x + 4 + 9");
    assert_eq!(tree(words::E::parse(lex(&text))), r#"Add(Add(Add(Nil, Name("x")), Small(4)), Large(3))"#);
    assert_eq!(tree(words::E::parse(lex(" 1 ~ 2 "))), "Sub(Small(1), Small(2), Span { start: 1, end: 6 })");
}

#[test]
fn each_kind_of_fault_has_its_kind_of_error() {
    for (text, kind, span) in [
        ("1 + ? + +", ErrorKind::Invalid, 4..5),
        ("1 + + ?", ErrorKind::Unexpected, 4..5),
        ("1 * 2", ErrorKind::Unexpected, 2..3),
        ("1 +", ErrorKind::Incomplete, 3..3),
    ] {
        assert_eq!(fault(words::E::parse(lex(text))), (kind, span.clone()), "{text}");
        assert_eq!(fault(words::E::recognize(lex(text))), (kind, span.clone()), "{text}");
        assert_eq!(fault(words::E::forest(lex(text))), (kind, span), "{text}");
    }
    assert_eq!(fault(words::E::parse(lex("1 + 5"))), (ErrorKind::Invalid, 4..5));
}

#[test]
fn an_error_has_an_offset_and_is_drawn_on_its_line() {
    let text = "1 +\n  ?";
    let error = words::E::parse(lex(text)).unwrap_err();
    assert_eq!((error.line(), error.column()), (0, 0));
    assert_eq!(error.to_string(), "byte 6: invalid token: Stray");
    assert!(error.render("sum", text).contains("--> sum:2:3"));
}

#[test]
fn a_lexer_is_not_asked_for_more_after_its_error() {
    let endless = lex("1 + ?").chain(iter::repeat_with(|| panic!("read on")));
    assert_eq!(fault(words::E::parse(endless)), (ErrorKind::Invalid, 4..5));
}

#[test]
fn every_tree_of_a_forest_gets_the_tokens() {
    let forest: earley::Forest<'_, words::E<'static>, Tok<'_>> = words::E::forest(lex("a - b - c")).unwrap();
    let names = |tree| format!("{tree:?}").matches("Name").count();
    assert_eq!(forest.trees().map(Result::unwrap).map(names).collect::<Vec<_>>(), [3, 3]);
}

/// Not `Clone`.
struct Owned(String);

earley::grammar! {
    mod moved {
        state usize;
        extern Owned { Text: String = Owned(text) => text }

        #[merge(|rivals, merges| { *merges += 1; rivals.concat() })]
        pub rule Both: String { Text, a:Both b:Both => format!("({a}{b})") }
    }
}

#[test]
fn tokens_are_moved_into_values_even_under_merge() {
    let tokens = ["a", "b", "c"].map(|text| (Ok::<_, ()>(Owned(text.into())), 0..0));
    let mut merges = 0;
    assert_eq!(moved::Both::parser().parse(tokens, &mut merges).unwrap(), "((ab)c)(a(bc))");
    assert_eq!(merges, 1);
}

#[test]
fn a_prefix_has_its_next_tokens_its_chart_and_its_weight() {
    let mut parser = words::E::parser();
    assert_eq!(parser.expected(lex("1 +")).unwrap(), [r#""nil""#, "Large", "Name", "Small"]);
    let next = parser.expected(lex("1 + x")).unwrap();
    assert_eq!(next, [r#""+""#, r#""-""#, "end of input"]);
    assert_eq!((next[0].start(), next[0].literal()), (5, None));
    assert_eq!(fault(parser.expected(lex("1 1"))), (ErrorKind::Unexpected, 2..3));
    assert_eq!(fault(parser.expected(lex("1 ?"))), (ErrorKind::Invalid, 2..3));

    let chart = parser.chart(lex("1 + + 2")).unwrap();
    assert_eq!((chart.accepted(), chart.set_sizes().len()), (false, 3));
    assert!(chart.to_string().contains("S(1), after Small"), "{chart}");

    assert_eq!(parser.prefix_log_weight(lex("1 +")), Ok(f64::INFINITY));
    assert_eq!(fault(parser.prefix_log_weight(lex("1 + ?"))), (ErrorKind::Invalid, 4..5));
}
