"""What a user says of a file without editing it, in `FILE.povo.toml` beside it."""

from pydantic import BaseModel, ConfigDict, Field

SIDECAR_SUFFIX = ".povo.toml"


class Sidecar(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    # The file beats every other, however much it contradicts them.
    wins: bool = False
    # The places whose figures were checked and are right: municipalities or, for rates, states.
    accepted: list[int] = []
    # The input table that it is, and for `indicators` what it counts.
    table: str | None = None
    indicator: str | None = None
    # For `municipal_regions`, the kind of region, if no column says.
    level: str | None = None
    # The heading of each of that table's columns.
    columns: dict[str, str] = {}
    # The year of its figures.
    year: int | None = Field(default=None, ge=1800, le=2200)
    # The headings of columns that say nothing about who is counted.
    ignore: list[str] = []
