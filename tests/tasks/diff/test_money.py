from types import SimpleNamespace

import polars as pl

from povo.schemas.tables.fpm import FPM
from povo.tasks.diff import TEXTS
from povo.tasks.diff.money import changed_money, yearly_money

# A state whose R$ 1.4 million go to two places in brackets of 0.6 and 0.8, or of 0.8 each.
LOW = {"population": [10_188, 11_000], "coefficient": [0.6, 0.8], "annual_reais": [6e5, 8e5]}
HIGH = {"population": [10_189, 11_000], "coefficient": [0.8, 0.8], "annual_reais": [7e5, 7e5]}
ROSE = "Alfa/CE 10,188 → 10,189 0.6 → 0.8 R$ +100,000 a year"
MOVED = (
    "Reais a year that move: R$ 100,000 more for 1 of the municipalities, "
    "and R$ 100,000 less for 1."
)
FUND = "The reais are out of the fund that this run was given, R$ 5."


def run(year=2025, **tables):
    def read(table):
        if table.name not in tables:
            return FPM.empty()
        places = {"municipality_code": [2300010, 2300020], "municipality_name": ["Alfa", "Beta"]}
        rows = pl.DataFrame({**places, "state_code": 23, "year": year, **tables[table.name]})
        rows = rows.with_columns(
            payable_coefficient="coefficient",
            bracket_value_reais=0.2 * 1.4e6 / pl.sum("coefficient"),
        )
        return pl.concat([FPM.empty(), rows], how="diagonal_relaxed")

    return SimpleNamespace(read=read, manifest=SimpleNamespace(settings={"fpm_fund": 5}))


def lines(compare, before, after):
    return [" ".join(line.split()) for line in compare(before, after, TEXTS.wording("en"))]


def test_the_reais_that_move_also_from_a_run_that_stored_none():
    older = {name: values for name, values in LOW.items() if name != "annual_reais"}
    for before in (LOW, older):
        found = lines(changed_money, run(fpm=before), run(fpm=HIGH))
        assert found == ["In another FPM bracket (1):", ROSE, MOVED, FUND]


def test_no_money_moves_while_ibges_figures_stay():
    before, after = run(fpm=LOW, fpm_official=LOW), run(fpm=HIGH, fpm_official=LOW)
    assert lines(changed_money, before, after)[-3:-1] == [
        "The FPM, on IBGE's figures before and on IBGE's figures after:",
        "No bracket changes, and no money moves.",
    ]
    assert lines(changed_money, before, before) == []


def test_two_editions_are_compared_on_ibges_figures():
    last_year = {f"previous_{name}": LOW[name] for name in ("population", "coefficient")}
    released = {**HIGH, **last_year, "previous_source": "release"}
    before, after = run(2024, fpm=HIGH, fpm_official=LOW), run(fpm=LOW, fpm_official=released)
    assert lines(yearly_money, before, after)[2:] == [ROSE, MOVED, FUND]
