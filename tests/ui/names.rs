#![allow(mixed_script_confusables)]

earley::grammar! {
    mod undefined {
        token Number: u8 = "[0-9]+";
        rule List<Item>: Vec<Item> { Itme* }
        pub enum Expr {
            Typo = Numbr,
            Swap = "(" Exrp ")",
            Unknown = "?" Statement,
            Bare = "!" begin,
            Pest = "." ASCII_DIGIT EOI,
            Empty = "," ε,
            Rust = "&" Box<Expr> Vec<Expr> Option<Expr>,
            Listed = "[" List<Number>,
        }
        pub struct Unended = Number skip " +";
    }
}

earley::grammar! {
    mod twice {
        pub rule S { Twice Word }
        rule Twice { "a" }
        rule Twice { "b" OnlyInTheSecond }
        rule OnlyInTheSecond { "c" }
        token Word = "[a-z]+";
        struct Word = "w";
        pub enum E { A = "a", A = "b", Pair = x:Word x:Word, #[error] Bad, #[error] Worse }
        pub rule Pairs { Pair<S, S> }
        rule Pair<X, X> { X }
        pub struct Keywords = type:Word self:Word;
    }
}

earley::grammar! {
    mod no_entry {
        token Word = "[a-z]+";
        struct Line = Word+;
    }
}

earley::grammar! {
    mod empty {}
}

// The types and entry points are there all the same.
fn main() {
    let _: Result<undefined::Expr, earley::Error> = undefined::Expr::parse("1");
    let _ = undefined::Expr::Typo(1_u8);
    let _ = twice::E::Pair { x: "word" };
    let _ = twice::S::parser().recognize("a");
}
