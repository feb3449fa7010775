from dataclasses import replace

import polars as pl
import pytest

from povo.schemas.problems import UsageError
from povo.tasks.study.publish import publish_study
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest
from tests.browser import PHONE, scrolls_sideways

pytestmark = pytest.mark.slow


def _edition(data, out):
    with open_warehouse(out) as warehouse:
        return load_edition.fn(ingest.fn(warehouse, data), 2026)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("no-data"))
        return _edition(None, tmp_path_factory.mktemp("out"))


@pytest.fixture(scope="module")
def folder(sample):
    """The sample's figures, as if they were a user's own."""
    return replace(sample, is_sample=False)


@pytest.fixture(scope="module")
def code(sample):
    return sample.census_counts["municipality_code"][0]


def test_a_place_of_the_sample_says_so_on_a_full_page(
    make_study, sample, code, tmp_path, open_page
):
    publish_study.fn(make_study(code, sample, model="pipeline"), tmp_path, "pt")
    page = open_page(next(tmp_path.rglob("study.html")), PHONE)
    assert "fictícios" in page.inner_text(".warning")
    assert "projeção do Povo" in page.inner_text(".lead")
    assert page.inner_text("#context") == "O Brasil e o estado"
    assert not scrolls_sideways(page)


def test_a_real_place_is_not_sought_in_the_sample(make_study, sample):
    with pytest.raises(UsageError, match="is not in the sample"):
        make_study("Tabuleiro/MG", sample)


def test_the_sample_never_enters_a_study_file(make_study, sample, code, study_file):
    with pytest.raises(UsageError, match="made-up figures"):
        make_study(study_file(f'place = "{code}"'), sample)

    own = "censuses = [{ year = 2010, population = 10 }, { year = 2022, population = 11 }]"
    place = make_study(study_file(f'place = "{code}"\n{own}'), sample).place
    assert (place.context.height, place.pipeline.height, place.estimate) == (0, 0, None)
    assert list(place.sources) == ["study.toml"]


def test_a_file_adds_to_a_place_of_the_folder(make_study, folder, code, study_file):
    text = f"""
    place = {code}
    model = "linear"
    floating = {{ household_size = 2, lodging = [{{ name = "Inn", beds = 7 }}] }}
    """
    study = make_study(study_file(text), folder)
    dwellings = folder.dwellings.filter(municipality_code=code)["occasional_dwellings"][-1]
    assert study.place.censuses == make_study(code, folder).place.censuses
    assert (study.adopted, study.floating.total) == ("linear", 2 * dwellings + 7)


def test_a_file_stands_where_the_folder_lacks_its_place(make_study, folder, tabuleiro):
    study = make_study(tabuleiro, folder)
    assert (study.adopted, study.place.cautions) == ("power", ("not_in_folder",))


def test_a_folder_of_censuses_alone_still_gives_the_curves(make_study, folder, code):
    projection = ("projected_totals", "age_sex_populations", "mortality", "fertility")
    bare = replace(folder, revision=None, **{n: getattr(folder, n).clear() for n in projection})
    study = make_study(code, bare)
    assert study.place.cautions == ("no_pipeline",)
    assert study.projections["model"].n_unique() == 7


def test_ibges_files(make_study, shared_data, tmp_path):
    edition = _edition(shared_data / "brazil", tmp_path)

    study = make_study("tabuleiro/mg", edition)
    assert [census.population for census in study.place.censuses] == [4361, 4572, 4079, 4014]
    assert (study.place.last_census.urban, study.place.estimate.year) == (2934, 2024)
    assert study.floating.total == round(253 * 2.6)
    assert study.place.pipeline["year"].to_list() == list(range(2022, 2052))
    assert study.place.context.filter(state_code=0, year=2024)["population"][0] == 212_583_750

    created_in_2025 = make_study("Boa Esperança do Norte", edition).place
    assert created_in_2025.cautions == ("carried_back",)
    assert created_in_2025.pipeline.select(pl.col("population").min()).item() > 5000


def test_povos_projection_is_recommended_and_meets_the_estimate_with_no_step(
    make_study, folder, code
):
    study = make_study(code, folder)
    people, estimate = dict(study.design["year", "population"].rows()), study.place.estimate
    assert study.adopted == "pipeline"
    assert (people[2022], people[estimate.year]) == (
        study.place.last_census.population,
        estimate.population,
    )
    assert people[2023] == round((people[2022] * people[2024]) ** 0.5)
    assert people[2025] == pytest.approx(people[2024], rel=0.02)
    assert all(
        low < people[year] < high
        for year, low, high in study.milestones["year", "low", "high"].rows()
    )
