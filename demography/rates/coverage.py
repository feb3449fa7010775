"""The share of deaths that were registered, and deaths corrected for it (IBGE 2002).

Deaths from external causes are taken as fully registered, so every coverage here is that of
natural deaths. Coverages come as one figure for each sex.
"""

import numpy as np
from scipy.interpolate import PchipInterpolator

from povo.demography import TEXTS
from povo.demography.graduation import Floats, ratio
from povo.demography.rates.areas import PARTS, Place
from povo.demography.rates.records import Census, NotEstimable


def growth_balance(census: Census, ages: tuple[int, int]) -> Floats:
    """Brass's growth balance (1975), which takes the population as stable and closed.

    Above every age x, entries = growth + deaths: `b(x+) = r + d(x+)/c`, and the slope gives c.
    """
    return _balance(census, census, np.zeros_like(census.population), ages)


def general_growth_balance(first: Census, second: Census, ages: tuple[int, int]) -> Floats:
    """Hill's (1987) form for two censuses, which needs a closed population but not a stable one.

    `b(x+) − r(x+) = k + d(x+)/c`, where k absorbs a difference in the censuses' own coverage.
    """
    growth = np.log(_above(second.population) / _above(first.population))
    return _balance(first, second, growth / (second.year - first.year), ages)


def _balance(first: Census, second: Census, growth: Floats, ages: tuple[int, int]) -> Floats:
    x = np.flatnonzero((first.ages >= ages[0]) & (first.ages <= ages[1]))
    people = np.sqrt(_above(first.population) * _above(second.population))[:, x]
    birthdays = np.sqrt(first.population[:, x - 1] * second.population[:, x]) / 5
    natural = _above(first.natural_deaths + second.natural_deaths)[:, x] / 2
    external = _above(first.external_deaths + second.external_deaths)[:, x] / 2
    registered = natural / people
    implied = (birthdays - external) / people - growth[:, x]
    if any(np.cov(d, b)[0, 1] <= 0 for d, b in zip(registered, implied, strict=True)):
        raise NotEstimable(TEXTS("not_estimable.no_balance"))
    # Both sides carry error, so the slope is the ratio of their spreads, not least squares.
    return registered.std(axis=1) / implied.std(axis=1)


def courbage_fargues(census: Census, models: Floats) -> Floats:
    """Coverage from a family of model life tables, after Courbage and Fargues (1979).

    Losing the same share of deaths at every age leaves their age distribution as it was, and
    the lower mortality is, the older the dead are. So the level whose rates, applied to the
    census, give the registered ratio of deaths past 60 to deaths past 10 is the true level, and
    `c = registered deaths / deaths at that level`.

    `models` holds death rates by level, sex and age group.
    """
    # The open group's death rate depends on the ages within it, which a model cannot know.
    counted = (census.ages >= 10) & (census.ages < census.ages[-1])
    old = counted & (census.ages >= 60)
    coverage = []
    for sex, registered in enumerate(census.natural_deaths):
        expected = models[:, sex] * census.population[sex]
        totals = expected[:, counted].sum(axis=1)
        order = np.argsort(-totals)
        old_shares = (expected[:, old].sum(axis=1) / totals)[order]
        if not (np.diff(old_shares) > 0).all():
            raise NotEstimable(TEXTS("not_estimable.models_unordered"))
        old_share = registered[old].sum() / registered[counted].sum()
        if not old_shares[0] <= old_share <= old_shares[-1]:
            raise NotEstimable(TEXTS("not_estimable.outside_models"))
        true_deaths = np.exp(PchipInterpolator(old_shares, np.log(totals[order]))(old_share))
        coverage.append(registered[counted].sum() / true_deaths)
    return np.array(coverage)


def missing_deaths(census: Census, coverage: Floats) -> Floats:
    """Natural deaths that went unregistered. A coverage above 1 takes no deaths away."""
    return census.natural_deaths * (1 / np.minimum(coverage, 1)[:, None] - 1)


def overall_coverage(census: Census, missing: Floats) -> Floats:
    """The coverage, over all ages, that these missing deaths amount to."""
    return 1 - ratio(missing.sum(axis=1), (census.natural_deaths + missing).sum(axis=1))


def share_missing_deaths(total: Floats, missing: Floats, registered: Floats) -> Floats:
    """Share a larger area's missing deaths among its parts, by sex and age.

    Each part takes in proportion to what it was itself found to miss, so there is no single
    factor for all, and none falls below its registered deaths. Where no part misses any, they
    take in proportion to their registered deaths. The parts run along the first axis.
    """
    weights = np.where(missing.sum(axis=0) > 0, missing, registered)
    return total * ratio(weights, weights.sum(axis=0))


def reconciled(
    missing: dict[Place, Floats], fixed: set[Place], censuses: dict[Place, Census]
) -> dict[Place, Floats]:
    """Regions are brought to Brazil, then states to their regions (IBGE 2002).

    What is `fixed` is never moved: the areas above it become plain sums.
    """
    missing, fixed = dict(missing), set(fixed)
    families = {
        whole: [Place(part, whole.year) for part in PARTS[whole.area]]
        for whole, census in censuses.items()
        if whole.area in PARTS and census.has_deaths
    }
    for whole, parts in reversed(families.items()):
        is_sum = whole not in missing or (whole not in fixed and not fixed.isdisjoint(parts))
        if is_sum and missing.keys() >= set(parts):
            missing[whole] = np.sum([missing[part] for part in parts], axis=0)
            fixed.add(whole)
    for whole, parts in families.items():
        if missing.keys() >= set(parts) and fixed.isdisjoint(parts):
            shares = share_missing_deaths(
                missing[whole],
                np.array([missing[part] for part in parts]),
                np.array([censuses[part].natural_deaths for part in parts]),
            )
            missing.update(zip(parts, shares, strict=True))
    return missing


def _above(counts: Floats) -> Floats:
    return counts[:, ::-1].cumsum(axis=1)[:, ::-1]
