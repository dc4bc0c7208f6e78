//! A small imperative language with fourteen infix operators on seven levels.

mod with_chumsky;
mod with_lalrpop;
mod with_peg;
mod with_pest;

pub use with_chumsky::chumsky;
pub use with_lalrpop::{lalrpop, logos};
pub use with_peg::{peg, peg_expression};
pub use with_pest::pest;

#[derive(Debug)]
pub struct Program<'i>(pub Vec<Statement<'i>>);

#[derive(Debug)]
pub struct Block<'i>(pub Vec<Statement<'i>>);

#[derive(Debug)]
pub enum Statement<'i> {
    Let(&'i str, Expr<'i>),
    Assign(&'i str, Expr<'i>),
    If(Expr<'i>, Block<'i>, Option<Block<'i>>),
    While(Expr<'i>, Block<'i>),
    Return(Option<Expr<'i>>),
    Evaluate(Expr<'i>),
}

type Operand<'i> = Box<Expr<'i>>;

#[derive(Debug)]
pub enum Expr<'i> {
    Number(u64),
    Name(&'i str),
    Call(&'i str, Vec<Expr<'i>>),
    Or(Operand<'i>, Operand<'i>),
    And(Operand<'i>, Operand<'i>),
    Eq(Operand<'i>, Operand<'i>),
    Ne(Operand<'i>, Operand<'i>),
    Lt(Operand<'i>, Operand<'i>),
    Le(Operand<'i>, Operand<'i>),
    Gt(Operand<'i>, Operand<'i>),
    Ge(Operand<'i>, Operand<'i>),
    Add(Operand<'i>, Operand<'i>),
    Sub(Operand<'i>, Operand<'i>),
    Mul(Operand<'i>, Operand<'i>),
    Div(Operand<'i>, Operand<'i>),
    Rem(Operand<'i>, Operand<'i>),
    Pow(Operand<'i>, Operand<'i>),
    Neg(Operand<'i>),
    Not(Operand<'i>),
    Index(Operand<'i>, Operand<'i>),
    Field(Operand<'i>, &'i str),
}

#[inline]
fn binary<'i>(
    variant: impl Fn(Operand<'i>, Operand<'i>) -> Expr<'i>,
    left: Expr<'i>,
    right: Expr<'i>,
) -> Expr<'i> {
    variant(Box::new(left), Box::new(right))
}
