"""Run rival estimators, choose one, and keep a record of what each gave or why it did not."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from povo.demography.estimation.areas import Place
from povo.demography.estimation.records import SEXES, NotEstimable, mid_year
from povo.demography.graduation import Floats
from povo.schemas.problems import DataError, Fault, Notice

T = TypeVar("T")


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
    reason: Notice


@dataclass
class EstimatorLog:
    """What one step estimated, what it skipped, and what else the user should know."""

    estimates: list[Estimate] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def attempt(
        self, place: Place, quantity: str, estimators: Mapping[str, Callable[[], T]]
    ) -> dict[str, T]:
        """The results of the estimators that the data allow, in the order given."""
        results = {}
        for name, estimate in estimators.items():
            try:
                results[name] = estimate()
            except NotEstimable as error:
                self.skips.append(Skip(place, quantity, name, error.reason))
        return results

    def lacks(self, place: Place, quantity: str, en: str, pt: str) -> None:
        """No estimator of this quantity can run, for want of what the words name."""
        self.attempt(place, quantity, {"all": lambda: needed(None, en, pt)})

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
        reasons = "; ".join(dict.fromkeys(skip.reason.en for skip in skips))
        cause = f"{wanted} cannot estimate {quantity}: {reasons or 'no table serves it'}."
        raise DataError(Fault(cause, "Add what it needs, or choose another estimator."))


def choice(worked: Iterable[str], wanted: str) -> str | None:
    """The estimator asked for, if it worked. For `auto`, the first that did."""
    return next((name for name in worked if wanted in ("auto", name)), None)


def needed(value: T | None, en: str, pt: str) -> T:
    """`value`, unless the files lack it. The words name what is lacking."""
    if value is None:
        raise NotEstimable(f"it needs {en}", f"requer {pt}")
    return value


def neighbour(years: Iterable[int], year: int) -> int | None:
    """The year before this one among `years`, or else the one after."""
    others = sorted(set(years) - {year})
    return max((other for other in others if other < year), default=next(iter(others), None))


def series_of(rates: Mapping[Place, Floats], area: int) -> dict[float, Floats]:
    """One area's rates, by date."""
    return {mid_year(place.year): each for place, each in rates.items() if place.area == area}
