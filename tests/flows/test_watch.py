from types import SimpleNamespace

import pytest

from povo.flows import watch
from povo.flows.harness.flow import povo_flow
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.download import DownloadSettings
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import verbatim
from tests.ibge import forms, tiny
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401

pytestmark = pytest.mark.usefixtures("prefect_api")

FIRST = "ibge/official/2024/estimativa_dou_2024.xlsx"
REISSUE = "POP2024_20241230.xlsx"


@pytest.fixture
def estimates(monkeypatch, tmp_path):
    """The settings of every estimate begun. One fails while a file named `fail` exists."""
    begun = []

    @povo_flow("Estimate", "Estimate")
    def estimate(settings: RunSettings) -> SimpleNamespace:
        begun.append(settings)
        if (tmp_path / "fail").exists():
            raise DataError(Fault(verbatim("a check failed."), verbatim("Correct it.")))
        settings.out.mkdir(exist_ok=True)
        return SimpleNamespace(audit="of the run")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(watch, "annual_estimate", estimate)
    tiny.only(monkeypatch, "releases", "mesh")
    return begun


def test_the_estimate_runs_until_it_has_succeeded_on_each_change(ibge, estimates, tmp_path):
    settings = RunSettings(method="aibi-grouped")
    assert watch.watch_ibge(settings) == [FIRST]
    assert (str(estimates[0].data), estimates[0].method) == ("data", "aibi-grouped")

    assert watch.watch_ibge(settings) == []
    assert len(estimates) == 1

    ibge.files[forms.release(2024, REISSUE)] = tiny.estimates(2024, 1001)
    (tmp_path / "fail").touch()
    with pytest.raises(DataError, match="a check failed"):
        watch.watch_ibge(settings)

    (tmp_path / "fail").unlink()
    assert watch.watch_ibge(settings) == [f"ibge/official/2024/{REISSUE}"]
    assert ibge.statuses(REISSUE) == [200, 304]
    assert len(estimates) == 3


def test_a_failed_download_starts_no_estimate(ibge, estimates):
    ibge.play("dou_2024", Reply(status=404))
    with pytest.raises(DataError, match="404 Not Found"):
        watch.watch_ibge(RunSettings())
    assert not estimates


def test_a_failure_of_what_is_held_does_not_stop_the_estimate(ibge, estimates):
    watch.download_data(DownloadSettings())
    ibge.play("", Reply(status=403))
    assert watch.watch_ibge(RunSettings()) == [FIRST]
    assert len(estimates) == 1


def test_a_new_release_or_a_reissue_of_last_years_is_audited(ibge, estimates, monkeypatch):
    audited = []
    monkeypatch.setattr(watch, "show_audit", audited.append)
    monkeypatch.setattr(watch, "_audit_of_edition", lambda year, settings: f"afresh for {year}")
    watch.watch_ibge(RunSettings(edition=2025))
    assert not audited

    ibge.files[forms.release(2024, REISSUE)] = tiny.estimates(2024, 1001)
    ibge.files[forms.release(2025, "estimativa_dou_2025.xlsx")] = tiny.estimates(2025)
    watch.watch_ibge(RunSettings(edition=2025))
    assert audited == ["of the run", "afresh for 2024"]
