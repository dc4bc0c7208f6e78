"""Runs the workbench, and draws random grammars for it."""

import itertools
import json
import os
import random
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "earley-cli" / "grammars"

Rules = dict[str, list[list[str]]]


def earley(*arguments: str | Path, text: str = "", statuses: Sequence[int] = (0, 1)) -> subprocess.CompletedProcess[str]:
    command = [os.environ["EARLEY"], *map(str, arguments)]
    run = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode in statuses, f"{command} gave {run.returncode}:\n{run.stderr}"
    return run


def parse_each(grammar: Path, inputs: Sequence[str], *flags: str) -> list[dict[str, Any]]:
    lines = "".join(f"{text}\n" for text in inputs)
    found = earley("parse", grammar, "--lines", "--exact", "--json", "--all=0", *flags, text=lines).stdout
    return [json.loads(line) for line in found.rstrip("\n").split("\n")]


def sentences(grammar: Path, number: int, longest: int, *flags: str) -> list[str]:
    """Random sentences of one line each; none if the grammar has none so short."""
    run = earley("generate", grammar, f"-n{number}", "--seed=1", f"--max-tokens={longest}", *flags, statuses=(0, 2, 3))
    return sorted(set(run.stdout.split("\n")[:-1]))


def has_cycle(grammar: Path) -> bool:
    return "earley::cycle" in earley("check", grammar, statuses=(0, 2)).stderr


def all_texts(pieces: Sequence[str], longest: int, separator: str = "") -> list[str]:
    return [separator.join(text) for length in range(longest + 1) for text in itertools.product(pieces, repeat=length)]


def random_rules(draw: random.Random, terminals: Sequence[str], shortest: int = 0) -> Rules:
    names = ["S", "A", "B"]

    def body() -> list[str]:
        return draw.choices([*names, *terminals], k=draw.choice([shortest, 1, 2, 2, 2, 3]))

    return {name: [body() for _ in range(draw.randint(1, 3))] + [[draw.choice(terminals)]] for name in names}


def spell(rules: Rules, empty: str = "") -> str:
    lines = (f"{name} -> " + " | ".join(" ".join(body) or empty for body in bodies) for name, bodies in rules.items())
    return "\n".join(lines) + "\n"


def random_nearley(draw: random.Random) -> str:
    terminals = ['"a"', '"b"', '"ab"', '"B"i', "[ab]", "[^a]", "[b-c]", "."]
    rules = random_rules(draw, draw.sample(terminals, 4))
    for body in itertools.chain(*rules.values()):
        for place, part in enumerate(body):
            other = draw.choice(terminals)
            body[place] = draw.choice([part] * 9 + [f"{part}:?", f"{part}:+", f"({part} {other}):*", f"({part} | {other})"])
    return spell(rules, empty="null")
