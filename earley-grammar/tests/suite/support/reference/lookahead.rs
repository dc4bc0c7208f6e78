//! Tests and fallbacks, by their definitions.

use earley_grammar::cfg::{Rule, Spacing, Test, TestArm};

use super::Reference;

impl Reference<'_> {
    /// Whether a rule can stand at a position. Past the known input, every test holds.
    pub(super) fn applies(&self, rule: &Rule, at: usize) -> bool {
        let is_unknown = self.open && at == self.input.len();
        let holds = |test: &Test| test.arms.iter().any(|&arm| self.sees(arm, at)) != test.negated;
        is_unknown
            || (rule.test.as_ref().is_none_or(holds) && (!rule.fallback || self.fallbacks >> at & 1 != 0))
    }

    fn sees(&self, arm: TestArm, at: usize) -> bool {
        match arm {
            TestArm::Terminal(terminal) => self.whole.get(at) == Some(&terminal),
            TestArm::Spacing(Spacing::Gap) => !self.gaps[at].is_empty(),
            TestArm::Spacing(Spacing::LineBreak) => self.gaps[at].contains('\n') || at == self.whole.len(),
            TestArm::Pair { first, between, second } => {
                self.whole[at..].starts_with(&[first, second])
                    && between.is_none_or(|it| self.sees(TestArm::Spacing(it.spacing), at + 1) != it.negated)
            }
        }
    }

    /// From left to right, allows fallbacks wherever no reading takes what comes next without one.
    pub(super) fn allow_fallbacks(&mut self) {
        if !self.cfg.rules.iter().any(|rule| rule.fallback) {
            return;
        }
        let (whole, open) = (self.whole, self.open);
        for at in 0..whole.len() + usize::from(!open) {
            (self.input, self.open) = (&whole[..whole.len().min(at + 1)], at < whole.len());
            self.derive();
            self.fallbacks |= u64::from(!self.accepts()) << at;
        }
        (self.input, self.open) = (whole, open);
    }
}
