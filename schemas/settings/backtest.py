"""The settings of `povo backtest`."""

from pydantic import Field

from povo.schemas import TEXTS
from povo.schemas.settings.form import labelled
from povo.schemas.settings.run import FolderSettings


class BacktestSettings(FolderSettings):
    """Estimate a census from what was known before it, and score every method."""

    target: int | None = Field(None, ge=1900, le=2200, **labelled("target"))

    @property
    def label(self) -> str:
        return str(TEXTS("census_of", year=self.target) if self.target else TEXTS("newest_census"))
