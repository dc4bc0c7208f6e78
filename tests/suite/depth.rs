//! The limit on the depth of values.

use earley::ErrorKind;

use crate::support::{fault, on_small_stack};

earley::grammar! {
    mod deep {
        token Key = "k";
        pub enum E {
            X = "x",
            List = "[" E* "]",
            Maybe = "<" E? ">",
            Located = "{" Spanned<E> "}",
            Named = "n" inner:E ";",
            NamedMaybe = "m" inner:E? ";",
            MaybePair = "p" (Key E)? ";",
            Pairs = "o" (Key Spanned<E>)* ";",
            _ = "(" E ")",
            #[left(1)] Add = E "+" E,
            #[right(2)] Neg = "-" E,
        }
        pub rule Count: usize { "x" => 0, "-" count:Count => count + 1 }
        pub rule Items: Vec<E> { () => Vec::new(), items:Items item:E "," => { items.push(item); items } }
        pub rule Text: String { "x" => String::new(), "-" text:Text => text + "-" }
        pub rule Table: std::collections::HashMap<usize, E> {
            () => Default::default(),
            table:Table item:E "," => { table.insert(table.len(), item); table },
        }
        pub rule Boxed: Box<usize> { "x" => Box::new(0), "-" inner:Boxed => Box::new(*inner + 1) }
    }
}

fn nest(open: &str, close: &str, levels: usize) -> String {
    open.repeat(levels) + "x" + &close.repeat(levels)
}

#[test]
fn the_limit_is_exact() {
    for (text, depth) in [
        ("x", 1),
        ("(((x)))", 1),
        ("--x", 3),
        ("x+x+x+x", 4),
        ("[]", 2),
        ("[xxxxxx]", 3),
        ("[x--xx]", 5),
        ("[[x]]", 5),
        ("nx;", 2),
        ("<<x>>", 3),
        ("{x}", 3),
        ("mx;", 3),
    ] {
        assert!(deep::E::parser().max_depth(depth).parse(text).is_ok(), "{text}");
        assert_eq!(fault(deep::E::parser().max_depth(depth - 1).parse(text)).0, ErrorKind::Limit, "{text}");
    }
}

#[test]
fn the_error_names_the_call_and_the_first_value_that_is_too_deep() {
    let error = deep::E::parser().max_depth(2).parse("x+---x").unwrap_err();
    assert_eq!(error.span().range(), 3..6);
    assert!(error.message().contains("max_depth"), "{error}");
}

#[test]
fn the_deepest_value_of_each_shape_survives_clone_compare_print_and_drop() {
    on_small_stack(|| {
        for (open, close) in [
            ("-", ""),
            ("x+", ""),
            ("[", "]"),
            ("<", ">"),
            ("{", "}"),
            ("n", ";"),
            ("m", ";"),
            ("pk", ";"),
            ("ok", ";"),
        ] {
            let levels: Vec<usize> = (0..4200).collect();
            let deepest =
                levels.partition_point(|&levels| deep::E::parse(&nest(open, close, levels)).is_ok()) - 1;
            assert!((1300..4096).contains(&deepest), "{open}: {deepest}");
            let text = nest(open, close, deepest);
            let tree = deep::E::parse(&text).unwrap();
            assert!(tree.clone() == tree && format!("{tree:?}").len() > deepest, "{open}");
        }
    });
}

#[test]
fn far_deeper_input_is_refused_without_overflow() {
    on_small_stack(|| {
        for (open, close) in [("-", ""), ("x+", ""), ("[", "]")] {
            let text = nest(open, close, 50_000);
            assert_eq!(fault(deep::E::parse(&text)).0, ErrorKind::Limit);
            assert_eq!(fault(deep::E::forest(&text).unwrap().trees().next().unwrap()).0, ErrorKind::Limit);
            assert_eq!(fault(deep::E::parse(&(text + "?"))).0, ErrorKind::Unexpected);
        }
    });
}

#[test]
fn numbers_and_hand_written_lists_have_no_depth() {
    assert_eq!(deep::Count::parse(&nest("-", "", 10_000)), Ok(10_000));
    assert_eq!(deep::Items::parse(&"x,".repeat(10_000)).unwrap().len(), 10_000);
    assert_eq!(fault(deep::Items::parser().max_depth(3).parse("x,--x,")).0, ErrorKind::Limit);
}

#[test]
fn a_string_or_a_collection_grows_no_deeper_by_extending_itself() {
    assert_eq!(deep::Text::parse(&nest("-", "", 10_000)).unwrap().len(), 10_000);
    assert_eq!(deep::Table::parse(&"x,".repeat(10_000)).unwrap().len(), 10_000);
    assert_eq!(fault(deep::Table::parser().max_depth(3).parse("x,--x,")).0, ErrorKind::Limit);
}

#[test]
fn the_error_for_a_long_chain_stands_where_it_grew_too_long() {
    let error = deep::E::parser().max_depth(3).parse("x+x+x+x+x+x").unwrap_err();
    assert_eq!((error.span().range(), error.column()), (7..7, 8));
    assert!(error.message().contains("#[earley::arena]"), "{error}");
}

#[test]
fn any_other_value_of_an_action_may_hold_its_parts() {
    let text = nest("-", "", 10_000);
    assert_eq!(fault(deep::Boxed::parse(&text)).0, ErrorKind::Limit);
    assert_eq!(*deep::Boxed::parser().max_depth(usize::MAX).parse(&text).unwrap(), 10_000);
}
