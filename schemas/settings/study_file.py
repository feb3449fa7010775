"""A planning study's TOML file."""

from typing import Annotated, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)

from povo.schemas import TEXTS

CurveName = Literal[
    "arithmetic", "geometric", "linear", "power", "exponential", "logarithmic", "quadratic"
]
# Besides a curve, a study may adopt the annual estimate's own projection.
StudyModel = Literal[CurveName, "pipeline"]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=20_000)]
Year = Annotated[int, Field(ge=1800, le=2200)]
Amount = Annotated[int, Field(ge=0, le=10**9)]
Share = Annotated[float, Field(ge=0, le=1)]
Horizon = Annotated[int, Field(ge=1, le=100)]


class _Section(BaseModel):
    # Strict, since TOML reads a Brazilian 4.000 as the number four.
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)


class Figure(_Section):
    """A population in one year."""

    year: Year
    population: Annotated[Amount, Field(ge=1)]


class Census(Figure):
    urban: Amount | None = None

    @property
    def urban_share(self) -> float | None:
        return None if self.urban is None else self.urban / self.population

    @model_validator(mode="after")
    def _urban_is_a_part(self) -> Self:
        if (self.urban or 0) > self.population:
            raise ValueError(TEXTS("setting.urban"))
        return self


class Lodging(_Section):
    name: Name
    beds: Amount | None = None
    occupancy: Share = 1


class Event(_Section):
    name: Name
    attendance: Amount | None = None
    resident_share: Share = 0


class Floating(_Section):
    occasional_dwellings: Amount | None = None
    household_size: Annotated[float, Field(gt=0, le=30)] | None = None
    # In an occasional-use dwelling, where that differs from the residents' household size.
    people_per_dwelling: Annotated[float, Field(gt=0, le=30)] | None = None
    # A year, from the last census on.
    growth: Annotated[float, Field(ge=-0.2, le=0.2)] = 0
    lodging: list[Lodging] = []
    events: list[Event] = []

    @property
    def per_dwelling(self) -> float | None:
        return self.people_per_dwelling or self.household_size


class Notes(_Section):
    local_factors: Note = ""
    existing_projections: Note = ""
    model: Note = ""


class StudyFile(_Section):
    """A study's TOML file. With no `censuses`, the figures come from the data folder."""

    place: Annotated[Name, BeforeValidator(lambda code: str(code) if type(code) is int else code)]
    base_year: Year | None = None
    horizons: Annotated[list[Horizon], Field(min_length=1)] = [5, 15, 25]
    model: StudyModel | None = None
    include_floating: bool = False
    urban_ceiling: Annotated[float, Field(gt=0, le=1)] = 0.9
    censuses: Annotated[list[Census], Field(min_length=2)] = []
    counts: list[Figure] = []
    estimate: Figure | None = None
    # The years whose figures were checked and are right, however far from the others.
    accepted: list[Year] = []
    floating: Floating = Floating()
    notes: Notes = Notes()
