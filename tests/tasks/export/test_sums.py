"""Sums by a user's bands and groups, and several runs as one table, on runs written by hand."""

from dataclasses import replace
from types import SimpleNamespace

import polars as pl
import pytest

from povo.schemas.problems import DataError, UsageError
from povo.tasks.export import workbook
from povo.tasks.export.selection import Request, table_named
from povo.tasks.export.variants import stacked

ABAIARA, ACARAPE, AGUIAR = CODES = 2300101, 2300150, 2500205
CODE = "municipality_code"


def run(run_id="a", scenario=None, ages=(0, 5, 10, 80), **settings):
    """Places of 1, 10 and 100 people at each age. Acarape is newer than 2000; IBGE lacks Aguiar."""
    places = pl.DataFrame(
        {
            CODE: CODES,
            "municipality_name": ["Abaiara", "Acarape", "Aguiar"],
            "state_code": [23, 23, 25],
            "year": 2025,
            "population": [1, 10, 100],
        }
    )
    figures = [(ABAIARA, 2000), (AGUIAR, 2000), (ABAIARA, 2001), (ACARAPE, 2001), (AGUIAR, 2001)]
    official = pl.DataFrame([*figures, (ABAIARA, 2002)], [CODE, "year"], orient="row")
    tables = {
        "states": places["state_code", "year", "population"],
        "places": places,
        "municipalities": places,
        "municipality_components": places.with_columns(
            births=2 * pl.col("population"),
            deaths="population",
            net_migration=-pl.col("population"),
        ),
        "municipality_age_sex": places.join(
            pl.DataFrame({"sex": "male", "age": ages}), how="cross"
        ),
        "official": official.with_columns(population=pl.lit(7, pl.Int64), kind=pl.lit("estimate")),
    }

    def read(table):
        rows = pl.concat(
            [table.empty(), tables.get(table.name, table.empty())], how="diagonal_relaxed"
        )
        return rows.select(table.dtypes.names())

    manifest = SimpleNamespace(
        run_id=run_id,
        scenario=scenario,
        settings={"edition": 2025, "method": "aibi", "state": [], **settings},
        tables={name: rows.height for name, rows in tables.items()},
    )
    return SimpleNamespace(read=read, manifest=manifest)


def export(table, *runs, **options):
    request = Request(table=table_named(table), years=[], states=[], by=None, groups=None, ages=())
    return stacked(runs or [run()], replace(request, **options))


@pytest.fixture
def written(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "groups.csv").write_text(text, encoding)
        return tmp_path / "groups.csv"

    return written


def test_ages_are_summed_into_bands_and_then_by_area():
    rows = export("municipality_age_sex", ages=(0, 5, 80), by="state").rows
    assert rows.filter(uf="CE")["age", "age_group", "population"].rows() == [
        (0, "0–4", 11),
        (5, "5–79", 22),
        (80, "80+", 11),
    ]


@pytest.mark.parametrize(
    ("ages", "advice"),
    [
        ((0, 1, 5), "`povo run --ages single`"),
        ((0, 85), "`povo run --open-age 85`"),
        ((0, 1, 90), "`povo run --ages single --open-age 90`"),
        ((0, 100), "choose other bands"),
    ],
)
def test_ages_that_are_too_coarse_say_what_to_run(ages, advice):
    with pytest.raises(UsageError, match=advice):
        export("municipality_age_sex", ages=ages)


@pytest.mark.parametrize(
    "text",
    [
        f"municipality_code,group\n{ABAIARA},Sé\n{ACARAPE},Sé\n{ACARAPE},Total\n{AGUIAR},Total",
        "Consórcios\n\nMunicípio;UF;Consórcio\nABAIARA;CE;Sé\nAcarape;CE;Sé\nAcarape;CE;Total\n"
        "Aguiar;PB;Total\nAguiar;PB;\n",
        "bacia,codmun,obs\nSé,230010,\nSé,230015,x\nTotal,230015,\nTotal,250020,\n",
        "polo,município\nSé,Abaiara/CE\nSé,Acarape/CE\nTotal,Acarape/CE\nTotal,Aguiar/PB\n",
    ],
)
def test_groups_may_overlap_and_come_in_any_form(written, text):
    rows = export("municipalities", groups=written(text, "latin-1")).rows
    assert rows["group", "year", "population"].rows() == [("Sé", 2025, 11), ("Total", 2025, 110)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"municipality_code,group\n{ABAIARA},A\n2304400,A", "row 3.*no such municipality"),
        ("municipality,group\nAbaiarra do Sul/CE,A", "Abaiara/CE"),
        (f"municipality_code,group\n{ABAIARA},A\n{ABAIARA},A", "row 3"),
        (f"municipality_code,polo,sede\n{ABAIARA},A,B", "several columns could be the group"),
        (f"municipality_code\n{ABAIARA}", "no table of municipalities and groups"),
    ],
)
def test_a_table_of_groups_that_would_give_a_wrong_sum_is_refused(written, text, words):
    with pytest.raises(DataError, match=words):
        export("municipalities", groups=written(text))


def test_a_group_that_a_state_cuts_is_named(written):
    groups = written(f"municipality_code,group\n{ABAIARA},In\n{ACARAPE},Across\n{AGUIAR},Across")
    selection = export("municipalities", groups=groups, states=["CE"])
    assert selection.rows["population"].to_list() == [10, 1]
    assert selection.notices[0].en.endswith("leave out: Across.")


def test_components_add_up():
    rows = export("municipality_components", by="state").rows
    assert rows["births", "deaths", "net_migration"].rows() == [(22, 11, -11), (200, 100, -100)]


def test_a_sum_of_ibges_figures_is_unknown_where_one_is_lacking():
    rows = export("official", by="state", states=["CE"]).rows
    assert rows["year", "population"].rows() == [(2000, 7), (2001, 14), (2002, None)]


def test_a_group_across_states_is_unknown_in_a_year_that_one_state_lacks(written):
    groups = written(f"municipality_code,group\n{ABAIARA},A\n{AGUIAR},A")
    assert export("official", groups=groups).rows["population"].to_list() == [14, 14, None]


def test_several_runs_are_labelled_by_what_sets_them_apart():
    def labels(*runs):
        return export("states", *runs, states=["PB"]).rows["variant"].to_list()

    assert labels(run("a", "low"), run("b"), run("c", "high")) == ["low", "baseline", "high"]
    assert labels(run("a"), run("b", method="trend")) == ["baseline, aibi", "baseline, trend"]
    assert labels(run("a"), run("b")) == ["baseline, a", "baseline, b"]
    assert "variant" not in export("states").rows


def test_several_runs_must_share_their_ages():
    coarse, fine = run("a"), run("b", ages=(0, 1, 5, 10, 80))
    with pytest.raises(UsageError, match="different age groups"):
        export("municipality_age_sex", coarse, fine)
    with pytest.raises(UsageError, match=r"^Run a: --ages"):
        export("municipality_age_sex", coarse, fine, ages=(0, 1))
    assert export("municipality_age_sex", coarse, fine, ages=(0, 10)).rows.height == 12


def test_runs_that_one_sheet_cannot_hold_get_one_each(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    rows = export("municipalities", run("a", "{=1+1}"), run("b", "mine: closes")).rows
    workbook.write_workbook(rows, tmp_path / "a.xlsx", "municipalities")
    sheets = pl.read_excel(tmp_path / "a.xlsx", sheet_id=0)
    assert list(sheets) == ["1 {=1+1}", "2 mine  closes"]
    assert pl.concat(sheets.values())["variant", "population"].equals(rows["variant", "population"])
    with pytest.raises(UsageError, match="A sheet holds 3 rows, and these are 6"):
        workbook.write_workbook(rows.drop("variant"), tmp_path / "b.xlsx", "municipalities")
