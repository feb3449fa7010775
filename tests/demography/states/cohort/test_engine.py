import numpy as np
import polars as pl
import pytest

from povo.demography.sexes import FEMALE
from povo.demography.states.cohort.engine import Steps, deaths, net_migrants, project


def test_one_step_by_hand():
    base = np.array([[[100.0, 80, 50], [90, 70, 60]]])
    steps = Steps(np.full((1, 1, 2, 3), 0.9), np.array([[[0, 0.5, 0]]]), np.array([1.5]))
    migrants = np.zeros((1, 1, 2, 3))
    migrants[0, 0, FEMALE] = [1, 9, -2]
    result = project(base, steps, migrants)
    # 70 mothers become 81 + 9, so 80 women have 40 children: 24 boys and 16 girls.
    assert result.births[0, 0] == pytest.approx(40)
    assert result.population[1, 0] == pytest.approx(np.array([[21.6, 90, 117], [15.4, 90, 115]]))
    assert deaths(result, steps)[0, 0] == pytest.approx(49)
    assert project(base, steps, migrants, migrants_last=True).births[0, 0] == pytest.approx(37.75)


def test_the_residual_is_the_migration_that_took_place():
    rng = np.random.default_rng(1)
    shape = (6, 3, 2, 10)
    fertility = rng.uniform(0, 0.3, (6, 3, 10)) * (np.arange(10) > 2)
    steps = Steps(rng.uniform(0.8, 1, shape), fertility, np.full(6, 1.05))
    migrants = rng.normal(0, 5, shape)
    migrants[2, 1, FEMALE, 4] = -1e6
    result = project(rng.uniform(500, 1000, shape[1:]), steps, migrants)
    residual = net_migrants(result.population, steps)
    assert result.population.min() == result.population[3, 1, FEMALE, 4] == 0
    assert residual[:, 0] == pytest.approx(migrants[:, 0])
    growth = np.diff(result.population.sum(axis=(2, 3)), axis=0)
    assert growth == pytest.approx(
        result.births - deaths(result, steps) + residual.sum(axis=(2, 3))
    )


def test_measured_against_the_un_engine(shared_data):
    rows = pl.read_csv(shared_data / "reference/canada_un_engine.csv", infer_schema_length=None)
    rows = rows.sort("year", pl.col("sex") == "female", "age")
    un = {name: rows[name].to_numpy().reshape(70, 1, 2, 101) for name in rows.columns}
    steps = Steps(
        un["survival_ratio"],
        un["fertility_rate"][:, :, FEMALE],
        un["sex_ratio_at_birth"][:, 0, 0, 0],
    )
    result = project(un["population"][0], steps, un["net_migrants"], migrants_last=True)
    worst = np.abs(result.population[1:] - un["expected_population_next_year"]).max()
    print(f"\nCanada, worst cell in 70 years: {worst:.1e} people")
    assert worst < 1
    assert round(result.population[-1].sum()) == 37_496_124
