//! Rewritings that keep the language of an expression, though not its number of parses.

use super::{Class, Count, Expr, NameId};

/// The parts one after another. `x x*` becomes `x+`.
pub(crate) fn concat(parts: impl IntoIterator<Item = Expr>) -> Expr {
    let mut joined: Vec<Expr> = Vec::new();
    for part in Expr::sequence(parts).parts() {
        match part {
            Expr::Choice(arms) if arms.is_empty() => return Expr::NOTHING,
            Expr::Repeat(element, Count::STAR) if joined.ends_with(element.parts()) => {
                joined.truncate(joined.len() - element.parts().len());
                joined.push(Expr::Repeat(element.clone(), Count::PLUS));
            }
            _ => joined.push(part.clone()),
        }
    }
    Expr::sequence(joined)
}

/// Any of the arms, which keep their order. An empty last arm makes the others an option.
pub(crate) fn union(arms: impl IntoIterator<Item = Expr>) -> Expr {
    let mut seen = rustc_hash::FxHashSet::default();
    let all = Expr::choice(arms);
    let mut arms: Vec<Expr> = all.arms().iter().filter(|&arm| seen.insert(arm)).cloned().collect();
    match arms.pop_if(|last| *last == Expr::EMPTY) {
        Some(_) => repeat(Expr::choice(arms), Count::OPTION),
        None => Expr::choice(arms),
    }
}

/// [`union`] for a pattern without lazy repeats, where order means nothing: single characters become one class.
pub(crate) fn merged_union(arms: impl IntoIterator<Item = Expr>) -> Expr {
    let all = Expr::choice(arms);
    let characters = Class::of(
        all.arms().iter().filter_map(Expr::as_class).flat_map(|class| class.ranges().collect::<Vec<_>>()),
    );
    let longer = all.arms().iter().filter(|&arm| arm.as_class().is_none() && *arm != Expr::EMPTY).cloned();
    let empty = all.arms().contains(&Expr::EMPTY).then_some(Expr::EMPTY);
    union([Expr::class(characters)].into_iter().chain(longer).chain(empty))
}

/// A repeat. One of `?`, `*` and `+` on another becomes a single operator.
pub(crate) fn repeat(element: Expr, count: Count) -> Expr {
    let is_plain = |count| [Count::OPTION, Count::STAR, Count::PLUS].contains(&count);
    match element {
        Expr::Choice(arms) if arms.is_empty() && count.min > 0 => Expr::NOTHING,
        Expr::Choice(children) | Expr::Sequence(children) if children.is_empty() => Expr::EMPTY,
        Expr::Repeat(element, inner) if is_plain(inner) && is_plain(count) => {
            Expr::Repeat(element, if inner == count { count } else { Count::STAR })
        }
        element => element.repeated(count),
    }
}

/// Rebuilds an expression from the leaves up, which removes the parts that match nothing.
pub(crate) fn simplified(expr: &Expr) -> Expr {
    match expr {
        Expr::Sequence(parts) => concat(parts.iter().map(simplified)),
        Expr::Choice(arms) => union(arms.iter().map(simplified)),
        Expr::Repeat(element, count) => repeat(simplified(element), *count),
        other => other.map(simplified),
    }
}

/// The body of the rule `name`, with recursion at its ends turned into repeats by Arden's rule:
/// `A = A x | y A | z` is `y* z x*`. Any other use of `name` stays.
pub(crate) fn without_end_recursion(name: NameId, body: &Expr) -> Expr {
    let mut body = body.clone();
    for side in [Side::First, Side::Last] {
        let [base, step] = side.split(name, &body);
        if step != Expr::NOTHING {
            body = side.join(repeat(step, Count::STAR), base);
        }
    }
    body
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    First,
    Last,
}

impl Side {
    /// The texts of `expr` that do not have `name` on this side, and what stands beside it in the others.
    fn split(self, name: NameId, expr: &Expr) -> [Expr; 2] {
        let unsplit = || [expr.clone(), Expr::NOTHING];
        let [base, step] = match expr {
            Expr::Name(id) if *id == name => [Expr::NOTHING, Expr::EMPTY],
            Expr::Choice(arms) => {
                let halves: Vec<_> = arms.iter().map(|arm| self.split(name, arm)).collect();
                [0, 1].map(|half| union(halves.iter().map(|halves| halves[half].clone())))
            }
            Expr::Repeat(element, Count::OPTION) => {
                let [base, step] = self.split(name, element);
                [repeat(base, Count::OPTION), step]
            }
            Expr::Sequence(parts) => {
                let ends = if self == Side::First { parts.split_first() } else { parts.split_last() };
                let Some((end, rest)) = ends else { return unsplit() };
                self.split(name, end).map(|end| self.join(Expr::sequence(rest.to_vec()), end))
            }
            _ => return unsplit(),
        };
        if step == Expr::NOTHING { unsplit() } else { [base, step] }
    }

    /// `rest`, with `end` on this side of it.
    fn join(self, rest: Expr, end: Expr) -> Expr {
        concat(if self == Side::First { [end, rest] } else { [rest, end] })
    }
}
