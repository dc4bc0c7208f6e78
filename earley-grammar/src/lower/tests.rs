use std::path::Path;

use super::types::spell;
use crate::{
    Grammar,
    cfg::{Choice, FlagValues, Matcher, Role, Rule, Symbol},
    model::{Boxing, Build, Field, Generated, Model, Usage},
};

fn lowered(text: &str) -> Model {
    let grammar = Grammar::from_file("test.earley", text.as_bytes(), Path::new("."));
    assert!(!grammar.has_errors(), "{:#?}", grammar.diagnostics);
    grammar.model
}

/// Each rule with its reduction: what it builds, and for each operand `c`hild, `i`nline or `d`ropped.
fn rules(text: &str) -> Vec<String> {
    let model = lowered(text);
    let mut rules: Vec<&Rule> = model.cfg.rules.iter().collect();
    rules.sort_by_key(|rule| rule.head);
    rules.into_iter().map(|rule| show_rule(&model, rule)).collect()
}

fn show_rule(model: &Model, rule: &Rule) -> String {
    let name = |symbol: &Symbol| match symbol {
        Symbol::Terminal(id) => format!(" {}", model.cfg.terminals[id.index()].name),
        Symbol::Nonterminal(id) => format!(" [{}]", model.cfg.nonterminals[id.index()].name),
        Symbol::Error => " error".to_owned(),
    };
    let action = rule.action.map(|action| {
        let reduction = &model.actions.reductions[action.index()];
        let letter = |usage| match usage {
            Usage::Child => 'c',
            Usage::Inline => 'i',
            Usage::Dropped => 'd',
        };
        let usages: String = reduction.operands.iter().map(|operand| letter(operand.usage)).collect();
        match &reduction.build {
            Build::Construct { .. } => format!(" => Construct {usages}"),
            Build::Code(code) => format!(" => {{{}}} {usages}", code.tokens),
            other => format!(" => {other:?} {usages}"),
        }
    });
    let (head, body) = (&model.cfg.nonterminals[rule.head.index()].name, rule.body.iter().map(name));
    format!("{head} ={}{}", body.collect::<String>(), action.unwrap_or_default().trim_end()).replace('"', "'")
}

fn types(text: &str) -> Vec<String> {
    let model = lowered(text);
    let field = |field: &Field| {
        let (ty, name) = (spell(&model, &field.ty), field.name.as_ref().map(|name| format!("{name}: ")));
        name.unwrap_or_default()
            + &match field.boxing {
                Boxing::None => ty,
                Boxing::Whole => format!("Box<{ty}>"),
                Boxing::InsideOption => ty.replacen("Option<", "Option<Box<", 1) + ">",
            }
    };
    let show = |ty: &Generated| {
        let variants = ty.variants.iter().map(|variant| {
            let (name, fields) =
                (if ty.is_struct { String::new() } else { format!(" {}", variant.name) }, &variant.fields);
            format!("{name}({})", fields.iter().map(field).collect::<Vec<_>>().join(", "))
        });
        format!("{}{}{}", ty.name, if ty.borrows { "<'i>" } else { "" }, variants.collect::<String>())
    };
    model.generated.iter().map(show).collect()
}

#[test]
fn every_part_has_its_type() {
    let grammar = r#"token N: u8 = "[0-9]"; rule V { "v" }
        pub enum E {
            Unit = "a" ";"? ("x" V)* (V | "y") (),
            Labelled = "b" on:"!"? stars:"*"* type:"end" N at:@ signs:("+" | ("-" | "/"))+,
            Many = "c" N? N+ (N ":" N) ** "," (N | "[" N "]"),
            Places = "d" Spanned<N> Spanned<"x"> Spanned<V>,
            #[error] Bad,
        }"#;
    let expected = "E Unit() \
        Labelled(on: bool, stars: usize, r#type: &'static str, at: Span, signs: Vec<&'static str>) \
        Many(Option<u8>, Vec<u8>, Vec<(u8, u8)>, u8) \
        Places(Spanned<u8>, Spanned<&'static str>, Spanned<()>) Bad(Span)";
    assert_eq!(types(grammar), [expected]);
}

#[test]
fn a_field_is_boxed_exactly_when_it_can_hold_its_own_type() {
    let grammar = r#"rule Round<X>: X { "(" X ")" } rule Own: Box<E> { "!" e:E => Box::new(e) }
        pub struct Top = E;
        enum E { A = "a" S? E* Leaf, B = "b" Round<E> Own, C = "c" (E "," Leaf) Spanned<E> }
        struct S = "s" E; struct Leaf = "l";"#;
    let e = "E A(Option<Box<S>>, Vec<E>, Leaf) B(Box<E>, Box<E>) C(Box<(E, Leaf)>, Box<Spanned<E>>)";
    assert_eq!(types(grammar), ["Top(E)", e, "S(Box<E>)", "Leaf()"]);
}

#[test]
fn a_type_borrows_exactly_when_it_holds_text() {
    let grammar = r#"token T = "t"; token C: Cow<'i, str> = "c" => Cow::from;
        rule Shared<X>: Rc<X> { x:X => Rc::new(x) }
        pub struct A = B* Dropped; struct B = "b" T?; struct Dropped = T word:"w";
        pub struct ViaRule = Shared<B>; pub struct Written = C; pub struct Owned = Shared<Dropped>;"#;
    let borrowing: Vec<String> =
        lowered(grammar).generated.iter().filter(|ty| ty.borrows).map(|ty| ty.name.to_string()).collect();
    assert_eq!(borrowing, ["A", "B", "ViaRule", "Written"]);
}

#[test]
fn a_value_that_stays_on_its_stack_needs_no_action() {
    let grammar = r#"token N: i64 = "[0-9]"; token M: Int = "m";
        pub rule E: i64 { N, "(" E ")", "[" e:E "]" => e, "<" N e:E, M, "-" e:E => -e }"#;
    let expected = [
        "E = N",
        "E = '(' [E] ')'",
        "E = '[' [E] ']'",
        "E = '<' N [E] => Pass di",
        "E = M => Pass i",
        "E = '-' [E] => {- e} c",
    ];
    assert_eq!(rules(grammar), expected);
}

#[test]
fn equal_parts_share_a_helper() {
    let grammar = r#"token N = "n"; pub struct A = "a" N ** ","; pub struct B = "b" N ++ ",";"#;
    let expected = [
        "A = 'a' [N ** ','] => Construct c",
        "B = 'b' [N ++ ','] => Construct c",
        "N ** ',' = [N ++ ',']",
        "N ** ',' = => List",
        "N ++ ',' = N => List c",
        "N ++ ',' = [N ++ ','] ',' N => Push ic",
    ];
    assert_eq!(rules(grammar), expected);
}

#[test]
fn items_that_settle_choices_differently_share_no_helper() {
    let model =
        lowered(r#"pub rule A { "x"? } #[ordered] pub rule B { "x"? } #[ordered] pub rule C { "x"? }"#);
    let helpers: Vec<Choice> = model.cfg.nonterminals[3..].iter().map(|helper| helper.choice).collect();
    assert_eq!(helpers, [Choice::Unsettled, Choice::Ordered]);
}

#[test]
fn a_dropped_repeat_builds_no_list() {
    let expected = ["S = [N+]", "N+ = N => Nothing d", "N+ = [N+] N => Nothing d"];
    assert_eq!(rules(r#"token N: u8 = "[0-9]"; pub rule S { N+ }"#), expected);
}

#[test]
fn a_repeat_of_what_can_be_empty_starts_empty() {
    let rules = rules(r#"pub struct S = n:O*; rule O { "x", () }"#);
    assert_eq!(rules[3..], ["O* = => Count(0)", "O* = [O*] [O] => Increment i"]);
}

#[test]
fn the_recursion_of_a_list_rule_adds_no_depth() {
    let rules = rules(r#"token N = "n"; pub rule L: Vec<&'i str> { () => vec![], l:L n:N => push(l, n) }"#);
    assert_eq!(rules[1], "L = [L] N => {push (l , n)} ic");
}

#[test]
fn a_template_has_one_instance_for_each_list_of_arguments() {
    let grammar = r#"token N: u8 = "n"; rule Two<X, S>: (X, X) { (X S X) }
        pub struct A = Two<N, ","> Two<N, ","> Two<"x", (";" ";")>;"#;
    assert_eq!(types(grammar), ["A((u8, u8), (u8, u8), (&'static str, &'static str))"]);
    let names: Vec<String> =
        lowered(grammar).cfg.nonterminals.into_iter().map(|instance| instance.name).collect();
    assert_eq!(names[..4], ["A", r#"Two<N, ",">"#, r#"Two<"x", (";" ";")>"#, r#"(N "," N)"#]);
}

#[test]
fn literals_that_match_the_same_texts_are_one_terminal() {
    let model =
        lowered(r#"#[soft("let")] token Id = "[a-z]+"; pub rule S { "LET"i "let"i '+' "+"i "+" Id }"#);
    let names: Vec<&str> = model.cfg.terminals.iter().map(|terminal| terminal.name.as_str()).collect();
    assert_eq!(names, ["Id", r#""LET""#, r#""+""#]);
    let Matcher::Pattern(id) = &model.cfg.terminals[0].matcher else { panic!("a token has a pattern") };
    assert_eq!(id.soft.iter().map(|literal| literal.index()).collect::<Vec<_>>(), [1]);
}

#[test]
fn only_values_within_a_merge_are_shelved() {
    let model = lowered(
        r#"token N: u8 = "n"; pub struct Top = "t"? E; #[merge(f)] enum E { Many = N+, Pair = E E }"#,
    );
    let shelved: Vec<String> =
        model.stacks.iter().filter(|stack| stack.shelved).map(|stack| spell(&model, &stack.ty)).collect();
    assert_eq!(shelved, ["u8", "E", "Vec<u8>"]);
}

#[test]
fn an_extern_block_keeps_its_order() {
    let model = lowered(
        r#"extern Tok<'i> { "+" = Tok::Plus | Tok::Add, Small: u8 = Tok::Num(n) if n < 9 => n, End = Tok::End }
        pub struct S = Small "+" End;"#,
    );
    let patterns = model.module.lexer.iter().flat_map(|lexer| &lexer.patterns);
    let patterns: Vec<String> =
        patterns.map(|(id, pattern)| format!("{} {pattern}", model.cfg.terminals[id.index()].name)).collect();
    assert_eq!(
        patterns,
        [r#""+" Tok :: Plus | Tok :: Add"#, "Small Tok :: Num (n) if n < 9", "End Tok :: End"]
    );
}

#[test]
fn a_dropped_repeat_shares_the_list_of_an_equal_one() {
    let lists =
        |text: &str| lowered(text).cfg.nonterminals.iter().filter(|it| it.role == Role::Repeat).count();
    for uses in [
        r#"pub struct A = N* "a"; pub rule B { N+ "b" }"#,
        r#"pub struct A = Spanned<N>+; pub struct B = N* last:"b";"#,
        r#"pub struct A = stars:"*"+; pub struct B = N "*"*;"#,
        r#"pub rule A { Spanned<N> ++ "," "a", N ** "," "b" }"#,
    ] {
        assert_eq!(lists(&format!(r#"token N = "n"; {uses}"#)), 1, "{uses}");
    }
}

#[test]
fn labels_and_flags_belong_to_the_symbols_of_a_rule() {
    let model = lowered(
        r#"flag A, B; pub struct S = at:@ "s" first:(T[+A])[-A, +B] () rest:T*;
        enum T { #[earley::when(A)] #[earley::unless(B)] X = "x", Y = "y" }"#,
    );
    let rule = |head: usize| model.cfg.rules.iter().find(|rule| rule.head.index() == head).unwrap();
    assert_eq!(rule(0).labels, [(1, "first".to_owned()), (2, "rest".to_owned())]);
    assert_eq!(rule(0).settings, [(1, FlagValues { on: 0b11, off: 0 })]);
    assert_eq!(rule(1).condition, FlagValues { on: 0b01, off: 0b10 });
}

#[test]
fn equal_repeats_cause_no_conflict_whatever_their_items_settle() {
    let conflicts = |rules: &str| {
        let text = format!(r#"token N = "n"; rule X {{ N, "(" X ")" }} pub rule S {{ A, B }} {rules}"#);
        let grammar = Grammar::from_file("test.earley", text.as_bytes(), Path::new("."));
        grammar.compiled.unwrap().conflicts.unwrap().len()
    };
    assert_eq!(conflicts(r#"#[ordered] rule A { X* "a" } rule B { X* "b" }"#), 0);
    assert_eq!(conflicts(r#"#[ordered] rule A { N ** "," "a" } struct B = N ++ "," "b";"#), 0);
    assert_eq!(conflicts(r#"#[merge(f)] struct A = N+ "a"; rule B { N+ "b" }"#), 0);
}
