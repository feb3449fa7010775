"""The settings of a run: one model for the command, the flow and the Prefect form."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field

from povo.schemas import TEXTS
from povo.schemas.form import FORM
from povo.schemas.language import Language
from povo.schemas.problems import UsageError
from povo.schemas.states import STATE_CODES

DEFAULT_DATA = Path("data")
LANGUAGE_VARIABLE = "POVO_LANGUAGE"

StateMethod = Literal["auto", "components", "published", "aibi"]
Adjustment = Literal["auto", "none", "uniform", "size-class", "calibrated"]
Method = Literal["aibi", "aibi-grouped", "trend", "indicators"]
UrbanRural = Literal["trend", "un", "aibi", "ceiling", "constant"]
AgeGroups = Literal["auto", "five-year", "single", "none"]
DistrictMethod = Literal["by-situation", "share-of-total"]

_YEARS = r"^[0-9]{4}(-[0-9]{4})?$"


def year_span(years: str) -> tuple[int, int]:
    """The first and last year of `2022-2070`, or of a single year."""
    first, _, last = years.partition("-")
    return int(first), int(last or first)


def _span(years: str) -> str:
    if not re.fullmatch(_YEARS, years):
        raise ValueError(TEXTS("setting.years"))
    first, last = year_span(years)
    if first > last:
        raise ValueError(TEXTS("setting.years_reversed", first=first, last=last))
    return years


def _uf(state: object) -> str:
    uf = str(state).strip().upper()
    if uf not in STATE_CODES:
        raise ValueError(TEXTS("setting.state", state=state, states=", ".join(STATE_CODES)))
    return uf


Years = Annotated[str, AfterValidator(_span), Field(json_schema_extra={"pattern": _YEARS})]
UF = Annotated[str, BeforeValidator(_uf), Field(json_schema_extra={"enum": [*STATE_CODES]})]


def default_language() -> Language:
    """The language that `POVO_LANGUAGE` names, also as a locale (`pt_BR`), or else English."""
    value = os.environ.get(LANGUAGE_VARIABLE, "").strip() or "en"
    for language in get_args(Language):
        if re.match(rf"(?i){language}($|[-_.])", value):
            return language
    raise UsageError(TEXTS("setting.language", variable=LANGUAGE_VARIABLE, value=value))


class FlowSettings(BaseModel):
    """What every flow takes."""

    model_config = FORM

    language: Language = Field(
        default_factory=default_language,
        title="Language",
        description="The language of messages, pages and workbooks: en, or pt (português). "
        f"Default: {LANGUAGE_VARIABLE}, or else en.",
    )


class FolderSettings(FlowSettings):
    """Where a flow reads and writes."""

    data: Path | None = Field(
        default=None,
        title="Data folder",
        description="The input files. Default: ./data if it holds any, else the built-in sample.",
    )
    out: Path = Field(
        default=Path("out"),
        title="Output folder",
        description="Where the warehouse and the results go.",
    )


class RunSettings(FolderSettings):
    """The annual estimate."""

    edition: int | None = Field(
        default=None,
        ge=1900,
        le=2200,
        title="Edition",
        description="The year of the estimate. It sees only what was known then. "
        "Default: the year in which the run is due.",
    )
    years: Years | None = Field(
        default=None,
        title="Years",
        description="FIRST-LAST, as in 2022-2070. Default: the later census through the edition.",
    )
    state: list[UF] = Field(
        default=[],
        title="Only these states",
        description="Publish only these states (UF). Default: all.",
    )
    states: StateMethod = Field(
        default="auto", title="State totals", description="Where the states' populations come from."
    )
    scenario: Path | None = Field(
        default=None,
        title="Scenario",
        description="A TOML file with your own fertility, mortality or migration.",
    )
    adjustment: Adjustment = Field(
        default="auto",
        title="Census adjustment",
        description="How census counts are raised to the states' totals.",
    )
    method: Method = Field(
        default="aibi", title="Municipal method", description="How a state is shared out."
    )
    urban_rural: UrbanRural = Field(
        default="trend",
        title="Urban and rural",
        description="How a municipality's urban share moves.",
    )
    urban_ceiling: float = Field(
        default=0.9,
        gt=0,
        le=1,
        title="Urban ceiling",
        description="The urban share that the ceiling method reaches at its horizon.",
    )
    urban_horizon: int = Field(
        default=30,
        ge=1,
        le=200,
        title="Urban horizon",
        description="Years from the later census until the ceiling method reaches its limit.",
    )
    districts: DistrictMethod = Field(
        default="by-situation", title="Districts", description="How a municipality is shared out."
    )
    ages: AgeGroups = Field(
        default="auto",
        title="Municipal ages",
        description="Age groups. auto is five-year, where the folder has censuses by age.",
    )
