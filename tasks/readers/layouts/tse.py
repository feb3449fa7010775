"""The electoral court's (TSE) results by municipality and zone, and its table of codes."""

from dataclasses import replace
from itertools import product

import polars as pl

from povo.demography.geography import state_of
from povo.schemas.tables.inputs import INDICATORS, TSE_CODES
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.lists import some

_RESULTS = (
    "ANO_ELEICAO", "CD_TIPO_ELEICAO", "NR_TURNO", "SG_UF", "CD_MUNICIPIO", "NM_MUNICIPIO",
    "CD_CARGO", "QT_APTOS", "QT_COMPARECIMENTO",
)  # fmt: skip
_CODES = ("SG_UF", "CD_MUNICIPIO_TSE", "CD_MUNICIPIO_IBGE")
_HEADER_ROWS = 10
_ORDINARY, _GOVERNOR, _COUNCILLOR = "2", "3", "13"


def read_tse(sheet: Sheet) -> list[Reading]:
    layouts = ((_RESULTS, _read_results), (_CODES, _read_codes))
    for (index, row), (wanted, read) in product(enumerate(sheet.top()[:_HEADER_ROWS]), layouts):
        headings = [(text or "").upper() for text in row]
        if set(wanted) <= set(headings):
            rows = sheet.below(index + 1).select(
                "row", **{name: str(headings.index(name)) for name in wanted}
            )
            return [read(sheet, rows.filter(pl.any_horizontal(pl.col(wanted).is_not_null())))]
    return []


def _read_results(sheet: Sheet, rows: pl.DataFrame) -> Reading:
    """One office's first round, summed over zones. A place may vote on a day of its own."""
    rows = rows.filter(
        pl.col("CD_CARGO").is_in([_GOVERNOR, _COUNCILLOR]), CD_TIPO_ELEICAO=_ORDINARY, NR_TURNO="1"
    )
    counts = {
        "voters": parse_counts(rows["QT_APTOS"]),
        "turnout": parse_counts(rows["QT_COMPARECIMENTO"]),
    }
    value = pl.col("value")
    texts = (
        rows.select("row", year="ANO_ELEICAO", state_code="SG_UF", municipality_name="NM_MUNICIPIO")
        .with_columns(tse_code=parse_counts(rows["CD_MUNICIPIO"]), **counts)
        .unpivot(
            [*counts],
            index=["row", "year", "state_code", "municipality_name", "tse_code"],
            variable_name="indicator",
        )
        .group_by("indicator", "year", "tse_code", maintain_order=True)
        .agg(
            pl.first("row", "state_code", "municipality_name"),
            pl.when(~value.has_nulls()).then(value.sum()),
        )
    )
    reading = Draft(sheet, texts).read(INDICATORS, TEXTS("is.tse_results"))
    # The TSE's spellings are its own, so a place that its code resolves is not held to them.
    return replace(
        reading, rows=reading.rows.drop("municipality_name").with_columns(texts["tse_code"])
    )


def _read_codes(sheet: Sheet, rows: pl.DataFrame) -> Reading:
    """The table of April 2026 gives one place a code of another state."""
    draft = Draft(
        sheet,
        rows.select("row", tse_code="CD_MUNICIPIO_TSE", municipality_code="CD_MUNICIPIO_IBGE"),
    )
    is_right = (
        state_of(parse_counts(rows["CD_MUNICIPIO_IBGE"])) == fields.parse_states(rows["SG_UF"])
    ).fill_null(True)
    if wrong := some(rows["CD_MUNICIPIO_IBGE"].filter(~is_right)):
        draft = draft.where(is_right).noting(TEXTS("place.bad_tse_codes", codes=wrong))
    return draft.read(TSE_CODES, TEXTS("is.tse_codes"))
