import polars as pl
import pytest
from pydantic import ValidationError

from povo.schemas.problems import DataError
from povo.schemas.settings.rates import RatesSettings

pytestmark = pytest.mark.slow

AGE = pl.col("age")


def changed(column, value, age):
    new = pl.when(AGE.eq(age)).then(value).otherwise(column).alias(column)
    return lambda rows: rows.with_columns(new)


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("census_ages", lambda rows: rows.filter(AGE != 35), "missing, such as: .* age 35"),
        ("census_ages", lambda rows: rows.filter(sex="male"), "missing, such as: .* sex female"),
        ("census_ages", lambda rows: rows.filter(AGE < 60), "missing, such as: .* age 60"),
        ("census_ages", changed("population", 0, 80), "row 19, .* people at every age"),
        ("census_ages", lambda rows: rows.with_columns(deaths=10**8), "more deaths than people"),
        (
            "registered_deaths",
            lambda rows: pl.concat([rows, rows.head(1).drop("cause")], how="diagonal"),
            "some do not",
        ),
        ("registered_deaths", lambda rows: rows.filter(cause="natural"), "cause external"),
        ("registered_births", lambda rows: rows.filter(AGE != 45), "age 45"),
        ("children", changed("children_surviving", 10**8, 20), "more children survive"),
        ("children", changed("women", 0, 20), "women at every age"),
        ("model_life_tables", lambda rows: rows.filter(AGE != 1), "age 1"),
    ],
)
def test_bad_tables_are_refused(estimate, example, tmp_path, name, spoil, message):
    with pytest.raises(DataError, match=f"{name}.csv.*{message}"):
        estimate(example | {name: spoil(example[name])})
    assert not (tmp_path / "out" / "rates").exists()


def test_two_files_may_not_give_the_same_row(estimate, example):
    with pytest.raises(DataError, match="another file of children"):
        estimate(example | {"more_children": example["children"]})


def test_a_folder_with_nothing_to_estimate_from_is_refused(estimate):
    with pytest.raises(DataError, match="found no census counts"):
        estimate({"notes": pl.DataFrame({"note": ["none"]})})


def test_a_register_of_zeros_is_skipped_not_turned_into_rates(estimate, example):
    results = estimate(
        {
            "census_ages": example["census_ages"].with_columns(deaths=0),
            "children": example["children"].with_columns(births_last_year=0),
        }
    )
    assert "nobody dies in the open age group" in results.summary
    assert "rates that no population has" in results.summary
    assert [path.name for path in (results.folder / "tables").iterdir()] == [
        "age_sex_populations.csv"
    ]


@pytest.mark.parametrize("ages", ["10-60", "12-59", "50-59", "5-59", "59-10", "30-79", "old"])
def test_coverage_needs_whole_adult_age_groups(ages):
    with pytest.raises(ValidationError):
        RatesSettings(coverage_ages=ages)
