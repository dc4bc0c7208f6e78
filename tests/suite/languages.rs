//! Small real languages, in which many features meet.

use crate::support::tree;

/// The length of `[==[ .. ]==]`, with any number of signs.
fn long_bracket(rest: &str, opened: usize) -> Option<usize> {
    let closer = format!("]{}]", "=".repeat(rest[..opened].matches('=').count()));
    rest[opened..].find(&closer).map(|at| opened + at + closer.len())
}

earley::grammar! {
    #[deny(earley::ambiguous, earley::shadowed)]
    mod script {
        skip r"\s+";
        skip r"--\[=*\[" then long_bracket;
        #[reserved] token Name = "[a-z]+";
        token Long = r"\[=*\[" then long_bracket;

        #[ordered]
        pub struct Block = Statement*;
        enum Statement { Assign = Commas<Place> "=" Commas<Value>, Call, Do = "do" Block "end" }
        enum Place { Name, Index = Prefix "[" Value "]" }
        enum Prefix { Place, Call, Round = "(" Value ")" }
        struct Call = Prefix "(" Value ** "," ")";
        enum Value { Long, Prefix, #[right(1)] Join = Value ".." Value, #[right(2)] Neg = "-" Value }
        rule Commas<X>: Vec<X> { X ++ "," }
    }
}

#[test]
fn a_script_with_long_brackets_and_no_separators() {
    assert_eq!(
        tree(script::Block::parse("a, b = -[=[x]]]=] .. c --[[ d ]] do e() end")),
        r#"Block([Assign([Name("a"), Name("b")], [Join(Neg(Long("[=[x]]]=]")), Prefix(Place(Name("c"))))]), Do(Block([Call(Call(Place(Name("e")), []))]))])"#
    );
    assert_eq!(script::Block::forest("a = b (f)()").unwrap().count().to_u128(), Some(2));
    assert_eq!(script::Block::parse("a = b (f)()").unwrap().0.len(), 1);
}

earley::grammar! {
    mod pattern {
        token Plain: char = r"[^|*+?()\[\]]";
        token Member: char = r"[^\]-]";
        pub enum Pattern {
            Plain,
            Class = '[' negated:'^'? ranges:(Member ('-' Member)?)+ ']',
            _ = '(' Pattern ')',
            #[left(1)] Either = Pattern '|' Pattern,
            #[left(2)] Then = Pattern Pattern,
            #[left(3)] Repeat = Pattern ('*' | '+' | '?'),
        }
    }
}

#[test]
fn a_regex_whose_characters_mean_different_things_in_a_class() {
    assert_eq!(
        tree("a|^[^*^0-9]+".parse::<pattern::Pattern>()),
        r#"Either(Plain('a'), Then(Plain('^'), Repeat(Class { negated: true, ranges: [('*', None), ('^', None), ('0', Some('9'))] }, "+")))"#
    );
}

earley::grammar! {
    mod template {
        skip " +";
        token Text = r"([^{]|\{[^{%])+";
        #[immediate] token Quoted = r#"[^"$]+"#;
        #[reserved] token Name = "[a-z]+";

        pub struct Page = Node*;
        enum Node { Text, Show = "{{" Value "}}", If = "{%" "if" Value "%}" Page "{%" "end" "%}" }
        enum Value { Name, String = '"' Piece* '"', #[left(1)] Filter = Value "|" Name }
        enum Piece { Quoted, Hole = "${" Value "}" }
    }
}

#[test]
fn a_template_whose_spaces_count_only_in_text() {
    assert_eq!(
        tree(template::Page::parse(r#"a {% if b | c %} d {{ " e ${ f }" }}{% end %}"#)),
        r#"Page([Text("a "), If(Filter(Name("b"), "c"), Page([Text(" d "), Show(String([Quoted(" e "), Hole(Name("f"))]))]))])"#
    );
}

earley::grammar! {
    mod generic {
        state Vec<&'i str>;
        skip " +";
        #[soft("type")] token Name = "[a-z]+";

        pub struct Program = (Statement ";")*;
        enum Statement { Type = "type" Name "=" Union<Name, ("|" | "&")>, Value, #[error] Bad }

        rule Union<X, Sign>: Vec<X> {
            one:X => vec![one],
            #[left(1)] all:Union<X, Sign> Sign more:Union<X, Sign> => { all.extend(more); all }
        }

        #[merge(|rivals, _| rivals.join(" or "))]
        rule Value: String {
            name:Name => { state.push(name); name.into() }
            "(" Value ")",
            #[left(1)] a:Spanned<Value> sign:("<" | ">") b:Value => format!("({} {sign} {b})", a.node),
            #[left(2)] f:Value "<" t:Value ">" "(" x:Value ")" => format!("{f}::<{t}>({x})"),
        }
    }
}

#[test]
fn recovery_through_soft_keywords_templates_merges_and_a_state() {
    let mut names = Vec::new();
    let (program, errors) =
        generic::Program::parser().recover("f<a>(b); ?; type type = c | d & e; type", &mut names);
    assert_eq!(
        format!("{:?}", program.unwrap().0),
        r#"[Value("((f < a) > b) or f::<a>(b)"), Bad(Span { start: 9, end: 10 }), Type("type", ["c", "d", "e"]), Value("type")]"#
    );
    assert_eq!(errors.iter().map(|error| error.span().start).collect::<Vec<_>>(), [9, 39]);
    assert_eq!(names, ["f", "a", "b", "type"]);
}
