"""Plots that compare points over time: the chance of fade-out, and the model's other channels."""
from __future__ import annotations

import math

import numpy as np

from .canvas import COLOURS, Plot, Press, label_ticks
from .document import Section
from .results import Floats, spread
from .study import Study
from .wording import number

MOST_CURVES = 6
_Z95 = 1.959963984540054

# By channel: the axis label, and the factor that gives its unit.
_CHANNELS = {
    "incidence": ("New cases\n(per 1,000 people and day)", 1000),
    "covert": ("Covert infections", 1),
    "true_prevalence": ("True prevalence (%)", 100),
    "infectious": ("Infectious people (%)", 100),
    "inoculation_rate": ("Inoculation rate (per day)", 1),
    "infant_conversion_rate": ("Infant conversion rate\n(per day)", 1),
}


def wilson(share: Floats, runs: float) -> tuple[Floats, Floats]:
    """The 95% score interval, which keeps a width at 0 and 1."""
    weight = _Z95 ** 2 / runs if runs > 0 else math.nan
    centre = (share + weight / 2) / (1 + weight)
    half = np.sqrt(weight * np.maximum(share * (1 - share), 0) + weight ** 2 / 4) / (1 + weight)
    return centre - half, centre + half


def fadeout_over_time(study: Study, press: Press) -> Section | None:
    if study.briefing.splitting or study.briefing.deterministic:
        return None
    results, featured = study.results, study.briefing.featured
    chances = {point: results.series("fadeout_by_day", point) for point in featured}
    bands = {point: wilson(chances[point], float(results.numbers("effective_runs", point)))
             for point in featured}
    highest = max(float(np.nanmax([chances[point], bands[point][1]])) for point in featured)
    pictures = []
    panels = np.array_split(featured, math.ceil(len(featured) / MOST_CURVES))
    for panel, points in enumerate(panels, 1):
        plot = Plot()
        x = plot.time_axis(results) + results.days
        for index, point in enumerate(points.tolist()):
            band = plot.axes.fill_between(x, *bands[point], color=COLOURS[index], alpha=0.22,
                                          linewidth=0)
            plot.curve(x, chances[point], index, study.setting(point) or "Estimate")
        if len(points) == 1:
            plot.explain(band, "95% interval")
        plot.percent_axis("Chance of fade-out", min(1.2 * highest, 1))
        pictures.append(press.picture(plot, f"fadeout-over-time-{panel}",
                                      "The chance of fade-out over time, with its 95% interval"))
    text = ("The chance that infection has faded out by each day. Shading is the 95% interval, "
            f"which with many runs is thinner than the line. {study.selection(len(featured))}")
    return Section("Fade-out over time", paragraphs=[text], pictures=pictures)


def channels(study: Study, press: Press) -> Section | None:
    results, featured = study.results, study.briefing.featured
    points = [featured[index] for index in spread(len(featured), MOST_CURVES)]
    pictures = []
    for channel, (label, factor) in _CHANNELS.items():
        name = f"{channel}_mean"
        if not results.has(name):
            continue
        meaning = results.meaning(name).capitalize()
        plot = Plot("New cases" if channel == "incidence" else meaning)
        x = plot.time_axis(results) + results.days
        # Incidence counts from the output day before, which the first day lacks.
        drawn = slice(1 if channel == "incidence" else 0, None)
        for index, point in enumerate(points):
            plot.curve(x[drawn], factor * results.series(name, point)[drawn], index,
                       study.setting(point) or ("Model" if study.single_run else "Mean"))
        plot.axes.set_ylabel(label)
        plot.axes.set_ylim(0, 1.05 * plot.axes.dataLim.y1 if plot.axes.dataLim.y1 > 0 else 1)
        label_ticks(plot.axes.yaxis, number)
        pictures.append(press.picture(plot, channel.replace("_", "-"), meaning))
    text = ("" if study.single_run else "Means over all runs. ") + study.selection(len(points))
    return Section("Transmission", paragraphs=[text], pictures=pictures) if pictures else None
