//! `#[earley::spans]`, and the calls of `Span`.

use earley::{HasSpan, Span};

earley::grammar! {
    #[earley::spans]
    mod everywhere {
        skip r"\s+";
        #[reserved] token Name = "[a-z]+";
        pub struct Block = "{" body:Stmt* "}";
        enum Stmt { Do = Expr ";", Own = "own" at:@ name:Name ";", Plain = "plain" @ Name ";", #[error] Bad }
        pub enum Expr {
            Nil = "nil",
            Name,
            Call = callee:Name "(" args:Expr ** "," ")",
            _ = "(" Expr ")",
            #[left(1)] Add = Expr "+" Expr,
        }
    }
}

earley::grammar! {
    mod one_item {
        #[earley::spans] pub struct Outer = "(" Inner Empty ")";
        struct Inner = "x";
        #[earley::spans] struct Empty = ();
    }
}

#[test]
fn each_variant_ends_with_its_span() {
    use everywhere::Expr;
    let text = " f(x, nil) + (y) ";
    let Expr::Add(left, right, whole) = Expr::parse(text).unwrap() else { panic!() };
    assert_eq!(
        [&text[whole], &text[left.span()], &text[right.span()]],
        ["f(x, nil) + (y)", "f(x, nil)", "y"]
    );
    let Expr::Call { args, span, .. } = *left else { panic!() };
    assert_eq!(span, Span::new(1, 10));
    assert_eq!(args, [Expr::Name("x", Span::new(3, 4)), Expr::Nil(Span::new(6, 9))]);
}

#[test]
fn a_variant_that_has_its_span_gets_no_second() {
    use everywhere::{Block, Stmt};
    let (block, _) = Block::parser().recover("{ own a; plain b; ? }");
    let block = block.unwrap();
    let spans = [Span::new(2, 8), Span::new(9, 17), Span::new(18, 19)];
    assert_eq!(
        block.body,
        [Stmt::Own { at: spans[0], name: "a" }, Stmt::Plain(spans[1], "b"), Stmt::Bad(spans[2])]
    );
    assert!(block.body.iter().map(HasSpan::span).eq(spans));
    assert_eq!(block.span(), Span::new(0, 21));
}

#[test]
fn the_attribute_on_an_item_leaves_the_others_alone() {
    use one_item::{Empty, Inner, Outer};
    assert_eq!(Outer::parse("(x)"), Ok(Outer(Inner, Empty(Span::new(2, 2)), Span::new(0, 3))));
}

#[test]
fn a_slice_is_found_by_its_address() {
    let whole = "ab ab ab";
    let text = &whole[1..7];
    assert_eq!(Span::of(&whole[3..5], text), Some(Span::new(2, 4)));
    assert_eq!(Span::of(&whole[7..7], text), Some(Span::new(6, 6)));
    assert_eq!([Span::of(&whole[..2], text), Span::of(&whole[6..], text)], [None, None]);
    assert_eq!(Span::of(&String::from("ab"), text), None);
}

#[test]
fn a_span_is_located_as_errors_are() {
    for text in ["?", "\u{feff}a ?", "a\r\n+ b ?", "a\r+\n\n é", "a +"] {
        let error = everywhere::Expr::parse(text).unwrap_err();
        assert_eq!(error.span().locate(text), (error.line(), error.column()), "{text:?}");
    }
    assert_eq!(Span::new(5, 6).locate("a\né b"), (2, 3));
}
