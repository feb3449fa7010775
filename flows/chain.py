"""An edition's steps: files → review → states → municipalities → districts and ages → checks."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from povo.schemas.settings.run import RunSettings
from povo.tasks.estimate.ages import share_out_ages
from povo.tasks.estimate.bases import adjust_censuses
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.districts import share_out_districts
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.estimate.scenario import follow_scenario
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.estimate.urban_rural import split_urban_rural
from povo.tasks.publish.results import Results, check_results
from povo.tasks.review.step import review_edition
from povo.tasks.toolkit.step import side_by_side
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import Warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest


def estimate_edition(
    warehouse: Warehouse, settings: RunSettings, more: Mapping[str, Path | None] = {}
) -> Results:
    assert settings.edition is not None, "the caller fills it in"
    inputs = validate_inputs(ingest(warehouse, settings.data, more, settings.edition))
    edition = review_edition(load_edition(inputs, settings.edition, settings), settings)
    censuses = restate_censuses(edition)
    states = project_states(edition, censuses, settings)
    bases = adjust_censuses(edition, censuses, states, settings.adjustment)
    estimates = estimate_municipalities(edition, bases, settings.method)
    split = split_urban_rural(edition, estimates, settings)
    if states.scenario:
        split = follow_scenario(edition, states, split)
    districts, ages = side_by_side(
        partial(share_out_districts, edition, bases, states, split, settings.districts),
        partial(share_out_ages, edition, estimates, states, split, settings),
    )
    return check_results(
        warehouse, settings, edition, censuses, states, bases, estimates, split, districts, ages
    )
