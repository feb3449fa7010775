"""The settings of a run: one model for the command, the flow and the Prefect form."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field

from povo.schemas import TEXTS
from povo.schemas.problems import UsageError
from povo.schemas.settings.form import FORM, labelled
from povo.schemas.settings.municipal import Adjustment, Method
from povo.schemas.settings.typed import AS_AMOUNT, AS_FRACTION
from povo.schemas.states import STATE_CODES
from povo.schemas.text.language import Language

DEFAULT_DATA = Path("data")
# The gross FPM in reais, and the year in which it was that.
FPM_FUND, FPM_FUND_YEAR = 240.9e9, 2025
LANGUAGE_VARIABLE = "POVO_LANGUAGE"

StateMethod = Literal["auto", "components", "published", "aibi"]
UrbanRural = Literal["trend", "un", "aibi", "ceiling", "constant"]
AgeGroups = Literal["auto", "five-year", "single", "none"]
OpenAge = Literal[80, 85, 90]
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

    language: Language = Field(default_factory=default_language, **labelled("language"))


class FolderSettings(FlowSettings):
    """Where a flow reads and writes."""

    data: Path | None = Field(default=None, **labelled("data"))
    out: Path = Field(default=Path("out"), **labelled("out"))


class RunSettings(FolderSettings):
    """The annual estimate."""

    edition: int | None = Field(default=None, ge=1900, le=2200, **labelled("edition"))
    years: Years | None = Field(default=None, **labelled("years"))
    state: list[UF] = Field(default=[], **labelled("state"))
    states: StateMethod = Field(default="auto", **labelled("states"))
    scenario: Path | None = Field(default=None, **labelled("scenario"))
    adjustment: Adjustment = Field(default="auto", **labelled("adjustment"))
    method: Method = Field(default="aibi", **labelled("method"))
    urban_rural: UrbanRural = Field(default="trend", **labelled("urban_rural"))
    urban_ceiling: Annotated[float, Field(gt=0, le=1), *AS_FRACTION] = Field(
        default=0.9, **labelled("urban_ceiling")
    )
    urban_horizon: int = Field(default=30, ge=1, le=200, **labelled("urban_horizon"))
    districts: DistrictMethod = Field(default="by-situation", **labelled("districts"))
    ages: AgeGroups = Field(default="auto", **labelled("ages"))
    open_age: OpenAge = Field(default=80, **labelled("open_age"))
    fpm_fund: Annotated[float, Field(gt=0, lt=1e15), *AS_AMOUNT] = Field(
        default=FPM_FUND, **labelled("fpm_fund")
    )
