"""The sample's state projection. Like IBGE's, it gives rates and every year's population."""

from dataclasses import replace

import numpy as np
import polars as pl

from povo.demography.graduation import whole_people
from povo.demography.sexes import SEXES
from povo.demography.states.cohort.assumptions import SEX_RATIO_AT_BIRTH, Assumptions
from povo.schemas.states import BRAZIL
from povo.tasks.sample.country import CENSUSES, YEARS, Country

REVISION = CENSUSES[-1] + 1
_PROJECTED = YEARS[np.searchsorted(YEARS, CENSUSES[-1]) :]
_SEXES = np.array(SEXES)
_AGES = np.arange(91)
_DEATH_AGES = np.array([0, 1, *range(5, 91, 5)])


def draw_projection(country: Country) -> Assumptions:
    """From the last census: falling mortality and fertility, and some moves between states."""
    states, totals = np.array(list(country.state_totals(CENSUSES[-1]).items())).T
    years_on = _PROJECTED - _PROJECTED[0]

    def in_every_state(rates: np.ndarray) -> np.ndarray:
        return rates[:, None].repeat(len(states), axis=1).round(6)

    # Widest in the twenties, and women outlive men.
    pyramid = np.exp(-((_AGES / np.array([[68], [73]])) ** 4.5) - ((_AGES - 28) / 65) ** 2)
    pyramid[:, -1] *= 4
    # Infant deaths, a constant risk and Gompertz's ageing.
    risk = 0.011 * np.exp(-3.5 * _DEATH_AGES) + 0.0003 + 0.000044 * np.exp(0.092 * _DEATH_AGES)
    death_rates = np.multiply.outer(np.exp(-0.008 * years_on), np.outer([1.3, 0.85], risk))
    mothers = np.exp(-(((_AGES - 28) / 9) ** 2)) * ((_AGES >= 15) & (_AGES < 50))
    fertility = np.outer(1.7 + 0.2 * np.exp(-years_on / 15), mothers / mothers.sum())
    # Every other state gains one person in a thousand a year, and the rest lose one.
    movers = np.tile(np.exp(-(((_AGES - 25) / 12) ** 2)), (2, 1))
    migrants = np.multiply.outer(np.resize([1, -1], len(states)) * totals / 1000, movers)
    return Assumptions(
        states=states,
        years=_PROJECTED,
        base=np.multiply.outer(totals, pyramid / pyramid.sum()),
        death_rates=in_every_state(death_rates),
        death_ages=_DEATH_AGES,
        fertility=in_every_state(fertility),
        migrants=np.tile(migrants / movers.sum(), (len(years_on) - 1, 1, 1, 1)),
        sex_ratio_at_birth=np.full(len(years_on) - 1, SEX_RATIO_AT_BIRTH),
    )


def following(country: Country, assumed: Assumptions) -> Country:
    """The country, with its states at the projection's totals in the projected years."""
    totals = whole_people(assumed.projection.population).sum(axis=(2, 3))
    state = np.searchsorted(assumed.states, country.states)
    population = country.population.copy()
    for people, total in zip(population.T[-len(totals) :], totals, strict=True):
        people *= (total / np.bincount(state, people))[state]
    return replace(country, population=population)


def projected_totals(country: Country) -> pl.DataFrame:
    """Each state's true total, and the country's."""
    rows = []
    for year in YEARS.tolist():
        totals = country.state_totals(year)
        totals[BRAZIL] = sum(totals.values())
        rows += [(state, REVISION, year, total) for state, total in totals.items()]
    return pl.DataFrame(rows, ["state_code", "revision", "year", "population"], orient="row")


def populations(assumed: Assumptions) -> pl.DataFrame:
    people = whole_people(assumed.projection.population)
    return _long(assumed, "population", people, sex=_SEXES, age=_AGES)


def mortality(assumed: Assumptions) -> pl.DataFrame:
    return _long(assumed, "death_rate", assumed.death_rates, sex=_SEXES, age=_DEATH_AGES)


def fertility(assumed: Assumptions) -> pl.DataFrame:
    rates = _long(assumed, "fertility_rate", assumed.fertility, age=_AGES)
    return rates.filter(pl.col("fertility_rate") > 0)


def _long(assumed: Assumptions, name: str, values: np.ndarray, **axes: np.ndarray) -> pl.DataFrame:
    axes = {"year": assumed.years, "state_code": assumed.states, **axes}
    grid = np.meshgrid(*axes.values(), indexing="ij")
    keys = {axis: labels.ravel() for axis, labels in zip(axes, grid, strict=True)}
    return pl.DataFrame({**keys, "revision": REVISION, name: values.ravel()})
