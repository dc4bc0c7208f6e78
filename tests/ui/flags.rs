earley::grammar! {
    mod uses {
        flag NoStruct, NoStruct;
        pub enum E {
            Name = "a",
            #[earley::unless(NoStrukt)] Misspelled = "b",
            #[earley::when(NoStruct)] #[earley::unless(NoStruct)] Never = "c",
            Undeclared = "d" E[+InLoop],
            Inherited = "e" E[?NoStruct],
            NoSign = "f" E[+NoStruct, InLoop],
            AfterOperator = "g" E*[+NoStruct],
            AsPart = "h" NoStruct,
        }
    }
}

earley::grammar! {
    mod unused {
        flag Untested, NeverOn, Inner;
        pub rule S { "a" T[+Untested, +Inner], #[earley::when(NeverOn)] "b" }
        rule T { "c", #[earley::unless(Inner)] "d" }
        pub rule OnlyInner { #[earley::when(Inner)] "e" }
    }
}

earley::grammar! {
    mod combinations {
        flag A, B, C, D, E, F, G, H, I;
        pub rule S {
            "a" S[+A], "b" S[+B], "c" S[+C], "d" S[+D], "e" S[+E], "f" S[+F], "g" S[+G], "h" S[+H], "i" S[+I],
            #[earley::when(A, B, C, D, E, F, G, H, I)] "all",
        }
    }
}

fn main() {}
