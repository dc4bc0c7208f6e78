//! What each edit costs. The cheaper a repair, the likelier that it undoes what its author did.
//!
//! People leave out closers and terminators more often than they type a word too many, and a word says more of
//! what was meant than a sign does. Text that is no token says nothing, so it costs next to nothing to drop.

use earley_runtime::tables::{Symbol, Tables, Usage};

pub(super) type Cost = u32;

/// The cost of what cannot be done. Sums saturate at it.
pub(super) const NEVER: Cost = Cost::MAX;

/// For a further error.
pub(super) const ANOTHER_ERROR: Cost = 10;
/// For a further place that is edited within one error.
pub(super) const ANOTHER_PLACE: Cost = 6;
/// For a closer or terminator that follows another edit. Whoever stops in mid-line leaves out all of them.
pub(super) const FOLLOW_UP: Cost = 4;
/// Taken off an insertion that replaces one dropped token.
pub(super) const REPLACEMENT: Cost = 3;
/// For putting a keyword in place of its misspelling, beyond their distance.
pub(super) const RESPELLING: Cost = 3;
/// For ending a broken string or comment with its line.
pub(super) const CUT: Cost = 4;
/// For each line that a repair takes into a token, or that a run of dropped tokens goes on to.
pub(super) const LOST_LINE: Cost = 12;
/// For closing a bracket later than its indentation shows.
pub(super) const LATE_CLOSER: Cost = 14;
/// For an edit that lies after the place where the indentation shows a bracket to end.
pub(super) const LATE_EDIT: Cost = 4;
/// For an inserted opener that the text may never close.
pub(super) const LOOSE_OPENER: Cost = 25;
/// For a keyword that goes on with a construct.
pub(super) const AWAITED_KEYWORD: Cost = 10;
/// For a keyword that begins a construct, where one such must come.
pub(super) const FORCED_LEADER: Cost = 25;
/// For beginning a construct by its keyword or quote. Only an ending does so, if no other is possible.
pub(super) const INVENTION: Cost = 200;

/// Which terminals a repair may insert.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Insertions {
    /// Those whose values need no text: literals, the tokens of `layout` and `#[error]` tokens.
    Textless,
    /// Any, since no value is built.
    Any,
}

#[inline]
pub(super) fn of_dropping(tables: &Tables<'_>, terminal: Symbol) -> Cost {
    let usage = tables.usage.of(terminal);
    let indentation = tables.lexer.layout.and_then(|layout| layout.indentation);
    match () {
        () if terminal == Symbol::UNKNOWN => 2,
        // A dropped `Indent` takes its `Dedent` with it, but not the other way round.
        () if indentation.is_some_and(|(_, dedent)| dedent == terminal) => 30,
        () if usage.has(Usage::KEYWORD.or(Usage::OPENER)) => 13,
        () if usage.has(Usage::CLOSER.or(Usage::TERMINATOR).or(Usage::LAYOUT)) => 9,
        () if usage.has(Usage::SIGN) => 8,
        () => 12,
    }
}

/// An `#[error]` node keeps the text, which is better than to drop it.
#[inline]
pub(super) fn of_covering(tables: &Tables<'_>, terminal: Symbol) -> Cost {
    of_dropping(tables, terminal) * 3 / 4
}

/// Leaves aside whether the terminal would begin a construct, which depends on its place.
#[inline]
pub(super) fn of_inserting(tables: &Tables<'_>, insertions: Insertions, terminal: Symbol) -> Cost {
    let usage = tables.usage.of(terminal);
    match () {
        () if terminal == Symbol::ERROR => 7,
        () if terminal.index() < Symbol::BUILT_IN => NEVER,
        () if !usage.has(Usage::INSERTABLE) && insertions != Insertions::Any => NEVER,
        () if usage.has(Usage::CLOSER.or(Usage::TERMINATOR).or(Usage::SEPARATOR)) => 7,
        () if usage.has(Usage::KEYWORD) && usage.has(Usage::WHOLE) => 45,
        () if usage.has(Usage::KEYWORD.or(Usage::OPENER).or(Usage::WIDE).or(Usage::LAYOUT)) => 12,
        () if usage.has(Usage::SIGN) && !usage.has(Usage::JOINT) => 10,
        () => 9,
    }
}

/// What it adds to insert a terminal that finishes nothing, so many tokens before the error. The lack of such a
/// one nearly always shows at once, and there are many to try.
#[inline]
pub(super) fn of_guessing(distance: u32) -> Cost {
    (4 * distance).min(28)
}

/// For an insertion that follows another.
#[inline]
pub(super) fn of_following_up(tables: &Tables<'_>, insertions: Insertions, terminal: Symbol) -> Cost {
    let cost = of_inserting(tables, insertions, terminal);
    let finishes = tables.usage.of(terminal).has(Usage::CLOSER.or(Usage::TERMINATOR).or(Usage::LAYOUT));
    if finishes && cost != NEVER { FOLLOW_UP } else { cost }
}
