//! C11 with the GNU extensions, after preprocessing. The sections follow the standard's.
//!
//! The lexer knows nothing of typedefs, so `T * x;` has two readings. Each use of a name checks it against
//! the [`Scopes`], which makes the wrong reading fail, and `#[merge(first)]` takes the one that is left.

use super::scopes::{Meaning, Scopes};

/// Where more than one reading is left, the order of the alternatives has put C's choice first.
fn first<T>(mut readings: Vec<T>, _: &mut Scopes<'_>) -> T {
    readings.swap_remove(0)
}

earley::grammar! {
    pub mod ast {
        state Scopes<'i>;

        // Lexical elements

        skip r"[ \t\r\n\x0B\x0C]+";
        skip r"/\*[\s\S]*?\*/|//[^\r\n]*";
        // Line markers and pragmas
        skip r"#[^\r\n]*";

        #[reserved]
        #[name("a name")]
        token Name = r"([A-Za-z_$[^\x00-\x7F]]|\\[uU])([0-9A-Za-z_$[^\x00-\x7F]]|\\[uU])*";
        #[name("a number")]
        token Number = r"\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*";
        #[name("a character")]
        token Character = r"[LuU]?'([^'\\\n]|\\.)+'";
        #[name("a string")]
        token Text = r#"(u8|[LuU])?"([^"\\\n]|\\.)*""#;

        // Names and their scopes

        rule TypedefName: &'i str { name:Name =>? state.expect(name, Meaning::Type) }
        rule ValueName: &'i str { name:Name =>? state.expect(name, Meaning::Value) }

        /// Forgets, at the end of `X`, what was declared within it.
        rule Scoped<X>: X { inner:X span:@ => { state.leave(span); inner } }

        // Expressions

        /// Expressions joined by the comma operator.
        struct Expression = first:Expr rest:("," Expr)*;

        /// The loosest operators come first. So `sizeof (T) * n` is a product, not the size of a cast.
        #[merge(first)]
        #[name("an expression")]
        enum Expr {
            #[right(1)] Assign = Expr AssignmentOperator Expr,
            #[right(2)] Conditional = Expr "?" Expression? ":" Expr,
            #[left(3)]  Or = Expr "||" Expr,
            #[left(4)]  And = Expr "&&" Expr,
            #[left(5)]  BitOr = Expr "|" Expr,
            #[left(6)]  BitXor = Expr "^" Expr,
            #[left(7)]  BitAnd = Expr "&" Expr,
            #[left(8)]  Equality = Expr ("==" | "!=") Expr,
            #[left(9)]  Relational = Expr ("<" | ">" | "<=" | ">=") Expr,
            #[left(10)] Shift = Expr ("<<" | ">>") Expr,
            #[left(11)] Additive = Expr ("+" | "-") Expr,
            #[left(12)] Multiplicative = Expr ("*" | "/" | "%") Expr,

            #[right(13)] Cast = "(" TypeName ")" Expr,
            #[right(13)] Prefix = PrefixOperator Expr,
            #[right(13)] Measure = MeasureOperator Expr,
            MeasureType = MeasureOperator "(" TypeName ")",
            LabelAddress = "&&" Name,

            #[left(14)] Index = Expr "[" Expression "]",
            #[left(14)] Call = Expr "(" (Expr ** ",") ")",
            #[left(14)] Dot = Expr "." Name,
            #[left(14)] Arrow = Expr "->" Name,
            #[left(14)] Postfix = Expr ("++" | "--"),
            CompoundLiteral = "(" TypeName ")" Braced<Element>,

            Name = ValueName,
            Number,
            Character,
            Text = Text+,
            _ = "(" Expr ")",
            Comma = "(" Expr ("," Expr)+ ")",
            Statements = "(" Block ")",
            Generic = "_Generic" "(" Expr "," (Association ++ ",") ")",
            VaArg = "__builtin_va_arg" "(" Expr "," TypeName ")",
            ConvertVector = "__builtin_convertvector" "(" Expr "," TypeName ")",
            OffsetOf = "__builtin_offsetof" "(" TypeName "," Name OffsetStep* ")",
            TypesCompatible = "__builtin_types_compatible_p" "(" TypeName "," TypeName ")",
        }

        rule AssignmentOperator: &'static str {
            ("=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=")
        }
        rule PrefixOperator: &'static str {
            ("++" | "--" | "&" | "*" | "+" | "-" | "~" | "!" | "__extension__" | "__real__" | "__imag__")
        }
        rule MeasureOperator: &'static str { ("sizeof" | "_Alignof" | "__alignof__" | "__alignof") }

        enum Association { Type = TypeName ":" Expr, Default = "default" ":" Expr }
        enum OffsetStep { Member = "." Name, Index = "[" Expression "]" }

        // Declarations

        #[name("a declaration")]
        enum Declaration {
            Names = specifiers:DeclarationSpecifiers declarators:(InitDeclarator ** ("," Attribute*)) ";",
            StaticAssert,
        }

        struct StaticAssert = "_Static_assert" "(" test:Expr message:("," Text+)? ")" ";";

        struct InitDeclarator =
            declarator:Declared symbol:AsmText? attributes:Attribute* value:("=" Initializer)?;

        rule DeclarationSpecifiers: Specifiers<'i> {
            specifiers:Specifiers span:@ => { state.begin_declaration(specifiers.meaning(), span); specifiers }
        }

        /// A name is in scope from the end of its declarator, and so in its own initializer.
        rule Declared: Declarator<'i> {
            declarator:Declarator span:@ => { state.declare(declarator.name(), span); declarator }
        }

        /// There is exactly one base type, so in `unsigned T;` and in `T T;` the last `T` is being declared.
        struct Specifiers = before:Modifier* base:BaseType after:Modifier*;

        #[name("a qualifier")]
        enum Modifier {
            Typedef = "typedef",
            Storage = ("extern" | "static" | "auto" | "register" | "_Thread_local" | "__thread"),
            Function = ("inline" | "__inline" | "__inline__" | "_Noreturn"),
            Alignment = "_Alignas" "(" TypeOrExpression ")",
            Extension = "__extension__",
            Qualifier,
        }

        enum Qualifier {
            Const = ConstKeyword,
            Volatile = VolatileKeyword,
            Restrict = RestrictKeyword,
            Atomic = "_Atomic",
            Attribute,
        }

        rule ConstKeyword { "const", "__const", "__const__" }
        rule VolatileKeyword { "volatile", "__volatile", "__volatile__" }
        rule RestrictKeyword { "restrict", "__restrict", "__restrict__" }

        enum BaseType {
            /// Modifiers may stand between the words, as in `long const long`.
            Basic = BasicType (Modifier* BasicType)*,
            Named = TypedefName,
            Record = kind:("struct" | "union") attributes:Attribute* body:RecordBody,
            Enum = "enum" attributes:Attribute* body:EnumBody,
            Atomic = "_Atomic" "(" TypeName ")",
            TypeOf = TypeOfKeyword "(" TypeOrExpression ")",
            Inferred = "__auto_type",
        }

        rule BasicType: &'static str {
            ("void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"),
            ("_Bool" | "_Complex" | "__complex__" | "__signed" | "__signed__" | "__int128"),
            ("_Float16" | "_Float32" | "_Float32x" | "_Float64" | "_Float64x" | "_Float128"),
            ("_Decimal32" | "_Decimal64" | "_Decimal128"),
        }
        rule TypeOfKeyword { "typeof", "__typeof", "__typeof__" }

        #[merge(first)]
        enum TypeOrExpression { Type = TypeName, Expression }

        enum RecordBody { Tag = Name, Members = Name? "{" Member* "}" }

        enum Member {
            Fields = specifiers:Specifiers fields:(Field ** ",") ";",
            StaticAssert,
            Empty = ";",
        }

        enum Field {
            Named = declarator:Declarator width:(":" Expr)? attributes:Attribute*,
            Padding = ":" width:Expr attributes:Attribute*,
        }

        enum EnumBody { Tag = Name, Enumerators = Name? Braced<DeclaredEnumerator> }

        struct Enumerator = name:Name attributes:Attribute* value:("=" Expr)?;

        rule DeclaredEnumerator: Enumerator<'i> {
            enumerator:Enumerator span:@ => { state.declare_value(enumerator.name, span); enumerator }
        }

        rule Braced<X>: Vec<X> { "{" (X ++ ",") ","? "}", "{" "}" => Vec::new() }

        // Declarators

        struct Declarator = pointers:Pointer* direct:Direct suffixes:Suffix*;

        struct Pointer = "*" Qualifier*;

        enum Direct { Name, Nested = "(" Attribute* Declarator ")" }

        #[merge(first)]
        enum Suffix {
            Array = Bounds,
            Function = "(" Scoped<Parameters>? ")",
            OldStyleFunction = "(" (Name ++ ",") ")",
        }

        enum Bounds {
            Plain = "[" Qualifier* Expr? "]",
            AtLeast = "[" Qualifier* "static" Qualifier* Expr "]",
            Variable = "[" Qualifier* "*" "]",
        }

        struct Parameters = list:(DeclaredParameter ++ ",") variadic:("," "...")?;

        /// In `void f(int (T))`, a `T` that can be a type is one.
        #[merge(first)]
        enum Parameter {
            Unnamed = Specifiers AbstractDeclarator?,
            Named = Specifiers Declarator Attribute*,
        }

        /// Stands outside the merge, because what a losing reading declares is not undone.
        rule DeclaredParameter: Parameter<'i> {
            parameter:Parameter span:@ => { state.declare_parameter(&parameter, span); parameter }
        }

        struct TypeName = Specifiers AbstractDeclarator?;

        enum AbstractDeclarator {
            Pointers = Pointer+,
            Suffixed = Pointer* AbstractSuffix+,
            Nested = Pointer* "(" Attribute* AbstractDeclarator ")" AbstractSuffix*,
        }

        enum AbstractSuffix { Array = Bounds, Function = "(" Scoped<Parameters>? ")" }

        // Initializers

        enum Initializer { Expr, List = Braced<Element> }

        enum Element {
            Positional = Initializer,
            Designated = Designator+ "=" Initializer,
            Labelled = Name ":" Initializer,
        }

        enum Designator { Member = "." Name, Index = "[" Expr "]", Range = "[" Expr "..." Expr "]" }

        // Attributes and assembly

        struct Attribute = AttributeKeyword "(" "(" ((AttributeItem?) ++ ",") ")" ")";

        struct AttributeItem = name:AttributeName arguments:("(" (Expr ** ",") ")")?;

        rule AttributeKeyword { "__attribute__", "__attribute" }
        rule AttributeName: &'i str { Name, ConstKeyword => "const", VolatileKeyword => "volatile" }

        struct Asm = AsmKeyword qualifiers:AsmQualifier* "(" code:Text+ sections:(":" (AsmOperand ** ","))* ")";

        enum AsmQualifier {
            Volatile = VolatileKeyword,
            Inline = ("inline" | "__inline" | "__inline__"),
            Goto = "goto",
        }

        enum AsmOperand {
            Value = name:("[" Name "]")? constraint:Text+ "(" value:Expression ")",
            Clobber = Text+,
            Label = Name,
        }

        rule AsmText: Vec<&'i str> { AsmKeyword "(" Text+ ")" }
        rule AsmKeyword { "asm", "__asm", "__asm__" }

        // Statements

        #[name("a statement")]
        enum Statement {
            Labelled = Name ":" Statement,
            Case = "case" Expr ("..." Expr)? ":" Statement,
            Default = "default" ":" Statement,
            Block,
            Expression = Expression ";",
            Empty = ";",
            Selection = Scoped<Selection>,
            Iteration = Scoped<Iteration>,
            Goto = "goto" Name ";",
            ComputedGoto = "goto" "*" Expression ";",
            Continue = "continue" ";",
            Break = "break" ";",
            Return = "return" Expression? ";",
            Asm = Asm ";",
            Attributed = Attribute Statement,
        }

        rule Block: Vec<BlockItem<'i>> { "{" items:BlockItem* "}" span:@ => { state.leave(span); items } }

        #[merge(first)]
        enum BlockItem { Declaration, Statement, Labels = "__label__" (Name ++ ",") ";" }

        /// The longer `then` wins, which gives an `else` to the nearest `if`.
        #[ordered]
        enum Selection {
            If = "if" "(" test:Expression ")" then:Statement otherwise:("else" Statement)?,
            Switch = "switch" "(" value:Expression ")" body:Statement,
        }

        enum Iteration {
            While = "while" "(" test:Expression ")" body:Statement,
            Do = "do" body:Statement "while" "(" test:Expression ")" ";",
            For = "for" "(" start:ForStart test:Expression? ";" step:Expression? ")" body:Statement,
        }

        #[merge(first)]
        enum ForStart { Declaration, Expression = Expression? ";" }

        // External definitions

        pub struct TranslationUnit = External*;

        #[name("a declaration")]
        enum External { Function = Scoped<Function>, Declaration, Asm = AsmText ";", Empty = ";" }

        struct Function = head:FunctionHead old_style_parameters:Declaration* body:Block;

        /// The parameters, whose scope ended with their list, return for the body.
        rule FunctionHead: (Specifiers<'i>, Declarator<'i>) {
            specifiers:DeclarationSpecifiers declarator:Declarator span:@ => {
                for parameter in declarator.parameters() {
                    state.declare_parameter(parameter, span);
                }
                (specifiers, declarator)
            }
        }
    }
}
