use crate::support::{Folder, assert_counts, assert_refused, assert_same_sentences, assert_warns};

#[test]
fn the_w3cs_is_matched_character_by_character() {
    let rules = "[1] tag ::= '<' Name (#x20+ Name)* \"/\"? '>' [ WFC: unique ] /* no more */\n[2a] Name ::= [a-z#xE9] [^ />]*";
    assert_counts("g.ebnf", rules, &[("<a1  é/>", 1), ("< a>", 0), ("<1>", 0)]);
    Folder::with("g.ebnf", rules).parse("g.ebnf", "< a>").exits(1).says("no `@terminals`");
}

#[test]
fn one_regular_part_is_taken_from_another() {
    let rules = "s ::= '[' data ']]' | (name - ('a' | 'ab'))\ndata ::= char* - (char* ']]' char*)\nchar ::= [ab#x5D]\nname ::= [ab]+";
    assert_counts(
        "g.ebnf",
        rules,
        &[("[a]b]]", 1), ("[a]]]", 1), ("[a]]b]]", 0), ("a", 0), ("ab", 0), ("aba", 1), ("b", 1)],
    );
    assert_same_sentences("g.ebnf", rules, &["a", "b", "[", "]"]);
    assert_refused("g.ebnf", "s ::= p - 'a'\np ::= 'a' | '(' p ')'", "1:7", "needs a regular part");
}

#[test]
fn rules_after_the_mark_are_tokens() {
    let rules = "s ::= ('if' | NAME | NUMBER ';')+\n@terminals\nNAME ::= LETTER+ - 'no'\nNUMBER ::= [0-9]+\nLETTER ::= [a-z]";
    assert_counts("g.ebnf", rules, &[(" if iffy\n12 ;", 1), ("1 2;", 0)]);
    assert_same_sentences("g.ebnf", rules, &["if", "n", "o", "1", ";", " "]);
    let folder = Folder::with("g.ebnf", rules);
    folder.parse("g.ebnf --count --skip #.*", "if # no").prints("1\n");
    folder.parse("g.ebnf", "if # no").exits(1);
    assert_counts("g.ebnf", "s ::= A A\n@pass '_'+\n@terminals\nA ::= 'a'", &[("a__a", 1), ("a a", 0)]);
}

#[test]
fn isos_has_commas_and_names_of_several_words() {
    let rules = "(* a (* nested *) comment *)\nwhole  number = ['-'], first digit, {digit}, 2 * '!';\nfirst digit = digit - '0'.\ndigit = '0' | ... | '8' / '9' | (: 'x' :)-, ;";
    assert_counts("g.ebnf", rules, &[("-105!!", 1), ("x!!", 1), ("05!!", 0), ("1 5!!", 0), ("1!", 0)]);
    assert_warns("g.ebnf", "s = 'a' | ? any letter ?;", "special sequence");
    assert_warns("g.ebnf", r"s = 'a', '\n';", "no escapes");
    assert_refused("g.ebnf", "s = 'a', 'b'\nt = 'c';", "2:1", "expected `,`, `|` or `;`");
}

#[test]
fn a_file_in_neither_notation_is_read_as_bnf_and_says_so() {
    for rules in ["s ::= item [item] {\",\"}\nitem ::= \"a\"", "s = item [item] {\",\"} .\nitem = \"a\" ."] {
        assert_counts("g.ebnf", rules, &[("aa,,", 1), ("a", 1), ("at", 0)]);
        assert_warns("g.ebnf", rules, "is read as BNF");
    }
}
