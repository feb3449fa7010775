from dataclasses import replace

import polars as pl
import pytest

from povo.schemas.problems import UsageError
from povo.tasks.study import TEXTS
from povo.tasks.study.chapter import choice, prose
from povo.tasks.study.publish import publish_study
from tests.browser import PHONE, scrolls_sideways

pytestmark = pytest.mark.slow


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


def test_ibges_files(make_study, edition_of, shared_data):
    edition = edition_of(shared_data / "brazil")

    study = make_study("tabuleiro/mg", edition)
    assert [census.population for census in study.place.censuses] == [4361, 4572, 4079, 4014]
    assert (study.place.last_census.urban, study.place.estimate.year) == (2934, 2024)
    assert study.floating.total == round(253 * 2.6)
    assert study.place.pipeline["year"].to_list() == list(range(2022, 2052))
    assert study.place.context.filter(state_code=0, year=2024)["population"][0] == 212_583_750

    assert study.design.filter(year=2050)["rural"].item() == pytest.approx(822, rel=0.02)

    resort = " ".join(prose.summary(make_study("Capão da Canoa", edition), TEXTS.wording("en")))
    assert all(part in resort for part in ("85,036", "--include-floating"))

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


def test_the_urban_split_is_povos_unless_a_ceiling_is_stated(make_study, folder, code, study_file):
    study = make_study(code, folder, model="power", horizons=[100])
    shares = study.place.urban_shares["urban_share"].to_list()
    assert shares[0] == pytest.approx(study.place.last_census.urban_share)
    assert shares[-1] != shares[0]
    held = [shares[-1]] * (study.design.height - len(shares))
    assert study.design["urban_share"].to_list() == shares + held
    assert "the share is held" in " ".join(prose.urban(study, TEXTS.wording("en")))

    stated = make_study(study_file(f"place = {code}\nurban_ceiling = 0.9"), folder)
    assert stated.design["urban_share"][-1] == pytest.approx(max(0.9, shares[0]))


def test_the_recommendation_makes_its_case(make_study, folder, code):
    study, say = make_study(code, folder), TEXTS.wording("en")
    assert "−2% to +3%" in choice.rule(study, say)[0]
    assert "0.8 · r₁ · (0.97 + " in choice.equations(study, say)[1]
    reasons = " ".join(choice.recommendation(study, say))
    assert all(part in reasons for part in ("7.9%", "with that census in view", "looks 29"))
