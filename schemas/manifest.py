"""`manifest.json`: how a run was made. Later releases may add fields, and remove none."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from povo.schemas.text.language import Language

MANIFEST_FILE = "manifest.json"
FORMAT_VERSION = 1


class InputFile(BaseModel):
    name: str
    sha256: str
    # What the file is; null if Povo does not know it.
    description: str | None


class Check(BaseModel):
    name: str
    passed: bool


class Comparison(BaseModel):
    """The estimates against the edition's own official release. Shares and errors are fractions."""

    year: int
    files: list[str]
    municipalities: int
    within_one_person: float
    within_a_thousandth: float
    mean_error: float
    median_error: float
    # The codes with the largest errors, the worst first.
    worst: list[int]
    # Whether something in the run was fitted to this very release.
    in_sample: bool


class Basis(BaseModel):
    """What the edition turned out to rest on."""

    earlier_census: int
    later_census: int
    revision: int | None
    # How the counts were adjusted, before any calibration.
    census_adjustment: str
    # The release that the run was calibrated on.
    release_year: int | None
    release_files: list[str]
    # The files behind the states' totals.
    projection_files: list[str]
    # The municipal method that ran: that of the settings, or the one that it fell back on.
    # Null in a run that did not record it.
    method: str | None = None


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    version: str
    run_id: str
    created: datetime
    sample: bool
    # The scenario's name; null for the baseline.
    scenario: str | None
    # The run's settings, with each default and each `auto` resolved.
    settings: dict[str, Any]
    basis: Basis
    inputs: list[InputFile]
    warnings: list[str]
    warnings_pt: list[str]
    # Those of the `warnings` that need a decision. A run that did not say is taken to mean all.
    to_check: list[str] = Field(default_factory=lambda fields: fields.get("warnings", []))
    checks: list[Check]
    comparison: Comparison | None
    # The number of rows in each table.
    tables: dict[str, int]

    def warnings_in(self, language: Language) -> list[str]:
        return self.warnings if language == "en" else self.warnings_pt

    def to_check_in(self, language: Language) -> list[str]:
        pairs = zip(self.warnings, self.warnings_in(language), strict=True)
        return [warning for english, warning in pairs if english in self.to_check]
