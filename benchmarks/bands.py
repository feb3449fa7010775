"""How much the whole band holds: of the states, and of the municipalities in 2022.

python -m benchmarks.bands DATA
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize

from povo.demography.geography import CODE
from povo.demography.municipal.intervals import COVERAGE
from povo.demography.states import bands
from povo.flows.chain import estimate_edition
from povo.schemas.settings.run import RunSettings
from povo.schemas.states import BRAZIL
from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.tasks.backtest.target import load_target
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import Inputs, ingest

CENSUS, TARGET, EDITION = 2010, 2022, 2014
REVISIONS, TRUTH = (2013, 2018), 2024
CITY = 100_000
_NEGLIGIBLE = 1e-5


def projection_errors(inputs: Inputs) -> pl.DataFrame:
    """Each area's `error` in logs, in each year after the census, by each earlier revision."""

    def totals(revision: int) -> pl.DataFrame:
        rows = load_edition(inputs, revision).projected_totals
        rows = rows.filter(pl.col("year").is_between(CENSUS + 1, TARGET), revision=revision)
        return rows.select("state_code", "year", "population")

    truth = totals(TRUTH).rename({"population": "truth"})
    return (
        pl.concat(map(totals, REVISIONS))
        .join(truth, ["state_code", "year"], validate="m:1")
        .with_columns(error=(pl.col("truth") / pl.col("population")).log().abs())
    )


def refitted(errors: pl.DataFrame) -> bands.OwnError:
    """The states' own error that best gives the 80th percentile, from a neutral start."""

    def loss(constants: np.ndarray) -> float:
        # In logs, so that the small states' large errors do not decide alone.
        width = bands.state_width(CENSUS, bands.OwnError(*constants))
        miss = ((pl.col("error") + _NEGLIGIBLE) / width).log()
        return errors.select(pl.max_horizontal(COVERAGE * miss, (COVERAGE - 1) * miss).sum()).item()

    return bands.OwnError(*minimize(loss, [0.01, 0.01, -0.1], method="Nelder-Mead").x)


def print_states(errors: pl.DataFrame) -> None:
    states = errors.filter(pl.col("state_code") != BRAZIL)
    error = pl.col("error")
    left_out = []
    for own in states.partition_by("state_code"):
        others = refitted(states.join(own, "state_code", "anti"))
        left_out.append(own.select(error <= bands.state_width(CENSUS, others)))
    held = {
        "States, as built in": states.select(error <= bands.state_width(CENSUS)),
        "States, each left out of the fit": pl.concat(left_out),
        "Brazil": errors.filter(state_code=BRAZIL).select(error <= bands.brazil_width(CENSUS)),
    }
    for name, inside in held.items():
        print(f"{name}: {inside.mean().item():.1%} of {inside.height}")
    print("Fitted again to all states:", np.round(refitted(states), 4))


def print_municipalities(made: pl.DataFrame, census: pl.DataFrame, name: str) -> None:
    rows = (
        made.filter(year=TARGET)
        .join(made.filter(year=CENSUS).select(CODE, size="population"), CODE, validate="1:1")
        .join(census.select(CODE, census="population"), CODE, validate="1:1")
    )
    cells = [
        places.select(pl.col("census").is_between(pl.col(low), pl.col(high)).mean()).item()
        for low, high in (("lower", "upper"), ("total_lower", "total_upper"))
        for places in (rows, rows.filter(pl.col("size") >= CITY))
    ]
    print(f"| {name} |", *(f"{cell:.1%} |" for cell in cells))


def main(data: Path) -> None:
    with scratch_warehouse() as warehouse:
        inputs = ingest(warehouse, data)
        print_states(projection_errors(inputs))

        def municipalities(edition: int) -> pl.DataFrame:
            years = f"{CENSUS}-{TARGET}"
            settings = RunSettings(data=data, edition=edition, years=years, ages="none")
            return estimate_edition(warehouse, settings).tables[MUNICIPALITIES]

        made = municipalities(EDITION)
        print(f"\n| Edition {EDITION} against | `lower`–`upper` | Cities | Whole band | Cities |")
        print_municipalities(made, municipalities(TRUTH).filter(year=TARGET), "The adjusted census")
        print_municipalities(made, load_target(inputs, TARGET).counts, "The count")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
