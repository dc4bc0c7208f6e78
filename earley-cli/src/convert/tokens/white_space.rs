//! Moves optional white space to just after the token that it follows.
//!
//! In `"[" (ws item ws) ** "," ws "]"`, the parser cannot tell which `ws` it is reading, and has a conflict at every
//! item. `"[" ws (item ws) ** ("," ws) "]"` has the same sentences, and none. Two steps lead from one to the other, and
//! both keep the language since `ws ws` is `ws`: add a place for it after each token that is always followed by one,
//! then remove each place that always follows another.

use rustc_hash::FxHashMap;

use super::{Rules, TokenId, network::Network};
use crate::spec::{Count, Expr, NameId, algebra::simplified};

/// Whether the last thing was a place for white space, on every way here.
type IsCovered = bool;

struct Flow {
    place: Expr,
    /// For each rule, what holds after it if it begins uncovered, and if covered.
    exits: FxHashMap<NameId, [IsCovered; 2]>,
    entries: FxHashMap<NameId, IsCovered>,
}

/// `space` must be a repeat with no upper bound. `name_of` gives the name that a token has in the rules.
pub(super) fn moved_forward(
    rules: &Rules,
    start: NameId,
    network: &Network,
    space: TokenId,
    name_of: impl Fn(TokenId) -> Expr,
) -> Rules {
    let place = name_of(space).repeated(Count::OPTION);
    let mut tokens: Vec<TokenId> = network.tokens().filter(|&token| token != space).collect();
    tokens.sort_unstable();
    tokens.dedup();
    // A token that is a whole alternative is an operand, and the place after it belongs to the rule that uses it.
    let is_operand = |name: &Expr| rules.values().flatten().any(|body| body == name);
    let leaders: Vec<Expr> = tokens
        .into_iter()
        .filter(|&token| network.offers_after(token, space))
        .map(name_of)
        .filter(|name| !is_operand(name))
        .collect();
    let mut with_place =
        |part: &Expr| leaders.contains(part).then(|| Expr::sequence([part.clone(), place.clone()]));
    let mut rules = rules.clone();
    rules.values_mut().flatten().for_each(|body| *body = body.replaced(&mut with_place));

    let flow = Flow::new(&rules, start, place);
    for (id, bodies) in &mut rules {
        for body in bodies {
            *body = simplified(&flow.without_covered(body, flow.entries[id], &mut |_, _| ()));
        }
    }
    rules
}

impl Flow {
    /// The greatest fixed point: all is covered until some way shows otherwise.
    fn new(rules: &Rules, start: NameId, place: Expr) -> Flow {
        let exits = rules.keys().map(|&id| (id, [true; 2])).collect();
        let mut flow = Flow { place, exits, entries: rules.keys().map(|&id| (id, id != start)).collect() };
        loop {
            let (mut exits, mut entries) = (flow.exits.clone(), flow.entries.clone());
            for (id, bodies) in rules {
                exits.insert(
                    *id,
                    [false, true].map(|entry| bodies.iter().all(|body| flow.after(body, entry))),
                );
                for body in bodies {
                    flow.without_covered(body, flow.entries[id], &mut |called, is_covered| {
                        entries.entry(called).and_modify(|entry| *entry &= is_covered);
                    });
                }
            }
            if exits == flow.exits && entries == flow.entries {
                return flow;
            }
            (flow.exits, flow.entries) = (exits, entries);
        }
    }

    fn after(&self, expr: &Expr, before: IsCovered) -> IsCovered {
        match expr {
            _ if *expr == self.place => true,
            Expr::Name(id) => self.exits.get(id).is_some_and(|exits| exits[usize::from(before)]),
            Expr::Sequence(parts) => parts.iter().fold(before, |before, part| self.after(part, before)),
            Expr::Choice(arms) => arms.iter().all(|arm| self.after(arm, before)),
            // A part covers, uncovers or changes nothing, so more turns end as one does.
            Expr::Repeat(element, count) => self.after(element, before) && (before || count.min > 0),
            _ => false,
        }
    }

    /// Also tells `visit` of each name, and whether it is covered there.
    fn without_covered(
        &self,
        expr: &Expr,
        mut before: IsCovered,
        visit: &mut impl FnMut(NameId, IsCovered),
    ) -> Expr {
        match expr {
            _ if *expr == self.place && before => Expr::EMPTY,
            Expr::Name(id) => {
                visit(*id, before);
                expr.clone()
            }
            Expr::Repeat(element, count) => {
                let is_covered = before && (count.max == Some(1) || self.after(element, true));
                self.without_covered(element, is_covered, visit).repeated(*count)
            }
            _ => expr.map(|child| {
                let kept = self.without_covered(child, before, visit);
                before = if matches!(expr, Expr::Sequence(_)) { self.after(child, before) } else { before };
                kept
            }),
        }
    }
}
