"""Macdonald's model among 30 people and without a delay, as an exact hidden Markov chain.

It shares no code with the program.
"""

import numpy as np
from scipy import stats

PEOPLE, RECOVERY, FIRST_CASES, REPORTING = 30, 0.02, 3, 0.6
MOST_IN_A_DAY, MOST_IN_A_COUNT = 7, 60
INFECTED = np.arange(PEOPLE + 1)

SCENARIO = f"""
model = "macdonald"
kernel = "binomial"
population = {PEOPLE}
days = 400
parameters = {{ recovery_rate = {RECOVERY}, incubation_days = 0, stability_index = 1 }}
initial.cases = {FIRST_CASES}
"""


class Chain:
    """Its weights are by the cases since the last count, and then by those infected."""

    def __init__(self, reproduction_rate):
        share = INFECTED / PEOPLE
        risk = reproduction_rate * RECOVERY * share / (1 + share)
        before, after = np.meshgrid(INFECTED, INFECTED, indexing="ij")
        self.steps = [
            stats.binom.pmf(up, PEOPLE - before, risk[before])
            * stats.binom.pmf(before + up - after, before, np.maximum(RECOVERY - risk, 0)[before])
            for up in range(MOST_IN_A_DAY + 1)]
        self.weights = np.zeros((MOST_IN_A_COUNT, PEOPLE + 1))
        self.weights[0, FIRST_CASES] = 1

    def go_on(self, days):
        for _ in range(days):
            before, self.weights = self.weights, np.zeros_like(self.weights)
            for up, step in enumerate(self.steps):
                self.weights[up:] += before[:MOST_IN_A_COUNT - up] @ step

    def survey(self, examined, positive):
        self.weights *= stats.binom.pmf(positive, examined, INFECTED / PEOPLE)

    def count(self, found):
        chances = stats.poisson.pmf(found, REPORTING * np.arange(MOST_IN_A_COUNT) + 1e-300)
        self.weights[0] = chances @ self.weights
        self.weights[1:] = 0

    def by_infected(self):
        return self.weights.sum(axis=0)

    def treated_future(self, coverage, days):
        """The weights by those infected, so many days after a round of tomorrow evening."""
        step = sum(self.steps)
        cure = stats.binom.pmf(INFECTED[:, None] - INFECTED, INFECTED[:, None], coverage)
        return self.by_infected() @ step @ cure @ np.linalg.matrix_power(step, days)
