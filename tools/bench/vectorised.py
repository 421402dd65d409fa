"""The third baseline: Macdonald's model in NumPy, with the replicates as one vector."""

import time

import numpy as np

from measure import Lap

DAYS = 1825
LAG = 30


def endemic(people: int, replicates: int) -> Lap:
    """Runs that fade out are dropped."""
    start = time.perf_counter()
    random = np.random.default_rng(1)
    cases = np.full(replicates, round(0.446 * people))
    history = np.tile(cases / people, (LAG + 1, 1))
    for day in range(DAYS):
        history[day % (LAG + 1)] = cases / people
        if day % LAG == 0 and not history.any(axis=0).all():
            alive = history.any(axis=0)
            cases, history = cases[alive], history[:, alive]
        x = history[(day + 1) % (LAG + 1)]
        h = 2 * 0.005 * x / (1 + 2.24 * x)
        cases += (random.binomial(people - cases, h)
                  - random.binomial(cases, np.maximum(0.005 - h, 0)))
    return Lap((time.perf_counter() - start) / replicates, replicates,
               [float(cases.sum()) / people / replicates], [1 - len(cases) / replicates])
