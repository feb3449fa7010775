from dataclasses import replace

import pytest

from povo.schemas.settings.study import StudySettings
from povo.tasks.study.analysis import study_place
from povo.tasks.study.from_folder import place_in_folder
from povo.tasks.study.place import place_in_file
from povo.tasks.study.request import read_request
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest
from tests.paths import EXAMPLES


@pytest.fixture(scope="session")
def tabuleiro():
    return EXAMPLES / "tabuleiro.toml"


@pytest.fixture(scope="session")
def make_study():
    """A study of a file alone, or of a place in an edition, with the flow's steps."""

    def make(place, edition=None, **options):
        year = edition.year if edition else 2026
        request = read_request.fn(StudySettings(place=str(place), edition=year, **options))
        found = place_in_folder.fn(request, edition) if edition else place_in_file(request)
        return study_place.fn(request, found)

    return make


@pytest.fixture
def study_file(tmp_path):
    def write(text):
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


@pytest.fixture(scope="session")
def edition_of(tmp_path_factory):
    def edition_of(data):
        with open_warehouse(tmp_path_factory.mktemp("out")) as warehouse:
            return load_edition.fn(ingest.fn(warehouse, data), 2026)

    return edition_of


@pytest.fixture(scope="session")
def sample(edition_of, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("no-data"))
        return edition_of(None)


@pytest.fixture(scope="session")
def folder(sample):
    """The sample's figures, as if they were a user's own."""
    return replace(sample, is_sample=False)


@pytest.fixture(scope="session")
def code(sample):
    return sample.census_counts["municipality_code"][0]
