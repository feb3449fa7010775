from unittest.mock import patch

from povo.tasks.toolkit.step import Step


def plain_steps():
    """While this is active each task is a plain call, so a flow's `.fn` runs with no server."""
    return patch.object(Step, "__call__", lambda step, *args: step.fn(*args))
