use pest::Parser;
use pest::iterators::Pair;

use super::{Member, Value};

#[derive(pest_derive::Parser)]
#[grammar = "json/grammar.pest"]
struct Json;

pub fn pest(text: &str) -> Value<'_> {
    value(Json::parse(Rule::document, text).expect("pest takes the text").next().unwrap())
}

fn value(pair: Pair<'_, Rule>) -> Value<'_> {
    match pair.as_rule() {
        Rule::null => Value::Null,
        Rule::yes => Value::True,
        Rule::no => Value::False,
        Rule::number => Value::Number(pair.as_str()),
        Rule::text => Value::Text(pair.as_str()),
        Rule::array => Value::Array(pair.into_inner().map(value).collect()),
        Rule::object => Value::Object(pair.into_inner().map(member).collect()),
        rule => unreachable!("{rule:?} is no value"),
    }
}

fn member(pair: Pair<'_, Rule>) -> Member<'_> {
    let mut parts = pair.into_inner();
    Member(parts.next().unwrap().as_str(), value(parts.next().unwrap()))
}
