earley::grammar! {
    mod misspelt {
        #[reservd] token Word = "[a-z]+";
        #[Ordered]
        #[earley::inline]
        #[allow(earley::ambigous, earley::slow, cycle)]
        pub enum E {
            Word,
            #[letf(1)] Add = E "+" E,
            #[prec(2)] Mul = E "*" E,
            #[cfg(test)] Test = "test",
        }
    }
}

earley::grammar! {
    mod misplaced {
        #[immediate] #[accepts(" ")] skip " +";
        #[left(1)]
        pub enum E {
            #[ordered] #[allow(earley::cycle)] X = "x" #[doc = "The mark."] "!",
            #[error] _ = "(" E ")",
            #[left(1)] #[right(2)] Add = E "+" R,
        }
        #[derive(Clone)] #[repr(u8)] rule R { "r" }
    }
}

earley::grammar! {
    mod arguments {
        #[name = "a word"] #[reserved(true)] #[soft("mtach", "other")] token Word = "[a-z]+";
        #[accepts(x)]
        pub enum E {
            #[weight(-0.5)] Word,
            #[weight("heavy")] Match = "match",
            #[left(high)] Add = E "+" E,
            #[left(1, 2)] Mul = E "*" E,
        }
    }
}

earley::grammar! {
    mod precedence {
        pub enum E {
            X = "x",
            #[left(1)] Add = E "+" E,
            #[right(1)] Pow = E "^" E,
            #[left(2)] Round = "(" E ")",
            Other = Binary,
        }
        rule Binary { #[left(3)] E "*" E }
    }
}

fn main() {}
