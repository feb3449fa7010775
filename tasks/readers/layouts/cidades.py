"""A reply of IBGE Cidades: an indicator's figures, by municipality and then by year."""

from typing import Any

import polars as pl

from povo.schemas.problems import DataError
from povo.schemas.tables.inputs import INDICATORS
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.reading import Reading, Sheet

# The indicators that Povo knows, by the service's numbers. Any other may be no count.
_NAMES = {"5908": "enrolment_fundamental"}
# Here a dash is no figure, though in SIDRA it is zero.
_NO_FIGURE = (None, "", "-", "..", "...", "X")
_COLUMNS = ("indicator", "municipality_code", "year", "value")


def read_cidades(document: Any, file: str) -> list[Reading]:
    """A fault's row is the number of its place in the reply."""
    known = [
        indicator
        for indicator in (document if isinstance(document, list) else [])
        if isinstance(indicator, dict) and "res" in indicator and str(indicator.get("id")) in _NAMES
    ]
    if not known:
        return []
    try:
        rows = [
            (row, _NAMES[str(indicator["id"])], str(place["localidade"]), year, str(value))
            for indicator in known
            for row, place in enumerate(indicator["res"], start=1)
            for year, value in place["res"].items()
            if value not in _NO_FIGURE
        ]
    except (KeyError, TypeError, AttributeError):
        raise DataError(TEXTS.fault("file.partial_reply").at(file)) from None
    if not rows:
        raise DataError(TEXTS.fault("file.empty_reply").at(file))
    limits.enforce_grid(file, len(rows), len(_COLUMNS))
    schema = {"row": pl.Int64} | dict.fromkeys(_COLUMNS, pl.String)
    draft = Draft(Sheet(file, None, pl.DataFrame()), pl.DataFrame(rows, schema, orient="row"))
    return [draft.read(INDICATORS, TEXTS("is.cidades"))]
