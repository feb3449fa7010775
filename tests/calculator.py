"""Redo an explanation from its printed text alone, as on a calculator."""

import math
import re

import pytest

from povo.tasks.explain.explanation import explanation
from povo.tasks.publish.stored_run import open_run

NUMBER = r"[0-9]+(?:\.[0-9]+)?"
# What the formulas themselves hold: a whole, the fastest pace, and the easing's bend and floor.
CONSTANTS = {1, 2, 0.5, 0.25}
# The trend's weights and dampings.
CONSTANTS |= {0.8, 0.97, 0.6, 0.95}
TYPED = {
    "en": str.maketrans({"−": "-", "×": "*", "÷": "/", ",": None}),
    "pt": str.maketrans({"−": "-", "×": "*", "÷": "/", ".": None, ",": "."}),
}


def explained(run, code, year=None, language="en"):
    stored = open_run(str(run.folder), run.folder)
    return "\n".join(explanation(stored, str(code), year, language))


def redone(run, code, year, language="en"):
    """Check each sum, that its numbers were printed before it, and that they end in the figure."""
    text = explained(run, code, year, language)
    known, results = set(CONSTANTS), []
    for line in re.findall(r"^   \S.*: ((?:ln)?[-−(0-9].*)$", text, re.MULTILINE):
        sum_, _, result = line.translate(TYPED[language]).rpartition(" = ")
        if sum_:
            decimals = max(len(result.partition(".")[2]), 2)
            assert eval(sum_, {"exp": math.exp, "ln": math.log}) == pytest.approx(
                float(result), abs=0.51 * 10**-decimals
            ), line
        results.append((sum_, float(result), set(known)))
        known.add(abs(float(result)))
    *steps, (last_sum, population, _) = results
    for sum_, _, printed_before in steps:
        # Small whole numbers are counts of years.
        numbers = {float(number) for number in re.findall(NUMBER, sum_)} - set(range(100))
        assert numbers <= printed_before, sum_

    exact = run.unrounded.filter(municipality_code=code, year=year)["estimate"].item()
    worked = [result for sum_, result, _ in steps if sum_]
    # Where people crossed a state line, the last sum scales the estimate to a whole state.
    assert min(abs(result - exact) for result in worked[-2:]) < 0.05
    assert population == run.people(year)[code]
    assert abs(float(last_sum.split()[0]) - worked[-1]) < 1.05
    return text
