"""The sample's municipalities and their true populations, which its tables observe with error."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import polars as pl

from povo.demography.geography import joined_code, state_of, with_check_digit
from povo.schemas.states import STATES

YEARS = np.arange(1991, 2071)
CENSUSES = (1991, 2000, 2010, 2022)

# A small sample takes these first, so that it has several regions, and two states in one.
_FIRST_STATES = (23, 25, 31, 42)
_MUNICIPALITIES_A_STATE = 15
# Above every real municipality's serial number, so that no made-up code is a real one.
_FIRST_SERIAL = 7500

_FORMS = (
    "{}", "Nova {}", "São Brás de {}", "{} do Sertão", "Conceição de {}", "Ribeirão {}",
    "{} d'Oeste", "Porto {}", "Santo Antônio de {}", "{}-Mirim", "Três Barras de {}", "Alto {}",
)  # fmt: skip
_HEADS = (
    "Ita", "Ara", "Juru", "Taqua", "Piri", "Cama", "Guara", "Ibi", "Mara", "Uru", "Tupa", "Bori",
    "Jaca", "Nhandu",
)  # fmt: skip
_TAILS = (
    "quiçá", "mbuí", "velã", "zópolis", "nhaçu", "dolândia", "febé", "lumã", "xerê", "vitó",
    "çandé", "morá", "lhaú",
)  # fmt: skip


@dataclass(frozen=True)
class Country:
    """One entry for each municipality of the last census's map, in order of code."""

    codes: np.ndarray
    names: np.ndarray
    # True populations and urban shares: a column for each of `YEARS`.
    population: np.ndarray
    urban_share: np.ndarray

    @property
    def states(self) -> np.ndarray:
        return state_of(self.codes)

    def people(self, year: int) -> np.ndarray:
        return self.population[:, year - YEARS[0]]

    def state_totals(self, year: int) -> dict[int, int]:
        sums = np.bincount(self.states, self.people(year))
        return {int(state): round(float(sums[state])) for state in np.unique(self.states)}

    def frame(self, **columns: object) -> pl.DataFrame:
        return pl.DataFrame({"municipality_code": self.codes, **columns})


def draw_country(municipalities: int, rng: np.random.Generator) -> Country:
    """Mostly small places, a third of them shrinking, with a city in every state."""
    order = [*_FIRST_STATES, *(code for code in STATES if code not in _FIRST_STATES)]
    chosen = sorted(order[: max(2, municipalities // _MUNICIPALITIES_A_STATE)])
    states = np.sort(np.resize(chosen, municipalities))
    serial = np.arange(municipalities) - np.searchsorted(states, states)
    size = np.where(
        serial == 0,
        rng.lognormal(12.6, 0.4, municipalities),
        900 + rng.lognormal(9.2, 1, municipalities),
    )
    urban_odds = rng.normal(0.7 * np.log(size / 12_000), 0.6)[:, None] + np.outer(
        rng.normal(0.03, 0.012, municipalities), YEARS - 2000
    )
    names = [form.format(head + tail) for form, head, tail in product(_FORMS, _HEADS, _TAILS)]
    return Country(
        codes=with_check_digit(joined_code(states, _FIRST_SERIAL + serial, short=True)),
        names=np.resize(rng.permutation(names), municipalities),
        population=size[:, None] * np.exp(_growth_rates(size, rng).cumsum(axis=1)),
        urban_share=1 / (1 + np.exp(-urban_odds)),
    )


def _growth_rates(size: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A lasting trend plus a new one after every census, both fading after the last."""
    lasting = rng.normal(0.004 + 0.002 * np.log(size / 12_000), 0.008)
    passing = rng.normal(0, 0.006, (len(size), len(CENSUSES) + 1))
    # Cities keep growing, so that no state stands still between two censuses.
    passing[size > 150_000] = 0.006
    rates = lasting[:, None] + passing[:, np.searchsorted(CENSUSES, YEARS)]
    return rates * np.interp(YEARS, [CENSUSES[-1], 2050], [1, 0])
