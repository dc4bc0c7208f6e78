//! `parse` runs the lexer as generated code, and `forest` runs it from the tables. They must agree.

earley::grammar! {
    #[ordered]
    mod tokens {
        skip r"[ \t\n]+|\u{A0}";
        skip r"/\*[\s\S]*?\*/";
        #[reserved]
        token Name = r"[a-z_é][a-z0-9_é]*";
        token Number = r"(0|[1-9][0-9]*)(\.[0-9]+)?(e[+-]?[0-9]+)?";
        token Text = r#""([^"\\]|\\[n"\\]|\\u[0-9]{2})*""#;
        token Letter = r"'([^'\\]|\\.)+'";
        token Pairs = r"(%&)+";
        token Path = r"[a-z./]+";
        #[immediate]
        token Unit = r"[A-C ]+";

        pub struct Tokens = Spanned<Token>*;
        enum Token {
            Name,
            Number = Number Unit?,
            Text,
            Letter,
            Pairs,
            Import = "<" Path ">",
            Sign = ("." | "..." | "/" | "*" | "+" | "-" | ">" | ">>=" | "%" | "→"),
            // Between them, these need more states than are compiled.
            Keyword = ("if" | "in" | "int" | "else"i | "e"
                | "a_keyword_that_is_so_long_that_the_tables_take_over_before_it_has_come_to_its_end"
                | "by_a_second_one_of_that_kind_the_allowance_of_states_is_surely_spent_on_the_way"),
        }
    }
}

const PIECES: &[&str] = &[
    " ",
    "         ",
    "\n",
    "\u{A0}",
    "\u{FEFF}",
    "/*",
    "*/",
    "/* a * b */",
    "if",
    "in",
    "t",
    "ELse",
    "e",
    "x_1",
    "é",
    "ß",
    "0",
    "12345678901",
    ".",
    "..",
    "5",
    "+",
    "-",
    "\"",
    "\"über \\n\\u12 alles\"",
    "\\",
    "'",
    "'a\\'b'",
    "%&",
    "%",
    "<",
    "<a/b.in>",
    ">",
    ">>",
    "=",
    "A B",
    "→",
    "a_keyword_that_is_so_long_that_the_tables_take_over_before_it_has_come_to_its_en",
    "d",
    "by_a_second_one_of_that_kind_the_allowance_of_states_is_surely_spent_on_the_way",
];

#[test]
fn code_and_tables_read_the_same_tokens() {
    let (mut parser, mut accepted, mut refused) = (tokens::Tokens::parser(), 0, 0);
    for first in PIECES {
        for second in PIECES {
            for third in PIECES {
                let text = &[*first, second, third].concat();
                let by_code = parser.parse(text).map_err(|error| error.to_string());
                let by_tables = parser.forest(text).and_then(|forest| forest.trees().next().unwrap());
                assert_eq!(by_code, by_tables.map_err(|error| error.to_string()), "on {text:?}");
                assert_eq!(parser.recognize(text).is_ok(), by_code.is_ok(), "on {text:?}");
                *if by_code.is_ok() { &mut accepted } else { &mut refused } += 1;
            }
        }
    }
    assert!(accepted > 10_000 && refused > 10_000, "{accepted} accepted, {refused} refused");
}

earley::grammar! {
    mod marks {
        token Rest = "[^;]*;";
        pub struct Line = Rest;
        pub rule Blank { () }
    }
}

#[test]
fn a_first_state_that_loops_does_not_swallow_a_byte_order_mark() {
    assert_eq!(marks::Line::parse("\u{FEFF}é;"), Ok(marks::Line("\u{FEFF}é;")));
    assert_eq!(marks::Blank::parse("\u{FEFF}"), Ok(()));
    assert_eq!(marks::Blank::parse("\u{FEFF};").unwrap_err().span().start, 3);
}

earley::grammar! {
    #[deny(earley::shadowed)]
    mod commented {
        skip " ";
        skip r"/\*" then |rest, opened| rest[opened..].find("*/").map(|end| opened + end + 2);
        token Name = "[a-z]+";
        token Operator = "[-+*/<]+";
        token Tag = "<" then |rest, _| rest.find('>').map(|end| end + 1);
        pub struct Sum = Name (Operator Name)* Tag?;
    }
}

#[test]
fn a_then_token_competes_with_its_whole_length() {
    assert_eq!(
        commented::Sum::parse("a /** b */ + c <d e>"),
        Ok(commented::Sum("a", vec![("+", "c")], Some("<d e>")))
    );
    assert_eq!(commented::Sum::parse("a /* b").unwrap_err().kind(), earley::ErrorKind::Incomplete);
}
