use super::{Block, Expr, Program, Statement, binary};

peg::parser! {
    grammar language() for str {
        pub rule program() -> Program<'input> = _ body:statement()* { Program(body) }

        rule block() -> Block<'input> = "{" _ body:statement()* "}" _ { Block(body) }

        rule statement() -> Statement<'input>
            = "let" boundary() name:name() "=" _ value:expr() ";" _ { Statement::Let(name, value) }
            / "if" boundary() test:expr() then:block() other:("else" boundary() b:block() { b })? {
                Statement::If(test, then, other)
            }
            / "while" boundary() test:expr() body:block() { Statement::While(test, body) }
            / "return" boundary() value:expr()? ";" _ { Statement::Return(value) }
            / name:name() "=" _ value:expr() ";" _ { Statement::Assign(name, value) }
            / value:expr() ";" _ { Statement::Evaluate(value) }

        pub rule expr() -> Expr<'input> = precedence! {
            l:(@) "||" _ r:@ { binary(Expr::Or, l, r) }
            --
            l:(@) "&&" _ r:@ { binary(Expr::And, l, r) }
            --
            l:(@) "==" _ r:@ { binary(Expr::Eq, l, r) }
            l:(@) "!=" _ r:@ { binary(Expr::Ne, l, r) }
            --
            l:(@) "<=" _ r:@ { binary(Expr::Le, l, r) }
            l:(@) "<" _ r:@ { binary(Expr::Lt, l, r) }
            l:(@) ">=" _ r:@ { binary(Expr::Ge, l, r) }
            l:(@) ">" _ r:@ { binary(Expr::Gt, l, r) }
            --
            l:(@) "+" _ r:@ { binary(Expr::Add, l, r) }
            l:(@) "-" _ r:@ { binary(Expr::Sub, l, r) }
            --
            l:(@) "*" _ r:@ { binary(Expr::Mul, l, r) }
            l:(@) "/" _ r:@ { binary(Expr::Div, l, r) }
            l:(@) "%" _ r:@ { binary(Expr::Rem, l, r) }
            --
            l:@ "^" _ r:(@) { binary(Expr::Pow, l, r) }
            --
            "-" _ operand:(@) { Expr::Neg(Box::new(operand)) }
            "!" _ operand:(@) { Expr::Not(Box::new(operand)) }
            --
            l:(@) "[" _ r:expr() "]" _ { binary(Expr::Index, l, r) }
            l:(@) "." _ name:name() { Expr::Field(Box::new(l), name) }
            --
            number:number() { Expr::Number(number) }
            name:name() arguments:arguments()? {
                match arguments {
                    Some(arguments) => Expr::Call(name, arguments),
                    None => Expr::Name(name),
                }
            }
            "(" _ inner:expr() ")" _ { inner }
        }

        rule arguments() -> Vec<Expr<'input>> = "(" _ items:(expr() ** ("," _)) ")" _ { items }

        rule number() -> u64 = digits:$(['0'..='9']+) _ {? digits.parse().or(Err("a number")) }
        rule name() -> &'input str = !keyword() name:$(['a'..='z' | 'A'..='Z' | '_'] letter()*) _ { name }
        rule keyword() = ("let" / "if" / "else" / "while" / "return") !letter()
        rule boundary() = !letter() _
        rule letter() = ['a'..='z' | 'A'..='Z' | '0'..='9' | '_']

        rule _ = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}

pub fn peg(text: &str) -> Program<'_> {
    language::program(text).expect("peg takes the text")
}

pub fn peg_expression(text: &str) -> Expr<'_> {
    language::expr(text).expect("peg takes the text")
}
