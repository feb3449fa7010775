"""Make the baseline's municipalities follow a scenario's states."""

from dataclasses import replace

from povo.demography.states.scenario_shares import keep_shares, shifted_like
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split
from povo.tasks.toolkit.step import step


@step(TEXTS("step.scenario"))
def follow_scenario(states: States, split: Split) -> Split:
    totals = shifted_like(states.totals, states.baseline, split.totals)
    populations = keep_shares(split.populations, totals)
    return replace(split, populations=populations, totals=totals, baseline=split)
