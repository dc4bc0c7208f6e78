//! Texts, tokens and callbacks that are built to hurt, on every entry point.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    rc::Rc,
};

use earley::{Error, ErrorKind, Parser, Span};

use crate::support::{fault, on_small_stack};

earley::grammar! {
    mod hard {
        skip " +";
        token Num: u8 = "[0-9]+";

        /// Stays in the deterministic mode.
        pub enum Nest { Num, List = "[" Nest ** "," "]", #[left(1)] Add = Nest "+" Nest, #[error] Bad }

        /// Takes cubic time.
        #[ordered]
        pub enum Pairs { Two = Pairs Pairs, One = "b" }

        /// Takes quadratic time, in few steps that are each slow.
        pub rule Mirror { "b" Mirror "b", () }

        /// Forks until its last token.
        pub enum Late { Left = Left* "<", Right = Right* ">" }
        struct Left = Nest ";";
        struct Right = Nest ";";

        #[merge(Tree::Any)]
        pub rule Shared: Tree { "b" => Tree::Leaf, a:Shared b:Shared => Tree::Two(a.into(), b.into()) }
    }
}

#[derive(Clone)]
#[expect(dead_code, reason = "only its size matters")]
enum Tree {
    Leaf,
    Two(Rc<Tree>, Rc<Tree>),
    Any(Vec<Tree>),
}

/// The error of each call that reads a text, by the call's name.
macro_rules! errors_of_every_call {
    ($parser:expr, $text:expr) => {{
        let (parser, text): (&mut Parser<_>, &str) = ($parser, $text);
        [
            ("parse", parser.parse(text).err()),
            ("recognize", parser.recognize(text).err()),
            ("forest", parser.forest(text).err()),
            ("chart", parser.chart(text).err()),
            ("expected", parser.expected(text).err()),
            ("prefix_log_weight", parser.prefix_log_weight(text).err()),
            ("stream", parser.stream().feed(text).err()),
            ("recover", parser.recover(text).1.pop()),
            ("fragments", parser.fragments(text).err()),
        ]
    }};
}

#[track_caller]
fn assert_limit(call: &str, error: Option<Error>, setting: &str) {
    let error = error.unwrap_or_else(|| panic!("`{call}` met no limit"));
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(setting), "`{call}`: {error}");
}

fn assert_none(errors: [(&str, Option<Error>); 9]) {
    assert!(errors.iter().all(|(_, error)| error.is_none()), "{errors:?}");
}

#[test]
fn every_call_stops_at_the_limit_on_steps() {
    let mut parser = hard::Pairs::parser().max_steps(100_000);
    for (call, error) in errors_of_every_call!(&mut parser, &"b".repeat(100_000)) {
        assert_limit(call, error, "max_steps");
    }
    assert_none(errors_of_every_call!(&mut parser, "bbb"));
}

#[test]
fn searching_a_long_set_counts_as_work() {
    let mut parser = hard::Mirror::parser().max_steps(2_000_000);
    assert_eq!(parser.recognize(&"b".repeat(400)), Ok(()));
    assert_limit("recognize", parser.recognize(&"b".repeat(1200)).err(), "max_steps");
}

#[test]
fn every_call_stops_at_the_limit_on_memory() {
    let mut parser = hard::Nest::parser().max_memory(1 << 16);
    for (call, error) in errors_of_every_call!(&mut parser, &"[".repeat(1_000_000)) {
        assert_limit(call, error, "max_memory");
    }
    assert_none(errors_of_every_call!(&mut parser, "[1]"));
}

#[test]
fn no_setting_is_too_low_or_too_high() {
    let mut parser = hard::Pairs::parser().max_depth(0).max_memory(0).max_steps(0);
    for (call, error) in errors_of_every_call!(&mut parser, &"b".repeat(1000)) {
        assert_limit(call, error, "max_");
    }
    let mut parser = hard::Pairs::parser().max_depth(usize::MAX).max_memory(usize::MAX).max_steps(u64::MAX);
    assert_none(errors_of_every_call!(&mut parser, "bbbb"));
}

#[test]
fn a_flat_list_needs_no_memory_and_no_steps_however_long() {
    let text = format!("[{}1]", "1,".repeat(200_000));
    let mut parser = hard::Nest::parser().max_depth(3).max_memory(1 << 16).max_steps(1000);
    assert!(matches!(parser.parse(&text), Ok(hard::Nest::List(all)) if all.len() == 200_001));
    assert_eq!(parser.recognize(&text), Ok(()));
    let mut stream = parser.stream();
    text.as_bytes().chunks(999).for_each(|chunk| stream.feed(str::from_utf8(chunk).unwrap()).unwrap());
    assert!(stream.is_complete());
}

#[test]
fn a_sum_of_four_thousand_terms_meets_no_default() {
    on_small_stack(|| {
        let text = "1+".repeat(3999) + "1";
        let (mut parser, forest) = (hard::Nest::parser(), hard::Nest::forest(&text).unwrap());
        let tree = parser.parse(&text).unwrap();
        assert!(forest.best().unwrap() == tree && forest.trees().next().unwrap().unwrap() == tree);
        assert!(parser.recover(&(text + "+")).0.is_some());
    });
}

#[test]
fn no_query_recurses_on_a_deep_forest() {
    on_small_stack(|| {
        let text = "[".repeat(20_000) + &"]".repeat(20_000);
        let forest = hard::Nest::forest(&text).unwrap();
        assert_limit("best", forest.best().err(), "max_depth");
        assert_limit("trees", forest.trees().next().unwrap().err(), "max_depth");
        assert_eq!(forest.count().to_u128(), Some(1));
        assert_eq!((forest.best_log_weight(), forest.total_log_weight()), (0.0, 0.0));
        assert_eq!(forest.ambiguities(), Ok(Vec::new()));
        assert!(forest.to_dot().ends_with("}\n"));
    });
}

#[test]
fn half_built_deep_values_are_dropped() {
    on_small_stack(|| {
        let (deep, too_deep) = ("1+".repeat(4000) + "1", "1+".repeat(30_000) + "1");
        for (end, kind) in
            [("?", ErrorKind::Unexpected), ("", ErrorKind::Incomplete), (",999]", ErrorKind::Invalid)]
        {
            assert_eq!(fault(hard::Nest::parse(&format!("[{deep},{deep}{end}"))).0, kind);
        }
        assert_limit("parse", hard::Late::parse(&format!("{too_deep};>")).err(), "max_depth");
        assert_limit("recover", hard::Nest::parser().recover(&format!("?{too_deep}")).1.pop(), "max_depth");
    });
}

#[test]
fn a_merge_that_shares_its_rivals_follows_the_forest() {
    // There are more than 10^20 trees.
    assert!(matches!(hard::Shared::parse(&"b".repeat(40)), Ok(Tree::Any(rivals)) if rivals.len() == 39));
}

#[test]
fn every_call_draws_an_error_on_a_long_line_short_and_harmless() {
    let text = format!("[{}\x1b[2J\u{9b}{}", " ".repeat(1 << 20), "\x07".repeat(1000));
    let errors = errors_of_every_call!(&mut hard::Nest::parser(), &text);
    let mut shown: Vec<String> = Vec::new();
    for error in errors.into_iter().filter_map(|(_, error)| error) {
        shown.extend([error.to_string(), error.render("input", &text)]);
    }
    assert_eq!(shown.len(), 14, "all but `chart` and `fragments` refuse the text");
    shown.push(hard::Nest::parser().chart("\x1b[2J").unwrap().to_string());
    shown.extend(hard::Nest::parser().fragments("\x1b[2J").unwrap().into_iter().map(|(name, _)| name));
    for shown in shown {
        assert!(shown.len() < 2000 && !shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
    }
}

earley::grammar! {
    mod fragile {
        state Rc<()>;
        skip " +";
        token Raw = "#" then |rest, _| if rest.starts_with("#!") { panic!("in `then`") } else { Some(1) };
        token Word: () = "[a-z]+" => |word| assert_ne!(word, "token");

        pub rule All: Vec<Rc<()>> { (Item ++ ",") }

        #[merge(|mut rivals, _| { assert!(rivals.len() < 3); rivals.remove(0) })]
        rule Item: Rc<()> {
            Word => state.clone(),
            Raw => state.clone(),
            "!" => panic!("in an action"),
            "(" all:All ")" => all.remove(0),
            first:Item Item => first,
        }
    }
}

#[test]
fn a_panic_in_any_code_of_the_user_drops_the_values_and_leaves_the_parser_usable() {
    let (mut parser, mut state) = (fragile::All::parser(), Rc::new(()));
    for text in ["a, (b, !)", "a, b (c !)", "a, b token", "a, b #!", "a, b c d e"] {
        assert!(catch_unwind(AssertUnwindSafe(|| parser.parse(text, &mut state))).is_err(), "{text}");
        let damaged = format!(", {text}");
        assert!(catch_unwind(AssertUnwindSafe(|| parser.recover(&damaged, &mut state))).is_err(), "{text}");
        assert_eq!(Rc::strong_count(&state), 1);
        assert_eq!(parser.parse("a b c, (d, #)", &mut state).map(|all| all.len()), Ok(2));
        assert_eq!(parser.recover("a,, b", &mut state).1.len(), 1);
    }
}

earley::grammar! {
    mod far {
        extern char { "b" = 'b' }
        #[ordered]
        pub rule Spans: Span { "b" at:@ => at, Spans Spans at:@ => at }
    }
}

#[test]
fn offsets_are_never_cut_to_32_bits() {
    let start = usize::MAX - 4;
    let tokens = |text: &'static str| text.chars().zip(start..).map(|(it, at)| (Ok::<_, ()>(it), at..at + 1));
    let whole = Span::new(start, start + 3);
    assert_eq!(far::Spans::parse(tokens("bbb")), Ok(whole));
    assert_eq!(far::Spans::forest(tokens("bbb")).unwrap().best(), Ok(whole));
    assert_eq!(far::Spans::parser().recover(tokens("b?b")).0, Some(whole));
    assert_eq!(far::Spans::parser().fragments(tokens("bbb")), Ok(vec![("Spans".into(), whole)]));
    assert_eq!(fault(far::Spans::parse(tokens("bb?"))).1, start + 2..start + 3);
}

#[test]
fn a_lexer_may_give_spans_in_any_order() {
    let tokens = |text: &'static str| {
        text.chars()
            .zip([(9, 12), (7, 3), (0, 0), (0, 1)])
            .map(|(it, (start, end))| (Ok::<_, ()>(it), start..end))
    };
    assert!(far::Spans::parse(tokens("bbbb")).is_ok());
    assert_eq!(far::Spans::forest(tokens("bbbb")).unwrap().ambiguities().unwrap().len(), 3);
    let (value, errors) = far::Spans::parser().recover(tokens("b??b"));
    assert!(value.is_some() && errors[0].render("input", "é").contains('^'));
}

earley::grammar! {
    mod careless {
        token Counted = "[0-9]" then |rest, _| rest[..1].parse().ok();
        pub struct All = Counted*;
    }
}

#[test]
fn a_length_that_the_text_dictates_is_not_trusted() {
    assert_eq!(careless::All::parse("3ab2c"), Ok(careless::All(vec!["3ab", "2c"])));
    for (text, kind) in
        [("9ab", ErrorKind::Incomplete), ("2é", ErrorKind::Unexpected), ("00", ErrorKind::Unexpected)]
    {
        let [(_, parsed), others @ ..] = errors_of_every_call!(&mut careless::All::parser(), text);
        assert_eq!(parsed.as_ref().map(Error::kind), Some(kind));
        assert!(others.iter().all(|(_, error)| error.is_none() || *error == parsed), "{others:?}");
    }
}
