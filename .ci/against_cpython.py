"""Holds the `python` example against the `ast` module of the CPython that runs this script.

Usage: against_cpython.py EXAMPLE [SEED]
"""

import ast
import io
import keyword
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
import token
import tokenize
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

MUTANTS = 5_000
LEAST_AGREEMENT = 0.995
SHAPE_SAMPLE = 60
MOST_GENERAL_SHARE = 0.01

SPARE_TOKENS = [*token.EXACT_TOKEN_TYPES, *keyword.kwlist, *keyword.softkwlist, "x", "1", "'s'", "b's'", "f'{x}'", "\n"]

# For each variant of the example's tree, the node of `ast` with the same text.
NODES = {
    variant: node
    for node, variants in {
        "Assign": "Assign",
        "AugAssign": "AugmentedAssign",
        "AnnAssign": "AnnotatedAssign",
        "Assert": "Assert",
        "Attribute": "Attribute",
        "Await": "Await",
        "BinOp": "BitOr BitXor BitAnd Shift Sum Term Power",
        "BoolOp": "Or And",
        "Call": "Call CallWithGenerator",
        "ClassDef": "Class",
        "Compare": "Compare",
        "Delete": "Delete",
        "Expr": "Evaluate",
        "For": "For",
        "FunctionDef": "Function",
        "If": "If",
        "IfExp": "Conditional",
        "Import": "Import",
        "ImportFrom": "ImportFrom",
        "Lambda": "Anonymous",
        "Match": "Match",
        "Raise": "Raise Reraise",
        "Return": "Return",
        "Subscript": "Subscript",
        "Try": "Try TryFinally",
        "TryStar": "TryGroup",
        "TypeAlias": "TypeAlias",
        "UnaryOp": "Not Unary",
        "While": "While",
        "With": "With",
    }.items()
    for variant in variants.split()
}

Piece = tuple[str, int, int]


def is_python(source: str | bytes) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError):
        return False
    return True


def verdicts(example: str, paths: list[Path]) -> list[str]:
    lines = subprocess.run([example, "--check", *paths], stdout=subprocess.PIPE, text=True, check=False).stdout
    return [line.removeprefix(f"{path}: ") for path, line in zip(paths, lines.split("\n")[:-1], strict=True)]


def check_library(example: str, library: list[Path]) -> bool:
    refused = [
        (path, verdict) for path, verdict in zip(library, verdicts(example, library), strict=True) if verdict != "ok"
    ]
    for path, verdict in refused:
        print(f"refused {path}: {verdict}")
    print(f"library: {len(library) - len(refused)} of {len(library)} files accepted")
    return not refused and len(library) > 500


def statements(text: str) -> Iterator[str]:
    """Its top-level statements of moderate size. A mutant of one is as telling as one of the whole file."""
    lines = io.StringIO(text).readlines()
    for node in ast.parse(text).body:
        statement = "".join(lines[node.lineno - 1 : node.end_lineno])
        if len(statement) < 4_000 and is_python(statement):
            yield statement


def mutant(text: str, rng: random.Random) -> str:
    """The text with one token deleted, replaced or doubled, or with one more."""
    starts = [0, *accumulate(map(len, io.StringIO(text).readlines()))]
    tokens = [
        it for it in tokenize.generate_tokens(io.StringIO(text).readline) if it.string and it.type != token.COMMENT
    ]
    chosen = rng.choice(tokens)
    start, end = (starts[line - 1] + column for line, column in (chosen.start, chosen.end))
    other = rng.choice([rng.choice(SPARE_TOKENS), rng.choice(tokens).string])
    return (
        text[:start] + rng.choice(["", f"{other} ", f"{chosen.string} {other} ", f"{chosen.string} " * 2]) + text[end:]
    )


def check_mutants(example: str, texts: list[str], rng: random.Random) -> bool:
    originals = [statement for text in texts for statement in statements(text)]
    mutants = [mutant(text, rng) for text in rng.choices(originals, [len(it) ** 0.5 for it in originals], k=MUTANTS)]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(MUTANTS)]
        for path, text in zip(paths, mutants, strict=True):
            path.write_bytes(text.encode())
        ours = verdicts(example, paths)
    theirs = [is_python(text) for text in mutants]
    disputed = [
        (text, verdict)
        for text, verdict, valid in zip(mutants, ours, theirs, strict=True)
        if (verdict == "ok") != valid
    ]
    for text, verdict in sorted(disputed, key=lambda it: len(it[0]))[:5]:
        print(f"CPython disagrees with `{verdict}` on:\n{text}")
    print(f"mutants: agreed on {MUTANTS - len(disputed)} of {MUTANTS}, of which CPython accepts {sum(theirs)}")
    return len(disputed) <= MUTANTS * (1 - LEAST_AGREEMENT)


def check_general_tokens(example: str, sample: list[Path]) -> bool:
    stats = subprocess.run([example, "--stats", *sample], stdout=subprocess.PIPE, text=True, check=True).stdout
    tokens = (it for path in sample for it in tokenize.generate_tokens(io.StringIO(path.read_text()).readline))
    general, total = int(stats.split()[0]), sum(it.type not in (token.COMMENT, token.NL) for it in tokens)
    print(f"general loop: {general} of {total} tokens")
    return general < total * MOST_GENERAL_SHARE


def our_pieces(example: str, path: Path) -> Counter[Piece]:
    """The kind and the span of each node of the tree that `--tree` prints."""
    lines = subprocess.run([example, "--tree", path], stdout=subprocess.PIPE, text=True, check=True).stdout.split("\n")
    pieces: list[Piece] = []
    variants: dict[int, str] = {}
    for number, line in enumerate(lines):
        if opening := re.fullmatch(r"( *)(?:[\w#]+: )?(\w+) ?[({]", line):
            depth, name = len(opening[1]) // 4, opening[2]
            variants[depth] = name
            if name == "Span" and variants[depth - 1] in NODES:
                start, end = (int(field.split()[1].rstrip(",")) for field in lines[number + 1 : number + 3])
                pieces.append((variants[depth - 1], start, end))
    # A chain such as `a < b < c` or `a or b or c` is one node to `ast`: the longest of ours that start there.
    chains = {(name, start): end for name, start, end in sorted(pieces) if name in ("Compare", "Or", "And")}
    return Counter((NODES[name], start, end) for name, start, end in pieces if chains.get((name, start), end) == end)


def their_pieces(source: bytes) -> Counter[Piece]:
    starts = [0, *accumulate(map(len, source.splitlines(keepends=True)))]
    tree = ast.parse(source)
    # A literal or a dotted name in a pattern is an expression only to `ast`.
    in_patterns = {part for node in ast.walk(tree) if isinstance(node, ast.pattern) for part in ast.walk(node)}
    pieces: Counter[Piece] = Counter()
    for node in ast.walk(tree):
        name = type(node).__name__.removeprefix("Async")
        if isinstance(node, (ast.expr, ast.stmt)) and name in NODES.values() and node not in in_patterns:
            start = starts[node.lineno - 1] + node.col_offset
            end = starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
            # To us, decorators are part of their definition, and an `elif` is no statement.
            for decorator in getattr(node, "decorator_list", [])[:1]:
                start = source.rindex(b"@", 0, starts[decorator.lineno - 1] + decorator.col_offset)
            if not (name == "If" and source.startswith(b"elif", start)):
                pieces[name, start, end] += 1
    return pieces


def check_shapes(example: str, sample: list[Path]) -> bool:
    nodes = differences = 0
    for path in sample:
        ours, theirs = our_pieces(example, path), their_pieces(path.read_bytes())
        nodes += theirs.total()
        if ours != theirs:
            differences += 1
            print(f"{path}: only ours {list(ours - theirs)[:3]}, only theirs {list(theirs - ours)[:3]}")
    print(f"shapes: {len(sample) - differences} of {len(sample)} files match, with {nodes} nodes")
    return differences == 0 and nodes > 0


def main(example: str, seed: str = "0") -> int:
    warnings.simplefilter("ignore")
    rng = random.Random(seed)
    library = [
        path for path in sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py")) if is_python(path.read_bytes())
    ]
    plain = [path for path in library if path.read_bytes().isascii()]
    sample = [Path(__file__).parent.parent / "examples/python/sample.txt", *rng.sample(plain, SHAPE_SAMPLE)]
    results = [
        check_library(example, library),
        check_mutants(example, [path.read_text() for path in rng.sample(plain, 400)], rng),
        check_shapes(example, sample),
        check_general_tokens(example, rng.sample(plain, 400)),
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
