use crate::support::{Folder, assert_counts, assert_refused, assert_warns, grammar};

#[test]
fn white_space_may_stand_between_terminals() {
    let sums = include_str!("../../grammars/sums.bnf");
    assert_counts("g.bnf", sums, &[("2+3*4", 1), (" 2 + ( 3 * 4 ) ", 1), ("2 3", 0)]);
    assert_counts("g.bnf", r#"<S> ::= "if" "x""#, &[("if x", 1), ("ifx", 1), ("i f x", 0)]);
}

#[test]
fn white_space_counts_where_the_grammar_spells_it() {
    assert_counts(
        "g.bnf",
        r#"<S> ::= "a" " " "b" | "a" "\n""#,
        &[("a b", 1), ("ab", 0), ("a  b", 0), ("a\n", 1)],
    );
}

#[test]
fn the_longest_terminal_does_not_hide_a_sentence() {
    let rules = r#"<S> ::= "a" "bc" | "ab" "c" | "ab" "d" | "new york""#;
    let cases =
        [("abc", 2), ("a bc", 1), ("ab c", 1), ("a b c", 0), ("a bd", 0), ("new york", 1), ("newyork", 0)];
    assert_counts("g.bnf", rules, &cases);
}

#[test]
fn rules_run_over_lines_and_may_be_empty() {
    let rules = "<a list> ::= <item> <a  list> # more\n  | \"\"\n<item> ::= '#'\n  | “y”\n  | \"\\\" <rest>\n<rest> ::= ε | \"\\\"\"";
    assert_counts("g.txt", rules, &[("", 1), ("#y", 1), ("\\", 1), ("\\\"", 1), ("z", 0)]);
}

#[test]
fn signs_without_quotes_are_terminals_unless_they_are_plainly_notation() {
    assert_counts("g.bnf", "⟨E⟩ → ⟨E⟩ < ⟨E⟩ | id", &[("id<id<id", 2)]);
    let sums = "<e> ::= <e>+<t> | <t>\n<t> ::= <t> * a | ( <e> ) | a | a++";
    assert_counts("g.bnf", sums, &[("(a+a)*a", 1), ("a++", 1), ("", 0)]);
    assert!(grammar("g.bnf", sums).warnings().is_empty());
    for (rules, sentence, warning) in [
        ("<b> ::= { <s> }\n<s> ::= x | <b>", "{{x}}", "`{ }` is taken as text"),
        ("<l> ::= <x> { , <x> }\n<x> ::= x", "x,x,x", "`{ }` is taken as a repeat"),
        ("<i> ::= if <x> [ else <x> ]\n<x> ::= x", "if x", "`[ ]` is taken as an option"),
        ("<i> ::= <x>[<x>]\n<x> ::= x", "x[x]", "`[ ]` is taken as text"),
        ("<s> ::= <x> ( + | - ) <x>\n<x> ::= x", "x-x", "`( )` is taken as a group"),
        ("<n> ::= <d>+\n<d> ::= 0", "000", "`+` is taken as a repeat"),
        ("<r> ::= <r>* | a", "a**", "`*` is taken as text"),
        ("<o> ::= x || x", "x||x", "`||` is taken as a terminal"),
        ("<c> ::= # <h>\n<h> ::= f", "#f", "`#` is taken to be a terminal"),
        ("<s> ::= <t> x ;\n<t> ::= y ;", "yx", "`;` is taken as the end of each rule"),
        ("<c> ::= x // the end", "x", "`//` is taken to begin a comment"),
        ("<l> ::= <x> [ { , <x> }... ]\n<x> ::= x", "x,x,x", "`...` is taken as a repeat"),
        ("<s> ::=\n  | a\n  | b", "b", "only begin the first alternative"),
    ] {
        assert_counts("g.bnf", rules, &[("", 0)]);
        assert!(grammar("g.bnf", rules).compile().unwrap().parser().accepts(sentence).unwrap(), "{rules}");
        assert_warns("g.bnf", rules, warning);
    }
    assert_counts("g.bnf", "<p> ::= ( | ) | \" <p> \" | '", &[("(", 1), ("\")\"", 1), ("'", 1)]);
}

#[test]
fn with_quotes_all_signs_are_notation() {
    let rules = "/* lists */\nlist ::= item (\",\" item)* [\";\"] // more\nitem ::= [a-c]+ | {\"x\"} \"\\x21\" | #x41?\n  \"?\"";
    assert_counts("g.bnf", rules, &[("ab, xx!;", 1), ("!,A?,?", 1), ("ab,", 0), ("d", 0)]);
    assert!(grammar("g.bnf", rules).warnings().is_empty());
}

#[test]
fn counts_prose_and_the_end_are_understood() {
    let rules = "s ::= ('a'){2} 'b'{1,2} EOF | ? any other ?";
    assert_counts("g.bnf", rules, &[("aab", 1), ("aabb", 1), ("ab", 0), ("aab1", 0)]);
    assert_warns("g.bnf", rules, "prose cannot be run");
    assert_refused("g.bnf", "s ::= 'a' /* open\nt ::= 'b'", "1:13", "this comment is never closed");
}

#[test]
fn ranges_are_read_in_all_their_spellings() {
    for range in [
        "0 | 1 | ... | 9",
        "0 | … | 9",
        "0...9",
        "\"0\"..\"9\"",
        "'0' - '9'",
        "\"0\" | ... | \"9\"",
        "[0-9]",
        "0-9",
    ] {
        assert_counts(
            "g.bnf",
            &format!("<digit> ::= {range}"),
            &[("0", 1), ("1", 1), ("4", 1), ("9", 1), ("a", 0), ("...", 0)],
        );
    }
}

#[test]
fn rules_begin_and_end_in_the_usual_ways() {
    for rules in [
        "1. <s> ::= a <t>\n2. <t> ::= b | λ",
        "(1) s -> a t\n(2) t -> b | epsilon",
        "[1] s := 'a' t\n[2] t := 'b' | ''",
        "s = \"a\" t .\nt = [ \"b\" ] .",
        "s\n  : 'a' t\n  ;\nt\n  : 'b'\n  |\n  ;",
        "; a comment\n-- another\n<s> => a <t>\n(* one more *)\n<t> => b | <empty>",
    ] {
        assert_counts("g.bnf", rules, &[("ab", 1), ("a", 1), ("b", 0), ("a;", 0)]);
    }
    assert_counts("g.bnf", "<s> ::= x |\n    <v> := <v>\n<v> ::= v", &[("v:=v", 1)]);
}

#[test]
fn textbook_rules_need_no_brackets_and_no_spaces() {
    for name in ["g.bnf", "g.cfg", "g.txt"] {
        assert_counts(name, "S -> aSb | ε", &[("aabb", 1), ("", 1), ("aab", 0)]);
        assert_counts(name, "E → T E'\nE' → + T E' | ε\nT → (E) | id", &[("id+(id+id)", 1), ("id+", 0)]);
        assert_counts(name, "expr -> expr + term | term\nterm -> num", &[("num + num", 1)]);
    }
    assert_warns("g.bnf", "S -> A b | B\nA -> a", "`B` has no rules");
}

#[test]
fn mistakes_are_drawn_on_the_source() {
    assert_warns("g.bnf", "<S> ::= <Term>\n<Terms> ::= \"a\"", "did you mean `Terms`?");
    assert_warns("g.bnf", "<bit> ::= 0 | 1\n<word> ::= <bit> <bit>", "--start 'word'");
    assert_refused("g.bnf", "<S> ::= \"a\n", "1:9", "this string is never closed");
    assert_refused("g.bnf", "<S> \"a\"", "1:5", "expected `::=`");
    assert_refused("g.bnf", "<S> ::= (\"a\"", "1:9", "this bracket is never closed");
    assert_refused("g.bnf", "<S> ::= \"z\"..\"a\"", "1:9", "runs backwards");
}

#[test]
fn the_start_may_be_named_with_its_brackets() {
    Folder::new().parse("sums.bnf --start <M> --count", "2+3").exits(1);
}
