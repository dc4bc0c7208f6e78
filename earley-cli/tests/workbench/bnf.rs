use crate::support::{Folder, assert_counts, assert_refused};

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
fn terminals_go_without_quotes_only_where_all_do() {
    assert_counts("g.bnf", "⟨E⟩ → ⟨E⟩ < ⟨E⟩ | id", &[("id<id<id", 2)]);
    assert_refused("g.bnf", "<S> ::= \"a\"\n<T> ::= <S>*", "2:12", "`*` is neither a <name> nor in quotes");
}

#[test]
fn mistakes_are_drawn_on_the_source() {
    assert_refused("g.bnf", "<S> ::= <Term>\n<Terms> ::= \"a\"", "1:9", "did you mean `Terms`?");
    assert_refused("g.bnf", "<S> ::= \"a\n", "1:9", "this string is never closed");
    assert_refused("g.bnf", "<S> = \"a\"", "1:5", "expected `::=`");
}

#[test]
fn the_start_may_be_named_with_its_brackets() {
    Folder::new().parse("sums.bnf --start <M> --count", "2+3").exits(1);
}
