//! Help, exit statuses, colour and pipes.

use std::io::Read;

use crate::support::{Folder, Run};

#[test]
fn each_command_has_an_example() {
    let folder = Folder::new();
    assert!(folder.run("--help").exits(0).out.contains("  earley rules.txt question.txt"));
    for command in ["parse", "check", "convert", "generate", "diagram"] {
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("  earley {command} ")), "{help}");
    }
}

#[test]
fn bad_usage_is_status_2() {
    let folder = Folder::with("empty.cfg", "# nothing\n");
    for arguments in [
        "",
        "parse",
        "sums.jerly",
        "parse sums.ne x -i y",
        "parse sums.ne --count --json",
        "parse sums.ne --max-memory lots",
    ] {
        folder.run(arguments).exits(2).prints("");
    }
    folder.run("parse absent.ne").exits(2).says("cannot read absent.ne");
    folder.run("parse sums.ne absent.txt").exits(2).says("cannot read absent.txt");
    folder.run("parse empty.cfg").exits(2).says("has no rules");
    folder.run("chek sums.ne").exits(2).says("did you mean the command `check`?");
    folder.parse("sums.ne --html no/page.html", "1").exits(2).says("cannot write no/page.html");
    folder.run("convert sums.ne -o sums.ne").exits(2).says("would destroy");
}

#[test]
fn a_limit_is_status_3_and_names_its_flag() {
    let (folder, long) = (Folder::with("pairs", "S->SS\nS->a"), "a".repeat(200));
    folder.parse("pairs --max-steps 1000", &long).exits(3).says("`--max-steps` raises");
    folder.parse("pairs --max-memory 64K", &long).exits(3).says("`--max-memory` raises");
    folder.pipe("parse pairs --max-memory 100", &long).exits(3).says("`--max-memory` raises");
    assert!(folder.parse("pairs --max-steps 1000 --json", &long).exits(3).json()["failure"].is_string());
    let lines = format!("a\n{long}\nb\n");
    folder.pipe("parse pairs --lines --count --max-steps 1000", lines).exits(3).prints("1\n?\n0\n");
}

#[test]
fn a_format_is_told_by_its_content_or_given() {
    let folder = Folder::new();
    let samples = [
        ("calc.earley", "1+2"),
        ("english.pcfg", "I saw I"),
        ("sums.bnf", "1+2"),
        ("sums.jerly", "a+a"),
        ("sums.ne", "1+2"),
    ];
    for (sample, input) in samples {
        Folder::with("grammar.txt", folder.read(sample)).parse("grammar.txt", input).exits(0);
    }
    Folder::with("g.cfg", folder.read("sums.bnf")).parse("g.cfg", "1+2").exits(0);
    folder.parse("sums.ne --format nltk", "1 + 2").exits(0);
    Folder::with("g.txt", folder.read("sums.ne"))
        .parse("g.txt", "1 + 2")
        .exits(1)
        .says("`--format` names another");
}

#[test]
fn colour_is_only_for_a_terminal() {
    let folder = Folder::new();
    let plain = folder.parse("sums.ne --chart", "1+");
    assert!(!plain.out.contains('\u{1B}') && !plain.err.contains('\u{1B}'));
    let forced = Run::of(folder.command("parse sums.ne -i 1+").env("CLICOLOR_FORCE", "1"), b"");
    assert!(forced.out.contains("\u{1B}[") && forced.err.contains("\u{1B}["));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with("pairs", "S->SS\nS->a").and("many", "a\n".repeat(200_000));
    let endless = [
        "generate sums.ne -n 1000000000",
        "parse pairs --all 1000000000 -i aaaaaaaaaaaaaaaaaaaaaaaaa",
        "parse pairs many --lines",
    ];
    for arguments in endless {
        let mut child = folder.command(arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(folder.command("convert sums.ne").stdout(full), b"")
        .exits(2)
        .says("cannot write standard output");
}

#[test]
fn two_outputs_cannot_share_standard_output() {
    Folder::new().run("parse calc.earley -i 1 --json --dot -").exits(2).says("name a file");
}
