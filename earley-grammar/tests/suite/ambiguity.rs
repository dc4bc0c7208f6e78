//! The search for ambiguities, against brute force.

use std::collections::BTreeMap;

use earley_grammar::{
    cfg::{Cfg, Choice, NonterminalId, TerminalId},
    check::ambiguity::{Ambiguity, Doubt, Verdict, find, verdict},
    tables::compile,
};
use earley_runtime::tables::Symbol;

use crate::support::{
    generator,
    random::{Random, seeds},
    reference::{Outcome, Reference},
    sentences::{self, has_tests},
    written::{read, show},
};

fn search(cfg: &Cfg) -> Vec<Ambiguity> {
    find(&compile(cfg).unwrap(), |_| true)
}

fn texts(cfg: &Cfg) -> Vec<String> {
    search(cfg).into_iter().map(|found| format!("{}: {}", found.piece.name(), found.text.unwrap())).collect()
}

/// For each nonterminal that `parse` blames within six tokens, the length of the shortest such input.
fn brute_force(cfg: &Cfg) -> BTreeMap<NonterminalId, usize> {
    let mut shortest = BTreeMap::new();
    for input in &sentences::all_within(cfg, 6, usize::MAX) {
        let reference = Reference::of(cfg, input);
        if reference.accepts()
            && let Ok(Outcome::Ambiguous(node)) = reference.parse()
        {
            shortest.entry(node.nonterminal().unwrap()).or_insert(input.len());
        }
    }
    shortest
}

#[test]
fn finds_what_brute_force_finds_and_nothing_false() {
    let (mut ambiguous, mut clear, mut missed) = (0, 0, Vec::new());
    for seed in seeds(150) {
        let cfg = generator::grammar(&mut Random::new(seed));
        let found = search(&cfg);
        // The reference cannot read longer inputs.
        for ambiguity in found.iter().filter(|it| it.tokens.len() < 64) {
            let terminal = |symbol: &Symbol| TerminalId::from_index(symbol.index() - Symbol::BUILT_IN);
            let input: Vec<_> = ambiguity.tokens.iter().map(terminal).collect();
            let reference = Reference::of(&cfg, &input);
            // The reference gives up only where there are too many trees to list.
            let is_true = reference.accepts() && !matches!(reference.parse(), Ok(Outcome::Tree(_)));
            assert!(is_true, "seed {seed}: {ambiguity:?}\n{}", show(&cfg));
        }
        for (nonterminal, length) in brute_force(&cfg) {
            // Where `#[ordered]` drops readings, the first inputs that the search tries may not be ambiguous.
            let is_plain = cfg.nonterminals.iter().all(|it| it.choice == Choice::Unsettled);
            let is_as_good =
                |it: &Ambiguity| it.nonterminal == nonterminal && (!is_plain || it.tokens.len() <= length);
            if !found.iter().any(is_as_good) {
                missed.push(format!(
                    "seed {seed}: {nonterminal:?} in {length}, not {:?}\n{}",
                    texts(&cfg),
                    show(&cfg)
                ));
            }
        }
        *if found.is_empty() { &mut clear } else { &mut ambiguous } += 1;
    }
    println!("{ambiguous} ambiguous, {clear} clear, {} missed\n{}", missed.len(), missed.concat());
    assert!(ambiguous > 30 && clear > 30);
    // The search is bounded. So none at the usual scale, and a few in thousands.
    assert!(missed.len() <= (ambiguous + clear) / 500);
}

#[test]
fn gives_a_shortest_input_for_each_kind() {
    assert_eq!(texts(&read("E = E + E | x")), ["E: x + x + x"]);
    assert_eq!(texts(&read("S = i S | i S e S | x")), ["S: i i x e x"]);
    assert_eq!(texts(&read("S = ( O O ); O = x |")), ["S: ( x )"]);
    assert_eq!(texts(&read("S = a N b; N = A | B; A = ; B =")), ["N: a b"]);
    assert_eq!(texts(&read("S = S | x")), ["S: x"]);
    assert_eq!(
        texts(&read("S = A | B; A = a A b | c; B = a a a B b b b | a a a c b b b")),
        ["S: a a a c b b b"]
    );
}

#[test]
fn each_item_of_a_cycle_is_tried_where_the_cycle_can_be_left() {
    assert_eq!(texts(&read("B = C | a; C = B | b")), ["B: a", "C: b"]);
}

#[test]
fn conflicts_alone_are_no_ambiguity() {
    assert!(texts(&read("S = L a | M b; L = L A | ; M = M B | ; A = x; B = x")).is_empty());
    assert!(texts(&read("S = a S a | b S b | a | b |")).is_empty());
}

#[test]
fn looks_past_what_is_settled_or_allowed() {
    let mut cfg = read("S = E | a a a a a a a a a a T; E = E + E | E * E | E E | x; T = i T | i T e T | E");
    let allowed = find(&compile(&cfg).unwrap(), |nonterminal| nonterminal != NonterminalId(1));
    assert_eq!(allowed.iter().map(|it| it.piece.name()).collect::<Vec<_>>(), ["T"]);
    cfg.nonterminals[1].choice = Choice::Ordered;
    assert_eq!(texts(&cfg), ["T: a a a a a a a a a a i i x e x"]);
}

#[test]
fn a_reading_that_order_drops_does_not_count() {
    let mut cfg = read("S = x | A; A = x | x");
    cfg.nonterminals[0].choice = Choice::Ordered;
    assert!(texts(&cfg).is_empty());
    let mut cfg = read("S = x | A | ( A ); A = x | x");
    cfg.nonterminals[0].choice = Choice::Ordered;
    assert_eq!(texts(&cfg), ["A: ( x )"]);
}

#[test]
fn starts_from_any_entry() {
    let mut cfg = read("S = x; T = [ L ]; L = L L | x");
    cfg.entries.push(NonterminalId(1));
    let found = search(&cfg);
    assert_eq!((found[0].entry, found[0].text.as_deref()), (1, Some("[ x x x ]")));
}

#[test]
fn no_grammar_that_brute_force_finds_ambiguous_is_called_unambiguous() {
    let mut counts = BTreeMap::new();
    for seed in seeds(400) {
        let random = &mut Random::new(seed);
        let mut cfg =
            if seed % 2 == 0 { generator::grammar(random) } else { generator::grammar_with_tests(random) };
        // Only a proof is at stake here, and with everything settled there is nothing to search for.
        cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Ordered);
        let verdict = verdict(&compile(&cfg).unwrap());
        *counts.entry((has_tests(&cfg), verdict == Verdict::Unambiguous)).or_insert(0) += 1;
        if verdict != Verdict::Unambiguous {
            continue;
        }
        let mut inputs = sentences::all_short(&cfg, 60);
        inputs.extend([8, 10, 12].map(|longest| sentences::sample(&cfg, random, longest)));
        for input in &inputs {
            let gaps = (0..=input.len()).map(|_| random.pick(&["", " ", "\n"])).collect();
            let reference = Reference::with_gaps(&cfg, input, gaps, false);
            let is_single = !reference.accepts() || reference.count() == Some(1u8.into());
            assert!(is_single, "seed {seed}: {input:?}\n{}", show(&cfg));
        }
    }
    assert!(counts.len() == 4 && counts.values().all(|&count| count >= 10), "{counts:?}");
}

#[test]
fn with_tests_it_finds_what_brute_force_finds() {
    let (mut ambiguous, mut missed) = (0, Vec::new());
    for seed in seeds(40) {
        let mut cfg = generator::grammar_with_tests(&mut Random::new(seed));
        cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Unsettled);
        let has_two = |input: &Vec<TerminalId>| {
            let reference = Reference::of(&cfg, input);
            reference.accepts() && reference.count() != Some(1u8.into())
        };
        if sentences::all_short(&cfg, 60).iter().any(has_two) {
            ambiguous += 1;
            let is_found = verdict(&compile(&cfg).unwrap()) == Verdict::Ambiguous;
            missed.extend((!is_found).then(|| format!("seed {seed}\n{}", show(&cfg))));
        }
    }
    println!("{ambiguous} ambiguous, {} missed\n{}", missed.len(), missed.concat());
    assert!(ambiguous >= 10 && missed.len() <= ambiguous / 50);
}

#[test]
fn a_verdict_is_a_proof_an_example_or_a_doubt() {
    let judge = |source| verdict(&compile(&read(source)).unwrap());
    assert_eq!(judge("E = E + T | T; T = x | ( E )"), Verdict::Unambiguous);
    assert_eq!(judge("E = E + E | x"), Verdict::Ambiguous);
    assert_eq!(judge("S = A x y | B x z; A = a; B = a"), Verdict::Undecided(Doubt::NothingFound));
    assert_eq!(judge("S = a S a | b S b | a | b |"), Verdict::Undecided(Doubt::GaveUp));
}
