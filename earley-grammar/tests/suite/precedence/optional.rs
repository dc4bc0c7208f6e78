//! Optional operands and tests at the ends of an alternative, against the same table with neither.

use earley_grammar::{
    cfg::{Cfg, Role, Rule, Symbol, Test, TestArm},
    tables::compile,
};
use earley_runtime::{engine::Engine, lexer::Input};

use super::{MOST_TREES, check_order, operator_table, yacc};
use crate::support::{
    random::{Random, seeds},
    sentences::{sample, text},
    trial::{same, values},
    written::{add_literal, give_all_values, show},
};

const TABLES: u64 = 40;

/// The table with some options and tests, and the table that has an alternative for each form instead.
fn tables(random: &mut Random) -> (Cfg, Cfg) {
    let mut cfg = operator_table(random);
    let mut plain = cfg.clone();
    let never = add_literal(&mut cfg, "~");
    let test =
        Symbol::Nonterminal(cfg.add_test("!~", Test { negated: true, arms: vec![TestArm::Terminal(never)] }));
    for index in 0..cfg.rules.len() {
        let rule = cfg.rules[index].clone();
        let is_operator =
            rule.head.index() == 0 && rule.body.iter().any(|part| matches!(part, Symbol::Terminal(_)));
        if !is_operator {
            continue;
        }
        let mut forms = vec![rule.clone()];
        for place in [rule.body.len() - 1, 0] {
            if matches!(rule.body[place], Symbol::Nonterminal(_)) && random.one_in(3) {
                let option = cfg.add_nonterminal("Option", Role::Group);
                cfg.nonterminals[option.index()].choice = cfg.nonterminals[0].choice;
                cfg.add_rule(option, [&[test][..random.below(2)], &[rule.body[place]]].concat());
                cfg.add_rule(option, Vec::new());
                cfg.rules[index].body[place] = Symbol::Nonterminal(option);
                let without = |mut form: Rule| (form.body.remove(place), form).1;
                forms.extend(forms.clone().into_iter().map(without));
            }
        }
        plain.rules.extend(forms.into_iter().skip(1));
        if random.one_in(4) {
            cfg.rules[index].body = [&[test][..], &cfg.rules[index].body, &[test]].concat();
        }
    }
    give_all_values(&mut cfg);
    give_all_values(&mut plain);
    // A test has no value.
    let Symbol::Nonterminal(id) = test else { unreachable!() };
    cfg.nonterminals[id.index()].stack = None;
    cfg.rules.iter_mut().filter(|rule| rule.head == id).for_each(|rule| rule.action = None);
    (cfg, plain)
}

#[test]
fn an_optional_operand_makes_two_alternatives() {
    let mut checked = 0;
    for seed in seeds(TABLES) {
        let random = &mut Random::new(seed);
        let (cfg, plain) = tables(random);
        let compiled = compile(&cfg).unwrap();
        let tables = compiled.tables();
        for longest in [3, 4, 5, 6, 7, 8] {
            let sentence = sample(&plain, random, longest);
            let Some(yacc) = yacc::parse(&plain, &sentence).filter(|it| it.values.len() <= MOST_TREES) else {
                continue;
            };
            let text = text(&plain, &sentence);
            let forest = Engine::new().forest(tables.start(0), Input::Text(&text));
            let trees = forest.map_or(Vec::new(), |forest| values(&cfg, &forest, usize::MAX));
            let trees: Vec<String> = trees.into_iter().map(Result::unwrap).collect();
            let verdict = same("trees", trees.len(), yacc.values.len())
                .and_then(|()| check_order(&cfg, &sentence, &trees));
            if let Err(fault) = verdict {
                panic!("EARLEY_SEED={seed}\n{}on {text:?}: {fault}", show(&cfg));
            }
            checked += 1;
        }
    }
    assert!(checked >= 4 * seeds(TABLES).count(), "the operator parser gave up too often");
}
