"""`povo rates`."""

from typing import Annotated

from cyclopts import Parameter

from povo.flows.server.runtime import run_flow
from povo.schemas.settings.rates import RatesSettings


def rates(*, settings: Annotated[RatesSettings | None, Parameter(name="*")] = None) -> None:
    """Estimate mortality, fertility and migration from censuses and registered events."""
    print(run_flow("povo.flows.rates:estimate_rates", settings or RatesSettings()))
