"""The settings of `povo rates`."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from povo.schemas import TEXTS
from povo.schemas.settings.form import labelled
from povo.schemas.settings.run import DEFAULT_DATA, FolderSettings
from povo.schemas.settings.typed import AS_FRACTION

CoverageMethod = Literal[
    "auto", "given", "general-growth-balance", "courbage-fargues", "growth-balance", "none"
]
FertilityMethod = Literal[
    "auto",
    "arriaga",
    "brass-pf",
    "direct",
    "reverse-survival-0-4",
    "reverse-survival-5-9",
    "rele-0-4",
    "rele-5-9",
    "frias-oliveira",
]


def age_span(ages: str) -> tuple[int, int]:
    """The first and last age of `10-59`."""
    first, last = ages.split("-")
    return int(first), int(last)


def _whole_groups(youngest: int, oldest: int, groups: int) -> AfterValidator:
    def check(ages: str) -> str:
        first, last = age_span(ages)
        is_whole = first % 5 == 0 and last % 5 == 4
        if not (is_whole and youngest <= first and first + 5 * groups - 1 <= last <= oldest):
            raise ValueError(
                TEXTS("setting.age_groups", groups=groups, youngest=youngest, oldest=oldest)
            )
        return ages

    return AfterValidator(check)


Ages = Annotated[str, Field(pattern=r"^[0-9]{1,2}-[0-9]{2}$")]


class RatesSettings(FolderSettings):
    """Which estimators feed the tables. With `auto`, the best that the files allow."""

    data: Path = Field(DEFAULT_DATA, **labelled("rates_data"))
    base_year: int | None = Field(None, ge=1800, le=2200, **labelled("base_year"))
    base: Literal["auto", "reconciled", "counted"] = Field("auto", **labelled("base"))
    coverage: CoverageMethod = Field("auto", **labelled("coverage"))
    coverage_ages: Annotated[Ages, _whole_groups(10, 69, groups=3)] = Field(
        "30-69", **labelled("coverage_ages")
    )
    reconcile_deaths: bool = Field(True, **labelled("reconcile_deaths"))
    infant_mortality: Literal["auto", "brass", "deaths"] = Field(
        "auto", **labelled("infant_mortality")
    )
    family: Literal["north", "south", "east", "west"] = Field("west", **labelled("family"))
    fertility: FertilityMethod = Field("auto", **labelled("fertility"))
    parity_ages: Annotated[Ages, _whole_groups(15, 49, groups=1)] = Field(
        "20-34", **labelled("parity_ages")
    )
    sex_ratio_at_birth: Annotated[float, Field(ge=0.9, le=1.3), *AS_FRACTION] = Field(
        1.04, **labelled("sex_ratio_at_birth")
    )
