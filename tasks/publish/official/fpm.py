"""The FPM on Povo's estimate and on IBGE's release, and which of the two a reader is shown."""

from collections.abc import Callable
from typing import Any

import polars as pl

from povo.demography.fpm.brackets import coefficient, in_brackets
from povo.demography.fpm.money import with_reais, worth_of
from povo.demography.fpm.protection import Precedents, with_payable
from povo.demography.geography import CODE
from povo.demography.municipal.yearly_change import with_previous
from povo.schemas.edition import Edition
from povo.schemas.manifest import Manifest
from povo.schemas.settings.run import FPM_FUND, FPM_FUND_YEAR
from povo.schemas.tables.fpm import FPM, FPM_OFFICIAL
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text
from povo.tasks.publish.official import TEXTS
from povo.tasks.publish.official.figures import as_published, release_of

_BILLION = 1e9


def on_estimate(edition: Edition, estimates: pl.DataFrame, year: int, fund: float) -> pl.DataFrame:
    """The rows of the table `fpm`. Like the estimate, they see nothing of the edition's release."""
    brackets = in_brackets(with_previous(estimates, edition.official_estimates, year))
    release_files = as_published(edition.own_release)["file"].unique().implode()
    orders = edition.court_populations.filter(~pl.col("file").is_in(release_files))
    paid_in = year + 1
    paid = with_payable(brackets, _precedents(edition, orders), paid_in)
    return with_reais(paid, fund, paid_in)


def on_release(
    edition: Edition, official: pl.DataFrame, estimates: pl.DataFrame, fund: float
) -> pl.DataFrame:
    """The rows of the table `fpm_official`, with the `bracket_reais` of the table `comparison`."""
    year, paid_in = edition.year, edition.year + 1
    before = official.filter(year=year - 1).select(
        CODE, previous_population="population", previous_source=pl.lit("release")
    )
    estimated = estimates.filter(year=year).select(
        CODE, estimated=coefficient(pl.col("population"))
    )
    release = release_of(official, year)
    for facts in (edition.names, before, estimated):
        release = release.join(facts, CODE, "left", validate="1:1")
    precedents = _precedents(edition, edition.court_populations)
    paid = with_payable(in_brackets(release), precedents, paid_in)

    # The sum of a state is unknown if the release lacks one of its places.
    lacking = estimates.join(release, CODE, "anti")["state_code"].unique().implode()
    paid = paid.with_columns(
        pl.when(~pl.col("state_code").is_in(lacking)).then("payable_coefficient")
    )
    is_other = pl.col("estimated") != pl.col("coefficient")
    at_stake = pl.when(is_other).then(worth_of(pl.col("estimated"), fund, paid_in))
    return with_reais(paid, fund, paid_in).with_columns(bracket_reais=at_stake)


def leading(read: Callable[[Table], pl.DataFrame]) -> pl.DataFrame:
    """The rows of `fpm`, but IBGE's where it has that year. `is_official` says which."""
    estimated = read(FPM)
    official = read(FPM_OFFICIAL).join(estimated, ["state_code", "year"], "semi")
    estimated = estimated.join(official, CODE, "anti")
    both = [official.with_columns(is_official=True), estimated.with_columns(is_official=False)]
    return pl.concat(both).sort(CODE)


def fund_of(manifest: Manifest) -> float:
    """The earliest runs had no such setting, and no reais."""
    return float(manifest.settings.get("fpm_fund", FPM_FUND))


def fund_fields(fund: float) -> dict[str, Any]:
    """What the texts about the fund name, and in `fund_key` the one that applies."""
    return {
        "fund_key": "fund_default" if fund == FPM_FUND else "fund_given",
        "fund": round(fund),
        "fund_billions": fund / _BILLION,
        "fund_year": FPM_FUND_YEAR,
    }


def fund_note(fund: float) -> Text:
    fields = fund_fields(fund)
    return TEXTS(f"lead.{fields['fund_key']}", **fields)


def _precedents(edition: Edition, orders: pl.DataFrame) -> Precedents:
    """The law acted on IBGE's figures, so a user's stands only where IBGE's is not on file."""
    people = pl.coalesce("ibge_population", "population").alias("population")
    return Precedents(
        releases=edition.official_estimates.with_columns(people),
        counts=edition.census_counts.with_columns(people),
        court_orders=orders,
        tcu=edition.fpm_coefficients,
    )
