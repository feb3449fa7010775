"""Split each municipality's population into urban and rural."""

from dataclasses import dataclass

import polars as pl

from povo.demography import older_censuses
from povo.demography.geography import CODE
from povo.demography.municipal.local_assumptions import Local
from povo.demography.parts import urban_rural
from povo.demography.rounding import split_urban
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.municipalities import Estimates
from povo.tasks.toolkit.lists import some_places
from povo.tasks.toolkit.step import step


@dataclass(frozen=True, kw_only=True)
class Split:
    # The estimates' rows, with `urban_share` and whole `urban` and `rural`, and the states' sums.
    populations: pl.DataFrame
    totals: pl.DataFrame
    # municipality_code, state_code, year, rule.
    limits: pl.DataFrame
    notices: tuple[Text, ...]
    # In a scenario: the same without it, and what its `[[place]]` blocks did.
    baseline: "Split | None" = None
    local: Local | None = None


@step(TEXTS("step.urban_rural"))
def split_urban_rural(edition: Edition, estimates: Estimates, settings: RunSettings) -> Split:
    bases = estimates.trends.rename({"earlier_base": "earlier", "later_base": "later"})
    is_older = pl.col("year") < estimates.period.earlier
    given = (estimates.populations.filter(~is_older), bases, estimates.period)
    match settings.urban_rural:
        case "trend":
            shares = urban_rural.at_states_pace(*given)
        case "un":
            shares = urban_rural.growth_difference(*given, edition.urban_rural_series)
        case "aibi":
            shares = urban_rural.by_aibi(*given)
        case "ceiling":
            shares = urban_rural.ceiling(*given, settings.urban_ceiling, settings.urban_horizon)
        case "constant":
            shares = urban_rural.constant(*given)

    notices = []
    unsplit = bases.filter(pl.col("later_share").is_null(), pl.col("later_count").is_not_null())
    if not unsplit.is_empty():
        places = some_places(unsplit[CODE], edition.names)
        year = estimates.period.later
        notices.append(TEXTS("no_split", year=year, count=unsplit.height, places=places))
    if settings.urban_rural != "un" and not edition.urban_rural_series.is_empty():
        notices.append(TEXTS("unused_series"))
    eased = shares.filter("eased") if "eased" in shares.columns else shares.clear()
    limits = eased.select(CODE, "state_code", "year", rule=pl.lit("urban or rural fall eased"))
    older = _older_shares(estimates.populations.filter(is_older), estimates, shares)
    every_year = pl.concat([shares, older], how="diagonal").sort(CODE, "year")
    populations = split_urban(every_year).drop("eased", strict=False)
    return Split(
        populations=populations, totals=estimates.totals, limits=limits, notices=tuple(notices)
    )


def _older_shares(rows: pl.DataFrame, estimates: Estimates, shares: pl.DataFrame) -> pl.DataFrame:
    """`rows` from before the earlier census, on the way from the older ones to its `shares`."""
    earlier, keys = estimates.period.earlier, [CODE, "state_code", "year"]
    counted = estimates.counts.filter(
        pl.col("year").is_in(estimates.anchors["year"].unique().implode()), pl.col("year") < earlier
    )
    share = (pl.col("urban") / pl.col("population")).fill_nan(None).clip(0, 1)
    anchors = [
        counted.select(*keys, urban_share=share),
        shares.filter(year=earlier).select(*keys, "urban_share"),
    ]
    return older_censuses.urban_shares(rows, pl.concat(anchors))
