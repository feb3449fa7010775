"""What applying a scenario needs: its baseline, its first year and its states."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from povo.demography.graduation import Floats
from povo.demography.states.cohort.assumptions import Assumptions, path
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.scenario import Block, Scenario
from povo.schemas.states import STATE_CODES
from povo.schemas.text.language import Text
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.schedules import Grid
from povo.tasks.review.scenario import early_points
from povo.tasks.toolkit.lists import ufs


@dataclass(frozen=True, kw_only=True)
class ScenarioInputs:
    """A scenario and the baseline that it departs from."""

    scenario: Scenario
    edition: Edition
    baseline: Assumptions
    grid: Grid
    start: int
    notices: list[Text] = field(default_factory=list)

    @property
    def now(self) -> int:
        """The position of the start among the years, and of the first step that changes."""
        return self.baseline.position(self.start)

    @property
    def future(self) -> slice:
        """The years that change."""
        return slice(self.now + 1, None)

    def path(self, points: Mapping[int, float], at_start: Floats) -> Floats:
        self.notices.extend(early_points(self.scenario, points, self.start))
        return path(points, self.start, at_start, self.grid.years[self.future])

    def chosen(self, block: Block) -> NDArray[np.bool_]:
        if block.states is None:
            return np.full(len(self.grid.states), True)
        codes = {STATE_CODES[uf] for uf in block.states}
        if absent := codes - set(self.grid.states):
            projected = ufs(self.grid.states)
            raise self.error(
                TEXTS.fault("scenario.absent_states", absent=ufs(absent), projected=projected)
            )
        return np.isin(self.grid.states, list(codes))

    def error(self, fault: Fault) -> DataError:
        return DataError(fault.at(self.scenario.files[0].name))
