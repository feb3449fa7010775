"""The study's charts."""

from collections.abc import Sequence

import altair as alt
import polars as pl
from markupsafe import Markup

from povo.demography.study.curves import Curve, with_growth
from povo.schemas.tables.study import MAX_PEOPLE
from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter.tables import area_name
from povo.tasks.toolkit import charts

_DASHED = [5, 4]


def _people(domain: Sequence[int] = ()) -> alt.Y:
    scale = alt.Scale(domain=domain or alt.Undefined, zero=False, padding=8)
    return alt.Y("population:Q", title=None, scale=scale, axis=alt.Axis(tickMinStep=1))


def _named(names: list[str], colours: list[str] = charts.PALETTE) -> alt.Color:
    scale = alt.Scale(domain=names, range=colours[: len(names)])
    return alt.Color("name:N", scale=scale, legend=alt.Legend(symbolType="stroke"))


def _observed(study: Study, sources: list[str], y: alt.Y) -> alt.Chart:
    """Censuses as dots, counts as rings and the official estimate as a diamond."""
    points = study.place.history.filter(pl.col("source").is_in(sources)).with_columns(
        shape=pl.col("source").replace_strict("estimate", "diamond", default="circle"),
        fill=pl.col("source").replace_strict(
            {"census": charts.INK, "count": "white", "estimate": charts.ORANGE}
        ),
    )
    return (
        alt.Chart(points)
        .mark_point(size=60, stroke=charts.INK, strokeWidth=1, opacity=1)
        .encode(
            charts.year_axis(),
            y,
            shape=alt.Shape("shape:N", scale=None),
            fill=alt.Fill("fill:N", scale=None),
        )
    )


def _beside_the_record(study: Study, lines: alt.Chart, *shown: str) -> alt.TopLevelMixin:
    """Lines over the record, on a scale that holds the plausible models and those `shown`."""
    passed = [model for model, curve in study.assessments.items() if curve.excess_growth == 0]
    frames = [
        study.projections.filter(pl.col("model").is_in([*passed, study.recommended, *shown])),
        study.place.history,
        study.place.pipeline,
        study.design,
    ]
    people = [value for frame in frames for value in frame["population"].drop_nulls()]
    y = _people([min(people), max(people)])
    pipeline = alt.Chart(study.place.pipeline).mark_line(color=charts.INK, strokeDash=_DASHED)
    return alt.layer(
        pipeline.encode(charts.year_axis(), y, strokeWidth=alt.value(1.25)),
        lines.encode(charts.year_axis(), y),
        _observed(study, ["census", "estimate"], y),
    )


def context(study: Study, say: Wording) -> Markup:
    areas = study.place.context.select("state_code", "year", "population")
    rates = pl.concat(
        with_growth(area).drop_nulls().with_columns(name=pl.lit(area_name(say, code)))
        for (code,), area in areas.group_by("state_code", maintain_order=True)
    )
    names = rates["name"].unique(maintain_order=True).to_list()
    y = alt.Y("growth:Q", title=None, axis=alt.Axis(format=".1%"))
    lines = alt.Chart(rates).mark_line().encode(charts.year_axis(), y, _named(names))
    return charts.draw_wide(lines, say, say("context.chart"), height=240)


def history(study: Study, say: Wording) -> Markup:
    counted = study.place.history.filter(pl.col("source") != "estimate")
    line = alt.Chart(counted).mark_line().encode(charts.year_axis(), _people())
    chart = line + _observed(study, ["census", "count", "estimate"], _people())
    return charts.draw_wide(chart, say, say("history.chart"), height=220)


def all_models(study: Study, say: Wording) -> Markup:
    names = {curve.model: say(f"models.{curve.model}") for curve in study.curves}
    # The first row is the census, which most curves do not pass through.
    ahead = study.projections.filter(pl.col("year") > study.place.last_census.year)
    series = ahead.with_columns(name=pl.col("model").replace_strict(names))
    lines = alt.Chart(series).mark_line(clip=True).encode(_named(list(names.values())))
    return charts.draw_wide(_beside_the_record(study, lines), say, say("curves.chart"), height=360)


def one_model(study: Study, say: Wording, curve: Curve) -> Markup:
    """The curve from the first census on, so that its fit can be seen."""
    years = range(study.place.censuses[0].year, study.request.last_year + 1)
    series = pl.DataFrame({"year": years, "population": curve(years).clip(max=MAX_PEOPLE)})
    colour = charts.PALETTE[study.curves.index(curve)]
    line = alt.Chart(series).mark_line(clip=True, color=colour)
    chart = _beside_the_record(study, line, curve.model)
    return charts.draw(chart, say, say(f"models.{curve.model}"), height=190)


def cases(study: Study, say: Wording) -> Markup:
    """The adopted projection, between its low and its high case."""
    series = alt.Chart(study.design["year", "population", "low", "high"]).encode(charts.year_axis())
    low = alt.Y("low:Q", title=None, scale=alt.Scale(zero=False))
    chart = alt.layer(
        series.mark_area(opacity=0.15).encode(low, y2="high:Q"),
        series.mark_line().encode(_people()),
        _observed(study, ["census", "estimate"], _people()),
    )
    return charts.draw_wide(chart, say, say("design.chart"), height=260)


def urban_and_rural(study: Study, say: Wording) -> Markup:
    names = {part: say(f"columns.{part}") for part in ("urban", "rural")}
    parts = study.design.unpivot(list(names), index="year")
    parts = parts.with_columns(name=pl.col("variable").replace_strict(names))
    colour = _named(list(names.values()), [charts.BLUE, charts.GREEN])
    y = alt.Y("value:Q", title=None)
    lines = alt.Chart(parts).mark_line().encode(charts.year_axis(), y, colour)
    return charts.draw_wide(lines, say, say("urban.chart"), height=260)
