"""Describe a run: its settings as resolved, its inputs, its warnings and its checks."""

from datetime import UTC, datetime
from importlib.metadata import version

from povo.demography.municipal.adjustment import SIZE_CLASS_RELEASE
from povo.schemas.manifest import Basis, Check, InputFile, Manifest
from povo.schemas.settings.run import AgeGroups
from povo.schemas.tables import outputs
from povo.tasks.estimate.bases import uses_fitted_classes
from povo.tasks.publish.official.comparison import summarised
from povo.tasks.publish.results import Results, Run
from povo.tasks.toolkit.checksum import file_hash


def describe(results: Results, run_id: str) -> Manifest:
    run, edition = results.run, results.run.edition
    scenario = run.states.scenario
    resolved = {
        "data": edition.folder,
        "out": run.settings.out.resolve(),
        "years": f"{run.states.years[0]}-{run.states.years[-1]}",
        "states": run.states.method,
        "adjustment": run.bases.adjustment,
        "ages": _age_groups(run),
    }
    inputs = [InputFile(name=n, sha256=h, description=d) for n, h, d in edition.sources.iter_rows()]
    inputs += [
        InputFile(name=str(path), sha256=file_hash(path), description="scenario")
        for path in (scenario.files if scenario else ())
    ]
    fitted = uses_fitted_classes(edition, run.bases.adjustment)
    return Manifest(
        version=version("povo"),
        run_id=run_id,
        created=datetime.now(UTC),
        sample=edition.is_sample,
        scenario=scenario.name if scenario else None,
        settings=run.settings.model_copy(update=resolved).model_dump(mode="json"),
        basis=_basis(run),
        inputs=inputs,
        warnings=[notice.en for notice in results.notices],
        warnings_pt=[notice.pt for notice in results.notices],
        to_check=[notice.en for notice in results.notices if not notice.routine],
        checks=[Check(name=name, passed=True) for name in results.checks],
        comparison=summarised(
            results.tables[outputs.COMPARISON],
            in_sample=fitted and edition.year == SIZE_CLASS_RELEASE and not edition.is_sample,
        ),
        tables={table.name: rows.height for table, rows in results.tables.items()},
    )


def _age_groups(run: Run) -> AgeGroups:
    if run.ages.municipalities.is_empty():
        return "none"
    return "single" if run.settings.ages == "single" else "five-year"


def _basis(run: Run) -> Basis:
    edition, release = run.edition, run.bases.release
    behind = [edition.projected_totals]
    if not run.states.components.is_empty():
        behind = [
            edition.age_sex_populations,
            edition.mortality,
            edition.fertility,
            edition.migration,
        ]
    return Basis(
        earlier_census=run.bases.period.earlier,
        later_census=run.bases.period.later,
        revision=edition.revision,
        method=run.estimates.method,
        census_adjustment=run.bases.census_adjustment,
        release_year=None if release is None else release["year"][0],
        release_files=[] if release is None else sorted(release["file"].unique()),
        projection_files=sorted({file for rows in behind for file in rows["file"].unique()}),
    )
