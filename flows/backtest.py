"""The backtest: set a census aside → estimate it from earlier years → score every method."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.backtest import BacktestSettings
from povo.tasks.backtest.municipalities import estimate_by_every_method
from povo.tasks.backtest.publish import Backtest, publish_backtest
from povo.tasks.backtest.scores import score_methods
from povo.tasks.backtest.target import given_state_totals, load_target
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.review.step import review_edition
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest


@povo_flow("backtest", TEXTS("run_name.backtest"))
def backtest_census(settings: BacktestSettings) -> Backtest:
    """Estimate a census from what was known before it, and score every method against it."""
    with open_warehouse(settings.out) as warehouse:
        inputs = validate_inputs(ingest(warehouse, settings.data))
        target = load_target(inputs, settings.target)
        edition = review_edition(load_edition(inputs, target.year))
        bases = given_state_totals(restate_censuses(edition), target)
        made = estimate_by_every_method(edition, bases)
        scores = score_methods(edition, bases, made, target)
        return publish_backtest(warehouse, scores)
