"""Counts must be nearley's, on the grammars that it ships and on random ones."""

import json
import os
import random
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import SAMPLES, all_texts, has_cycle, parse_each, random_nearley, sentences

BUILTINS = Path(os.environ["NODE_PATH"], "nearley", "builtin")

# nearley counts by building the trees.
MOST_TREES = 300


def shipped() -> Iterator[str]:
    """Each rule of each file, read from the file itself and, where the workbench has one, from its builtin."""
    for file in sorted(BUILTINS.glob("*.ne")):
        for name in re.findall(r"^(\w+)\s*->", file.read_text(encoding="utf-8"), re.MULTILINE):
            yield f'@include "{file}"\nMain -> {name}\n'
            if file.name != "cow.ne":
                yield f'@builtin "{file.name}"\nMain -> {name}\n'
    for source in [f'@include "{BUILTINS}/postprocessors.ne"', '@builtin "postprocessors.ne"']:
        yield f'{source}\nMain -> delimited["a":+, [a,]]\n'


def inputs_for(path: Path, others: list[str]) -> list[str]:
    own = sentences(path, 10, 9)
    damaged = [text[:place] + text[place + 1 :] for text in own for place in (0, len(text) // 2)]
    return sorted({*own, *damaged, *others})


def main() -> None:
    own, draw = list(shipped()), random.Random(1)
    texts = [*own, (SAMPLES / "sums.ne").read_text(encoding="utf-8"), *(random_nearley(draw) for _ in range(60))]
    numbers_and_strings = ["-1.5e+3", "+7", "1E2", "50%", " \t", r'"\u00e9\n"', r"'\''", "`a`"]
    cases: list[tuple[Path, dict[str, int]]] = []
    with tempfile.TemporaryDirectory() as folder:
        for number, text in enumerate(texts):
            path = Path(folder, f"{number}.ne")
            path.write_text(text, encoding="utf-8")
            # nearley never returns from a cycle.
            if not has_cycle(path):
                inputs = inputs_for(path, numbers_and_strings if text in own else all_texts("abc", 3))
                counts = {text: int(found["count"]) for text, found in zip(inputs, parse_each(path, inputs), strict=True)}
                cases.append((path, {text: count for text, count in counts.items() if count <= MOST_TREES}))
        question = json.dumps([[str(path), list(counts)] for path, counts in cases])
        script = Path(__file__).with_name("nearley_counts.js")
        answer = subprocess.run(["node", script], input=question, stdout=subprocess.PIPE, text=True, check=True).stdout
        for (path, counts), theirs in zip(cases, json.loads(answer), strict=True):
            for (text, ours), count in zip(counts.items(), theirs, strict=True):
                assert ours == count, f"{text!r}: {ours} parses, not {count}, in\n{path.read_text(encoding='utf-8')}"
    agreed = sum(count > 0 for _, counts in cases for count in counts.values())
    assert agreed > 500, f"only {agreed} sentences were compared"
    print(f"nearley agrees on {agreed} sentences of {len(cases)} grammars, {len(own)} of them from its own files")


if __name__ == "__main__":
    main()
