//! What becomes of rival readings: an error, `#[ordered]`, `#[merge]` or a forest.

use std::{collections::HashSet, rc::Rc};

use earley::ErrorKind;

use crate::support::{fault, tree};

earley::grammar! {
    #[allow(earley::ambiguous)]
    mod open {
        token N: u8 = "[0-9]+";
        pub enum E { N, List = "[" E ** "," "]", Sub = E "-" E }
        pub rule Difference: u8 { N, a:Difference "-" b:Difference =>? a.checked_sub(b).ok_or("negative") }
    }
}

#[test]
fn parse_never_guesses() {
    assert_eq!(fault(open::E::parse("[1-2,3-4-5,6-7-8]")), (ErrorKind::Ambiguous, 5..10));
    assert_eq!(open::E::recognize("3-4-5"), Ok(()));
}

#[test]
fn ambiguity_wins_over_a_failure_and_loses_to_a_syntax_error() {
    assert_eq!(fault(open::E::parse("[999,3-4-5]")), (ErrorKind::Ambiguous, 5..10));
    assert_eq!(fault(open::E::parse("[3-4-5,]")), (ErrorKind::Unexpected, 7..8));
}

#[test]
fn trees_go_on_after_one_that_fails() {
    let forest = open::Difference::forest("3-2-2").unwrap();
    let trees: Vec<_> = forest.trees().map(|tree| tree.map_err(|error| error.to_string())).collect();
    assert_eq!(trees, [Err("1:1: negative".into()), Ok(3)]);
}

earley::grammar! {
    mod ordered {
        #[ordered]
        pub enum S { If = "i" S ("e" S)?, X = "x" }
    }
}

#[test]
fn ordered_gives_an_else_to_the_nearest_if() {
    assert_eq!(tree(ordered::S::parse("iixex")), "If(If(X, Some(X)), None)");
}

/// Not `Clone`: it stands outside the `#[merge]` item.
#[derive(Debug, PartialEq)]
struct Unique(String);

earley::grammar! {
    mod merged {
        token Name = "[a-z]";
        pub rule Whole: Unique { "=" all:Brackets => Unique(all) }

        #[merge(|rivals| format!("{{{}}}", rivals.join("|")))]
        rule Brackets: String {
            name:Name => name.into(),
            a:Brackets "+" b:Brackets => format!("({a}{b})"),
            a:Brackets "/" b:Brackets =>? if b.len() > 1 { Err("compound") } else { Ok(format!("({a}/{b})")) },
        }
    }
}

#[test]
fn merge_gets_the_rivals_of_each_piece_in_order() {
    let merged = |text| merged::Whole::parse(text).unwrap().0;
    assert_eq!(merged("=a+b"), "(ab)");
    assert_eq!(merged("=a+b+c"), "{((ab)c)|(a(bc))}");
    assert_eq!(merged("=a+b+c+d"), "{({((ab)c)|(a(bc))}d)|((ab)(cd))|(a{((bc)d)|(b(cd))})}");
}

#[test]
fn a_rival_that_fails_is_left_out() {
    assert_eq!(merged::Whole::parse("=a/b/c"), Ok(Unique("{((a/b)/c)}".into())));
}

type Types<'i> = HashSet<&'i str>;

fn by_declarations<'i>(rivals: Vec<typedefs::Stmt<'i>>, types: &mut Types<'i>) -> typedefs::Stmt<'i> {
    let fits = |rival: &typedefs::Stmt<'i>| match rival {
        typedefs::Stmt::Pointer(ty, _) => types.contains(ty),
        _ => true,
    };
    rivals.into_iter().find(fits).unwrap()
}

earley::grammar! {
    mod typedefs {
        state Types<'i>;
        skip " +";
        #[reserved]
        token Name = "[a-z]+";

        pub struct Block = (Stmt ";")*;
        #[merge(by_declarations)]
        enum Stmt { Typedef = "typedef" Declared, Pointer = Name "*" Name, Product = Name "*" Name }
        rule Declared: &'i str { name:Name => { state.insert(name); name } }
    }
}

#[test]
fn merge_sees_the_state_as_the_text_before_left_it() {
    assert_eq!(
        tree(typedefs::Block::parse("t * x; typedef t; t * x; u * x;", &mut Types::new())),
        r#"Block([Product("t", "x"), Typedef("t"), Pointer("t", "x"), Product("u", "x")])"#
    );
}

earley::grammar! {
    mod counted {
        state Rc<()>;
        #[merge(|mut rivals, _| rivals.swap_remove(0))]
        pub rule S: Vec<Rc<()>> { "b" => vec![state.clone()], a:S b:S => { a.extend(b); a } }
    }
}

#[test]
fn no_shared_value_outlives_the_parse() {
    let mut witness = Rc::new(());
    let mut parser = counted::S::parser();
    let value = parser.parse("bbbbbb", &mut witness).unwrap();
    assert_eq!((value.len(), Rc::strong_count(&witness)), (6, 7));
    assert!(parser.parse("bbb?", &mut witness).is_err());
    assert_eq!(Rc::strong_count(&witness), 7);
}

earley::grammar! {
    mod logged {
        state Vec<&'static str>;
        #[merge(|mut rivals, _| rivals.swap_remove(0))]
        pub rule S { Refused Late, Taken Other }
        rule Refused { "a" =>? Err("no") }
        rule Late { "b" => state.push("late") }
        rule Taken { "a" => state.push("taken") }
        rule Other { "b" => state.push("other") }
    }
}

#[test]
fn a_rival_runs_no_action_after_one_has_failed() {
    let mut log = Vec::new();
    logged::S::parse("ab", &mut log).unwrap();
    assert_eq!(log, ["taken", "other"]);
}

earley::grammar! {
    mod refused {
        state Rc<()>;
        pub rule Holders: usize { (Piece ";")* => Rc::strong_count(state) }
        #[merge(|_, _| ())]
        rule Piece { Held Refused, "a" "b" }
        rule Held: Rc<()> { "a" => state.clone() }
        rule Refused { "b" =>? Err("no") }
    }
}

#[test]
fn what_a_failed_rival_had_built_is_dropped_at_once() {
    assert_eq!(refused::Holders::parse("ab;ab;ab;", &mut Rc::new(())), Ok(1));
}
