"""Help with a table that Povo cannot tell: what it lacks, and a sidecar to start from."""

import json
from collections.abc import Sequence

from povo.demography.geography import CODE
from povo.schemas.tables import inputs
from povo.schemas.text.language import Text, joined
from povo.tasks.readers import TEXTS
from povo.tasks.readers.layouts.figure_columns import figure_of
from povo.tasks.readers.layouts.headers import Header, match
from povo.tasks.readers.reading import Sheet

# What most files are meant as, the likeliest first.
_LIKELY = (
    inputs.OFFICIAL_ESTIMATES,
    inputs.INDICATORS,
    inputs.DISTRICT_COUNTS,
    inputs.BOUNDARY_CHANGES,
)
_LOOKS = {CODE: r"^[1-5][0-9]{5,6}(?:\.0)?$", "year": r"^(?:19|20)[0-9]{2}(?:\.0)?$"}


def hint(sheets: Sequence[Sheet]) -> Text | None:
    """The headings that were found, the nearest table, and the sidecar that would make it that."""
    headers = [
        (sheet, match(table, index, row, sheet.sidecar))
        for sheet in sheets
        for index, row in enumerate(sheet.above_figures()[:20])
        if sum(map(bool, row)) > 1 and any(cell and cell[0].isalpha() for cell in row)
        for table in _LIKELY
    ]
    if not headers:
        return None
    sheet, header = max(
        headers, key=lambda found: len(found[1].positions) - len(found[1].missing) / 2
    )
    headings, missing = ", ".join(filter(None, header.headings[:30])), ", ".join(_lacking(header))
    nearest = (
        TEXTS("sidecar.nearest", headings=headings, table=header.table.name, missing=missing)
        if missing
        else TEXTS("sidecar.headings", headings=headings)
    )
    return joined([nearest, sidecar_for(sheet, header)])


def sidecar_for(sheet: Sheet, header: Header) -> Text:
    """What was recognised is filled in. A guess, or a gap, is a comment for the user to settle."""
    body, unread = sheet.cells.slice(header.index + 1, 20), header.ignored
    settings, columns = [f"table = {json.dumps(header.table.name)}"], ["[columns]"]
    for name, (position, *_) in header.positions.items():
        columns.append(f"{name} = {json.dumps(header.headings[position], ensure_ascii=False)}")
    if _is_by_year(header):
        settings = [f"# {settings[0]}", '# indicator = "births"']
    for name in _lacking(header):
        looks = _LOOKS.get(name, "^[0-9][0-9., ]*$" if name in ("population", "value") else "^$")
        fitting = [at for at in unread if body[str(at)].str.contains(looks).any()]
        # Figures vary, and a variable's code does not.
        guess = min(fitting, key=lambda at: body[str(at)].n_unique() == 1, default=None)
        if guess is None and name in ("year", "indicator"):
            settings.append("# year = 2024" if name == "year" else '# indicator = "births"')
        else:
            heading = "…" if guess is None else unread.pop(guess)
            columns.append(f"# {name} = {json.dumps(heading, ensure_ascii=False)}")
    lines = "".join(f"\n    {line}" for line in (*settings, *columns))
    return TEXTS("sidecar.ready", name=sheet.sidecar_name, lines=lines)


def _is_by_year(header: Header) -> bool:
    figures = map(figure_of, header.ignored.values())
    return "year" in header.missing and any(figure and figure.year for figure in figures)


def _lacking(header: Header) -> list[str]:
    """Columns of years give the year and the figures."""
    return [name for name in header.missing if name == CODE or not _is_by_year(header)]
