"""Add or withdraw a boundary change: estimate with it and without → show its effect → file it."""

from contextlib import suppress

from povo.flows import TEXTS
from povo.flows.chain import estimate_edition
from povo.flows.harness.flow import povo_flow
from povo.schemas.problems import DataError
from povo.schemas.settings.operator import ChangeSettings
from povo.tasks.change.effect import show_effect
from povo.tasks.change.proposal import file_change, proposed
from povo.tasks.warehouse.database import open_warehouse


@povo_flow("boundary-change", TEXTS("run_name.change"))
def change_boundary(settings: ChangeSettings) -> str:
    """Check a boundary change as a run would, show its effect, and add it to the data folder."""
    with open_warehouse(settings.out) as warehouse, proposed(warehouse, settings) as change:
        before = None
        # The change may be what mends the folder.
        with suppress(DataError):
            before = estimate_edition(warehouse, change.run)
        after = estimate_edition(warehouse, change.run, change.files)
        return file_change(change, show_effect(change, before, after))
