"""Counts and best-parse probabilities must be NLTK's, on the grammars that it ships and on random ones."""

import inspect
import math
import random
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nltk
from common import SAMPLES, all_texts, has_cycle, parse_each, random_rules, sentences, spell
from nltk.parse import chart, generate, pchart, viterbi

# NLTK counts by listing the trees.
MOST_TREES = 500


def shipped() -> Iterator[str]:
    yield generate.demo_grammar
    for module in [nltk.grammar, chart, pchart, viterbi]:
        yield from re.findall(r'CFG\.fromstring\(\s*"""(.*?)"""', inspect.getsource(module), re.DOTALL)


def drawn(draw: random.Random) -> Iterator[str]:
    for _ in range(40):
        yield spell(random_rules(draw, ["'a'", "'b'"]))
    for _ in range(25):
        # NLTK's Viterbi parser takes no empty rule.
        rules = random_rules(draw, ["'a'", "'b'"], shortest=1)
        for bodies in rules.values():
            weights = [draw.uniform(0.1, 1) for _ in bodies]
            for body, weight in zip(bodies, weights, strict=True):
                body.append(f"[{weight / sum(weights):.6f}]")
        yield spell(rules)


def compare(path: Path, text: str) -> int:
    """Gives the number of sentences that agreed."""
    path.write_text(text, encoding="utf-8")
    is_weighted = "]" in text
    theirs = (nltk.PCFG if is_weighted else nltk.CFG).fromstring(text)
    words = sorted({part for rule in theirs.productions() for part in rule.rhs() if isinstance(part, str)})
    inputs = sentences(path, 12, 10) + all_texts(words[:2], 4, " ")
    is_finite = not has_cycle(path)
    agreed = 0
    for sentence, ours in zip(inputs, parse_each(path, inputs, "--best"), strict=True):
        if is_finite and int(ours["count"]) <= MOST_TREES:
            count = sum(1 for _ in nltk.ChartParser(theirs).parse(sentence.split()))
            assert ours["count"] == count, f"{sentence!r}: {ours['count']} parses, not {count}, in\n{text}"
            agreed += count > 0
        if is_weighted and sentence:
            best = max((tree.prob() for tree in nltk.ViterbiParser(theirs).parse(sentence.split())), default=0)
            weight = ours["best"]["weight"] if ours["accepted"] else 0
            assert math.isclose(weight, best, rel_tol=1e-9), f"{sentence!r}: weight {weight}, not {best}, in\n{text}"
    return agreed


def main() -> None:
    own = list(shipped())
    assert len(own) >= 5, "NLTK's demonstration grammars have moved"
    grammars = [*own, (SAMPLES / "english.pcfg").read_text(encoding="utf-8"), *drawn(random.Random(1))]
    with tempfile.TemporaryDirectory() as folder:
        agreed = sum(compare(Path(folder, "grammar.pcfg"), text) for text in grammars)
    assert agreed > 300, f"only {agreed} sentences were compared"
    print(f"NLTK {nltk.__version__} agrees on {agreed} sentences of {len(grammars)} grammars, {len(own)} of them its own")


if __name__ == "__main__":
    main()
