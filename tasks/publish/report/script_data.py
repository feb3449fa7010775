"""The figures from which the page's script draws its charts and answers the search box."""

import re
from collections import defaultdict
from typing import Any

import polars as pl

from povo.demography.geography import CODE, place_label
from povo.demography.parts.ages import FIVE_YEAR_GROUPS
from povo.demography.shares import state_sums
from povo.schemas.states import BRAZIL
from povo.schemas.tables import outputs
from povo.schemas.tables.components import STATE_AGE_SEX
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.territory import PLACES
from povo.schemas.text.language import Wording
from povo.tasks.publish.official.fpm import leading
from povo.tasks.publish.official.lead import lead_figures, lead_template, paragraph_keys
from povo.tasks.publish.report.growth import Growth
from povo.tasks.publish.results import Results

_AGE_GROUP = 5


def script_data(results: Results, growth: Growth | None, say: Wording) -> dict[str, Any]:
    run, municipalities = results.run, results.tables[outputs.MUNICIPALITIES]
    places = municipalities.filter(year=run.headline_year).select(CODE, "municipality_name")
    counts = run.estimates.trends.select(CODE, pl.col("^.*_count$").round().cast(pl.Int64))
    brackets = leading(results.tables.__getitem__).select(
        CODE, "is_official", "coefficient", "people_to_rise", "people_to_fall"
    )
    rates = [growth.municipalities.select(CODE, pl.col("rate").round(5))] if growth else []
    for figures in (counts, brackets, *rates):
        places = places.join(figures, on=CODE, how="left", validate="1:1", maintain_order="left")
    labels = [place_label(*place) for place in places[CODE, "municipality_name"].iter_rows()]
    return {
        "year": run.headline_year,
        "years": run.states.years,
        "censuses": run.bases.period,
        "areas": _areas(results),
        "places": {**places.drop("municipality_name").to_dict(as_series=False), "label": labels},
        "series": {
            name: packed(municipalities[name]) for name in ("population", "urban", "lower", "upper")
        },
        "official": _official(results.tables[OFFICIAL], places),
        "districts": _districts(results.tables[outputs.DISTRICTS].filter(year=run.headline_year)),
        "ages": _municipal_ages(results),
        "notes": _notes(results, say),
        "lead": _lead(results, say),
    }


def packed(values: pl.Series) -> str:
    """A column as the changes in its changes, which for a smooth series are a digit long.

    A null is an empty item, and is passed over. `unpacked` in `place.js` undoes this.

    >>> packed(pl.Series([1000, 1010, None, 1021, 1032]))
    '1000,-990,,1,0'
    """
    known = values.drop_nulls()
    for _ in range(2):
        known -= known.shift(fill_value=0)
    items = values.cast(pl.Int64).clone().scatter(values.is_not_null().arg_true(), known)
    return items.cast(pl.String).fill_null("").str.join(",").item()


def _areas(results: Results) -> dict[int, dict[str, Any]]:
    """The country and each state: its series, its census counts and its pyramids."""
    run, tables = results.run, results.tables
    country = pl.lit(BRAZIL, pl.Int64).alias("state_code")
    series = pl.concat([tables[outputs.BRAZIL].select(country, pl.all()), tables[outputs.STATES]])
    counts = state_sums(run.bases.counts).filter(pl.col("year").is_in(run.bases.period))
    national = counts.group_by("year", maintain_order=True).agg(pl.col("population").sum())
    counts = pl.concat([national.select(country, pl.all()), counts])
    pyramids = _pyramids(results)
    return {
        code: {
            "population": rows["population"].to_list(),
            "counts": counts.filter(state_code=code)["population"].round().to_list(),
            "pyramids": pyramids.get(code, []),
        }
        for (code,), rows in series.partition_by("state_code", as_dict=True).items()
    }


def _pyramids(results: Results) -> dict[int, list[dict[str, Any]]]:
    """Five-year groups in the headline year, then in the published year farthest from it."""
    ages, year = results.tables[STATE_AGE_SEX], results.run.headline_year
    if ages.is_empty():
        return {}
    distance = (pl.col("year") - year).abs()
    ages = ages.filter((distance == distance.min()) | (distance == distance.max()))
    if BRAZIL not in ages["state_code"] and not results.run.settings.state:
        ages = pl.concat([ages, ages.with_columns(state_code=pl.lit(BRAZIL, pl.Int64))])
    people = pl.col("population")
    groups = (
        ages.group_by("state_code", "year", pl.col("age") // _AGE_GROUP * _AGE_GROUP)
        .agg(**{sex: people.filter(sex=sex).sum() for sex in ("male", "female")})
        .sort(distance, "year", "age")
        .group_by("state_code", "year", maintain_order=True)
        .all()
    )
    pyramids = defaultdict(list)
    for pyramid in groups.iter_rows(named=True):
        pyramids[pyramid.pop("state_code")].append(pyramid)
    return pyramids


def _municipal_ages(results: Results) -> dict[str, Any]:
    """Each municipality's five-year groups, women first, in the years that `_pyramids` shows."""
    years, headline = results.run.states.years, results.run.headline_year
    shown = list(dict.fromkeys([headline, max(years, key=lambda year: abs(year - headline))]))
    rows = results.tables[outputs.MUNICIPALITY_AGE_SEX].filter(pl.col("year").is_in(shown))
    groups = rows.group_by(
        CODE, "year", "sex", pl.col("age") // _AGE_GROUP, maintain_order=True
    ).sum()
    people = [
        groups.filter(year=year)["population"].cast(pl.String).str.join(",").item()
        for year in shown
    ]
    return {
        "codes": rows[CODE].unique(maintain_order=True).to_list(),
        "groups": FIVE_YEAR_GROUPS.tolist(),
        "years": shown,
        "people": people,
    }


def _official(official: pl.DataFrame, places: pl.DataFrame) -> dict[str, Any]:
    """The years that IBGE has figures for, and each place's in each of them."""
    years = official.select(pl.col("year").unique().sort())
    every_year = places.select(CODE).join(years, how="cross", maintain_order="left_right")
    people = every_year.join(official, [CODE, "year"], "left", maintain_order="left")["population"]
    return {"years": years["year"].to_list(), "people": packed(people)}


def _lead(results: Results, say: Wording) -> dict[str, Any]:
    """The unfilled sentences, the `kinds` of lead that they make, each place's, and its fields."""
    places = results.tables[outputs.MUNICIPALITIES].filter(year=results.run.headline_year)
    figures = lead_figures(results.tables.__getitem__, places, results.run.settings.fpm_fund)
    kinds: dict[tuple[tuple[str, ...], ...], int] = {}
    kind = [
        kinds.setdefault(paragraph_keys(row), len(kinds)) for row in figures.iter_rows(named=True)
    ]
    keys = sorted({key for paragraphs in kinds for keys in paragraphs for key in keys})
    sentences = {key: lead_template(key, say.language) for key in keys}
    fields = {}
    for name in sorted(set(re.findall(r"{(\w+)", " ".join(sentences.values())))):
        values = figures[name].head(1) if figures[name].n_unique() == 1 else figures[name]
        fields[name] = values.cast(pl.String).fill_null("").str.join(",").item()
    return {"sentences": sentences, "kinds": list(kinds), "kind": kind, "fields": fields}


def _districts(districts: pl.DataFrame) -> dict[str, list[Any]]:
    name = pl.coalesce("district_name", pl.col("district_code").cast(pl.String))
    return districts.select(CODE, "population", "urban", name=name).to_dict(as_series=False)


def _notes(results: Results, say: Wording) -> dict[int, list[str]]:
    """What a reader of one municipality's figures should know of it."""
    tables, names = results.tables, dict(results.run.edition.names.iter_rows())
    notes = defaultdict(list)
    for row in tables[outputs.COURT_ORDERS].iter_rows(named=True):
        notes[row[CODE]].append(say(f"place.court{'_minimum' if row['is_minimum'] else ''}", **row))
    for row in tables[outputs.BOUNDARY_MOVES].iter_rows(named=True):
        ends = (row["from_code"], row["to_code"])
        origin, destination = (place_label(code, names.get(code)) for code in ends)
        day = row["effective_date"]
        note = say("place.move", day=day, origin=origin, destination=destination, **row)
        for code in ends:
            notes[code].append(
                note if row["source"] == "typed" else f"{note} {say('place.' + row['source'])}"
            )
    for code, on_file in tables[PLACES].filter("area_changed")[CODE, "change_on_file"].rows():
        key = "place.area_changed" if on_file else "place.area_unexplained"
        notes[code].append(say(key, year=results.run.edition.year))
    eased = tables[outputs.LIMITS].filter(rule="fall eased").drop_nulls(CODE)
    for code, year in eased[CODE, "first_year"].iter_rows():
        notes[code].append(say("place.eased", year=year))
    return notes
