//! `Parser::syntax`. The tests of `earley-grammar` hold it against a reference on random grammars.

use earley::{ErrorKind, Span, Syntax, SyntaxNode};
use fastrand::Rng;

use crate::support::on_small_stack;

earley::grammar! {
    mod g {
        skip r"\s+";
        skip Comment = "//.*";
        skip Nested = r"/\*" then |rest, _| Some(rest.find("*/")? + 2);
        #[reserved] #[name("a name")] token Name = "[a-z]+";
        token Byte: u8 = "[0-9]+";
        #[ordered] pub struct File = Marks Stmt*;
        enum Stmt { Let = marks:Marks "let" name:Name value:("=" Expr)? Marks ";", #[error] Bad }
        struct Marks = "@"*;
        pub enum Expr {
            Name,
            Byte,
            Call = callee:Name args:Parenthesised<Expr ** ",">,
            List = "[" items:Spanned<Expr> ** "," "]",
            _ = "(" Expr ")",
            #[left(1)] Add = left:Expr "+" right:Expr,
        }
        rule Parenthesised<X>: X { "(" X ")" }
    }
}

earley::grammar! {
    #[allow(earley::ambiguous)]
    mod readings {
        pub enum Sum { X = "x", Add = Sum "+" Sum }
        #[merge(|_| unreachable!())] pub rule Merged { "x", Merged "+" Merged }
    }
}

earley::grammar! {
    mod lines {
        skip r"\s+";
        skip Comment = "#.*";
        layout Newline, Indent, Dedent except "(" ")";
        #[reserved] token Name = "[a-z]+";
        pub struct File = Stmt*;
        enum Stmt { Do = Name ("(" Name* ")")? Newline, If = "if" Name ":" Newline Indent Stmt+ Dedent }
    }
}

/// Kinds and labels, with a leaf's text in place of its kind.
fn outline(node: SyntaxNode<'_, '_>) -> String {
    let label = node.label().map(|label| format!("{label}:")).unwrap_or_default();
    let children: Vec<_> = node.children().filter(|child| child.kind() != "skip").map(outline).collect();
    match node.text() {
        _ if node.is_missing() => format!("{label}missing({})", node.kind()),
        text if node.children().next().is_none() && !text.is_empty() => format!("{label}{text}"),
        _ => format!("{label}{}[{}]", node.kind(), children.join(" ")),
    }
}

#[track_caller]
fn assert_lossless(syntax: &Syntax<'_>, text: &str) {
    assert_eq!(syntax.leaves().map(SyntaxNode::text).collect::<String>(), text);
    assert_eq!((syntax.root().text(), syntax.root().parent()), (text, None));
    for node in syntax.root().descendants().filter(|node| node.children().next().is_some()) {
        let end = node.children().fold(node.span().start, |end, child| {
            assert_eq!((child.span().start, child.parent()), (end, Some(node)), "{text:?}\n{syntax}");
            child.span().end
        });
        assert_eq!(end, node.span().end, "{text:?}\n{syntax}");
    }
}

#[test]
fn items_have_nodes_and_the_parts_of_helpers_have_their_labels() {
    let syntax = g::Expr::parser().syntax("f(a, [1, b]) + (c)");
    assert_eq!(
        outline(syntax.root()),
        "Expr::Add[left:Expr::Call[callee:f args:Parenthesised[( Expr::Name[a] , \
         Expr::List[[ items:Expr::Byte[1] items:, items:Expr::Name[b] ]] )]] + right:Expr[( Expr::Name[c] )]]"
    );
    let kinds: Vec<_> = syntax.leaves().take(5).map(SyntaxNode::kind).collect();
    assert_eq!(kinds, ["Name", r#""(""#, "Name", r#"",""#, "skip"]);
}

#[test]
fn a_skip_hangs_from_the_lowest_node_with_tokens_on_both_sides() {
    let text = "\u{feff}// a\nlet x = /* b */ y // c\n; // d\n@ let z; // e";
    let syntax = g::File::parser().syntax(text);
    assert_lossless(&syntax, text);
    assert_eq!(
        outline(syntax.root()),
        "File[Marks[] // a Stmt::Let[marks:Marks[] let name:x value:= /* b */ value:Expr::Name[y] Marks[] // c ;] \
         // d Stmt::Let[marks:Marks[@] let name:z Marks[] ;] // e]"
    );
}

#[test]
fn nodes_are_found_by_their_place() {
    let text = "let a; // one\n/* two */ let bcd = e+f;\n// three";
    let syntax = g::File::parser().syntax(text);
    let at = |part| text.find(part).unwrap();
    let covering = |start, end| syntax.covering(Span::new(start, end)).kind();
    assert_eq!([covering(at("cd"), at("d =")), covering(at("bcd"), at("bcd"))], ["Name", "Name"]);
    assert_eq!([covering(at("e+"), at("+f") + 1), covering(0, at("two"))], ["Expr::Add", "File"]);
    assert_eq!([covering(text.len(), text.len()), covering(0, 999)], ["Comment", "File"]);

    let skips = |offset| syntax.skips_before(offset).map(SyntaxNode::text).collect::<Vec<_>>();
    assert_eq!(skips(at("let b")), [" ", "// one", "\n", "/* two */", " "]);
    assert_eq!(skips(text.len()), ["\n", "// three"]);
    assert!(skips(0).is_empty() && skips(at("+f")).is_empty());
}

#[test]
fn broken_text_has_error_nodes_and_missing_tokens() {
    for (text, expected) in [
        ("(a", r#"Expr[( Expr::Name[a] missing(")")]"#),
        ("a + §§ b", "Expr::Add[left:Expr::Name[a] + error[§§] right:Expr::Name[b]]"),
        ("a ] // c", "Expr::Name[a error[]] // c]"),
        ("a /* open", "Expr::Name[a error[/* open]]"),
    ] {
        let syntax = g::Expr::parser().syntax(text);
        assert_eq!((outline(syntax.root()).as_str(), syntax.errors().len()), (expected, 1));
        assert_eq!(syntax.errors()[0], g::Expr::parse(text).unwrap_err());
    }
}

#[test]
fn any_text_is_kept_whole() {
    const PIECES: [&str; 20] = [
        "let ", "a", "b ", "=", ";", ";", "(", ")", "[", ",", "+", "@", "7", "§", " ", "\n", "\n  ", "if x:",
        "#c", "/*",
    ];
    let mut random = Rng::with_seed(1);
    for _ in 0..150 {
        let text: String = (0..random.usize(..12)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
        let syntax = g::File::parser().syntax(&text);
        assert_lossless(&syntax, &text);
        assert_eq!(syntax.errors().is_empty(), g::File::recognize(&text).is_ok());
        let is_marked = syntax.root().descendants().any(|node| node.is_error() || node.is_missing());
        assert_eq!(is_marked, !syntax.errors().is_empty(), "{text:?}\n{syntax:?}");
        assert_lossless(&lines::File::parser().syntax(&text), &text);
    }
}

#[test]
fn no_action_runs_and_the_first_reading_is_taken() {
    assert!(g::Expr::parser().syntax("999").errors().is_empty());
    let syntax = readings::Sum::parser().syntax("x+x+x");
    assert_eq!(outline(syntax.root()), "Sum::Add[Sum::Add[Sum::X[x] + Sum::X[x]] + Sum::X[x]]");
    let syntax = readings::Merged::parser().syntax("x+x+x");
    assert_eq!(outline(syntax.root()), "Merged[Merged[Merged[x] + Merged[x]] + Merged[x]]");
}

#[test]
fn layout_tokens_have_no_node() {
    let text = "if a: # one\n  b(\nc) # two\n# three\nd";
    let syntax = lines::File::parser().syntax(text);
    assert_lossless(&syntax, text);
    assert_eq!(
        outline(syntax.root()),
        "File[Stmt::If[if a : # one Stmt::Do[b ( c )]] # two # three Stmt::Do[d]]"
    );
}

#[test]
fn at_a_limit_the_root_holds_one_error_node() {
    let text = "x+".repeat(200) + "x";
    let syntax = readings::Sum::parser().max_steps(10).syntax(&text);
    assert_lossless(&syntax, &text);
    assert_eq!(syntax.errors().last().map(earley::Error::kind), Some(ErrorKind::Limit));
    assert_eq!(syntax.root().descendants().map(SyntaxNode::kind).collect::<Vec<_>>(), ["Sum", "error"]);
}

#[test]
fn nothing_recurses_on_a_deep_tree() {
    on_small_stack(|| {
        let text = "(".repeat(20_000) + &"a+".repeat(20_000) + "a" + &")".repeat(20_000);
        let syntax = g::Expr::parser().syntax(&text).clone();
        assert_lossless(&syntax, &text);
        assert_eq!(syntax.to_string().lines().count(), syntax.root().descendants().count());
    });
}

#[test]
fn it_is_drawn_with_a_line_for_each_node() {
    let expected = r#"Expr::Call 0..4
  callee: Name 0..1 "f"
  args: Parenthesised 1..2
    "(" 1..2
    ")" 2..2 missing
  Comment 2..4 "//"
"#;
    assert_eq!(g::Expr::parser().syntax("f(//").to_string(), expected);
}
