"""The best use of a budget."""

from __future__ import annotations

import math
import os
import warnings
from dataclasses import dataclass, field
from typing import Any, Union

import pandas as pd

from . import _core
from ._errors import InputError, InputWarning
from ._listener import Listener
from ._results import Result, for_library, whole
from ._scenario import csv_text

Rules = Union[pd.DataFrame, str, "os.PathLike[str]", None]


@dataclass(frozen=True)
class Allocation:
    """What `allocate` found. Without a budget, only the curve has rows."""

    answer: str
    """The plan in words, with a sentence on each line."""
    totals: dict[str, Any]
    """Its cost and its gain, and the gain of plans that were scored on other runs."""
    plan: pd.DataFrame = field(repr=False)
    """A row for each district."""
    steps: pd.DataFrame = field(repr=False)
    """What to add with more money, and what to drop with less."""
    curve: pd.DataFrame = field(repr=False)
    """The best gain at each budget."""
    notes: list[str]


def plan_request(budget: float | None = None, outcome: str | None = None, rules: Rules = None,
                 steps: int = 0) -> _core.PlanRequest:
    if budget is not None and (isinstance(budget, str) or not 0 <= budget < math.inf):
        raise InputError(f"budget = {budget!r}: expected a number of at least 0, such as 35e6")
    if not 0 <= steps <= 10**5:
        raise InputError(f"steps = {steps}: expected a whole number from 0 to 100000")
    path, text = (("DataFrame (rules)", csv_text(rules, is_movement=False))
                  if isinstance(rules, pd.DataFrame) else (os.path.expanduser(rules or ""), None))
    return _core.plan_request(None if budget is None else float(budget), outcome or "", path, text,
                              steps)


def allocate(result: Result, budget: float | None = None, *, outcome: str | None = None,
             rules: Rules = None, steps: int = 100) -> Allocation:
    """Chooses a strategy for each district of a study with [burden], as `fadeout allocate` does.

    `budget` bounds the sum of total_cost; without it, the plan buys whatever has a net benefit.
    `outcome` is dalys, deaths, cases or elimination. `rules` is a table with the column name, and
    any of forbid, only and weight. The curve has `steps` steps.
    """
    with Listener(progress=False):
        tables, notes, doubts = _core.allocate(for_library(whole(result)),
                                               plan_request(budget, outcome, rules, steps))
    for text in doubts:
        warnings.warn(text, InputWarning, stacklevel=2)
    frames = {name: pd.DataFrame(columns) for name, _, columns in tables}
    totals, plan, next_steps, curve = (frames.get(name, pd.DataFrame())
                                       for name in ("totals", "plan", "steps", "curve"))
    return Allocation("\n".join(frames["answer"]["text"]),
                      {str(name): column.item() for name, column in totals.items()}, plan,
                      next_steps, curve, notes)
