"""Run rival estimators, choose one, and keep a record of what each gave or why it did not."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.rates.areas import Place
from povo.demography.rates.records import NotEstimable, mid_year
from povo.demography.sexes import SEXES
from povo.schemas.problems import DataError
from povo.schemas.text.language import Text, joined, verbatim
from povo.tasks.rates import TEXTS

T = TypeVar("T")
# In the table `skipped`, where no estimator of a quantity could run.
EVERY_ESTIMATOR = "all"


@dataclass(frozen=True, kw_only=True)
class Estimate:
    area_code: int
    year: int
    quantity: str
    sex: str | None
    estimator: str
    value: float
    date: float
    chosen: bool


class Skip(NamedTuple):
    place: Place
    quantity: str
    estimator: str
    reason: Text


@dataclass
class EstimatorLog:
    """What one step estimated, what it skipped, and what else the user should know."""

    estimates: list[Estimate] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)

    def attempt(
        self, place: Place, quantity: str, estimators: Mapping[str, Callable[[], T]]
    ) -> dict[str, T]:
        """The results of the estimators that the data allow, in the order given."""
        results = {}
        for name, estimate in estimators.items():
            try:
                results[name] = estimate()
            except NotEstimable as error:
                self.skips.append(Skip(place, quantity, name, error.text))
        return results

    def lacks(self, place: Place, quantity: str, what: str) -> None:
        """No estimator of this quantity can run, for want of `what`, as in `needed`."""
        self.attempt(place, quantity, {EVERY_ESTIMATOR: lambda: needed(None, what)})

    def record(
        self,
        place: Place,
        quantity: str,
        estimator: str,
        value: Floats | float,
        date: float,
        chosen: bool = False,
    ) -> None:
        """Keep one figure, or an array with one for each sex."""
        sexes = SEXES if np.ndim(value) else (None,)
        for sex, each in zip(sexes, np.atleast_1d(value).tolist(), strict=True):
            self.estimates.append(
                Estimate(
                    area_code=place.area,
                    year=place.year,
                    quantity=quantity,
                    sex=sex,
                    estimator=estimator,
                    value=each,
                    date=date,
                    chosen=chosen,
                )
            )

    def where_chosen(self, estimator: str) -> set[Place]:
        chosen = (each for each in self.estimates if each.chosen and each.estimator == estimator)
        return {Place(each.area_code, each.year) for each in chosen}

    def require(self, quantity: str, wanted: str) -> None:
        """An estimator that was asked for by name must have worked somewhere."""
        worked = {(each.quantity, each.estimator) for each in self.estimates}
        if wanted == "auto" or (quantity, wanted) in worked:
            return
        skips = [s for s in self.skips if (s.quantity, s.estimator) == (quantity, wanted)]
        reasons = dict.fromkeys(skip.reason for skip in skips) or [TEXTS("estimator.no_table")]
        raise DataError(
            TEXTS.fault(
                "estimator.failed",
                estimator=wanted,
                quantity=quantity_name(quantity),
                reasons=joined(reasons, "; "),
            )
        )


def choice(worked: Iterable[str], wanted: str) -> str | None:
    """The estimator asked for, if it worked. For `auto`, the first that did."""
    return next((name for name in worked if wanted in ("auto", name)), None)


def needed(value: T | None, what: str) -> T:
    """`value`, unless the files lack it. `what` is a key of `[needs]` in the texts."""
    if value is None:
        raise NotEstimable(TEXTS(f"needs.{what}"))
    return value


def quantity_name(quantity: str) -> Text:
    return TEXTS.section("quantity").get(quantity) or verbatim(quantity)


def neighbour(years: Iterable[int], year: int) -> int | None:
    """The year before this one among `years`, or else the one after."""
    others = sorted(set(years) - {year})
    return max((other for other in others if other < year), default=next(iter(others), None))


def series_of(rates: Mapping[Place, Floats], area: int) -> dict[float, Floats]:
    """One area's rates, by date."""
    return {mid_year(place.year): each for place, each in rates.items() if place.area == area}
