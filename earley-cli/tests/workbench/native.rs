//! Our own format.

use crate::support::{Folder, assert_counts};

const TWO_GRAMMARS: &str = r#"//! earley::grammar! { not this }
const NOR: &str = "grammar! { this }"; // é
earley::grammar! {
    pub mod first {
        pub rule A: u32 { "a" => todo!() }
    }
}
mod inner {
    grammar!(mod second { pub rule B { "b" C } rule C { "c"+ } });
}
"#;

#[test]
fn a_tree_has_variants_and_follows_precedence() {
    let tree = "1 parse
Expr::Add
├─ Expr::Num Num \"1\"
├─ \"+\"
└─ Expr::Call
   ├─ Name \"f\"
   ├─ \"(\"
   ├─ Expr::Num Num \"2\"
   ├─ \",\"
   ├─ Expr::Num Num \"3\"
   └─ \")\"
";
    Folder::new().parse("calc.earley", "1 + f(2, 3)").exits(0).prints(tree);
    assert_counts("g.txt", include_str!("../../grammars/calc.earley"), &[("1+2*-3+4", 1), ("1 2", 0)]);
}

#[test]
fn the_grammars_of_a_rust_file_are_found() {
    let folder = Folder::with("lib.rs", TWO_GRAMMARS);
    folder.parse("lib.rs", "a").exits(0).says("of 2 grammars in this file, the first is used");
    folder.parse("lib.rs --start B", "bcc").exits(0);
    folder.parse("lib.rs --start second::C", "cc").exits(0);
    Folder::with("lib.rs", "fn main() {}").parse("lib.rs", "").exits(2).says("has no `grammar!` call");
    Folder::with("lib.rs", "\nfn main( {}").parse("lib.rs", "").exits(2).says("lib.rs:2:8");
}

#[test]
fn a_mistake_is_drawn_on_the_rust_file() {
    let folder = Folder::with("lib.rs", TWO_GRAMMARS.replace("\"b\" C", "\"é\" Cc"));
    folder.run("check lib.rs").exits(2).says("lib.rs:9:44").says("grammar!(mod second");
}

#[test]
fn includes_start_from_the_crate() {
    let folder = Folder::with("Cargo.toml", "")
        .and("src/lib.rs", "earley::grammar! { mod g { include \"src/g.earley\"; } }")
        .and("src/g.earley", "pub rule S { \"a\" }");
    folder.parse("src/lib.rs", "a").exits(0);
    folder
        .and("src/g.earley", "\npub rule S { T }")
        .run("check src/lib.rs")
        .exits(2)
        .says("src/g.earley:2:14");
}

#[test]
fn what_needs_rust_is_named() {
    let rules = r#"
        skip r"/\*" then comment;
        token Raw = "r#" then raw;
        #[merge(choose)]
        pub rule S: u8 { S S => 0, "a" =>? check(), Raw => 0 }"#;
    let run = Folder::with("g.earley", rules).parse("g.earley --count", "aaa").prints("2\n");
    run.says("`then` cannot")
        .says("g.earley:2:21")
        .says("g.earley:3:26")
        .says("`=>?` cannot")
        .says("`#[merge]` cannot");
}

#[test]
fn extern_tokens_are_given_by_name() {
    let rules = r#"extern Tok { "+" = Tok::Plus, Num: f64 = Tok::Num(n) => n } pub rule S { Num ++ "+" }"#;
    let folder = Folder::with("g.earley", rules);
    folder.parse("g.earley", "Num + Num").exits(0).says("an `extern` lexer cannot run without Rust");
    folder.parse("g.earley", "Num + 1").exits(1);
}

#[test]
fn an_error_variant_shows_in_the_repair() {
    let rules = r#"skip " "; pub struct All = (Item ";")*; enum Item { Pair = "a" "b", #[error] Bad }"#;
    let run = Folder::with("g.earley", rules).parse("g.earley --recover", "a b; ?; a b;").exits(1);
    assert!(run.out.contains("Item::Bad error \"?\""), "{}", run.out);
}
