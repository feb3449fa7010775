"""The annual estimate: an edition's steps, which `chain.py` lists, and then a published run."""

from povo.flows import TEXTS
from povo.flows.chain import estimate_edition
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.run import RunSettings
from povo.tasks.publish.run import Published, publish_run
from povo.tasks.warehouse.database import open_warehouse


@povo_flow("annual-estimate", TEXTS("run_name.annual"))
def annual_estimate(settings: RunSettings) -> Published:
    """Estimate the population of every state, municipality and district, and publish it."""
    with open_warehouse(settings.out) as warehouse:
        return publish_run(warehouse, estimate_edition(warehouse, settings))
