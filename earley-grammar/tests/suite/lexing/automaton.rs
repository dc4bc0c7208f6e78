//! The lexer's automaton at the edges: patterns that explode, many literals, wide alphabets, `then`.

use earley_grammar::{
    cfg::{Cfg, Matcher, Pattern, Role, Symbol, TerminalId},
    lexer::LexerError,
    tables::{CompileError, compile},
};
use earley_runtime::{Error, ErrorKind, engine::Engine, lexer::Input};

fn pattern(source: &str) -> Pattern {
    Pattern::new(regex_syntax::parse(source).unwrap())
}

fn token(source: &str) -> Matcher {
    Matcher::Pattern(pattern(source))
}

fn literal(text: String) -> Matcher {
    Matcher::Literal { text, ignore_case: false }
}

/// Any number of the terminals, with spaces skipped.
fn any_of(matchers: impl IntoIterator<Item = Matcher>) -> Cfg {
    let mut cfg = Cfg { skips: vec![pattern(" +")], ..Cfg::default() };
    let all = cfg.add_nonterminal("All", Role::Item);
    let one = cfg.add_nonterminal("One", Role::Item);
    cfg.entries.push(all);
    cfg.add_rule(all, vec![]);
    cfg.add_rule(all, vec![Symbol::Nonterminal(all), Symbol::Nonterminal(one)]);
    for (index, matcher) in matchers.into_iter().enumerate() {
        let terminal = cfg.add_terminal(format!("T{index}"), matcher);
        cfg.add_rule(one, vec![Symbol::Terminal(terminal)]);
    }
    cfg
}

type Then = fn(&str, usize) -> Option<usize>;

fn recognizer(cfg: &Cfg, then: &'static [Then]) -> impl Fn(&str) -> Result<(), Error> + use<> {
    let compiled = compile(cfg).unwrap();
    move |text| Engine::new().recognize(compiled.tables().with_then(then).start(0), Input::Text(text))
}

fn too_large(cfg: &Cfg) -> LexerError {
    match compile(cfg) {
        Err(CompileError::Lexer(error)) => error,
        other => panic!("{:?}", other.err()),
    }
}

#[test]
fn the_pattern_that_explodes_is_named() {
    for source in ["[ab]*a[ab]{30}", "((a{1000}){1000}){1000}", "(a?){30000}b"] {
        let cfg = any_of([token(r"\w+"), token(source), literal("abab".into())]);
        assert_eq!(too_large(&cfg), LexerError::Terminal(TerminalId(1)), "{source}");
    }
    let mut cfg = any_of([token(r"\w+")]);
    cfg.skips.push(pattern("[ab]*a[ab]{30}"));
    assert_eq!(too_large(&cfg), LexerError::Skip(1));
}

#[test]
fn a_unicode_class_costs_few_states() {
    let cfg = any_of([token(r"\p{XID_Start}\p{XID_Continue}*"), token(r"#\w{1,20}")]);
    assert!(compile(&cfg).unwrap().bytes.len() < 40_000);
    let recognize = recognizer(&cfg, &[]);
    assert_eq!(recognize("größe 語 #٣x 𐐀"), Ok(()));
    assert_eq!(recognize("größe →").unwrap_err().span(), (8..11).into());
}

#[test]
fn thousands_of_words_in_a_wide_alphabet_fit() {
    let letter = |number: u32| char::from_u32(0x4e00 + number % 2_000).unwrap();
    let word = |number: u32| String::from_iter([letter(number), letter(number / 7), letter(number * 31)]);
    let cfg = any_of((0..3_000).map(word).map(literal));
    assert!(compile(&cfg).unwrap().bytes.len() < 3_000_000);
    let recognize = recognizer(&cfg, &[]);
    assert_eq!(recognize(&(0..3_000).map(word).collect::<String>()), Ok(()));
    assert_eq!(recognize(&word(3_001)).unwrap_err().kind(), ErrorKind::Unexpected);
}

#[test]
fn an_empty_class_starts_no_token() {
    let recognize = recognizer(&any_of([token("ab[a&&b]|c")]), &[]);
    assert_eq!(recognize("c a").unwrap_err().kind(), ErrorKind::Unexpected);
}

#[test]
fn a_wrong_length_from_then_is_an_error() {
    let cfg = any_of([Matcher::Pattern(Pattern { then: Some(0), ..pattern("<") })]);
    let kind = |then| recognizer(&cfg, then)("<é").map_err(|error| error.kind());
    assert_eq!(kind(&[|_, _| Some(3)]), Ok(()));
    assert_eq!(kind(&[|_, _| Some(0)]), Err(ErrorKind::Unexpected));
    assert_eq!(kind(&[|_, _| Some(2)]), Err(ErrorKind::Unexpected));
    assert_eq!(kind(&[|_, _| Some(usize::MAX)]), Err(ErrorKind::Incomplete));
    assert_eq!(kind(&[|_, _| None]), Err(ErrorKind::Incomplete));
}

#[test]
fn an_unclosed_comment_is_incomplete() {
    let mut cfg = any_of([literal("x".into())]);
    cfg.skips.push(pattern(r"/\*[\s\S]*?\*/"));
    let error = recognizer(&cfg, &[])("x /* x").unwrap_err();
    assert_eq!(error.to_string(), "1:7: expected T0, found end of input within skipped text");
}
