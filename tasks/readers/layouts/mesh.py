"""A GeoJSON mesh of municipalities."""

import re
from typing import Any

import polars as pl
from pydantic_core import to_json

from povo.schemas.problems import DataError
from povo.schemas.tables.inputs import MESHES
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.headers import means
from povo.tasks.readers.reading import Reading, Sheet

_CODE_PROPERTIES = ("codarea", "cd geocmu", "id")
# Polygons of rings of points, in a list, are four levels.
_TOO_DEEP = "[" * 5
_SMALLER_AREAS = re.compile(r"cd (?:setor|dist|subdist|bairro)")


def read_mesh(document: Any, file: str) -> list[Reading]:
    """The outlines, if the features are municipalities. A fault's row is its feature's number."""
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(item, dict) for item in features):
        return []
    codes = [_code(feature.get("properties")) for feature in features]
    if not any(re.fullmatch(r"\d{6,7}(?:\.0)?", code or "") for code in codes):
        return []
    outlines = [_outline(feature.get("geometry")) for feature in features]
    for row, outline in enumerate(outlines, start=1):
        if outline and _TOO_DEEP in outline:
            raise DataError(TEXTS.fault("file.too_deep").at(file, row=row))
    if not any(outlines):
        return []
    texts = pl.DataFrame(
        {"row": range(1, len(codes) + 1), "municipality_code": codes, "geometry": outlines}
    )
    return [Draft(Sheet(file, None, pl.DataFrame()), texts).read(MESHES, TEXTS("is.mesh"))]


def _code(properties: object) -> str | None:
    if not isinstance(properties, dict) or any(_SMALLER_AREAS.match(fold(n)) for n in properties):
        return None
    names = [name for name in properties if means(name, "municipality_code")]
    names += [name for wanted in _CODE_PROPERTIES for name in properties if fold(name) == wanted]
    return str(properties[names[0]]) if names else None


def _outline(geometry: object) -> str | None:
    if not isinstance(geometry, dict) or geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return None
    outline = {"type": geometry["type"], "coordinates": geometry.get("coordinates")}
    return to_json(outline).decode() if outline["coordinates"] else None
