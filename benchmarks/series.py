"""The series from 2000: its seams, its past against other sources, and its births and deaths.

python -m benchmarks.series DATA REFERENCE

DATA needs the censuses by age of 2000, 2010 and 2022, and `births` and `deaths` to 2022.
REFERENCE has `ripsa_2024_edition.parquet`, the Ministry of Health's series, and `count_2007.csv`.
"""

import sys
from dataclasses import replace
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.shares import share_of
from povo.demography.states.vital_rates import EVENTS
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings
from povo.tasks.estimate.ages import Ages, share_out_ages
from povo.tasks.estimate.bases import adjust_censuses
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.estimate.urban_rural import split_urban_rural
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

EDITION, HELD_OUT, LAST_EVENTS, TARGET = 2025, 2010, 2017, 2022
LARGE = 20_000
PEOPLE = pl.col("population")


def movers(ages: pl.DataFrame) -> pl.DataFrame:
    """For each year, the places whose people in `ages` change by over a tenth.

    `net` counts those that do so beyond their state's own change.
    """
    totals = ages.group_by(CODE, state_of(), "year").agg(PEOPLE.sum()).sort(CODE, "year")
    shares = totals.with_columns(share=share_of("population", "state_code", "year"))

    def moves(value: pl.Expr) -> pl.Expr:
        return (value / value.shift().over(CODE) - 1).abs() > 0.1

    moved = shares.select("year", all=moves(PEOPLE), net=moves(pl.col("share")))
    return moved.drop_nulls().group_by("year").sum().sort("year")


def errors(ours: pl.DataFrame, theirs: pl.DataFrame) -> pl.DataFrame:
    """Each place's `error` in percent, once each state's figures add up to `theirs`."""
    both = ours.join(theirs, CODE, suffix="_theirs").with_columns(state_of())
    counted = pl.col("population_theirs")
    scaled = share_of("population", "state_code") * counted.sum().over("state_code")
    return both.filter(counted > 0).with_columns(error=100 * (scaled / counted - 1).abs())


def age_errors(ours: pl.DataFrame, census: pl.DataFrame, first: int, last: int) -> str:
    """Each place's part aged `first` to `last` against the census's."""

    def part(ages: pl.DataFrame) -> pl.DataFrame:
        of_age = PEOPLE.filter(pl.col("age").is_between(first, last)).sum()
        return ages.filter(year=HELD_OUT).group_by(CODE).agg(of_age, everyone=PEOPLE.sum())

    sizes = part(census).select(CODE, size="everyone")
    scaled = part(ours).join(sizes, CODE).with_columns(PEOPLE * pl.col("size") / pl.col("everyone"))
    return f"{errors(scaled, part(census))['error'].mean():.2f}%"


def main(data: Path, reference: Path) -> None:
    settings = RunSettings(edition=EDITION, years=f"2000-{EDITION + 10}", ages="single")
    with scratch_warehouse() as warehouse:
        edition = load_edition(ingest(warehouse, data), EDITION, settings)
    report(edition, settings, reference)


def report(edition: Edition, settings: RunSettings, reference: Path) -> None:
    censuses = restate_censuses(edition)
    states = project_states(edition, censuses, settings)
    bases = adjust_censuses(edition, censuses, states, settings.adjustment)
    estimates = estimate_municipalities(edition, bases, settings.method)
    split = split_urban_rural(edition, estimates, settings)

    def ages_from(known: Edition, *years: int) -> Ages:
        return share_out_ages(known, estimates, replace(states, years=years), split, settings)

    ages = ages_from(edition, *states.years).municipalities
    for name, age in (("Age 0", 0), ("80 and over", 80)):
        yearly = movers(ages.filter(age=age))
        print(f"{name}, places that move over 10%:", *yearly.rows())
        worst = pl.exclude("year").max() / pl.exclude("year").median()
        print(
            "  worst year over the median:",
            yearly.filter(pl.col("year") <= EDITION).select(worst).row(0),
        )

    counted = pl.concat([edition.older_municipal_ages, edition.municipal_ages])
    without = replace(
        edition,
        municipal_ages=counted.filter(pl.col("year") != HELD_OUT),
        older_municipal_ages=counted.clear(),
    )
    blind = ages_from(without, HELD_OUT).municipalities
    print(f"{HELD_OUT} held out, mean error at age 0:", age_errors(blind, counted, 0, 0))
    print(f"{HELD_OUT} held out, mean error at 80+:", age_errors(blind, counted, 80, 130))

    ministry = pl.read_parquet(reference / "ripsa_2024_edition.parquet").filter(year=2000)
    others = {
        2000: ministry.group_by(CODE).agg(PEOPLE.sum()),
        2007: pl.read_csv(reference / "count_2007.csv"),
    }
    for year, theirs in others.items():
        gaps = errors(split.populations.filter(year=year), theirs)["error"]
        print(f"Totals in {year}: median {gaps.median():.2f}%, mean {gaps.mean():.2f}%,", end=" ")
        print(f"95th percentile {gaps.quantile(0.95):.1f}%, over 10%: {(gaps > 10).sum()}")

    early = replace(edition, indicators=edition.indicators.filter(pl.col("year") <= LAST_EVENTS))
    # A calendar year is half of each of two years to 1 July.
    components = ages_from(early, TARGET, TARGET + 1).components
    large = split.populations.filter(PEOPLE > LARGE, year=TARGET)
    for event in EVENTS:
        ours = components.group_by(CODE).agg(population=pl.mean(event))
        registered = edition.indicators.filter(indicator=event, year=TARGET)
        gaps = errors(ours, registered.select(CODE, population="value"))
        means = (rows["error"].mean() for rows in (gaps, gaps.join(large, CODE, "semi")))
        print(
            f"{event} in {TARGET}, mean error, all and over {LARGE:,}:",
            *(f"{m:.2f}%" for m in means),
        )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
