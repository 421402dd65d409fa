"""A result file with its analysis, and the quantity that answers its question."""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .analysis import Analysis
from .results import Estimates, Results
from .wording import interval, percent, scientific, setting


@dataclass(frozen=True)
class Measure:
    """A share between 0 and 1 at each point."""

    name: str
    label: str
    at: Estimates
    rare: bool = False

    @property
    def text(self) -> Callable[[float], str]:
        return scientific if self.rare else percent

    @property
    def logarithmic(self) -> bool:
        return self.rare and bool(np.any(self.at.value > 0))

    def interval(self, point: int) -> str:
        low, high = self.at.low[point], self.at.high[point]
        if np.isnan(low + high):
            return ""
        return interval(low, high, scientific if self.rare else percent)


@dataclass(frozen=True)
class Study:
    results: Results
    analysis: Analysis

    @cached_property
    def measures(self) -> list[Measure]:
        """The first is the answer."""
        measures = []
        if not self.analysis.deterministic:
            measures.append(Measure("fadeout", "Chance of fade-out",
                                    self.results.estimates("fadeout_probability"),
                                    rare=self.analysis.splitting))
        if not self.analysis.splitting:
            final = self.results.outcome_mean("final_prevalence")
            unknown = np.full_like(final, np.nan)
            label = "Final prevalence" if self.single_run else "Mean final prevalence"
            measures.append(Measure("prevalence", label, Estimates(final, unknown, unknown)))
        return measures

    @property
    def single_run(self) -> bool:
        return self.analysis.deterministic and not self.analysis.method

    def setting(self, point: int) -> str:
        return setting(self.results.swept, point)

    def at(self, point: int) -> str:
        """Goes after a statement about the point; empty if nothing is swept."""
        return f" at {self.setting(point)}" if self.results.swept else ""

    def selection(self, shown: int) -> str:
        if shown == self.results.points:
            return ""
        return f"Shown are {shown} of the {self.results.points:,} points, spread over the grid."
