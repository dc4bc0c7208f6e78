earley::grammar! {
    mod ambiguous {
        pub enum E { X = "x", Add = E "+" E }
        #[deny(earley::ambiguous)]
        pub enum S { If = "i" S ("e" S)?, X = "x" }
        pub rule Gaps { Gap "x" Gap Gap }
        rule Gap { " "* }
    }
}

earley::grammar! {
    mod shadowed {
        token Word = "[a-z0-9]+";
        token Num = "[0-9]+";
        token Nil = "nil";
        token Body = ".+";
        pub enum Value { Word, Num }
        pub rule Null { "nil", Nil }
        pub struct Tag = "<" Body ">";
    }
}

earley::grammar! {
    mod examples {
        skip "#" then |rest, _| rest.find('\n');
        #[accepts("ab", "abb")]
        #[rejects("ab")]
        #[accepts("a#\nb")]
        pub rule S { "a" "b" }
    }
}

earley::grammar! {
    mod no_skip {
        #[accepts("a b")]
        pub rule S { "a" "b" }
    }
}

earley::grammar! {
    mod cures {
        skip " +";
        token Name = "[a-z]+";
        token Num: u8 = "[0-9]";
        pub struct Program = "begin" Statement+ "end";
        enum Statement { Call = Name Num?, Print = "print" Num, Block = "{" Words* "}" }
        struct Words = Num+;
        pub enum Command { Short = "-" Name, Long = "-"+ Name }
        pub enum Twins { Plain = Name "!", Copied = Name "!" }
    }
}

earley::grammar! {
    mod soft_keywords {
        skip " +";
        #[soft("print")] token Name = "[a-z]+";
        pub enum Statement { Print = "print" Name, Call = Name Name }
    }
}

enum Tok {
    Minus,
    One,
}

earley::grammar! {
    mod own_tokens {
        extern Tok { "-" = Tok::Minus, One = Tok::One }
        pub enum E { One, #[left(1)] Sub = E "-" E, Neg = "-" E }
    }
}

earley::grammar! {
    mod two_minuses {
        skip " +";
        pub enum E { X = "x", #[left(1)] Sub = E "-" E, #[right(2)] Neg = "-" E, #[left(3)] Apply = E E }
    }
}

earley::grammar! {
    mod shadowed_by_the_next_element {
        skip " +";
        token Name = "[a-z]+";
        token Unit = "[a-z]+";
        pub struct Values = Value*;
        enum Value { One = "1" Unit?, Name }
    }
}

fn main() {}
