"""Share the states out by `--method indicators`."""

from dataclasses import dataclass

import polars as pl

from povo.demography.geography import CODE
from povo.demography.maps.territory import locations
from povo.demography.municipal.damped_trend import trend
from povo.demography.municipal.indicators import model
from povo.demography.municipal.indicators.maps import on_census_map
from povo.demography.municipal.indicators.terms import WINDOW, Traits
from povo.schemas.edition import Edition
from povo.schemas.tables.backtest import INDICATOR_WEIGHTS
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.bases import Bases
from povo.tasks.toolkit.lists import some, some_places


@dataclass(frozen=True)
class IndicatorEstimates:
    # The rows and columns of `aibi`, on the map of the bases.
    populations: pl.DataFrame
    weights: pl.DataFrame
    notices: tuple[Text, ...]


def training_data(edition: Edition, bases: Bases) -> model.TrainingData | None:
    """What the edition's indicators and earlier censuses can teach, if anything."""
    indicators = on_census_map(edition.indicators, edition.census_counts, bases.counts, bases.moves)
    traits = Traits(locations(edition.meshes), edition.municipal_ages)
    return model.gather(bases.counts, bases.period, indicators, traits)


def indicator_estimates(
    edition: Edition, bases: Bases, training: model.TrainingData | None
) -> IndicatorEstimates:
    """Start from the adjusted census. With nothing to learn from, they are the trend's."""
    period = bases.period
    by_trend = trend(bases.adjusted, bases.totals, period)
    if training is None:
        fallback = TEXTS("no_indicators", year=period.later, places=model.FEWEST_PLACES)
        return IndicatorEstimates(by_trend, INDICATOR_WEIGHTS.empty(), (fallback,))
    weights = model.learn(training)

    return IndicatorEstimates(
        model.carry_forward(by_trend, period, training, weights),
        pl.DataFrame(list(weights.items()), INDICATOR_WEIGHTS.dtypes, orient="row"),
        tuple(_notices(edition, bases, training)),
    )


def _notices(edition: Edition, bases: Bases, training: model.TrainingData) -> list[Text]:
    notices = []
    if unused := set(edition.indicators["indicator"].unique()) - set(training.last_years):
        notices.append(TEXTS("unused_indicators", names=some(sorted(unused))))
    last_year = pl.col("indicator").replace_strict(training.last_years, default=None)
    latest = edition.indicators.filter(pl.col("year") >= last_year - WINDOW)
    if not (bare := training.bases.join(latest, on=CODE, how="anti")).is_empty():
        places = some_places(bare[CODE], edition.names)
        notices.append(TEXTS("without_indicators", count=bare.height, places=places))
    if (bases.totals["year"] > training.reach).any():
        notices.append(TEXTS("past_indicators", year=training.reach))
    return notices
