//! Turns a failed trial into a small grammar and input that fail too.

use std::panic::{AssertUnwindSafe, catch_unwind};

use earley_grammar::cfg::{Cfg, Choice, Role, TerminalId};

use super::{
    super::{
        reference::Reference,
        sentences::text,
        written::{give_all_values, show},
    },
    Tally, Trial, Verdict,
};

/// Checks each input, and panics with a shrunk case at the first that fails. `label` says how to run it again.
pub fn assert_agrees(label: &str, cfg: &Cfg, inputs: &[Vec<TerminalId>], tally: &mut Tally) {
    let mut trial = Trial { tally: *tally, ..Trial::new(cfg) };
    for input in inputs {
        if let Err(fault) = without_panic(|| trial.check(input)) {
            let mut failure = Failure { cfg: cfg.clone(), input: input.clone(), fault };
            // Shrinking can outlast a fuzzer's patience.
            eprintln!("{}on {:?}: {}\nshrinking", show(cfg), text(cfg, input), failure.fault);
            while let Some(smaller) = failure.smaller() {
                failure = smaller;
            }
            let Failure { cfg, input, fault } = failure;
            panic!("{label}\n{}on {:?}: {fault}", show(&cfg), text(&cfg, &input));
        }
    }
    *tally = trial.tally;
}

fn without_panic(check: impl FnOnce() -> Verdict) -> Verdict {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| Err("a panic".into()))
}

struct Failure {
    cfg: Cfg,
    input: Vec<TerminalId>,
    fault: String,
}

impl Failure {
    fn smaller(&self) -> Option<Failure> {
        let grammars = simpler_grammars(&self.cfg).into_iter().map(|cfg| (cfg, self.input.clone()));
        let inputs = shorter_inputs(&self.input).map(|input| (self.cfg.clone(), input));
        let mut cases = grammars.chain(inputs).filter(|(cfg, _)| Reference::of_prefix(cfg, &[]).accepts());
        cases.find_map(|(cfg, input)| {
            let fault = without_panic(|| Trial::new(&cfg).check(&input)).err()?;
            Some(Failure { cfg, input, fault })
        })
    }
}

fn shorter_inputs(input: &[TerminalId]) -> impl Iterator<Item = Vec<TerminalId>> {
    (1..=input.len().min(4)).rev().flat_map(move |cut| {
        (0..=input.len() - cut).map(move |start| [&input[..start], &input[start + cut..]].concat())
    })
}

/// Helpers keep their shapes. A part can go only once every rule has an action.
fn simpler_grammars(cfg: &Cfg) -> Vec<Cfg> {
    let mut simpler = Vec::new();
    let mut change = |edit: &dyn Fn(&mut Cfg)| {
        simpler.push(cfg.clone());
        simpler.last_mut().into_iter().for_each(edit);
    };
    let all_act = cfg.rules.iter().all(|rule| rule.action.is_some());
    if !all_act {
        change(&give_all_values);
    }
    if cfg.nonterminals.iter().any(|nonterminal| nonterminal.choice != Choice::Unsettled) {
        change(&|cfg| cfg.nonterminals.iter_mut().for_each(|it| it.choice = Choice::Unsettled));
    }
    for (index, rule) in cfg.rules.iter().enumerate() {
        if cfg.nonterminals[rule.head.index()].role == Role::Item {
            change(&|cfg| drop(cfg.rules.remove(index)));
            for part in (0..rule.body.len()).filter(|_| all_act) {
                change(&|cfg| _ = cfg.rules[index].body.remove(part));
            }
        }
        if rule.weight != 1.0 {
            change(&|cfg| cfg.rules[index].weight = 1.0);
        }
    }
    simpler
}
