"""What was asked: the study file, if there is one, with the run's settings laid over it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.study import StudySettings
from povo.schemas.settings.study_file import StudyFile
from povo.tasks.study import TEXTS
from povo.tasks.toolkit.checksum import file_hash
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.toml_file import read_toml, value_fault


@dataclass(frozen=True)
class Request:
    """A study's choices. A bare place is a study file that says nothing else."""

    file: StudyFile
    base_year: int
    # The study file's name and SHA-256, if there is one.
    sources: dict[str, str]

    @property
    def horizon_years(self) -> list[int]:
        return sorted({self.base_year + years for years in self.file.horizons})

    @property
    def last_year(self) -> int:
        return self.horizon_years[-1]


@step(TEXTS("step.request"))
def read_request(settings: StudySettings) -> Request:
    assert settings.edition is not None, "the flow's harness dates every run"
    file, sources = StudyFile(place=settings.place), {}
    if settings.file:
        file, sources = _study_file(settings.file), {settings.file.name: file_hash(settings.file)}
    chosen = {name: getattr(settings, name) for name in ("horizons", "model", "include_floating")}
    file = file.model_copy(update={k: v for k, v in chosen.items() if v not in (None, [])})
    request = Request(file, file.base_year or settings.edition, sources)
    if faults := [fault.at(settings.place) for fault in _inconsistencies(request)]:
        raise DataError(faults)
    return request


def _study_file(path: Path) -> StudyFile:
    try:
        return StudyFile.model_validate(read_toml(path, TEXTS("request.kind")))
    except ValidationError as error:
        raise DataError(_fault(problem, path) for problem in error.errors()) from None


def _fault(problem: ErrorDetails, path: Path) -> Fault:
    key = " ".join(f"#{at + 1}" if isinstance(at, int) else at for at in problem["loc"])
    fix = TEXTS("request.whole_number" if problem["type"] == "int_type" else "request.see_docs")
    return value_fault(problem, fix, TEXTS("request.key", file=path, key=key))


def _inconsistencies(request: Request) -> Iterator[Fault]:
    """What is wrong between keys."""
    file = request.file
    years = Counter(figure.year for figure in (*file.censuses, *file.counts))
    for year in sorted(year for year, times in years.items() if times > 1):
        yield TEXTS.fault("request.repeated_year", year=year)
    last = max((census.year for census in file.censuses), default=0)
    if last > request.base_year:
        yield TEXTS.fault("request.late_census", year=last, base_year=request.base_year)
    if file.estimate and file.estimate.year > request.last_year:
        yield TEXTS.fault("request.late_estimate", year=request.last_year)
