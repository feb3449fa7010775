"""Publishing and withdrawing, on runs that are a manifest and a workbook."""

import json
import shutil
from datetime import UTC, datetime, timedelta

import pytest
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient

from povo.flows.server.results import WithResults
from povo.schemas.manifest import Manifest
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.run import RunSettings, year_span
from povo.tasks.publish.editions.acts import publish, withdraw
from povo.tasks.publish.editions.choice import place_run
from povo.tasks.publish.editions.record import acts
from povo.tasks.publish.pointers import point

BASIS = {
    "earlier_census": 2010,
    "later_census": 2022,
    "revision": 2024,
    "census_adjustment": "none",
    "release_year": None,
    "release_files": [],
    "projection_files": [],
}


class Runs:
    def __init__(self, out):
        self.out, self.count = out, 0

    def make(self, states=27, scenario=None, sha256="a", **given):
        self.count += 1
        settings = RunSettings(**{"edition": 2025, "years": "2022-2025"} | given)
        first, last = year_span(settings.years)
        manifest = Manifest(
            version="0",
            run_id=f"20250801T09000{self.count}Z-{settings.edition}-000{self.count}",
            created=datetime(2025, 8, 1, tzinfo=UTC) + timedelta(minutes=self.count),
            sample=False,
            scenario=scenario,
            settings=settings.model_dump(mode="json"),
            basis=BASIS,
            inputs=[{"name": "release.csv", "sha256": sha256, "description": None}],
            warnings=[],
            warnings_pt=[],
            checks=[],
            comparison=None,
            tables={"states": states * (last - first + 1)},
        )
        folder = self.out / "runs" / manifest.run_id
        folder.mkdir(parents=True)
        (folder / "manifest.json").write_text(manifest.model_dump_json())
        (folder / "estimates.xlsx").write_text(manifest.run_id)
        point(self.out / "latest", folder)
        self.said = place_run(self.out, manifest).en
        return manifest.run_id

    def edition(self, year=2025):
        file = self.out / f"editions/{year}/manifest.json"
        return json.loads(file.read_text())["run_id"] if file.exists() else None

    def get(self, path):
        return TestClient(WithResults(PlainTextResponse(""), self.out)).get(f"/results/{path}")


@pytest.fixture
def runs(tmp_path):
    return Runs(tmp_path / "out")


def test_an_edition_stays_on_its_published_run_until_it_is_replaced_or_withdrawn(runs):
    first, second = runs.make(), runs.make()
    assert runs.edition() == second
    assert "Not published" in runs.said

    publish(first, runs.out, "approved")
    experiment = runs.make(method="trend")
    assert runs.edition() == first
    assert f"still run {first}" in runs.said
    assert runs.make(edition=2024) == runs.edition(2024)

    assert f"replaces run {first}" in publish(second, runs.out)[1].en
    assert runs.edition() == second
    with pytest.raises(UsageError, match="not published"):
        withdraw(first, runs.out)
    withdraw("2025", runs.out, "a slip")
    assert runs.edition() == experiment

    kept = [(act.action, act.run_id, act.note) for act in acts(runs.out)]
    assert kept == [
        ("publish", first, "approved"),
        ("publish", second, None),
        ("withdraw", second, "a slip"),
    ]
    assert datetime.now(UTC) - acts(runs.out)[0].at < timedelta(minutes=5)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"scenario": "low"}, "the scenario “low”"),
        ({"state": ["CE"], "states": 1}, r"a part of the country \(CE\)"),
        ({"states": 2}, "a part of the country: 2 state"),
        ({"years": "2030-2040"}, "leave out 2025"),
        ({"years": "2022-2024"}, "leave out 2025"),
    ],
)
def test_what_is_not_the_editions_figure_is_refused_and_never_takes_its_name(runs, given, words):
    whole = runs.make()
    with pytest.raises(UsageError, match=words):
        publish(runs.make(**given), runs.out)
    assert (runs.edition(), acts(runs.out)) == (whole, [])


def test_a_run_without_its_year_does_not_take_even_a_free_name(runs):
    runs.make(years="2030")
    assert runs.edition() is None


def test_an_office_with_its_own_states_files_alone_may_publish(runs):
    assert "1 of the 27 states" in publish(runs.make(states=1), runs.out)[-1].en


def test_a_run_of_another_output_folder_is_refused(runs, tmp_path):
    other = Runs(tmp_path / "other")
    assert runs.make() == other.make()
    with pytest.raises(UsageError, match="not one of the runs in"):
        publish(str(other.out / "latest"), runs.out)


def test_no_experiment_takes_the_place_of_a_published_run_that_is_gone(runs):
    publish(first := runs.make(), runs.out)
    shutil.rmtree(runs.out / "runs" / first)
    experiment = runs.make()
    assert runs.edition() is None
    assert f"{first}, is missing" in runs.get("").text
    withdraw(first, runs.out)
    assert runs.edition() == experiment


def test_a_damaged_record_moves_no_name_and_is_not_written_over(runs):
    publish(first := runs.make(), runs.out)
    (runs.out / "publications.json").write_text("[{")
    second = runs.make()
    assert runs.edition() == first
    assert "damaged" in runs.said
    assert "damaged" in runs.get("").text
    with pytest.raises(DataError, match="damaged"):
        publish(second, runs.out)
    assert (runs.out / "publications.json").read_text() == "[{"


def test_the_page_shows_what_is_published_and_tells_experiments_apart(runs):
    publish(first := runs.make(), runs.out, "<b>ofício 12</b>")
    runs.make(method="trend", urban_ceiling=0.85, sha256="b")
    published, experiments = runs.get("").text.split("Runs that are not published")

    assert first in published
    assert "&lt;b&gt;ofício 12" in published
    assert 'href="/results/editions/2025/estimates.xlsx"' in published
    assert "Municipal method: <b>trend</b> · Urban ceiling: <b>0.85</b>" in experiments
    assert "current run: release.csv" in experiments


def test_a_runs_folder_opens_and_its_downloads_say_their_edition(runs):
    publish(first := runs.make(), runs.out)
    second = runs.make()
    for path, run, name in [
        ("editions/2025", first, "estimates-2025.xlsx"),
        (f"runs/{first}", first, "estimates-2025.xlsx"),
        ("latest", second, "estimates-2025-0002.xlsx"),
    ]:
        assert run in runs.get(f"{path}/").text
        download = runs.get(f"{path}/estimates.xlsx")
        assert download.text == run
        assert download.headers["content-disposition"] == f'attachment; filename="{name}"'
    assert runs.get("editions/2019/").status_code == 404
