"""The weekly look at IBGE's files."""

import logging

from povo.flows import TEXTS
from povo.flows.annual import annual_estimate
from povo.flows.chain import estimate_edition
from povo.flows.download import download_data
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.download import DownloadSettings
from povo.schemas.settings.run import DEFAULT_DATA, RunSettings
from povo.tasks.download.changes import find_changes, remember
from povo.tasks.publish.official.audit import Audit, audit_of, show_audit
from povo.tasks.warehouse.database import open_warehouse

log = logging.getLogger(__name__)


@povo_flow("watch-ibge", TEXTS("run_name.watch"))
def watch_ibge(settings: RunSettings) -> list[str]:
    """Download new or reissued IBGE files, and if there are any, estimate and audit a release."""
    # Always a named folder, so that the estimate can never fall back to the sample.
    data = settings.data or DEFAULT_DATA
    downloaded = download_data(DownloadSettings(data=data, language=settings.language))
    changes = find_changes(data, settings.out, wait_for=[downloaded])
    if not changes.files:
        log.info(TEXTS("unchanged"))
        return []
    settings = settings.model_copy(update={"data": data})
    published = annual_estimate(settings)
    remember(changes, settings.out, wait_for=[published])

    assert settings.edition is not None, "the flow fills it in"
    if settings.edition in changes.releases:
        show_audit(published.audit)
    if settings.edition - 1 in changes.releases:
        show_audit(_audit_of_edition(settings.edition - 1, settings))
    return changes.files


def _audit_of_edition(year: int, settings: RunSettings) -> Audit | None:
    """IBGE often reissues a release in the next year. Its edition is estimated, but not stored."""
    totals_only = {"edition": year, "years": None, "scenario": None, "ages": "none"}
    with open_warehouse(settings.out) as warehouse:
        results = estimate_edition(warehouse, settings.model_copy(update=totals_only))
    return audit_of(results.tables, settings.fpm_fund)
