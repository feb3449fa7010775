"""`/data/`, on a small country and with no Prefect."""

import html
import re

import pytest
from filelock import FileLock
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient

from povo.flows.server.data import bench, desk
from povo.flows.server.data.routes import WithDataPage
from povo.flows.server.guard import SameSiteOnly
from povo.tasks.readers import limits
from povo.tasks.readers.files import data_files
from tests.annual import ALFA, BETA, BY_SHARE, DELTA, ETA, GAMA, country

pytestmark = pytest.mark.slow

HEADINGS = "municipality_code,year,population\n"
PEOPLE = {ALFA: 7600, BETA: 3260, GAMA: 1740, DELTA: 7300, ETA: 4000}


def release(alfa=PEOPLE[ALFA], gama=PEOPLE[GAMA]):
    figures = PEOPLE | {ALFA: alfa, GAMA: gama}
    return HEADINGS + "".join(f"{code},2013,{people}\n" for code, people in figures.items())


class Operator:
    """Each method returns the words of the page that it ends on."""

    def __init__(self, data, out):
        self.data, self.out = data, out
        app = SameSiteOnly(WithDataPage(PlainTextResponse("Prefect"), data, out), "127.0.0.1")
        self.client = TestClient(app, "http://127.0.0.1")

    def open(self):
        return self._seen(self.client.get("/data/"))

    def upload(self, name, content, replaces=""):
        files = {"file": (name, content.encode())}
        return self._seen(self.client.post("/data/upload", data={"name": replaces}, files=files))

    def ask(self, purpose, name):
        return self._seen(self.client.post(f"/data/{purpose}", data={"name": name}))

    def press(self, button, **fields):
        form = {"do": button, "seen": self.fingerprint} | fields
        return self._seen(self.client.post(self.draft, data=form))

    def undo(self):
        self.open()
        self.ask("undo", self.values("name")[-1])
        return self.press("confirm")

    def values(self, field):
        return re.findall(rf'name="{field}" value="([^"]*)"', self.reply.text)

    def files(self):
        return {p.relative_to(self.data).as_posix(): p.read_text() for p in data_files(self.data)}

    def _seen(self, reply):
        assert reply.status_code < 500, reply.text
        self.reply = reply
        if seen := self.values("seen"):
            self.draft, self.fingerprint = reply.url.path, seen[0]
        body = reply.text.partition("<body>")[2]
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


@pytest.fixture
def operator(tmp_path, monkeypatch):
    monkeypatch.setattr(bench, "edition_due", lambda _: 2014)
    (tmp_path / "out").mkdir()
    return Operator(country(tmp_path / "data"), tmp_path / "out")


def test_it_lists_each_file_what_it_overrides_and_the_boundary_changes(operator):
    change = f"{BY_SHARE}2012-01-01,{ALFA},{BETA},,0.02\n"
    country(operator.data, a=release(), b=f"{HEADINGS}{ALFA},2013,7650\n", change=change)
    (operator.data / "notes.txt").write_text("to do")
    page = operator.open()
    assert "a.csv Plain table: official estimates, 2013, 5 row(s) Gives way to b.csv in 1" in page
    assert "Overrides a.csv in 1 row(s)" in page
    assert "notes.txt Povo does not know it" in page
    assert f"Alfa/CE ({ALFA}) → Beta/CE ({BETA}) 1 January 2012 · 2.00% of the origin" in page
    assert "script-src" not in operator.reply.headers["content-security-policy"]
    assert "Another file beats this one" in operator.upload("a.csv", release(alfa=7700))


def test_a_file_is_added_only_when_confirmed_and_each_step_can_be_undone(operator):
    start = operator.files()
    assert "5 new, 0 with other figures" in operator.upload("2013.csv", release())
    assert operator.files() == start
    assert "Added 2013.csv" in operator.press("confirm")
    assert "This check is closed" in operator.press("confirm")

    page = operator.upload("reissue.csv", release(alfa=7650), replaces="2013.csv")
    assert f"Alfa/CE ({ALFA}), 2013 7,600 7,650" in page
    assert "Effect on the 2014 edition" in page
    operator.press("confirm")
    assert operator.files() == start | {"reissue.csv": release(alfa=7650)}
    operator.undo()
    assert operator.files() == start | {"2013.csv": release()}

    assert "0 new, 0 with other figures, 5 gone" in operator.ask("withdraw", "2013.csv")
    operator.press("confirm")
    assert operator.files() == start
    operator.undo()
    assert operator.files() == start | {"2013.csv": release()}


def test_a_slip_is_stopped_until_its_figure_is_accepted(operator):
    start = operator.files()
    page = operator.upload("2013.csv", release(gama=174))
    assert re.search("Stopped.*Gama.* 174 ", page)
    assert "Stopped" in operator.press("confirm")
    assert operator.files() == start

    assert "A run would accept this" in operator.press("accept", accept=operator.values("accept"))
    operator.press("confirm")
    assert operator.files()["2013.csv.povo.toml"] == f"accepted = [{GAMA}]\n"
    # What was accepted was that file's figure, and no later one's.
    assert "Stopped" in operator.upload("2013.csv", release(gama=175))


def test_an_accepted_figure_that_would_empty_the_other_places_is_still_stopped(operator):
    assert re.search("Stopped.*Alfa.*76,000", operator.upload("2013.csv", release(alfa=76_000)))
    assert re.search("Stopped.*Beta", operator.press("accept", accept=operator.values("accept")))


def test_a_table_that_povo_cannot_tell_is_asked_about_and_gets_its_sidecar(operator):
    cars = "lugar,frota\n" + "".join(f"{code},{people // 9}\n" for code, people in PEOPLE.items())
    assert "Stopped" in operator.upload("frota.csv", cars)
    answers = {"table": "indicators", "indicator": "cars", "year": "2012"}
    assert "Which heading is each column" in operator.press("describe", **answers)
    assert '<option value="frota">' in operator.reply.text
    assert "“12” is not a year" in operator.press("describe", **answers | {"year": "12"})
    columns = {"column.municipality_code": "lugar", "column.value": "frota"}
    assert "A run would accept this" in operator.press("describe", **answers, **columns)
    assert "frota.csv Plain table: indicators, cars, 2012, 5 row(s)" in operator.press("confirm")


def test_a_file_that_stops_every_run_is_shown_first_and_can_be_withdrawn(operator):
    country(operator.data, worse=f"{HEADINGS}{ALFA},2013,x\n", zbad=f"{HEADINGS}{ALFA},2012,many\n")
    assert "worse.csv This file has a fault" in operator.open()
    assert "kept it from being checked in full" in operator.ask("withdraw", "worse.csv")
    operator.press("confirm")
    operator.ask("withdraw", "zbad.csv")
    assert "Nothing here would stop a run" in operator.press("confirm")


def test_an_empty_folder_is_filled_one_file_at_a_time(tmp_path, operator):
    fresh = Operator(tmp_path / "new", operator.out)
    assert "The folder is empty" in fresh.open()
    for name in ("censuses.csv", "totals.csv"):
        fresh.upload(name, operator.files()[name])
        page = fresh.press("confirm")
    assert "Nothing here would stop a run" in page


def test_nothing_changes_under_a_run_or_on_a_stale_check(operator, monkeypatch):
    monkeypatch.setattr(desk, "PATIENCE_SECONDS", 0.1)
    operator.upload("2013.csv", release())
    (operator.out / "trial").mkdir()
    for lock in (operator.out / ".lock", operator.out / "trial/.lock"):
        with FileLock(lock):
            assert "A run or a download is using the folder" in operator.press("confirm")
    (operator.data / "districts.csv").unlink()
    assert "The folder has changed since that check" in operator.press("confirm")
    assert "2013.csv" not in operator.files()
    assert "Added 2013.csv" in operator.press("confirm")


def test_a_name_stays_text(operator):
    name = "<img src=x> & 'estimativa'.csv"
    for page in (operator.upload(name, release()), operator.press("confirm")):
        assert name in page
    assert "<img" not in operator.reply.text
    assert name in operator.files()


def test_nothing_is_written_outside_the_folder_or_past_the_limit(operator, tmp_path, monkeypatch):
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/2013.csv").write_text(release())
    (operator.data / "linked").symlink_to(tmp_path / "shared")
    start = operator.files()

    for name in ("../up.csv", "C:up.csv", ".hidden.csv", "~$a.xlsx", "SAMPLE.txt", "a" * 300):
        assert "Rename the file" in operator.upload(name, release()), name
    assert "is a sidecar" in operator.upload("totals.csv.povo.toml", "wins = true")
    assert "has no file" in operator.ask("withdraw", "../shared/2013.csv")
    assert "has no file" in operator.upload("a.csv", release(), replaces="../shared/2013.csv")
    assert "a link to outside" in operator.upload("2013.csv", release(alfa=7650))
    assert "a link to outside" in operator.ask("withdraw", "linked/2013.csv")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1_000_000)
    assert "1,000,000" in operator.upload("large.csv", "0" * 1_000_001)
    assert "larger than 1 MB" in operator.upload("large.csv", "0" * 3_000_000)

    assert operator.files() == start
    assert {path.name for path in tmp_path.iterdir()} == {"data", "out", "shared"}


def test_it_wants_the_password_and_refuses_other_pages(operator, monkeypatch):
    form = {"name": "totals.csv"}
    # A result page is sandboxed, and its origin is "null".
    for origin in ("null", "http://127.0.0.1:9"):
        reply = operator.client.post("/data/withdraw", data=form, headers={"Origin": origin})
        assert reply.status_code == 403
    monkeypatch.setenv("PREFECT_SERVER_API_AUTH_STRING", "user:senha")
    assert operator.client.get("/data/").status_code == 401
    assert operator.client.post("/data/withdraw", data=form).status_code == 401
    assert operator.client.get("/database").text == "Prefect"
    assert not (operator.data / ".drafts").exists()
