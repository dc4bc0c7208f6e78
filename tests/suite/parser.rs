//! `Parser` and `Forest` as values: naming, reusing and sending them.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    rc::Rc,
};

use earley::{
    Ambiguity, Chart, Checkpoint, Count, Error, ErrorKind, Expected, Forest, Parser, StaleCheckpoint, Stream,
};

use crate::support::fault;

earley::grammar! {
    mod lists {
        token Name = "[a-z]+";
        pub enum Item { Name, List = "[" Item ** "," "]" }
        pub rule Local: Rc<str> { "(" Local ")", name:Name => if name == "boom" { panic!() } else { name.into() } }
    }
}

struct Service {
    parser: Parser<lists::Item<'static>>,
}

#[test]
fn one_parser_reads_texts_of_any_lifetime() {
    let mut service = Service { parser: const { lists::Item::parser() } };
    for name in ["a", "bc"] {
        let text = format!("[{name}]");
        assert_eq!(service.parser.parse(&text), Ok(lists::Item::List(vec![lists::Item::Name(name)])));
        assert!(service.parser.parse(&text[1..]).is_err());
        assert_eq!(service.parser.recognize(&text), Ok(()));
    }
}

#[test]
fn a_forest_outlives_its_parser_and_a_tree_its_forest() {
    let text = String::from("name");
    let forest: Forest<'_, lists::Item<'static>> = lists::Item::parser().forest(&text).unwrap();
    let tree = forest.trees().next();
    drop(forest);
    assert_eq!(tree, Some(Ok(lists::Item::Name("name"))));
}

#[test]
fn parsers_forests_and_errors_cross_threads_whatever_the_values() {
    fn crosses<T: Send + Sync + 'static>() {}
    crosses::<Parser<lists::Local>>();
    crosses::<Forest<'static, lists::Local>>();
    crosses::<(Error, Ambiguity, Chart, Checkpoint, Count, Expected, StaleCheckpoint)>();
    // Its questions take `&self` but use its buffers, so it is not `Sync`.
    fn moves<T: Send + 'static>() {}
    moves::<Stream>();
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn a_clone_keeps_the_limits() {
    let mut parser = Parser::<lists::Item<'static>>::default().max_depth(2).clone();
    assert_eq!(fault(parser.parse("[a]")).0, ErrorKind::Limit);
    assert!(format!("{parser:?}").contains("max_depth: 2"));
}

#[test]
fn a_panic_in_an_action_leaves_the_parser_usable() {
    let mut parser = lists::Local::parser();
    assert!(catch_unwind(AssertUnwindSafe(|| parser.parse("((boom))"))).is_err());
    assert_eq!(parser.parse("(fine)"), Ok("fine".into()));
    assert_eq!(fault(parser.parse("fine)")), (ErrorKind::Unexpected, 4..5));
}
