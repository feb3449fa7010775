"""What is known of the place under study."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from povo.schemas.problems import DataError
from povo.schemas.settings.study_file import Census, Figure, Floating
from povo.schemas.text.language import Text
from povo.tasks.study import TEXTS
from povo.tasks.study.request import Request

# What a reader must be told at the top of the page.
Caution = Literal["sample", "carried_back", "not_in_folder", "no_pipeline"]

_SERIES = {"year": pl.Int64, "population": pl.Int64}
_CASES = {**_SERIES, "low": pl.Int64, "high": pl.Int64}


@dataclass(frozen=True, kw_only=True)
class Place:
    """A municipality's figures, from a study file or from the data folder."""

    name: str
    # Two or more, oldest first.
    censuses: list[Census]
    counts: list[Figure]
    # The latest official estimate, if it is later than the last census.
    estimate: Figure | None
    floating: Floating
    # Each file that was read, with its SHA-256.
    sources: dict[str, str]
    # Brazil's and the state's projection: state_code, revision, year, population and indicators.
    context: pl.DataFrame = field(
        default_factory=lambda: pl.DataFrame(schema={"state_code": pl.Int64, **_SERIES})
    )
    # Povo's own projection of the place from the last census, as far as it goes, and as far as the
    # last horizon.
    projection: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_CASES))
    pipeline: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_CASES))
    # The `urban_share` of that projection in each `year`, if it has one.
    urban_shares: pl.DataFrame | None = None
    cautions: tuple[Caution, ...] = ()
    # What the review says of its figures.
    doubts: tuple[Text, ...] = ()

    def __post_init__(self) -> None:
        if self.estimate and self.estimate.year <= self.last_census.year:
            years = {"year": self.estimate.year, "census": self.last_census.year}
            raise DataError(TEXTS.fault("refusal.early_estimate", **years).at(self.name))

    @property
    def last_census(self) -> Census:
        return self.censuses[-1]

    @property
    def history(self) -> pl.DataFrame:
        """Every figure in order of year: year, population, urban, and its `source`."""
        figures: dict[str, Sequence[Figure]] = {
            "census": self.censuses,
            "count": self.counts,
            "estimate": [self.estimate] if self.estimate else [],
        }
        rows = [{**dict(one), "source": source} for source in figures for one in figures[source]]
        schema = {**_SERIES, "urban": pl.Int64, "source": pl.String}
        return pl.DataFrame(rows, schema).sort("year", maintain_order=True)


def place_in_file(request: Request) -> Place:
    """The place as a study file with its own censuses describes it."""
    file = request.file
    censuses = sorted(file.censuses, key=lambda census: census.year)
    return Place(
        name=file.place,
        censuses=censuses,
        counts=file.counts,
        estimate=file.estimate,
        floating=file.floating,
        sources=request.sources,
    )
