//! The state sets, by their definition and not by Earley's algorithm.

use std::collections::BTreeSet;

use earley_grammar::cfg::Symbol;

use super::Reference;

impl Reference<'_> {
    /// For each of the first `sets`, the rule, dot and origin of its items: the rule's head can stand at the
    /// origin in some sentence, and the parts before the dot derive the tokens from there to the set.
    pub fn chart(&self, sets: usize) -> Vec<BTreeSet<[usize; 3]>> {
        let any_text = Reference::of_prefix(self.cfg, &[]);
        let mut chart = vec![BTreeSet::new(); sets];
        let mut pending = vec![(self.root().symbol, 0)];
        while let Some((symbol, origin)) = pending.pop() {
            for (index, rule) in self.cfg.rules.iter().enumerate() {
                if Symbol::Nonterminal(rule.head) != symbol
                    || !self.applies(rule, origin)
                    || !any_text.derives(&rule.body, 0, 0)
                {
                    continue;
                }
                for dot in 0..=rule.body.len() {
                    let ends = self.ends_of_all(&rule.body[..dot], origin);
                    for set in (origin..sets).filter(|set| ends >> set & 1 != 0) {
                        if chart[set].insert([index, dot, origin]) {
                            pending.extend(rule.body.get(dot).map(|&next| (next, set)));
                        }
                    }
                }
            }
        }
        chart
    }
}
