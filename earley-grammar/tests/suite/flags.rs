//! Flags against the reference, on random grammars. The reference reads a grammar that has a copy of every
//! nonterminal for every setting of the flags.

use std::path::Path;

use earley_grammar::{
    Grammar,
    cfg::{Cfg, FlagValues, NonterminalId, Role, Rule, Symbol, TerminalId},
    diagnostic::Lint,
    tables::compile,
};
use earley_runtime::{engine::Engine, lexer::Input, tables::Start};

use crate::support::{
    generator,
    random::{Random, seeds},
    reference::Reference,
    sentences::{all_short, sample, text},
    trial::{Verdict, same, values},
    written::show,
};

const GRAMMARS: u64 = 60;
const FLAGS: usize = 2;
const MOST_TREES: usize = 24;

fn some_values(random: &mut Random) -> FlagValues {
    let (mask, on) = (random.between(1, (1 << FLAGS) - 1) as u64, random.below(1 << FLAGS) as u64);
    FlagValues { on: mask & on, off: mask & !on }
}

fn add_flags(cfg: &mut Cfg, random: &mut Random) {
    cfg.flags = (0..FLAGS).map(|flag| format!("F{flag}")).collect();
    for rule in &mut cfg.rules {
        let role = cfg.nonterminals[rule.head.index()].role;
        if role == Role::Item && random.one_in(4) {
            rule.condition = some_values(random);
        }
        for (place, &part) in rule.body.iter().enumerate() {
            let is_recursion_of_repeat = role == Role::Repeat && part == Symbol::Nonterminal(rule.head);
            if matches!(part, Symbol::Nonterminal(_)) && !is_recursion_of_repeat && random.one_in(3) {
                rule.settings.push((place, some_values(random)));
            }
        }
    }
}

fn written_out(cfg: &Cfg) -> Cfg {
    let copy = |id: NonterminalId, flags: u64| {
        NonterminalId::from_index(id.index() + cfg.nonterminals.len() * flags as usize)
    };
    let mut plain = Cfg { nonterminals: Vec::new(), rules: Vec::new(), flags: Vec::new(), ..cfg.clone() };
    for flags in 0..1 << FLAGS {
        plain.nonterminals.extend_from_slice(&cfg.nonterminals);
        let exists =
            |rule: &&Rule| flags & rule.condition.on == rule.condition.on && flags & rule.condition.off == 0;
        for rule in cfg.rules.iter().filter(exists) {
            let mut rule = Rule { head: copy(rule.head, flags), ..rule.clone() };
            for (place, part) in rule.body.iter_mut().enumerate() {
                if let Symbol::Nonterminal(id) = part {
                    let set = rule.settings.iter().find(|(at, _)| *at == place);
                    *id = copy(*id, set.map_or(flags, |(_, values)| (flags | values.on) & !values.off));
                }
            }
            plain.rules.push(Rule { condition: FlagValues::default(), settings: Vec::new(), ..rule });
        }
    }
    plain
}

fn check(plain: &Cfg, start: Start, sentence: &[TerminalId], accepted: &mut usize) -> Verdict {
    let (reference, text) = (Reference::of(plain, sentence), text(plain, sentence));
    let forest = match Engine::new().forest(start, Input::Text(&text)) {
        Ok(forest) => forest,
        Err(error) => {
            same("accepts", false, reference.accepts())?;
            return same(
                "expected",
                error.expected().map(String::from).collect(),
                reference.rejection().expected,
            );
        }
    };
    *accepted += 1;
    let count = earley_queries::count::count(&forest);
    same("count", count.to_string().parse().ok(), reference.count())?;
    // Which trees avoid a cycle depends on which copies are one.
    match reference.trees(MOST_TREES).ok().filter(|_| reference.count().is_some()) {
        Some(trees) => {
            let wanted = trees.iter().map(|tree| Ok(tree.value(plain))).collect();
            same("trees", values(plain, &forest, MOST_TREES), wanted)
        }
        None => Ok(()),
    }
}

#[test]
fn a_grammar_with_flags_means_all_its_copies() {
    let mut accepted = 0;
    for seed in seeds(GRAMMARS) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        add_flags(&mut cfg, random);
        let plain = written_out(&cfg);
        // The reference keeps a set of nonterminals in one word.
        if plain.nonterminals.len() > 64 || !Reference::of_prefix(&plain, &[]).accepts() {
            continue;
        }
        let compiled = compile(&cfg).unwrap();
        let mut inputs = all_short(&plain, 8);
        inputs.extend([4, 6, 8, 10].map(|longest| sample(&plain, random, longest)));
        for input in inputs {
            if let Err(fault) = check(&plain, compiled.tables().start(0), &input, &mut accepted) {
                panic!("EARLEY_SEED={seed}\n{}on {:?}: {fault}", show(&plain), text(&plain, &input));
            }
        }
    }
    assert!(accepted >= 2 * seeds(GRAMMARS).count(), "too few inputs were accepted: {accepted}");
}

/// How many nonterminals of the tables stand for the part or item of this name.
fn copies(grammar: &str, name: &str) -> usize {
    let grammar = Grammar::from_file("g", grammar.as_bytes(), Path::new("."));
    let cfg = grammar.compiled.unwrap_or_else(|| panic!("{:#?}", grammar.diagnostics)).expanded.cfg;
    let rules = cfg.rules_by_head();
    cfg.nonterminals
        .iter()
        .zip(rules)
        .filter(|(it, rules)| it.name.ends_with(name) && !rules.is_empty())
        .count()
}

#[test]
fn a_nonterminal_is_copied_only_where_a_flag_makes_a_difference() {
    let grammar = r#"flag A, B;
        pub rule S { "1" T, "2" T[+A], "3" T[+B], "4" T[+A, +B], "5" (T[+A]*)[+A], "6" (T*)[+A] }
        rule T { Plain Reset, #[earley::when(A)] Inner }
        rule Inner { "i", #[earley::when(B)] "b" }
        rule Reset { "(" T[-A, -B]? ")" }
        rule Plain { "p" }"#;
    assert_eq!(["Plain", "Reset", "Inner", "T", "+"].map(|name| copies(grammar, name)), [1, 1, 2, 3, 1]);
}

#[test]
fn a_step_that_turns_its_own_condition_off_is_no_cycle() {
    let messages = |flag: &str| {
        let grammar =
            format!(r#"flag A; pub rule S {{ #[earley::unless(A)] S[{flag}], "[" S[+A] "]", "x" }}"#);
        Grammar::from_file("g", grammar.as_bytes(), Path::new(".")).diagnostics
    };
    let has_cycle = |flag| messages(flag).iter().any(|found| found.lint == Some(Lint::Cycle));
    assert_eq!((has_cycle("+A"), has_cycle("-A")), (false, true));
}
