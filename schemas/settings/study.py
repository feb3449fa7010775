"""The settings of `povo study`."""

from pathlib import Path

from pydantic import Field

from povo.schemas.settings.form import labelled
from povo.schemas.settings.run import FolderSettings
from povo.schemas.settings.study_file import Horizon, Name, StudyModel


class StudyOptions(FolderSettings):
    """A study's settings that have a default."""

    edition: int | None = Field(None, ge=1900, le=2200, **labelled("study_edition"))
    horizons: list[Horizon] | None = Field(None, **labelled("horizons"))
    model: StudyModel | None = Field(None, **labelled("model"))
    include_floating: bool | None = Field(None, **labelled("include_floating"))


class StudySettings(StudyOptions):
    """The population chapter of a municipal sanitation plan."""

    place: Name = Field(**labelled("study_place"))

    @property
    def file(self) -> Path | None:
        return Path(self.place) if self.place.lower().endswith(".toml") else None
