"""The annual run against IBGE's own figures."""

import polars as pl
import pytest

from tests.annual import Run

BOA_ESPERANCA = 5101837


@pytest.fixture(scope="module")
def run(shared_data, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    return lambda **settings: Run(shared_data / "brazil", out, **settings)


def resolved(made):
    return made.manifest["settings"]["states"], made.manifest["settings"]["adjustment"]


def test_the_2025_edition_through_2070(run, shared_data):
    made = run(edition=2025, years="2010-2070")
    assert resolved(made) == ("components", "calibrated")
    assert made.brazil.filter(year=2025)["population"].item() == 213_421_037

    table = next((shared_data / "brazil" / "projections").glob("*tab1*"))
    both_sexes = pl.read_csv(table).filter(pl.col("SEXO") == "Ambos", pl.col("CÓD.") > 10)
    published = both_sexes.group_by("CÓD.").agg(pl.col(r"^\d{4}$").sum()).unpivot(index="CÓD.")
    assert set(made.states["state_code", "year", "population"].rows()) <= {
        (code, int(year), n) for code, year, n in published.rows()
    }
    assert made.states.height == 27 * 61

    assert (made.folder / "report.html").stat().st_size < 10_000_000

    places = made.municipalities
    assert places.height == 5571 * 61
    assert places["urban"].null_count() == 0
    assert made.districts["district_code"].n_unique() == 10_696 + 1
    assert made.districts.filter(municipality_code=BOA_ESPERANCA)["urban"].min() > 0
    assert made.people(2024)[BOA_ESPERANCA] == 5772, "the reissue of 2024 already has it"

    step = (pl.col("population") / pl.col("population").shift() - 1).abs().over("municipality_code")
    steps = places.with_columns(step=step)
    assert places["population"].min() > 200
    assert steps.filter(year=2023)["step"].max() <= steps.filter(year=2022)["step"].max() * 1.5


@pytest.mark.parametrize(
    ("settings", "methods", "figure", "at_least"),
    [
        ({"edition": 2002}, ("aibi", "none"), "within_one_person", 0.48),
        (
            {"edition": 2014, "adjustment": "uniform"},
            ("published", "uniform"),
            "within_one_person",
            0.76,
        ),
        ({"edition": 2017}, ("published", "calibrated"), "within_a_thousandth", 0.88),
        ({"edition": 2021}, ("published", "calibrated"), "within_a_thousandth", 0.88),
    ],
)
def test_earlier_editions_reproduce_the_releases(run, settings, methods, figure, at_least):
    made = run(**settings)
    assert resolved(made) == methods
    assert made.manifest["comparison"][figure] >= at_least
    assert not made.manifest["comparison"]["in_sample"]


def test_the_2024_edition_is_close_to_the_first_release_and_labelled_in_sample(
    full_folder, tmp_path
):
    made = Run(full_folder("POP2024", "ages/"), tmp_path, edition=2024)
    assert resolved(made) == ("components", "size-class")
    assert made.manifest["comparison"]["mean_error"] <= 0.0015
    assert made.manifest["comparison"]["within_one_person"] >= 0.93
    assert made.manifest["comparison"]["in_sample"]
    unmoved = made.comparison.join(made.places.filter(area_changed=False), "municipality_code")
    assert (unmoved["error"].abs() <= 0.001).mean() >= 0.995

    derived = Run(full_folder("changes_2025", "ages/"), tmp_path, edition=2025)
    assert derived.boundary_moves["to_code"].to_list() == [2801207, *[BOA_ESPERANCA] * 4]
    assert derived.people(2025, "urban")[BOA_ESPERANCA] > 0
    assert derived.places["health_region_code"].count() == 5571


def test_indicators_hand_over_without_a_kink_and_districts_meet_both_counts(full_folder, tmp_path):
    made = Run(full_folder("ages/"), tmp_path, edition=2025, years="2010-2050", method="indicators")
    share = (pl.col("population") / pl.col("population").sum().over("state_code", "year")).log()
    jumps = made.municipalities.with_columns(share=share).with_columns(
        jump=pl.col("share").diff().diff().abs().over("municipality_code")
    )
    assert (
        jumps.filter(pl.col("year") >= 2024, pl.col("jump") > 0.01)["municipality_code"].n_unique()
        <= 15
    )
    rio_vermelho = made.districts.filter(district_code=420540750, year=2010)["population"].item()
    assert rio_vermelho == pytest.approx(13_513, rel=0.03)
    assert made.municipalities.filter((pl.col("upper") - pl.col("lower")) <= 1).is_empty()
    assert "--method trend did better" not in made.warnings
