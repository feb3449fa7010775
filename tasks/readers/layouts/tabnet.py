"""DATASUS TabNet's tables of resident people by municipality and year."""

import re

import polars as pl

from povo.tasks.readers.cells import fold, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.populations import as_unused
from povo.tasks.readers.reading import Reading, Sheet

_PLACE = r"^([0-9]{6}) (.+)$"


def read_tabnet(sheet: Sheet) -> list[Reading]:
    top = sheet.top()
    first = next((i for i, row in enumerate(top) if re.match(_PLACE, row[0] or "")), 0)
    title = fold(" ".join(cell for row in top[:first] for cell in row if cell))
    if not re.search("populacao (?:residente|estimada)", title):
        return []
    years = _years(top[first - 1], title)
    places = sheet.below(first).filter(pl.col("0").str.contains(_PLACE))
    columns = [
        places.select(
            "row",
            municipality_code=pl.col("0").str.extract(_PLACE, 1),
            municipality_name=pl.col("0").str.extract(_PLACE, 2),
            year=pl.lit(year),
            column=pl.lit(year),
            population=str(position),
        )
        for position, year in years.items()
    ]
    if not columns:
        return []
    # TabNet's dash is a place that did not exist in that year.
    texts = pl.concat(columns).filter(~pl.col("population").is_in(["-", "..."]).fill_null(False))
    return as_unused(Draft(sheet, texts), "tabnet")


def _years(headings: tuple[str | None, ...], title: str) -> dict[int, str]:
    """The year of each column of people. A table of one year has it only in the title."""
    years = {i: text for i, text in enumerate(headings) if text and re.fullmatch(r"\d{4}", text)}
    period = years_in(title.partition("periodo")[2])
    if not years and len(period) == 1:
        wholes = [i for i, text in enumerate(headings) if re.match("total|populacao", fold(text))]
        return dict.fromkeys(wholes[-1:], str(period[0]))
    return years
