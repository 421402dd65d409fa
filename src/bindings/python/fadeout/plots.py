"""The plots of the report, as matplotlib's figures.

Each function takes a result or the path of one. It returns a list, since a study of several points
has several panels. The list is empty if the study has nothing of that kind. Change a figure through
its `axes`, and keep it with `savefig`.
"""
from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ._allocation import Rules, plan_request
from ._core import PlanRequest
from ._report import contents_of
from ._results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures(results: Result | Sequence[Result]) -> dict[str, Figure]:
    """Returns every plot of the report, by the name that `fadeout report --figures` gives it."""
    from fadeout_report.canvas import FigureKeeper

    with contents_of(results) as contents:
        keeper = FigureKeeper()
        contents.sections(keeper)
    return keeper.figures


def _of_section(result: Result, name: str, plan: PlanRequest | None = None,
                borders: str | os.PathLike[str] | None = None,
                map_names: str | None = None) -> list[Figure]:
    from fadeout_report import outline
    from fadeout_report.canvas import FigureKeeper

    with contents_of(result, plan, borders, map_names) as contents:
        keeper = FigureKeeper()
        for study in contents.studies:
            getattr(outline, name)(study, keeper)
    return list(keeper.figures.values())


def prevalence(result: Result) -> list[Figure]:
    """Prevalence over time, with its spread between runs and the rounds of interventions."""
    return _of_section(result, "prevalence")


def fadeout_over_time(result: Result) -> list[Figure]:
    """The chance that infection has faded out by each day."""
    return _of_section(result, "fadeout_over_time")


def strategies(result: Result) -> list[Figure]:
    """The answer and the prevalence under each strategy."""
    return _of_section(result, "side_by_side")


def cost_against_effect(result: Result) -> list[Figure]:
    """Each strategy's cost against its cases averted, with the efficient frontier."""
    return _of_section(result, "cost_against_effect")


def burden(result: Result, budget: float | None = None, *, outcome: str | None = None,
           rules: Rules = None) -> list[Figure]:
    """Cases, deaths, DALYs and costs in each year, under each strategy and under the plan."""
    return _of_section(result, "burden_by_year", plan_request(budget, outcome, rules))


def budget_curve(result: Result, budget: float | None = None, *, outcome: str | None = None,
                 rules: Rules = None) -> list[Figure]:
    """The best gain at each budget."""
    return _of_section(result, "budget_curve", plan_request(budget, outcome, rules))


def maps(result: Result, map: str | os.PathLike[str], budget: float | None = None, *,
         outcome: str | None = None, rules: Rules = None,
         map_names: str | None = None) -> list[Figure]:
    """The districts' burden and their strategies, on the borders of a GeoJSON file."""
    return _of_section(result, "district_maps", plan_request(budget, outcome, rules), map,
                       map_names)


def information(result: Result) -> list[Figure]:
    """What it is worth to know each uncertain key before choosing a strategy."""
    return _of_section(result, "worth_measuring")


def grid(result: Result) -> list[Figure]:
    """The answer across the grid: a curve for one key, and heat maps for more."""
    return _of_section(result, "sweep")


def sensitivity(result: Result) -> list[Figure]:
    """The uncertain keys, ranked by their indices."""
    return _of_section(result, "sensitivity")


def ages(result: Result) -> list[Figure]:
    """Prevalence by age."""
    return _of_section(result, "ages")


def places(result: Result) -> list[Figure]:
    """Prevalence in the places of a region, and their map."""
    return _of_section(result, "places")


def transmission(result: Result) -> list[Figure]:
    """Incidence and the model's other series."""
    return _of_section(result, "other_series")
