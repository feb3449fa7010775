"""Slips in a small country with IBGE's files, and in the sample, which has only plain tables."""

import numpy as np
import polars as pl
import pytest

from povo.demography.first_results import FIRST_RESULTS
from povo.demography.geography import with_check_digit
from povo.schemas.problems import DataError
from povo.tasks.review.step import review_edition
from povo.tasks.sample.write import write_sample
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import SEES_EVERYTHING, load_edition
from povo.tasks.warehouse.ingest import ingest

CODE = "municipality_code"
PLACES = with_check_digit(np.arange(230010, 230310, 10)).tolist()
A, B, C = PLACES[:3]
NEW = 2399993
CHANGE = "effective_date,from_code,to_code,census_year,population\n"


def people(year):
    """Each place grows at a rate of its own."""
    return {
        c: round(1000 * (10 + n) * (1 + n / 3000) ** (year - 2010)) for n, c in enumerate(PLACES)
    }


def listed(title, figures):
    rows = "".join(f"23;{str(code)[2:]};Lugar {code};{n}\n" for code, n in figures.items())
    return f"{title}\nCOD. UF;COD. MUNIC;NOME DO MUNICÍPIO;POPULAÇÃO\n{rows}"


def release(year, figures):
    return listed(f"Estimativas em 1º de julho de {year}", figures)


def plain(year, figures):
    return f"{CODE},year,population\n" + "".join(f"{c},{year},{n}\n" for c, n in figures.items())


FIRST_ISSUE = people(2024)
REISSUE = FIRST_ISSUE | {A: FIRST_ISSUE[A] - 2000, NEW: 2000}
IBGE = {
    "2010.csv": listed("Censo 2010", people(2010)),
    "2022.csv": listed("Censo 2022", people(2022)),
    "2021.csv": release(2021, people(2021)),
    "first.csv": release(2024, FIRST_ISSUE),
    "reissue_20241230.csv": release(2024, REISSUE),
}


@pytest.fixture(scope="module")
def warehouse():
    with scratch_warehouse() as warehouse:
        yield warehouse


@pytest.fixture
def reviewed(warehouse, tmp_path):
    def reviewed(mine=None, sidecar=None, year=2025, files=IBGE):
        for name, text in (files | {"mine.csv": mine, "mine.csv.povo.toml": sidecar}).items():
            (tmp_path / name).unlink(missing_ok=True)
            if text:
                (tmp_path / name).write_text(text, encoding="utf-8")
        return review_edition(load_edition(validate_inputs(ingest(warehouse, tmp_path)), year))

    return reviewed


def to_check(edition):
    return [notice.en for notice in edition.notices if not notice.routine]


def figure(rows, code=A, year=2024):
    row = rows.filter(pl.col(CODE) == code, year=year)
    return row.select("population", "ibge_population").row(0)


def verdicts(edition):
    return edition.review.filter(file="mine.csv").select(CODE, "verdict").rows()


def test_ibges_own_history_needs_no_decision_even_when_given_again(reviewed):
    again = plain(2021, people(2021)) + plain(2024, REISSUE).partition("\n")[2]
    without, edition = reviewed(), reviewed(again)
    assert to_check(edition) == []
    assert edition.official_estimates.equals(without.official_estimates)


@pytest.mark.parametrize("slip", [FIRST_ISSUE[B] * 10, FIRST_ISSUE[B] // 10, 0])
def test_an_unbelievable_correction_stops_with_both_figures(reviewed, slip):
    with pytest.raises(DataError, match=f"has {slip:,} people.*gives {FIRST_ISSUE[B]:,}") as stop:
        reviewed(plain(2024, {B: slip}))
    (fault,) = stop.value.faults
    assert (fault.file, fault.row, fault.accepts) == ("mine.csv", 2, (B,))


def test_a_sidecar_accepts_one_place_and_no_other(reviewed):
    edition = reviewed(plain(2024, {B: 99_000}), f"accepted = [{B}]")
    assert figure(edition.official_estimates, B) == (99_000, FIRST_ISSUE[B])
    assert (verdicts(edition), to_check(edition)) == ([(B, "accepted")], [])
    with pytest.raises(DataError, match=rf"accepted = \[{C}\]"):
        reviewed(plain(2024, {B: 99_000, C: 99_000}), f"accepted = [{B}]")


def test_a_table_that_wins_is_warned_of_and_not_stopped(reviewed):
    assert "99,000" in to_check(reviewed(plain(2024, {B: 99_000}), "wins = true"))[0]


def test_a_deliberate_correction_wins_and_the_gravest_is_said_first(reviewed):
    edition = reviewed(plain(2024, {B: FIRST_ISSUE[B] + 1, C: 15_000}))
    assert figure(edition.official_estimates, C) == (15_000, FIRST_ISSUE[C])
    assert verdicts(edition) == [(C, "correction"), (B, "correction")]
    assert edition.notices[0].en.startswith(f"mine.csv: Lugar {C}/CE ({C}) has 15,000")


@pytest.mark.parametrize(("year", "edition"), [(2021, 2025), (2024, 2024)])
def test_a_slip_that_the_estimates_do_not_rest_on_is_only_listed(reviewed, year, edition):
    slip = plain(year, {B: 99_000})
    assert verdicts(reviewed(slip, year=edition)) == [(B, "unbelievable")]
    with pytest.raises(DataError):
        reviewed(slip, year=SEES_EVERYTHING)


def test_ibges_own_file_is_listed_first_and_never_stopped(reviewed):
    edition = reviewed(release(2025, people(2025) | {A: 8000, NEW: 2000, B: 99_000}), year=2026)
    assert verdicts(edition) == [(B, "unbelievable")]
    assert "99,000" in to_check(edition)[0]


def test_a_copy_of_the_first_issue_ranks_as_that_issue(reviewed):
    edition = reviewed(plain(2024, FIRST_ISSUE | {B: 12_000}))
    assert figure(edition.official_estimates) == (REISSUE[A], REISSUE[A])
    assert figure(edition.official_estimates, B)[0] == 12_000
    assert set(verdicts(edition)) == {(A, "superseded"), (B, "correction")}


@pytest.mark.parametrize(
    "files",
    [{"first_20250601.csv": release(2024, FIRST_ISSUE)}, {"own.csv": plain(2024, FIRST_ISSUE)}],
)
def test_the_first_issue_is_known_by_the_place_that_it_lacks(reviewed, files):
    edition = reviewed(files=IBGE | {"first.csv": None} | files)
    assert figure(edition.official_estimates) == (REISSUE[A], REISSUE[A])


def test_one_states_first_results_lose_to_the_final_count(reviewed):
    final = people(2022)
    first = final | {A: FIRST_RESULTS["CE"] - sum(final.values()) + final[A]}
    assert figure(reviewed(plain(2022, first)).census_counts, year=2022) == (final[A], final[A])


def test_a_table_one_person_from_ibges_everywhere_is_another_series(reviewed):
    with pytest.raises(DataError, match=r"contradicts reissue_20241230.csv in 31 of 31"):
        reviewed(plain(2024, {code: n + 1 for code, n in REISSUE.items()}))


NEXT = people(2025) | {A: 8000, NEW: 2000}
NO_RELEASES = {
    "another series": {c: round(n * (0.9, 1, 1.1)[i % 3]) for i, (c, n) in enumerate(NEXT.items())},
    "far from": {code: n // 2 for code, n in NEXT.items()},
    "repeat those of 2024": REISSUE,
}


@pytest.mark.parametrize("words", NO_RELEASES)
def test_a_table_that_lies_elsewhere_is_not_taken_for_a_release(reviewed, words):
    table = plain(2025, NO_RELEASES[words])
    with pytest.raises(DataError, match=words):
        reviewed(table, year=2026)
    edition = reviewed(table, year=2025)
    assert edition.own_release.is_empty()
    assert verdicts(edition) == [(None, "other_series")]


def test_a_plain_table_that_lies_where_a_release_would_stands_for_it(reviewed):
    edition = reviewed(plain(2025, NEXT | {B: 99_000}))
    assert figure(edition.own_release, C, 2025) == (NEXT[C], NEXT[C])
    assert figure(edition.own_release, B, 2025) == (99_000, None)


def test_a_slip_in_the_newest_release_is_not_laid_on_a_real_leap_before_it(reviewed):
    files = IBGE | {
        "first.csv": plain(2024, people(2024) | {B: 13_000}),
        "reissue_20241230.csv": None,
    }
    with pytest.raises(DataError, match=r"mine.csv.*130,000"):
        reviewed(plain(2025, people(2025) | {B: 130_000}), year=2026, files=files)


def test_one_change_entered_twice_stops_and_two_changes_do_not(reviewed):
    twice = CHANGE + f"2025-02-10,{B},{C},2022,300\n2025-02-11,{B},{C},2022,{{}}\n"
    with pytest.raises(DataError, match=r"row 3.*entered twice"):
        reviewed(twice.format(300))
    assert to_check(reviewed(twice.format(100))) == []
    assert verdicts(reviewed(twice.format(300), f"accepted = [{C}]")) == [(B, "accepted")]


@pytest.mark.parametrize(
    ("row", "words"),
    [("2052-02-10,{},{},2022,300", "is dated 2052"), ("2025-02-10,{},{},2022,3000", "no release")],
)
def test_a_change_far_ahead_or_large_and_unconfirmed_is_to_check(reviewed, row, words):
    assert words in to_check(reviewed(CHANGE + row.format(B, C)))[0]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return write_sample(tmp_path_factory.mktemp("sample"))


@pytest.fixture
def in_sample(warehouse, sample, tmp_path):
    """The sample, with one file's rows edited. `PLACE` is its second municipality."""

    def in_sample(name, edit, **where):
        rows = pl.read_csv(sample / name)
        here = pl.all_horizontal(pl.col(column) == value for column, value in where.items())
        column = edit.meta.output_name()
        edited = pl.when(here).then(edit).otherwise(column).alias(column)
        rows.with_columns(edited).drop("^urban|rural$").write_csv(tmp_path / name)
        return review_edition(
            load_edition(ingest(warehouse, sample, {name: tmp_path / name}), 2025)
        )

    return in_sample


PLACE, PEOPLE, AGE = {CODE: 2375012}, pl.col("population"), pl.col("age")
CEARA = {"state_code": 23, "year": 2023}
STOPPED = {
    "a census cut short": ("census_counts.csv", PEOPLE // 100, PLACE | {"year": 2022}),
    "the earlier census": ("census_counts.csv", PEOPLE * 10, PLACE | {"year": 2010}),
    "a release": ("official_estimates.csv", PEOPLE * 10, PLACE | {"year": 2024}),
    "every age the total": ("ages_2022.csv", PEOPLE.sum().over(CODE, "sex"), PLACE),
    "births": ("births.csv", pl.col("value") * 10, PLACE | {"year": 2023}),
    "mothers ten years young": ("fertility.csv", AGE - 10, CEARA),
    "mothers ten years old": ("fertility.csv", AGE + 10, CEARA),
    "a rate that moves the mothers' mean age": (
        "fertility.csv",
        pl.col("fertility_rate") + 0.5 * (AGE < 20),
        CEARA,
    ),
}


@pytest.mark.parametrize("case", STOPPED)
def test_a_slip_among_plain_tables_stops_at_its_own_figure(in_sample, case):
    name, edit, where = STOPPED[case]
    with pytest.raises(DataError) as stop:
        in_sample(name, edit, **where)
    (fault,) = stop.value.faults
    assert (fault.file, fault.accepts) == (name, (where.get(CODE, 23),))
    assert f"in {where.get('year', 2022)}" in fault.cause.en


SAID_FIRST = {
    "a tenth more": ("official_estimates.csv", PEOPLE * 11 // 10, PLACE | {"year": 2024}),
    "one age": ("ages_2022.csv", PEOPLE + 10, PLACE | {"age": 80}),
    "ages swapped": ("ages_2022.csv", AGE.replace({20: 80, 80: 20}), PLACE),
    "a year's rates": ("fertility.csv", pl.col("fertility_rate") * 2, CEARA),
}


@pytest.mark.parametrize("case", SAID_FIRST)
def test_a_believable_slip_is_the_first_thing_said(in_sample, case):
    name, edit, where = SAID_FIRST[case]
    edition = in_sample(name, edit, **where)
    assert edition.notices[0].en.startswith(name)
    assert edition.review.filter("to_check")["state_code"].unique().to_list() == [23]


def test_the_sample_has_nothing_to_list(in_sample):
    assert in_sample("births.csv", pl.col("value"), year=2023).review.is_empty()
