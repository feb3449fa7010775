import json

import numpy as np
import polars as pl
import pytest

from povo.demography.geography import with_check_digit
from povo.schemas.problems import UsageError
from povo.tasks.sample.country import draw_country
from povo.tasks.sample.write import write_sample


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_sample(tmp_path_factory.mktemp("sample"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_seed_always_gives_the_same_bytes(folder, tmp_path):
    assert contents(write_sample(tmp_path)) == contents(folder)
    assert contents(write_sample(tmp_path, seed=1)) != contents(folder)


def test_it_has_four_censuses_and_shrinking_places(folder):
    counts = pl.read_csv(folder / "census_counts.csv")
    assert (counts["urban"] + counts["rural"] == counts["population"]).all()
    wide = counts.pivot("year", index="municipality_code", values="population")
    assert wide.columns[1:] == ["1991", "2000", "2010", "2022"]
    assert len(wide) == 60
    assert 10 < (wide["2022"] < wide["2010"]).sum() < 30


def test_districts_add_up_to_their_municipalities(folder):
    parts = ["population", "urban", "rural"]
    sums = (
        pl.read_csv(folder / "district_counts.csv")
        .group_by("year", municipality_code=pl.col("district_code") // 100)
        .agg(pl.col(parts).sum())
        .sort("municipality_code", "year")
    )
    counts = pl.read_csv(folder / "census_counts.csv").filter(pl.col("year") >= 2010)
    assert sums[parts].equals(counts[parts])


def test_one_change_crosses_a_state_line_and_one_makes_a_municipality(folder):
    transfer, creation = pl.read_csv(folder / "boundary_changes.csv").to_dicts()
    mesh = json.loads((folder / "mesh.geojson").read_text("utf-8"))
    codes = {int(feature["properties"]["codarea"]) for feature in mesh["features"]}
    assert transfer["from_code"] // 100_000 != transfer["to_code"] // 100_000
    assert {transfer["from_code"], transfer["to_code"], creation["from_code"]} <= codes
    assert creation["to_code"] not in codes


def test_the_largest_country_has_distinct_codes_and_names_in_27_states():
    country = draw_country(55_700, np.random.default_rng(0))
    assert len(set(country.states)) == 27
    assert len(set(country.codes)) == 55_700
    assert len(set(zip(country.states, country.names, strict=True))) == 55_700


def test_check_digits_follow_ibges_rule():
    assert with_check_digit(np.array([355030, 530010])).tolist() == [3550308, 5300108]


def test_it_never_writes_among_other_files(tmp_path):
    (tmp_path / "census_counts.csv").write_text("mine")
    with pytest.raises(UsageError, match="already holds other files"):
        write_sample(tmp_path)
    assert contents(tmp_path) == {"census_counts.csv": b"mine"}
