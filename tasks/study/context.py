"""What the data folder adds around a place: its state, Brazil, and the annual estimate."""

from dataclasses import replace

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.study.design import through_estimate
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.run import RunSettings
from povo.schemas.states import BRAZIL
from povo.tasks.estimate.bases import adjust_censuses
from povo.tasks.estimate.censuses import Censuses, restate_censuses
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.estimate.urban_rural import split_urban_rural
from povo.tasks.study.place import Place

_INDICATORS = ("tfr", "e0_male", "e0_female", "net_migration")


def with_context(
    place: Place, code: int, edition: Edition, until: int, censuses: Censuses | None = None
) -> Place:
    """Add what the folder allows. The study stands without it, so its absence is only noted."""
    files = edition.sources.drop_nulls("description").select("file", "sha256")
    sources = place.sources | dict(files.iter_rows())
    place = replace(place, context=_context(state_of(code), edition), sources=sources)
    # Some revisions project Brazil further than the states, which come last in the context.
    projected_until = until if place.context.is_empty() else place.context["year"][-1]
    try:
        censuses = censuses or restate_censuses.fn(edition)
        pipeline = _annual_estimate(code, edition, censuses, projected_until)
    except (DataError, UsageError):
        return replace(place, cautions=(*place.cautions, "no_pipeline"))
    ahead = pipeline.filter(pl.col("year") >= place.last_census.year)
    projection = through_estimate(ahead.drop("urban_share"), place.last_census, place.estimate)
    shares = ahead.select("year", "urban_share").drop_nulls()
    return replace(
        place,
        projection=projection,
        pipeline=projection.filter(pl.col("year") <= until),
        urban_shares=None if shares.is_empty() else shares,
    )


def _context(state: int, edition: Edition) -> pl.DataFrame:
    key = ["state_code", "revision", "year"]
    return (
        edition.projected_totals.filter(
            pl.col("state_code").is_in([BRAZIL, state]),
            pl.col("revision").eq_missing(edition.revision),
        )
        .join(edition.projection_indicators, on=key, how="left", validate="1:1")
        .select(*key, "population", *_INDICATORS)
        .sort("state_code", "year")
    )


def _annual_estimate(code: int, edition: Edition, censuses: Censuses, until: int) -> pl.DataFrame:
    """What `povo run --method trend` gives the place, from the later census on."""
    settings = RunSettings(edition=edition.year, years=f"{censuses.period.later}-{until}")
    states = project_states.fn(edition, censuses, settings)
    bases = adjust_censuses.fn(edition, censuses, states, settings.adjustment)
    estimates = estimate_municipalities.fn(edition, bases, "trend")
    split = split_urban_rural.fn(edition, estimates, settings)
    return split.populations.filter(pl.col(CODE) == code).select(
        "year", "population", "urban_share", low="lower", high="upper"
    )
