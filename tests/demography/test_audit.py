import json

import polars as pl

from povo.demography.audit import with_causes
from povo.demography.scoring import with_differences
from povo.schemas.tables.inputs import MESHES

FIRST = 2300000


def causes(gaps, moved=(), by_court=(), outlines=True, exact=20):
    """Places of 10,000 people in a row from west to east, and then `exact` ones with no gap."""
    gaps = [*gaps, *[0] * exact]
    codes = [FIRST + number for number in range(len(gaps))]
    rows = pl.DataFrame({"municipality_code": codes, "population": gaps}).with_columns(
        pl.col("population") + 10_000, official_population=10_000
    )
    squares = [
        json.dumps({"type": "Polygon", "coordinates": [[[x, -5], [x + 1, -5], [x + 1, -4]]]})
        for x in range(-60, len(gaps) - 60)
    ]
    meshes = pl.DataFrame({"municipality_code": codes, "geometry": squares})
    found = with_causes(
        with_differences(rows),
        [FIRST + number for number in moved],
        [FIRST + number for number in by_court],
        meshes if outlines else MESHES.empty(),
    )
    return found["cause"].to_list()[: len(gaps) - exact]


def test_a_gap_of_a_thousandth_matches_whatever_else_is_known():
    assert causes([10, -1, 11], moved=[0], by_court=[1]) == ["matches", "matches", "unexplained"]


def test_a_court_comes_before_a_boundary():
    assert causes([500, 0, 300], moved=[0, 2], by_court=[0]) == ["court", "matches", "boundary"]


def test_neighbours_offset_each_other_in_pairs_or_round_one_place():
    assert causes([118, -117]) == 2 * ["offsetting"]
    assert causes([-60, 100, -40]) == 3 * ["offsetting"]
    assert causes([118, -100]) == 2 * ["unexplained"]


def test_places_apart_offset_each_other_only_where_no_map_says_so():
    assert causes([118, 0, -117])[::2] == 2 * ["unexplained"]
    assert causes([118, 0, -117], outlines=False)[::2] == 2 * ["offsetting"]


def test_an_edition_that_misses_most_places_blames_its_method():
    found = causes([50, -50, 70, 60, 5_000, 0], moved=[3, 4], exact=1)
    assert found == ["method", "method", "method", "method", "boundary", "matches"]
