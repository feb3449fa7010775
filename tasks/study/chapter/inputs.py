"""The workbook's sheet of inputs, with its chart."""

from math import log
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from povo.schemas.text.language import UNKNOWN, Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter import formulas
from povo.tasks.study.chapter.tables import all_models

ALERT = {"bold": True, "font_color": "#9a4300", "text_wrap": True, "valign": "top"}

_POINTS, _CHART_ROWS = 10, 21
# What may be typed, as a study file has it.
_LIMITS: dict[str, tuple[float, float]] = {
    "base_year": (1800, 2200),
    "horizons": (1, 100),
    "urban_ceiling": (0, 1),
    "floating": (0, 10**9),
    "floating_growth": (-0.2, 0.2),
    "year": (1800, 2200),
    "population": (1, 10**9),
    "urban": (0, 10**9),
}


class InputSheet:
    """The figures that a reader may change, under the names that the formulas use."""

    def __init__(self, workbook: Workbook, study: Study, say: Wording) -> None:
        self._workbook, self._study, self._say = workbook, study, say
        self._sheet = workbook.add_worksheet(say("sheets.inputs"))
        self._shaded = workbook.add_format({"bg_color": "#fff2cc", "border": 1})
        self._bold = workbook.add_format({"bold": True, "text_wrap": True})

    def write(self) -> None:
        sheet, workbook = self._sheet, self._workbook
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 10, 13)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        about = "about_curves" if self._study.place.projection.is_empty() else "about"
        wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
        sheet.merge_range(0, 0, 0, 7, self._say(f"inputs.{about}"), wrapped)
        sheet.set_row(0, 80)
        changes = [self._model(1), *self._settings(2)]
        census_changes = self._censuses(8)
        row = 9 + len(self._study.place.censuses)
        self._flag("census_changed", row + 1, census_changes)
        self._flag("changed", row + 2, ["census_changed", *changes])
        sheet.merge_range(row, 0, row, 7, "", workbook.add_format(ALERT))
        alerts = formulas.alerts(self._study, self._say)
        sheet.write_formula(row, 0, f"={alerts}", workbook.add_format(ALERT), "")
        sheet.set_row(row, 48)
        self._name("notice", row, 0, row, 0)
        self._projection(self._chart(row + 3) + 1)

    def _name(self, name: str, *corners: int) -> None:
        self._workbook.define_name(
            name, f"={quote_sheetname(self._sheet.name)}!{xl_range_abs(*corners)}"
        )

    def _flag(self, name: str, row: int, conditions: list[str]) -> None:
        """A hidden cell that tells whether any of the conditions holds."""
        self._sheet.write_formula(row, 0, f"=OR({','.join(conditions)})", None, False)
        self._sheet.set_row(row, None, None, {"hidden": True})
        self._name(name, row, 0, row, 0)

    def _input(self, row: int, column: int, kind: str, value: float | None) -> str:
        """Write a shaded cell, and return the condition that it has been changed."""
        least, most = _LIMITS[kind]
        self._sheet.write(row, column, value, self._shaded)
        rule = {
            "validate": "decimal" if most <= 1 else "integer",
            "criteria": "between",
            "minimum": least,
            "maximum": most,
            "error_message": self._say("inputs.between", least=least, most=most),
        }
        self._sheet.data_validation(row, column, row, column, rule)
        cell = xl_rowcol_to_cell(row, column)
        return f"ISNUMBER({cell})" if value is None else f"{cell}<>{value}"

    def _model(self, row: int) -> str:
        models = formulas.models(self._study)
        names = [self._say(f"models.{model}") for model in models]
        position = models.index(self._study.adopted)
        self._sheet.write(row, 0, self._say("inputs.model"), self._bold)
        self._sheet.write(row, 1, names[position], self._shaded)
        self._sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": names})
        self._name("model", row, 1, row, 1)
        listed = ",".join(map(formulas.quoted, names))
        self._workbook.define_name("adopted", f"=MATCH(model,{{{listed}}},0)")
        return f"adopted<>{position + 1}"

    def _settings(self, top: int) -> list[str]:
        study, request, say = self._study, self._study.request, self._say
        has_ceiling, floating = study.urban_shares is None, study.floating.total or 0
        settings: dict[str, list[float | None]] = {
            "base_year": [request.base_year],
            "horizons": [year - request.base_year for year in request.horizon_years],
            "urban_ceiling": [request.file.urban_ceiling if has_ceiling else None],
            "floating": [floating if request.file.include_floating else 0],
            "floating_growth": [study.place.floating.growth],
        }
        notes = {} if has_ceiling else {"urban_ceiling": say("inputs.no_ceiling")}
        if floating and not request.file.include_floating:
            notes["floating"] = say("inputs.left_out", people=floating)
        changes = []
        for row, (name, values) in enumerate(settings.items(), top):
            self._sheet.write(row, 0, say(f"inputs.{name}"), self._bold)
            changes += [self._input(row, at, name, value) for at, value in enumerate(values, 1)]
            self._sheet.write(row, len(values) + 1, notes.get(name))
            self._name(name, row, 1, row, len(values))
        self._workbook.define_name("last_horizon", "=base_year+MAX(horizons)")
        return changes

    def _censuses(self, top: int) -> list[str]:
        censuses, sheet = self._study.place.censuses, self._sheet
        inputs = ("year", "population", "urban")
        headings = [self._say(f"columns.{name}") for name in inputs]
        sheet.write_row(top, 0, [*headings, "x", "x²", "ln x", "ln P"], self._bold)
        first, last, changes = top + 1, top + len(censuses), []
        for row, census in enumerate(censuses, first):
            for column, name in enumerate(inputs):
                value = getattr(census, name)
                # Only the last census's split is projected, and only if the study has one.
                if name == "urban" and (row < last or value is None):
                    sheet.write(row, column, value)
                else:
                    changes.append(self._input(row, column, name, value))
            x, n = census.year - censuses[0].year + 1, row + 1
            terms = {
                f"A{n}-origin": x,
                f"D{n}^2": x**2,
                f"LN(D{n})": log(x),
                f"LN(B{n})": log(census.population),
            }
            for column, (text, value) in enumerate(terms.items(), 3):
                sheet.write_formula(row, column, f"={text}", None, value)
        columns = {"years": 0, "people": 1, "census_x": 3, "log_x": 5, "log_people": 6}
        for name, column in columns.items():
            self._name(name, first, column, last, column)
        self._name("powers_of_x", first, 3, last, 4)
        for row, which in ((last - 1, "prior"), (last, "last")):
            for column, name in enumerate(("year", "people", "urban")):
                self._name(f"{which}_{name}", row, column, row, column)
        self._workbook.define_name("origin", "=MIN(years)-1")
        self._workbook.define_name("study_share", f"={censuses[-1].urban_share or 0}")
        return changes

    def _chart(self, top: int) -> int:
        """The models at even steps from the last census to the last horizon."""
        study, sheet, say = self._study, self._sheet, self._say
        series = all_models(study, say)
        by_year = {row[0]: dict(zip(series.names, row, strict=True)) for row in series.rows}
        first, last = study.place.last_census.year, study.request.last_year
        chart = self._workbook.add_chart({"type": "scatter", "subtype": "straight"})
        head, column = top + _CHART_ROWS, 0
        rows = range(head + 1, head + _POINTS + 2)
        for model in series.names[1:]:
            # Povo's projection has years of its own, since it can end before the horizon.
            if column == 0 or model == "pipeline":
                start, end, until = "last_year", "last_horizon", last
                if model == "pipeline":
                    projected = study.place.projection["year"][-1]
                    start, end, until = str(first), f"MIN({end},{projected})", min(last, projected)
                years = [first + (until - first) * step // _POINTS for step in range(len(rows))]
                sheet.write(head, column, say("inputs.points"), self._bold)
                for step, (row, year) in enumerate(zip(rows, years, strict=True)):
                    text = f"={start}+INT(({end}-{start})*{step}/{_POINTS})"
                    sheet.write_formula(row, column, text, None, year)
                year_column, column = column, column + 1
            sheet.write(head, column, say(f"models.{model}"), self._bold)
            for row, year in zip(rows, years, strict=True):
                text = formulas.residents(study, say, model, xl_rowcol_to_cell(row, year_column))
                sheet.write_formula(row, column, f"={text}", None, by_year[year][model])
            # A curve that runs away would flatten the others.
            if model in ("pipeline", study.adopted) or not study.assessments[model].excess_growth:
                chart.add_series(self._series(head, year_column, column))
            column += 1
        chart.set_title({"name": say("curves.chart"), "name_font": {"size": 12}})
        chart.set_x_axis({"num_format": "0", "min": first})
        chart.set_size({"width": 720, "height": 380})
        sheet.insert_chart(top, 0, chart)
        return rows.stop

    def _series(self, head: int, years: int, values: int) -> dict[str, Any]:
        name, first, last = self._sheet.name, head + 1, head + 1 + _POINTS
        return {
            "name": [name, head, values],
            "categories": [name, first, years, last, years],
            "values": [name, first, values, last, values],
            "line": {"width": 1.5},
        }

    def _projection(self, top: int) -> None:
        rows, shares = self._study.place.projection, self._study.urban_shares
        if rows.is_empty():
            return
        if shares is not None:
            rows = rows.join(shares, "year", "left", validate="1:1", maintain_order="left")
        names = [name for name in formulas.PROJECTION if name in rows]
        headings = [self._say(f"columns.{name}") for name in names[1:]]
        self._sheet.write_row(top, 0, [self._say("inputs.fixed"), *headings], self._bold)
        for row, values in enumerate(rows.select(names).iter_rows(), top + 1):
            self._sheet.write_row(row, 0, [UNKNOWN if v is None else v for v in values])
        self._name("projection", top + 1, 0, top + rows.height, len(names) - 1)
