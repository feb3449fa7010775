"""Finish the readings that need the folder's other files: for their places, or for their sense."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.problems import DataError
from povo.schemas.tables.unused import OTHER_POPULATIONS
from povo.tasks.readers import TEXTS, places
from povo.tasks.readers.reading import Reading
from povo.tasks.readers.rules import disagreements, missing_state_notices

# Figures are people if they are this close, in logs, to those of the nearest year on file: the
# median place, and most places. Each year between the two allows a little more.
_MEDIAN_GAP, _USUAL_GAP, _GAP_PER_YEAR = 0.1, 0.3, 0.02
_MOST_PLACES = 0.8
# Two figures that differ by no more than this part are the same.
_SAME = 0.001
# No municipality has had fewer people since 1991. A few such figures may be slips.
_SMALLEST_PLACE, _FEW = 700, 0.1
# A year's events for each thousand people, in the median of at least so many figures.
_YEARLY, _ENOUGH = {"births": (4, 45), "deaths": (2, 18)}, 6


@dataclass(frozen=True)
class Folder:
    """What the files that need no others say."""

    # municipality_code, municipality_name: every spelling.
    names: pl.DataFrame
    # tse_code, municipality_code
    tse_codes: pl.DataFrame
    # municipality_code, year, population
    sizes: pl.DataFrame
    # year
    censuses: pl.DataFrame


def needs_folder(reading: Reading) -> bool:
    is_doubtful = reading.is_assumed or reading.may_be_part or reading.settle is not None
    return is_doubtful or places.is_unresolved(reading)


def settled(readings: list[Reading], censuses: Collection[int] = ()) -> list[Reading]:
    """The readings, once it is known which years had `censuses`."""
    if not any(reading.settle for reading in readings):
        return readings
    found = [part for reading in readings for part in _settled(reading, censuses)]
    if faults := disagreements(found):
        raise DataError(faults)
    return found


def _settled(reading: Reading, censuses: Collection[int]) -> list[Reading]:
    if reading.settle is None:
        return [reading]
    parts = []
    for part in reading.settle(censuses):
        notices = dict.fromkeys((*reading.notices, *part.notices, *missing_state_notices(part)))
        what = replace(reading, table=part.table, rows=part.rows, description=part.description)
        parts.append(replace(what, notices=tuple(notices), settle=None))
    return parts


def finished(readings: list[Reading], folder: Folder) -> list[Reading]:
    """The readings with every code filled in. None of the assumed, unless they are people."""
    readings = settled(readings, folder.censuses["year"].to_list())
    certain = [_resolved(reading, folder) for reading in readings if not reading.is_assumed]
    for reading in certain:
        if reading.may_be_part:
            _refuse_other_size(reading, folder.sizes)
    try:
        assumed = [_resolved(reading, folder) for reading in readings if reading.is_assumed]
    except DataError:
        return certain
    if not assumed or not all(are_people(reading.rows, folder.sizes) for reading in assumed):
        return certain
    _refuse_held_faults(assumed)
    return certain + [_as_people(reading, folder.sizes) for reading in assumed]


def finished_alone(readings: list[Reading]) -> list[Reading]:
    """The same with no folder: the assumed go only if no municipality is as small as they are."""
    readings = settled(readings)
    assumed = [reading.rows["population"] for reading in readings if reading.is_assumed]
    if assumed:
        people = pl.concat(assumed)
        people = people.filter(people > 0)
        if (people < _SMALLEST_PLACE).sum() > _FEW * people.len():
            return [reading for reading in readings if not reading.is_assumed]
    _refuse_held_faults(readings)
    return readings


def _refuse_held_faults(readings: list[Reading]) -> None:
    if faults := dict.fromkeys(fault for reading in readings for fault in reading.faults):
        raise DataError(faults)


def _as_people(reading: Reading, sizes: pl.DataFrame) -> Reading:
    """Figures that are not named never overrule others: where most differ, they are no release."""
    both = reading.rows.join(sizes, [CODE, "year"], validate="m:1")
    agrees = (both["population"] - both["population_right"]).abs() <= _SAME * both["population"]
    reading = replace(reading, is_assumed=False, notices=(*reading.notices, TEXTS("figures.fit")))
    if agrees.sum() >= agrees.len() / 2:
        return reading
    notices = (*reading.notices, TEXTS("figures.differ"))
    rows = pl.concat([reading.rows, OTHER_POPULATIONS.empty()], how="diagonal")
    return replace(
        reading,
        table=OTHER_POPULATIONS,
        rows=rows,
        description=TEXTS("unused.other_series.is"),
        notices=notices,
    )


def _resolved(reading: Reading, folder: Folder) -> Reading:
    if not places.is_unresolved(reading):
        return reading
    if "tse_code" in reading.rows:
        code = pl.col("tse_code").replace_strict(
            *folder.tse_codes, default=None, return_dtype=pl.Int64
        )
        rows = reading.rows.with_columns(
            code.alias(CODE), pl.when(code.is_null()).then(f"{CODE}_given")
        )
        reading = replace(reading, rows=rows)
    return places.resolve(reading, folder.names)


def _beside(rows: pl.DataFrame, sizes: pl.DataFrame) -> pl.DataFrame:
    """With each place's people, `known`, in the nearest year on file, `then`."""
    known = sizes.select(CODE, "year", then="year", known="population").filter(pl.col("known") > 0)
    return rows.sort("year").join_asof(
        known.sort("year"), on="year", by=CODE, strategy="nearest", check_sortedness=False
    )


def _refuse_other_size(reading: Reading, sizes: pl.DataFrame) -> None:
    both = _beside(reading.rows, sizes).with_columns(rate=1000 * pl.col("value") / pl.col("known"))
    for indicator, (low, high) in _YEARLY.items():
        rates = both.filter(indicator=indicator).select("rate").drop_nulls()
        if rates.height >= _ENOUGH and not low <= (rate := rates.median().item()) <= high:
            fault = TEXTS.fault(
                "events.other_size", indicator=indicator, rate=rate, low=low, high=high
            )
            raise DataError(fault.at(reading.file, reading.sheet))


def are_people(rows: pl.DataFrame, sizes: pl.DataFrame) -> bool:
    both = _beside(rows, sizes)
    excess = (pl.col("population").clip(1) / pl.col("known")).log()
    slack = _GAP_PER_YEAR * (pl.col("year") - pl.col("then")).abs()
    median_fits = excess.median().abs() <= _MEDIAN_GAP + slack.median()
    most_fit = (excess.abs() <= _USUAL_GAP + slack).mean() >= _MOST_PLACES
    by_year = both.drop_nulls("then").group_by("year").agg(fits=median_fits & most_fit)["fits"]
    return by_year.len() > 0 and by_year.all()
