earley::grammar! {
    mod commas {
        token N: u8 = "[0-9]";
        pub enum Bars { A = "a" | B = "b" | C = "c" }
        pub enum Semicolons { A = "a"; B = "b"; }
        pub enum Missing {
            N
            Neg = "-" Missing
            #[left(1)] Add = Missing "+" Missing
        }
        pub rule RuleBars { "a" | "b" }
        pub rule Value: u8 {
            "one" => 1
            "two" => { 2 }
            "three" => 3
        }
    }
}

earley::grammar! {
    mod semicolons {
        skip " +"
        token N: u8 = "[0-9]"
        /// Documented.
        pub struct Pair = N N
        pub struct Last = Pair
    }
}

earley::grammar! {
    mod signs {
        token Word: "[a-z]+";
        pub struct Bnf ::= Word;
        pub enum Arrows { A -> "a", B(Word), "c" }
        pub rule Pest = { "a" }
        pub rule Yacc ::= "a" | "b";
        pub rule peg() -> u8 = "a" { 1 }
        pub struct Fields { word: Word }
        pub enum Lifetime<'i> { Word }
    }
}

fn main() {
    let _ = [commas::Bars::A, commas::Bars::B, commas::Bars::C];
    let _ = commas::Missing::Neg(Box::new(commas::Missing::N(1)));
    let _ = semicolons::Last(semicolons::Pair(1, 2));
    let _ = (signs::Bnf("word"), signs::Yacc::parse("a").is_ok());
}

earley::grammar! {
    mod bar_before_the_base_case {
        pub enum E { Add = E "+" E | "x" }
    }
}
