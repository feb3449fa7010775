import shutil
from unittest.mock import patch

import polars as pl
import pytest

from povo.demography.geography import CODE, state_of
from povo.flows.backtest import backtest_census
from povo.schemas.problems import DataError
from povo.schemas.settings.backtest import BacktestSettings
from povo.tasks.sample.write import write_sample
from povo.tasks.warehouse.checks import validate_inputs
from tests.annual import Run
from tests.browser import PHONE, saved_csv, scrolls_sideways

pytestmark = pytest.mark.slow

METHODS = {"aibi", "aibi-grouped", "trend", "indicators", "constant-share", "official"}
YEAR = pl.col("year")


class Backtest:
    """The real flow, in which each task is a plain call. Tables are its attributes."""

    def __init__(self, data, out, target=None):
        result = backtest_census.fn(BacktestSettings(data=data, out=out, target=target))
        self.folder = result.folder
        self.warnings = "\n".join(notice.en for notice in result.notices)

    def __getattr__(self, table):
        return pl.read_parquet(self.folder / f"{table}.parquet")

    def score(self, name, group="all"):
        return dict(self.scores.filter(group=group)["method", name].rows())


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return write_sample(tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("out")


@pytest.fixture(scope="module")
def baseline(sample, tmp_path_factory):
    return Backtest(sample, tmp_path_factory.mktemp("baseline"))


def edited(sample, tmp_path, **edits):
    """A copy of the sample with tables changed by a function, or (given None) left out."""
    data = shutil.copytree(sample, tmp_path / "data")
    for table, edit in edits.items():
        path = data / f"{table}.csv"
        edit(pl.read_csv(path)).write_csv(path) if edit else path.unlink()
    return data


def test_every_method_adds_up_to_the_states_and_indicators_win(baseline):
    estimates = baseline.estimates
    assert estimates.columns == ["method", CODE, "estimate", "lower", "upper", "census"]
    sums = estimates.group_by("method", state_of()).agg(pl.col("estimate", "census").sum())
    assert len(sums) == len(METHODS) * 4
    assert (sums["estimate"] == sums["census"]).all()
    errors = baseline.score("mean_error")
    assert errors["indicators"] < errors["aibi"] / 2 < errors["constant-share"] / 2
    banded = estimates.filter(pl.col("estimate").is_between(pl.col("lower"), pl.col("upper")))
    assert dict(banded["method"].value_counts().rows()) == dict.fromkeys(
        ["aibi", "aibi-grouped", "trend", "indicators"], 60
    )


def test_the_page_advises_by_region_and_size(baseline, open_page):
    page = open_page(baseline.folder / "backtest.html", PHONE)
    cells = baseline.region_and_size_scores
    assert cells.filter(method="aibi")["places"].sum() == 60
    region, size = cells.select("region", "size").row(-1)
    page.select_option("#region", region)
    page.select_option("#size", size)
    by_size = baseline.score("mean_error", size)
    assert "too few municipalities" in page.inner_text("[data-region]:visible")
    assert f"“{min(by_size, key=by_size.get)}” did best" in page.inner_text("[data-region]:visible")
    best = cells.filter(region=region, size=size).sort("mean_error", "method").row(0, named=True)
    head, first, *_ = saved_csv(page, "[data-region]:visible")
    assert head[:3] == ["Method", "Places", "Mean %"]
    error = f"{best['mean_error']:.2f}".replace(".", ",")
    assert first[:3] == [best["method"], str(best["places"]), error]
    assert set(page.locator(".methods dt").all_inner_texts()) == METHODS
    assert not scrolls_sideways(page)


def test_urban_rural_and_district_methods_are_scored(baseline):
    urban = dict(baseline.urban_rural_scores["method", "mean_error"].rows())
    # The sample's urban odds move in a straight line, which is the UN's assumption.
    assert urban["un"] < 0.5 < urban["aibi"] < urban["constant"] < urban["ceiling"]
    districts = dict(baseline.district_scores["method", "mean_error"].rows())
    assert districts["by-situation"] < districts["share-of-total"] < 15


def test_nothing_of_the_target_year_leaks(sample, baseline, tmp_path, out):
    def shuffled(counts):
        figures = pl.col("population", "urban", "rural")
        moved = figures.shuffle(seed=1).over(state_of(), "year")
        return counts.with_columns(pl.when(YEAR == 2022).then(moved).otherwise(figures))

    def spoilt(column):
        return lambda rows: rows.with_columns(
            pl.when(YEAR < 2022).then(column).otherwise(pl.col(column).reverse())
        )

    data = edited(
        sample,
        tmp_path,
        census_counts=shuffled,
        births=spoilt("value"),
        voters=spoilt("value"),
        official_estimates=spoilt("population"),
        # These two are checked against the 2022 counts, and would refuse shuffled ones.
        district_counts=None,
        boundary_changes=None,
    )
    after = Backtest(data, out)
    assert (after.estimates["census"] != baseline.estimates["census"]).mean() > 0.8
    assert after.estimates.drop("census").equals(baseline.estimates.drop("census"))
    assert after.indicator_weights.equals(baseline.indicator_weights)
    assert after.district_scores.is_empty()
    assert "people in 2022, where about" in after.warnings.splitlines()[0]


def test_the_first_possible_target_has_no_bands_and_nothing_to_learn(sample, out):
    first = Backtest(sample, out, 2010)
    errors = first.score("mean_error")
    assert set(errors) == METHODS - {"official"}
    assert errors["indicators"] == errors["trend"]
    assert first.estimates["lower"].count() == 0
    assert "nothing to learn from" in first.warnings
    assert "`official` is not scored" in first.warnings


def test_a_place_that_only_the_target_has_is_named_and_not_scored(sample, tmp_path, out):
    def with_newcomer(counts):
        row = counts.filter(year=2022).tail(1).with_columns(pl.lit(4200051, pl.Int64).alias(CODE))
        return pl.concat([counts, row])

    found = Backtest(
        edited(sample, tmp_path, census_counts=with_newcomer, district_counts=None), out
    )
    assert found.score("places")["aibi"] == 60
    assert "(4200051)) are not both in the 2022 census" in found.warnings


@pytest.mark.parametrize("target", [2000, 2015])
def test_a_target_needs_two_censuses_before_it(sample, out, target):
    with pytest.raises(DataError, match="Choose a --target from: 2010, 2022"):
        Backtest(sample, out, target)


def test_an_annual_run_by_indicators_has_bands_and_says_what_it_could_not_use(
    sample, tmp_path, out
):
    def with_gaps(rows):
        late = rows.filter(YEAR > 2015, indicator="voters").with_columns(indicator=pl.lit("pupils"))
        return pl.concat([rows, late]).filter(pl.col(CODE) != 2375012)

    data = edited(sample, tmp_path, births=with_gaps, voters=with_gaps)
    run = Run(data, out, edition=2025, years="2021-2070", method="indicators")
    assert "Indicators not used: pupils" in run.warnings
    assert "(2375012)" in run.warnings
    assert "The indicators reach 2025" in run.warnings
    width = (pl.col("upper") - pl.col("lower")) / pl.col("population")
    widths = run.municipalities.group_by("year").agg(width=width.mean()).sort("year")["width"]
    assert widths[:2].to_list() == [None, None]
    assert (widths[2:].diff().drop_nulls() > 0).all()
    assert run.municipalities.filter(year=2070)["lower"].count() == 61


def test_the_command_prints_the_scores_and_where_they_are(povo, sample, out):
    done = povo("backtest", "--target", 2022, "--data", sample, "--out", out)
    assert done.returncode == 0, done.stderr
    assert "Municipalities against the 2022 census" in done.stdout
    assert "built-in sample" in done.stdout
    assert "constant-share: A benchmark" in done.stdout
    assert all(method in done.stdout for method in METHODS)
    assert done.stdout.endswith(f"Files: {out / 'backtest' / '2022'}\n")


@pytest.fixture(scope="module")
def brazil(shared_data, tmp_path_factory):
    """The real files that a backtest reads, and an output folder for them."""
    data = tmp_path_factory.mktemp("brazil") / "data"
    unread = shutil.ignore_patterns("projections", "maps", "Agregados*", "districts*", "*2024*")
    shutil.copytree(shared_data / "brazil", data, ignore=unread)
    return data, tmp_path_factory.mktemp("out")


def test_on_ibges_files_indicators_beat_the_official_figures_with_no_leak(brazil):
    found = Backtest(*brazil, 2022)
    errors, estimates = found.score("mean_error"), found.estimates
    assert "about 100 forms were scored" in (found.folder / "backtest.html").read_text("utf-8")
    assert found.score("places") == dict.fromkeys(METHODS, 5570)
    assert errors["indicators"] < 6.8
    assert errors["trend"] < errors["aibi"]
    assert [errors[name] for name in ("official", "aibi", "constant-share")] == pytest.approx(
        [8.19, 8.19, 10.17], abs=0.005
    )
    by_group = found.scores.pivot("method", index="group", values="mean_error")
    assert len(by_group) == 1 + 5 + 6
    assert (by_group["indicators"] < by_group["official"]).all()
    assert all(76 < held < 84 for held in found.score("coverage").values() if held is not None)

    def shuffle_the_warehouse(ingested):
        connection = ingested.warehouse.connection
        counts = connection.sql("SELECT rowid AS id, * FROM census_counts WHERE year = 2022").pl()
        figures = pl.col("population", "urban", "rural")
        moved = figures.shuffle(seed=1).over("sha256", "boundary_year", state_of())
        connection.register("shuffled", counts.with_columns(moved))
        connection.execute(
            "UPDATE census_counts SET population = s.population, urban = s.urban, rural = s.rural "
            "FROM shuffled AS s WHERE census_counts.rowid = s.id"
        )
        return ingested

    with patch.object(validate_inputs, "fn", shuffle_the_warehouse):
        after = Backtest(*brazil, 2022).estimates
    assert (after["census"] != estimates["census"]).mean() > 0.95
    assert after.drop("census").equals(estimates.drop("census"))
