"""How far a study made in 2014 would have been from the 2022 census, in every municipality.

python benchmarks/study_choice.py DATA
"""

import sys
from pathlib import Path

import polars as pl

import povo
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move
from povo.demography.shares import share_of
from povo.demography.study.curve_choice import assess, recommend
from povo.demography.study.curves import fit_curves
from povo.demography.study.design import through_estimate
from povo.schemas.settings.study_file import Figure
from povo.tasks.backtest.target import load_target
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

MAP, ESTIMATE, HORIZON, TARGET = 2010, 2013, 2039, 2022


def projections(censuses: pl.DataFrame, estimate: Figure) -> dict[str, float]:
    """The target year by each curve, and by each way of choosing one."""
    curves = fit_curves(censuses)
    projected = {str(curve.model): float(curve(TARGET)) for curve in curves}
    judged = [assess(curve, censuses, estimate, HORIZON) for curve in curves]
    possible = [curve for curve in judged if curve.objection != "impossible"]
    choices = {
        "the rule among curves": recommend(judged),
        "nearest to the estimate": min(possible, key=lambda curve: abs(curve.estimate_gap or 0)),
    }
    return projected | {name: projected[curve.model] for name, curve in choices.items() if curve}


def main(data: Path) -> None:
    with scratch_warehouse() as warehouse:
        ingested = ingest(warehouse, data)
        edition, target = load_edition(ingested, ESTIMATE + 1), load_target(ingested, TARGET)
    own = povo.estimate(
        data=data, edition=edition.year, years=f"{MAP}-{TARGET}", method="trend", ages="none"
    )
    trends = own.municipalities.select(
        CODE, "year", "population", low="lower", high="upper"
    ).partition_by(CODE, as_dict=True, include_key=False)
    estimated = dict(edition.official_estimates.filter(year=ESTIMATE)[CODE, "population"].rows())
    restated = restate_censuses(edition)
    rows = []
    for (code,), censuses in move(restated.counts, restated.later_moves, ["population"]).group_by(
        CODE
    ):
        estimate = Figure(year=ESTIMATE, population=estimated[code])
        census = Figure(year=MAP, population=round(censuses.filter(year=MAP)["population"].item()))
        recommended = through_estimate(trends[code,], census, estimate)["population"][-1]
        choices = projections(censuses, estimate) | {"recommended": recommended}
        rows += [(code, name, people) for name, people in choices.items()]
    made = pl.DataFrame(
        rows, {CODE: pl.Int64, "choice": pl.String, "people": pl.Float64}, orient="row"
    )

    # Every choice is scaled to the states' counts, so that the undercount favours none.
    within = ("choice", state_of())
    scaled = share_of(pl.col("people").clip(0), *within) * pl.col("population").sum().over(within)
    error = 100 * (pl.col("scaled") / pl.col("population") - 1)
    scores = (
        made.join(target.counts, CODE)
        .with_columns(scaled=scaled)
        .group_by("choice")
        .agg(places=pl.len(), mean=error.abs().mean(), median=error.abs().median())
    )
    print(scores.sort("mean").write_csv(float_precision=2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
