//! Compiles flags away, by copying a nonterminal for each setting of the flags under which it is read.
//!
//! Only the flags that can matter within a nonterminal tell its copies apart, and copies that still come out
//! equal are merged. So a flag adds no conflict in the parts of a grammar that do not depend on it.

use rustc_hash::FxHashMap;

use super::{CompileError, Expanded, equal};
use crate::cfg::{Cfg, FlagValues, NonterminalId, Rule, Symbol};

/// Bounds the copies of one nonterminal.
const MOST_COPIES: usize = 256;
/// Bounds the rules that all copies add.
const MOST_RULES: usize = 50_000;

/// A grammar with its flags compiled away, and its precedence left as it is.
pub(crate) fn without_flags(cfg: &Cfg) -> Result<Expanded, CompileError> {
    let mut grammar = Expanded::new(cfg);
    copy_for_flags(&mut grammar).map(|()| grammar)
}

pub(super) fn copy_for_flags(grammar: &mut Expanded) -> Result<(), CompileError> {
    if grammar.cfg.flags.is_empty() {
        return Ok(());
    }
    let (rules_of, originals) = (grammar.cfg.rules_by_head(), grammar.cfg.rules.len());
    let mut copies = Copies::new(&grammar.cfg);
    for entry in grammar.cfg.entries.clone() {
        copies.id(grammar, entry, 0)?;
    }
    while let Some((original, flags, head)) = copies.without_rules.pop() {
        for &index in &rules_of[original.index()] {
            let mut rule = Rule { head, ..grammar.cfg.rules[index].clone() };
            if std::mem::take(&mut rule.condition).apply(flags) != flags {
                continue;
            }
            for (place, part, settings) in calls(&rule).collect::<Vec<_>>() {
                rule.body[place] = Symbol::Nonterminal(copies.id(grammar, part, settings.apply(flags))?);
            }
            grammar.add_rule(Rule { settings: Vec::new(), ..rule }, grammar.rule_sources[index]);
        }
        if grammar.cfg.rules.len() > 2 * originals + MOST_RULES {
            return Err(CompileError::TooManyFlags(grammar.nonterminal_sources[original.index()]));
        }
    }
    grammar.retain_rules(|rule| rule >= originals);
    equal::merge_equal_nonterminals(grammar);
    Ok(())
}

/// The copies that the entries are known to reach.
struct Copies {
    /// By nonterminal.
    flags_that_matter: Vec<u64>,
    /// By nonterminal, and then by the flags that are on among those that matter.
    ids: Vec<FxHashMap<u64, NonterminalId>>,
    /// Each as its original, its flags and its own id.
    without_rules: Vec<(NonterminalId, u64, NonterminalId)>,
}

impl Copies {
    fn new(cfg: &Cfg) -> Copies {
        let ids = vec![FxHashMap::default(); cfg.nonterminals.len()];
        Copies { flags_that_matter: flags_that_matter(cfg), ids, without_rules: Vec::new() }
    }

    /// The copy of `original` under `flags`. The first one that is asked for keeps the original's id.
    fn id(
        &mut self,
        grammar: &mut Expanded,
        original: NonterminalId,
        flags: u64,
    ) -> Result<NonterminalId, CompileError> {
        let (ids, flags) =
            (&mut self.ids[original.index()], flags & self.flags_that_matter[original.index()]);
        if let Some(&id) = ids.get(&flags) {
            return Ok(id);
        }
        let id = match ids.len() {
            0 => original,
            MOST_COPIES => {
                return Err(CompileError::TooManyFlags(grammar.nonterminal_sources[original.index()]));
            }
            _ => grammar.add_copy(original),
        };
        ids.insert(flags, id);
        self.without_rules.push((original, flags, id));
        Ok(id)
    }
}

/// The nonterminals among the parts of a rule, each with its place and the flags that the rule sets for it.
fn calls(rule: &Rule) -> impl Iterator<Item = (usize, NonterminalId, FlagValues)> {
    rule.body.iter().enumerate().filter_map(|(place, part)| {
        let Symbol::Nonterminal(id) = part else { return None };
        let settings = rule.settings.iter().find(|(set, _)| *set == place);
        Some((place, *id, settings.map(|(_, values)| *values).unwrap_or_default()))
    })
}

/// For each nonterminal, the flags that some rule within it tests before any rule has set them.
fn flags_that_matter(cfg: &Cfg) -> Vec<u64> {
    let mut matter = vec![0; cfg.nonterminals.len()];
    let mut callers = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in &cfg.rules {
        calls(rule).for_each(|(_, part, settings)| callers[part.index()].push((rule.head, settings.mask())));
    }
    let mut pending: Vec<_> = cfg.rules.iter().map(|rule| (rule.head, rule.condition.mask())).collect();
    while let Some((id, flags)) = pending.pop() {
        let new = flags & !matter[id.index()];
        if new != 0 {
            matter[id.index()] |= new;
            pending.extend(callers[id.index()].iter().map(|&(caller, set)| (caller, new & !set)));
        }
    }
    matter
}
