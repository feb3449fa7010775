"""The FPM as it is paid, and the change since last year, on IBGE's real files."""

import polars as pl
import pytest

import povo
from povo.demography import fpm
from povo.demography.fpm import protection
from povo.demography.geography import CODE

ALTA_FLORESTA, SANTANA = 1100015, 1506708


@pytest.fixture(scope="module")
def edition(full_folder):
    data = full_folder("ages", "territory", "regions", "indicators", "maps")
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


def test_the_parts_of_each_change_add_up_to_it(edition):
    rows = edition.yearly_change
    assert rows.height == 5_571
    parts = rows.select(pl.sum_horizontal("^from_.*$")).to_series()
    assert (parts == rows["population"] - rows["previous_population"]).all()
