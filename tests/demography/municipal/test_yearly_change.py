from datetime import date

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.municipal.yearly_change import parts_of_change

OLD, OTHER, NEW = 2300010, 2300020, 2300030
PARTS = ["from_state", "from_trend", "from_boundary", "from_revision"]


def frame(*rows):
    return pl.DataFrame(rows, [CODE, "year", "population"], orient="row").with_columns(state_of())


ESTIMATES = frame(
    (OLD, 2024, 750), (OTHER, 2024, 1000), (NEW, 2024, 250),
    (OLD, 2025, 850), (OTHER, 2025, 1050), (NEW, 2025, 300),
)  # fmt: skip
SPLIT = pl.DataFrame(
    {"effective_date": date(2025, 1, 1), "from_code": OLD, "to_code": NEW, "share": 0.25}
)


def test_each_part_is_what_paper_gives():
    release = frame((OLD, 2024, 1000), (OTHER, 2024, 980))
    rows = parts_of_change(ESTIMATES, release, SPLIT, 2025).sort(CODE)
    assert rows["previous_population", *PARTS].rows() == [
        (1000, 75, 25, -250, 0),
        (980, 100, -50, 0, 20),
        (0, 25, 25, 250, 0),
    ]


def test_with_no_release_the_year_before_is_on_the_same_map():
    rows = parts_of_change(ESTIMATES, ESTIMATES.clear(), SPLIT, 2025).sort(CODE)
    assert rows["previous_population", *PARTS].row(2) == (250, 25, 25, 0, 0)
