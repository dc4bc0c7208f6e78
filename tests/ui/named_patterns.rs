earley::grammar! {
    #[allow(earley::unused)]
    mod named {
        pattern Digits = "[0-9]+";
        pattern Nested = r"\((?&Nested)*\)";
        pattern Broken = r"\p{Leter}";
        token Misspelled = "(?&Digit)";
        token OfToken = "-(?&Misspelled)";
        token Brackets = "(?&Nested)";
        token Silent = "(?&Broken)+";
        pub rule S { Digits }
    }
}

earley::grammar! {
    #[allow(earley::unused)]
    mod lookaheads {
        token AtStart = "(?!if)[a-z]+";
        token Repeated = "([a-z](?!:))+";
        token Long = "[a-z]+(?!::)";
        token Alone = "a|(?=b)";
        token Behind = "(?<=a)b";
        pub rule S { "s" }
    }
}

earley::grammar! {
    mod unused {
        pattern Digits = "[0-9]+";
        pub rule S { "s" }
    }
}

earley::grammar! {
    mod recovery {
        #[error] token Byte: u8 = "[0-9]+";
        pub rule Entry: u8 { Byte, #[error] "?" => 0 }
        pub enum E { Byte, #[error] _ = "(" E ")" }
    }
}

fn main() {}
