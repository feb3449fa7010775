"""The yearly figures of the country, the states and the municipalities, for the page's script."""

from typing import Any

import polars as pl

from povo.demography.geography import CODE
from povo.demography.parts.ages import GROUP_WIDTH
from povo.demography.shares import state_sums
from povo.schemas.states import BRAZIL
from povo.schemas.tables import outputs
from povo.schemas.tables.components import MUNICIPALITY_COMPONENTS, STATE_AGE_SEX
from povo.schemas.tables.official import OFFICIAL
from povo.tasks.publish.report.packing import in_years_that_fit, packed, size_of
from povo.tasks.publish.results import Results

# The area that stands for all of the run's states.
WHOLE = BRAZIL

_AGE_GROUP = pl.col("age") // GROUP_WIDTH * GROUP_WIDTH
_BAND = ("total_lower", "total_upper")
_PEOPLE = pl.col("population")
# The part of the room that the series may take. The rest is for pyramids and districts.
_SERIES_PART = 0.65


def areas(results: Results) -> dict[int, dict[str, Any]]:
    """The whole and each state: its series, its census counts and a pyramid for each year."""
    run, key = results.run, ["state_code", "year"]
    states = results.tables[outputs.STATES].select(*key, "population")
    if baseline := run.split.baseline:
        before = baseline.totals.select(*key, baseline="population")
        states = states.join(before, key, validate="1:1")
    series = _with_whole(states, ["year"]).join(_area_bands(results), key, "left").sort(key)
    counts = state_sums(run.bases.counts).join(states, "state_code", "semi")
    counts = _with_whole(counts.filter(pl.col("year").is_in(run.bases.period)), ["year"]).sort(key)
    pyramids = _pyramids(results)
    return {
        code: {
            "series": rows.drop("state_code").to_dict(as_series=False),
            "counts": counts.filter(state_code=code)["population"].round().to_list(),
            "pyramids": pyramids.get(code),
        }
        for (code,), rows in series.partition_by("state_code", as_dict=True).items()
    }


def _area_bands(results: Results) -> pl.DataFrame:
    """Bands do not add up, so a whole that is several chosen states has none."""
    states = results.tables[outputs.STATES].select("state_code", "year", *_BAND)
    if not results.run.settings.state:
        whole = results.tables[outputs.BRAZIL]
    else:
        whole = states if states["state_code"].n_unique() == 1 else states.clear()
    whole = whole.with_columns(state_code=pl.lit(WHOLE, pl.Int64))
    return pl.concat([whole.select(states.columns), states])


def _with_whole(rows: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    whole = rows.group_by(key).sum().with_columns(state_code=pl.lit(WHOLE, pl.Int64))
    return pl.concat([whole.select(rows.columns), rows])


def _pyramids(results: Results) -> dict[int, dict[str, Any]]:
    ages = results.tables[STATE_AGE_SEX].select("state_code", "year", "sex", "age", "population")
    # Brazil's own rows stand for the whole only where the run has every state.
    if results.run.settings.state:
        ages = ages.filter(pl.col("state_code") != BRAZIL)
    if BRAZIL not in ages["state_code"]:
        ages = _with_whole(ages, ["year", "sex", "age"])
    pyramids = {}
    for (code,), rows in ages.partition_by("state_code", as_dict=True).items():
        years, groups = rows.select(pl.col("year").unique().sort()), _groups(rows)
        packed_ages = _packed_ages(years, rows, groups)
        pyramids[code] = {"years": years["year"].to_list(), "groups": groups, "ages": packed_ages}
    return pyramids


def _groups(ages: pl.DataFrame) -> list[int]:
    return ages.select(_AGE_GROUP.unique().sort()).to_series().to_list()


def municipal_years(results: Results, room: int) -> dict[str, Any]:
    """Each municipality's series, pyramids and districts, in as many years as fit in `room`."""
    run, years = results.run, results.run.states.years
    kept = {years[0], run.headline_year, years[-1]}
    places = results.tables[outputs.MUNICIPALITIES].filter(year=run.headline_year).select(CODE)

    published = results.tables[OFFICIAL].select(CODE, "year", "population")
    official = _packed_columns(places, published, published["year"].unique().sort().to_list())
    room -= size_of(official)

    rows = _municipal_series(results)
    series = in_years_that_fit(
        lambda chosen: _packed_columns(places, rows, chosen),
        years,
        kept=kept,
        figures_a_year=places.height * (rows.width - 2),
        room=int(_SERIES_PART * room),
    )
    parts = _parts(results, places, kept, room - size_of(series))
    return {"official": official, "series": series, "parts": parts}


def _municipal_series(results: Results) -> pl.DataFrame:
    key = [CODE, "year"]
    rows = results.tables[outputs.MUNICIPALITIES].select(*key, "population", "urban", *_BAND)
    if not (components := results.tables[MUNICIPALITY_COMPONENTS]).is_empty():
        rows = rows.join(components, key, "left", validate="1:1")
    if baseline := results.run.split.baseline:
        before = baseline.populations.select(*key, baseline="population")
        rows = rows.join(before, key, "left", validate="1:1")
    return rows


def _parts(results: Results, places: pl.DataFrame, kept: set[int], room: int) -> dict[str, Any]:
    """The pyramids and the districts, in the years that a reader may choose."""
    ages = results.tables[outputs.MUNICIPALITY_AGE_SEX]
    groups = _groups(ages.filter(year=results.run.headline_year))
    districts = results.tables[outputs.DISTRICTS]
    named = districts.unique("district_code", keep="last").sort("district_code")
    name = pl.coalesce("district_name", pl.col("district_code").cast(pl.String))
    figures = districts.select("district_code", "year", "population", "urban")

    def in_years(years: list[int]) -> dict[str, Any]:
        return {
            **_packed_columns(named.select("district_code"), figures, years),
            "districts": named.select(CODE, name=name).to_dict(as_series=False),
            "groups": groups,
            "ages": [_packed_ages(places, ages.filter(year=year), groups) for year in years],
        }

    figures_a_year = 2 * (places.height * len(groups) + named.height)
    years = results.run.states.years
    return in_years_that_fit(in_years, years, kept=kept, figures_a_year=figures_a_year, room=room)


def _packed_columns(places: pl.DataFrame, rows: pl.DataFrame, years: list[int]) -> dict[str, Any]:
    """For each column of figures, a text for each of `places`. A row that is lacking is nulls."""
    each_year = pl.DataFrame({"year": years}, {"year": pl.Int64})
    grid = places.join(each_year, how="cross", maintain_order="left_right")
    figures = grid.join(rows, grid.columns, "left", maintain_order="left").drop(grid.columns)
    return {"years": years, "columns": {one.name: packed(one, len(years)) for one in figures}}


def _packed_ages(keys: pl.DataFrame, ages: pl.DataFrame, groups: list[int]) -> list[str]:
    """A pyramid for each of `keys`: the women in each group, then the men's excess over them."""
    if ages.is_empty():
        return []
    women, men = (_PEOPLE.filter(pl.col("sex") == sex).sum() for sex in ("female", "male"))
    people = ages.group_by(*keys.columns, _AGE_GROUP).agg(women=women, excess=men - women)
    grid = keys.join(pl.DataFrame({"age": groups}), how="cross", maintain_order="left_right")
    filled = grid.join(people, grid.columns, "left", maintain_order="left")
    sides = [packed(filled[side], len(groups), order=1) for side in ("women", "excess")]
    return [" ".join(pyramid) for pyramid in zip(*sides, strict=True)]
