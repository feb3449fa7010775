import pytest

from povo.schemas.settings.study import StudySettings
from povo.tasks.study.analysis import study_place
from povo.tasks.study.from_folder import place_in_folder
from povo.tasks.study.place import place_in_file
from povo.tasks.study.request import read_request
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
