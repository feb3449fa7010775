"""`povo study`."""

from typing import Annotated

from cyclopts import Parameter

from povo.flows.server.runtime import run_flow
from povo.schemas.settings.study import StudyOptions, StudySettings

_FLATTENED = Parameter(name="*", consume_multiple=True)


def study(place: str, /, *, options: Annotated[StudyOptions | None, _FLATTENED] = None) -> None:
    """Write the population chapter of a municipal sanitation plan.

    Parameters
    ----------
    place
        A municipality's code or name (Tabuleiro/MG), or the path of a study's .toml file.
    """
    settings = StudySettings(place=place, **dict(options or {}))
    print(run_flow("povo.flows.study:planning_study", settings))
