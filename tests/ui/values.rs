earley::grammar! {
    mod g {
        token N: u8 = "[0-9]";
        token Word = "[a-z]+";
        rule Mark { "!" }
        pub enum E {
            Mixed = "a" (N | Word),
            Half = "b" (N | "none"),
            NoValue = "c" mark:Mark pair:("x" "y"),
            _ = "(" N ")",
            _ = "[" E E "]",
        }
        pub rule Value: u8 { "zero", N "," N, Word }
    }
}

fn main() {}
