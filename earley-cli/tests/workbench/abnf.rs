use crate::support::{Folder, assert_counts, assert_refused, assert_warns};

#[test]
fn strings_ignore_case_unless_marked() {
    let rules = r#"s = "ab" %s"cD" %i"e" %x66.47 %d104-105 %b1101010"#;
    assert_counts(
        "g.abnf",
        rules,
        &[("AbcDEfGhj", 1), ("abcDefGij", 1), ("abcdefGhj", 0), ("abcDefghj", 0), ("ab cDefGhj", 0)],
    );
    assert_counts("g.abnf", r#"s = "k""#, &[("K", 1), ("\u{212A}", 0)]);
}

#[test]
fn repeats_count_exactly() {
    let rules = r#"s = 2"a" 1*2"b" *1"c" 2*"d" *"e" ["f"] 0<nothing>"#;
    assert_counts(
        "g.abnf",
        rules,
        &[("aabdd", 1), ("aabbcdddeef", 1), ("abdd", 0), ("aabbbdd", 0), ("aabccdd", 0), ("aabd", 0)],
    );
    assert_counts("g.abnf", "s = 1#(2DIGIT)", &[("12", 1), ("12 ,\t34,56", 1), ("", 0), ("12,", 0)]);
}

#[test]
fn core_rules_are_there_unless_the_grammar_has_its_own() {
    assert_counts("g.abnf", "s = hexdig LWSP Alpha CRLF", &[("f\r\n z\r\n", 1), ("fz\n", 0), ("gz\r\n", 0)]);
    assert_counts("g.abnf", "s = DIGIT SP\nDIGIT = \"x\"\nSP =/ \"_\"", &[("x ", 1), ("x_", 1), ("1 ", 0)]);
}

#[test]
fn the_text_of_an_rfc_is_read_with_its_pages() {
    let rules = "   Pair  = key \"=\"   ; first\r\n\r\nWriter        Standards Track        [Page 7]\r\n\u{C}\r\nRFC 9999     Pairs      May 2030\r\n\r\n           KEY\r\n   key   = 1*ALPHA\r\n   key   =/ DIGIT\r\n";
    assert_counts("g.abnf", rules, &[("ab=1", 1), ("ab=12", 0)]);
    Folder::with("rules.txt", rules)
        .parse("rules.txt --start pair --count", "1=a")
        .prints("1\n")
        .says_nothing();
}

#[test]
fn what_is_doubtful_or_wrong_is_drawn_on_the_source() {
    assert_warns("g.abnf", "s = \"a\" / <any text, see section 3>", "prose cannot be run");
    assert_warns("g.abnf", "s = %xC2-DF %x80-BF", "not as bytes");
    assert_warns("g.abnf", "s = \"a\"\nS = \"b\"", "defined twice");
    assert_refused("g.abnf", "s = (\"a\"\nt = \"b\"", "2:1", "expected `)`");
    assert_refused("g.abnf", "s = 3*2\"a\"", "1:5", "below its least");
    assert_refused("g.abnf", "s = %x39-30", "1:5", "runs backwards");
    Folder::with("g.abnf", "s = \"a\"").parse("g.abnf --skip x", "a").exits(2).says("ABNF has no tokens");
}
