use std::sync::LazyLock;

use pest::Parser;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Block, Expr, Program, Statement, binary};

#[derive(pest_derive::Parser)]
#[grammar = "statements/grammar.pest"]
struct Language;

static OPERATORS: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(left(Rule::or))
        .op(left(Rule::and))
        .op(left(Rule::eq) | left(Rule::ne))
        .op(left(Rule::le) | left(Rule::lt) | left(Rule::ge) | left(Rule::gt))
        .op(left(Rule::add) | left(Rule::sub))
        .op(left(Rule::mul) | left(Rule::div) | left(Rule::rem))
        .op(Op::infix(Rule::pow, Assoc::Right))
        .op(Op::prefix(Rule::neg) | Op::prefix(Rule::not))
        .op(Op::postfix(Rule::index) | Op::postfix(Rule::field))
});

pub fn pest(text: &str) -> Program<'_> {
    let pairs = Language::parse(Rule::program, text).expect("pest takes the text");
    Program(pairs.filter(|pair| pair.as_rule() != Rule::EOI).map(statement).collect())
}

fn block(pair: Pair<'_, Rule>) -> Block<'_> {
    Block(pair.into_inner().map(statement).collect())
}

fn statement(pair: Pair<'_, Rule>) -> Statement<'_> {
    let rule = pair.as_rule();
    let mut parts = pair.into_inner();
    let mut part = || parts.next().unwrap();
    match rule {
        Rule::define => Statement::Let(part().as_str(), expr(part())),
        Rule::assign => Statement::Assign(part().as_str(), expr(part())),
        Rule::branch => Statement::If(expr(part()), block(part()), parts.next().map(block)),
        Rule::repeat => Statement::While(expr(part()), block(part())),
        Rule::leave => Statement::Return(parts.next().map(expr)),
        Rule::evaluate => Statement::Evaluate(expr(part())),
        rule => unreachable!("{rule:?} is no statement"),
    }
}

fn expr(pair: Pair<'_, Rule>) -> Expr<'_> {
    let mut operators =
        OPERATORS.map_primary(primary).map_prefix(prefix).map_postfix(postfix).map_infix(infix);
    operators.parse(pair.into_inner())
}

fn primary(pair: Pair<'_, Rule>) -> Expr<'_> {
    match pair.as_rule() {
        Rule::number => Expr::Number(pair.as_str().parse().unwrap()),
        Rule::name => Expr::Name(pair.as_str()),
        Rule::call => {
            let mut parts = pair.into_inner();
            Expr::Call(parts.next().unwrap().as_str(), parts.map(expr).collect())
        }
        _ => expr(pair),
    }
}

fn prefix<'i>(operator: Pair<'i, Rule>, operand: Expr<'i>) -> Expr<'i> {
    match operator.as_rule() {
        Rule::neg => Expr::Neg(Box::new(operand)),
        _ => Expr::Not(Box::new(operand)),
    }
}

fn postfix<'i>(operand: Expr<'i>, operator: Pair<'i, Rule>) -> Expr<'i> {
    let rule = operator.as_rule();
    let inner = operator.into_inner().next().unwrap();
    match rule {
        Rule::index => binary(Expr::Index, operand, expr(inner)),
        _ => Expr::Field(Box::new(operand), inner.as_str()),
    }
}

fn infix<'i>(left: Expr<'i>, operator: Pair<'i, Rule>, right: Expr<'i>) -> Expr<'i> {
    let variant = match operator.as_rule() {
        Rule::or => Expr::Or,
        Rule::and => Expr::And,
        Rule::eq => Expr::Eq,
        Rule::ne => Expr::Ne,
        Rule::le => Expr::Le,
        Rule::lt => Expr::Lt,
        Rule::ge => Expr::Ge,
        Rule::gt => Expr::Gt,
        Rule::add => Expr::Add,
        Rule::sub => Expr::Sub,
        Rule::mul => Expr::Mul,
        Rule::div => Expr::Div,
        Rule::rem => Expr::Rem,
        Rule::pow => Expr::Pow,
        rule => unreachable!("{rule:?} is no infix operator"),
    };
    binary(variant, left, right)
}
