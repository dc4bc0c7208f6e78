//! The state sets of Earley's algorithm as a textbook draws them, for people to read.
//!
//! The engine stores no predicted item, filters by lookahead and pops old sets, so its own chart would
//! teach nobody. [`fill()`] runs the plain algorithm over the same tables. A chart shows only the user's
//! rules: no start rule is added, and the precedence levels of an item are one nonterminal.

mod fill;
mod html;
pub mod matrix;
mod text;

use alloc::{string::String, vec::Vec};

use earley_runtime::{Error, Span};

pub use self::fill::fill;

/// The textbook state sets for one text, up to its first impossible token.
///
/// `Display` lists each item with its dot, its origin and the step that first made it. An item that
/// precedence rules out is not there.
///
/// ```
/// earley::grammar! {
///     mod nest { pub rule Pair { "(" Pair ")", "x" } }
/// }
///
/// let chart = nest::Pair::parser().chart("(x)")?;
/// assert!(chart.accepted());
/// assert_eq!(chart.set_sizes(), [2, 3, 2, 1]);
/// println!("{chart}");
/// # Ok::<(), earley::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chart {
    sets: Vec<Set>,
    /// By [`Item::rule`]: those that some item has.
    productions: Vec<Option<Production>>,
    rejection: Option<Error>,
}

/// The items that hold after some tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set {
    /// The span of the last of those tokens. It is empty for the first set.
    pub span: Span,
    /// That token, as messages quote it.
    pub token: String,
    /// In the order in which the algorithm makes them.
    pub items: Vec<Item>,
}

/// A rule that is partly read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    /// Its index in the grammar as lowered.
    pub rule: u32,
    /// How many of its parts are read.
    pub dot: u32,
    /// The set in which it began.
    pub origin: u32,
    /// The step that first made it.
    pub step: Step,
}

/// Where an item came from. Items are named by their index in a set, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It is a rule of the entry point, in the first set.
    Start,
    /// An item of the same set awaits its nonterminal.
    Predict {
        /// That item.
        from: u32,
    },
    /// An item of the set before awaited the token.
    Scan {
        /// That item.
        from: u32,
    },
    /// A finished item is what another one awaited.
    Complete {
        /// The finished one, in the same set.
        finished: u32,
        /// The set in which that began.
        set: u32,
        /// The one that awaited it there.
        waiting: u32,
    },
}

/// A rule, in the user's names.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Production {
    head: String,
    /// A literal has its quotes.
    parts: Vec<String>,
}

impl Chart {
    /// Whether the text is a sentence.
    #[inline]
    pub fn accepted(&self) -> bool {
        self.rejection.is_none()
    }

    /// How many items each set has: the set before the first token, then one for each token that was read.
    #[inline]
    pub fn set_sizes(&self) -> Vec<usize> {
        self.sets.iter().map(|set| set.items.len()).collect()
    }

    #[doc(hidden)]
    #[inline]
    pub fn sets(&self) -> &[Set] {
        &self.sets
    }

    #[inline]
    fn production(&self, item: &Item) -> &Production {
        self.productions[item.rule as usize].as_ref().expect("an item's rule is spelled with it")
    }
}
