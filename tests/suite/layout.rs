//! `layout`, through the generated lexer: tokens, spans, errors, streams and recovery.

use earley::{ErrorKind, Span};

use crate::support::{fault, tree};

earley::grammar! {
    mod blocks {
        skip r"[ \t\x0c\r\n]+|#[^\r\n]*";
        skip r"/\*[\s\S]*?\*/";
        #[earley::joins] skip r"\\\r?\n";
        layout Newline, Indent, Dedent except "(" ")";
        #[reserved] token Name = "[a-z]+";

        #[accepts("if a:\n  b")]
        #[rejects("if a:\nb")]
        pub struct File = Stmt*;
        enum Stmt { Do = E Newline, If = "if" E ":" Newline Indent Stmt+ Dedent }
        enum E { Name, _ = "(" E ")", #[left(1)] Add = E "+" E }
    }
}

earley::grammar! {
    mod places {
        skip r"\s+|#.*";
        layout Newline, Indent, Dedent;

        pub struct Block = ":" body:Body all:@;
        struct Body = start:Bare lines:Spanned<Line>+ Dedent all:@;
        struct Bare = Newline Indent @;
        rule Line { "x" Newline }
    }
}

earley::grammar! {
    mod lines {
        skip r"\s+|;.*";
        layout Newline;
        token Num: i32 = "[0-9]+";

        pub rule Lines: Vec<i32> { (Sum Newline)* }
        pub rule Sum: i32 { Num, #[right(2)] "-" a:Sum => -a, #[left(1)] a:Sum "-" b:Sum => a - b }
    }
}

fn names(expected: Vec<earley::Expected>) -> Vec<String> {
    expected.iter().map(ToString::to_string).collect()
}

#[test]
fn only_lines_with_a_token_count() {
    let plain = tree(blocks::File::parse("if a:\n  if b:\n    c + d\ne\n"));
    assert_eq!(
        plain,
        r#"File([If(Name("a"), [If(Name("b"), [Do(Add(Name("c"), Name("d")))])]), Do(Name("e"))])"#
    );
    for text in [
        "\u{feff}if a:\r\n\tif b:\r\n\t c + d\r\ne",
        "\n  # first\nif a: # why\n\n# aside\n if b:\r      # aside\r  c + d\n      \ne\n  ",
        "if (\na\n):\n  if b:\n    (c\n+\n        d)\ne",
        "if \\\n      a:\n  if b:\n    \\\nc + d\ne",
        "if a: /* ends\n  the line */ if b:\n  \x0c    c + d\n\x0ce",
    ] {
        assert_eq!(tree(blocks::File::parse(text)), plain, "{text:?}");
        assert_eq!(blocks::File::forest(text).unwrap().count().to_string(), "1");
    }
}

#[test]
fn a_language_of_lines_ignores_indentation() {
    assert_eq!(lines::Lines::parse("\r\n   1 \r\n\r\n-2 ; two\u{2028}").unwrap(), [1, -2]);
    assert_eq!(lines::Lines::parse("1\u{2028} -2").unwrap(), [1, -2]);
}

#[test]
fn spans_leave_layout_tokens_out() {
    let text = ": # a\n\n  x # b\n  x\n\n# c\n";
    let forest = places::Block::forest(text).unwrap();
    for block in [places::Block::parse(text).unwrap(), forest.trees().next().unwrap().unwrap()] {
        assert_eq!((block.all, block.body.all), (Span::new(0, 18), Span::new(9, 18)));
        assert_eq!(block.body.start.0, Span::new(1, 1));
        assert_eq!(
            block.body.lines.iter().map(|line| line.span.range()).collect::<Vec<_>>(),
            [9..10, 17..18]
        );
    }
    assert!(forest.to_dot().contains("Dedent"));
}

#[test]
fn errors_stand_at_the_line_end_or_at_the_next_token() {
    for (text, kind, span) in [
        ("a + # c\r\nb", ErrorKind::Unexpected, 7..7),
        ("a + /* \n", ErrorKind::Unexpected, 4..8),
        ("a\n  b\n", ErrorKind::Unexpected, 4..4),
        (" a", ErrorKind::Unexpected, 1..1),
        ("if a:\nb", ErrorKind::Unexpected, 6..7),
        ("if a:\n    b\n  cd", ErrorKind::Unexpected, 14..16),
        ("if a:\n\tb\n        c", ErrorKind::Unexpected, 17..18),
        ("a +", ErrorKind::Incomplete, 3..3),
        ("a + \\\n", ErrorKind::Incomplete, 6..6),
        ("(a\n", ErrorKind::Incomplete, 3..3),
        ("if a:\n", ErrorKind::Incomplete, 6..6),
        ("a\n  /* b", ErrorKind::Incomplete, 8..8),
    ] {
        assert_eq!(fault(blocks::File::parse(text)), (kind, span), "{text:?}");
    }
    let message = |text| blocks::File::parse(text).unwrap_err().message().to_owned();
    assert_eq!(message("a +\n"), r#"expected "(" or Name, found Newline"#);
    assert!(message("if a:\n    b\n  c").contains("indentation"));
}

#[test]
fn an_entry_point_that_takes_no_newline_is_told_why_it_fails() {
    let error = lines::Sum::parse("1 - 2").unwrap_err();
    assert_eq!(error.message(), r#"expected "-", found the Newline that the end of input gives"#);
}

#[test]
fn expected_lists_layout_tokens() {
    let expected = |prefix| names(blocks::File::parser().expected(prefix).unwrap());
    assert_eq!(expected("if a:"), ["Newline"]);
    assert_eq!(expected("if a:\n"), ["Indent"]);
    assert_eq!(expected("if a:\n  b\n"), [r#""(""#, r#""if""#, "Dedent", "Name"]);
    assert_eq!(expected("(a\n"), [r#"")""#, r#""+""#]);
}

#[test]
fn a_stream_refuses_a_line_as_it_ends_and_rolls_back_its_levels() {
    let mut stream = blocks::File::parser().stream();
    "if a:\r\n  b\r\n".split_inclusive(|_| true).for_each(|character| stream.feed(character).unwrap());
    let inside = stream.checkpoint();
    stream.feed("c +").unwrap();
    assert!(!stream.is_complete() && stream.feed("\r").is_err());
    stream.feed("d\n").unwrap();
    assert!(stream.feed("  d").is_err());
    stream.rollback(&inside).unwrap();
    stream.feed("  d").unwrap();
    assert!(stream.is_complete());
}

#[test]
fn a_streams_memory_follows_the_nesting_of_its_blocks() {
    let mut stream = blocks::File::parser().max_memory(20_000).stream();
    for round in 0..5_000 {
        stream.feed(&format!("if a:\n{}b\n", " ".repeat(1 + round % 8))).unwrap();
    }
    assert!(stream.is_complete());
}

#[test]
fn recovery_inserts_and_drops_layout_tokens() {
    for text in ["if a\n  b\nc\n", "a\n  b\n", "(a\nb\n", "if a:\n    b\n  c\nd\n"] {
        let (file, errors) = blocks::File::parser().recover(text);
        assert_eq!((file.unwrap().0.len(), errors.len()), (2, 1), "{text:?}: {errors:?}");
    }
}
