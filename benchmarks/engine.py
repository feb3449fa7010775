"""The cohort engine against a bare NumPy loop, on 27 states for 48 years.

The bare loop ages the cohorts, closes the open group, and adds births and migrants. The engine
also counts mothers at both ends of the year, keeps every cohort at zero or above, and returns
the births.
"""

import timeit

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.sexes import FEMALE
from povo.demography.states.cohort.engine import Steps, project

STATES, YEARS, AGES = 27, 48, 91


def bare_loop(base: Floats, steps: Steps, migrants: Floats) -> Floats:
    population = np.empty((len(migrants) + 1, *base.shape))
    population[0] = base
    sex_shares = np.array([1.05, 1]) / 2.05
    for t, survival in enumerate(steps.survival):
        before, after = population[t], population[t + 1]
        after[..., 1:] = before[..., :-1] * survival[..., 1:]
        after[..., -1] += before[..., -1] * survival[..., -1]
        births = (steps.fertility[t] * before[:, FEMALE]).sum(axis=-1)
        after[..., 0] = births[:, None] * sex_shares * survival[..., 0]
        after += migrants[t]
    return population


def engine_and_loop_seconds(repeats: int = 200) -> tuple[float, float]:
    """The best time of each. They take turns, so that both meet the same load."""
    rng = np.random.default_rng(0)
    shape = (YEARS, STATES, 2, AGES)
    fertility = np.zeros((YEARS, STATES, AGES))
    fertility[..., 15:50] = rng.uniform(0.02, 0.08, (YEARS, STATES, 35))
    steps = Steps(rng.uniform(0.98, 1, shape), fertility, np.full(YEARS, 1.05))
    arguments = (rng.uniform(1e4, 1e5, shape[1:]), steps, rng.normal(0, 100, shape))
    timers = [timeit.Timer(lambda run=run: run(*arguments)) for run in (project, bare_loop)]
    engine, loop = np.min([[timer.timeit(1) for timer in timers] for _ in range(repeats)], axis=0)
    return float(engine), float(loop)


if __name__ == "__main__":
    engine, loop = engine_and_loop_seconds()
    print(f"engine {engine * 1e3:.2f} ms, bare loop {loop * 1e3:.2f} ms: {engine / loop:.2f}×")
