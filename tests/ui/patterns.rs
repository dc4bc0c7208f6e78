earley::grammar! {
    #[allow(earley::unused)]
    mod g {
        skip r"\s*";
        token Empty = "x*";
        token Class = "[a-z";
        token Group = "(a|b";
        token Closer = "ab)";
        token Plus = "+";
        token Property = r"\p{Letterr}+";
        token LookAhead = "[a-z]+(?!:)";
        token Backreference = r"(#+)[a-z]+\1";
        token Start = "^[a-z]+";
        token End = "//.*$";
        token Boundary = r"if\b";
        token Never = r"[^\s\S]";
        token Unquoted = [a-z]+;
        token Pieces = "a" | "b";
        token Trailing = "a" Empty;
        pub rule S { Empty }
    }
}

fn main() {}
