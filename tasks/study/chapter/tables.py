"""The study's tables, built once for both the page and the workbook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from povo.demography.study.curve_choice import Assessment
from povo.demography.study.curves import with_growth, yearly_growth
from povo.demography.study.floating import guests, visitors
from povo.schemas.states import BRAZIL, STATES
from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study

Kind = Literal["text", "year", "people", "years", "decimal", "coefficient", "share", "rate"]

_KINDS: dict[str, Kind] = {
    "year": "year",
    **dict.fromkeys(("source", "model", "verdict", "item", "basis"), "text"),
    "tfr": "decimal",
    **dict.fromkeys(("e0_male", "e0_female"), "years"),
    **dict.fromkeys(("urban_share", "fit_error"), "share"),
    **dict.fromkeys(("growth", "estimate_gap"), "rate"),
}


@dataclass(frozen=True, kw_only=True)
class Grid:
    """A table to be shown. Its cells are still numbers, and `kinds` says how to format them."""

    caption: str
    # Each column's key in the texts, and its heading.
    names: Sequence[str]
    headings: Sequence[str]
    kinds: Sequence[Kind]
    rows: Sequence[Sequence[Any]]
    # The first cell of each row to highlight.
    marked: Sequence[object] = ()


def _grid(
    say: Wording,
    caption: str,
    names: Sequence[str],
    rows: Iterable[Sequence[Any]],
    marked: Sequence[object] = (),
) -> Grid:
    headings = [say(f"columns.{name}") for name in names]
    return Grid(
        caption=caption,
        names=names,
        headings=headings,
        kinds=[_KINDS.get(n, "people") for n in names],
        rows=list(rows),
        marked=marked,
    )


def _of_frame(
    say: Wording, caption: str, frame: pl.DataFrame, marked: Sequence[object] = ()
) -> Grid:
    """The frame's columns that hold anything."""
    known = [column.name for column in frame if column.null_count() < frame.height]
    return _grid(say, caption, known, frame.select(known).rows(), marked)


def area_name(say: Wording, state_code: int) -> str:
    return say("brazil") if state_code == BRAZIL else say("state", name=STATES[state_code].name)


def context(study: Study, say: Wording) -> list[Grid]:
    """Brazil and the state every ten years, and then the state's indicators."""
    decades = study.place.context.filter(pl.col("year") % 10 == 0).sort("state_code", "year")
    grids = []
    for (code,), area in decades.group_by("state_code", maintain_order=True):
        caption = say("context.table", area=area_name(say, code))
        indicators = pl.exclude("state_code", "revision", "year", "population", "growth")
        table = with_growth(area).select("year", "population", "growth", indicators)
        grids.append(_of_frame(say, caption, table))
    return grids


def history(study: Study, say: Wording) -> Grid:
    figures = with_growth(study.place.history).select(
        "year",
        pl.col("source").replace({k: say(f"history.{k}") for k in ("census", "count", "estimate")}),
        "population",
        "growth",
        urban_share=pl.col("urban") / pl.col("population"),
    )
    return _of_frame(say, say("history.table"), figures)


def one_model(study: Study, say: Wording, model: str) -> Grid:
    """The last census, the base year and the horizons."""
    horizons = study.request.horizon_years
    years = [study.place.last_census.year, study.request.base_year, *horizons]
    series = study.projections.filter(pl.col("year").is_in(years), model=model).drop("model")
    return _of_frame(say, "", with_growth(series))


def all_models(study: Study, say: Wording) -> Grid:
    table = study.projections.pivot("model", index="year", values="population")
    models: list[str] = [curve.model for curve in study.curves]
    if not study.place.pipeline.is_empty():
        pipeline = study.place.pipeline.select("year", pipeline="population")
        table = table.join(pipeline, on="year", how="left", validate="1:1")
        models.append("pipeline")
    return Grid(
        caption=say("curves.yearly"),
        names=["year", *models],
        headings=[say("columns.year"), *(say(f"models.{model}") for model in models)],
        kinds=[_KINDS.get(name, "people") for name in ("year", *models)],
        rows=table.select("year", *models).sort("year").rows(),
        marked=study.request.horizon_years,
    )


def comparison(study: Study, say: Wording) -> Grid:
    def verdict(curve: Assessment) -> str:
        if curve.model == study.recommended:
            return say("verdicts.recommended")
        return say(f"verdicts.{curve.objection or 'acceptable'}", year=curve.impossible_from)

    census, until, last = study.place.last_census, study.request.last_year, study.at_last_horizon
    rows = [
        (say(f"models.{model}"), verdict(c), c.fit_error, c.estimate_gap, c.growth, last[model])
        for model, c in study.assessments.items()
    ]
    if "pipeline" in last:
        own = say(
            "verdicts.recommended" if study.recommended == "pipeline" else "verdicts.pipeline"
        )
        growth = yearly_growth(census.population, last["pipeline"], until - census.year)
        rows.append((say("models.pipeline"), own, None, None, growth, last["pipeline"]))
    names = ("model", "verdict", "fit_error", "estimate_gap", "growth", "population")
    marked = [say(f"models.{study.recommended}")]
    return _grid(say, say("choice.table", year=until), names, rows, marked)


def adopted(study: Study, say: Wording, *, floating: bool) -> Grid:
    columns = ["year", "population", "growth", "urban", "rural", "urban_share", "low", "high"]
    if floating:
        columns.append("design")
    table = with_growth(study.design).select(columns)
    return _of_frame(say, say("urban.yearly"), table, study.request.horizon_years)


def floating(study: Study, say: Wording) -> Grid:
    given, total = study.place.floating, say("floating.total")

    def row(item: str, people: int | None, basis: str, **values: object) -> tuple[object, ...]:
        key = "no_figure" if people is None else basis
        return item, say(f"floating.{key}", **values), people

    rows = [
        row(
            say("floating.dwellings"),
            study.floating.in_dwellings,
            "in_dwellings",
            **dict(given),
            size=given.per_dwelling,
        ),
        *(
            row(f"{say('floating.lodging')}: {place.name}", guests(place), "guests", **dict(place))
            for place in given.lodging
        ),
        *(
            row(f"{say('floating.event')}: {event.name}", visitors(event), "crowd", **dict(event))
            for event in given.events
        ),
        (total, "", study.floating.total),
    ]
    return _grid(say, say("floating.table"), ("item", "basis", "people"), rows, [total])


def design(study: Study, say: Wording, *, floating: bool) -> Grid:
    added = ["floating"] if floating else []
    table = study.milestones.select(
        "year", "population", "urban", "rural", *added, "design", "low", "high"
    )
    return _of_frame(say, say("design.table"), table, [study.request.last_year])
