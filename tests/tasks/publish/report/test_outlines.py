import json

import polars as pl

from povo.tasks.publish.report.outlines import outlines


def mesh(*coordinates):
    geometries = [json.dumps({"coordinates": c}, separators=(",", ":")) for c in coordinates]
    return pl.DataFrame(
        {"municipality_code": range(len(geometries)), "geometry": geometries},
        {"municipality_code": pl.Int64, "geometry": pl.String},
    )


def test_polygons_become_steps_on_a_grid_with_north_up():
    polygon = [[[0, -1], [1, -1], [1.00001, -1], [1, 1], [0, -1]]]
    islands = [[[[2, 0, 9], [4, 0, 9], [4, 1, 9]]], [[[3, -1], [4, -1], [4, -0.5]]]]
    drawn = outlines(mesh(polygon, islands))
    assert (drawn.width, drawn.height) == (2000, 1000)
    assert drawn.paths["path"].to_list() == [
        "M0 1000l0 0 500 0 0-1000-500 1000",
        "M1000 500l0 0 1000 0 0-500 M1500 1000l0 0 500 0 0-250",
    ]


def test_longitude_narrows_away_from_the_equator_but_metres_do_not():
    assert outlines(mesh([[[0, -59], [2, -61]]])).width == 1000
    assert outlines(mesh([[[500_000, 7_000_000], [502_000, 7_002_000]]])).width == 2000


def test_a_mesh_with_nothing_to_draw():
    assert outlines(mesh()) is None
    assert outlines(mesh("<script>", [[["a", "b"], [1, None], [1]]], [[[1, 1]]])) is None
