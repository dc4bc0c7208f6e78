//! `#[earley::arena]`.

#![deny(warnings, clippy::pedantic)]

use earley::{Arena, ErrorKind, HasSpan};
use fastrand::Rng;

use crate::support::on_small_stack;

/// One grammar with boxes, and again with an arena.
macro_rules! both {
    ($($items:tt)*) => {
        earley::grammar! { #[earley::spans] #[ordered] mod boxed { $($items)* } }
        earley::grammar! { #[earley::spans] #[ordered] #[earley::visit] #[earley::arena] mod borrowed { $($items)* } }
    };
}

both! {
    token Digit: u8 = "[0-9]";
    token Name = "[a-z]";
    pub enum E {
        Digit,
        Leaf,
        List = "[" E ** "," "]",
        Rows = "{" (E+ ";")* "}",
        Maybe = "<" inner:E? ">",
        Located = "!" Spanned<E>,
        Pair = "(" (Name E)? ")",
        #[left(1)] Add = E "+" E,
        #[error] Bad,
    }
    struct Leaf = Name;
}

fn random_expression(random: &mut Rng, depth: usize) -> String {
    let shape = random.usize(..if depth == 0 { 2 } else { 9 });
    let count = random.usize(..4);
    let mut some = |count| (0..count).map(|_| random_expression(random, depth - 1)).collect::<Vec<_>>();
    match shape {
        0 => "7".into(),
        1 => "x".into(),
        2 | 3 => format!("[{}]", some(count).join(",")),
        4 => format!("{{{};{};}}", some(count + 1).concat(), some(1)[0]),
        5 => format!("<{}>", some(count % 2).concat()),
        6 => format!("!{}", some(1)[0]),
        7 => format!("(k{})", some(1)[0]),
        _ => some(2).join("+"),
    }
}

#[test]
fn arena_and_boxed_trees_print_alike_and_meet_the_same_limit() {
    let (random, mut arena) = (&mut Rng::with_seed(1), Arena::new());
    for _ in 0..300 {
        let mut text = random_expression(random, 4);
        if random.usize(..4) == 0 {
            text.remove(random.usize(..text.len()));
        }
        let depth = 2 + random.usize(..12);
        let boxed = boxed::E::parser().max_depth(depth).recover(&text);
        let borrowed = borrowed::E::parser().max_depth(depth).recover(&text, &arena);
        assert_eq!(format!("{borrowed:?}"), format!("{boxed:?}"), "{text}");
        arena.reset();
    }
}

#[test]
fn forests_build_in_the_arena() {
    let (text, arena) = ("!1+[2,3]", Arena::new());
    let (boxed, borrowed) = (boxed::E::forest(text).unwrap(), borrowed::E::forest(text).unwrap());
    let trees: Vec<_> = borrowed.weighted_trees(&arena).collect();
    assert_eq!(format!("{trees:?}"), format!("{:?}", boxed.weighted_trees().collect::<Vec<_>>()));
    assert_eq!(borrowed.trees(&arena).count(), 2);
    assert_eq!(borrowed.best(&arena).unwrap().span().len(), text.len());
}

#[test]
fn a_tree_of_any_depth_is_copied_and_dropped() {
    on_small_stack(|| {
        let (text, arena) = ("1+".repeat(50_000) + "1", Arena::new());
        assert_eq!(borrowed::E::parse(&text, &arena).unwrap_err().kind(), ErrorKind::Limit);
        let tree = borrowed::E::parser().max_depth(usize::MAX).parse(&text, &arena).unwrap();
        let copy = tree;
        assert_eq!((tree.span().len(), copy.span().len()), (text.len(), text.len()));
    });
}

#[test]
fn a_visitor_follows_references_and_slices() {
    struct Letters(String);
    impl<'a, 'i> borrowed::visit::Visit<'a, 'i> for Letters {
        fn visit_leaf(&mut self, leaf: &'a borrowed::Leaf<'i>) {
            self.0 += leaf.0;
        }
    }
    let (arena, mut letters) = (Arena::new(), Letters(String::new()));
    let tree = borrowed::E::parse("[a,{bc;d;},<e>,!f,(kg)]+h", &arena).unwrap();
    borrowed::visit::Visit::visit_e(&mut letters, &tree);
    assert_eq!(letters.0, "abcdefgh");
}

earley::grammar! {
    #[earley::arena]
    #[derive(Debug)]
    mod merged {
        state &'i Arena;
        token Digit: u8 = "[0-9]";
        #[merge(|rivals, arena| Run::Either(arena.alloc_slice_copy(&rivals)))]
        pub enum Run { Split = Digit* "-"? Digit*, Either = "?" Runs }
        rule Runs: &'i [Run] { "(" Run ++ "," ")" }
        pub rule Doubled: &'i [u8] { digits:Digit* => state.alloc_slice_fill_iter(digits.iter().map(|it| it * 2)) }
    }
}

#[test]
fn actions_reach_the_arena_through_state_and_merged_readings_share_lists() {
    let arena = Arena::new();
    assert_eq!(merged::Doubled::parse("123", &arena, &mut &arena), Ok(&[2, 4, 6][..]));
    assert_eq!(
        format!("{:?}", merged::Run::parse("123", &arena, &mut &arena).unwrap()),
        "Either([Split([1, 2, 3], []), Split([1, 2], [3]), Split([1], [2, 3]), Split([], [1, 2, 3])])"
    );
    let (value, errors) = merged::Doubled::parser().recover_with_undo("1x2", &arena, &mut &arena, |_| {});
    assert_eq!((value, errors.len()), (Some(&[2, 4][..]), 1));
}

earley::grammar! {
    #[earley::arena]
    mod lexed {
        extern char { "(" = '(', ")" = ')' }
        pub struct Nest = "(" Nest* ")";
    }
}

#[test]
fn extern_tokens_build_in_the_arena() {
    let tokens = |text: &'static str| text.char_indices().map(|(at, it)| (Ok::<_, ()>(it), at..at + 1));
    let (arena, expected) = (Arena::new(), lexed::Nest(&[lexed::Nest(&[])]));
    assert_eq!(lexed::Nest::parse(tokens("(())"), &arena), Ok(expected));
    assert_eq!(lexed::Nest::parser().recover(tokens("(()"), &arena).0, Some(expected));
}
