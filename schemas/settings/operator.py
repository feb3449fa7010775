"""The settings of the flows that an operator uses between runs."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from povo.schemas import TEXTS
from povo.schemas.settings.form import labelled
from povo.schemas.settings.run import FlowSettings, FolderSettings
from povo.schemas.settings.typed import AS_COUNT, AS_FRACTION, Day

# A code may come as a number.
Name = Annotated[
    str, BeforeValidator(lambda given: str(given) if isinstance(given, int) else given)
]
# Never a path, so that a form reaches only the output folder's runs.
RunName = Annotated[Name, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")]


class ChangeSettings(FolderSettings):
    """One boundary change: people who passed from one municipality to another."""

    origin: Name = Field(**labelled("origin"))
    destination: Name = Field(**labelled("destination"))
    effective_date: Day = Field(**labelled("effective_date"))
    people: Annotated[int, Field(gt=0), *AS_COUNT] | None = Field(None, **labelled("people"))
    share: Annotated[float, Field(gt=0, le=1), *AS_FRACTION] | None = Field(
        None, **labelled("share")
    )
    new_name: str | None = Field(default=None, **labelled("new_name"))
    action: Literal["add", "preview", "withdraw"] = Field(default="add", **labelled("action"))
    edition: int | None = Field(default=None, ge=1900, le=2200, **labelled("edition"))

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.action != "withdraw" and (self.people is None) == (self.share is None):
            raise ValueError(TEXTS("setting.people_or_share"))
        return self


class ExplainSettings(FlowSettings):
    """How one municipality's figure came about."""

    place: Name = Field(**labelled("place"))
    year: int | None = Field(default=None, **labelled("year"))
    run: RunName = Field(default="latest", **labelled("run"))
    out: Path = Field(default=Path("out"), **labelled("out"))


class DiffSettings(FlowSettings):
    """What changed between two runs."""

    before: RunName = Field(**labelled("before"))
    after: RunName = Field(default="latest", **labelled("after"))
    out: Path = Field(default=Path("out"), **labelled("out"))


class PublishSettings(FlowSettings):
    """Which run is its edition's figure."""

    run: RunName = Field(**labelled("run"))
    note: str | None = Field(default=None, **labelled("note"))
    withdraw: bool = Field(default=False, **labelled("withdraw"))
    out: Path = Field(default=Path("out"), **labelled("out"))
