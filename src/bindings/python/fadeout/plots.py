"""The plots of the report, as matplotlib's figures.

Each function takes a result or the path of one. It returns a list, since a study of several points
has several panels. The list is empty if the study has nothing of that kind. Change a figure through
its `axes`, and keep it with `savefig`.
"""
from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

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


def _of_section(result: Result, name: str) -> list[Figure]:
    from fadeout_report import outline
    from fadeout_report.canvas import FigureKeeper

    with contents_of(result) as contents:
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
