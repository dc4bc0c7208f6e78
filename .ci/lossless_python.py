"""Checks that `syntax` keeps all of each file of CPython's library, whole and cut off at a random place.

Usage: lossless_python.py HIGHLIGHT [SEED]

The `highlight` example prints the leaves of the tree, so its output without the colours must be its input.
"""

import random
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

COLOUR = re.compile(rb"\x1b\[[0-9;]*m")


def fault(highlight: str, text: bytes) -> str | None:
    """What is wrong with the tree of a text, if anything."""
    coloured = subprocess.run([highlight], input=text, stdout=subprocess.PIPE, check=True).stdout
    if COLOUR.sub(b"", coloured) != COLOUR.sub(b"", text):
        return "text was lost"
    # At a limit, the tree is one error node, which has no colour.
    if coloured == text and b"\nimport " in text:
        return "there is no tree"
    return None


def main() -> int:
    highlight, seed = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 0
    choices = random.Random(seed)
    paths = sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py"))
    faults = 0
    for path in paths:
        text = path.read_bytes().decode(errors="replace")
        for end in (len(text), choices.randint(0, len(text))):
            if found := fault(highlight, text[:end].encode()):
                print(f"{path}, its first {end} characters: {found}")
                faults += 1
    print(f"{len(paths)} files, each whole and cut off: {faults} faults")
    return int(faults > 0 or not paths)


if __name__ == "__main__":
    sys.exit(main())
