"""Turn the input tables into each area's arrays, on one set of age groups."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from povo.demography.graduation import Floats
from povo.demography.rates.areas import Place, with_larger_areas
from povo.demography.rates.events import three_year_mean
from povo.demography.rates.records import MOTHERS_AGES, Census, Survey
from povo.schemas.problems import DataError
from povo.schemas.tables import rates as e
from povo.schemas.text.language import Text
from povo.tasks.rates import TEXTS
from povo.tasks.rates.checks import BY_SEX_AND_AGE, Tables, abridged_ages, open_ages
from povo.tasks.toolkit.lists import some

_BY_AGE = ["area_code", "year", "age"]
_BY_SEX_AND_AGE = ["area_code", "year", "sex", "age"]


@dataclass(frozen=True, kw_only=True)
class RateInputs:
    """All that the files say, for the states in them and the larger areas that those fill."""

    # The SHA-256 of each file that was used, by its name.
    sources: dict[str, str]
    ages: list[int]
    censuses: dict[Place, Census]
    surveys: dict[Place, Survey]
    # Mean yearly births around each census, by the mother's age group.
    births: dict[Place, Floats]
    given_coverage: dict[Place, Floats]
    # Death rates by level, sex and age group.
    models: Floats | None
    notices: list[Text]

    def censuses_of(self, area: int) -> list[Census]:
        return [census for place, census in self.censuses.items() if place.area == area]

    def surveys_of(self, area: int) -> list[Survey]:
        return [survey for place, survey in self.surveys.items() if place.area == area]


def gather(tables: Tables, sources: dict[str, str], notices: list[Text]) -> RateInputs:
    """Every table is cut at the youngest open age that any of them has."""
    oldest = [age for t in BY_SEX_AND_AGE for age in open_ages(t, tables[t])["open_age"]]
    ages = abridged_ages(min(oldest, default=0))
    census, deaths, births, children, coverage = (
        tables[table].rename({"state_code": "area_code"})
        for table in (
            e.CENSUS_AGES, e.REGISTERED_DEATHS, e.REGISTERED_BIRTHS, e.CHILDREN, e.DEATH_COVERAGE
        )
    )  # fmt: skip
    held = census.select("area_code", "year").unique()
    deaths = three_year_mean(_deaths_by_cause(deaths, census, ages), held, ["sex", "age"])
    births = _summed(births.select(*_BY_AGE, "births"), _BY_AGE, MOTHERS_AGES.tolist())
    births = three_year_mean(births, held, ["age"])
    all_births = with_larger_areas(births.drop("years"), _BY_AGE[1:])
    return RateInputs(
        sources=sources,
        ages=ages,
        censuses=_censuses(census, deaths, ages),
        surveys=_surveys(children),
        births={place: rows["births"].to_numpy() for place, rows in _places(all_births)},
        given_coverage={place: rows["coverage"].to_numpy() for place, rows in _places(coverage)},
        models=_models(tables[e.MODEL_LIFE_TABLES], ages),
        notices=[
            *notices,
            *_short_means(deaths, TEXTS("deaths")),
            *_short_means(births, TEXTS("births")),
        ],
    )


def _deaths_by_cause(deaths: pl.DataFrame, census: pl.DataFrame, ages: list[int]) -> pl.DataFrame:
    """A census table's own deaths stand in where no table of deaths has that state and year."""
    beside = census.drop_nulls("deaths").join(deaths, on=["area_code", "year"], how="anti")
    is_external = pl.col("cause").eq_missing("external")
    split = pl.concat([deaths, beside], how="diagonal").select(
        *_BY_SEX_AND_AGE,
        natural=pl.col("deaths") * ~is_external,
        external=pl.col("deaths") * is_external,
    )
    return _summed(split, _BY_SEX_AND_AGE, ages)


def _censuses(census: pl.DataFrame, deaths: pl.DataFrame, ages: list[int]) -> dict[Place, Census]:
    def by_sex(column: pl.Series) -> Floats:
        return _floats(column).reshape(2, -1)

    people = _summed(census.select(*_BY_SEX_AND_AGE, "population"), _BY_SEX_AND_AGE, ages)
    counts = people.join(deaths.drop("years"), on=_BY_SEX_AND_AGE, how="left", validate="1:1")
    return {
        place: Census(
            year=place.year,
            ages=np.array(ages),
            population=by_sex(rows["population"]),
            natural_deaths=by_sex(rows["natural"]),
            external_deaths=by_sex(rows["external"]),
        )
        for place, rows in _places(with_larger_areas(counts, _BY_SEX_AND_AGE[1:]))
    }


def _surveys(children: pl.DataFrame) -> dict[Place, Survey]:
    answers = ("children_born", "children_surviving", "births_last_year")
    mothers = children.filter(pl.col("age").is_between(15, 49)).select(*_BY_AGE, "women", *answers)
    counts = with_larger_areas(_summed(mothers, _BY_AGE, MOTHERS_AGES.tolist()), _BY_AGE[1:])
    return {
        place: Survey(place.year, *(_floats(rows[name] / rows["women"]) for name in answers))
        for place, rows in _places(counts)
    }


def _models(rows: pl.DataFrame, ages: list[int]) -> Floats | None:
    """Rates cannot be added up into wider groups, so a model must come in the run's own."""
    if rows.is_empty():
        return None
    # The open group's rate is never used, so a model may run on past it.
    rows = rows.filter(pl.col("age") <= ages[-1])
    if set(rows["age"]) != set(ages):
        raise DataError(TEXTS.fault("input.model_ages").at(rows["file"][0]))
    ordered = rows.sort("level", "sex", "age", descending=[False, True, False])
    return ordered["death_rate"].to_numpy().reshape(-1, 2, len(ages))


def _summed(counts: pl.DataFrame, key: list[str], ages: list[int]) -> pl.DataFrame:
    """Add counts up into the groups that start at `ages`. The end groups take any ages beyond."""
    group = pl.lit(pl.Series(ages)).search_sorted(pl.col("age"), side="right").clip(1) - 1
    values = pl.exclude(key)
    return (
        counts.with_columns(age=pl.lit(pl.Series(ages)).gather(group))
        .group_by(key)
        .agg(pl.when(values.null_count() == 0).then(values.sum()))
    )


def _places(frame: pl.DataFrame) -> Iterator[tuple[Place, pl.DataFrame]]:
    """Each area's rows for each year, in order: men before women, then by age."""
    order = [name for name in _BY_SEX_AND_AGE if name in frame.columns]
    ordered = frame.sort(order, descending=[name == "sex" for name in order])
    for key, rows in ordered.group_by("area_code", "year", maintain_order=True):
        yield Place(*key), rows


def _floats(column: pl.Series) -> Floats:
    return column.cast(pl.Float64).to_numpy()


def _short_means(means: pl.DataFrame, events: Text) -> Iterator[Text]:
    if places := [place for place, _ in _places(means.filter(pl.col("years") < 3))]:
        yield TEXTS("short_mean", events=events, places=some(places))
