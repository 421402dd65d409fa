"""The value that `fadeout solve` found."""
from __future__ import annotations

import math

import numpy as np
from matplotlib import ticker

from .analysis import Interval, Solved
from .canvas import BLUE, VERMILION, Plot, Renderer, label_ticks, wrapped
from .document import Column, Section, table_of
from .point_table import label_columns
from .results import Results, spread
from .wording import (ABSENT, capitalised, in_plain_words, interval, key_label, key_title, number,
                      point_label)

MAX_ROWS = 40
MAX_PANELS = 6


def _value(value: float, more_digits: int = 0) -> str:
    return number(value, 3 + more_digits)


def solved_value(results: Results, solved: Solved, renderer: Renderer, leads: bool) -> Section:
    values = results.estimates("solved_value")
    points = spread(results.points, MAX_ROWS)
    columns = [
        *label_columns(results, points),
        Column(key_title(solved.key, solved.unit), [_value(values.value[p]) for p in points]),
        Column("95% interval", [ABSENT if math.isnan(values.low[p]) else
                                interval(values.low[p], values.high[p], _value) for p in points]),
        Column("Status", [solved.points[p]["status"] for p in points], is_text=True)]
    caption = "The interval is for the Monte Carlo error."
    if len(points) < results.points:
        caption += (f" These are {len(points)} of the {results.points:,} points. The command "
                    "fadeout summary lists them all.")
    searched = np.unique(results.numbers("trial_point")).tolist() if results.has("trial") else []
    drawn = [int(searched[index]) for index in spread(len(searched), MAX_PANELS)]
    pictures, legend = renderer.panels([
        (_plot(results, solved, point, values[point]), f"solved-point-{point}",
         f"{capitalised(solved.outcome)} at each {key_label(solved.key)} that was tried")
        for point in drawn])
    sentence = in_plain_words(solved.answer.lead, {solved.key: key_label(solved.key)})
    return Section("The solved value", lead=sentence if leads else "",
                   paragraphs=[] if leads else [sentence], table=table_of(columns, caption),
                   notes=solved.notes, pictures=pictures, legend=legend)


def _plot(results: Results, solved: Solved, point: int, found: Interval) -> Plot:
    own = results.numbers("trial_point") == point
    x, outcome = results.numbers("trial_value")[own], results.estimates("trial_outcome")
    plot = Plot(point_label(results, point))
    axes = plot.axes
    dots, = axes.plot(x, outcome.value[own], "o", color=BLUE, markersize=3.5)
    plot.intervals(x, outcome.low[own], outcome.high[own], BLUE)
    plot.explain(dots, "Value tried")
    target = axes.axhline(solved.target, color="#555555", linestyle="--", linewidth=1)
    plot.explain(target, "Target")
    value, low, high = found
    if not math.isnan(value):
        axes.axvspan(max(low, x[0]), min(high, x[-1]), color=VERMILION, alpha=0.25, linewidth=0)
        plot.explain(axes.axvline(value, color=VERMILION, linewidth=1), "Solved value")
    label = capitalised(solved.outcome.removeprefix("the "))
    if solved.is_probability and solved.target < 0.01:
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylabel(f"{label} (log scale)")
    elif solved.is_share:
        plot.percent_axis(label, float(np.nanmax(outcome.high, initial=solved.target)))
    else:
        label_ticks(axes.yaxis, number)
        axes.set_ylabel(label)
    if 0 < 100 * x[0] <= x[-1]:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(ticker.MaxNLocator(5, integer=solved.is_whole))
    label_ticks(axes.xaxis, number)
    axes.set_xlabel(wrapped(key_title(solved.key, solved.unit), 44))
    return plot
