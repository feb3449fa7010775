"""JSON: the two shapes of SIDRA's replies, and lists of records."""

import json
import re
from collections.abc import Iterator
from typing import Any

import polars as pl

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.formats.grid import tidy_sheet
from povo.tasks.readers.reading import Sheet

Record = dict[str, Any]


def parse_json(text: str, file: str) -> Any:
    limits.enforce(file, text.count(","), limits.MAX_CELLS, "values")
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        row = getattr(error, "lineno", None)
        raise DataError(TEXTS.fault("file.bad_json").at(file, row=row)) from None


def json_sheets(document: Any, file: str) -> list[Sheet]:
    """A list of records as one sheet, with a header in row 1. Any other document has none."""
    if document == []:
        raise DataError(TEXTS.fault("file.empty_reply").at(file))
    if not isinstance(document, list) or not all(isinstance(item, dict) for item in document):
        return []
    if "resultados" in document[0]:
        try:
            document = list(_flatten_series(document))
        except (KeyError, TypeError, AttributeError):
            raise DataError(TEXTS.fault("file.partial_reply").at(file)) from None
    if "microrregiao" in document[0]:
        document = [dict(_flatten_place(place, "municipio")) for place in document]
    if "D1N" in document[0] and document[0].get("V") != "Valor":
        document = [_sidra_header(document[0]), *document]
    keys = list(dict.fromkeys(key for record in document for key in record))
    limits.enforce_grid(file, len(document), len(keys))
    # apisidra's first record is its header.
    has_header = bool(document) and document[0].get("V") == "Valor"
    records = document if has_header else [{key: key for key in keys}, *document]
    texts = [_text(record.get(key)) for key in keys for record in records]
    return [tidy_sheet(file, None, pl.Series(texts, dtype=pl.String), len(keys))]


def _flatten_series(variables: list[Record]) -> Iterator[Record]:
    """servicodados' nested series, as the flat records that apisidra sends."""
    for variable in variables:
        for result in variable["resultados"]:
            categories = {
                classification["nome"]: ", ".join(classification["categoria"].values())
                for classification in result["classificacoes"]
            }
            for series in result["series"]:
                place = series["localidade"]
                for year, value in series["serie"].items():
                    yield {
                        "Nível Territorial": place["nivel"]["nome"],
                        "Município (Código)": place["id"],
                        "Município": place["nome"],
                        "Variável": variable["variavel"],
                        "Unidade de Medida": variable["unidade"],
                        "Ano": year,
                        "Valor": value,
                        **categories,
                    }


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
