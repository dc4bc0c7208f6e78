//! The search for ambiguities, against brute force.

use std::collections::BTreeMap;

use earley_grammar::{
    cfg::{Cfg, Choice, NonterminalId, TerminalId},
    check::ambiguity::{Ambiguity, find},
    tables::compile,
};
use earley_runtime::tables::Symbol;

use crate::support::{
    generator,
    random::Random,
    reference::{Outcome, Reference},
    sentences,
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
    for input in sentences::all_short(cfg, 1100).iter().take_while(|input| input.len() <= 6) {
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
    let (mut ambiguous, mut clear) = (0, 0);
    for seed in 0..150 {
        let cfg = generator::grammar(&mut Random::new(seed));
        let found = search(&cfg);
        for ambiguity in &found {
            let terminal = |symbol: &Symbol| TerminalId::from_index(symbol.index() - Symbol::BUILT_IN);
            let input: Vec<_> = ambiguity.tokens.iter().map(terminal).collect();
            let outcome = Reference::of(&cfg, &input).parse();
            assert!(!matches!(outcome, Ok(Outcome::Tree(_))), "seed {seed}: {ambiguity:?}\n{}", show(&cfg));
        }
        for (nonterminal, length) in brute_force(&cfg) {
            // Where readings are settled, the shortest input of one item may be passed over for another's.
            let is_plain = cfg.nonterminals.iter().all(|it| it.choice == Choice::Unsettled);
            let is_as_good =
                |it: &Ambiguity| !is_plain || (it.nonterminal == nonterminal && it.tokens.len() <= length);
            assert!(found.iter().any(is_as_good), "seed {seed}: {nonterminal:?} in {length}\n{}", show(&cfg));
        }
        *if found.is_empty() { &mut clear } else { &mut ambiguous } += 1;
    }
    assert!(ambiguous > 30 && clear > 30, "{ambiguous} ambiguous and {clear} clear");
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
fn forks_alone_are_no_ambiguity() {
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
