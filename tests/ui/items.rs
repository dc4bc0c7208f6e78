earley::grammar! {
    mod no_keywords {
        Expr ::= Term "+" Expr | Term;
        <Term> ::= "x";
        pest = { "a" ~ "b" }
        pub Lalrpop: u8 = { "a" => 1 };
    }
}

earley::grammar! {
    mod not_items {
        %token NUM;
        %left '+';
        %start Expr;
        %ignore " ";
        # a comment;
        tokn Word = "[a-z]+";
        fn helper() -> u8 { 1 }
        mod inner {}
        grammar;
        #![ordered]
        enum Generic<T> { T }
        struct = "nameless";
        rule Bound<X: Clone> { X }
    }
}

earley::grammar! {
    mod misused {
        pub skip " +";
        state u8;
        state u16;
        use std::;
        include other;
        pub(crate) rule S { "s" }
    }
}

earley::grammar! {
    mod rust {
        token Unfinished: Vec<u8 = "a";
        token Untyped: = "b";
        pub rule S: u8 {
            "a" => 1 +,
            "b" => $1,
            "c" => ,
            "d" => else 1,
        }
    }
}

earley::grammar! {
    pub rule S { "a" }
}

earley::grammar! {
    mod bodiless;
}

earley::grammar! {
    mod { pub rule S { "a" } }
}

earley::grammar! {
    mod first { pub rule S { "a" } }
    mod second {}
}

earley::grammar! {
    mod unfinished {
        use;
        extern Tok;
        rule Numbered<1> { "n" }
        include "one" "two";
        token Typed: u8 u8 = "a";
    }
}

fn main() {}
