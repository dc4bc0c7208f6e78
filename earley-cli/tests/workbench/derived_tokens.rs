//! The tokens that `convert` finds for a grammar of characters.

use fastrand::Rng;

use crate::support::{assert_converts_to, assert_same_sentences, compare_with_conversion};

#[test]
fn white_space_on_both_sides_of_everything_becomes_a_skip() {
    let rules = "text = ws value ws\nvalue = number / open [value *(comma value)] close\nopen = ws \"[\" ws\nclose = ws \"]\" ws\ncomma = ws \",\" ws\nnumber = 1*DIGIT [\".\" 1*DIGIT]\nws = *(SP / LF)";
    let pieces = [r#"skip r"[\n ]+";"#, r#"token Number = r"[0-9]+(\.[0-9]+)?";"#, r#""[" Value ** "," "]""#];
    assert_converts_to("g.abnf", rules, &pieces);
    assert_same_sentences("g.abnf", rules, &["1", "[", "]", ",", " "]);
}

#[test]
fn white_space_that_could_go_to_either_side_goes_to_the_first() {
    let rules = "list = \"(\" *(ws item ws) \")\"\nitem = \"x\" / list\nws = *SP";
    assert_converts_to("g.abnf", rules, &["token Ws = \" +\";", "(Ws | !Ws)"]);
    assert_same_sentences("g.abnf", rules, &["x", "(", ")", " "]);
}

#[test]
fn white_space_moves_to_after_the_token_that_it_follows() {
    let rules =
        "list = \"(\" [items] ws \")\"\nitems = ws item ws [\",\" [items]]\nitem = \"x\" / list\nws = *SP";
    assert_converts_to("g.abnf", rules, &["\"(\" Ws? items:Items? \")\""]);
    assert_same_sentences("g.abnf", rules, &["x", "(", ")", ",", " "]);
}

#[test]
fn a_rule_stays_in_pieces_where_the_longest_match_would_lose_a_sentence() {
    let rules = "s = word %s\"a\" number / \"(\" s \")\"\nword = 1*%x61-62\nnumber = 1*DIGIT";
    assert_converts_to("g.abnf", rules, &["token Number = \"[0-9]+\";", "struct Word = "]);
    assert_same_sentences("g.abnf", rules, &["a", "b", "1", "("]);
}

#[test]
fn a_grammar_that_is_all_regular_keeps_its_fields() {
    let rules = "address = user \"@\" host\nuser = 1*(ALPHA / \"%\" 2HEXDIG)\nhost = label *(\".\" label)\nlabel = 1*ALPHA";
    assert_converts_to(
        "g.abnf",
        rules,
        &["pub struct Address = user:User \"@\" host:Host;", "struct Host = Label ++ \".\";", "token User ="],
    );
}

#[test]
fn a_literal_that_a_letter_may_follow_is_not_kept_from_it() {
    let rules = "s = %s\"ab\" name / \"(\" s name \")\"\nname = 1*%x61-62";
    assert_same_sentences("g.abnf", rules, &["a", "b", "(", ")"]);
}

/// The leaves of random grammars in one notation, and how it writes the rest.
struct Notation {
    file: &'static str,
    leaves: &'static [&'static str],
    /// Each has `_` in the place of its operand.
    operators: &'static [&'static str],
    defines: &'static str,
    bar: &'static str,
}

const ABNF: Notation = Notation {
    file: "g.abnf",
    leaves: &[
        "%x61",
        "%x62",
        "%x2E",
        "%x20",
        "%x61.62",
        "%x61.61",
        "%x62.2E.61",
        "%x61-62",
        "%x2E-61",
        "\"a\"",
        "ws",
        "ws",
    ],
    operators: &["(_)", "[_]", "*(_)", "1*(_)", "2(_)", "1*2(_)"],
    defines: "=",
    bar: "/",
};

/// White space may stand between its terminals.
const BNF: Notation = Notation {
    file: "g.bnf",
    leaves: &["'a'", "'a'", "'b'", "'.'", "'ab'", "'a.'", "'b a'", "[a-b]"],
    operators: &["( _ )", "[ _ ]", "{ _ }", "( _ )+"],
    defines: "::=",
    bar: "|",
};

impl Notation {
    /// A rule mostly uses later rules, so that many are regular. Each has an alternative that ends.
    fn grammar(&self, random: &mut Rng) -> String {
        let count = random.usize(2..=5);
        let mut rule = |nth: usize| {
            let alternatives: Vec<_> =
                (0..random.usize(1..=3)).map(|at| self.sequence(random, nth, count, at > 0, 0)).collect();
            format!("r{nth} {} {}\n", self.defines, alternatives.join(&format!(" {} ", self.bar)))
        };
        (0..count).map(&mut rule).collect::<String>()
            + if self.leaves.contains(&"ws") { "ws = *%x20" } else { "" }
    }

    fn sequence(
        &self,
        random: &mut Rng,
        rule: usize,
        count: usize,
        may_recurse: bool,
        depth: usize,
    ) -> String {
        let part = |random: &mut Rng| match random.usize(..10) {
            0..3 if rule + 1 < count => format!("r{}", random.usize(rule + 1..count)),
            3 if may_recurse => format!("r{}", random.usize(..=rule)),
            4..7 if depth < 2 => {
                let arms: Vec<_> = (0..1 + random.usize(..3) / 2)
                    .map(|_| self.sequence(random, rule, count, may_recurse, depth + 1))
                    .collect();
                random.choice(self.operators).unwrap().replace('_', &arms.join(&format!(" {} ", self.bar)))
            }
            _ => random.choice(self.leaves).unwrap().to_string(),
        };
        (0..random.usize(1..=3 - depth.min(1))).map(|_| part(random)).collect::<Vec<_>>().join(" ")
    }

    /// `EARLEY_SCALE=20` tries twenty times as many grammars.
    fn assert_conversions_keep_the_language(&self, usual: u64) {
        let count = usual * std::env::var("EARLEY_SCALE").map_or(1, |scale| scale.parse().unwrap());
        let (mut with_patterns, mut with_sentences) = (0, 0);
        for seed in 0..count {
            let rules = self.grammar(&mut Rng::with_seed(seed));
            let (source, sentences) = compare_with_conversion(
                self.file,
                &rules,
                &["a", "b", ".", " "],
                4 + usize::from(seed % 8 == 0),
            );
            with_patterns +=
                u64::from(source.lines().any(|line| line.contains("token ") && line.contains(['*', '+'])));
            with_sentences += u64::from(sentences > 1);
        }
        assert!(
            with_patterns * 5 >= count && with_sentences * 2 > count,
            "{with_patterns}, {with_sentences} of {count}"
        );
    }
}

#[test]
fn random_grammars_of_characters_keep_their_languages() {
    ABNF.assert_conversions_keep_the_language(40);
}

#[test]
fn random_grammars_with_white_space_between_terminals_keep_their_languages() {
    BNF.assert_conversions_keep_the_language(20);
}
