"""Which growth curve to recommend.

AGEVAP (2014), section 3.7, asks for a curve that suits the history and is near IBGE's estimate.
It sets no limits, so those here are Povo's own round figures.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from povo.demography.study.curves import Curve, yearly_growth
from povo.schemas.settings.study_file import CurveName, Figure
from povo.schemas.tables.study import MAX_PEOPLE

# Kept up for 25 years, these rates take 40% off a population, or double it.
SLOWEST_GROWTH, FASTEST_GROWTH = -0.02, 0.03
WORST_FIT = 0.10
# Estimates add the people whom a census missed, about 4% of Brazil in 2022, and the curves do
# not. Asking for more nearness than this would only reward the curve that climbs fastest.
WIDEST_GAP = 0.05
# A curve that ends further than this from the recommendation disagrees with it.
DISAGREEMENT = 0.10

Objection = Literal["impossible", "too_fast", "far_from_estimate", "poor_fit"]


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """How one curve does on fit, nearness and plausibility."""

    model: CurveName
    # The mean absolute relative error on the censuses. None where there are no more censuses
    # than coefficients, since any figures would then be fitted exactly.
    fit_error: float | None
    # The relative difference from the official estimate, if there is one.
    estimate_gap: float | None
    # The mean yearly rate from the last census to the horizon.
    growth: float | None
    # The furthest that the curve goes from the last census by then, as a part of that census.
    reach: float
    # The first year with nobody left, or with more people than the Earth has.
    impossible_from: int | None

    @property
    def excess_growth(self) -> float:
        """How far the growth lies outside the plausible range."""
        if self.growth is None:
            return math.inf
        return max(SLOWEST_GROWTH - self.growth, self.growth - FASTEST_GROWTH, 0)

    @property
    def excess_gap(self) -> float:
        """How much further from the official estimate the curve is than counts as near."""
        return max(abs(self.estimate_gap or 0) - WIDEST_GAP, 0)

    @property
    def objection(self) -> Objection | None:
        """The gravest thing to be said against the curve."""
        if self.impossible_from is not None:
            return "impossible"
        if self.excess_growth > 0:
            return "too_fast"
        if self.excess_gap > 0:
            return "far_from_estimate"
        return "poor_fit" if (self.fit_error or 0) > WORST_FIT else None


def assess(curve: Curve, censuses: pl.DataFrame, estimate: Figure | None, until: int) -> Assessment:
    """Judge a curve against the censuses and the latest official estimate."""
    years, people = censuses.sort("year").select("year", "population").to_numpy().T
    future = np.arange(years[-1] + 1, until + 1)
    projected = curve(future)
    impossible = future[(projected < 1) | (projected > MAX_PEOPLE)]
    testable = len(years) > len(curve.coefficients)
    return Assessment(
        model=curve.model,
        fit_error=float(np.abs(curve(years) / people - 1).mean()) if testable else None,
        estimate_gap=float(curve(estimate.year) / estimate.population - 1) if estimate else None,
        growth=None if impossible.size else yearly_growth(people[-1], projected[-1], len(future)),
        reach=float(np.abs(projected / people[-1] - 1).max()),
        impossible_from=int(impossible[0]) if impossible.size else None,
    )


def recommend(assessments: Sequence[Assessment]) -> Assessment | None:
    """The most moderate curve with no objection, or else the one whose objection is least.

    Moderation decides because growth is slowing nearly everywhere (the paper's section 3.1).
    """

    def rank(curve: Assessment) -> tuple[float, ...]:
        excess_error = max((curve.fit_error or 0) - WORST_FIT, 0)
        measures = (curve.excess_growth, curve.excess_gap, excess_error, curve.reach)
        # Rounded, so that float noise never decides between curves that are the same.
        return tuple(round(measure, 9) for measure in measures)

    possible = [curve for curve in assessments if curve.objection != "impossible"]
    return min(possible, key=rank, default=None)
