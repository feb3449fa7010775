"""What makes the workbook live: its inputs, its chart, and formulas in place of figures."""

from collections.abc import Mapping
from dataclasses import replace
from math import log
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter import formulas
from povo.tasks.study.chapter.tables import Grid, all_models

_POINTS = 10


class Formula(NamedTuple):
    """`{year}` stands for its row's first cell. `value` is for programs that do not calculate."""

    text: str
    value: Any
    name: str | None = None


def with_formulas(grid: Grid, texts: Mapping[str, str]) -> Grid:
    """`grid` with the formulas of those columns. A cell that was empty stays so."""
    rows = [
        [
            Formula(texts[name], value) if name in texts and value is not None else value
            for name, value in zip(grid.names, row, strict=True)
        ]
        for row in grid.rows
    ]
    return replace(grid, rows=rows)


def at_horizons(grid: Grid) -> Grid:
    """`grid`, whose rows are the horizons, with their years taken from the inputs."""
    rows = [
        [Formula(f"base_year+INDEX(horizons,{n})", year), *rest]
        for n, (year, *rest) in enumerate(grid.rows, 1)
    ]
    return replace(grid, rows=rows)


class InputSheet:
    """The figures that a reader may change, under the names that the formulas use."""

    def __init__(self, workbook: Workbook, study: Study, say: Wording) -> None:
        self._workbook, self._study, self._say = workbook, study, say
        self._sheet = workbook.add_worksheet(say("sheets.inputs"))
        self._shaded = workbook.add_format({"bg_color": "#fff2cc", "border": 1})
        self._bold = workbook.add_format({"bold": True, "text_wrap": True})

    def write(self) -> None:
        sheet = self._sheet
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 9, 13)
        sheet.fit_to_pages(1, 0)
        sheet.merge_range(
            0, 0, 0, 6, self._say("inputs.about"), self._workbook.add_format({"text_wrap": True})
        )
        sheet.set_row(0, 48)
        row = self._censuses(self._settings(2) + 1)
        self._projection(self._chart(row + 1) + 1)

    def _name(self, name: str, *corners: int) -> None:
        self._workbook.define_name(
            name, f"={quote_sheetname(self._sheet.name)}!{xl_range_abs(*corners)}"
        )

    def _settings(self, top: int) -> int:
        study, request = self._study, self._study.request
        settings: dict[str, list[float]] = {
            "base_year": [request.base_year],
            "horizons": [year - request.base_year for year in request.horizon_years],
            "urban_ceiling": [request.file.urban_ceiling],
            "floating": [study.floating.total or 0 if request.file.include_floating else 0],
            "floating_growth": [study.place.floating.growth],
        }
        for row, (name, values) in enumerate(settings.items(), top):
            self._sheet.write(row, 0, self._say(f"inputs.{name}"), self._bold)
            self._sheet.write_row(row, 1, values, self._shaded)
            self._name(name, row, 1, row, len(values))
        self._workbook.define_name("last_horizon", "=base_year+MAX(horizons)")
        return top + len(settings)

    def _censuses(self, top: int) -> int:
        censuses, sheet = self._study.place.censuses, self._sheet
        headings = [self._say(f"columns.{name}") for name in ("year", "population", "urban")]
        sheet.write_row(top, 0, [*headings, "x", "x²", "ln x", "ln P"], self._bold)
        first, last = top + 1, top + len(censuses)
        for row, census in enumerate(censuses, first):
            sheet.write_row(row, 0, [census.year, census.population, census.urban], self._shaded)
            x, n = census.year - censuses[0].year + 1, row + 1
            terms = {
                f"A{n}-origin": x,
                f"D{n}^2": x**2,
                f"LN(D{n})": log(x),
                f"LN(B{n})": log(census.population),
            }
            for column, (text, value) in enumerate(terms.items(), 3):
                sheet.write_formula(row, column, f"={text}", None, value)
        for column, name in (
            (0, "years"),
            (1, "people"),
            (3, "census_x"),
            (5, "log_x"),
            (6, "log_people"),
        ):
            self._name(name, first, column, last, column)
        self._name("powers_of_x", first, 3, last, 4)
        for row, which in ((last - 1, "prior"), (last, "last")):
            for column, name in enumerate(("year", "people", "urban")):
                self._name(f"{which}_{name}", row, column, row, column)
        self._workbook.define_name("origin", "=MIN(years)-1")
        self._workbook.define_name("last_share", "=last_urban/last_people")
        return last + 1

    def _chart(self, top: int) -> int:
        """The curves at even steps from the last census to the last horizon."""
        study, sheet, say = self._study, self._sheet, self._say
        series = all_models(study, say)
        by_year = {year: values for year, *values in series.rows}
        first, last = study.place.last_census.year, study.request.last_year
        top += 21
        sheet.write_row(top, 0, [say("inputs.points"), *series.headings[1:]], self._bold)
        for row, step in enumerate(range(_POINTS + 1), top + 1):
            year = first + (last - first) * step // _POINTS
            sheet.write_formula(
                row, 0, f"=last_year+INT((last_horizon-last_year)*{step}/{_POINTS})", None, year
            )
            for column, (model, value) in enumerate(
                zip(series.names[1:], by_year[year], strict=True), 1
            ):
                sheet.write_formula(
                    row,
                    column,
                    f"={formulas.residents(model, xl_rowcol_to_cell(row, 0))}",
                    None,
                    value,
                )
        chart = self._workbook.add_chart({"type": "scatter", "subtype": "straight"})
        for column, model in enumerate(series.names[1:], 1):
            # A curve that runs away would flatten the others.
            if model in ("pipeline", study.adopted) or not study.assessments[model].excess_growth:
                points = {"categories": 0, "values": column}
                ranges = {
                    key: [sheet.name, top + 1, at, top + 1 + _POINTS, at]
                    for key, at in points.items()
                }
                chart.add_series(
                    {
                        "name": [sheet.name, top, column],
                        "line": {"width": 3 if model == study.adopted else 1.25},
                        **ranges,
                    }
                )
        chart.set_title({"name": say("curves.chart"), "name_font": {"size": 12}})
        chart.set_x_axis({"num_format": "0", "min": first})
        chart.set_size({"width": 720, "height": 380})
        sheet.insert_chart(top - 21, 0, chart)
        return top + _POINTS + 2

    def _projection(self, top: int) -> None:
        rows = self._study.place.projection
        if rows.is_empty():
            return
        headings = [self._say(f"columns.{name}") for name in rows.columns[1:]]
        self._sheet.write_row(top, 0, [self._say("models.pipeline"), *headings], self._bold)
        for row, values in enumerate(rows.iter_rows(), top + 1):
            self._sheet.write_row(row, 0, values)
        self._name("projection", top + 1, 0, top + rows.height, rows.width - 1)
