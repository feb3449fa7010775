"""JSON: the two shapes of SIDRA's replies, and lists of records."""

import gc
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
import polars as pl
from pydantic_core import from_json, to_json

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.cells import once_each
from povo.tasks.readers.formats.grid import tidy
from povo.tasks.readers.reading import Sheet

Record = dict[str, Any]


def open_json(text: str, file: str) -> tuple[list[Sheet], Any]:
    """The file's table, if it is one, and its value unless the table has all of that."""
    with _collector_paused():
        document = _parse(text, file)
        sheets = _sheets(document, file)
        if sheets and "resultados" in document[0]:
            document = None  # Freed before the collector can look at it.
    return sheets, document


def _parse(text: str, file: str) -> Any:
    limits.enforce(file, text.count(","), limits.MAX_CELLS, "values")
    try:
        return from_json(text)
    except ValueError as error:
        # The parser stops at 200 levels, which no later step can then overflow on.
        key = "file.too_deep" if "recursion limit" in str(error) else "file.bad_json"
        line = re.search(r"at line (\d+)", str(error))
        raise DataError(TEXTS.fault(key).at(file, row=int(line[1]) if line else None)) from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Looking for cycles among a million new dictionaries takes thrice as long as making them."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _sheets(document: Any, file: str) -> list[Sheet]:
    """A list of records as one sheet, with a header in row 1. Any other document has none."""
    if document == []:
        raise DataError(TEXTS.fault("file.empty_reply").at(file))
    if not isinstance(document, list) or set(map(type, document)) != {dict}:
        return []
    if "resultados" in document[0]:
        try:
            rows = _series_table(document, file)
        except (KeyError, TypeError, AttributeError, ValueError):
            raise DataError(TEXTS.fault("file.partial_reply").at(file)) from None
        return [_sheet(rows, rows.columns, file)]
    if "microrregiao" in document[0]:
        document = [dict(_flatten_place(place, "municipio")) for place in document]
    if "D1N" in document[0] and document[0].get("V") != "Valor":
        document = [_sidra_header(document[0]), *document]
    keys = list(dict.fromkeys(chain.from_iterable(document)))
    limits.enforce_grid(file, len(document), len(keys))
    rows = _records_table(document, keys)
    if document[0].get("V") == "Valor":  # apisidra's first record is its header.
        return [_sheet(rows.slice(1), rows.row(0), file)]
    return [_sheet(rows, keys, file)]


def _sheet(rows: pl.DataFrame, headings: Sequence[str | None], file: str) -> Sheet:
    grid = {str(at): once_each(column, tidy) for at, column in enumerate(rows)}
    tidied = tidy(pl.Series(headings, dtype=pl.String))
    return Sheet(file, None, pl.DataFrame(grid), headings=tuple(tidied))


def _records_table(records: list[Record], keys: list[str]) -> pl.DataFrame:
    """A column of text for each key."""
    import pyarrow as pa  # Late, because few runs need it.

    try:
        texts = pa.array(records, pa.struct(dict.fromkeys(keys, pa.string()))).flatten()
    except pa.ArrowException:  # SIDRA sends only text, but others' records have numbers too.
        texts = [[_text(record.get(key)) for record in records] for key in keys]
    return pl.DataFrame([pl.Series(str(at), column, pl.String) for at, column in enumerate(texts)])


def _series_table(variables: list[Record], file: str) -> pl.DataFrame:
    """servicodados' nested series, as the flat table that apisidra sends."""
    results = [(variable, result) for variable in variables for result in variable["resultados"]]
    labels = [
        {"Variável": variable["variavel"], "Unidade de Medida": variable["unidade"]}
        | {kind["nome"]: ", ".join(kind["categoria"].values()) for kind in result["classificacoes"]}
        for variable, result in results
    ]
    series = [result["series"] for _, result in results]
    values, of_series = _values(list(chain.from_iterable(series)))
    if values.is_empty():
        raise DataError(TEXTS.fault("file.empty_reply").at(file))
    names = list(dict.fromkeys(chain.from_iterable(labels)))
    limits.enforce_grid(file, values.height, values.width + len(names))
    of_result = np.repeat(np.arange(len(series)), list(map(len, series)))[of_series]
    labelled = _records_table(labels, names)[of_result]
    return values.with_columns(**dict(zip(names, labelled, strict=True)))


def _values(series: list[Record]) -> tuple[pl.DataFrame, np.ndarray]:
    """A row for each place and year of the series, and the number of the series that it is in."""
    import pyarrow as pa

    text = pa.string()
    place = pa.struct({"id": text, "nome": text, "nivel": pa.struct({"nome": text})})
    form = pa.struct({"localidade": place, "serie": pa.map_(text, text)})
    try:
        places, years = pa.array(series, form).flatten()
    except pa.ArrowException:  # A copy may have been saved with numbers in place of the text.
        retyped = json.loads(to_json(series), parse_int=str, parse_float=lambda n: _text(float(n)))
        places, years = pa.array(retyped, form).flatten()
    codes, names, levels = places.flatten()
    if any(part.null_count for part in (codes, names, levels, years)):
        raise KeyError
    of_series = np.repeat(np.arange(len(series)), np.diff(years.offsets))
    of_place = {
        "Nível Territorial": levels.field(0),
        "Município (Código)": codes,
        "Município": names,
    }
    rows = pl.DataFrame(of_place)[of_series]
    return rows.with_columns(Ano=pl.Series(years.keys), Valor=pl.Series(years.items)), of_series


def _sidra_header(record: Record) -> Record:
    """The header that some clients drop, from what the first record's dimensions hold."""
    header = {"V": "Valor", "NN": "Nível Territorial", "MN": "Unidade de Medida"}
    left = [key[:-1] for key in record if re.fullmatch(r"D\dN", key)]
    forms = {
        "Município": r"\d{7} .+ - [A-Z]{2}",
        "Ano": r"(\d{4}) \1",
        "Variável": r"\d+ (?:Popula|Nascid|N.mero|.bitos).*",
    }
    for name, form in forms.items():
        fitting = [
            k for k in left if re.fullmatch(form, f"{record.get(k + 'C')} {record[k + 'N']}")
        ]
        if fitting:
            key = fitting[0]
            header |= {f"{key}C": f"{name} (Código)", f"{key}N": name}
            left.remove(key)
    return {key: name for key, name in header.items() if key in record} | {f"{k}N": k for k in left}


def _flatten_place(place: Record, kind: str) -> Iterator[tuple[str, object]]:
    """The register's nested areas, as its view `nivelado` gives them."""
    for key, value in place.items():
        yield from (
            _flatten_place(value, key) if isinstance(value, dict) else [(f"{kind}-{key}", value)]
        )


def _text(value: object) -> str | None:
    if isinstance(value, float):
        # Nine places keep the number 1.234 from passing for a thousand.
        return f"{value:.9f}"
    return None if value is None else str(value)
