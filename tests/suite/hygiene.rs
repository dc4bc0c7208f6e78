//! Generated code assumes nothing of the names around it, and trips no lint.

use crate::support::tree;

/// Every name that generated code might be tempted to use means something else here.
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Error;
    struct Span;
    struct str;
    struct usize;
    struct bool;
    trait Clone {}
    trait Into {}
    trait FromStr {}
    trait Debug {}
    mod core {}
    mod alloc {}
    mod std {}
    const span: () = ();
    const value: () = ();
    macro_rules! vec {
        () => {};
    }

    earley::grammar! {
        pub mod names {
            token N: u8 = "[0-9]";
            token Word = "[A-Z]";
            pub struct Result = Option? Vec* Box Word;
            pub enum Option { Some = "s" N, None = "n", Err = "e", Input = "i", parse = "p" }
            enum Vec { Ok = "o", More = "m" Vec }
            struct Box = "b" flag:"!"? count:"*"* inner:text?;
            struct text = "(" Result ")";
            pub rule Last: Option<&'i str> { Word? }
            #[merge(|_| ())]
            pub rule Parser { "x", Parser Parser }
        }
    }
}

#[test]
fn the_names_of_the_prelude_are_free() {
    use shadowed::names;
    assert_eq!(
        tree(names::Result::parse("s1mob!*A")),
        r#"Result(Some(Some(1)), [More(Ok)], Box { flag: true, count: 1, inner: None }, "A")"#
    );
    assert_eq!(tree("p".parse::<names::Option>()), "parse");
    assert_eq!(names::Last::parse("A"), Ok(Some("A")));
    assert_eq!(names::Parser::parse("xxx"), Ok(()));
}

mod own_types {
    #[derive(Debug)]
    pub enum Expr {
        X,
        Neg(Box<Expr>),
    }

    pub mod ast {
        #[derive(Clone, Debug, PartialEq)]
        pub struct Stmt(pub usize);
    }

    fn negate(operand: Expr) -> Expr {
        Expr::Neg(Box::new(operand))
    }

    earley::grammar! {
        pub mod rules {
            use super::ast::Stmt;

            pub rule Expr: Expr { "x" => super::Expr::X, "-" operand:Expr => negate(operand) }
            pub rule Stmt: Stmt { marks:";"+ => Stmt(marks * super::super::TEN) }
            pub rule String: String { "s" => String::from("text") }
            pub struct Block = "{" Stmt "}";
        }
    }
}

const TEN: usize = 10;

#[test]
fn a_rule_may_bear_the_name_of_its_type() {
    use own_types::{Expr, rules};
    assert!(matches!(rules::Expr::parse("-x"), Ok(Expr::Neg(operand)) if matches!(*operand, Expr::X)));
    assert_eq!(rules::Block::parse("{;;}"), Ok(rules::Block(own_types::ast::Stmt(20))));
    assert_eq!(rules::String::parse("s").unwrap(), "text");
}

#[test]
fn a_grammar_may_stand_in_a_function() {
    earley::grammar! {
        mod local {
            pub struct Pair = Ten Ten;
            pub rule Ten: usize { "t" => TEN }
        }
    }
    assert_eq!(local::Pair::parse("tt"), Ok(local::Pair(10, 10)));
    assert_eq!(local::Ten::parse("t"), Ok(10));
}

macro_rules! counter {
    ($name:ident, $mark:literal, $ty:ty, $step:expr) => {
        earley::grammar! {
            mod $name {
                state $ty;
                pub rule Count: $ty { marks:$mark* => { *state += $step * marks as $ty; *state } }
            }
        }
    };
}

counter!(stars, "*", u64, 2);

#[test]
fn a_grammar_may_come_from_a_macro() {
    assert_eq!(stars::Count::parse("***", &mut 1), Ok(7));
}

macro_rules! operations {
    ($sum:expr, $negative:expr, $range:expr, $closure:expr, $list:ty, $choice:pat) => {
        earley::grammar! {
            mod operations {
                pub rule Value: i32 {
                    "product" => $sum * 10,
                    "nested" => [$sum * 10, 1].iter().sum(),
                    "method" => $negative.abs(),
                    "range" => $range.sum(),
                    "call" => $closure(4),
                    "others" => match <$list>::new().len() { $choice => 1, _ => 0 },
                }
            }
        }
    };
}

operations!(1 + 1, -3_i32, 1..4, |x| x + 1, Vec<u8>, 0 | 7);

#[test]
fn an_expression_from_a_macro_stays_whole() {
    let texts = ["product", "nested", "method", "range", "call", "others"];
    assert_eq!(texts.map(|text| operations::Value::parse(text).unwrap()), [20, 21, 3, 6, 5, 1]);
}

earley::grammar! {
    mod included {
        state u8;
        include "tests/suite/numbers.earley";
        pub struct Pair = Scaled "," Scaled;
    }
}

#[test]
fn included_actions_see_the_state_and_the_parent_module() {
    assert_eq!(included::Pair::parse("1, 2", &mut 3), Ok(included::Pair(13, 23)));
}

macro_rules! including {
    ($path:literal) => {
        earley::grammar! {
            mod included_by_macro {
                state u8;
                include $path;
                pub struct One = Scaled;
            }
        }
    };
}

including!("tests/suite/numbers.earley");

#[test]
fn a_macro_may_be_given_the_path_to_include() {
    assert_eq!(included_by_macro::One::parse("1", &mut 3), Ok(included_by_macro::One(13)));
}

#[deny(warnings)]
mod written_as_in_rust {
    earley::grammar! {
        #[cfg_attr(test, derive(Eq, Hash))]
        pub mod habits {
            pub(crate) use std::borrow::Cow;
            pub use std::net::Ipv4Addr;

            token Word = "[a-z]+";
            pub struct Pair = Word "," Word;
            pub rule Placed: Spanned<&str> { Spanned<Word> }
            pub rule Length: usize { word:Word => { word.len() } }
            pub rule Elided: (Cow<'_, str>, &[u8], fn(&str) -> &str, Box<dyn Fn(&str) -> bool + '_>) {
                word:Word => (word.into(), word.as_bytes(), str::trim, Box::new(move |other| other == word)),
            }
            #[expect(unused_variables)]
            pub rule Ignoring: usize { "-" word:Word => 0, word:Word => word.len() }
        }
    }

    #[test]
    fn habits_from_rust_hold_in_a_grammar() {
        assert!(
            std::collections::HashSet::from([habits::Pair("a", "b")])
                .contains(&habits::Pair::parse("a,b").unwrap())
        );
        assert_eq!(habits::Placed::parse("ab").unwrap().span.end, 2);
        assert_eq!((habits::Length::parse("ab"), habits::Ignoring::parse("-ab")), (Ok(2), Ok(0)));
        assert_eq!(habits::Elided::parse("ab").unwrap().1, b"ab");
        assert!(habits::Ipv4Addr::LOCALHOST.is_loopback());
    }
}

/// Under the strictest lints that a crate is likely to have.
#[forbid(missing_docs, missing_debug_implementations, unreachable_pub, dead_code, unused_imports)]
#[deny(warnings, unused, rust_2018_idioms)]
#[deny(unused_qualifications, unused_results, unused_lifetimes, single_use_lifetimes, trivial_casts)]
#[forbid(clippy::all, clippy::pedantic, clippy::nursery, clippy::unwrap_used, clippy::panic)]
mod strict {
    earley::grammar! {
        pub(super) mod text {
            skip " +";
            token N: u8 = "[0-9]+";
            token Name = "[a-z]+";
            token Length: usize = "_+" => str::len;
            pub enum Value {
                ValueName = Name,
                ValueFlags = "(" a:"a"? b:"b"? c:"c"? d:"d"? ")",
                ValueLarge = "[" Name Name Name Name Name Name Name Name Name Name Name Name Name Name "]",
                ValueNested = "<" (N? ";")? Length ">",
                ValueSum = Sum,
            }
            #[merge(|rivals| rivals[0])]
            pub rule Sum: u8 {
                "#" all:N+ "." => all[0],
                a:Sum "+" b:Sum =>? a.checked_add(b).ok_or("overflow"),
            }
            pub rule Nothing { "x" }
            #[allow(earley::unused)]
            enum Spare { #[deprecated] Old = "o" N, New = n:N }
        }
    }

    #[forbid(deprecated, clippy::large_enum_variant, clippy::too_many_arguments, clippy::ptr_arg)]
    pub(super) mod undeprecated {
        earley::grammar! {
            #[earley::visit]
            #[earley::spans]
            pub(in super::super) mod shapes {
                state Vec<u8>;
                skip r"\s+|//.*";
                token N: u8 = "[0-9]+";
                token Real: f64 = r"[0-9]+\.[0-9]+";
                pub enum HTML {
                    BR = "br",
                    HR = "hr" (N? ":" (N ++ ",")? ":" Real?)? ";",
                    Pair = pair_left:N "," pair_right:Real "," pair_rest:HTML?,
                    Long = Long,
                }
                rule Long: usize {
                    "l" a:N b:N c:N d:N e:N f:N g:N h:N => [a, b, c, d, e, f, g, h].len(),
                    "m" all:N* "." => state.len() + all.len(),
                }
            }
        }
    }

    earley::grammar! {
        pub(super) mod tokens {
            state u32;
            extern char { "+" = '+', Digit: u32 = digit @ '0'..='9' => u32::from(digit) - 48 }
            pub struct Sum = Digit ++ "+";
        }
    }
}

#[test]
fn no_lint_fires() {
    assert_eq!(tree(strict::text::Value::parse("#1. + #2.")), "ValueSum(3)");
    assert!(strict::undeprecated::shapes::HTML::parse("m 1 2.", &mut Vec::new()).is_ok());
    let tokens = "1+2".chars().map(|c| (Ok::<_, ()>(c), 0..0));
    assert_eq!(tree(strict::tokens::Sum::parse(tokens, &mut 0)), "Sum([1, 2])");
}
