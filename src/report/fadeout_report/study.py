"""A result file with its analysis, and the quantity that answers its question."""
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .analysis import Analysis, Survey
from .borders import Area
from .results import Estimates, Results
from .wording import in_plain_words, interval, key_label, percent, point_label, scientific


@dataclass(frozen=True)
class Measure:
    """A share between 0 and 1 at each point."""

    name: str
    label: str
    at: Estimates
    rare: bool = False
    is_chance: bool = True

    @property
    def text(self) -> Callable[..., str]:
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
    areas: list[Area] = field(default_factory=list)  # empty without a map

    @property
    def has_series(self) -> bool:
        """Splitting has none before results revision 4."""
        return self.results.has("day")

    @cached_property
    def measures(self) -> list[Measure]:
        """The first is the answer."""
        measures = [Measure(one.outcome.removesuffix("_probability"), one.label,
                            self.results.estimates(one.outcome),
                            rare=self.analysis.splitting and one.outcome == "fadeout_probability")
                    for one in self.analysis.headlines if one.is_chance]
        if self.has_series:
            final = self.results.outcome_mean("final_prevalence")
            unknown = np.full_like(final, np.nan)
            label = "Final prevalence" if self.single_run else "Mean final prevalence"
            measures.append(Measure("prevalence", label, Estimates(final, unknown, unknown),
                                    is_chance=False))
        return measures

    @property
    def single_run(self) -> bool:
        return self.analysis.deterministic and not self.analysis.method

    @property
    def grid_size(self) -> int:
        return self.results.points // (self.analysis.rows * max(self.analysis.strategy_count, 1))

    @property
    def best_of_grid(self) -> int:
        """The point of the grid that has the best choice."""
        return self.analysis.best % self.grid_size

    def strategies_shown(self, most: int) -> list[int]:
        """The first few, with the best in the last place if it is not among them."""
        count = max(self.analysis.strategy_count, 1)
        shown = list(range(min(count, most)))
        shown[-1] = max(shown[-1], self.analysis.best // self.grid_size % count)
        return shown

    def strategy_selection(self, most: int) -> str:
        count = self.analysis.strategy_count
        return f"Shown are {most} of the {count:,} strategies, with the best." * (count > most)

    @property
    def least_prevalence(self) -> float:
        """Below this a logarithmic axis turns linear. It is about one case."""
        return max(1 / self.analysis.largest_population, 1e-6)

    @cached_property
    def strategy_names(self) -> list[str]:
        return self.results.strategy_names[:self.analysis.strategy_count * self.grid_size:
                                           self.grid_size]

    @cached_property
    def district_names(self) -> list[str]:
        return self.results.point_names[::self.results.points // self.analysis.rows]

    def plainly(self, text: str) -> str:
        """Spells out the keys and the outcomes in one of the library's sentences."""
        labels = {key: key_label(key) for key in self.analysis.uncertain_keys + self.analysis.grid}
        labels.update((one.name, one.label) for one in self.analysis.outcomes)
        return in_plain_words(text, labels)

    def surveys_at(self, point: int, surveys: list[Survey]) -> list[Survey]:
        """Leaves out those of other districts."""
        district = point * self.analysis.rows // self.results.points
        return [one for one in surveys if math.isnan(one.district) or one.district == district]

    def setting(self, point: int) -> str:
        return point_label(self.results, point)

    def at(self, point: int) -> str:
        """Goes after a statement about the point; empty if it has no names and nothing is swept."""
        named = self.results.point_names or self.results.strategy_names
        return self.setting(point) and f" {'for' if named else 'at'} {self.setting(point)}"

    def selection(self, shown: int) -> str:
        if shown == self.results.points:
            return ""
        return f"Shown are {shown} of the {self.results.points:,} points, spread evenly."
