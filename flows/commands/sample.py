"""`povo sample`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.commands.usage import LanguageOption
from povo.schemas.settings.sample import SampleSettings


def sample(
    folder: Path,
    /,
    *,
    settings: Annotated[SampleSettings | None, Parameter(name="*")] = None,
    language: LanguageOption = "en",
) -> None:
    """Write a made-up country, in the plain tables that Povo reads.

    Parameters
    ----------
    folder
        A new or empty folder.
    """
    from povo.tasks.sample.write import write_sample

    settings = settings or SampleSettings()
    write_sample(folder, settings.municipalities, settings.seed)
    print(TEXTS("sample.done", count=settings.municipalities, folder=folder))
