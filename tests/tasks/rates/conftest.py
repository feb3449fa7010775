import polars as pl
import pytest

from povo.flows import rates
from povo.schemas.settings.rates import RatesSettings
from tests.rates_example import example_tables, write_tables


@pytest.fixture(scope="session")
def example():
    return example_tables()


@pytest.fixture
def estimate(tmp_path):
    """Run the flow's steps on some tables, without Prefect, and return a reader of its results."""

    def run(tables, **settings):
        write_tables(tables, tmp_path / "data")
        summary = rates.estimate_rates.fn(
            RatesSettings(data=tmp_path / "data", out=tmp_path / "out", **settings)
        )
        return Results(tmp_path / "out" / "rates", summary)

    return run


class Results:
    def __init__(self, folder, summary):
        self.folder, self.summary = folder, summary

    def table(self, name):
        return pl.read_csv(self.folder / f"{name}.csv", infer_schema_length=None)

    def values(self, area, year, quantity, estimator):
        """Men's first, where there are two."""
        rows = self.table("estimates").filter(
            area_code=area, year=year, quantity=quantity, estimator=estimator
        )
        return rows.sort("sex", descending=True)["value"].to_list()

    def chosen(self, quantity):
        return set(self.table("estimates").filter(quantity=quantity, chosen=True)["estimator"])
