//! A grammar, checked and lowered: the [`Cfg`], and all that stands behind its ids.
//!
//! After a mistake, [`Model::module`], the types and the entry points are still as whole as they can be, and
//! every id is in range. The rules and actions are then of no use.
//!
//! The user's Rust code is kept as tokens with their own spans. Attributes are whole, with their `#`.

mod actions;
mod types;

use std::path::PathBuf;

use earley_runtime::{index_type, tables::StackId};
use proc_macro2::{Ident, Span, TokenStream};

pub use self::{actions::*, types::*};
use crate::{
    cfg::{Cfg, NonterminalId, TerminalId, Test},
    diagnostic::Levels,
    location::Location,
};

index_type! {
    /// An index into [`Model::items`].
    pub ItemId
}

/// A lowered grammar.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// What surrounds the items.
    pub module: Module,
    /// The plain grammar.
    pub cfg: Cfg,
    /// The terminal that stands for every part that has a mistake, if one has.
    pub placeholder: Option<TerminalId>,
    /// The `pub` items, in the order of [`Cfg::entries`].
    pub entries: Vec<Entry>,
    /// The types of the `enum`s and `struct`s, by [`GeneratedId`].
    pub generated: Vec<Generated>,
    /// The types that the user wrote, by [`WrittenId`].
    pub written: Vec<Written>,
    /// In a grammar with an arena, each type and each part of one that the user wrote, with its first token.
    pub declared: Vec<(Type, Span)>,
    /// By [`StackId`]. No two have equal types.
    pub stacks: Vec<Stack>,
    /// What a builder does, by `ActionId`.
    pub actions: Actions,
    /// The named items as written, by [`ItemId`].
    pub items: Vec<Item>,
    /// Where each piece of the plain grammar was written.
    pub origins: Origins,
    /// Every `#[accepts]` and `#[rejects]`.
    pub examples: Vec<Example>,
}

/// What a grammar says apart from its tokens and rules.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// Those that are not ours, inner ones made outer. Docs are among them.
    pub attributes: Vec<TokenStream>,
    /// Perhaps empty.
    pub visibility: TokenStream,
    /// `None` for a bare file, and where the macro's input has no `mod name`.
    pub name: Option<Ident>,
    /// Whole `use` items.
    pub uses: Vec<TokenStream>,
    /// `state T;`.
    pub state: Option<State>,
    /// `extern Tok { .. }`.
    pub lexer: Option<ExternLexer>,
    /// The functions that [`Pattern::then`](crate::cfg::Pattern::then) indexes.
    pub then_functions: Vec<TokenStream>,
    /// The absolute paths of the included files, which need not be UTF-8 inside.
    pub included: Vec<PathBuf>,
    /// The attribute `#[earley::visit]`.
    pub visit: Option<Location>,
    /// The attribute `#[earley::arena]`.
    pub arena: Option<Location>,
    /// The lint levels of whatever belongs to no item.
    pub levels: Levels,
}

/// `state T;`.
#[derive(Clone, Debug)]
pub struct State {
    /// The user's own word `state`. A variable must have its span for their actions to see it.
    pub keyword: Ident,
    /// `T`, which may name `'i`.
    pub ty: Type,
}

/// `extern Tok { .. }`.
#[derive(Clone, Debug)]
pub struct ExternLexer {
    /// `Tok`, which may name `'i`.
    pub ty: Type,
    /// Each terminal with its pattern and any `if` guard, in the order written. The first match counts.
    pub patterns: Vec<(TerminalId, TokenStream)>,
    /// The word `extern`.
    pub location: Location,
}

/// A `pub` item.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The item's name.
    pub name: Ident,
    /// The type that has its functions.
    pub carrier: Carrier,
    /// Where its value ends up. With none, it gives `()`.
    pub stack: Option<StackId>,
}

/// The type that has an entry point's functions.
#[derive(Clone, Debug)]
pub enum Carrier {
    /// The item's own type.
    Generated(GeneratedId),
    /// An empty enum with these attributes, which the grammar's own types and actions must not see.
    Empty(Vec<TokenStream>),
}

/// The values of one type, while they wait for their parent.
#[derive(Clone, Debug)]
pub struct Stack {
    /// The type of each value.
    pub ty: Type,
    /// Its values can stand within a `#[merge]` item, so they are shelved and must be `Clone`.
    pub shelved: bool,
}

/// An `enum`, `struct`, `rule` or token, as written. A template is one item.
#[derive(Clone, Debug)]
pub struct Item {
    /// Without any `r#`.
    pub name: String,
    /// Its name.
    pub location: Location,
    /// The module's levels, changed by the item's own attributes.
    pub levels: Levels,
}

/// Where each piece of the [`Cfg`] was written. Each list runs beside the `Cfg`'s list of the same name.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// A token's name, or the first use of a literal with the item that holds it.
    pub terminals: Vec<Origin>,
    /// A skip's pattern.
    pub skips: Vec<Origin>,
    /// An item's name. A helper may serve several items; this is its first use.
    pub nonterminals: Vec<Origin>,
    /// A variant's name, or else the first token of the alternative.
    pub rules: Vec<Origin>,
    /// The word `then`, for each of [`Module::then_functions`].
    pub then_functions: Vec<Location>,
    /// Every use of a test, in no order. Equal tests share one helper.
    pub tests: Vec<(Test, Location)>,
}

/// Where something was written.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The token to underline.
    pub location: Location,
    /// The item that it is, or is in.
    pub item: Option<ItemId>,
    /// The lint levels there.
    pub levels: Levels,
}

/// `#[accepts("..")]` or `#[rejects("..")]`.
#[derive(Clone, Debug)]
pub struct Example {
    /// The item that it stands on, which need not be an entry point. For a token, a helper that is that token.
    pub nonterminal: NonterminalId,
    /// Whether the text should parse.
    pub accepted: bool,
    /// The text.
    pub text: String,
    /// The string.
    pub location: Location,
}
