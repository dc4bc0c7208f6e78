use super::{Member, Value};

peg::parser! {
    grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() { value }

        rule value() -> Value<'input> = value:(
              text:text() { Value::Text(text) }
            / number:number() { Value::Number(number) }
            / "{" _ members:(member() ** ("," _)) "}" { Value::Object(members) }
            / "[" _ values:(value() ** ("," _)) "]" { Value::Array(values) }
            / "null" { Value::Null }
            / "true" { Value::True }
            / "false" { Value::False }
        ) _ { value }

        rule member() -> Member<'input> = key:text() _ ":" _ value:value() { Member(key, value) }

        rule number() -> &'input str
            = $("-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?)
        rule digits() = ['0'..='9']+

        rule text() -> &'input str = $("\"" ([^ '"' | '\\' | '\0'..='\x1f'] / escape())* "\"")
        rule escape()
            = "\\" ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "\\u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>

        rule _ = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}

pub fn peg(text: &str) -> Value<'_> {
    json::document(text).expect("peg takes the text")
}
