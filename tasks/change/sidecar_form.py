"""A sidecar as a form: the headings to choose from, the answers, and the file that they make."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.sidecar import Sidecar
from povo.tasks.change import TEXTS
from povo.tasks.readers import limits
from povo.tasks.readers.sheets import open_contents

_MOST_HEADINGS = 80
# A form's field for a table's column is this and the column's name.
COLUMN = "column."


def headings_in(path: Path) -> list[str]:
    """The cells of each sheet's fullest row above its figures."""
    found: list[str] = []
    with suppress(DataError):
        limits.enforce(path.name, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        for sheet in open_contents(path.read_bytes(), path.name).sheets:
            rows = sheet.above_figures() if sheet.cells.width else []
            fullest = max(rows, key=lambda row: sum(map(bool, row)), default=())
            found += [cell for cell in fullest if cell]
    return list(dict.fromkeys(found))[:_MOST_HEADINGS]


def answered(sidecar: Sidecar, form: Mapping[str, str], ignore: Sequence[str]) -> Sidecar:
    """`sidecar` with a form's answers. The columns of one table are not those of another."""
    table, year = form.get("table") or None, form.get("year", "").strip()
    columns = {
        key.removeprefix(COLUMN): v for key, v in form.items() if key.startswith(COLUMN) and v
    }
    answers = {
        "table": table,
        "indicator": form.get("indicator", "").strip() or None,
        "year": int(year) if year.isdecimal() and len(year) == 4 else year or None,
        "columns": columns if table == sidecar.table else {},
        "ignore": list(ignore),
        "wins": "wins" in form,
    }
    try:
        return Sidecar.model_validate(sidecar.model_dump() | answers)
    except ValidationError as error:
        raise UsageError(TEXTS("bad_year", year=year)) from error


def as_toml(sidecar: Sidecar) -> str:
    """Empty for one that says nothing. TOML writes these values as JSON does."""

    def written(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    said = sidecar.model_dump(exclude_defaults=True)
    tables = {key: value for key, value in said.items() if isinstance(value, dict)}
    lines = [f"{key} = {written(value)}" for key, value in said.items() if key not in tables]
    for key, table in tables.items():
        lines += [f"[{key}]", *(f"{written(k)} = {written(v)}" for k, v in table.items())]
    return "".join(f"{line}\n" for line in lines)
