earley::grammar! {
    mod tests {
        token Name = "[a-z]+";
        rule Pair { "a" "b" }
        pub enum E {
            Nonterminal = !Pair Name,
            TooLong = !("a" "b" "c") Name,
            WithToken = !("a" Name) Name,
            PositivePair = &("a" "b") Name,
            Repeat = !("a"+) Name,
            Twice = !!"a" Name,
            Operator = !"a"* Name,
            Labelled = next:&"a" Name,
            Untested = Name LineBreak Name,
            Misspelled = Name !Linebreak Name,
        }
    }
}

earley::grammar! {
    mod fallbacks {
        pub rule Text { "a", #[earley::fallback] &"b" "b" }
        pub rule NoPrefix { "a", #[fallback] () }
        #[earley::fallback]
        pub rule OnItem { "a" }
    }
}

#[derive(Debug)]
enum Tok {
    A,
}

earley::grammar! {
    mod own_lexer {
        extern Tok { "a" = Tok::A }
        pub rule Lines { "a" !Gap "a" &LineBreak }
    }
}

fn main() {}
