"""What `earley convert` writes must compile, and accept what the original does and nothing else."""

import json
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

# The macro's own warnings, such as for an ambiguity, come as uses of deprecated items.
MAIN = """
#![deny(warnings)]
#![allow(deprecated, dead_code)]

fn check(name: &str, cases: &str, recognize: fn(&str) -> Result<(), earley::Error>) {
    for (verdict, text) in cases.lines().map(|line| line.split_at(1)) {
        assert_eq!(recognize(text).is_ok(), verdict == "+", "{text:?} in {name}");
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


def grammars(draw: random.Random) -> Iterator[tuple[str, str]]:
    for sample in sorted(SAMPLES.iterdir()):
        yield sample.suffix, sample.read_text(encoding="utf-8")
    yield ".cfg", AWKWARD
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
    own = sentences(grammar, 20, 12)
    inputs = [*own, *(text.replace(" ", "", 1) for text in own), *(text[1:] for text in own), *all_texts("ab. ", 4)]
    verdicts = ["+" if found["accepted"] else "-" for found in parse_each(grammar, inputs)]
    assert "+" in verdicts, grammar
    (source / f"{name}.txt").write_text("".join(f"{v}{text}\n" for v, text in zip(verdicts, inputs, strict=True)), encoding="utf-8")
    entry = re.findall(r"pub (?:rule|enum) (\w+)", converted)[0]
    return f'check("{name}", include_str!("{name}.txt"), |text| {name}::{name}::{entry}::recognize(text));', len(inputs)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        crate, source = Path(folder), Path(folder, "src")
        source.mkdir()
        checks = {}
        for number, (suffix, text) in enumerate(grammars(random.Random(1))):
            grammar = crate / f"g{number}{suffix}"
            grammar.write_text(text, encoding="utf-8")
            checks[grammar.stem] = add_module(source, grammar.stem, grammar)
        modules = "".join(f"mod {name};\n" for name in checks)
        statements = "\n".join(statement for statement, _ in checks.values())
        (source / "main.rs").write_text(f"{MAIN}{modules}fn main() {{\n{statements}\n}}\n", encoding="utf-8")
        (crate / "Cargo.toml").write_text(MANIFEST, encoding="utf-8")
        shutil.copy(ROOT / "Cargo.lock", crate)
        subprocess.run(["cargo", "run", "--quiet"], cwd=crate, check=True)
    print(f"{len(checks)} converted grammars compile, and agree on {sum(cases for _, cases in checks.values())} inputs")


if __name__ == "__main__":
    main()
