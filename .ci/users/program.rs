//! A strict user's program, in which the library is called `renamed`.

#![forbid(unsafe_code)]
#![deny(missing_docs, warnings)]

renamed::grammar! {
    pub mod calc {
        skip " +";
        token Num: i64 = "[0-9]+";
        token Name = "[a-z]+";

        pub enum Expr {
            Num,
            Call = name:Spanned<Name> "(" args:(Expr ** ",") ")",
            #[left(1)] Add = Expr "+" Expr,
        }
        pub rule Quotient: i64 {
            Num,
            #[left(1)] a:Quotient "/" b:Quotient =>? a.checked_div(b).ok_or("division by zero"),
        }
    }
}

fn main() -> Result<(), renamed::Error> {
    let calc::Expr::Call { name, args } = calc::Expr::parse("f(1 + 2, 3)")? else { panic!("not a call") };
    assert_eq!((name.node, args.len()), ("f", 2));
    assert_eq!(calc::Quotient::parse("24 / 4 / 2")?, 3);
    assert_eq!(calc::Quotient::parse("1 / 0").unwrap_err().kind(), renamed::ErrorKind::Invalid);
    Ok(())
}
