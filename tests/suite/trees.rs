//! The types that a grammar declares, and the value of each kind of part.

use std::collections::BTreeSet;

use earley::{ErrorKind, Span, Spanned};

use crate::support::{fault, tree};

earley::grammar! {
    mod parts {
        skip " +";
        token N: u8 = "[0-9]+";
        token Word = "[A-Z]+";

        pub enum Part {
            Nothing = "nothing" () ("," ";")* "."?,
            Maybe = "maybe" N? Word?,
            Lists = "lists" N* ";" Word+ ";" N ** "," ";" Word ++ ",",
            Separators = "separators" N ++ Word,
            Groups = "groups" ("<" N ">") (N Word) (N Word)? ("[" N* "]")*,
            Choices = "choices" ("+" | '-' | "neg"i) (N | "#" N) ("a" | "b")*,
            Labels = "labels" N kept:N flag:"!"? count:"*"* commas:("x" ** ",") text:"end" match:Word,
            Where = "where" "."? @ Spanned<N> Spanned<(N Word)>*,
        }
    }
}

#[test]
fn each_part_has_its_value() {
    for (text, value) in [
        ("nothing , ; , ; .", "Nothing"),
        ("maybe", "Maybe(None, None)"),
        ("maybe 1 A", r#"Maybe(Some(1), Some("A"))"#),
        ("lists ; A ; ; B", r#"Lists([], ["A"], [], ["B"])"#),
        ("lists 1 2 3 4 5 ; A B ; 6, 7 ; C, D", r#"Lists([1, 2, 3, 4, 5], ["A", "B"], [6, 7], ["C", "D"])"#),
        ("separators 1 A 2 B 3", "Separators([1, 2, 3])"),
        ("groups <1> 2 A 3 B [4 5] []", r#"Groups(1, (2, "A"), Some((3, "B")), [[4, 5], []])"#),
        ("choices - #1 b a", r#"Choices("-", 1, ["b", "a"])"#),
        ("choices NeG 2", r#"Choices("neg", 2, [])"#),
        (
            "labels 1 2 end A",
            r#"Labels { kept: 2, flag: false, count: 0, commas: 0, text: "end", match: "A" }"#,
        ),
        (
            "labels 1 2 ! * * x, x, x end A",
            r#"Labels { kept: 2, flag: true, count: 2, commas: 3, text: "end", match: "A" }"#,
        ),
    ] {
        assert_eq!(tree(parts::Part::parse(text)), value, "{text}");
    }
}

#[test]
fn spans_leave_out_skipped_text() {
    let text = "  where  1  2 A  ";
    let parts::Part::Where(whole, first, rest) = parts::Part::parse(text).unwrap() else { panic!() };
    assert_eq!(&text[whole], "where  1  2 A");
    assert_eq!(first, Spanned { node: 1, span: Span::new(9, 10) });
    assert_eq!(rest, [Spanned { node: (2, "A"), span: Span::new(12, 15) }]);
}

earley::grammar! {
    mod shapes {
        token Name = "[a-z]";

        pub enum Node {
            Leaf = Leaf,
            Direct = "d" Node,
            Optional = "?" Node?,
            Listed = "[" Node ** "," "]",
            Paired = "p" (Name "=" Node),
            Located = "@" Spanned<Node>,
            Mutual = "m" Other,
            Ruled = "r" Again,
        }
        struct Other = "o" inner:Node;
        pub struct Leaf = "." dots:"."*;
        rule Again: Option<Node> { "!" => None, "=" node:Node => Some(node) }
    }
}

#[test]
fn a_field_is_boxed_exactly_where_it_could_hold_its_own_type() {
    use shapes::{Leaf, Node, Other};
    let leaf = || Node::Leaf(Leaf { dots: 0 });
    for (text, node) in [
        ("d.", Node::Direct(Box::new(leaf()))),
        ("?.", Node::Optional(Some(Box::new(leaf())))),
        ("[d[]]", Node::Listed(vec![Node::Direct(Box::new(Node::Listed(vec![])))])),
        ("px=.", Node::Paired(Box::new(("x", leaf())))),
        ("@.", Node::Located(Box::new(Spanned { node: leaf(), span: Span::new(1, 2) }))),
        ("mo.", Node::Mutual(Box::new(Other { inner: Box::new(leaf()) }))),
        ("r=.", Node::Ruled(Some(Box::new(leaf())))),
    ] {
        assert_eq!(Node::parse(text), Ok(node), "{text}");
    }
}

#[test]
fn a_type_that_borrows_nothing_is_from_str() {
    assert_eq!("...".parse(), Ok(shapes::Leaf { dots: 2 }));
    assert_eq!(fault("".parse::<shapes::Leaf>()), (ErrorKind::Incomplete, 0..0));
}

earley::grammar! {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
    mod derived {
        pub struct Set = Level*;
        #[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        #[repr(u16)]
        enum Level { Low = "l", #[default] High = "h" }
    }
}

#[test]
fn derives_and_other_attributes_reach_the_types() {
    use derived::{Level, Set};
    let sets: BTreeSet<Set> = ["h", "lh", "h"].iter().map(|text| text.parse().unwrap()).collect();
    assert_eq!(Vec::from_iter(sets), [Set(vec![Level::Low, Level::High]), Set(vec![Level::High])]);
    assert_eq!((Level::default(), size_of::<Level>()), (Level::High, 2));
}

earley::grammar! {
    mod templates {
        skip " +";
        token N: u8 = "[0-9]+";
        token Name = "[a-z]+";

        rule Comma<X>: Vec<X> { items:(X ++ ",") ","? => items, () => Vec::new() }
        rule Entry<K, V>: (K, V) { key:K ":" value:V => (key, value) }
        rule Parens<X>: X { "(" X ")" }

        pub enum Expr {
            N,
            Map = "{" Comma<Entry<Name, Spanned<Expr>>> "}",
            Group = Parens<Expr>,
            #[left(1)] Add = Spanned<Expr> "+" Spanned<Expr>,
            #[left(2)] Mul = Spanned<Expr> "*" Expr,
        }
    }
}

#[test]
fn templates_nest_and_precedence_looks_through_spanned() {
    use templates::Expr;
    let text = "{ a: 1 * 2 + (3) + 4, b: {}, }";
    let Ok(Expr::Map(entries)) = Expr::parse(text) else { panic!() };
    let [("a", sum), ("b", empty)] = entries.as_slice() else { panic!("{entries:?}") };
    assert_eq!((&text[empty.span], &empty.node), ("{}", &Expr::Map(vec![])));
    let Expr::Add(left, right) = &sum.node else { panic!("{sum:?}") };
    assert_eq!((&text[left.span], &text[right.span]), ("1 * 2 + (3)", "4"));
    let Expr::Add(product, group) = &left.node else { panic!("{left:?}") };
    assert_eq!((&text[product.span], &group.node), ("1 * 2", &Expr::Group(Box::new(Expr::N(3)))));
}
