"""What is drawn on top of prevalence: rounds of interventions, and surveys."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .analysis import Analysis, Round, Survey
from .canvas import BLACK, GREEN, ORANGE, PURPLE, VERMILION, Plot

Lanes = dict[str, list[Round]]

LANE_HEIGHT = 0.055
_LANE_COLOURS = (VERMILION, GREEN, ORANGE, PURPLE)
_MAX_GUIDES = 40


def lanes_at(analysis: Analysis, point: int) -> Lanes:
    """A lane for each intervention or, if they are too many, for each type. Every
    panel has the same lanes, so that one legend serves all."""
    everywhere = [one for rounds in analysis.rounds.values() for one in rounds]
    by_name = len({one.name for one in everywhere}) <= len(_LANE_COLOURS)

    def label(one: Round) -> str:
        kind = one.type.replace("_", " ")
        return f"{one.name}: {kind}" if by_name and one.name != one.type else kind.capitalize()

    lanes: Lanes = {label(one): [] for one in everywhere}
    for one in analysis.rounds[point]:
        lanes[label(one)].append(one)
    return lanes


def _bars(rounds: Sequence[Round], narrowest: float) -> list[tuple[float, float]]:
    """Rounds that would touch become one bar, so thousands cost no more than a hundred."""
    bars: list[tuple[float, float]] = []
    for one in sorted(rounds, key=lambda one: one.first_day):
        first, end = one.first_day, max(one.last_day + 1, one.first_day + narrowest)
        if bars and first <= bars[-1][1]:
            first, earlier_end = bars.pop()
            end = max(end, earlier_end)
        bars.append((first, end))
    return bars


def mark_rounds(plot: Plot, lanes: Lanes, origin: float, days: int) -> None:
    across = plot.axes.get_xaxis_transform()
    for index, (label, rounds) in enumerate(lanes.items()):
        if not rounds:
            continue
        colour = _LANE_COLOURS[index % len(_LANE_COLOURS)]
        bars = [(origin + first, end - first) for first, end in _bars(rounds, days / 130)]
        bottom = 1 - (index + 1) * LANE_HEIGHT
        plot.explain(plot.axes.broken_barh(bars, (bottom, 0.75 * LANE_HEIGHT), transform=across,
                                           facecolor=colour, linewidth=0), label)
        if len(bars) <= _MAX_GUIDES:
            plot.axes.vlines([x for x, _ in bars], 0, bottom, transform=across, color=colour,
                             linewidth=0.5, alpha=0.25, zorder=0.8)


def mark_surveys(plot: Plot, surveys: Sequence[Survey], x: Sequence[float], label: str,
                 colour: str = BLACK, marker: str = "o") -> None:
    if not surveys:
        return
    plot.intervals(x, [one.low for one in surveys], [one.high for one in surveys], colour)
    dots, = plot.axes.plot(x, [one.prevalence for one in surveys], marker, color=colour,
                           markersize=5.5, markeredgecolor="white", markeredgewidth=0.7,
                           zorder=6, clip_on=False)
    plot.explain(dots, label)


def highest_of(surveys: Sequence[Survey]) -> float:
    return max((float(np.fmax(one.prevalence, one.high)) for one in surveys), default=0)
