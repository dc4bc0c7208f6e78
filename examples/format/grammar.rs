//! A small language with two kinds of comment. The formatter never builds its typed tree, but the tests do.

earley::grammar! {
    pub mod language {
        skip r"\s+";
        skip LineComment = r"//[^\r\n]*";
        skip BlockComment = r"/\*[\s\S]*?\*/";
        #[reserved]
        token Name = "[a-zA-Z_][a-zA-Z_0-9]*";
        token Number = "[0-9]+";
        token Text = r#""([^"\\\n]|\\.)*""#;

        pub struct File = Stmt*;
        struct Block = "{" Stmt* "}";

        enum Stmt {
            Fn = "fn" Name "(" Name ** "," ")" Block,
            Let = "let" Name "=" Expr ";",
            If = "if" Expr Block ("else" Block)?,
            While = "while" Expr Block,
            Return = "return" Expr ";",
            Do = Expr ";",
        }

        enum Expr {
            Name,
            Number,
            Text,
            Call = Name "(" Expr ** "," ")",
            _ = "(" Expr ")",
            #[right(1)] Assign = Expr "=" Expr,
            #[nonassoc(2)] Compare = Expr ("==" | "<" | ">") Expr,
            #[left(3)] Add = Expr ("+" | "-") Expr,
            #[left(4)] Multiply = Expr ("*" | "/") Expr,
            #[right(5)] Negate = "-" Expr,
        }
    }
}
