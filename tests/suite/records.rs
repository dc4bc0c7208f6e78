//! `parse_prefix` and `records`. The tests of `earley-grammar` hold them against a reference on random grammars.

use std::{error::Error as _, io};

use earley::{Arena, ErrorKind};

use crate::support::fault;

earley::grammar! {
    #[earley::spans]
    mod plain {
        skip r"\s+";
        skip r"/\*" then |rest, _| Some(rest.find("*/")? + 2);
        #[soft("not")] token Word = r"\p{L}+";
        token Byte: u8 = "[0-9]+";
        pub enum V { Word, Byte, List = "[" V* "]", Not = "not" "!" Word, #[left(1)] Add = V "+" V }
        pub struct Message = "<" Word* ">";
        pub struct Words = Word*;
        #[allow(earley::ambiguous)] pub enum Sum { One = "1", Add = Sum "+" Sum }
    }
}

earley::grammar! {
    mod tested {
        skip r"\s+";
        token Name = "[a-z]+";
        pub enum Use { Called = Name &"(", Plain = Name !"(", Open = "(" }
        pub struct Stmt = Name End;
        rule End { ";", #[earley::fallback] &LineBreak }
        pub struct Names = Name+ &"=";
    }
}

earley::grammar! {
    mod lines {
        skip r"\s+";
        layout Newline, Indent, Dedent except "(" ")";
        token Name = "[a-z]+";
        pub enum Stmt { Do = Name ("(" Name* ")")? Newline, If = Name ":" Spanned<Block> }
        struct Block = Newline Indent Stmt+ Dedent;
    }
}

earley::grammar! {
    #[earley::arena]
    mod counted {
        state usize;
        token Digit: u8 = "[0-9]";
        rule Counted: u8 { digit:Digit => { *state += 1; digit } }
        pub struct Pairs = (Counted Counted)+ ";"?;
    }
}

/// Gives its pieces one by one. To read past them is a test's failure if it `would_block`.
struct Pieces<'a> {
    pieces: Vec<&'a [u8]>,
    would_block: bool,
}

impl<'a> Pieces<'a> {
    fn cut(text: &'a [u8], size: usize) -> Self {
        Pieces { pieces: text.chunks(size).rev().collect(), would_block: false }
    }

    fn open(text: &'a str, size: usize) -> Self {
        Pieces { would_block: true, ..Pieces::cut(text.as_bytes(), size) }
    }
}

impl io::Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.pieces.pop() {
            None if self.would_block => Err(io::ErrorKind::WouldBlock.into()),
            piece => piece.unwrap_or_default().read(buffer),
        }
    }
}

/// What an entry point's records print as, up to the first error.
macro_rules! read {
    ($entry:path, $reader:expr) => {{
        let (mut records, mut seen) = (<$entry>::parser().records($reader), Vec::new());
        loop {
            match records.next() {
                Ok(Some(value)) => seen.push(format!("{value:?}")),
                Ok(None) => break seen,
                Err(error) => break [seen, vec![format!("{error:?}")]].concat(),
            }
        }
    }};
}

/// The same, once it is known that every way to cut the text gives it.
macro_rules! read_any_way {
    ($entry:path, $text:expr) => {{
        let text: &[u8] = $text.as_ref();
        let whole = read!($entry, text);
        for size in 1..=text.len() {
            assert_eq!(read!($entry, Pieces::cut(text, size)), whole, "in pieces of {size}");
        }
        whole
    }};
}

#[test]
fn a_prefix_is_the_longest_sentence_in_whole_tokens() {
    let end = |text| plain::V::parser().parse_prefix(text).map(|(_, end)| end);
    assert_eq!(
        [end("a + b + } rest"), end(" a + [b c"), end("[a] "), end("ab§")],
        [Ok(5), Ok(2), Ok(3), Ok(2)]
    );
    assert_eq!([end("not ! a b"), end("not ! ]")], [Ok(7), Ok(3)]);
    assert_eq!(end("[a }"), Err(plain::V::parse("[a }").unwrap_err()));
    assert_eq!(plain::Words::parser().parse_prefix(" ]").unwrap().1, 0);
    assert_eq!(fault(end("1 + 999 ]")), (ErrorKind::Invalid, 4..7));
    assert_eq!(fault(plain::Sum::parser().parse_prefix("1+1+1+")), (ErrorKind::Ambiguous, 0..5));
}

#[test]
fn no_action_runs_for_the_text_after_a_prefix() {
    let (arena, mut count) = (Arena::new(), 0);
    let prefix = counted::Pairs::parser().parse_prefix("12345", &arena, &mut count);
    assert_eq!((prefix, count), (Ok((counted::Pairs(&[(1, 2), (3, 4)]), 4)), 4));
    let mut records = counted::Pairs::parser().records(&b"12;34"[..]);
    assert_eq!(records.next(&arena, &mut count), Ok(Some(counted::Pairs(&[(1, 2)]))));
    assert_eq!(count, 6);
}

#[test]
fn records_are_the_same_however_the_bytes_are_cut() {
    let seen = read_any_way!(plain::V, "\u{feff}é /* ] */ [a\r\n1] + not\r\nnot ! b\n ]rest");
    let expected = [
        r#"Word("é", Span { start: 3, end: 5 })"#,
        r#"Add(List([Word("a", Span { start: 15, end: 16 }), Byte(1, Span { start: 18, end: 19 })], Span { start: 14, end: 20 }), Word("not", Span { start: 23, end: 26 }), Span { start: 14, end: 26 })"#,
        r#"Not("b", Span { start: 28, end: 35 })"#,
    ];
    assert_eq!(seen[..3], expected);
    assert!(seen[3].starts_with("Error(Unexpected at 37..38, 4:2: expected"), "{seen:?}");
    assert!(read_any_way!(plain::Message, "<a> <b 1234 c>")[1].ends_with(r#"found "1234")"#));
}

#[test]
fn a_record_must_be_complete_and_not_empty() {
    assert!(
        read_any_way!(plain::V, " /* only */ ").is_empty() && read_any_way!(plain::Words, " ").is_empty()
    );
    assert!(read_any_way!(plain::V, "a + ] b")[0].starts_with("Error(Unexpected at 4..5"));
    assert!(read_any_way!(plain::V, "a\n[b")[1].starts_with("Error(Incomplete at 4..4, 2:3"));
    assert!(read_any_way!(plain::V, "a /* open")[1].starts_with("Error(Incomplete"));
    assert!(read_any_way!(plain::Words, "a b ]")[1].starts_with("Error(Unexpected at 4..5"));
}

#[test]
fn a_record_does_not_wait_for_the_next() {
    for size in [1, 100] {
        let waits_after = |seen: Vec<String>| seen.iter().position(|it| it.contains("would block"));
        assert_eq!(waits_after(read!(plain::Message, Pieces::open("<a> <b>", size))), Some(2));
        assert_eq!(waits_after(read!(plain::V, Pieces::open("[a] [b]", size))), Some(1));
        assert_eq!(waits_after(read!(tested::Stmt, Pieces::open("a; b;", size))), Some(2));
        assert_eq!(waits_after(read!(lines::Stmt, Pieces::open("a\nb(\n)\n", size))), Some(2));
    }
}

#[test]
fn tests_and_fallbacks_see_the_text_that_really_follows() {
    assert_eq!(
        read_any_way!(tested::Use, "f (g h"),
        [r#"Called("f")"#, "Open", r#"Plain("g")"#, r#"Plain("h")"#]
    );
    let seen = read_any_way!(tested::Stmt, "a\nb; c d");
    assert_eq!(seen[..2], [r#"Stmt("a")"#, r#"Stmt("b")"#]);
    assert!(seen[2].starts_with("Error(Unexpected at 7..8"), "{seen:?}");
    assert_eq!(tested::Use::parser().parse_prefix("f (x)"), Ok((tested::Use::Called("f"), 1)));
    assert_eq!(tested::Stmt::parser().parse_prefix("a\nb").unwrap().1, 1);
    assert!(tested::Stmt::parser().parse_prefix("a b").is_err());
    assert_eq!(tested::Names::parser().parse_prefix("a b = c").unwrap().1, 3);
    assert!(tested::Names::parser().parse_prefix("a b c").is_err());
}

#[test]
fn layout_runs_through_the_records() {
    let seen = read_any_way!(lines::Stmt, "a:\n\n  b(\nc)\n  d:\n    e\nf\n g");
    assert!(seen[0].ends_with("span: Span { start: 6, end: 22 } })"), "{seen:?}");
    assert_eq!(seen[1], r#"Do("f", None)"#);
    assert!(seen[2].starts_with("Error(Unexpected"), "{seen:?}");
    assert_eq!(lines::Stmt::parser().parse_prefix("a:\n  b\nc").unwrap().1, 6);
    assert!(lines::Stmt::parser().parse_prefix("a )").is_err());
}

#[test]
fn a_failed_read_and_bad_bytes_are_io_errors() {
    let seen = read_any_way!(plain::Message, b"<a>\n<b\xff>");
    assert_eq!(seen[1], "Error(Io at 6..6, 2:3: the input is not UTF-8 at the byte 0xff)");
    assert!(read_any_way!(plain::Message, b"<a>\xc3")[1].starts_with("Error(Io at 3..3"));
    let error = plain::Message::parser().records(Pieces::open("<a", 1)).next().unwrap_err();
    let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
    assert_eq!(cause.map(io::Error::kind), Some(io::ErrorKind::WouldBlock));
}

#[test]
fn an_invalid_record_is_passed_and_a_syntax_error_stays() {
    let mut records = plain::V::parser().records(&b"999 1 ]"[..]);
    assert_eq!(fault(records.next()), (ErrorKind::Invalid, 0..3));
    assert!(matches!(records.next(), Ok(Some(plain::V::Byte(1, _)))));
    assert_eq!(
        [fault(records.next()), fault(records.next())],
        [(); 2].map(|()| (ErrorKind::Unexpected, 6..7))
    );
}

#[test]
fn memory_follows_the_longest_record() {
    let mut parser = plain::Message::parser().max_memory(100_000);
    let many = "<a b c>\n".repeat(40_000) + "?";
    let (mut records, mut count) = (parser.records(many.as_bytes()), 0);
    while let Ok(Some(_)) = records.next() {
        count += 1;
    }
    assert_eq!((count, records.next().unwrap_err().line()), (40_000, 40_001));
    assert_eq!(fault(parser.records(io::repeat(b' ')).next()).0, ErrorKind::Limit);
    assert_eq!(
        fault(parser.records(("<".to_owned() + &"a ".repeat(20_000)).as_bytes()).next()).0,
        ErrorKind::Limit
    );
}
