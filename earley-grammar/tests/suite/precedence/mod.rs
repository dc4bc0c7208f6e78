//! Precedence against a small operator parser, on random tables of operators.

mod optional;
mod yacc;

use earley_grammar::{
    cfg::{Associativity, Cfg, Choice, NonterminalId, Precedence, Role, Symbol, TerminalId},
    tables::compile_with,
};
use earley_runtime::{ErrorKind, engine::Engine, lexer::Input, tables::Start};

use crate::support::{
    random::{Random, seeds},
    recorder::{Recorder, Refusals},
    reference::Reference,
    sentences::{damage, sample, span, text},
    trial::{VARIANTS, Verdict, same, values},
    written::{add_literal, give_all_values, show, spaced},
};

const TABLES: u64 = 60;
const MOST_TREES: usize = 200;

/// `E` is an operand and `o` an operator: infix, prefix, postfix, three kinds of mixfix, and juxtaposition.
const SHAPES: [&str; 12] =
    ["EoE", "EoE", "EoE", "EoE", "oE", "oE", "Eo", "Eo", "EoEoE", "oEoE", "EoEo", "EE"];

fn operator_table(random: &mut Random) -> Cfg {
    let mut cfg = spaced();
    let expression = cfg.add_nonterminal("E", Role::Item);
    cfg.entries.push(expression);
    let sides = [
        Associativity::Left,
        Associativity::Left,
        Associativity::Right,
        Associativity::Right,
        Associativity::None,
    ];
    let levels = [0, 1, 5, 6].map(|level| Precedence { level, associativity: random.pick(&sides) });
    let some_have_no_level = random.one_in(3);
    let mut shapes = vec!["o", "o", "oEo"];
    shapes.truncate(random.between(1, 3));
    shapes.extend((0..random.between(2, 6)).map(|_| random.pick(&SHAPES)));
    random.shuffle(&mut shapes);
    for shape in shapes {
        let part = |kind| if kind == 'E' { operand(&mut cfg, random) } else { operator(&mut cfg, random) };
        let body = shape.chars().map(part).collect();
        let levelled =
            (shape.starts_with('E') || shape.ends_with('E')) && !(some_have_no_level && random.one_in(3));
        cfg.add_rule(expression, body).precedence = levelled.then(|| random.pick(&levels));
    }
    let choice = random.pick(&[Choice::Unsettled, Choice::Ordered]);
    cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = choice);
    give_all_values(&mut cfg);
    cfg
}

fn operand(cfg: &mut Cfg, random: &mut Random) -> Symbol {
    let expression = Symbol::Nonterminal(NonterminalId(0));
    if !random.one_in(8) {
        return expression;
    }
    let wrapper = cfg.add_nonterminal(format!("W{}", cfg.nonterminals.len()), Role::Wrapper);
    cfg.add_rule(wrapper, vec![expression]);
    Symbol::Nonterminal(wrapper)
}

/// Now and then one that is in use already, as `-` is both prefix and infix.
fn operator(cfg: &mut Cfg, random: &mut Random) -> Symbol {
    let known = cfg.terminals.len();
    Symbol::Terminal(if known > 0 && random.one_in(12) {
        TerminalId::from_index(random.below(known))
    } else {
        add_literal(cfg, &char::from(b'a' + known as u8).to_string())
    })
}

fn check(cfg: &Cfg, start: Start, sentence: &[TerminalId], yacc: &yacc::Parses) -> Verdict {
    let (mut engine, text) = (Engine::new(), text(cfg, sentence));
    let mut recorder = Recorder::new(cfg, Refusals::None);
    let parsed = engine.parse(start, Input::Text(&text), &mut recorder).map(|()| recorder.take());
    if yacc.values.is_empty() {
        let stop = span(yacc.viable, sentence.len().min(yacc.viable + 1));
        return same("the error's span", parsed.map_err(|error| error.span()), Err(stop));
    }
    let forest = engine.forest(start, Input::Text(&text)).map_err(|error| error.to_string())?;
    let trees: Vec<_> = values(cfg, &forest, usize::MAX).into_iter().collect::<Result<_, _>>()?;
    same("trees", sorted(&trees), sorted(&yacc.values))?;
    check_order(cfg, sentence, &trees)?;
    let settled = trees.len() == 1 || cfg.nonterminals[0].choice == Choice::Ordered;
    let wanted = if settled { Ok(trees[0].clone()) } else { Err(ErrorKind::Ambiguous) };
    same("parse", parsed.map_err(|error| error.kind()), wanted)
}

/// Precedence takes trees away, and leaves the rest in their order.
fn check_order(cfg: &Cfg, sentence: &[TerminalId], trees: &[String]) -> Verdict {
    if trees.len() == 1 {
        return Ok(());
    }
    let all = Reference::of(cfg, sentence).trees(MOST_TREES).unwrap_or_default();
    let kept: Vec<_> = all.iter().map(|tree| tree.value(cfg)).filter(|value| trees.contains(value)).collect();
    same("the order of trees", &trees[..kept.len()], &kept)
}

fn sorted(values: &[String]) -> Vec<&String> {
    let mut values: Vec<_> = values.iter().collect();
    values.sort();
    values
}

#[test]
fn gives_the_trees_of_yacc() {
    let (mut checked, mut too_ambiguous) = (0, 0);
    for seed in seeds(TABLES) {
        let random = &mut Random::new(seed);
        let cfg = operator_table(random);
        let variants = [VARIANTS[0], VARIANTS[random.between(1, 3)]];
        let compiled = variants.map(|options| compile_with(&cfg, options).unwrap());
        for longest in [5, 6, 7, 8, 8, 9, 9, 10, 11, 12] {
            let mut sentence = sample(&cfg, random, longest);
            if random.one_in(8) {
                damage(&cfg, random, &mut sentence);
            }
            let yacc = yacc::parse(&cfg, &sentence).filter(|parses| parses.values.len() <= MOST_TREES);
            let Some(yacc) = yacc else {
                too_ambiguous += 1;
                continue;
            };
            checked += 1;
            for (options, compiled) in variants.iter().zip(&compiled) {
                if let Err(fault) = check(&cfg, compiled.tables().start(0), &sentence, &yacc) {
                    let text = text(&cfg, &sentence);
                    panic!("EARLEY_SEED={seed}\n{}on {text:?}: {fault}\nwith {options:?}", show(&cfg));
                }
            }
        }
    }
    println!("{checked} inputs checked, {too_ambiguous} too ambiguous");
    assert!(too_ambiguous <= 10 + checked / 20, "the operator parser gave up too often");
}
