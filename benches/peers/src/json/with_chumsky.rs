use chumsky::prelude::*;

use super::{Member, Value};

pub fn chumsky(text: &str) -> Value<'_> {
    document().parse(text).into_result().expect("chumsky takes the text")
}

/// Has the default, empty error type, which is chumsky's fastest.
fn document<'i>() -> impl Parser<'i, &'i str, Value<'i>> {
    recursive(|value| {
        let member = string().padded().then_ignore(just(':')).then(value.clone());
        let members = member.map(|(key, value)| Member(key, value)).separated_by(just(',')).collect();
        let values = value.separated_by(just(',')).collect();
        choice((
            string().map(Value::Text),
            number().map(Value::Number),
            members.padded().delimited_by(just('{'), just('}')).map(Value::Object),
            values.padded().delimited_by(just('['), just(']')).map(Value::Array),
            just("null").to(Value::Null),
            just("true").to(Value::True),
            just("false").to(Value::False),
        ))
        .padded()
    })
}

fn number<'i>() -> impl Parser<'i, &'i str, &'i str> + Clone {
    let fraction = just('.').then(text::digits(10));
    let exponent = one_of(['e', 'E']).then(one_of(['+', '-']).or_not()).then(text::digits(10));
    just('-').or_not().then(text::int(10)).then(fraction.or_not()).then(exponent.or_not()).to_slice()
}

fn string<'i>() -> impl Parser<'i, &'i str, &'i str> + Clone {
    let plain = any().filter(|c| !matches!(c, '"' | '\\' | '\0'..='\x1f')).ignored();
    let unicode = just('u').ignore_then(text::digits(16).exactly(4));
    let escape = just('\\').ignore_then(one_of("\"\\/bfnrt").ignored().or(unicode));
    plain.or(escape).repeated().delimited_by(just('"'), just('"')).to_slice()
}
