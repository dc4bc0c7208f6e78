//! Wrong and hostile grammars: which tokens are blamed, and that no grammar makes the front end fall over.
//!
//! The wording of the messages is kept in the snapshots of the facade's `tests/ui`.

use std::path::Path;

use earley_grammar::{
    Grammar,
    cfg::Symbol,
    diagnostic::{Diagnostic, Lint},
    model::{Build, Model, Source, Usage},
};
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;

/// Every item, part and attribute, with a space between any two tokens that can be told apart.
const EVERYTHING: &str = r#"
    #! [ derive ( Debug ) ] use a :: b ; state Vec < u8 > ; skip " +" ; skip "/" then f ;
    # [ reserved ] # [ soft ( "let" ) ] # [ name ( "a name" ) ] token Id = "[a-z]+" ;
    # [ immediate ] token N : u8 = "[0-9]" =>? | t | t . parse ( ) ;
    rule List < X , S > : Vec < X > { xs : ( X ++ S ) S ? => xs , ( ) => vec ! [ ] }
    # [ ordered ] pub struct File = stars : "*" * ( Stmt ";" ) * at : @ ;
    # [ merge ( f ) ] enum Stmt { Let = "let"i Id ( "=" | ":" ) E ? , # [ error ] Bad }
    # [ accepts ( "a" ) ] # [ allow ( earley :: ambiguous ) ] pub enum E {
        N , Id , _ = "(" E ")" , # [ weight ( 0.5 ) ] Many = "[" List < Spanned < E > , "," > "]" ,
        # [ left ( 1 ) ] Add = E "+" E , Pairs = "{" ( Id N ) ** "," "}"
    }"#;

const EXTERN: &str = r#"extern Tok < 'i > { "+" = Tok :: A | Tok :: B , N : u8 = Tok :: N ( n ) if ok => n } pub struct S = N ++ "+" ;"#;

fn read(text: &str) -> Grammar {
    Grammar::from_file("g", text.as_bytes(), Path::new("."))
}

/// The text under each message, after `!` for an error and the lint's name for a lint.
fn blamed(text: &str) -> Vec<String> {
    let show = |found: &Diagnostic| {
        let place = found.location.place.as_ref().unwrap();
        let kind =
            format!("{}{}", if found.is_error() { "!" } else { "" }, found.lint.map_or("", Lint::name));
        format!("{kind} {}", &place.file.text[place.range.clone()])
    };
    read(text).diagnostics.iter().map(show).collect()
}

fn only_message(grammar: &Grammar) -> &str {
    let [only] = &grammar.diagnostics[..] else { panic!("{:#?}", grammar.diagnostics) };
    &only.message
}

#[test]
fn independent_mistakes_of_every_pass_are_reported_together() {
    let grammar = r#"Bare ::= "b"; token Word = "[a-z";
        pub enum E { A = Wrod Bare, B = [a-z], C = (Word | "x"), #[left(1)] D = "d" Loop }
        rule Loop { Loop "x" } rule Orphan { "o" }"#;
    let expected = [
        "! Bare",
        r#"! "[a-z""#,
        "! Wrod",
        "! [a-z]",
        r#"! (Word | "x")"#,
        "! left(1)",
        "! Loop",
        "unused Orphan",
    ];
    assert_eq!(blamed(grammar), expected);
}

#[test]
fn a_mistake_causes_no_others() {
    assert_eq!(blamed(r#"pub rule S: u8 { (Lost | "x") } "#), ["! Lost"]);
    assert_eq!(blamed(r#"pub enum E { X = "x", #[left(1)] Add = Lost "+" Lost2 }"#), ["! Lost", "! Lost2"]);
    assert_eq!(blamed(r#"pub struct S = ~ Used; rule Used { "u" }"#), ["! ~"]);
    assert_eq!(blamed(r#"tokn Word = "w"; pub struct S = Word;"#), ["! tokn"]);
    assert_eq!(blamed(r#"pub rule S { Numbr } rule Number { "1" }"#), ["! Numbr"]);
    assert_eq!(blamed(r#"pub rule S { T<"a"> T<"b"> } rule T<X> { X x:() }"#), ["! x"]);
}

#[test]
fn only_the_root_of_a_lack_of_text_is_blamed() {
    assert_eq!(blamed(r#"pub rule S { S "x", A } rule A { B } rule B { "(" B ")" }"#), ["! B"]);
    assert_eq!(blamed(r#"pub rule A { A B } rule B { B "b" }"#), ["! A", "! B"]);
    assert_eq!(blamed("pub enum OnlyErrors { #[error] Bad }"), ["! OnlyErrors"]);
}

#[test]
fn a_cycle_is_shown_by_its_shortest_path_and_any_item_on_it_may_allow_it() {
    let grammar = r#"#![ordered] pub rule A { B, (C | "x") } rule B { C } rule C { "-"* A }"#;
    assert_eq!(only_message(&read(grammar)), "`A` derives itself, in the cycle A -> B -> C -> A");
    assert_eq!(blamed(&grammar.replace("rule B", "#[allow(earley::cycle)] rule B")), [""; 0]);
    assert_eq!(
        blamed(&grammar.replace("rule B", "#[warn(earley::cycle)] rule B").replace('*', "+")),
        [""; 0]
    );
}

#[test]
fn an_item_overrides_the_level_of_its_module() {
    let grammar = r#"#![deny(earley::unused)] pub rule S { "s" } rule A { "a" } #[warn(earley::unused)] rule B { "b" }"#;
    assert_eq!(blamed(grammar), ["!unused A", "unused B"]);
    assert!(read(grammar).compiled.is_some());
}

#[test]
fn precedence_looks_past_spans_and_through_spanned() {
    let grammar = r#"pub enum E { X = "x", #[left(1)] Add = @ Spanned<E> "+" (E) (), #[right(2)] Neg = "-" E }
        pub rule S { T<"t"> } rule T<X> { X, #[right(1)] T<X> "^" T<X> }"#;
    assert_eq!(blamed(grammar), [""; 0]);
}

#[test]
fn a_recursive_template_ends_unless_an_argument_grows_in_the_recursion() {
    let finite = r#"pub rule S { T<"a", "b"> } rule T<X, Y> { X, "<" T<Y, X>, "[" T<"c", (X "d")> "]" U<Y+> } rule U<Z> { Z }"#;
    assert_eq!(blamed(&finite.replace("T<Y, X>", "T<X, Y>")), [""; 0]);
    assert_eq!(blamed(finite), [r#"! T<"c", (X "d")>"#]);
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |open: &str, close: &str, depth| {
        format!("pub rule S {{ {}\"x\"{} }}", open.repeat(depth), close.repeat(depth))
    };
    assert!(!read(&nested("(\"a\" ", ")?", 48)).has_errors());
    assert_eq!(only_message(&read(&nested("(", ")", 49))), "parts are nested more than 48 deep");
    assert_eq!(only_message(&read(&nested("Spanned<", ">", 100_000))), "parts are nested more than 48 deep");
    assert_eq!(only_message(&read(&nested("(", ")", 100_000))), "brackets are nested more than 256 deep");

    let deep: TokenStream = (0..100_000).fold(quote!("x"), |inner, _| {
        [Group::new(Delimiter::Parenthesis, inner)].into_iter().map(proc_macro2::TokenTree::from).collect()
    });
    let grammar = Grammar::from_tokens(quote!(mod g { pub rule S { #deep } }), Path::new("."));
    assert_eq!(only_message(&grammar), "parts are nested more than 48 deep");
}

#[test]
fn deep_rust_is_refused_or_left_to_the_compiler() {
    let typed =
        |depth| format!("pub rule S: {}u8{} {{ \"x\" => f() }}", "Box<".repeat(depth), ">".repeat(depth));
    assert!(!read(&typed(24)).has_errors());
    for depth in [25, 48, 10_000] {
        assert_eq!(only_message(&read(&typed(depth))), "this type is too long");
    }
    let acting = |action: String| format!("pub rule S: u8 {{ \"x\" => {action} }}");
    for prefix in ["- ", "&", "|| ", ".. ", "a = ", "if ", "return ", "x as &", "f::<", "<"] {
        for length in [16, 24, 48, 199] {
            assert!(read(&acting(prefix.repeat(length) + "1")).diagnostics.len() <= 1);
        }
    }
    assert_eq!(
        only_message(&read(&acting("- ".repeat(10_000) + "1"))),
        "this expression is too long to stand bare"
    );
    assert!(!read(&acting(format!("{{ {} 1 }}", "- ".repeat(10_000)))).has_errors());
}

#[test]
fn templates_that_multiply_are_refused() {
    for body in ["T#<(X X)>", "T#<X?> T#<X+>", "T#<(X)?>"] {
        let template = |n: usize| format!("rule T{n}<X> {{ {} }}", body.replace('#', &(n + 1).to_string()));
        let chain: String = (0..200).map(template).collect();
        let grammar = read(&format!("pub rule S {{ T0<\"x\"> }} {chain} rule T200<X> {{ X }}"));
        let errors: Vec<&Diagnostic> = grammar.diagnostics.iter().filter(|found| found.is_error()).collect();
        assert!(matches!(errors[..], [only] if only.message.contains("expand to too much")), "{errors:?}");
    }
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let rules: String = (0..5_000).map(|n| format!("pub rule Rule{n} {{ Undefined{n} }}\n")).collect();
    let grammar = read(&rules);
    assert_eq!(grammar.diagnostics.len(), 100);
    assert_eq!(grammar.diagnostics[99].notes, ["4900 more messages are not shown"]);
}

#[test]
fn any_one_edit_gives_an_error_or_a_sound_model() {
    for whole in [EVERYTHING, EXTERN] {
        assert_eq!(blamed(whole), [""; 0]);
        let words: Vec<&str> = whole.split_whitespace().collect();
        let is_bracket = |place: usize| "()[]{}".contains(words[place]);
        for place in (0..words.len()).filter(|&place| !is_bracket(place)) {
            let other = (place * 37 + 11) % words.len();
            let replacements = ["", if is_bracket(other) { "()" } else { words[other] }];
            for replacement in replacements {
                let edited = [&words[..place], &[replacement], &words[place + 1..]].concat().join(" ");
                let grammar = read(&edited);
                assert!(
                    grammar.has_errors() || grammar.compiled.is_some() && is_sound(&grammar.model),
                    "{edited}"
                );
            }
        }
    }
}

/// Whether each rule takes exactly its parts' values from the stacks, and leaves exactly its head's.
fn is_sound(model: &Model) -> bool {
    let stack = |symbol: &Symbol| match symbol {
        Symbol::Terminal(id) => model.cfg.terminals[id.index()].stack,
        Symbol::Nonterminal(id) => model.cfg.nonterminals[id.index()].stack,
        Symbol::Error => None,
    };
    model.cfg.rules.iter().all(|rule| {
        let given: Vec<_> = rule.body.iter().filter_map(stack).collect();
        let wanted = stack(&Symbol::Nonterminal(rule.head));
        let Some(action) = rule.action else { return given == wanted.as_slice() };
        let reduction = &model.actions.reductions[action.index()];
        let popped = reduction.operands.iter().filter_map(|operand| match operand.source {
            Source::Stack(stack) => Some(stack),
            _ => None,
        });
        let kept = reduction.operands.iter().filter(|operand| operand.usage != Usage::Dropped).count();
        let has_arity = match reduction.build {
            Build::Construct { ty, variant } => {
                kept == model.generated[ty.index()].variants[variant].fields.len()
            }
            Build::Pass | Build::Spanned | Build::Increment => kept == 1,
            Build::Nothing | Build::None | Build::Bool(_) | Build::Count(_) => kept == 0,
            Build::Push => kept == 2,
            Build::List | Build::Some | Build::Tuple | Build::Code(_) => true,
        };
        popped.eq(given) && reduction.result == wanted && has_arity
    })
}
