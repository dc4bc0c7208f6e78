//! A parser generator for any context-free grammar. One macro turns a grammar into the types of its syntax
//! tree and a parser for them, and checks it while your crate compiles.
//!
//! ```
//! earley::grammar! {
//!     mod calc {
//!         skip r"\s+";
//!         token Num: f64 = r"[0-9]+(\.[0-9]+)?";
//!         token Name = "[a-z]+";
//!
//!         pub enum Expr {
//!             Num,
//!             Call = name:Name "(" args:(Expr ** ",") ")",
//!             _ = "(" Expr ")",
//!             #[left(1)] Add = Expr "+" Expr,
//!             #[left(2)] Mul = Expr "*" Expr,
//!         }
//!     }
//! }
//!
//! let tree = calc::Expr::parse("2 + sqrt(9) * 4")?;
//! assert_eq!(
//!     format!("{tree:?}"),
//!     r#"Add(Num(2.0), Mul(Call { name: "sqrt", args: [Num(9.0)] }, Num(4.0)))"#
//! );
//!
//! let error = calc::Expr::parse("2 + * 4").unwrap_err();
//! assert_eq!(error.to_string(), r#"1:5: expected "(", Name or Num, found "*""#);
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! Left recursion, empty rules and unbounded lookahead all work as written. Where a text has two readings,
//! `parse` says so and never guesses.
//!
//! This page shows each feature once. [`grammar!`] is the full reference, and [`Parser`] lists every call.
//!
//! # Types
//!
//! An `enum` or a `struct` is a nonterminal and its type. Options become `Option` and repeats `Vec`; labels
//! name the fields. `Box` and the lifetime of the text appear where they are needed.
//!
//! ```
//! earley::grammar! {
//!     mod hosts {
//!         skip " +";
//!         token Name = "[a-z]+";
//!         token Port: u16 = "[0-9]+";
//!
//!         pub struct Host = secure:"tls"? labels:(Name ++ ".") port:(":" Port)?;
//!     }
//! }
//!
//! let host = hosts::Host::parse("tls db.local:5432")?;
//! assert_eq!(host, hosts::Host { secure: true, labels: vec!["db", "local"], port: Some(5432) });
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! # Actions
//!
//! A `rule` computes a value of your own type. After `=>?` the action may fail.
//!
//! ```
//! earley::grammar! {
//!     mod sums {
//!         token Hex: u32 = "0x[0-9a-f]+" =>? |text| u32::from_str_radix(&text[2..], 16);
//!
//!         pub rule Sum: u32 {
//!             Hex,
//!             #[left(1)] a:Sum "+" b:Sum => a.wrapping_add(b),
//!             #[left(2)] a:Sum "/" b:Sum =>? a.checked_div(b).ok_or("division by zero"),
//!         }
//!     }
//! }
//!
//! assert_eq!(sums::Sum::parse("0x1+0x20/0x4"), Ok(9));
//! assert_eq!(sums::Sum::parse("0x1+0x20/0x0").unwrap_err().to_string(), "1:5: division by zero");
//! ```
//!
//! # Templates and spans
//!
//! A `rule` can take symbols as parameters. [`Spanned<X>`](Spanned) tells where `X` stood, and `@` where the
//! whole alternative did.
//!
//! ```
//! earley::grammar! {
//!     mod imports {
//!         skip " +";
//!         token Name = "[a-z]+";
//!
//!         rule Braced<X>: Vec<X> { "{" items:(X ++ ",") ","? "}" => items }
//!         pub struct Import = "use" names:Braced<Spanned<Name>> span:@;
//!     }
//! }
//!
//! let import = imports::Import::parse(" use {io, fs,} ")?;
//! assert_eq!(import.span.range(), 1..14);
//! assert_eq!((import.names[1].node, import.names[1].span.range()), ("fs", 10..12));
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! # Tokens
//!
//! Only the tokens that the grammar can take at a point compete there. So a keyword is also a name unless
//! you reserve it, and `>>` can close two brackets. A function can finish what no pattern can match.
//!
//! ```
//! earley::grammar! {
//!     mod sizes {
//!         skip " +";
//!         skip r"\{" then nested;
//!         #[reserved] #[name("a name")] token Name = "[a-z]+";
//!         token Num: u32 = "[0-9]+";
//!         #[immediate] token Unit = "px|em";
//!
//!         pub struct Size = "size"i Name Num Unit;
//!     }
//! }
//!
//! /// The length of a comment that may hold comments.
//! fn nested(rest: &str, _opened: usize) -> Option<usize> {
//!     let mut depth = 0;
//!     let last = rest.bytes().position(|byte| {
//!         depth += i32::from(byte == b'{') - i32::from(byte == b'}');
//!         depth == 0
//!     });
//!     last.map(|last| last + 1)
//! }
//!
//! # fn main() {
//! assert_eq!(sizes::Size::parse("SIZE { a {b} } gap 4px"), Ok(sizes::Size("gap", 4, "px")));
//! assert!(sizes::Size::parse("size size 4px").is_err());
//! assert!(sizes::Size::parse("size gap 4 px").is_err());
//! # }
//! ```
//!
//! # State
//!
//! With `state`, every action sees a value of yours.
//!
//! ```
//! earley::grammar! {
//!     mod words {
//!         state Vec<&'i str>;
//!         skip " +";
//!         token Word = "[a-z]+";
//!
//!         pub struct Text = Id*;
//!         rule Id: usize {
//!             word:Word => state.iter().position(|known| *known == word).unwrap_or_else(|| {
//!                 state.push(word);
//!                 state.len() - 1
//!             }),
//!         }
//!     }
//! }
//!
//! let mut known = Vec::new();
//! assert_eq!(words::Text::parse("to be or not to be", &mut known)?.0, [0, 1, 2, 3, 0, 1]);
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! # Your own lexer
//!
//! With `extern`, the input is an iterator of tokens and their ranges, such as `spanned()` in `logos` gives.
//!
//! ```
//! enum Tok { Comma, Int(i64) }
//!
//! earley::grammar! {
//!     mod row {
//!         extern Tok { "," = Tok::Comma, Int: i64 = Tok::Int(n) => n }
//!         pub struct Row = Int ++ ",";
//!     }
//! }
//!
//! # fn main() {
//! let tokens: [(Result<Tok, ()>, _); 3] =
//!     [(Ok(Tok::Int(1)), 0..1), (Ok(Tok::Comma), 1..2), (Ok(Tok::Int(2)), 2..3)];
//! assert_eq!(row::Row::parse(tokens), Ok(row::Row(vec![1, 2])));
//! # }
//! ```
//!
//! # Ambiguity
//!
//! Beside precedence, `#[ordered]` chooses among several readings by a fixed rule, and `#[merge]` by a function. Or
//! ask for the [`Forest`] of them all.
//!
//! ```
//! earley::grammar! {
//!     mod minus {
//!         token N: i32 = "[0-9]";
//!
//!         #[ordered]
//!         pub rule First: i32 { N, a:First "-" b:First => a - b }
//!         #[merge(|all| all.into_iter().max().unwrap())]
//!         pub rule Largest: i32 { N, a:Largest "-" b:Largest => a - b }
//!         #[allow(earley::ambiguous)]
//!         pub rule Open: i32 { N, a:Open "-" b:Open => a - b }
//!     }
//! }
//!
//! assert_eq!(minus::First::parse("9-4-1"), Ok(4));
//! assert_eq!(minus::Largest::parse("9-4-1"), Ok(6));
//! assert_eq!(minus::Open::parse("9-4-1").unwrap_err().kind(), earley::ErrorKind::Ambiguous);
//! assert_eq!(minus::Open::forest("9-4-1")?.trees().collect::<Vec<_>>(), [Ok(4), Ok(6)]);
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! # Errors and limits
//!
//! An [`Error`] knows its place and exactly what could have stood there, and can draw itself. No input
//! overflows the stack or runs without bound: depth, memory and steps each have a limit.
//!
//! ```
//! earley::grammar! {
//!     mod nest {
//!         pub struct List = "[" List* "]";
//!     }
//! }
//!
//! let mut parser = nest::List::parser().max_depth(4);
//! assert_eq!(parser.parse("[[[]]]").unwrap_err().kind(), earley::ErrorKind::Limit);
//!
//! let error = parser.parse("[[])").unwrap_err();
//! assert_eq!(error.render("input", "[[])"), r#"error: expected "[" or "]", found ")"
//!  --> input:1:4
//!   |
//! 1 | [[])
//!   |    ^"#);
//! ```
//!
//! # Weights
//!
//! A forest counts its trees without building them, and `#[weight]` ranks them.
//!
//! ```
//! earley::grammar! {
//!     #[allow(earley::ambiguous)]
//!     mod coins {
//!         pub struct Purse = Coin+;
//!         enum Coin { #[weight(0.4)] One = "o", #[weight(0.6)] Two = "o" "o" }
//!     }
//! }
//!
//! assert_eq!(coins::Purse::forest(&"o".repeat(90))?.count().to_string(), "4660046610375530309");
//! assert_eq!(coins::Purse::forest("oooo")?.best()?.0, [coins::Coin::Two, coins::Coin::Two]);
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! # Unfinished and broken text
//!
//! For editors and prompts, a [`Parser`] tells what may come next, checks text as it arrives in a
//! [`Stream`], and repairs mistakes.
//!
//! ```
//! earley::grammar! {
//!     mod lists {
//!         skip " +";
//!         token N: u8 = "[0-9]+";
//!         pub struct List = "[" N ** "," "]";
//!     }
//! }
//!
//! let mut parser = lists::List::parser();
//! assert_eq!(parser.expected("[1 ")?, [r#"",""#, r#""]""#]);
//!
//! let (list, errors) = parser.recover("[1, 2 ?, 3");
//! assert_eq!((list, errors.len()), (Some(lists::List(vec![1, 2, 3])), 2));
//!
//! let mut stream = parser.stream();
//! stream.feed("[1")?;
//! assert!(stream.feed("?").is_err());
//! stream.feed("2]")?;
//! assert!(stream.is_complete());
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! # Cargo features
//!
//! The crate is `no_std` and needs `alloc`. No feature is on by default.
//!
//! | Feature | Effect |
//! |---|---|
//! | `arena` | `#[earley::arena]` builds trees in an `Arena`, which is `bumpalo`'s. |
//! | `miette` | [`Error`] is a `miette::Diagnostic`. This needs `std`. |
//! | `serde` | [`Span`] and [`Spanned`] are `Serialize` and `Deserialize`. |
//! | `std` | `Parser::records` reads one sentence after another from an `io::Read`. |
//!
//! With `miette`, give a report the text to draw on:
//!
//! ```
//! earley::grammar! {
//!     mod nest {
//!         pub struct List = "[" List* "]";
//!     }
//! }
//!
//! # #[cfg(feature = "miette")] {
//! let text = "[[)]";
//! let report = miette::Report::new(nest::List::parse(text).unwrap_err()).with_source_code(text);
//! assert_eq!(report.labels().unwrap().next().unwrap().offset(), 2);
//! # }
//! ```
//!
//! With `serde`, a tree that holds spans can derive its traits:
//!
//! ```
//! # #[cfg(feature = "serde")] {
//! earley::grammar! {
//!     #[derive(serde::Serialize)]
//!     mod tags {
//!         token Name = "[a-z]+";
//!         pub struct Tag = "#" name:Spanned<Name>;
//!     }
//! }
//!
//! let json = serde_json::to_string(&tags::Tag::parse("#rust").unwrap()).unwrap();
//! assert_eq!(json, r#"{"name":{"node":"rust","span":{"start":1,"end":5}}}"#);
//! # }
//! ```

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
#[cfg(feature = "arena")]
mod arena;
mod forest;
mod generated;
mod lexed;
mod parser;
mod prefix;
mod queries;
#[cfg(feature = "std")]
mod records;
mod recover;
mod stats;
mod stream;
mod syntax;

/// Where a grammar with `#[earley::arena]` builds its trees: `bumpalo`'s `Bump`.
///
/// Make one with `Arena::new()`. Dropping it frees all its trees at once, however deep, and `reset()` frees
/// them and keeps the memory for the next.
///
/// ```
/// earley::grammar! {
///     #[earley::arena]
///     mod sums {
///         token Digit: u8 = "[0-9]";
///         pub enum Sum { Digit, #[left(1)] Add = Sum "+" Sum }
///     }
/// }
/// use sums::Sum::{Add, Digit};
///
/// let arena = earley::Arena::new();
/// assert!(matches!(sums::Sum::parse("1+2+3", &arena)?, Add(Add(Digit(1), _), Digit(3))));
/// # Ok::<(), earley::Error>(())
/// ```
#[cfg(feature = "arena")]
pub type Arena = bumpalo::Bump;

#[doc(inline)]
pub use earley_queries::{Chart, Checkpoint, Count, Expected, StaleCheckpoint, Syntax, SyntaxNode};
#[doc(inline)]
pub use earley_runtime::{Ambiguity, Error, ErrorKind, HasSpan, Span, Spanned};

#[cfg(feature = "std")]
pub use self::records::Records;
pub use self::{forest::Forest, parser::Parser, stats::Stats, stream::Stream};

/// Declares a grammar: a module with a type for each `enum` and `struct`, and a parser for each `pub` item.
///
#[doc = include_str!("../docs/reference.md")]
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { $crate $($grammar)* }
    };
}

/// The manual's Rust blocks run as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/ambiguity.md")]
    mod ambiguity {}
    #[doc = include_str!("../docs/coming-from.md")]
    mod coming_from {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/editing.md")]
    mod editing {}
    #[doc = include_str!("../docs/fast.md")]
    mod fast {}
    #[doc = include_str!("../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../docs/trees.md")]
    mod trees {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
