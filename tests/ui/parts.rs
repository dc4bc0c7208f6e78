earley::grammar! {
    mod other_notations {
        token N: u8 = "[0-9]";
        pub enum E {
            Glued = "("E ")",
            Class = [a-z]+,
            Regex = r"[0-9]+",
            RawRegex = r"\d+",
            Slashed = /[a-z]+/,
            Range = 'a'..'z',
            Any = .,
            EbnfOption = N ["," N],
            EbnfRepeat = N {"," N},
            EbnfComma = (N, N),
            Counted = N{2,3},
            PestSequence = N ~ N,
            PestCase = ^"select",
            PegChoice = N / "x",
            Lalrpop = <n:N>,
            Bnf = <N>,
            Yacc = "-" N %prec,
            Choice = "a" | "b",
            Number = 1,
        }
        pub rule Antlr { n=N }
        pub rule Arrow: u8 { "a" -> 1 }
    }
}

earley::grammar! {
    mod misplaced {
        token N: u8 = "[0-9]";
        pub enum E {
            Nothing = ,
            EmptyArm = (N | ),
            EmptyText = "",
            Lazy = N*?,
            NoSeparator = N **,
            NoOperand = * N,
            InnerLabel = (n:N ",")*,
            TwoLabels = a:b:N,
            InnerSpan = (N @)*,
            Unclosed = Spanned<N,
            Next = "next",
        }
        pub enum Actions { One = "one" => 1, #[error] Bad = "?" }
    }
}

fn main() {}
