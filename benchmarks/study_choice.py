"""How far a study made in 2014 would have been from the 2022 census, in every municipality.

python benchmarks/study_choice.py DATA
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from povo.demography.geography import CODE
from povo.demography.study.curve_choice import assess, recommend
from povo.demography.study.curves import fit_curves
from povo.schemas.study_file import Figure
from povo.tasks.warehouse.database import open_warehouse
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
        "recommended": recommend(judged),
        "nearest to the estimate": min(possible, key=lambda curve: abs(curve.estimate_gap or 0)),
    }
    return projected | {name: projected[curve.model] for name, curve in choices.items() if curve}


def main(data: Path) -> None:
    with TemporaryDirectory() as out, open_warehouse(Path(out)) as warehouse:
        edition = load_edition.fn(ingest.fn(warehouse, data), TARGET + 1)
    counts = edition.census_counts
    target = counts.filter(year=TARGET, boundary_year=TARGET).select(CODE, "population")
    official = edition.official_estimates.filter(year=ESTIMATE).select(CODE, "population")
    counted, estimated = dict(target.iter_rows()), dict(official.iter_rows())
    errors = pl.DataFrame(
        {"choice": name, "error": people / counted[code] - 1}
        for (code,), censuses in counts.filter(boundary_year=MAP).group_by(CODE)
        for name, people in projections(
            censuses, Figure(year=ESTIMATE, population=estimated[code])
        ).items()
    )
    error = 100 * pl.col("error")
    scores = errors.group_by("choice").agg(
        places=pl.len(), mean=error.abs().mean(), median=error.abs().median(), bias=error.mean()
    )
    print(scores.sort("mean").write_csv(float_precision=1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
