"""What a municipal method must provide. `methods/` has the methods, and the table of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from povo.demography.municipal.bases import Bases
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import Figure, Worksheet
from povo.schemas.edition import Edition
from povo.schemas.settings.municipal import Method
from povo.schemas.tables.backtest import INDICATOR_WEIGHTS
from povo.schemas.text.language import Text


@dataclass(frozen=True)
class Caution:
    """A warning that the step puts into words. `key` is in `tasks/estimate/texts.toml`."""

    key: str
    fields: dict[str, object] = field(default_factory=dict)
    # The municipalities that it is about, which its text gets as `count` and `places`.
    codes: Sequence[int] = ()


@dataclass(frozen=True, kw_only=True)
class SharedOut:
    """A method's result, on the map of the bases."""

    # The rows and columns of `aibi`: each municipality in each year of the bases' totals.
    populations: pl.DataFrame
    # The method's own `intervals.past_errors`, from which its band is drawn. None gives no band.
    past_errors: pl.DataFrame | None
    # The points for the table `trends`, if they are not the bases' own line.
    line: pl.DataFrame | None = None
    # By municipality, the columns of the table `fitted_trends` that its explanation reads.
    workings: pl.DataFrame | None = None
    weights: pl.DataFrame = field(default_factory=INDICATOR_WEIGHTS.empty)
    cautions: Sequence[Caution] = ()
    # The method whose result this is, where the one that was asked for could not run.
    fell_back_on: Method | None = None


# Writes one place's sums, given its code, the year and its adjusted censuses. Returns its
# estimate on the map of the bases, or None if the run keeps too little to work that out.
Explain = Callable[[Worksheet, Record, int, int, Pair], Figure | None]


@dataclass(frozen=True, kw_only=True)
class MunicipalMethod:
    """A row of the table of methods. No field has a default, so that none can be forgotten."""

    # One sentence, for the report.
    about: Text
    share_out: Callable[[Edition, Bases], SharedOut]
    explain: Explain
    # Whether it starts from the bases' line, which passes through the release. If it does not,
    # the step puts its result on the release's map.
    is_calibrated: bool
    # Whether it needs the indicators and the censuses by age, which are large and slow to load.
    reads_indicators: bool
    # Whether it was made for a few years after a census. A run that goes further is warned.
    is_short_term: bool
