//! Random derivations of bounded length.

use earley_grammar::cfg::{Cfg, NonterminalId, Rule, Symbol, TerminalId};
use fastrand::Rng;

use crate::{grammar::rules_by_head, shortest::Shortest};

/// Free draws that may overrun the bound before one is steered within it.
const FREE_DRAWS: usize = 30;
/// Choices for each terminal allowed. Past them, a derivation takes the shortest way out.
const CHOICES_PER_TERMINAL: usize = 50;

pub(super) struct Deriver<'g> {
    /// For each nonterminal, the rules of some weight that derive text, each with its least length.
    rules: Vec<Vec<(&'g Rule, usize)>>,
    shortest: Shortest<'g>,
}

impl<'g> Deriver<'g> {
    pub(super) fn new(cfg: &'g Cfg) -> Deriver<'g> {
        let weighs = |rule: &Rule| rule.weight > 0.0;
        let shortest = Shortest::new(cfg, weighs);
        let measured = |rule: &'g Rule| Some((rule, shortest.of_body(&rule.body)?));
        let rules = rules_by_head(cfg, weighs)
            .into_iter()
            .map(|rules| rules.into_iter().filter_map(measured).collect());
        Deriver { rules: rules.collect(), shortest }
    }

    /// `None` if it derives no text.
    pub(super) fn least_length(&self, id: NonterminalId) -> Option<usize> {
        self.shortest.of(Symbol::Nonterminal(id))
    }

    /// A sentence of at most `most` terminals. Throwing away the draws that overrun keeps the odds among the
    /// others exact, so steering is the last resort.
    pub(super) fn derive(
        &self,
        start: NonterminalId,
        most: usize,
        random: &mut Rng,
    ) -> Option<Vec<TerminalId>> {
        (0..=FREE_DRAWS).find_map(|draw| self.draw(start, most, draw == FREE_DRAWS, random))
    }

    fn draw(
        &self,
        start: NonterminalId,
        most: usize,
        steered: bool,
        random: &mut Rng,
    ) -> Option<Vec<TerminalId>> {
        // How many terminals the sentence may have beyond those that it is already bound to.
        let mut slack = most.checked_sub(self.least_length(start)?)?;
        let mut choices = most.saturating_add(1).saturating_mul(CHOICES_PER_TERMINAL);
        let (mut sentence, mut ahead) = (Vec::new(), vec![Symbol::Nonterminal(start)]);
        while let Some(symbol) = ahead.pop() {
            let least = self.shortest.of(symbol)?;
            match symbol {
                Symbol::Terminal(terminal) => sentence.push(terminal),
                Symbol::Nonterminal(id) if choices > 0 => {
                    let room = if steered { least + slack } else { usize::MAX };
                    let (rule, length) = self.choose(id, room, random)?;
                    slack = (least + slack).checked_sub(length)?;
                    choices -= 1;
                    ahead.extend(rule.body.iter().rev());
                }
                Symbol::Nonterminal(id) if least > 0 => {
                    ahead.extend(self.shortest.rule_of(id)?.body.iter().rev())
                }
                Symbol::Nonterminal(_) | Symbol::Error => {}
            }
        }
        Some(sentence)
    }

    /// By weight, among the rules that fit.
    fn choose(&self, id: NonterminalId, room: usize, random: &mut Rng) -> Option<(&'g Rule, usize)> {
        let fitting = || self.rules[id.index()].iter().copied().filter(|&(_, length)| length <= room);
        let mut point = random.f64() * fitting().map(|(rule, _)| rule.weight).sum::<f64>();
        let passes_point = |(rule, _): &(&Rule, usize)| {
            point -= rule.weight;
            point < 0.0
        };
        fitting().find(passes_point).or_else(|| fitting().next_back())
    }
}
