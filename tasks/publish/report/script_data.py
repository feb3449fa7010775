"""The figures from which the page's script draws its charts and answers the search box."""

import re
from collections import defaultdict
from typing import Any

import polars as pl

from povo.demography.geography import CODE, place_label
from povo.demography.states.bands import TESTED_YEARS
from povo.schemas.states import STATES
from povo.schemas.tables import outputs
from povo.schemas.tables.territory import PLACES
from povo.schemas.text.language import Wording, entry
from povo.tasks.publish.official.fpm import leading
from povo.tasks.publish.official.lead import lead_figures, lead_template, paragraph_keys
from povo.tasks.publish.report import TEXTS
from povo.tasks.publish.report.growth import Growth
from povo.tasks.publish.report.series import areas
from povo.tasks.publish.results import Results


def script_data(results: Results, growth: Growth | None, say: Wording) -> dict[str, Any]:
    """All but the municipalities' yearly figures, which get the room that is left."""
    run, states = results.run, results.tables[outputs.STATES]["state_code"].unique().sort()
    texts = entry(TEXTS.file, "script") | {"title": entry(TEXTS.file, "title")}
    texts |= {key: entry(TEXTS.file, f"column.{key}") for key in ("male", "female", "official")}
    return {
        "year": run.headline_year,
        "years": run.states.years,
        "censuses": list(run.bases.period),
        "tested_until": run.bases.period.later + TESTED_YEARS,
        "states": {code: {"uf": STATES[code].uf, "name": STATES[code].name} for code in states},
        "areas": areas(results),
        "places": _places(results, growth),
        "notes": _notes(results, say),
        "lead": _lead(results, say),
        "texts": {key: text[say.language] for key, text in texts.items()},
    }


def _places(results: Results, growth: Growth | None) -> dict[str, list[Any]]:
    run, municipalities = results.run, results.tables[outputs.MUNICIPALITIES]
    places = municipalities.filter(year=run.headline_year).select(CODE, "municipality_name")
    at_census = run.split.populations.filter(year=run.bases.period.later)
    figures = [
        run.estimates.trends.select(CODE, pl.col("^.*_count$").round().cast(pl.Int64)),
        at_census.select(CODE, at_census="population"),
        leading(results.tables.__getitem__).select(
            CODE, "is_official", "coefficient", "people_to_rise", "people_to_fall"
        ),
        *([growth.municipalities.with_columns(pl.col("rate").round(4))] if growth else []),
    ]
    for rows in figures:
        places = places.join(rows, on=CODE, how="left", validate="1:1", maintain_order="left")
    labels = [place_label(*place) for place in places[CODE, "municipality_name"].iter_rows()]
    return {**places.drop("municipality_name").to_dict(as_series=False), "label": labels}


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
