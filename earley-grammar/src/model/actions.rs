//! What a builder does for each action of the [`Cfg`](crate::cfg::Cfg).

use earley_runtime::tables::StackId;
use proc_macro2::{Ident, Span, TokenStream};

use super::GeneratedId;
use crate::location::Location;

/// The three lists that an `ActionId` can index.
#[derive(Clone, Debug, Default)]
pub struct Actions {
    /// For `Builder::token`.
    pub tokens: Vec<TokenAction>,
    /// For `Builder::reduce`. Rules that do the same with the same stacks share one.
    pub reductions: Vec<Reduction>,
    /// For `Builder::merge`.
    pub merges: Vec<Merge>,
}

/// Pushes the value of a token, which has the depth 0.
#[derive(Clone, Debug)]
pub struct TokenAction {
    /// How the value is made.
    pub conversion: Conversion,
    /// Where it goes.
    pub stack: StackId,
}

/// How a token's value is made.
#[derive(Clone, Debug)]
pub enum Conversion {
    /// It is the text.
    Text,
    /// By `FromStr`. The span is that of the token's type.
    FromStr(Span),
    /// By calling a function or closure with the text.
    Function(Code),
    /// By matching the user's own token.
    Extern {
        /// With any `if` guard.
        pattern: TokenStream,
        /// An expression of the pattern's variables.
        value: Code,
    },
}

/// An expression that the user wrote after `=>` or `=>?`.
#[derive(Clone, Debug)]
pub struct Code {
    /// The expression.
    pub tokens: TokenStream,
    /// `=>?`: a `Result` comes of it.
    pub fallible: bool,
    /// The lint attributes of its item and alternative, such as `#[allow(..)]`.
    pub attributes: Vec<TokenStream>,
    /// The start of its item's type, if that is written.
    pub result: Option<Span>,
    /// The arrow.
    pub location: Location,
}

/// Replaces the values of a rule's parts with the rule's value.
///
/// The new value's depth is the greatest of: 1 if it [`is_level`](Self::is_level), the depth of each
/// [`Usage::Child`] plus 1, and the depth of each [`Usage::Inline`].
#[derive(Clone, Debug)]
pub struct Reduction {
    /// From left to right, so they are popped last first.
    pub operands: Vec<Operand>,
    /// What is made of the operands that are not dropped.
    pub build: Build,
    /// Where the value goes. With none, `build` is [`Build::Nothing`], or [`Build::Code`] that gives `()`.
    pub result: Option<StackId>,
    /// The value is a level of the tree even when it has no children.
    pub is_level: bool,
}

/// The value of one part.
#[derive(Clone, Debug)]
pub struct Operand {
    /// Where it comes from.
    pub source: Source,
    /// What becomes of it. Only a value from a stack is ever dropped.
    pub usage: Usage,
    /// Raw if it is a keyword. For [`Build::Code`], each operand that is not dropped has one.
    pub label: Option<Ident>,
    /// Whether it is the value of the rule's first symbol.
    pub is_first: bool,
    /// The part, for the compiler's errors about its type.
    pub span: Span,
}

/// Where an operand comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// It is popped.
    Stack(StackId),
    /// It is this `&'static str`.
    Literal(String),
    /// It is the span of the rule: `@`.
    Span,
}

/// What becomes of an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    /// It is popped and dropped.
    Dropped,
    /// It lies one level below the new value.
    Child,
    /// It lies on the level of the new value.
    Inline,
}

/// What a reduction makes of the operands that it keeps.
#[derive(Clone, Debug)]
pub enum Build {
    /// None are kept, and there is no value.
    Nothing,
    /// The one operand. If it changes stacks, the compiler must find that the two types agree.
    Pass,
    /// A variant or a struct, whose fields are the operands in order, boxed as each field says.
    Construct {
        /// The type.
        ty: GeneratedId,
        /// An index into its variants.
        variant: usize,
    },
    /// The user's expression, with the labels as variables.
    Code(Code),
    /// A tuple of the operands: none, or two and more.
    Tuple,
    /// `Some` of the one operand, or of a tuple of several.
    Some,
    /// `None`.
    None,
    /// A `Vec` or a slice of the operands: none or one.
    List,
    /// The first operand, a list, with the second pushed. No other operand is on the first one's stack
    /// unless it is dropped, and the result is on that stack.
    Push,
    /// The one operand with the span of the rule.
    Spanned,
    /// This `bool`.
    Bool(bool),
    /// This `usize`.
    Count(usize),
    /// The one operand, a `usize`, plus 1.
    Increment,
}

/// `#[merge(f)]`. The merged value is as deep as the deepest reading.
#[derive(Clone, Debug)]
pub struct Merge {
    /// `f`.
    pub function: TokenStream,
    /// Where the readings are, and the result goes. With none, each reading is `()`.
    pub stack: Option<StackId>,
    /// The attribute.
    pub location: Location,
}
