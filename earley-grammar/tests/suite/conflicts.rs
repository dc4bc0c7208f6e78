//! What counts as a conflict, with Bison as the judge, and what is said of one.

use std::{
    collections::BTreeMap,
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

use earley_grammar::{Grammar, check::conflict::describe};
use earley_runtime::{engine::Engine, lexer::Input};

use crate::support::{
    random::{Random, seeds},
    sentences,
};

fn read(text: &str) -> Grammar {
    Grammar::from_file(
        "g",
        format!("#![allow(earley::ambiguous)] skip \" \"; {text}").as_bytes(),
        Path::new("."),
    )
}

/// Each conflict's message, notes and help.
fn conflicts(text: &str) -> Vec<Vec<String>> {
    let grammar = read(text);
    let described =
        describe(grammar.compiled.as_ref().unwrap_or_else(|| panic!("{:?}", grammar.diagnostics)));
    described.into_iter().map(|it| [vec![it.message], it.notes, Vec::from_iter(it.help)].concat()).collect()
}

#[test]
fn groups_options_tests_and_fallbacks_bring_no_conflict() {
    for text in [
        r#"pub rule S { ("a" "b")? "c", "a" "b" "c" "d" }"#,
        r#"pub rule S { "(" "x"* ")" "=", "(" "x"+ ")" ";" }"#,
        r#"pub rule S { "a"? "b"? "c"? "d"? "e"? ".", "a" "b"? "c" "d"? "e" "!" }"#,
        // LR(1), but not LALR(1).
        r#"pub rule S { "a" E "c", "a" F "d", "b" F "c", "b" E "d" } rule E { "e" } rule F { "e" }"#,
        r#"pub rule S { Block, !"{" E ";" } rule Block { "{" S* "}" } rule E { Block, "x" }"#,
        r#"pub rule B { (S Done)* } rule Done { #[earley::fallback] () }
           rule S { "x" "=" P, P "(" ")" } rule P { "x", "(" "x" ")", P "(" ")" }"#,
        r#"pub rule E { "x", #[left(1)] E "or" E, #[right(2)] "not" E, #[left(4)] E "+" E, #[right(5)] "-" E,
           #[right(6)] E "^" E, #[left(3)] E "is" }"#,
    ] {
        assert_eq!(conflicts(text), Vec::<Vec<String>>::new(), "{text}");
    }
}

#[test]
fn a_conflict_shows_a_shortest_text_the_moves_and_a_cure() {
    assert_eq!(
        conflicts(r#"pub rule S { "if" S ("else" S)?, "go" }"#),
        [[
            r#"conflict after `if if go`: with "else" next, there are 2 ways to go on"#,
            r#"either the token is read in `S = "if" S • ("else" S)?`"#,
            r#"or `S = "if" S ("else" S)?` ends here"#,
            r#"if the token is always meant to be read, put `!"else"` where `S` ends without it"#,
        ]]
    );
    assert_eq!(
        conflicts(r#"pub rule S { Label "x" "!", "x" "?" } rule Label { (), "l" }"#)[0][..3],
        [
            r#"conflict at the start: with "x" next, there are 2 ways to go on"#,
            "either the token is read in the whole `S`",
            "or `Label = ()` ends here",
        ]
    );
}

#[test]
fn a_soft_keyword_is_a_conflict_only_where_both_readings_can_stand() {
    let grammar =
        |rules| format!(r#"#[reserved] #[soft("let")] token N = "[a-z]+"; pub rule S {{ {rules} }}"#);
    assert_eq!(conflicts(&grammar(r#""let" N "=" N"#)).len(), 0);
    let found = conflicts(&grammar(r#""let" N "=" N, N "=" N"#));
    assert_eq!(found[0][0], r#"conflict at the start: "let" can be read as a keyword or as `N`"#);
    assert_eq!(found.len(), 1);
}

#[test]
fn the_warning_is_off_until_an_item_asks_for_it() {
    let rules = |attribute| {
        format!(r#"pub rule S {{ A "x" "y", B "x" "z" }} rule A {{ "a" }} {attribute} rule B {{ "a" }}"#)
    };
    assert!(read(&rules("")).diagnostics.is_empty());
    assert_eq!(read(&rules("#[warn(earley::conflict)]")).diagnostics.len(), 1);
    assert!(read(&rules("#[deny(earley::conflict)]")).has_errors());
}

/// A part of a random rule, as we write it and as the sequences of yacc's symbols that it stands for.
struct Part {
    ours: String,
    written_out: Vec<String>,
}

/// A random grammar in both notations.
struct Pair<'r> {
    random: &'r mut Random,
    items: usize,
    /// The names of yacc's left-recursive lists, by our spelling of the repeat.
    lists: BTreeMap<String, String>,
    yacc: String,
}

impl Pair<'_> {
    fn symbol(&mut self) -> Part {
        if self.random.one_in(3) {
            let name = format!("N{}", self.random.below(self.items));
            return Part { ours: name.clone(), written_out: vec![name] };
        }
        let letter = self.random.pick(&['a', 'b', 'c', 'd', 'e']);
        Part { ours: format!("\"{letter}\""), written_out: vec![format!("'{letter}'")] }
    }

    fn sequence(&mut self, depth: usize) -> Part {
        let mut whole = Part { ours: String::new(), written_out: vec![String::new()] };
        for _ in 0..self.random.between(1, 2 + depth) {
            let part = self.part(depth);
            whole.ours = format!("{} {}", whole.ours, part.ours);
            let with_each = |before| part.written_out.iter().map(move |after| format!("{before} {after}"));
            whole.written_out = whole.written_out.iter().flat_map(with_each).collect();
        }
        whole
    }

    fn part(&mut self, depth: usize) -> Part {
        let mut part = self.symbol();
        if depth > 1 && self.random.one_in(5) {
            let arms: Vec<Part> = (0..self.random.between(1, 2)).map(|_| self.sequence(depth - 1)).collect();
            part.ours = format!("({})", arms.iter().map(|arm| &*arm.ours).collect::<Vec<_>>().join(" |"));
            part.written_out = arms.into_iter().flat_map(|arm| arm.written_out).collect();
        }
        let operator = self.random.pick(&["", "", "", "", "", "", "?", "?", "*", "+", "**", "++"]);
        let (ours, yacc) = if operator.len() == 2 { ("\",\"", "','") } else { ("", "") };
        if operator.starts_with(['*', '+']) {
            let new = format!("L{}", self.lists.len());
            let list = self.lists.entry(format!("{} {ours}", part.ours)).or_insert_with(|| {
                for element in &part.written_out {
                    self.yacc += &format!("{new}: {element} | {new} {yacc} {element};\n");
                }
                new
            });
            part.written_out = vec![list.clone()];
        }
        part.written_out.extend(operator.starts_with(['?', '*']).then(String::new));
        Part { ours: format!("{} {operator} {ours}", part.ours), ..part }
    }

    /// Adds infix, prefix and postfix operators to an item, and gives their declarations for yacc.
    fn operators(&mut self, item: &str, ours: &mut String) -> String {
        let mut declarations = String::new();
        for (level, sign) in ['+', '-', '*', '/', '^'].into_iter().take(self.random.between(1, 5)).enumerate()
        {
            let side = self.random.pick(&["left", "right", "nonassoc"]);
            let (before, after) = self.random.pick(&[(item, item), (item, item), ("", item), (item, "")]);
            declarations += &format!("%{side} '{sign}'\n");
            self.yacc += &format!("{item}: {before} '{sign}' {after};\n");
            *ours += &format!("#[{side}({level})] {before} \"{sign}\" {after}, ");
        }
        declarations
    }
}

fn random_pair(random: &mut Random) -> (String, String) {
    let items = random.between(1, 4);
    let mut pair = Pair { random, items, lists: BTreeMap::new(), yacc: String::new() };
    let (mut ours, mut declarations) = (String::from("pub "), String::from("%start N0\n"));
    for item in (0..items).map(|item| format!("N{item}")) {
        ours += &format!("rule {item} {{ ");
        for _ in 0..pair.random.between(1, 3) {
            let Part { ours: parts, written_out } = pair.sequence(2);
            ours += &format!("{parts}, ");
            pair.yacc += &format!("{item}: {};\n", written_out.join(" | "));
        }
        if item == "N0" && pair.random.one_in(3) {
            declarations += &pair.operators(&item, &mut ours);
        }
        ours += "} ";
    }
    (ours, format!("{declarations}%%\n{}", pair.yacc))
}

/// Whether Bison finds no conflict, or `None` if there is no Bison.
fn bison_takes(grammar: &str) -> Option<bool> {
    let arguments = ["-fsyntax-only", "-Wnone", "-Werror=conflicts-sr", "-Werror=conflicts-rr", "/dev/stdin"];
    let mut bison =
        Command::new("bison").args(arguments).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    bison.stdin.take()?.write_all(grammar.as_bytes()).ok()?;
    Some(bison.wait().ok()?.success())
}

#[test]
fn what_bison_takes_has_no_conflict_and_never_enters_the_general_loop() {
    if bison_takes("%%\ns: 'a';") != Some(true) {
        assert!(std::env::var_os("CI").is_none(), "Bison 3.4 or later is needed");
        return eprintln!("skipped: Bison 3.4 or later is not installed");
    }
    let (mut engine, mut taken, mut accepted, seeds) = (Engine::new(), 0, 0, seeds(600));
    for seed in seeds.clone() {
        let random = &mut Random::new(seed);
        let (ours, yacc) = random_pair(random);
        if bison_takes(&yacc) != Some(true) {
            continue;
        }
        // A grammar with an item that derives no text has no tables.
        let Some(compiled) = read(&ours).compiled else { continue };
        assert_eq!(
            describe(&compiled).first().map(|it| (&it.message, &it.notes)),
            None,
            "EARLEY_SEED={seed}: {ours}"
        );
        let (cfg, tables) = (&compiled.expanded.cfg, compiled.tables());
        for length in 0..16 {
            let text = sentences::text(cfg, &sentences::sample(cfg, random, 2 * length));
            // A sample that finds no short sentence is none. A forest never uses the deterministic mode.
            let is_sentence = engine.forest(tables.start(0), Input::Text(&text)).is_ok();
            let is_accepted = engine.recognize(tables.start(0), Input::Text(&text)).is_ok();
            assert_eq!(
                (is_accepted, engine.work().handovers),
                (is_sentence, 0),
                "EARLEY_SEED={seed}: {ours} on {text}"
            );
            accepted += usize::from(is_accepted);
        }
        taken += 1;
    }
    assert!(taken >= seeds.count() / 10 && accepted >= 8 * taken, "{taken} grammars, {accepted} sentences");
}
