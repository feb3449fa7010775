"""IBGE's figures, the audit of 2025's release, and the FPM as it is paid, on the real files."""

import polars as pl
import pytest

import povo
from povo.demography import fpm
from povo.demography.fpm import protection
from povo.demography.geography import CODE, UFS
from povo.schemas.settings.run import FPM_FUND
from povo.tasks.publish.official.lead import lead, lead_figures

ALTA_FLORESTA, PARINTINS, SANTANA = 1100015, 1303403, 1506708


@pytest.fixture(scope="module")
def edition(full_folder, shared_data):
    data = full_folder("ages", "DTB", "regions", "indicators")
    for path in (shared_data / "brazil-2025").rglob("*.*"):
        (data / path.name).symlink_to(path)
    rows = f"municipality_code,year,tcu_coefficient\n{SANTANA},2023,3.0\n"
    (data / "tcu.csv").write_text(rows)
    return povo.estimate(data=data, edition=2025)


def test_the_payable_coefficients_match_the_payments_of_2024(edition, shared_data):
    counted = edition.base_counts.filter(year=2022, boundary_year=2023).select(
        CODE, counted="population"
    )
    paid = pl.read_csv(shared_data / "reference/fpm_paid_2018_2024.csv").filter(year=2024)
    payable = protection.payable(
        fpm.coefficient(pl.col("counted")), pl.col("protected_coefficient"), 2024
    )
    per_unit = pl.col("reais") / pl.col("payable")
    errors = (
        edition.fpm.join(counted, CODE)
        .with_columns(payable=payable)
        .join(paid, CODE)
        .filter(pl.col("counted") < 142_633)
        .select((per_unit / per_unit.median().over("state_code") - 1).abs())
        .to_series()
    )
    assert (errors < 0.001).mean() >= 0.98


def test_a_fall_is_paid_by_steps_and_the_tcus_own_coefficient_wins(edition):
    rows = edition.fpm.filter(pl.col(CODE).is_in([ALTA_FLORESTA, SANTANA]))
    assert rows["coefficient", "protected_coefficient", "payable_coefficient"].rows() == [
        (1.2, 1.4, 1.34),
        (1.4, 3.0, 2.52),
    ]


def test_the_brackets_worth_adds_up_to_the_interiors_fund(edition):
    total = (edition.fpm["bracket_value_reais"] * edition.fpm["payable_coefficient"] / 0.2).sum()
    assert total == pytest.approx(240.9e9 * 0.864, rel=1e-4)
    assert edition.fpm_official["annual_reais"].sum() == pytest.approx(total)


def test_each_states_sum_for_2023_is_near_the_tcus(edition, shared_data):
    sums = edition.fpm.group_by(uf=pl.col("state_code").replace_strict(UFS)).agg(
        pl.sum("protected_coefficient")
    )
    both = sums.join(pl.read_csv(shared_data / "reference/fpm_state_sums_2023.csv"), "uf")
    assert both.height == 26
    assert (both["protected_coefficient"] / both["sum_of_coefficients"] - 1).abs().max() < 0.01


def test_the_next_bracket_under_the_law_and_under_the_releases_court_order(edition):
    estimated, official = (
        table.row(by_predicate=pl.col(CODE) == PARINTINS, named=True)
        for table in (edition.fpm, edition.fpm_official)
    )
    assert estimated["next_bracket_reais"] == pytest.approx(1.49e6, rel=0.01)
    assert (official["coefficient"], official["next_bracket_reais"]) == (3.0, 0)
    assert official["payable_coefficient"] >= 3.4


def test_the_official_brackets_are_those_of_ibges_figures(edition):
    released = edition.official.filter(~fpm.is_capital(pl.col(CODE)), year=2025)
    expected = released.select(CODE, coefficient=fpm.coefficient(pl.col("population")))
    assert edition.fpm_official[CODE, "coefficient"].equals(expected)


def test_the_official_figures_add_up_to_ibges_totals(edition):
    totals = dict(edition.official.group_by("year").agg(pl.sum("population")).rows())
    assert [totals[year] for year in (2000, 2010, 2022, 2024, 2025)] == [
        169_799_170,
        190_755_799,
        203_080_756,
        212_583_750,
        213_421_037,
    ]
    assert 2023 not in totals


def test_the_audit_leaves_one_gap_of_2025_unexplained(edition):
    rows = edition.comparison
    assert (rows["difference"].abs() <= 1).mean() >= 0.9
    assert rows.filter(cause="unexplained")["municipality_name"].to_list() == [
        "Olho D'Água do Piauí"
    ]
    assert rows.filter(cause="offsetting")["municipality_name"].to_list() == [
        "Porto Belo",
        "Tijucas",
    ]
    assert (rows["bracket_reais"] * rows["difference"]).drop_nulls().gt(0).to_list() == 4 * [True]


def test_the_parts_of_each_change_add_up_to_it(edition):
    rows = edition.yearly_change
    assert rows.height == 5_571
    parts = rows.select(pl.sum_horizontal("^from_.*$")).to_series()
    assert (parts == rows["population"] - rows["previous_population"]).all()


@pytest.mark.parametrize(
    ("people", "words"),
    [
        ((129_049, 142_632), "one bracket short of the FPM's reserve"),
        ((142_633, 156_216), "One bracket lower, it would lose that too. The reais are out of"),
        ((156_217, 10**6), "leaves out. The reais are out of the fund of 2025, R$ 240.9 billion."),
        ((10**7, 10**8), "As a capital it shares"),
    ],
)
def test_a_card_names_the_money_that_povo_leaves_out(edition, people, words):
    in_range = pl.col("population").is_between(*people)
    place = edition.municipalities.filter(in_range, year=2025, state_code=35).head(1)
    figures = lead_figures(lambda table: getattr(edition, table.name), place, FPM_FUND)
    assert words in lead(figures.row(0, named=True))[-1].en
