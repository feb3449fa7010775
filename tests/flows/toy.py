"""A tiny flow, and a `povo toy` command for it, to test what all flows and commands share."""

import errno
import time
from typing import Literal

from povo.flows.cli import app, main
from povo.flows.server.runtime import run_flow
from povo.schemas.settings.run import FolderSettings
from povo.schemas.text.language import verbatim


class ToySettings(FolderSettings):
    edition: int | None = None
    act: Literal["finish", "hang", "fill-the-disk"] = "finish"


def act(settings):
    if settings.act == "hang":
        time.sleep(600)
    if settings.act == "fill-the-disk":
        raise OSError(errno.ENOSPC, "No space left on device", "out/states.parquet")
    return settings.edition


def __getattr__(name):
    """Make the flow when `run_flow` asks for it, since Prefect must not be imported before."""
    if name != "flow":
        raise AttributeError(name)
    from povo.flows.harness.flow import povo_flow
    from povo.tasks.toolkit.step import step

    @povo_flow("Toy", verbatim("Toy {settings.edition}"))
    def flow(settings: ToySettings):
        return step(verbatim("Do the one thing"))(act)(settings)

    return flow


@app.command
def toy(act="finish"):
    print(run_flow(f"{__name__}:flow", ToySettings(edition=2031, act=act)))


if __name__ == "__main__":
    main()
