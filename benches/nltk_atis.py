"""Times NLTK's LeftCornerChartParser. Takes a grammar file, then the sentences.

Prints the seconds of CPU time that the charts took, then each sentence's number of trees. Loading the
grammar and counting the trees are off the clock.
"""

import sys
import time
from functools import cache
from math import prod
from pathlib import Path

from nltk import CFG
from nltk.parse.chart import Chart, EdgeI, LeftCornerChartParser


def count_trees(chart: Chart, grammar: CFG) -> int:
    @cache
    def trees(edge: EdgeI) -> int:
        return sum(prod(map(trees, children)) for children in chart.child_pointer_lists(edge))

    roots = chart.select(start=0, end=chart.num_leaves(), lhs=grammar.start(), is_complete=True)
    return sum(map(trees, roots))


def main() -> None:
    grammar = CFG.fromstring(Path(sys.argv[1]).read_text("latin-1"))
    parser = LeftCornerChartParser(grammar)
    seconds, counts = 0.0, []
    for sentence in sys.argv[2:]:
        start = time.process_time()
        try:
            chart = parser.chart_parse(sentence.split())
        except ValueError:  # The grammar lacks one of the words.
            chart = None
        seconds += time.process_time() - start
        counts.append(count_trees(chart, grammar) if chart is not None else 0)
    print(seconds, *counts)


if __name__ == "__main__":
    main()
