use chumsky::pratt::{infix, left, postfix, prefix, right};
use chumsky::prelude::*;

use super::{Block, Expr, Program, Statement, binary};

const KEYWORDS: [&str; 5] = ["let", "if", "else", "while", "return"];

/// Has the default, empty error type, which is chumsky's fastest.
pub fn chumsky(text: &str) -> Program<'_> {
    let program = statement().repeated().collect().padded().map(Program);
    program.parse(text).into_result().expect("chumsky takes the text")
}

fn sign<'i>(text: &'static str) -> impl Parser<'i, &'i str, ()> + Clone {
    just(text).ignore_then(text::whitespace())
}

fn keyword<'i>(word: &'static str) -> impl Parser<'i, &'i str, ()> + Clone {
    text::ascii::keyword(word).ignore_then(text::whitespace())
}

fn name<'i>() -> impl Parser<'i, &'i str, &'i str> + Clone {
    text::ascii::ident().filter(|word| !KEYWORDS.contains(word)).then_ignore(text::whitespace())
}

fn statement<'i>() -> impl Parser<'i, &'i str, Statement<'i>> {
    let expr = expr();
    recursive(|statement| {
        let block = statement.repeated().collect().delimited_by(sign("{"), sign("}")).map(Block);
        let binding = name().then_ignore(sign("=")).then(expr.clone()).then_ignore(sign(";"));
        let guarded = expr.clone().then(block.clone());
        choice((
            keyword("let").ignore_then(binding.clone()).map(|(name, value)| Statement::Let(name, value)),
            keyword("if")
                .ignore_then(guarded.clone())
                .then(keyword("else").ignore_then(block).or_not())
                .map(|((test, then), other)| Statement::If(test, then, other)),
            keyword("while").ignore_then(guarded).map(|(test, body)| Statement::While(test, body)),
            expr.clone().or_not().delimited_by(keyword("return"), sign(";")).map(Statement::Return),
            binding.map(|(name, value)| Statement::Assign(name, value)),
            expr.then_ignore(sign(";")).map(Statement::Evaluate),
        ))
    })
}

fn expr<'i>() -> impl Parser<'i, &'i str, Expr<'i>> + Clone {
    recursive(|expr| {
        let number = text::digits(10).to_slice().from_str().unwrapped().then_ignore(text::whitespace());
        let arguments = expr.clone().separated_by(sign(",")).collect().delimited_by(sign("("), sign(")"));
        let named = name().then(arguments.or_not()).map(|(name, arguments)| match arguments {
            Some(arguments) => Expr::Call(name, arguments),
            None => Expr::Name(name),
        });
        let atom = choice((number.map(Expr::Number), named, expr.clone().delimited_by(sign("("), sign(")"))));
        atom.pratt((
            infix(left(1), sign("||"), |l, (), r, _| binary(Expr::Or, l, r)),
            infix(left(2), sign("&&"), |l, (), r, _| binary(Expr::And, l, r)),
            infix(left(3), sign("=="), |l, (), r, _| binary(Expr::Eq, l, r)),
            infix(left(3), sign("!="), |l, (), r, _| binary(Expr::Ne, l, r)),
            infix(left(4), sign("<="), |l, (), r, _| binary(Expr::Le, l, r)),
            infix(left(4), sign("<"), |l, (), r, _| binary(Expr::Lt, l, r)),
            infix(left(4), sign(">="), |l, (), r, _| binary(Expr::Ge, l, r)),
            infix(left(4), sign(">"), |l, (), r, _| binary(Expr::Gt, l, r)),
            infix(left(5), sign("+"), |l, (), r, _| binary(Expr::Add, l, r)),
            infix(left(5), sign("-"), |l, (), r, _| binary(Expr::Sub, l, r)),
            infix(left(6), sign("*"), |l, (), r, _| binary(Expr::Mul, l, r)),
            infix(left(6), sign("/"), |l, (), r, _| binary(Expr::Div, l, r)),
            infix(left(6), sign("%"), |l, (), r, _| binary(Expr::Rem, l, r)),
            infix(right(7), sign("^"), |l, (), r, _| binary(Expr::Pow, l, r)),
            prefix(8, sign("-"), |(), operand, _| Expr::Neg(Box::new(operand))),
            prefix(8, sign("!"), |(), operand, _| Expr::Not(Box::new(operand))),
            postfix(9, expr.delimited_by(sign("["), sign("]")), |l, r, _| binary(Expr::Index, l, r)),
            postfix(9, sign(".").ignore_then(name()), |l, name, _| Expr::Field(Box::new(l), name)),
        ))
    })
}
