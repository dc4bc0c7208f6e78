earley::grammar! {
    mod no_line_ends {
        skip r" +|/\*[\s\S]*?\*/";
        #[earley::joins] skip r"\\?\n";
        layout Newline;
        pub rule Lines { ("a" Newline)* }
    }
}

earley::grammar! {
    mod brackets {
        skip r"\s+";
        layout Newline except "(" "]", "|" "|", Open ")";
        pub rule Lines { (("(" ")" | "|" "|") Newline)* }
    }
}

earley::grammar! {
    mod declarations {
        skip r"\s+";
        skip Comment = "#.*";
        #[earley::joins] token Backslash = r"\\";
        layout Newline, Indent;
        layout End except "(";
        pub rule Lines { ("a" Comment Backslash Newline Indent End)* }
    }
}

#[derive(Debug)]
enum Tok {
    A,
}

earley::grammar! {
    mod own_lexer {
        extern Tok { "a" = Tok::A }
        layout Newline;
        pub rule Lines { ("a" Newline)* }
    }
}

fn main() {}
