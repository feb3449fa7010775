"""The municipal ages against the 2022 census, beside the Ministry of Health's series.

python -m benchmarks.ages DATA MINISTRY.parquet
"""

import sys
from pathlib import Path

import polars as pl

import povo
from povo.demography.geography import CODE, state_of
from povo.demography.parts.ages import FIVE_YEAR_GROUPS
from povo.demography.parts.ages.margins import rake
from povo.demography.scoring import age_scores
from povo.tasks.backtest.ages import in_five_year_groups, scored_ages
from povo.tasks.backtest.target import given_state_totals, load_target
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

TARGET = 2022


def with_the_censuss_margins(series: pl.DataFrame, census: pl.DataFrame) -> pl.DataFrame:
    """The series' last year, raked to the margins that the backtest gives Povo."""
    last = series.filter(pl.col("year") == pl.col("year").max()).drop("year")
    both = census.join(last, [CODE, "sex", "age"], suffix="_series").sort(CODE, "sex", "age")
    raked = []
    for rows in both.with_columns(state_of()).partition_by("state_code"):
        counted, seed = (
            rows[name].to_numpy().reshape(-1, 2 * len(FIVE_YEAR_GROUPS)) * 1.0
            for name in ("population", "population_series")
        )
        raked.append(
            rows.with_columns(population=rake(seed, counted.sum(1), counted.sum(0)).ravel())
        )
    return pl.concat(raked)


def by_age_alone(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.group_by(CODE, "age").agg(pl.sum("population")).with_columns(sex=pl.lit("both"))


def main(data: Path, ministry: Path) -> None:
    with scratch_warehouse() as warehouse:
        ingested = ingest(warehouse, data)
        target, edition = load_target(ingested, TARGET), load_edition(ingested, TARGET)
    estimates = estimate_municipalities(
        edition, given_state_totals(restate_censuses(edition), target), "aibi"
    )
    census = in_five_year_groups(target.ages, target.counts[CODE])
    blind = povo.estimate(data=data, edition=TARGET - 1, years=f"{TARGET - 1}-{TARGET}")
    ours = blind.municipality_age_sex.filter(year=TARGET)
    others = {
        "ministry": age_scores(with_the_censuss_margins(pl.read_parquet(ministry), census), census),
        "edition 2021": age_scores(ours, census),
        "edition 2021, by age alone": age_scores(by_age_alone(ours), by_age_alone(census)),
    }
    rows = [scores.with_columns(method=pl.lit(name)) for name, scores in others.items()]
    for places, *errors, method in pl.concat(
        [scored_ages(edition, estimates, target), *rows]
    ).rows():
        print(f"| {method} | {places:,} |", *(f"{error:.2f}% |" for error in errors))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
