"""Turn a GeoJSON mesh into SVG paths, small enough to sit in the page.

Points snap to a grid, so the size of the map does not grow with the detail of the mesh.
"""

import math
from dataclasses import dataclass

import polars as pl

from povo.demography.geography import CODE

# Grid steps along the map's longer side: about 2.5 km in a map of Brazil.
GRID = 2000

_RING = r"\[\[[^\[\]]+\](?:,\[[^\[\]]+\])*\]"


@dataclass(frozen=True)
class Outlines:
    width: int
    height: int
    # municipality_code, path.
    paths: pl.DataFrame


def outlines(meshes: pl.DataFrame) -> Outlines | None:
    """The paths of `meshes` (`municipality_code`, `geometry`); None if they have no extent."""
    points = _points(meshes)
    x, y = pl.col("x"), pl.col("y")
    west, east, south, north = points.select(w=x.min(), e=x.max(), s=y.min(), n=y.max()).row(0)
    if west == east or south == north:
        return None
    # A degree of longitude narrows away from the equator. A mesh in metres needs no such care.
    narrowing = math.cos(math.radians((south + north) / 2)) if max(north, -south) < 90 else 1
    scale = GRID / max((east - west) * narrowing, north - south)
    snapped = points.with_columns(
        ((x - west) * narrowing * scale).round().cast(pl.Int64),
        ((north - y) * scale).round().cast(pl.Int64).alias("y"),
    )
    width, height = snapped.select(x.max(), y.max()).row(0)
    return Outlines(width, height, _paths(snapped))


def _points(meshes: pl.DataFrame) -> pl.DataFrame:
    """A row for each point, with the number of its `ring`."""
    rings = meshes.select(CODE, point=pl.col("geometry").str.extract_all(_RING)).explode("point")
    axes = pl.col("point").str.split_exact(",", 1).struct.rename_fields(["x", "y"])
    return (
        rings.with_row_index("ring")
        .with_columns(pl.col("point").str.strip_chars("[]").str.split("],["))
        .explode("point")
        .select(CODE, "ring", axes.struct.unnest())
        .cast({"x": pl.Float64, "y": pl.Float64}, strict=False)
        .filter(pl.col("x").is_finite(), pl.col("y").is_finite())
    )


def _paths(points: pl.DataFrame) -> pl.DataFrame:
    """Each ring starts at a point of the grid and goes on by steps, which are short to write."""
    starts = pl.col("ring").ne_missing(pl.col("ring").shift())
    dx, dy = pl.col("dx"), pl.col("dy")
    command = (
        pl.when("starts")
        .then(pl.format("M{} {}l0 0", "x", "y"))
        .otherwise(pl.format("{} {}", dx, dy))
    )
    return (
        points.with_columns(starts=starts, dx=pl.col("x").diff(), dy=pl.col("y").diff())
        .filter(pl.col("starts") | (dx != 0) | (dy != 0))
        .select(CODE, path=command)
        .group_by(CODE, maintain_order=True)
        .agg("path")
        .with_columns(pl.col("path").list.join(" ").str.replace_all(" -", "-", literal=True))
    )
