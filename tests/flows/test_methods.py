"""What every municipal method must do, over the table of methods, on the sample."""

import json
from functools import cache
from typing import get_args

import polars as pl
import pytest

from povo.demography.geography import CODE
from povo.demography.municipal.methods import METHODS
from povo.schemas.problems import UsageError
from povo.schemas.settings.municipal import Method
from povo.tasks.sample.write import write_sample
from tests.annual import GAMA, Run, country
from tests.calculator import explained, redone

pytestmark = pytest.mark.slow

YEAR, LAST = 2026, 2030


@pytest.fixture(scope="module")
def by(tmp_path_factory):
    """`by(method)` is the sample's run by that method, which is made once."""
    folder = tmp_path_factory.mktemp("sample")
    data = write_sample(folder / "data")
    settings = {"edition": YEAR, "years": f"2021-{LAST}", "ages": "none"}
    return cache(lambda method: Run(data, folder / "out", method=method, **settings))


def band(run):
    """Each band's width as a part of its figure, so that another method's band would show."""
    rows = run.municipalities.filter(year=YEAR)
    return (rows["upper"] / rows["lower"]).log()


def test_the_table_has_the_methods_that_the_option_offers():
    assert list(METHODS) == list(get_args(Method))


@pytest.mark.parametrize("method", METHODS)
def test_a_method_adds_up_has_its_own_bands_and_is_explained(by, method):
    run = by(method)
    assert run.manifest["basis"]["method"] == method

    unrounded = run.unrounded.group_by("year").agg(pl.sum("estimate")).sort("year")
    assert unrounded["estimate"].to_list() == pytest.approx(run.brazil["population"].to_list())
    whole = run.municipalities.group_by("state_code", "year").agg(pl.sum("population"))
    assert sorted(whole.rows()) == run.states["state_code", "year", "population"].rows()

    for other in METHODS.keys() - {method}:
        assert (band(run) / band(by(other)) - 1).abs().median() > 0.005, f"the bands of {other}"

    moved = {*run.boundary_moves["from_code"], *run.boundary_moves["to_code"]}
    for code in {*moved, *run.municipalities[CODE].unique().sort()[::30]}:
        for year in (2021, YEAR, LAST):
            assert "Another version" not in redone(run, code, year)


def test_a_small_place_in_a_calibrated_run_takes_its_groups_trend(by):
    run = by("aibi-grouped")
    assert set(run.boundary_moves["in_release"]) == {True, False}
    text = redone(run, run.fitted_trends.drop_nulls("earlier_grouped")[CODE][0], YEAR)
    for words in ("This is the sample", "Ratio of the official figure", "The trend of its group"):
        assert words in text


def test_the_indicator_method_shows_its_weights(by):
    run = by("indicators")
    assert "Weight of “trend”" in explained(run, run.boundary_moves["to_code"][-1])


def test_a_method_that_fell_back_is_recorded_and_explained_as_the_one_that_ran(tmp_path):
    run = Run(country(tmp_path / "data"), tmp_path / "out", edition=2015, method="indicators")
    assert run.manifest["settings"]["method"] == "indicators"
    assert run.manifest["basis"]["method"] == "trend"
    text = redone(run, GAMA, 2015)
    assert "The trend of Gama" in text

    def recorded(method):
        manifest = run.manifest | {"basis": run.manifest["basis"] | {"method": method}}
        (run.folder / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")

    recorded(None)
    assert explained(run, GAMA, 2015) == text
    recorded("newer")
    with pytest.raises(UsageError, match="--method newer, which this version"):
        explained(run, GAMA, 2015)
