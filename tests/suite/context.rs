//! The values and trees of grammars with tests, flags and named patterns.

use earley::ErrorKind;

use crate::support::{fault, tree};

#[test]
fn a_choice_with_an_arm_of_tests_is_an_option() {
    earley::grammar! {
        mod g {
            skip " +";
            token Num: u8 = "[0-9]";
            pub struct Values = (!"(" | "(" Num Num ")") ("+" | "-" | !("+" | "-")) (";" | !";");
            pub struct Labelled = semicolon:(";" | !";") (&Num | &"!") rest:(Num | !Num) "!"?;
        }
    }
    assert_eq!(tree(g::Values::parse("(1 2) - ;")), r#"Values(Some((1, 2)), Some("-"))"#);
    assert_eq!(tree(g::Values::parse("")), "Values(None, None)");
    assert_eq!(tree(g::Labelled::parse("; 1")), "Labelled { semicolon: true, rest: Some(1) }");
    assert_eq!(tree(g::Labelled::parse("!")), "Labelled { semicolon: false, rest: None }");
}

#[test]
fn a_template_can_test_its_argument() {
    earley::grammar! {
        mod g {
            skip " +";
            token Word = "[a-z]+";
            rule Except<X>: &'i str { !X Word }
            pub struct Words = Except<("if" | "else")>+;
        }
    }
    assert_eq!(tree(g::Words::parse("iffy elsewhere")), r#"Words(["iffy", "elsewhere"])"#);
    assert_eq!(fault(g::Words::parse("a else b")), (ErrorKind::Unexpected, 2..6));
}

#[test]
fn the_new_words_are_still_names() {
    earley::grammar! {
        #[allow(non_camel_case_types)]
        mod g {
            token Gap = "_";
            token LineBreak = "/";
            pub struct layout = flag pattern !Gap LineBreak;
            struct flag = "f" Gap;
            rule pattern { "p" }
        }
    }
    assert_eq!(tree(g::layout::parse("f_p/")), r#"layout(flag("_"), "/")"#);
}

#[test]
fn a_flag_holds_within_a_part_until_it_is_set_again() {
    earley::grammar! {
        mod g {
            skip " +";
            flag Loop;
            pub enum S {
                Go = "go",
                #[earley::when(Loop)] Break = "break",
                Block = "{" S* "}",
                Repeat = "loop" ("!" S | S)[+Loop],
                Function = "fn" S[-Loop],
            }
        }
    }
    assert_eq!(
        tree(g::S::parse("loop { break fn loop ! break }")),
        "Repeat(Block([Break, Function(Repeat(Break))]))"
    );
    assert_eq!(fault(g::S::parse("loop fn break")), (ErrorKind::Unexpected, 8..13));
    let error = g::S::parse("{ loop go break }").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), [r#""fn""#, r#""go""#, r#""loop""#, r#""{""#, r#""}""#]);
}

#[test]
fn an_optional_operand_counts_for_precedence_when_it_is_there() {
    earley::grammar! {
        mod g {
            skip " +";
            pub enum E {
                X = "x",
                #[right(1)] Yield = "yield" (!"!" E)?,
                #[nonassoc(2)] Range = E ".." E?,
                #[left(3)] Add = E "+" E,
                #[left(4)] Fact = !"yield" E "!",
            }
        }
    }
    assert_eq!(tree(g::E::parse("x + x .. x + x")), "Range(Add(X, X), Some(Add(X, X)))");
    assert_eq!(tree(g::E::parse("x .. + x")), "Add(Range(X, None), X)");
    assert_eq!(tree(g::E::parse("yield x .. x + x !")), "Yield(Some(Range(X, Some(Add(X, Fact(X))))))");
    assert_eq!(g::E::parse("x .. x .. x").unwrap_err().kind(), ErrorKind::Unexpected);
}

#[test]
fn a_named_pattern_is_a_group_with_its_own_case() {
    earley::grammar! {
        mod g {
            pattern Unit = "px|em"i;
            pattern End = r"(?!\w|-)";
            pattern Digits = "(?<digit>[0-9])+";
            token Size = r"(?&Digits)x(?&Digits)(?&Unit)(?&End)";
            token Signs = "[(?&!]+";
            pub struct S = Size Signs? "-"?;
        }
    }
    assert_eq!(tree(g::S::parse("1x20PX(?&")), r#"S("1x20PX", Some("(?&"))"#);
    for text in ["1X2px", "em", "1x2px-"] {
        assert!(g::S::parse(text).is_err(), "{text}");
    }
}
