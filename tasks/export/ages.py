"""The bands of age that a user asks for, and whether a run can give them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import get_args

import polars as pl

from povo.schemas.problems import UsageError
from povo.schemas.settings.run import OpenAge
from povo.schemas.tables.outputs import MUNICIPALITY_AGE_SEX
from povo.schemas.tables.table import Table
from povo.schemas.text.language import joined
from povo.tasks.export import TEXTS
from povo.tasks.toolkit.lists import some


def first_ages(given: str) -> tuple[int, ...]:
    """The first age of each band. Those younger than any make a band too, so that nobody is lost.

    >>> first_ages("15, 50")
    (0, 15, 50)
    """
    if not re.fullmatch(r" *[0-9]{1,3}(?: *, *[0-9]{1,3})* *", given):
        raise UsageError(TEXTS("ages.unreadable", given=given))
    ages = [int(age) for age in given.split(",")]
    if any(younger >= older for younger, older in pairwise(ages)):
        raise UsageError(TEXTS("ages.unreadable", given=given))
    return tuple(dict.fromkeys([0, *ages]))


def refuse_too_coarse(wanted: Sequence[int], rows: pl.DataFrame, table: Table) -> None:
    """A stored group is never divided. The refusal says which run would have the ages."""
    stored = rows["age"].unique().sort().to_list()
    if not (lacking := [age for age in wanted if age not in stored]):
        return
    open_age, needed = stored[-1], [age for age in get_args(OpenAge) if age >= lacking[-1]]
    problem = TEXTS("ages.too_coarse", ages=some(lacking), stored=some(stored), open_age=open_age)
    if table is not MUNICIPALITY_AGE_SEX or not needed:
        raise UsageError(joined([problem, TEXTS("ages.choose_others")]))
    width = stored[1] - stored[0]
    options = ["--ages single"] if any(age % width for age in lacking) else []
    options += [f"--open-age {needed[0]}"] if lacking[-1] > open_age else []
    raise UsageError(joined([problem, TEXTS("ages.run_again", options=" ".join(options))]))
