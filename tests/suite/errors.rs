//! How an error is placed, worded and drawn.

use earley::Error;

earley::grammar! {
    mod notes {
        skip r"\s+";
        token Word = r"[\w😀]+";
        token Quote = "'[^']*'";
        pub rule Notes { Note* }
        rule Note { Word, "(" Note* ")", "<" Note* ">" =>? Err("angles"), quote:Quote =>? Err(quote.to_owned()) }
    }
}

fn error(text: &str) -> Error {
    notes::Notes::parse(text).unwrap_err()
}

/// The drawing without its message.
fn drawn(text: &str) -> Vec<String> {
    error(text).render("notes", text).lines().skip(1).map(String::from).collect()
}

#[test]
fn lines_end_in_three_ways_and_columns_count_characters() {
    for (text, place) in
        [("a\nb\r\nc\rd )", (4, 3)), ("é語😀)", (1, 4)), ("\u{feff}a)", (1, 2)), ("(\n", (2, 1))]
    {
        assert_eq!((error(text).line(), error(text).column()), place, "{text:?}");
    }
}

#[test]
fn display_and_debug_are_readable() {
    let message = r#"1:2: expected "(", ")", "<", Quote or Word, found ">""#;
    assert_eq!(error("(>").to_string(), message);
    assert_eq!(format!("{:?}", error("(>")), format!("Error(Unexpected at 1..2, {message})"));
}

#[test]
fn errors_are_equal_if_they_say_the_same() {
    assert_eq!(error("<a>"), error("<b>"));
    assert_ne!(error("<a>"), error(" <a>"));
}

#[test]
fn the_fault_is_underlined() {
    let text = "\n".repeat(9) + "a <b c> d\ne";
    let lines = ["error: angles", "  --> notes:10:3", "   |", "10 | a <b c> d", "   |   ^^^^^"];
    assert_eq!(error(&text).render("notes", &text), lines.join("\n"));
    assert_eq!(
        drawn("(a"),
        [" --> notes:1:3", "  |", "1 | (a", "  |   ^", r#"  | - this "(" is still open"#]
    );
}

#[test]
fn marks_line_up_under_tabs_and_wide_characters() {
    assert_eq!(drawn("\u{feff}\t語e\u{301} <😀>")[2..], ["1 |     語e\u{301} <😀>", "  |         ^^^^"]);
}

#[test]
fn a_span_of_several_lines_shows_its_ends() {
    assert_eq!(
        drawn("a <b\r\nc\r\nd> e")[2..],
        ["1 |   a <b", "  |  ___^", "... |", "3 | | d> e", "  | |__^"]
    );
}

#[test]
fn a_long_line_is_drawn_short() {
    let text = "ab ".repeat(100_000) + ")" + &"語".repeat(100_000);
    let lines = drawn(&text);
    assert!(lines[2].starts_with("1 | ...") && lines[2].ends_with("語...") && lines[2].len() < 300);
    assert_eq!(lines[2].find(')'), lines[3].find('^'));

    let text = format!("'{}'", "a".repeat(100_000));
    assert!(error(&text).render("notes", &text).len() < 1000);
}

#[test]
fn no_control_character_reaches_the_terminal() {
    for text in ["a \x1b[2J", "'\x1b]0;\x07\u{9b}\u{202e}\x7f\0\x08'", "'a\rb'"] {
        let error = error(text);
        for shown in [error.to_string(), format!("{error:?}"), error.render("\x1b", text).replace('\n', "")] {
            assert!(!shown.contains(|c: char| c.is_control() || c == '\u{202e}'), "{shown:?}");
        }
    }
}

#[test]
fn any_text_can_be_drawn_on() {
    let pieces = ["", "a", "語", "\r", "\n", "\u{feff}", "😀\t"];
    for faulty in [")", " <>", "  <\n\n>", "   ("] {
        for text in pieces.iter().flat_map(|a| pieces.map(|b| pieces.map(|c| format!("{a}{b}{c}")))).flatten()
        {
            assert!(error(faulty).render("other", &text).contains('^'), "{faulty:?} on {text:?}");
        }
    }
}

#[cfg(feature = "serde")]
#[test]
fn spans_go_through_serde() {
    let spanned = earley::Spanned { node: 7, span: earley::Span::new(1, 2) };
    let json = serde_json::to_string(&spanned).unwrap();
    assert_eq!(json, r#"{"node":7,"span":{"start":1,"end":2}}"#);
    assert_eq!(serde_json::from_str::<earley::Spanned<u8>>(&json).unwrap(), spanned);
}
