"""Check the warehouse's inputs across tables, in SQL."""

from povo.schemas.problems import DataError, Fault
from povo.sql import loader
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.ingest import Inputs

_FAULTS_PER_CHECK = 50


@step("Validate the inputs")
def validate_inputs(ingested: Inputs) -> Inputs:
    """Stop with every fault at once: those within files, and those across tables."""
    faults = list(ingested.faults)
    for name in loader.script_names("checks"):
        found = ingested.warehouse.connection.sql(loader.script(name)).pl()
        found = found.sort("file", "row", "cause")
        faults += [Fault(**row) for row in found.head(_FAULTS_PER_CHECK).iter_rows(named=True)]
        if (more := found.height - _FAULTS_PER_CHECK) > 0:
            faults.append(Fault(f"{more} more rows have this fault.", "Correct them too."))
    if ingested.faults and len(faults) > len(ingested.faults):
        cause = "the checks across files could not see the files that were refused."
        faults.append(Fault(cause, "Correct those first: other faults may go with them."))
    if faults:
        raise DataError(faults)
    return ingested
