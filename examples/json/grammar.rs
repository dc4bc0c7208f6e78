//! JSON, as RFC 8259 defines it.

use std::borrow::Cow;

use crate::strings::unescape;

earley::grammar! {
    pub mod json {
        skip r"[ \t\r\n]+";
        #[name("a string")]
        token Str: Cow<'i, str> = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# =>? unescape;
        // Kept as text, so that no digit is lost. `token Num: f64` would convert it.
        #[name("a number")]
        token Num = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

        pub enum Value {
            Null = "null",
            Bool,
            Num,
            Str,
            Array = "[" Value ** "," "]",
            Object = "{" (Str ":" Value) ** "," "}",
        }

        rule Bool: bool {
            "true" => true,
            "false" => false,
        }
    }
}
