"""The population chapter of a municipal sanitation plan."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.study import StudySettings
from povo.tasks.review.step import review_edition
from povo.tasks.study.analysis import study_place
from povo.tasks.study.from_folder import needs_folder, place_in_folder
from povo.tasks.study.place import place_in_file
from povo.tasks.study.publish import publish_study
from povo.tasks.study.request import read_request
from povo.tasks.study.review import review_place
from povo.tasks.toolkit.folders import holding
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest


@povo_flow("planning-study", TEXTS("run_name.study"))
def planning_study(settings: StudySettings) -> str:
    """Project one municipality by seven models, and write its design population."""
    request = read_request(settings)
    if needs_folder(request, settings.data):
        with open_warehouse(settings.out) as warehouse:
            ingested = validate_inputs(ingest(warehouse, settings.data))
            edition = review_edition(load_edition(ingested, request.base_year))
        place = place_in_folder(request, edition)
    else:
        place = place_in_file(request)
    study = study_place(request, review_place(request, place))
    with holding(settings.out):
        return publish_study(study, settings.out, settings.language)
