"""A scenario's fertility and mortality. Each function changes the rates that it is given."""

import numpy as np

from povo.demography.graduation import Floats, by_age
from povo.demography.life_table import life_table
from povo.demography.sexes import FEMALE, MALE
from povo.demography.states.cohort import fertility, mortality
from povo.schemas.settings.scenario import Fertility, Mortality
from povo.schemas.tables.projection import E0_MALE, TFR
from povo.schemas.tables.table import Column
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.scenario_inputs import ScenarioInputs
from povo.tasks.estimate.states.schedules import check_death_rates
from povo.tasks.toolkit.lists import ufs


def set_fertility(inputs: ScenarioInputs, rates: Floats, block: Fertility) -> None:
    chosen, years = inputs.chosen(block), inputs.grid.years[inputs.future]
    at_start, future = rates[inputs.now, chosen], rates[inputs.future, chosen]
    tfr, pattern = future.sum(axis=-1), fertility.pattern(future)
    if block.tfr:
        tfr = inputs.path(block.tfr, at_start.sum(axis=-1))
    if block.tfr_change:
        tfr = tfr + inputs.path(block.tfr_change, np.zeros(1))
    if curve := block.logistic:
        tfr = fertility.logistic_tfr(curve.series, curve.floor, curve.ceiling, years)[:, None]
    if block.limit_pattern and block.limit_year:
        limit = fertility.by_single_age(*by_age(block.limit_pattern), rates.shape[-1])
        progress = inputs.path({block.limit_year: 1}, np.zeros(1))
        pattern = fertility.toward_pattern(at_start, limit, progress)
    if not _is_possible(tfr, TFR):
        raise inputs.error(TEXTS.fault("scenario.tfr", low=tfr.min(), high=tfr.max()))
    if ((tfr > 0) & (pattern.sum(axis=-1) < 0.5)).any():
        raise inputs.error(TEXTS.fault("scenario.no_pattern"))
    rates[inputs.future, chosen] = tfr[..., None] * pattern


def set_mortality(inputs: ScenarioInputs, rates: Floats, block: Mortality) -> None:
    chosen, ages, male = inputs.chosen(block), inputs.grid.death_ages, block.sex == "male"
    sex = MALE if male else FEMALE
    tables = rates[:, chosen, sex]
    e0, final_e0 = _life_expectancy(inputs, block, life_table(ages, tables, male).e0)
    if block.limit_table is None:
        base = tables[inputs.future]
        limit = base * mortality.model_fall(ages)[sex]
        inputs.notices.append(TEXTS("stand_in_limit"))
    else:
        base, limit = tables[inputs.now], _limit_table(inputs, block)
        if block.hybrid:
            limit = mortality.hybrid_limit(ages, base, limit, final_e0)
        if (beyond := (e0 > life_table(ages, limit, male).e0).any(axis=0)).any():
            states = ufs(inputs.grid.states[chosen][beyond])
            inputs.notices.append(TEXTS("past_limit", states=states, file=block.limit_table))
    tables = mortality.toward_limit(ages, base, limit, male, e0)
    if np.isnan(tables).any() or not _is_possible(e0, E0_MALE):
        raise inputs.error(TEXTS.fault("scenario.e0", sex=block.sex, low=e0.min(), high=e0.max()))
    rates[inputs.future, chosen, sex] = tables


def _is_possible(values: Floats, column: Column) -> bool:
    return np.array_equal(values, np.clip(values, column.minimum, column.maximum))


def _life_expectancy(
    inputs: ScenarioInputs, block: Mortality, baseline: Floats
) -> tuple[Floats, Floats]:
    """e0 in each later year and state, and the e0 to which each state's path leads."""
    years, ones = inputs.grid.years, np.ones(baseline.shape[1])
    if block.e0:
        return inputs.path(block.e0, baseline[inputs.now]), block.e0[max(block.e0)] * ones
    anchors = sorted(block.anchors or ())
    if isinstance(block.anchors, dict):
        e0 = np.outer([block.anchors[year] for year in anchors], ones)
    elif years[0] <= anchors[0] and anchors[1] <= years[-1]:
        e0 = baseline[np.array(anchors) - years[0]]
    else:
        raise inputs.error(TEXTS.fault("scenario.anchors", first=years[0], last=years[-1]))
    curve = mortality.hyperbolic_e0(anchors, e0, block.origin, [*years[inputs.future], np.inf])
    return curve[:-1], curve[-1]


def _limit_table(inputs: ScenarioInputs, block: Mortality) -> Floats:
    table = inputs.scenario.tables[str(block.limit_table)]
    rows = table.filter(sex=block.sex).sort("age")
    if 0 not in rows["age"]:
        raise inputs.error(
            TEXTS.fault("scenario.limit_table", file=block.limit_table, sex=block.sex)
        )
    ages, rates = rows["age"].to_numpy(), rows["death_rate"].to_numpy()
    check_death_rates(ages, rates, rows)
    return mortality.regroup(ages, rates, block.sex == "male", inputs.grid.death_ages)
