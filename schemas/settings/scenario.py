"""A scenario: a TOML file of assumptions that depart from the baseline projection."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self, TypeVar

import polars as pl
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictInt,
    StrictStr,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from povo.schemas import TEXTS
from povo.schemas.settings.run import UF
from povo.schemas.tables import columns as c
from povo.schemas.tables.projection import DEATH_RATE, E0_MALE, TFR
from povo.schemas.tables.table import Table

LIMIT_TABLE = Table(
    "limit_table",
    "The death rates toward which a scenario's life tables move.",
    key=(c.SEX, c.AGE),
    values=(DEATH_RATE,),
)

# A value given for no year becomes one point in this year, before any projection starts.
EVERY_YEAR = 1800
_PLACE_KINDS = ("add", "population", "at_most")


def _one_error(key: str) -> WrapValidator:
    """For a value with several forms: one message, in place of one for each form."""

    def validate(value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value)
        except ValidationError as error:
            raise ValueError(TEXTS(key)) from error

    return WrapValidator(validate)


T = TypeVar("T")
Year = Annotated[int, Field(ge=c.YEAR.minimum, le=c.YEAR.maximum)]
Tfr = Annotated[float, Field(strict=True, ge=TFR.minimum, le=TFR.maximum)]
E0 = Annotated[float, Field(strict=True, ge=E0_MALE.minimum, le=E0_MALE.maximum)]
# Whole, since TOML reads a Brazilian 10.000 as the number ten.
Migrants = Annotated[int, Field(strict=True, ge=-(10**8), le=10**8)]
People = Annotated[Migrants, Field(ge=0)]
Weights = Annotated[
    dict[Annotated[int, Field(ge=0, le=c.AGE.maximum)], Annotated[float, Field(strict=True, ge=0)]],
    Field(min_length=1),
]
AgePattern = Annotated[
    Literal["labour", "population"] | Weights,
    _one_error("scenario.age_pattern"),
]
Anchors = Annotated[
    dict[Year, E0] | list[Year],
    _one_error("scenario.anchors"),
]
# Values by year, or one number for every year.
Points = Annotated[
    dict[Year, T],
    Field(min_length=1),
    BeforeValidator(lambda value: value if isinstance(value, dict) else {EVERY_YEAR: value}),
]
# Both `[fertility]` and several `[[fertility]]` are accepted.
Blocks = Annotated[
    list[T], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def _given(self, *names: str) -> int:
        return sum(getattr(self, name) is not None for name in names)


class Block(_Strict):
    """Assumptions for some states, or by default for all."""

    states: Annotated[list[UF], Field(min_length=1)] | None = None


class Logistic(_Strict):
    series: dict[Year, Tfr] = Field(min_length=3)
    floor: Tfr = 2.06
    ceiling: Tfr | None = None

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if max(self.series.values()) <= self.floor:
            raise ValueError(TEXTS("scenario.floor", floor=self.floor))
        if self.ceiling is not None and self.ceiling <= self.floor:
            raise ValueError(TEXTS("scenario.ceiling"))
        return self


class Fertility(Block):
    tfr: Points[Tfr] | None = None
    tfr_change: Points[Annotated[float, Field(strict=True, ge=-12, le=12)]] | None = None
    logistic: Logistic | None = None
    limit_pattern: Weights | None = None
    limit_year: Year | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self._given("tfr", "tfr_change", "logistic") > 1:
            raise ValueError(TEXTS("scenario.one_fertility"))
        if self._given("limit_pattern", "limit_year") == 1:
            raise ValueError(TEXTS("scenario.limit_year"))
        if self.limit_pattern:
            if not any(self.limit_pattern.values()):
                raise ValueError(TEXTS("scenario.limit_rates"))
            if min(self.limit_pattern) < 10 or max(self.limit_pattern) > 55:
                raise ValueError(TEXTS("scenario.limit_ages"))
        return self


class Mortality(Block):
    sex: Literal["male", "female"]
    e0: Points[E0] | None = None
    # Two years, whose e0 is the baseline's, or two years with their e0.
    anchors: Anchors | None = None
    origin: Year = 1900
    limit_table: str | None = None
    hybrid: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self._given("e0", "anchors") != 1:
            raise ValueError(TEXTS("scenario.one_mortality"))
        if self.anchors is not None:
            if not len(self.anchors) == len(set(self.anchors)) == 2:
                raise ValueError(TEXTS("scenario.two_anchors"))
            if min(self.anchors) <= self.origin:
                raise ValueError(TEXTS("scenario.origin", origin=self.origin))
        if self.hybrid and (self.sex != "male" or self.limit_table is None):
            raise ValueError(TEXTS("scenario.hybrid"))
        return self


class Migration(Block):
    scale: float | None = Field(None, strict=True, ge=-100, le=100)
    published: bool = False
    internal: Points[Migrants] | None = None
    international: Points[Migrants] | None = None
    age_pattern: AgePattern = "labour"
    international_age_pattern: AgePattern | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.internal is not None and self.states is None:
            raise ValueError(TEXTS("scenario.internal"))
        has_totals = self.published or self._given("internal", "international")
        if not has_totals and {"age_pattern", "international_age_pattern"} & self.model_fields_set:
            raise ValueError(TEXTS("scenario.pattern_totals"))
        _check_shares(self.age_pattern)
        _check_shares(self.international_age_pattern)
        return self


class Place(_Strict):
    """An assumption about one municipality."""

    municipality: Annotated[StrictInt | StrictStr, _one_error("scenario.municipality")]
    add: Points[Migrants] | None = None
    population: Points[People] | None = None
    at_most: Points[People] | None = None
    sex: Literal["male", "female"] | None = None
    age_pattern: AgePattern | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self._given(*_PLACE_KINDS) != 1:
            raise ValueError(TEXTS("scenario.one_place"))
        if self._given("sex", "age_pattern") and self.add is None:
            raise ValueError(TEXTS("scenario.with_add"))
        _check_shares(self.age_pattern)
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in _PLACE_KINDS if getattr(self, kind) is not None)

    @property
    def points(self) -> Mapping[int, int]:
        points: Mapping[int, int] = getattr(self, self.kind)
        return points


def _check_shares(pattern: object) -> None:
    if isinstance(pattern, dict) and not (0 in pattern and any(pattern.values())):
        raise ValueError(TEXTS("scenario.pattern_shares"))


class ScenarioOptions(_Strict):
    """The keys of a scenario file, which docs/components.md explains."""

    name: str | None = Field(None, min_length=1, max_length=80)
    description: str = ""
    start: Year | None = None
    brazil_alone: bool = False
    base_population: str | None = None
    open_age: int | None = Field(None, strict=True, ge=1, le=130)
    sex_ratio_at_birth: float | None = Field(None, strict=True, ge=0.8, le=1.3)
    fertility: Blocks[Fertility] = []
    mortality: Blocks[Mortality] = []
    migration: Blocks[Migration] = []
    place: Blocks[Place] = []

    @property
    def is_local(self) -> bool:
        """Whether it speaks of municipalities alone, and so needs no projection by components."""
        return bool(self.place) and self.model_fields_set <= {
            "name",
            "description",
            "start",
            "place",
        }


@dataclass(frozen=True)
class Scenario:
    """A scenario file, with the tables that it names."""

    name: str
    options: ScenarioOptions
    # The TOML file, then every file that it names.
    files: tuple[Path, ...]
    # By the name that the scenario gives the file. Each has a `file` column.
    tables: Mapping[str, pl.DataFrame]

    @property
    def description(self) -> str:
        return self.options.description
