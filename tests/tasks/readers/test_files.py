import polars as pl
import pytest

from povo.schemas.problems import DataError
from povo.tasks.readers.files import data_files, read_file
from povo.tasks.readers.places import resolve

COUNTS, ESTIMATES, OTHER = "census_counts", "official_estimates", "other_populations"


def test_hidden_and_lock_files_are_passed_over(tmp_path):
    for name in ("b.csv", "a/z.xlsx", "a/~$z.xlsx", "a/.~lock.z.xlsx#", ".git/x.csv", "Thumbs.db"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "a" / "loop").symlink_to(tmp_path)
    assert data_files(tmp_path) == [tmp_path / "a" / "z.xlsx", tmp_path / "b.csv"]


def test_a_missing_file_is_a_fault(tmp_path):
    with pytest.raises(DataError, match="cannot be opened"):
        read_file(tmp_path / "gone.csv")


@pytest.mark.parametrize(
    ("name", "table", "year", "rows", "total"),
    [
        ("POP-2002-DOU.xls", ESTIMATES, 2002, 5560, 174_632_960),
        ("POP2009-TCU.xls", ESTIMATES, 2009, 5565, 191_506_729),
        ("estimativa_dou_2014.xls", ESTIMATES, 2014, 5570, 202_799_518),
        ("estimativa_dou_2018.ods", ESTIMATES, 2018, 5570, 208_494_900),
        ("tabela6579_names_only.csv", ESTIMATES, 2018, 5570, 208_494_900),
        ("estimativa_dou_2021.xls", ESTIMATES, 2021, 5570, 213_317_639),
        ("tabela9514.xlsx", COUNTS, 2022, 5570, 203_080_756),
        ("tabela1378.xlsx", COUNTS, 2010, 5565, 190_755_799),
        ("tabela4709_piaui_resaved.csv", COUNTS, 2022, 224, 3_271_199),
        ("tabela4709_states.csv", "state_counts", 2022, 27, 203_062_512),
        ("tabnet_1980_2012.csv", OTHER, 1996, 4974, 157_070_163),
        ("apisidra_9923_districts.json", "district_counts", 2022, 96, 11_451_999),
        ("agregados_v3_6579_ceara.json", ESTIMATES, 2021, 184, 9_240_580),
        ("POP2022_Municipios.xls", OTHER, 2022, 5570, 207_750_291),
        ("../brazil/census/tabela202.xlsx", COUNTS, 2000, 5507, 169_799_170),
        (
            "../brazil/census/Agregados_por_distritos_basico_BR.csv",
            "district_counts",
            2022,
            10_696,
            203_080_756,
        ),
    ],
)
def test_published_files(shared_data, name, table, year, rows, total):
    reading = read_file(shared_data / "file-styles" / name)[0]
    people = reading.rows.filter(pl.col("year") == year)["population"]
    assert (reading.table.name, people.len(), people.sum()) == (table, rows, total)


def test_published_restatements_keep_each_map_apart(shared_data):
    files = sorted((shared_data / "brazil" / "boundaries").glob("*.xls*"))
    counts = [r.rows for file in files for r in read_file(file) if r.table.name == COUNTS]
    assert [
        (r["year"][0], r["boundary_year"][0], r.height, r["population"].sum()) for r in counts
    ] == [
        (2010, 2010, 5565, 190_755_799),
        (2010, 2022, 5570, 190_755_799),
        (2022, 2022, 5570, 203_080_756),
        (2022, 2023, 5570, 203_078_668),
    ]


@pytest.mark.parametrize(
    ("name", "orders", "example"),
    [
        ("POP2009-TCU.xls", 1, (1508159, 2009, 59_881, 33_782, False)),
        ("estimativa_dou_2014.xls", 1, (1503754, 2014, 41_487, 10_531, False)),
        ("estimativa_dou_2018.ods", 14, (1100205, 2018, 494_013, 519_531, False)),
        ("estimativa_dou_2021.xls", 19, (1302306, 2021, 16_981, 13_462, True)),
        ("../brazil/official/POP2024_20241230.xls", 31, (1302504, 2024, 169_041, 110_691, False)),
    ],
)
def test_published_court_orders(shared_data, name, orders, example):
    courts = read_file(shared_data / "file-styles" / name)[1].rows.drop("row", "municipality_name")
    assert courts.height == orders
    assert example in courts.rows()


def test_names_and_short_codes_resolve_to_ibges_own_rows(shared_data):
    (series,) = read_file(shared_data / "brazil" / "official" / "tabela6579.xlsx")
    known = series.rows["municipality_code", "municipality_name"].unique()
    for name, year in (("tabela6579_names_only.csv", 2018), ("POP-2002-DOU.xls", 2002)):
        rows = resolve(read_file(shared_data / "file-styles" / name)[0], known).rows
        expected = series.rows.filter(pl.col("year") == year)
        columns = ("municipality_code", "population")
        assert set(rows.select(columns).rows()) == set(expected.select(columns).rows())
