"""`estimates.xlsx`, in the layout of IBGE's workbook for the Diário Oficial.

Formulas that point into IBGE's file must keep working, so the names of the sheets and their
headings are IBGE's in either language. Only the titles and the source are translated.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import polars as pl
from xlsxwriter import Workbook

from povo.demography.geography import CODE, UFS, number_in_state, region_of
from povo.schemas.manifest import Manifest
from povo.schemas.states import REGIONS, STATES
from povo.schemas.tables import outputs
from povo.tasks.publish import TEXTS
from povo.tasks.publish.results import Results
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.workbooks import open_workbook

# Each sheet's headings, with the widths of their columns.
_SHEETS = {
    "BRASIL E UFs": {"BRASIL E UNIDADES DA FEDERAÇÃO": 50, "POPULAÇÃO ESTIMADA": 24},
    "MUNICÍPIOS": {
        "UF": 6,
        "COD. UF": 10,
        "COD. MUNIC": 14,
        "NOME DO MUNICÍPIO": 40,
        "POPULAÇÃO ESTIMADA": 24,
    },
}


@step(TEXTS("step.workbook"))
def write_workbook(path: Path, results: Results, manifest: Manifest) -> None:
    say, year = TEXTS.wording(results.run.settings.language), results.run.headline_year
    labels = [say("workbook.sample")] if manifest.sample else []
    labels += [say("workbook.scenario", name=manifest.scenario)] if manifest.scenario else []
    titles = [
        " ".join([say(f"workbook.{key}", year=year), *labels])
        for key in ("states", "municipalities")
    ]
    municipalities = results.tables[outputs.MUNICIPALITIES].filter(year=year)
    bodies = (_state_rows(results, year), _municipal_rows(municipalities, say("workbook.unnamed")))
    source = say("workbook.source", version=manifest.version, run=manifest.run_id)
    with open_workbook(path) as workbook:
        workbook.set_properties({"title": titles[1], "author": "Povo"})
        for name, title, rows in zip(_SHEETS, titles, bodies, strict=True):
            _write_sheet(workbook, name, title, _SHEETS[name], rows, source)


def _state_rows(results: Results, year: int) -> Iterator[tuple[str, int]]:
    """Brazil, then each region above its states."""
    brazil, regions, states = (
        results.tables[table].filter(year=year)
        for table in (outputs.BRAZIL, outputs.REGIONS, outputs.STATES)
    )
    yield "Brasil", brazil["population"].item()
    for region, people in regions.select("region_code", "population").iter_rows():
        yield REGIONS[region], people
        within = states.filter(region_of(pl.col("state_code")) == region)
        yield from ((STATES[code].name, n) for code, n in within["state_code", "population"].rows())


def _municipal_rows(municipalities: pl.DataFrame, unnamed: str) -> Iterable[Sequence[object]]:
    """As in IBGE's file, the state's code is a number and the rest of the code is a text."""
    return municipalities.select(
        pl.col("state_code").replace_strict(UFS).alias("uf"),
        "state_code",
        number_in_state(pl.col(CODE)).cast(pl.String).str.zfill(5),
        pl.col("municipality_name").fill_null(unnamed),
        "population",
    ).iter_rows()


def _write_sheet(
    workbook: Workbook,
    name: str,
    title: str,
    widths: Mapping[str, int],
    rows: Iterable[Sequence[object]],
    source: str,
) -> None:
    sheet, last = workbook.add_worksheet(name), len(widths) - 1
    people = workbook.add_format({"num_format": "#,##0"})
    for column, width in enumerate(widths.values()):
        sheet.set_column(column, column, width, people if column == last else None)
    banner = {"bold": True, "align": "center", "valign": "vcenter", "text_wrap": True}
    sheet.set_row(0, 48)
    sheet.merge_range(0, 0, 0, last, title, workbook.add_format(banner))
    sheet.write_row(1, 0, widths, workbook.add_format({**banner, "border": 1}))
    sheet.freeze_panes(2, 0)
    number = 1
    for number, row in enumerate(rows, start=2):
        for column, value in enumerate(row):
            write = sheet.write_string if isinstance(value, str) else sheet.write_number
            write(number, column, value)
    sheet.write_string(number + 2, 0, source)
