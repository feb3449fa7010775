"""Split each municipality's population into urban and rural."""

from dataclasses import dataclass

import polars as pl

from povo.demography.geography import CODE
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
    # In a scenario, the same without it.
    baseline: "Split | None" = None


@step(TEXTS("step.urban_rural"))
def split_urban_rural(edition: Edition, estimates: Estimates, settings: RunSettings) -> Split:
    bases = estimates.trends.rename({"earlier_base": "earlier", "later_base": "later"})
    given = (estimates.populations, bases, estimates.period)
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
    populations = split_urban(shares).drop("eased", strict=False)
    return Split(
        populations=populations, totals=estimates.totals, limits=limits, notices=tuple(notices)
    )
