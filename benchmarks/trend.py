"""`trend` against AiBi, one and two censuses ahead, with each state's count given.

python -m benchmarks.trend DATA
"""

import sys
from pathlib import Path

import polars as pl

from povo.demography.aibi import aibi
from povo.demography.geography import CODE
from povo.demography.municipal import intervals
from povo.demography.municipal.methods.trend import trend
from povo.demography.municipal.past_periods import PastPeriod, past_periods
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import SEES_EVERYTHING, load_edition
from povo.tasks.warehouse.ingest import ingest


def estimated(past: PastPeriod, method: intervals.ShareOut) -> pl.DataFrame:
    totals = past.bases.group_by("state_code").agg(population=pl.col("census").sum())
    made = method(past.bases.drop("census"), totals.with_columns(year=past.target), past.period)
    return made.join(past.bases[CODE, "census"], CODE, validate="1:1")


def main(data: Path) -> None:
    with scratch_warehouse() as warehouse:
        edition = load_edition(validate_inputs(ingest(warehouse, data)), SEES_EVERYTHING)
    counts = restate_censuses(edition).counts
    error = (pl.col("population") / pl.col("census") - 1).abs().mean()
    print("| Census | From | `trend` | `aibi` | In `trend`'s band |\n|---|---|--:|--:|--:|")
    for past in (*past_periods(counts), *past_periods(counts, ahead=2)):
        made = [estimated(past, method) for method in (trend, aibi)]
        known = past_periods(counts.filter(pl.col("year") < past.target))
        banded = intervals.with_bands(
            made[0], intervals.past_errors(known, trend), counts, past.period
        )
        held = banded.select(pl.col("census").is_between(pl.col("lower"), pl.col("upper")).mean())
        cells = [f"{rows.select(error).item():.2%}" for rows in made]
        cells.append("–" if held.item() is None else f"{held.item():.0%}")
        print(f"| {past.target} | {' and '.join(map(str, past.period))} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
