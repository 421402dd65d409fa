"""Plots that compare points over time: the chance of fade-out, and the model's other series."""
from __future__ import annotations

import math

import numpy as np

from .canvas import COLOURS, Plot, Renderer, label_ticks
from .document import Section
from .results import spread
from .study import Study
from .wording import capitalised, number

MAX_CURVES = 6


def fadeout_over_time(study: Study, renderer: Renderer) -> Section | None:
    if study.analysis.splitting or study.analysis.deterministic or study.analysis.is_about_burden:
        return None
    results, featured = study.results, study.analysis.featured
    chances = {point: results.series("fadeout_by_day", point) for point in featured}
    bands = study.analysis.fadeout_bands
    highest = max(float(np.nanmax([chances[point], bands[point][1]])) for point in featured)
    label = "Chance of having been free" if study.analysis.has_importation else "Chance of fade-out"
    pictures = []
    panels = np.array_split(featured, math.ceil(len(featured) / MAX_CURVES))
    for panel, points in enumerate(panels, 1):
        plot = Plot()
        x = plot.time_axis(results) + results.days
        for index, point in enumerate(points.tolist()):
            band = plot.axes.fill_between(x, *bands[point], color=COLOURS[index], alpha=0.22,
                                          linewidth=0)
            plot.curve(x, chances[point], index, study.setting(point) or "Estimate")
        if len(points) == 1:
            plot.explain(band, "95% interval")
        plot.percent_axis(label, min(1.2 * highest, 1))
        pictures.append(renderer.picture(plot, f"fadeout-over-time-{panel}",
                                         "The chance of fade-out over time, with its 95% interval"))
    returns = (" Cases are imported, so it may come back afterwards."
               if study.analysis.has_importation else "")
    text = (f"The chance that infection has faded out by each day.{returns} Shading is the 95% "
            "interval, by the same method as in the table; with many runs it is thinner than the "
            f"line. {study.selection(len(featured))}")
    return Section("Fade-out over time", paragraphs=[text], pictures=pictures)


def other_series(study: Study, renderer: Renderer) -> Section | None:
    results, featured = study.results, study.analysis.featured
    points = [featured[index] for index in spread(len(featured), MAX_CURVES)]
    plots = []
    for series in study.analysis.series:
        meaning = capitalised(results.meaning(series.data_set))
        label = capitalised(series.label)
        plot = Plot(label if series.is_since_last_day else meaning)
        x = plot.time_axis(results) + results.days
        # The first output day has no day before it to count from.
        drawn = slice(1 if series.is_since_last_day else 0, None)
        for index, point in enumerate(points):
            values = series.factor * results.series(series.data_set, point)
            plot.curve(x[drawn], values[drawn], index,
                       study.setting(point) or ("Model" if study.single_run else "Mean"))
        gap = "\n" if len(label + series.unit) > 24 else " "
        plot.axes.set_ylabel(f"{label}{gap}({series.unit})" if series.unit else label)
        plot.axes.set_ylim(0, 1.05 * plot.axes.dataLim.y1 if plot.axes.dataLim.y1 > 0 else 1)
        label_ticks(plot.axes.yaxis, number)
        plots.append((plot, series.name.replace("_", "-"), meaning))
    if not plots:
        return None
    pictures, legend = renderer.panels(plots)
    text = ("" if study.single_run else "Means over all runs. ") + study.selection(len(points))
    return Section("Transmission", paragraphs=[text], pictures=pictures, legend=legend)
