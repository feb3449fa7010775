"""DATASUS TabNet's tables of people, births or deaths, by municipality and year."""

import re
from dataclasses import replace

import polars as pl

from povo.schemas.tables.inputs import INDICATORS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.headers import means
from povo.tasks.readers.layouts.populations import as_unused
from povo.tasks.readers.layouts.subsets import refuse_some_events
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.lists import some

_PLACE = r"^([0-9]{6}) (.+)$"
_NO_ONE_PLACE = r"(?i)^total|ignorado"
_PEOPLE = "populacao (?:residente|estimada)"
_EVENTS = {"births": r"nascim p|nascidos vivos", "deaths": r"obitos p|mortalidade"}
# The first line of a table of all events, and the selections that leave them whole.
_ALL_EVENTS = (
    r"(?i)\s*(?:nascidos vivos|mortalidade(?: geral)?|.bitos)(?: +[-–] .*)?|(?:nascim|.bitos).p/.*"
)
_WHOLE = r"periodo|munic|unidade da federacao|uf|\w*regiao|capital|divisao|fonte|ano "
_WHOLE_COLUMN = "total|populacao|nascim p|obitos p"


def read_tabnet(sheet: Sheet) -> list[Reading]:
    top = sheet.top()
    first = next((i for i, row in enumerate(top) if re.match(_PLACE, row[0] or "")), 0)
    # `MUNICIPIO IGNORADO` may come between the header and the first code.
    header = next(
        (
            i
            for i, row in enumerate(top[:first])
            if fold(row[0]).startswith("munic") and any(row[1:])
        ),
        first - 1,
    )
    title = fold(sheet.text_above(first))
    measure = next((name for name, words in _EVENTS.items() if re.search(words, title)), None)
    has_years = header >= 0 and any(means(text, "year") for text in top[header])
    if has_years or not (measure or re.search(_PEOPLE, title)):
        return []
    lines = [" ".join(filter(None, row)) for row in top[:header] if any(row)]
    if measure:
        _refuse_some(sheet, lines, title)
    years = _years(sheet, top[header], lines)
    # With its titles cut, only the file's name can give the year, or speak of a filter.
    is_by_name = bool(measure) and not years and not any(map(years_in, lines))
    if is_by_name:
        refuse_some_events(sheet, "")
        years = _whole_column(top[header], sheet.years_in_name())
    if not years and measure:
        raise sheet.refusal(TEXTS.fault("events.not_yearly", sidecar=sheet.sidecar_name))
    places = sheet.below(first).filter(pl.col("0").str.contains(_PLACE))
    columns = [
        places.select(
            "row",
            municipality_code=pl.col("0").str.extract(_PLACE, 1),
            municipality_name=pl.col("0").str.extract(_PLACE, 2),
            year=pl.lit(year),
            column=pl.lit(year),
            value=str(position),
        )
        for position, year in years.items()
    ]
    if not columns:
        return []
    # TabNet's dash may be a place that did not exist in that year, so it is no zero.
    draft = Draft(
        sheet, pl.concat(columns).filter(~pl.col("value").is_in(["-", "..."]).fill_null(False))
    ).without_blanks("value")
    others = sheet.below(header + 1).filter(
        ~pl.col("0").str.contains(_NO_ONE_PLACE).fill_null(False),
        pl.any_horizontal(pl.col(str(position)).str.contains("^[0-9]") for position in years),
    )
    if uncoded := some(others.join(places, "row", "anti")["row"].sort()):
        draft = draft.noting(TEXTS("rows.uncoded", rows=uncoded))
    if is_by_name:
        draft = draft.noting(TEXTS("figures.year_of_name", year=min(years.values())))
    if measure:
        events = draft.with_columns(indicator=pl.lit(measure)).read(
            INDICATORS, TEXTS(f"is.{measure}")
        )
        is_unsure = is_by_name and not sheet.sidecar.indicator
        return [replace(events, used_file_name=is_by_name, may_be_part=is_unsure)]
    return as_unused(draft.with_columns(population=pl.col("value")), "tabnet")


def _refuse_some(sheet: Sheet, lines: list[str], title: str) -> None:
    if re.search(r"\bp ocorr", title):
        raise sheet.refusal(TEXTS.fault("events.not_by_residence"))
    filters = [line for line in lines if ":" in line and not re.match(_WHOLE, fold(line))]
    filters += [
        line for line in lines[:1] if not re.fullmatch(_ALL_EVENTS, line) and ":" not in line
    ]
    if filters:
        raise sheet.refusal(TEXTS.fault("events.some"), value=filters[0])


def _years(sheet: Sheet, headings: tuple[str | None, ...], lines: list[str]) -> dict[int, str]:
    """The year of each column of figures. A table of one year has it only in the title."""
    periods = [words for words in map(fold, lines) if words.startswith("periodo")]
    period = periods[0].removeprefix("periodo") if periods else ""
    if re.search("[a-z]{3}", period):
        return {}  # Months.
    years = {i: text for i, text in enumerate(headings) if text and re.fullmatch(r"\d{4}", text)}
    return years or _whole_column(
        headings, years_in(period) or [*filter(None, [sheet.sidecar.year])]
    )


def _whole_column(headings: tuple[str | None, ...], years: list[int]) -> dict[int, str]:
    """The column of all the events or people, in a table of one year."""
    wholes = [at for at, text in enumerate(headings) if re.match(_WHOLE_COLUMN, fold(text))]
    return {wholes[-1]: str(years[0])} if wholes and len(years) == 1 else {}
