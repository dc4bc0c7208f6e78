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

earley::grammar! {
    mod trailing {
        skip " +";
        token Float = r"[0-9]+\.[0-9]+|[0-9]+\.(?![.a-z0-9])";
        token Int = "[0-9]+";
        token Call = r"\p{L}+(?=\()";
        token Name = r"\p{L}+";
        token Quoted = r"'.*?'(?!')";
        pub struct All = Any*;
        enum Any { Float, Int, Call, Name, Quoted, Dot = ".", Range = "..", Open = "(" }
    }
}

#[test]
fn trailing_context_is_tested_and_not_taken() {
    let tokens = |text| format!("{:?}", trailing::All::parse(text).unwrap().0);
    assert_eq!(
        tokens("1..2 3.x 4.5 6."),
        r#"[Int("1"), Range, Int("2"), Int("3"), Dot, Name("x"), Float("4.5"), Float("6.")]"#
    );
    assert_eq!(tokens("f(é(g h"), r#"[Call("f"), Open, Call("é"), Open, Name("g"), Name("h")]"#);
    assert_eq!(tokens("1.é"), r#"[Float("1."), Name("é")]"#);
    assert_eq!(tokens("'a''' 'b'"), r#"[Quoted("'a'''"), Quoted("'b'")]"#);
}

earley::grammar! {
    #[earley::strict_lexing]
    mod strict {
        skip " +";
        token Name = "[a-z]+";
        pub enum Line { Attribute = "<" Name ">" "=" Name, AtLeast = Name ">=" Name, Test = "if" Name, Unit = "k1" "m" }
    }
}

#[test]
fn under_strict_lexing_all_tokens_compete_and_a_literal_may_split_a_word() {
    assert_eq!(strict::Line::parse("<a> = b"), Ok(strict::Line::Attribute("a", "b")));
    assert_eq!(strict::Line::parse("<a>= b").unwrap_err().span().range(), 2..4);
    assert_eq!(strict::Line::parse("if if ").unwrap_err().span().range(), 3..5);
    assert_eq!(strict::Line::parse("k1m"), Ok(strict::Line::Unit));
}

earley::grammar! {
    mod boundaries {
        skip " +";
        token Name = r"\p{XID_Start}\p{XID_Continue}*";
        #[immediate] token Hex = "[0-9a-f]+";
        pub rule Line { Name "not in" Name, "#define" Name, "\\u" Hex, "*" "எனில்" Name, "+" "if" Name, "-" "select"i }
    }
}

#[test]
fn a_literal_keeps_the_boundary_of_its_last_word() {
    for text in ["a not in side", "#define x", "\\uab", "*எனில் x", "+if x", "-SeLeCt"] {
        assert_eq!(boundaries::Line::parse(text), Ok(()), "{text}");
    }
    for text in ["a not inside", "#definex", "*எனில்x", "+if\u{301}", "-ſelect"] {
        assert_eq!(
            boundaries::Line::parse(text).unwrap_err().kind(),
            earley::ErrorKind::Unexpected,
            "{text}"
        );
    }
}
