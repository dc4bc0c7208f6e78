"""What `earley convert` writes must compile with no warning, and parse what the original does and nothing else."""

import json
import os
import random
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import ROOT, SAMPLES, all_texts, earley, parse_each, random_nearley, random_rules, sentences, spell

MANIFEST = f"""
[package]
name = "converted"
edition = "2024"

[dependencies]
earley-parser = {{ path = {json.dumps(str(ROOT))} }}

[profile.dev]
debug = "line-tables-only"
"""

MAIN = """
#![deny(warnings)]
#![allow(dead_code)]

fn check(name: &str, cases: &str, parses: fn(&str) -> bool) {
    for (verdict, text) in cases.lines().map(|line| line.split_at(1)) {
        assert_eq!(parses(text), verdict == "+", "{text:?} in {name}");
    }
}
"""

AWKWARD = """
self -> Self Vec | a-b a/b | Missing
Self -> '"' | '[a-z]+'
Vec -> '\\' | 名
a-b -> 'é' |
a/b -> 'a.'
名 -> 'b'
"""


ANTLR = """
grammar G; s: (e (';' | EOF))+ ; // Some operators
e: <assoc=right> type=e '.' self=e # Dot | 'a' e? # Call | (B | 'b' B)+ # Bs;
B: 'b'+ | '<' .*? '>'; UNUSED: 'ab'; WS: ' ' -> skip;
"""

YACC = "%token NUM\n%left '+'\n%%\ne: e '+' e | NUM | '(' list ')';\nlist: %empty | list e;"


def grammars(draw: random.Random) -> Iterator[tuple[str, str]]:
    for sample in sorted(SAMPLES.iterdir()):
        yield sample.suffix, sample.read_text(encoding="utf-8")
    yield ".cfg", AWKWARD
    yield ".g4", ANTLR
    yield ".ebnf", "s ::= (w - 'ab') ('.' ' '* w)*\nw ::= [ab]+"
    yield ".abnf", 's = 2*3(ws word ws ["."]) / "(" s ")"\nword = 1*%x61-62\nws = *SP'
    yield ".ne", '@builtin "string.ne"\n@builtin "number.ne"\nValue -> dqstring | jsonfloat | [^\\0-~]\n'
    for _ in range(3):
        yield ".ne", random_nearley(draw)
        yield ".cfg", spell(random_rules(draw, ["'a'", "'b'", "'ab'"]))
        yield ".cfg", spell(random_rules(draw, ["'a'", "'.'", "'a.'"]))
        bnf = spell(random_rules(draw, ['"a"', '"b"', '"ab"']), empty='""')
        yield ".bnf", re.sub("[A-Z]", r"<\g<0>>", bnf).replace("->", "::=")


def add_module(source: Path, name: str, grammar: Path) -> tuple[str, int]:
    """Gives the statement that checks the module, and the number of its cases."""
    converted = earley("convert", grammar, statuses=[0]).stdout
    (source / f"{name}.rs").write_text(converted, encoding="utf-8")
    own = [text for text in sentences(grammar, 20, 12) if "\r" not in text]
    inputs = [*own, *(text.replace(" ", "", 1) for text in own), *(text[1:] for text in own), *all_texts("ab. ", 4)]
    verdicts = ["+" if found["accepted"] else "-" for found in parse_each(grammar, inputs)]
    assert "+" in verdicts, grammar
    (source / f"{name}.txt").write_text("".join(f"{v}{text}\n" for v, text in zip(verdicts, inputs, strict=True)), encoding="utf-8")
    entry = re.findall(r"pub (?:rule|enum|struct) (\w+)", converted)[0]
    return f'check("{name}", include_str!("{name}.txt"), |text| {name}::{name}::{entry}::parse(text).is_ok());', len(inputs)


def add_specification(source: Path, grammar: Path, *flags: str) -> tuple[str, int]:
    """The same for a public grammar, whose `valid` and `invalid` texts lie beside it."""
    name, converted = grammar.stem, earley("convert", grammar, *flags, statuses=[0]).stdout
    (source / f"{name}.rs").write_text(converted, encoding="utf-8")
    entry = re.findall(r"pub (?:enum|struct) (\w+)", converted)[0]
    files = [path for path in sorted(grammar.parent.glob("*valid/**/*")) if path.is_file()]
    assert files, grammar
    cases = ", ".join(f"({json.dumps(str(path))}, {json.dumps(grammar.parent / 'valid' in path.parents)})" for path in files)
    parses = f"std::fs::read_to_string(path).is_ok_and(|text| {name}::{name}::{entry}::parse(&text).is_ok())"
    return f'for (path, is_valid) in [{cases}] {{ assert_eq!({parses}, is_valid, "{{path}}"); }}', len(files)


def add_yacc(source: Path) -> tuple[str, int]:
    (grammar := source / "yacc.y").write_text(YACC, encoding="utf-8")
    earley("convert", grammar, "-o", source / "yacc.rs", statuses=[0])
    tokens = '[Paren, Num("1"), Plus, Num("2"), Num("3"), CloseParen].map(|token| (Ok::<_, ()>(token), 0..1))'
    return f"{{ use yacc::Token::*; yacc::yacc::E::parse({tokens}).unwrap(); }}", 1


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        crate, source = Path(folder), Path(folder, "src")
        source.mkdir()
        checks = {}
        for number, (suffix, text) in enumerate(grammars(random.Random(1))):
            grammar = crate / f"g{number}{suffix}"
            grammar.write_text(text, encoding="utf-8")
            checks[grammar.stem] = add_module(source, grammar.stem, grammar)
        checks["yacc"] = add_yacc(source)
        if (data := ROOT.parent / "shared" / "data").is_dir():
            checks["toml"] = add_specification(source, data / "toml" / "toml.abnf")
            checks["turtle"] = add_specification(source, data / "turtle" / "turtle.ebnf", "--skip", r"#[^\r\n]*")
        else:
            assert "CI" not in os.environ, f"{data} is missing"
            print(f"skipped: {data} is missing")
        modules = "".join(f"mod {name};\n" for name in checks)
        statements = "\n".join(statement for statement, _ in checks.values())
        (source / "main.rs").write_text(f"{MAIN}{modules}fn main() {{\n{statements}\n}}\n", encoding="utf-8")
        (crate / "Cargo.toml").write_text(MANIFEST, encoding="utf-8")
        shutil.copy(ROOT / "Cargo.lock", crate)
        subprocess.run(["cargo", "run", "--quiet"], cwd=crate, check=True)
    print(f"{len(checks)} converted grammars compile, and agree on {sum(cases for _, cases in checks.values())} inputs")


if __name__ == "__main__":
    main()
