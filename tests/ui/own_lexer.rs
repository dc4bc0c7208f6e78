enum Tok {
    Plus,
    Num(u8),
}

earley::grammar! {
    mod beside {
        extern Tok { "+" = Tok::Plus, "+" = Tok::Plus, Num: u8 = Tok::Num(_), Untyped = Tok::Num(n) => n }
        skip " +";
        token Word = "[a-z]+";
        #[accepts("+")]
        pub rule S { "+" "-" Num Word }
    }
}

earley::grammar! {
    mod malformed {
        extern Tok {
            "+" => Tok::Plus,
            "1" = Tok::Num(n) => n,
            "-" = Tok::,
            "*" = ,
            7 = Tok::Num(7),
            Plus = Tok::Plus
            Num = Tok::Num(_)
        }
        extern Tok {}
        pub rule S { "+" }
    }
}

fn main() {}
