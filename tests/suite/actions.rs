//! The user's code: actions, conversions and `state`.

use std::{error::Error as _, fmt, num::ParseIntError, str::FromStr};

use earley::ErrorKind;

use crate::support::fault;

earley::grammar! {
    mod sums {
        skip " +";
        token Num: i32 = "[0-9]+";
        token Digits = "#[0-9]+";
        token Length: i32 = "[a-z]+" => |word| word.len() as i32;
        token Hex: i32 = "0x[0-9a-f]+" =>? |text| i32::from_str_radix(&text[2..], 16);
        token Octal: i32 = "0o[0-9]+" =>? |text| Ok(i32::from_str_radix(&text[2..], 8)?);

        pub rule Sum: i32 {
            Num, Length, Hex, Octal,
            "(" Sum ")",
            digits:Digits =>? Ok(digits[1..].parse()?),
            "[" all:Sum ** "," "]" => {
                all.push(100);
                if all.len() == 1 {
                    return -1;
                }
                all.iter().sum()
            },
            "<" inner:Sum ">" =>? {
                if inner == 0 {
                    return Err("zero");
                }
                Ok(inner)
            },
            "{" inner:Sum "}" =>? if inner > 9 { Err("too large".into()) } else { Ok(u8::try_from(inner)?.into()) },
            #[left(1)] a:Sum "-" b:Sum => a - b,
            #[left(2)] a:Sum "/" b:Sum =>? a.checked_div(b).ok_or_else(|| format!("{a} by zero")),
        }
    }
}

#[test]
fn actions_and_conversions_give_values() {
    for (text, value) in [("0x10 - 0o10 - abc / (4 - #1)", 7), ("[]", -1), ("[1, <2>, {3}]", 106)] {
        assert_eq!(sums::Sum::parse(text), Ok(value), "{text}");
    }
}

#[test]
fn a_failure_is_invalid_at_its_token_or_alternative() {
    for (text, message) in [
        ("1 - 6 / 0", "1:5: 6 by zero"),
        ("1 - <0>", "1:5: zero"),
        ("1 - {10}", "1:5: too large"),
        ("1 - 0o9", "1:5: invalid digit found in string"),
        ("1 - 9999999999", "1:5: number too large to fit in target type"),
    ] {
        assert_eq!(fault(sums::Sum::parse(text)), (ErrorKind::Invalid, 4..text.len()), "{text}");
        assert_eq!(sums::Sum::parse(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn the_users_error_is_the_source() {
    for text in ["9999999999", "#9999999999", "0xfffffffff"] {
        let error = sums::Sum::parse(text).unwrap_err().clone();
        assert!(error.source().unwrap().is::<ParseIntError>(), "{text}");
    }
}

#[test]
fn a_syntax_error_wins_over_a_failure_and_the_first_failure_over_the_rest() {
    assert_eq!(fault(sums::Sum::parse("1 / 0 - )")), (ErrorKind::Unexpected, 8..9));
    assert_eq!(fault(sums::Sum::parse("<0> - 1 / 0")), (ErrorKind::Invalid, 0..3));
    assert_eq!(sums::Sum::recognize("1 / 0"), Ok(()));
}

macro_rules! ensure {
    ($test:expr, $message:expr) => {
        if !$test {
            return Err(String::from($message));
        }
    };
}

earley::grammar! {
    mod boxing {
        token N = "[0-9]+";
        pub rule Value: u8 {
            "a" n:N =>? n.parse::<u8>().map_err(Into::into),
            "b" n:N =>? n.parse::<u8>()?.checked_add(1).ok_or("big".into()),
            "c" n:N =>? if n == "255" { Err(Box::from("big")) } else { Ok(1) },
            "d" n:N =>? {
                let capped = |n: u8| {
                    if n > 9 {
                        return 9;
                    }
                    n
                };
                Ok(capped(n.parse()?))
            },
            "e" n:N =>? { ensure!(n != "255", "big"); Ok(1) },
        }
    }
}

#[test]
fn the_usual_ways_to_give_an_error_need_no_type() {
    assert_eq!(
        ["a7", "b7", "c7", "d77", "e7"].map(|text| boxing::Value::parse(text).unwrap()),
        [7, 8, 1, 9, 1]
    );
    for text in ["a256", "b255", "c255", "d256", "e255"] {
        assert_eq!(fault(boxing::Value::parse(text)).0, ErrorKind::Invalid, "{text}");
    }
}

/// Never converts, and fails with an `E`.
struct Refused<E>(E);

impl<E: Default> FromStr for Refused<E> {
    type Err = E;

    fn from_str(_: &str) -> Result<Self, E> {
        Err(E::default())
    }
}

#[derive(Default)]
struct Displayed;

impl fmt::Display for Displayed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("in words")
    }
}

#[derive(Debug, Default)]
struct Debugged;

#[derive(Default)]
struct Mute;

earley::grammar! {
    mod refusing {
        token A: Refused<Displayed> = "a";
        token B: Refused<Debugged> = "b";
        token C: Refused<()> = "c";
        token D: Refused<Mute> = "d";
        pub rule Any: () { _a:A => (), _b:B => (), _c:C => (), _d:D => () }
    }
}

#[test]
fn the_error_of_from_str_may_be_of_any_type() {
    let message = |text| refusing::Any::parse(text).unwrap_err().message().to_owned();
    assert_eq!(["a", "b", "c"].map(message), ["in words", "invalid token: Debugged", "invalid token"]);
    assert!(message("d").ends_with("Mute"));
}

/// Private, and it borrows from the text.
#[derive(Default)]
struct Log<'i>(Vec<&'i str>);

earley::grammar! {
    pub mod logged {
        state Log<'i>;
        token Name: usize = "[a-z]" => |name| { state.0.push(name); state.0.len() };

        pub struct Choice = (Left "." "." "1" | Right "." "." "2");
        rule Left: usize { name:Name => { state.0.push("left"); name } }
        rule Right: usize { name:Name => { state.0.push("right"); name } }

        pub rule Nest {
            Name => state.0.push("leaf"),
            "(" Nest Nest ")" => state.0.push("pair"),
        }
    }
}

#[test]
fn actions_run_children_first_from_left_to_right() {
    let (text, mut log) = (String::from("((ab)c)"), Log::default());
    assert_eq!(logged::Nest::parse(&text, &mut log), Ok(()));
    assert_eq!(log.0, ["a", "leaf", "b", "leaf", "pair", "c", "leaf", "pair"]);
}

#[test]
fn no_action_runs_for_a_reading_that_lost() {
    let mut log = Log::default();
    assert_eq!(logged::Choice::parser().parse("k..2", &mut log), Ok(logged::Choice(1)));
    assert_eq!(log.0, ["k", "right"]);
}

#[test]
fn a_forest_runs_actions_only_for_the_trees_that_are_taken() {
    let mut log = Log::default();
    let forest = logged::Choice::forest("k..1").unwrap();
    drop(forest.trees(&mut log));
    assert!(log.0.is_empty());
    assert_eq!(forest.trees(&mut log).count(), 1);
    assert_eq!(log.0, ["k", "left"]);
}

earley::grammar! {
    mod echo {
        state dyn fmt::Write;
        token Word = "[a-z]+";
        pub rule Echo { word:Word =>? state.write_str(word) }
    }
}

#[test]
fn the_state_may_be_a_trait_object() {
    let mut written = String::new();
    assert_eq!(echo::Echo::parse("one", &mut written), Ok(()));
    assert_eq!(echo::Echo::parser().parse("two", &mut written), Ok(()));
    assert_eq!(written, "onetwo");
}
