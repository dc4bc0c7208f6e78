use std::{fs, path::Path};

use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::quote;

use super::{Reader, read_file, read_tokens, token::to_stream, tree::Syntax};

fn read(contents: &[u8], base: &Path) -> (Syntax, Vec<String>) {
    let mut diagnostics = Vec::new();
    let syntax = read_file("g", contents, base, &mut diagnostics);
    let shown = diagnostics
        .iter()
        .map(|found| format!("{}: {}", found.location.place.as_ref().unwrap(), found.message));
    (syntax, shown.collect())
}

fn correct(text: &str) -> Syntax {
    let (syntax, errors) = read(text.as_bytes(), Path::new("."));
    assert_eq!(errors, [""; 0]);
    syntax
}

fn errors(contents: impl AsRef<[u8]>) -> Vec<String> {
    read(contents.as_ref(), Path::new(".")).1
}

fn names(syntax: &Syntax) -> Vec<&str> {
    syntax.definitions.iter().map(|definition| definition.name.text.as_str()).collect()
}

fn actions(syntax: &Syntax) -> Vec<String> {
    let alternatives = syntax.definitions.iter().flat_map(|definition| definition.alternatives());
    alternatives
        .filter_map(|alternative| Some(alternative.code.as_ref()?.tokens.to_string().replace(' ', "")))
        .collect()
}

#[test]
fn a_file_is_cut_as_rust_cuts_it() {
    let text = r###"//! inner
        /// outer
        /** block */ /* a /* nested */ comment */ //// plain
        größe r#type 'i 'static 'c' '\'' '"' '\u{1F600}' b'x' b"y" c"z" "a\"b\\"i r"\" r##"a"#b"## "two
        lines" 1 1.5 1. 1..2 1.max(2) x.0.1 1e-3 0xe-3 1usize+1 1_000u64 2.5e+3f32 ::= =>? ** a+/**/+ &'i [({})]"###;
    let mut diagnostics = Vec::new();
    let scanned =
        Reader::new(Path::new("."), &mut diagnostics).tokens_of_file("g", text.as_bytes(), Span::call_site());
    let scanned = scanned.ok().map(|(tokens, _)| to_stream(&tokens).to_string().replace("& '", "&'"));
    assert_eq!(scanned, Some(text.parse::<TokenStream>().unwrap().to_string()));
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
}

#[test]
fn what_cannot_be_cut_is_located() {
    assert_eq!(errors("rule A {\n  \"é\" “x” }"), ["g:2:7: the character '“' (U+201C) has no meaning here"]);
    assert_eq!(errors("rule A { \"x }"), ["g:1:10: this quote is never closed"]);
    assert_eq!(errors("skip r#\"x\";"), ["g:1:6: this string never ends"]);
    assert_eq!(errors("/* /* */"), ["g:1:1: this comment never ends"]);
    assert_eq!(errors("rule A { \"x\""), ["g:1:8: this bracket is never closed"]);
    assert_eq!(errors("rule A { \"x\" } }"), ["g:1:16: this bracket closes nothing"]);
    assert_eq!(errors("rule A: u8 { \"x\" => 0b2 }"), ["g:1:21: this is not a number"]);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text =
                format!("{mark}// note{line_end}rule Größe {{ \"😀\" }}{line_end}rule B {{ \"😀\" ~ }}");
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for contents in encodings {
                let (syntax, errors) = read(&contents, Path::new("."));
                assert_eq!(names(&syntax), ["Größe", "B"]);
                assert_eq!(errors, ["g:3:14: nothing stands between the parts of a sequence"]);
            }
        }
    }
}

#[test]
fn a_legacy_encoding_is_refused_where_it_shows() {
    assert_eq!(errors(b"\nrule A { \"gr\xf6\xdfe\" }"), ["g:2:13: the file is not valid Unicode here"]);
    assert_eq!(errors(b"\xff\xfea\0b"), ["g:1:2: the file is not valid Unicode here"]);
}

#[test]
fn an_action_ends_where_rust_would_end_it() {
    let syntax = correct(
        r#"rule R: T { A => f::<X, Y>(a, b), A => |a, b| a < b, A =>? x as Map<K, V>, A => { 1 } A => { 2 }.max(3),
        A => if a { b } else { c } A => S { a, b }, A => v[1..].len() }"#,
    );
    let expected = [
        "f::<X,Y>(a,b)",
        "|a,b|a<b",
        "xasMap<K,V>",
        "{1}",
        "{2}.max(3)",
        "ifa{b}else{c}",
        "S{a,b}",
        "v[1..].len()",
    ];
    assert_eq!(actions(&syntax), expected);
}

#[test]
fn our_keywords_are_names_and_rusts_are_labels() {
    let syntax = correct(
        r#"struct rule = token skip "x" state include; struct token = rule x:skip token y:state pub:A use:B enum:C;
        rule match { rule } token state: Box<dyn Iterator<Item = u8>> = "s" => f;"#,
    );
    assert_eq!(names(&syntax), ["rule", "token", "match", "state"]);
    assert_eq!(syntax.definitions[2].name.ident, "r#match");
}

#[test]
fn odd_literals_are_not_taken_for_patterns() {
    correct(
        r##"rule R { "[no-op]" "[]" "[]*" ".*" "\\d+" r"\section" r"\" r#"""# "\x5ba-z]+" "[-]" "[x]" }"##,
    );
    assert_eq!(errors(r#"rule R { "[a-zA-Z_]" "[ab]+" r"\w+" }"#).len(), 3);
}

#[test]
fn attributes_of_others_are_forwarded() {
    let syntax = correct(
        r#"#![derive(Debug)] #![allow(earley::cycle, clippy::all)]
        #[derive(Clone)] #[serde(tag = "t")] #[derive(a::B)] enum E { #[error("text")] #[default] #[a::left] V = A }
        struct S = A;"#,
    );
    let compact = |tokens: &[TokenStream]| quote!(#(#tokens)*).to_string().replace(' ', "");
    let derives = |item: usize| compact(syntax.definitions[item].attributes.inherited.derives.as_slice());
    assert_eq!(compact(&syntax.module.attributes), "#[allow(clippy::all)]");
    assert_eq!([derives(0), derives(1)], ["Clone,a::B,", "Debug,"]);
    assert_eq!(compact(&syntax.definitions[0].attributes.forwarded), r#"#[serde(tag="t")]"#);
    let variant = &syntax.definitions[0].alternatives()[0].attributes;
    assert_eq!(compact(&variant.forwarded), r#"#[error("text")]#[default]#[a::left]"#);
}

#[test]
fn fragments_of_macro_rules_are_read() {
    let fragment = |tokens| Group::new(Delimiter::None, tokens);
    let [visibility, none, meta, ty, text, sum] =
        [quote!(pub(crate)), quote!(), quote!(weight(2)), quote!(Vec<u8>), quote!("x"), quote!(1 + 2)]
            .map(fragment);
    let input = quote!(#visibility mod g { #none rule R: #ty { #[#meta] #text => 3 * #sum } });
    let mut diagnostics = Vec::new();
    let syntax = read_tokens(input, Path::new("."), &mut diagnostics);
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
    let alternative = &syntax.definitions[0].alternatives()[0];
    assert_eq!(alternative.attributes.weight, Some(2.0));
    assert_eq!(alternative.code.as_ref().unwrap().tokens.clone().into_iter().count(), 3);
}

#[test]
fn a_file_is_included_once_and_keeps_its_inner_attributes_to_itself() {
    let folder = std::env::temp_dir().join(format!("earley-include-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("a"), "#![ordered] rule A { C } include \"./c\";").unwrap();
    fs::write(folder.join("c"), "rule C { D }").unwrap();
    let (syntax, errors) = read(br#"include "c"; include "a"; rule D { A }"#, &folder);
    fs::remove_dir_all(&folder).unwrap();
    assert_eq!((names(&syntax), errors), (vec!["C", "A", "D"], vec![]));
    let ordered: Vec<bool> =
        syntax.definitions.iter().map(|item| item.attributes.inherited.ordered).collect();
    assert_eq!(ordered, [false, true, false]);
}
