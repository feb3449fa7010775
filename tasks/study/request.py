"""What was asked: the study file, if there is one, with the run's settings laid over it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from povo.schemas.problems import DataError, Fault
from povo.schemas.study import StudyFile, StudySettings
from povo.tasks.toolkit.checksum import file_hash
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.toml_file import read_toml

_FIX = "docs/study.md describes each key, and examples/tabuleiro.toml shows them."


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


@step("Read the request")
def read_request(settings: StudySettings) -> Request:
    assert settings.edition is not None, "the flow's harness dates every run"
    file, sources = StudyFile(place=settings.place), {}
    if settings.file:
        file, sources = _study_file(settings.file), {settings.file.name: file_hash(settings.file)}
    chosen = {name: getattr(settings, name) for name in ("horizons", "model", "include_floating")}
    file = file.model_copy(update={k: v for k, v in chosen.items() if v not in (None, [])})
    request = Request(file, file.base_year or settings.edition, sources)
    if faults := [Fault(*fault, settings.place) for fault in _inconsistencies(request)]:
        raise DataError(faults)
    return request


def _study_file(path: Path) -> StudyFile:
    try:
        return StudyFile.model_validate(read_toml(path, "study"))
    except ValidationError as error:
        raise DataError(_fault(problem, path) for problem in error.errors()) from None


def _fault(problem: ErrorDetails, path: Path) -> Fault:
    key = " ".join(f"#{at + 1}" if isinstance(at, int) else at for at in problem["loc"])
    message = problem["msg"].removeprefix("Value error, ")
    cause = {"extra_forbidden": "there is no such key", "missing": "this key is missing"}.get(
        problem["type"], message[0].lower() + message[1:]
    )
    fix = "Write whole numbers with no separator: 4079." if problem["type"] == "int_type" else _FIX
    found = problem["input"]
    value = None if isinstance(found, dict | list) else str(found)[:80]
    return Fault(f"{cause}.", fix, f"{path}, key {key}", value=value)


def _inconsistencies(request: Request) -> Iterator[tuple[str, str]]:
    """The cause and the fix of each thing that is wrong between keys."""
    file = request.file
    years = Counter(figure.year for figure in (*file.censuses, *file.counts))
    for year in sorted(year for year, times in years.items() if times > 1):
        yield f"{year} has more than one census or count.", "Keep one figure for each year."
    last = max((census.year for census in file.censuses), default=0)
    if last > request.base_year:
        yield f"the {last} census is after the base year, {request.base_year}.", "Raise base_year."
    if file.estimate and file.estimate.year > request.last_year:
        yield f"the estimate is for after {request.last_year}, the last horizon.", "Correct it."
