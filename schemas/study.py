"""The settings of `povo study`."""

from pathlib import Path

from pydantic import Field

from povo.schemas.settings import FolderSettings
from povo.schemas.study_file import Horizon, Name, StudyModel


class StudyOptions(FolderSettings):
    """A study's settings that have a default."""

    edition: int | None = Field(
        None,
        ge=1900,
        le=2200,
        title="Edition",
        description="The plan's base year, unless the study file gives one. The study sees only "
        "what was known then. Default: this year.",
    )
    horizons: list[Horizon] | None = Field(
        None,
        title="Horizons",
        description="Years after the base year. Default: the study file's, or 5, 15 and 25.",
    )
    model: StudyModel | None = Field(
        None,
        title="Model",
        description="The projection to adopt. Default: the study file's, or the recommended one.",
    )
    include_floating: bool | None = Field(
        None,
        title="Include the floating population",
        description="Add it to the design population. Default: as the study file says, or not.",
    )


class StudySettings(StudyOptions):
    """The population chapter of a municipal sanitation plan."""

    place: Name = Field(
        title="Place or study file",
        description="A municipality's code or name (Tabuleiro/MG), or the path of a .toml file.",
    )

    @property
    def file(self) -> Path | None:
        return Path(self.place) if self.place.lower().endswith(".toml") else None
