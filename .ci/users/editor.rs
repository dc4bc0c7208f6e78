//! A user's program, which `.ci/editor-checks.py` opens in rust-analyzer.

earley::grammar! {
    #[earley::visit]
    mod calc {
        skip " +";
        token Digits: i64 = "[0-9]+";
        token Word = "[a-z]+";
        flag Bare;

        pub enum Expr {
            Number = Digits,
            #[earley::unless(Bare)] Call = name:Word "(" args:(Expr ** ",") ")",
            Tuple = "<" Listed<Expr[+Bare]> ">",
            _ = "(" Expr ")",
            Sized = "#" Length,
            #[left(1)] Add = Expr "+" Expr,
        }
        rule Listed<Element>: Vec<Element> { "[" all:(Element ** ",") "]" => all }
        pub rule Several: Vec<Expr<'i>> { Expr ++ ";" }
        pub rule Length: usize {
            word:Word => word.len(),
            Digits => 0,
        }
    }
}

fn main() {
    let tree: calc::Expr<'_> = calc::Expr::parse("f(1 + 2)").unwrap();
    if let calc::Expr::Call { name, .. } = tree {
        println!("{:?} {:?}", calc::Length::parse(name), calc::Several::parse(name));
    }
}
