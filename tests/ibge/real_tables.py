"""SIDRA's tables for the real Brazil, derived from the shared ones."""

import polars as pl

from povo.demography.geography import CODE
from povo.tasks.readers.files import read_file
from tests.ibge.sidra import FIVE_YEARS, by_situation

_COUNTS = ("population", "urban", "rural")


def tables(data):
    census = data / "brazil/census"
    of_2022 = pl.read_csv(census / "urban_rural_2022.csv")
    atlas = pl.read_csv(census / "atlas_on_2010_boundaries.csv")
    earlier = _split_like(atlas, _rows(census / "tabela202.xlsx"))
    names = of_2022.select(CODE, name="municipality_name")

    def named(rows):
        return rows.join(names, CODE).with_columns(code=CODE).sort("code", "year")

    def districts(rows):
        return rows.with_columns(code="district_code", name="district_name")

    def events(path):
        return named(pl.read_csv(path).filter(pl.col("year").is_between(2003, 2024)))

    of_districts = _rows(census / "Agregados_por_distritos_basico_BR.csv").with_columns(
        (pl.col("district_code") // 100).alias(CODE)
    )
    ages = _ages(data / "brazil-more/ages", earlier.filter(year=2000))
    estimates = _rows(data / "brazil/official/tabela6579.xlsx").rename({"population": "value"})
    return {
        (202, 6): by_situation(
            named(pl.concat([_of_1991(data, atlas), earlier], how="diagonal")), 0
        ),
        (202, 10): by_situation(districts(_districts_of_2010(census, named(earlier))), 0),
        (9923, 6): by_situation(named(of_2022), 6795),
        (9923, 10): by_situation(districts(_split_like(of_2022, of_districts)), 6795),
        (9606, 6): named(
            _grouped(
                ages.filter(pl.col("year") > 2000),
                (4, 5),
                {80: 49108, 85: 49109, 90: 60040, 95: 60041},
            )
        ),
        (1552, 6): named(_grouped(ages.filter(year=2000), (92956, 92957), {80: 93099, 90: 93100})),
        (6579, 6): named(estimates),
        (2612, 6): events(data / "brazil/indicators/births.csv"),
        (2654, 6): events(data / "brazil-more/indicators/deaths.csv"),
    }


def _rows(path):
    return read_file(path)[0].rows


def _split_like(municipalities, places):
    """`places` with the urban share of their municipality in that year."""
    share = municipalities.select(CODE, "year", share=pl.col("urban") / pl.col("population"))
    urban = (pl.col("population") * pl.col("share")).round().cast(pl.Int64)
    return places.join(share, [CODE, "year"], validate="m:1").with_columns(
        urban=urban, rural=pl.col("population") - urban
    )


def _of_1991(data, atlas):
    """On its own map, as SIDRA has it: each later municipality is back in its first origin."""
    origins = pl.read_csv(data / "reference/municipality_origins.csv").unique(
        "to_code", keep="first"
    )
    rows = atlas.filter(year=1991)
    for _ in range(4):
        rows = rows.with_columns(pl.col(CODE).replace(origins["to_code"], origins["from_code"]))
    return rows.group_by(CODE, "year").agg(pl.sum(*_COUNTS))


def _districts_of_2010(census, municipalities):
    """The shared table lacks seven states, where each municipality is given as one district."""
    known = pl.read_csv(census / "districts_2010.csv")
    whole = municipalities.filter(
        ~pl.col(CODE).is_in(set(known["district_code"] // 100)), year=2010
    )
    whole = whole.with_columns(district_code=pl.col(CODE) * 100 + 5, district_name="name")
    return pl.concat([known, whole.select(known.columns)])


def _ages(folder, counts):
    """2000 is short and lacks Acre, which takes 2010's ages. Both are scaled to the counts."""
    ages = pl.read_parquet(folder / "*.parquet").cast({CODE: pl.Int64, "year": pl.Int64})
    of_2000 = ages.filter(year=2000)
    lacking = ages.filter(year=2010).filter(~pl.col(CODE).is_in(set(of_2000[CODE])))
    running = (pl.col("population").cum_sum() / pl.sum("population") * pl.col("count")).round()
    scaled = (
        pl.concat([of_2000, lacking])
        .join(counts.select(CODE, count="population"), CODE, maintain_order="left")
        .with_columns(
            year=pl.lit(2000),
            population=(running - running.shift(fill_value=0)).over(CODE).cast(pl.Int32),
        )
    )
    return pl.concat(
        [scaled.drop("count"), ages.filter(pl.col("year") > 2000)], how="vertical_relaxed"
    )


def _grouped(ages, sexes, oldest):
    """Every cell of the table. The copy of 2022 stops at 80, so its older groups are zero."""
    ids = {age: category for category, age in FIVE_YEARS.items()} | oldest | {100: 6653}
    group = {age: ids[max(first for first in ids if first <= age)] for age in range(131)}
    cells = ages.group_by(
        CODE,
        "year",
        c2=pl.col("sex").replace_strict({"male": sexes[0], "female": sexes[1]}),
        c287=pl.col("age").replace_strict(group),
    ).agg(value=pl.sum("population"))
    grid = (
        cells.select(CODE, "year", "c2")
        .unique()
        .join(pl.DataFrame({"c287": [*ids.values()]}), how="cross")
    )
    return (
        grid.join(cells, grid.columns, "left")
        .with_columns(pl.col("value").fill_null(0))
        .sort(grid.columns)
    )
