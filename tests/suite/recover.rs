//! `recover` and `fragments`.

use std::{fmt::Debug, ops::Range};

use earley::{Error, ErrorKind};

earley::grammar! {
    mod lists {
        skip r"\s+";
        skip r"/\*[\s\S]*?\*/";
        token N: u8 = "[0-9]+";
        pub enum V { N, List = "[" V ** "," "]" }
        pub enum Pair { One = V, Two = "(" V ":" V ")" }
        pub rule Chain { N, N "^" Chain }
    }
}

earley::grammar! {
    mod orders {
        skip r"\s+";
        token N: u8 = "[0-9]+";
        pub struct File = (Stmt ";")*;
        enum Stmt { Move = "move" N N, Say = "say" Expr, Expr, #[error] Bad }
        enum Expr { N, #[left(1)] Add = Expr "+" Expr, _ = "(" Expr ")", #[error] Unknown }
    }
}

/// The tree, and where each error starts.
fn outcome<T: Debug>((tree, errors): (Option<T>, Vec<Error>)) -> (String, Vec<usize>) {
    let tree = tree.map_or_else(|| "no tree".into(), |tree| format!("{tree:?}").replace("Span ", ""));
    (tree, errors.iter().map(|error| error.span().start).collect())
}

#[track_caller]
fn repairs(text: &str, repaired: &str, errors: &[usize]) {
    let expected = format!("{:?}", lists::V::parse(repaired).unwrap());
    assert_eq!(outcome(lists::V::parser().recover(text)), (expected, errors.to_vec()));
}

#[test]
fn drops_text_and_inserts_literals() {
    repairs("[1]", "[1]", &[]);
    repairs("[1 2]", "[1, 2]", &[3]);
    repairs("[1,, 2]", "[1, 2]", &[3]);
    repairs("[1, 2 § , [3, 4, 5]", "[1, 2, [3, 4, 5]]", &[6, 20]);
    repairs("1, 2]", "[1, 2]", &[1]);
    repairs("", "[]", &[0]);
}

#[test]
fn the_later_of_two_equal_repairs_wins() {
    repairs("[1]]", "[1]", &[3]);
    repairs("[[1, 2", "[[1, 2]]", &[6]);
}

#[test]
fn neighbouring_bad_tokens_are_one_error() {
    repairs("[1, § ¶ ^ ^ 2]", "[1, 2]", &[4]);
    repairs(&format!("[1 {} 2]", "? ".repeat(300)), "[1, 2]", &[3]);
    repairs("[1, 2 /* , 3]", "[1, 2]", &[13]);
}

#[test]
fn an_edit_can_lie_far_before_its_error() {
    let long = format!("[{}]", ["1"; 200].join(","));
    let (tree, errors) = lists::Pair::parser().recover(&format!("{long}: 2)"));
    assert_eq!(tree, Some(lists::Pair::parse(&format!("({long}: 2)")).unwrap()));
    assert_eq!(errors.iter().map(|error| error.span().start).collect::<Vec<_>>(), [long.len()]);
}

#[test]
fn error_variants_hold_what_cannot_be_read() {
    let recover = |text| outcome(orders::File::parser().recover(text));
    let tree = "File([Move(1, 2), Bad({ start: 10, end: 18 }), Move(3, 4)])";
    assert_eq!(recover("move 1 2; move ? ?; move 3 4; move"), (tree.into(), vec![15, 34]));
    assert_eq!(
        recover("say 1 + ;"),
        ("File([Say(Add(N(1), Unknown({ start: 7, end: 7 })))])".into(), vec![8])
    );
    // Both variants fit; the outer one is taken.
    assert_eq!(recover("?;"), ("File([Bad({ start: 0, end: 1 })])".into(), vec![0]));
    assert_eq!(orders::File::parse("?;").unwrap_err().expected().count(), 5);
}

#[test]
fn a_thousand_errors_each_have_their_line() {
    let mut text = String::from("[\n");
    (0..1000).for_each(|line| text += ["1 2, 3,\r\n", "é 4, [5],\n", "6,, 7,\r"][line % 3]);
    let (tree, errors) = lists::V::parser().max_steps(1_000_000).recover(&(text + "8]"));
    assert!(matches!(tree, Some(lists::V::List(items)) if items.len() == 334 * 3 + 333 * 4 + 1));
    let places: Vec<_> = errors.iter().map(|error| (error.line(), error.column())).collect();
    assert_eq!(places, (0..1000).map(|line| (line + 2, [3, 1, 3][line % 3])).collect::<Vec<_>>());
}

/// The allowance of each token is a constant, so only a search in linear time can live on it.
#[test]
fn errors_in_any_number_live_on_the_allowance_of_their_tokens() {
    for count in [1, 30, 1000, 10_000] {
        let text = format!("[{}0]", "[1 2], 3, ".repeat(count));
        let (tree, errors) = lists::V::parser().max_steps(100_000).recover(&text);
        assert_eq!((tree.is_some(), errors.len()), (true, count));
    }
}

#[test]
fn right_recursion_is_linear() {
    let text = "1^".repeat(20_000) + "^1";
    assert_eq!(
        outcome(lists::Chain::parser().max_steps(1_000_000).recover(&text)),
        ("()".into(), vec![40_000])
    );
}

#[test]
fn says_why_there_is_no_tree() {
    fn kinds<T>((tree, errors): (Option<T>, Vec<Error>)) -> Vec<ErrorKind> {
        assert!(tree.is_none());
        errors.iter().map(Error::kind).collect()
    }
    assert_eq!(kinds(lists::Chain::parser().recover("^")), [ErrorKind::Unexpected]);
    assert_eq!(kinds(lists::V::parser().recover("[999]")), [ErrorKind::Invalid]);
    assert_eq!(
        kinds(lists::V::parser().recover("[999, 998, 997, 996, 995, 1 1]")),
        [ErrorKind::Invalid, ErrorKind::Unexpected]
    );
    let text = format!("[{}1]", "? 1, 1, ".repeat(5000));
    let errors = kinds(lists::V::parser().max_memory(20_000).max_steps(100_000).recover(&text));
    assert!(matches!(errors[..], [ErrorKind::Unexpected, .., ErrorKind::Limit]), "{errors:?}");
    let deep = "[".repeat(20_000) + "1";
    assert_eq!(kinds(lists::V::parser().recover(&deep)), [ErrorKind::Incomplete, ErrorKind::Limit]);
}

earley::grammar! {
    mod logged {
        state Vec<u8>;
        skip " ";
        token N: u8 = "[0-9]";
        pub rule Numbers { Number ** "," }
        rule Number { number:N => state.push(number) }
    }
}

#[test]
fn state_sees_each_action_once() {
    for text in ["1, 2, 3", "1, 2 3", "1, 2, ? 3,"] {
        let mut seen = Vec::new();
        assert!(logged::Numbers::parser().recover(text, &mut seen).0.is_some());
        assert_eq!(seen, [1, 2, 3], "{text}");
    }
}

earley::grammar! {
    mod declared {
        state Vec<&'i str>;
        skip " ";
        token Name = "[a-z]";
        pub struct Program = (Stmt ";")*;
        enum Stmt { Let = "let" New, Add = "add" Known ++ "," }
        rule New: &'i str { name:Name => { state.push(name); name } }
        rule Known: &'i str { name:Name =>? state.contains(&name).then_some(name).ok_or("undeclared") }
    }
}

#[test]
fn a_repair_whose_action_fails_gives_way_to_the_next() {
    // A comma would be the first choice, but 999 is no `u8`.
    repairs("[1 999]", "[1]", &[3]);
    // To drop all from the 2 on would be one error too, but it would lose the 3 and hide the 999.
    let (tree, errors) = lists::V::parser().recover("[1 2, 3, 999]");
    let kinds: Vec<_> = errors.iter().map(earley::Error::kind).collect();
    assert_eq!((tree, kinds), (None, vec![ErrorKind::Unexpected, ErrorKind::Invalid]));

    let (text, mut parser) = ("let a; add a b; let c; add x c;", declared::Program::parser());
    let mut names = Vec::new();
    let (tree, errors) = parser.recover(text, &mut names);
    assert_eq!((tree, errors[1].kind(), &names[..]), (None, ErrorKind::Invalid, &["a"][..]));

    names.clear();
    let (tree, errors) = outcome(parser.recover_with_undo(text, &mut names, Vec::clear));
    assert_eq!(tree, r#"Program([Let("a"), Add(["a"]), Let("c"), Add(["c"])])"#);
    assert_eq!((errors, names), (vec![13, 29], vec!["a", "c"]));
}

enum Tok {
    Mark(char),
    Word(String),
}

earley::grammar! {
    mod given {
        extern Tok { "(" = Tok::Mark('('), ")" = Tok::Mark(')'), "," = Tok::Mark(','), Word: String = Tok::Word(word) => word }
        pub struct Call = Word "(" Word ** "," ")";
    }
}

fn lex(text: &str) -> impl Iterator<Item = (Result<Tok, &'static str>, Range<usize>)> {
    text.char_indices().map(|(at, character)| {
        let token = match character {
            '?' => Err("unreadable"),
            'a'..='z' => Ok(Tok::Word(character.into())),
            _ => Ok(Tok::Mark(character)),
        };
        (token, at..at + 1)
    })
}

#[test]
fn extern_tokens_keep_their_values() {
    let (call, errors) = given::Call::parser().recover(lex("fa,b?,c!,d"));
    assert_eq!(format!("{:?}", call.unwrap()), r#"Call("f", ["a", "b", "c", "d"])"#);
    let errors: Vec<_> = errors.iter().map(|error| (error.kind(), error.span().start)).collect();
    use ErrorKind::{Incomplete, Invalid, Unexpected};
    assert_eq!(errors, [(Unexpected, 1), (Invalid, 4), (Unexpected, 7), (Incomplete, 10)]);
    let names: Vec<_> =
        given::Call::parser().fragments(lex("af(b))")).unwrap().into_iter().map(|it| it.0).collect();
    assert_eq!(names, ["Word", "Call", r#"")""#]);
}

#[test]
fn fragments_are_whole_items_and_stray_tokens() {
    let text = "(1 + 2 ) move 3 ¿? say 4; 5;";
    let found = orders::File::parser().fragments(text).unwrap();
    let found: Vec<_> =
        found.iter().map(|(name, span)| (name.as_str(), &text[span.start..span.end])).collect();
    let expected = [
        ("Stmt", "(1 + 2 )"),
        (r#""move""#, "move"),
        ("Stmt", "3"),
        (r#""¿?""#, "¿?"),
        ("File", "say 4; 5;"),
    ];
    assert_eq!(found, expected);
    assert_eq!(orders::File::parser().fragments("  ").unwrap(), []);
}

#[test]
fn fragments_of_a_long_list_are_linear_and_of_deep_nesting_limited() {
    let mut parser = orders::File::parser().max_steps(100_000);
    assert_eq!(parser.fragments(&"say 1 + 2;".repeat(2000)).unwrap().len(), 1);
    assert_eq!(parser.fragments(&"(".repeat(5000)).unwrap_err().kind(), ErrorKind::Limit);
}

earley::grammar! {
    mod setting {
        skip " +";
        token Word = "[a-z]+";
        token Number = "[0-9]+";
        pub struct Set = Word "=" Number Unit;
        enum Unit { Px = "px", Em = "em" }
        pub struct Test = Word "==" Word;
        pub struct Twice = "!" "=" "=" Word;
        pub struct Bang = "!" "==" Unit Unit;
    }
}

#[test]
fn each_item_of_a_fragment_reads_its_own_tokens() {
    let names =
        |text| setting::Set::parser().fragments(text).unwrap().into_iter().map(|it| it.0).collect::<Vec<_>>();
    assert_eq!(names("em = 1 px"), ["Set"]);
    assert_eq!(names("px == em 1"), ["Test", "Number"]);
    assert_eq!(names("! == px"), ["Twice"]);
}

earley::grammar! {
    mod lets {
        skip " +";
        token N = "[0-9]+";
        pub struct Block = (Statement ";")*;
        enum Statement { Let = "let" N, Block = "{" Block "}" }
    }
}

#[test]
fn no_statement_is_invented_where_dropping_is_cheaper() {
    for (text, repaired) in
        [("let let let", ""), ("let ; let", ""), ("let ; let ;", ""), ("let 1; let let let", "let 1;")]
    {
        assert_eq!(lets::Block::parser().recover(text).0, lets::Block::parse(repaired).ok(), "{text}");
    }
}

earley::grammar! {
    mod branches {
        pub struct Program = Statement*;
        #[ordered]
        enum Statement { If = "i" Statement ("e" Statement)?, Go = "g" }
    }
}

#[test]
fn fragments_stay_linear_past_parts_that_were_left_out() {
    let mut parser = branches::Program::parser().max_steps(100_000);
    assert_eq!(parser.fragments(&"ig".repeat(5000)).unwrap().len(), 1);
}
