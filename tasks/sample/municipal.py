"""The sample's censuses, boundary changes, indicators, releases and outlines."""

from datetime import date

import numpy as np
import polars as pl

from povo.demography.geography import SEAT, district_code, short_code, with_check_digit
from povo.demography.parts.ages import FIVE_YEAR_GROUPS
from povo.demography.parts.ages.tables import as_rows
from povo.demography.rounding import apportion
from povo.demography.sexes import SEXES
from povo.tasks.sample.country import CENSUSES, YEARS, Country

_TRANSFER_DATE, _TRANSFER_SHARE = date(2024, 3, 1), 0.06
_CREATION_DATE, _CREATION_SHARE = date(2025, 1, 1), 0.04
_NEW_NAME = "Boa Aurora do Ipê"
_DISTRICT_NAMES = np.array(["", "Córrego Azul de ", "Estação de "])


def census_counts(country: Country, rng: np.random.Generator) -> pl.DataFrame:
    """Four censuses, each of which misses more people in larger places."""

    def census(year: int) -> pl.DataFrame:
        people = country.people(year)
        missed = rng.normal(np.interp(np.log(people), [9, 14], [0.02, 0.05]), 0.004)
        count = (people * (1 - missed)).astype(np.int64)
        urban = (count * country.urban_share[:, year - YEARS[0]]).astype(np.int64)
        return country.frame(
            municipality_name=country.names,
            year=year,
            boundary_year=year,
            population=count,
            urban=urban,
            rural=count - urban,
        )

    return pl.concat(census(year) for year in CENSUSES)


def district_counts(counts: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """One to three districts a municipality at the last two censuses. The seat is the largest."""
    places = counts.filter(year=CENSUSES[-1])
    number = rng.integers(1, len(_DISTRICT_NAMES) + 1, len(places))
    owner = np.repeat(np.arange(len(places)), number)
    serial = np.arange(len(owner)) - np.searchsorted(owner, owner)
    districts = places[owner].select(
        "municipality_code",
        district_code=district_code(pl.col("municipality_code"), pl.Series(SEAT * (serial + 1))),
        district_name=pl.Series(_DISTRICT_NAMES[serial]) + pl.col("municipality_name"),
        urban_weight=rng.uniform(1, 2, len(owner)) * np.where(serial == 0, 9, 1),
        rural_weight=rng.uniform(1, 2, len(owner)),
    )
    rows = districts.join(
        counts.filter(pl.col("year") >= CENSUSES[-2]), "municipality_code", validate="m:m"
    ).sort("district_code", "year")
    for part in ("urban", "rural"):
        weight = f"{part}_weight"
        rows = rows.with_columns(pl.col(weight) * rng.lognormal(0, 0.1, len(rows)))
        rows = apportion(rows, weight, part, ["municipality_code", "year"], ["district_code"])
        rows = rows.with_columns(pl.col(weight).alias(part))
    return rows.with_columns(population=pl.col("urban") + pl.col("rural"))


def _transfer(country: Country) -> tuple[int, int]:
    """The positions of the first state's last municipality and of the second state's second."""
    border = int(np.searchsorted(country.states, country.states[0], side="right"))
    return border - 1, border + 1


def boundary_changes(country: Country, counts: pl.DataFrame) -> pl.DataFrame:
    """A transfer across a state line, then a municipality cut from the first state's city."""
    giver, receiver = _transfer(country)
    city = counts.filter(municipality_code=country.codes[0], year=CENSUSES[-1])
    return pl.DataFrame(
        {
            "effective_date": [_TRANSFER_DATE, _CREATION_DATE],
            "from_code": country.codes[[giver, 0]],
            "to_code": [
                country.codes[receiver],
                *with_check_digit(short_code(country.codes[:1]) - 1),
            ],
            "to_name": [str(country.names[receiver]), _NEW_NAME],
            "census_year": [None, CENSUSES[-1]],
            "population": [None, int(city["population"].item() * _CREATION_SHARE)],
            "share": [_TRANSFER_SHARE, None],
        }
    )


def _on_own_map(country: Country, people: np.ndarray, year: int) -> np.ndarray:
    """`people` on the boundaries of `year`, which is before the new municipality's."""
    moved = np.zeros(len(people))
    if year >= _TRANSFER_DATE.year:
        giver, receiver = _transfer(country)
        moved[[giver, receiver]] = np.array([-1, 1]) * people[giver] * _TRANSFER_SHARE
    return people + moved


def indicators(country: Country, rng: np.random.Generator) -> pl.DataFrame:
    """Births every year and voters every other year, at rates that differ between places."""

    def series(name: str, rate: float, drift: float, years: range) -> pl.DataFrame:
        steps = rng.normal(drift * years.step, 0.01, (len(years), len(country.codes)))
        rates = rate * rng.lognormal(0, 0.08, len(country.codes)) * np.exp(steps.cumsum(axis=0))
        return pl.concat(
            country.frame(
                indicator=name,
                year=year,
                value=rng.poisson(_on_own_map(country, country.people(year), year) * per_head),
            )
            for year, per_head in zip(years, rates, strict=True)
        )

    end = _CREATION_DATE.year
    births = series("births", 0.02, -0.015, range(1998, end))
    return pl.concat([births, series("voters", 0.62, 0.007, range(2000, end, 2))])


def official_estimates(country: Country, counts: pl.DataFrame) -> pl.DataFrame:
    """A release before the last census and one after, each carrying two censuses' trend on."""

    def release(year: int) -> pl.DataFrame:
        first, last = [census for census in CENSUSES if census < year][-2:]
        earlier, later = (counts.filter(year=y)["population"].to_numpy() for y in (first, last))
        carried_on = later * (later / earlier) ** (0.8 * (year - last) / (last - first))
        rows = country.frame(
            municipality_name=country.names,
            state_code=country.states,
            year=year,
            population=_on_own_map(country, carried_on, year),
        ).with_columns(total=pl.col("state_code").replace_strict(country.state_totals(year)))
        return apportion(rows, "population", "total", ["state_code"], ["municipality_code"])

    return pl.concat(release(year) for year in (CENSUSES[-1] - 1, _TRANSFER_DATE.year))


def dwellings(counts: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """The last census's occupied and occasional-use dwellings."""
    last = counts.filter(year=CENSUSES[-1])
    size = rng.uniform(2.5, 3.3, len(last)).round(1)
    occupied = last["population"].to_numpy() / size
    return last.with_columns(
        household_size=size,
        occupied_dwellings=occupied.astype(np.int64),
        occasional_dwellings=(occupied * rng.beta(2, 16, len(last))).astype(np.int64),
    )


def mesh(country: Country, rng: np.random.Generator) -> dict[str, object]:
    """GeoJSON outlines: an uneven grid, out in the Atlantic, that each state fills a band of."""
    side = int(np.ceil(np.sqrt(len(country.codes))))
    corners = np.mgrid[: side + 1, : side + 1].T + rng.uniform(-0.3, 0.3, (side + 1, side + 1, 2))
    corners = (corners * [8, -8] / side + [-30, -10]).round(4)
    row, column = np.divmod(np.arange(len(country.codes))[:, None], side)
    rings = corners[row + np.array([0, 1, 1, 0, 0]), column + np.array([0, 0, 1, 1, 0])]
    features = [
        {
            "type": "Feature",
            "properties": {"codarea": str(code)},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        for code, ring in zip(country.codes.tolist(), rings.tolist(), strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def municipal_ages(counts: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """The last two censuses in five-year groups. Cities draw the young, and everywhere ages."""
    counts = counts.filter(pl.col("year") >= CENSUSES[-2])
    people, years = counts["population"].to_numpy(), counts["year"].to_numpy()[:, None, None]
    middles = FIVE_YEAR_GROUPS + 2
    lifespan = np.array([[68], [73]]) + (years - CENSUSES[-1]) / 2
    pyramid = np.exp(-((middles / lifespan) ** 4.5) - ((middles - 28) / 65) ** 2)
    pull = 0.06 * np.log(people / 12_000)[:, None, None] * np.exp(-(((middles - 27) / 12) ** 2))
    weights = as_rows(pyramid * np.exp(pull))
    drawn = rng.multinomial(people, weights / weights.sum(axis=1, keepdims=True))
    cells = pl.DataFrame({"sex": sorted(SEXES)}).join(
        pl.DataFrame({"age": FIVE_YEAR_GROUPS}), how="cross", maintain_order="left_right"
    )
    return (
        counts.select("municipality_code", "year", "boundary_year")
        .join(cells, how="cross", maintain_order="left_right")
        .with_columns(population=drawn.ravel())
    )
