"""Learn the terms' weights between earlier censuses, and carry the last census forward by them.

    sᵢ(t) ∝ sᵢ(t₁) · exp((t − t₁) · Σₖ wₖ·xᵢₖ),   wₖ ≥ 0

where s is a municipality's share of its state and the x are its `terms`.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from povo.demography.aibi import Period, as_bases
from povo.demography.geography import CODE
from povo.demography.municipal.methods.indicators.terms import WINDOW, Traits, terms
from povo.demography.municipal.past_periods import PastPeriod, past_periods
from povo.demography.municipal.regression import non_negative, robust_fit
from povo.demography.shares import share_of

# With fewer municipalities than this in earlier periods, weights would be chance.
FEWEST_PLACES = 30
# A large place counts a little more: its error moves the rest of its state. The power was
# chosen by cross-validation on 2000 to 2010.
SIZE_POWER = 0.25
FOLDS = 5
# Past the indicators' reach, this much of a place's gap from its trend's rate is left each year.
# Set by judgement: no census lies that far past the indicators.
HANDOVER = 0.8
WEIGHT_DECIMALS = 4
_NO_TRAITS = Traits()


@dataclass(frozen=True, kw_only=True)
class TrainingData:
    """The terms that the present shares with earlier periods, and how those periods ended."""

    past_periods: list[PastPeriod]
    # Each term for the past periods' rows, end to end, and for the rows of `bases`.
    past: dict[str, np.ndarray]
    present: dict[str, np.ndarray]
    bases: pl.DataFrame
    # The last year of each indicator that has a term.
    last_years: dict[str, int]

    @property
    def reach(self) -> int:
        """The last year that the indicators speak for. Each period was learnt with this lag."""
        return max(self.last_years.values()) + 1


def gather(
    counts: pl.DataFrame, period: Period, indicators: pl.DataFrame, traits: Traits = _NO_TRAITS
) -> TrainingData | None:
    """None unless an indicator covers both the present and an earlier period.

    An earlier period sees each indicator for as many years after its census as the present
    does, and never in its target's year.
    """
    recent = indicators.filter(pl.col("year") >= period.later - WINDOW)
    last_years = dict(
        recent.group_by("indicator").agg(pl.col("year").max()).sort("indicator").rows()
    )

    def seen_from(prior: PastPeriod) -> dict[str, np.ndarray]:
        shift = prior.period.later - period.later
        seen = {name: min(year + shift, prior.target - 1) for name, year in last_years.items()}
        return terms(prior.bases, prior.period, indicators, seen, prior.years, traits)

    earlier: list[tuple[PastPeriod, dict[str, np.ndarray]]] = []
    known: set[str] = set()
    for prior in past_periods(counts):
        found = seen_from(prior)
        if with_levels := {name for name in last_years if f"{name} level" in found}:
            earlier.append((prior, found))
            known |= with_levels
    if sum(prior.bases.height for prior, _ in earlier) < FEWEST_PLACES:
        return None
    last_years = {name: year for name, year in last_years.items() if name in known}

    # A level's weight is for a whole period: it builds up over that time, and no further.
    usual_span = np.mean([prior.years for prior, _ in earlier]).item()
    span = max(usual_span, max(last_years.values()) + 1 - period.later)
    bases = as_bases(counts, period)
    present = terms(bases, period, indicators, last_years, span, traits)
    # A period that lacks a term gets 0 for it. A term that all of them lack is left out.
    past = {}
    for term in present:
        if any(term in found for _, found in earlier):
            parts = [found.get(term, np.zeros(prior.bases.height)) for prior, found in earlier]
            past[term] = np.concatenate(parts)
    return TrainingData(
        past_periods=[prior for prior, _ in earlier],
        past=past,
        present={term: present[term] for term in past},
        bases=bases,
        last_years=last_years,
    )


def learn(training: TrainingData, without_states: np.ndarray | None = None) -> dict[str, float]:
    """Each term's weight, from the earlier periods, to the decimals that are published."""
    rows = _outcomes(training.past_periods)
    kept = ~np.isin(rows["state_code"], [] if without_states is None else without_states)
    period_and_state = rows.select(pl.struct("target", "state_code").rank("dense")).to_series()
    weights = robust_fit(
        x=np.column_stack(list(training.past.values()))[kept],
        y=rows["rate"].to_numpy()[kept],
        groups=period_and_state.to_numpy()[kept],
        importance=rows["later"].to_numpy()[kept] ** SIZE_POWER,
        solve=non_negative,
    )
    return dict(zip(training.past, weights.round(WEIGHT_DECIMALS).tolist(), strict=True))


def held_out(training: TrainingData) -> list[np.ndarray]:
    """Each past period's estimates, every state's by weights learnt in the other states."""
    rows = _outcomes(training.past_periods)
    states = rows["state_code"].unique().sort().to_numpy()
    rates = np.zeros(rows.height)
    for first in range(min(FOLDS, len(states))):
        fold = states[first::FOLDS]
        # A lone state has no other to learn from.
        weights = learn(training, fold if len(states) > 1 else None)
        inside = np.isin(rows["state_code"], fold)
        rates[inside] = _rates(training.past, weights)[inside]
    grown = pl.col("later") * (pl.col("predicted") * pl.col("years")).exp()
    within = ("target", "state_code")
    rows = rows.with_columns(predicted=rates).with_columns(
        estimate=share_of(grown, *within) * pl.col("census").sum().over(within)
    )
    return [
        rows.filter(target=prior.target)["estimate"].to_numpy() for prior in training.past_periods
    ]


def yearly_rates(training: TrainingData, weights: dict[str, float]) -> pl.DataFrame:
    """Each place's `indicator_rate`, and the `indicator_reach` up to which that holds in full."""
    return training.bases.select(
        CODE,
        indicator_rate=pl.Series(_rates(training.present, weights)),
        indicator_reach=pl.lit(training.reach, pl.Int64),
    )


def carry_forward(by_trend: pl.DataFrame, period: Period, rates: pl.DataFrame) -> pl.DataFrame:
    """The rows of `by_trend`, with the indicators' populations after the later census."""
    state_year = ("state_code", "year")
    total = pl.col("population").sum().over(state_year)
    return (
        carried(by_trend, period, rates)
        .with_columns(population=share_of("carried", *state_year) * total)
        .select(by_trend.columns)
    )


def carried(by_trend: pl.DataFrame, period: Period, rates: pl.DataFrame) -> pl.DataFrame:
    """`by_trend` with each place `carried` on at its `yearly_rates`, before it is scaled.

    Past their reach, each place's yearly rate passes from theirs to its trend's.
    """
    year, people = pl.col("year"), pl.col("population")
    trend_rate = (people / people.shift()).log().fill_nan(0).over(CODE)
    gap = pl.col("indicator_rate") - pl.col("trend_rate")

    # How much of a year's gap counts: none up to the census, all up to the reach, and then less.
    years_past_reach = (year - pl.col("indicator_reach").clip(period.later)).clip(0)
    part = pl.when(year > period.later).then(HANDOVER**years_past_reach).otherwise(0)
    gap_so_far = (part * gap).fill_null(0).cum_sum().over(CODE)
    return (
        by_trend.with_columns(trend_rate=trend_rate)
        .join(rates, on=CODE, validate="m:1", maintain_order="left")
        .with_columns(carried=people * gap_so_far.exp())
    )


def _rates(found: dict[str, np.ndarray], weights: dict[str, float]) -> np.ndarray:
    return np.sum([weight * found[term] for term, weight in weights.items()], axis=0)


def _outcomes(earlier: list[PastPeriod]) -> pl.DataFrame:
    return pl.concat(
        prior.bases.with_columns(
            target=prior.target, years=prior.years, rate=prior.growth / prior.years
        )
        for prior in earlier
    )
