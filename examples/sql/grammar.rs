//! SQL's `SELECT`. Keywords ignore case, and the soft ones may also name a table or a column.

use std::borrow::Cow;

/// Takes the quotes off, and reads a doubled quote as one.
fn unquote(text: &str) -> Cow<'_, str> {
    let (quote, inner) = (&text[..1], &text[1..text.len() - 1]);
    if inner.contains(quote) { inner.replace(&quote.repeat(2), quote).into() } else { inner.into() }
}

earley::grammar! {
    pub mod sql {
        skip r"\s+";
        skip r"--[^\r\n]*";
        skip r"/\*[\s\S]*?\*/";

        #[reserved]
        #[soft("first"i, "last"i, "nulls"i, "offset"i, "recursive"i)]
        #[name("a name")]
        token Word = r"[\p{XID_Start}_]\p{XID_Continue}*";
        #[name("a quoted name")]
        token Quoted: Cow<'i, str> = r#""([^"]|"")+""# => unquote;
        #[name("a string")]
        token Text: Cow<'i, str> = "'([^']|'')*'" => unquote;
        #[name("a number")]
        token Number = r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?";

        rule Name: Cow<'i, str> { word:Word => word.into(), Quoted }
        rule Commas<X>: Vec<X> { X ++ "," }
        rule Alias: Cow<'i, str> { "as"i? Name }

        pub struct Script = (Query ++ ";") ";"?;

        /// Where `offset` could be an alias or begin its clause, it is the alias.
        #[ordered]
        pub struct Query =
            with:With?
            rows:Rows
            order_by:("order"i "by"i Commas<Ordering>)?
            limit:("limit"i Expr)?
            offset:("offset"i Expr)?;

        struct With = "with"i recursive:"recursive"i? tables:Commas<Named>;
        struct Named = name:Name columns:("(" Commas<Name> ")")? "as"i "(" query:Query ")";

        enum Rows {
            Select,
            #[left(1)] Union = left:Rows "union"i all:"all"i? right:Rows,
            #[left(1)] Except = left:Rows "except"i right:Rows,
            #[left(2)] Intersect = left:Rows "intersect"i right:Rows,
        }

        struct Select =
            "select"i distinct:"distinct"i? columns:Commas<Column>
            from:("from"i Commas<Table>)?
            filter:("where"i Expr)?
            group_by:("group"i "by"i Commas<Expr>)?
            having:("having"i Expr)?;

        enum Column { All = "*", AllOf = Name "." "*", Value = Expr Alias? }

        enum Table {
            Source,
            Join = left:Table kind:JoinKind right:Source on:JoinCondition,
            NaturalJoin = left:Table "natural"i kind:JoinKind right:Source,
            CrossJoin = left:Table "cross"i "join"i right:Source,
        }

        enum Source { Named = (Name ++ ".") Alias?, Query = "(" Query ")" Alias }

        enum JoinKind {
            Inner = "inner"i? "join"i,
            Left = "left"i "outer"i? "join"i,
            Right = "right"i "outer"i? "join"i,
            Full = "full"i "outer"i? "join"i,
        }

        enum JoinCondition { On = "on"i Expr, Using = "using"i "(" Commas<Name> ")" }

        struct Ordering = key:Expr direction:Direction? nulls:("nulls"i Place)?;
        enum Direction { Ascending = "asc"i, Descending = "desc"i }
        enum Place { First = "first"i, Last = "last"i }

        /// Conditions stand apart from values, so the `AND` of a `BETWEEN` is never the logical one.
        pub enum Expr {
            #[left(1)]  Or = Expr "or"i Expr,
            #[left(2)]  And = Expr "and"i Expr,
            #[right(3)] Not = "not"i Expr,
            Compare = Value ("=" | "<>" | "!=" | "<" | "<=" | ">" | ">=") Value,
            Between = value:Value not:"not"i? "between"i low:Value "and"i high:Value,
            Like = value:Value not:"not"i? "like"i pattern:Value,
            InList = value:Value not:"not"i? "in"i "(" list:Commas<Expr> ")",
            InQuery = value:Value not:"not"i? "in"i "(" query:Query ")",
            Is = value:Value "is"i not:"not"i? what:("null"i | "true"i | "false"i),
            Exists = "exists"i "(" Query ")",
            Value,
        }

        enum Value {
            #[left(1)]  Concat = Value "||" Value,
            #[left(2)]  Sum = Value ("+" | "-") Value,
            #[left(3)]  Product = Value ("*" | "/" | "%") Value,
            #[right(4)] Signed = ("+" | "-") Value,
            Null = "null"i,
            True = "true"i,
            False = "false"i,
            Number,
            Text,
            Column = Name,
            ColumnOf = Name ("." Name)+,
            Call = function:Name "(" arguments:Arguments ")",
            Cast = "cast"i "(" value:Expr "as"i to:Name size:("(" Commas<Number> ")")? ")",
            Case = "case"i of:Expr? arms:("when"i Expr "then"i Expr)+ otherwise:("else"i Expr)? "end"i,
            Query = "(" Query ")",
            Nested = "(" Expr ")",
        }

        enum Arguments { Rows = "*", All = Expr ** ",", Distinct = "distinct"i Commas<Expr> }
    }
}
