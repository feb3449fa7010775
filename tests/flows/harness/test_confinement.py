import pytest

from povo.flows.harness.confinement import confined
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import RunSettings
from povo.schemas.settings.study import StudySettings


@pytest.fixture
def root(tmp_path, monkeypatch):
    for folder in ("input", "results", "private"):
        (tmp_path / folder).mkdir()
    (tmp_path / "input" / "link").symlink_to(tmp_path / "private")
    (tmp_path / "results" / "link").symlink_to(tmp_path / "private")
    monkeypatch.setenv("POVO_DATA", str(tmp_path / "input"))
    monkeypatch.setenv("POVO_OUT", str(tmp_path / "results"))
    return tmp_path.resolve()


def test_defaults_are_the_configured_folders_and_never_the_sample(root):
    settings = confined(RunSettings())
    assert (settings.data, settings.out) == (root / "input", root / "results")


def test_without_a_configured_data_folder_the_sample_stays_possible(root, monkeypatch):
    monkeypatch.delenv("POVO_DATA")
    assert confined(RunSettings()).data is None


def test_relative_paths_start_from_their_folder(root):
    settings = confined(RunSettings(data="2024", out="trial", scenario="a/../low.toml"))
    assert settings.data == root / "input" / "2024"
    assert settings.out == root / "results" / "trial"
    assert settings.scenario == root / "input" / "low.toml"


@pytest.mark.parametrize("field", ["data", "out", "scenario"])
@pytest.mark.parametrize("path", ["..", "../input2", "/", "link", "link/new", "a/../../private"])
def test_a_path_cannot_leave(root, field, path):
    with pytest.raises(UsageError, match="is outside"):
        confined(RunSettings(**{field: path}))


def test_output_cannot_go_to_the_data_folder(root):
    with pytest.raises(UsageError, match="is outside"):
        confined(RunSettings(out=root / "input"))


def test_a_study_file_is_a_path_and_a_place_is_not(root):
    assert confined(StudySettings(place="Tabuleiro/MG")).place == "Tabuleiro/MG"
    assert confined(StudySettings(place="plan.toml")).file == root / "input" / "plan.toml"
    with pytest.raises(UsageError, match="is outside"):
        confined(StudySettings(place="link/plan.TOML"))


def test_a_worker_without_folders_runs_nothing(root, monkeypatch):
    monkeypatch.delenv("POVO_OUT")
    with pytest.raises(UsageError, match="POVO_OUT"):
        confined(RunSettings())
