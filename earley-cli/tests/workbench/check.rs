use crate::support::Folder;

#[test]
fn a_sound_grammar_has_no_problems() {
    for grammar in ["calc.earley", "sums.bnf", "sums.jerly", "sums.ne"] {
        let run = Folder::new().run(&format!("check {grammar}")).exits(0);
        assert_eq!(
            run.prints(&format!(
                "{grammar}: no problems found\n{grammar}: unambiguous: it has no conflict\n"
            ))
            .err,
            ""
        );
    }
}

#[test]
fn the_macros_errors_are_drawn_on_the_source() {
    let folder = Folder::with("g.earley", "token Number = \"[0-9]+\";\npub rule S { Numbr }\n");
    folder.run("check g.earley").exits(2).says("g.earley:2:14").says("^^^^^").says("`Number`");
    folder.parse("g.earley", "1").exits(2).prints("").says("g.earley:2:14");
}

#[test]
fn the_macros_searches_run_and_obey_their_attributes() {
    let status = |attribute: &str| {
        let folder = Folder::with("g.earley", format!("{attribute} pub rule E {{ E \"+\" E, \"1\" }}"));
        let run = folder.run("check g.earley");
        (run.status, run.err.contains("[earley::ambiguous]"))
    };
    assert_eq!(status(""), (0, true));
    assert_eq!(status("#[allow(earley::ambiguous)]"), (0, false));
    assert_eq!(status("#[deny(earley::ambiguous)]"), (2, true));
    assert_eq!(status("#[ordered] #[accepts(\"1+\")]"), (2, false));
}

#[test]
fn other_formats_get_the_same_warnings() {
    let folder =
        Folder::with("rules", "S->a\nS->L\nL->Lb\nU->V\nV->U\nV->c").and("g.ne", r#"S -> [a-c] "x" | "bx""#);
    let run = folder.run("check rules").exits(0).says("`L` derives no text").says("`U` is never reached");
    run.says("`U` derives itself")
        .prints("rules: 0 errors, 4 warnings\nrules: unambiguous: it has no conflict\n");
    folder.run("check g.ne").exits(0).says(r#"`S` is ambiguous: "bx" has more than one parse"#);
    folder.run("check english.pcfg").exits(0).says("[earley::ambiguous]").says("I saw I");
    Folder::with("rules", "S->aS").run("check rules").exits(2).says("`S` derives no text");
}

#[test]
fn it_always_ends_with_a_verdict() {
    let sum = r#"pub rule E { E "+" E, "1" }"#;
    for (grammar, verdict, conflicts, reason) in [
        (r#"pub rule S { "if" S ("else" S | !"else"), "go" }"#, "unambiguous", 0, "no conflict"),
        (sum, "ambiguous", 1, "nothing settles"),
        (&format!("#[allow(earley::ambiguous)] {sum}"), "ambiguous", 1, "warning is turned off"),
        (&format!("#[ordered] {sum}"), "undecided", 1, "found no ambiguity that is left unsettled"),
        (r#"pub rule P { "a", "a" P "a" }"#, "undecided", 1, "gave up"),
        ("pub rule S { Missing }", "undecided", 0, "errors"),
    ] {
        let folder = Folder::with("g.earley", grammar);
        let out = folder.run("check g.earley").out;
        let last = out.lines().last().unwrap();
        assert!(last.starts_with(&format!("g.earley: {verdict}: ")) && last.contains(reason), "{out}");
        let object: serde_json::Value =
            serde_json::from_str(&folder.run("check g.earley --json").out).unwrap();
        assert_eq!(
            (object["verdict"].as_str(), object["conflicts"].as_u64()),
            (Some(verdict), Some(conflicts))
        );
        assert_eq!(object["example"].as_str(), (grammar == sum).then_some("1+1+1"));
    }
    assert!(
        Folder::new().run("check absent.earley --json").exits(2).out.contains(r#""verdict":"undecided""#)
    );
}

#[test]
fn conflicts_are_shown_on_request_in_any_format() {
    let folder =
        Folder::with("g.earley", r#"pub rule S { A "x" "y", B "x" "z" } rule A { "a" } rule B { "a" }"#)
            .and("rules", "S->Axy\nS->Bxz\nA->a\nB->a");
    for grammar in ["g.earley", "rules"] {
        folder.run(&format!("check {grammar}")).exits(0).says_nothing();
        folder.run(&format!("check {grammar} --conflicts")).exits(0).says("[earley::conflict]").says("`B`");
    }
}

#[test]
fn a_profile_lists_the_conflicts_that_a_text_met_the_dearest_first() {
    let grammar = r#"pub rule S { (Near | Far)* }
        rule Near { A "." "y", B "." "z" } rule A { "a" } rule B { "a" }
        rule Far { C "x"* "y", D "x"* "z" } rule C { "c" } rule D { "c" }"#;
    let folder = Folder::with("g.earley", grammar).and("text", format!("a.za.yc{}z\n", "x".repeat(5000)));
    let profile: serde_json::Value =
        serde_json::from_str(&folder.run("parse g.earley text --profile --json").exits(0).out).unwrap();
    let conflicts = profile["conflicts"].as_array().unwrap();
    let met: Vec<_> = conflicts.iter().map(|it| (it["times"].as_u64(), it["column"].as_u64())).collect();
    assert_eq!(met, [(Some(1), Some(8)), (Some(2), Some(2))], "{profile}");
    assert!(conflicts[0]["notes"].to_string().contains("`D = "), "{profile}");
    assert!(folder.run("parse g.earley text --profile").out.starts_with("met 2 conflicts: "));
    folder.run("parse g.earley -i a.x --profile").exits(1).says("expected");
}
