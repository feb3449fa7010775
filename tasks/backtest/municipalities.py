"""Estimate the target's municipalities by every method, and by two benchmarks."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import aibi
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move
from povo.demography.municipal.adjustment import uniform
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.methods import METHODS
from povo.demography.rounding import to_state_totals
from povo.demography.shares import state_sums
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import Text
from povo.tasks.backtest import TEXTS
from povo.tasks.estimate.bases import moves_in_release
from povo.tasks.estimate.municipalities import Estimates, estimate_municipalities
from povo.tasks.toolkit.lists import ufs
from povo.tasks.toolkit.step import step


@dataclass(frozen=True)
class MethodEstimates:
    # method, municipality_code, estimate, lower, upper, and size: the count at the census before.
    estimates: pl.DataFrame
    # The default method's result, on which the urban shares, districts and ages are tried.
    default: Estimates
    weights: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.estimate"))
def estimate_by_every_method(edition: Edition, bases: Bases) -> MethodEstimates:
    """The edition is the target's year, and each method runs just as in an annual run."""
    by_method = {name: estimate_municipalities.fn(edition, bases, name) for name in METHODS}
    rows: dict[str, pl.DataFrame] = {
        name: made.populations.filter(year=edition.year) for name, made in by_method.items()
    }
    default = by_method[RunSettings().method]
    places = default.populations.filter(year=bases.period.later).select(
        CODE, "state_code", size="population", year=pl.lit(edition.year, pl.Int64)
    )
    totals = default.totals.filter(year=edition.year)
    official = _last_release(edition, bases, places)
    rows["constant-share"] = to_state_totals(places.with_columns(population="size"), totals)
    rows["official"] = to_state_totals(official, totals)

    weights = pl.concat(made.weights for made in by_method.values())
    # A notice that several methods give is given once.
    notices = list(dict.fromkeys(text for made in by_method.values() for text in made.notices))
    if unreleased := set(places["state_code"]) - set(official["state_code"]):
        notices.append(TEXTS("no_release", year=bases.period.later, states=ufs(unreleased)))
    estimates = (
        pl.concat((r.with_columns(method=pl.lit(name)) for name, r in rows.items()), how="diagonal")
        .select("method", CODE, "lower", "upper", estimate="population")
        .join(places.select(CODE, "size"), on=CODE, validate="m:1")
    )
    return MethodEstimates(estimates, default, weights, tuple(notices))


def _last_release(edition: Edition, bases: Bases, places: pl.DataFrame) -> pl.DataFrame:
    """Each state's newest release since the later census, where it has every one of `places`."""
    year = pl.col("year")
    newest = edition.official_estimates.filter(year > bases.period.later).filter(
        year == year.max().over(state_of()), state_of().is_in(places["state_code"].implode())
    )
    releases = [_on_the_map(edition, bases, release) for release in newest.partition_by("year")]
    moved = pl.concat([move(newest.clear(), bases.moves.clear(), ["population"]), *releases])
    return places.join(moved.drop("year"), on=CODE, how="left", validate="1:1").filter(
        ~pl.col("population").has_nulls().over("state_code")
    )


def _on_the_map(edition: Edition, bases: Bases, release: pl.DataFrame) -> pl.DataFrame:
    """The release after the boundary changes that it does not hold yet."""
    on_line = aibi(bases.line, bases.totals, bases.period).filter(year=release["year"][0])
    # The backtest's totals lead to the census, and the release's do not.
    expected = uniform(on_line, state_sums(release))
    moves = moves_in_release(edition, bases, expected, release)
    return move(release, moves.filter(in_release=False), ["population"])
