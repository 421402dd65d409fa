"""Prevalence over time, one panel for each featured point."""
from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .ages import surveys_drawn_by_age
from .analysis import Survey
from .canvas import BLUE, Plot, Renderer, needs_log_scale
from .document import Section
from .marks import LANE_HEIGHT, highest_of, lanes_at, mark_rounds, mark_surveys
from .results import Floats, spread
from .study import Study
from .wording import counted

MAX_RUNS = 10
_BAND_COLOURS = ("#d3e7f5", "#a3cdea", "#7ab6df")


@dataclass(frozen=True)
class _Course:
    mean: Floats
    quantiles: dict[float, Floats]
    runs: list[Floats]

    @property
    def highest(self) -> float:
        return float(np.nanmax([self.mean, *self.quantiles.values(), *self.runs], initial=0))


def prevalence(study: Study, renderer: Renderer) -> Section | None:
    analysis = study.analysis
    if not study.has_series:
        return None
    by_age = set(surveys_drawn_by_age(study))
    surveys = [survey for survey in analysis.surveys_in_run if survey not in by_age]
    courses = {point: _read(study, point) for point in analysis.featured}
    highest = max(highest_of(surveys), *(course.highest for course in courses.values()))
    lowest = min(float(np.nanmin(course.mean)) for course in courses.values())
    pictures, legend = renderer.panels([
        (_plot(study, point, course, study.surveys_at(point, surveys), (lowest, highest)),
         f"prevalence-point-{point}", f"Prevalence over time{study.at(point)}")
        for point, course in courses.items()])
    scale = ("The scale is logarithmic down to about one case, to show the approach to zero."
             if needs_log_scale(lowest, highest, study.least_prevalence) else "")
    return Section("Prevalence over time", paragraphs=[f"{_explanation(study)} {scale}"],
                   pictures=pictures, legend=legend)


def _read(study: Study, point: int) -> _Course:
    results = study.results
    quantiles, runs = {}, []
    if results.has("quantile") and not study.single_run:
        quantiles = dict(zip(results.numbers("quantile").tolist(),
                             results.series("prevalence_quantile", point)))
    if results.has("kept") and not study.single_run:
        runs = list(results.series("prevalence_trajectory", point, slice(MAX_RUNS)))
    return _Course(results.series("prevalence_mean", point), quantiles, runs)


def _plot(study: Study, point: int, course: _Course, surveys: list[Survey],
          ends: tuple[float, float]) -> Plot:
    plot = Plot(study.setting(point))
    origin = plot.time_axis(study.results)
    x = origin + study.results.days
    mean, = plot.axes.plot(x, course.mean, color=BLUE, zorder=4)
    plot.explain(mean, "Model" if study.single_run else "Mean")
    _draw_quantiles(plot, x, course.quantiles)
    for run in course.runs:
        line, = plot.axes.plot(x, run, color="#444444", linewidth=0.45, alpha=0.55)
        plot.explain(line, counted(len(course.runs), "sample run"))
    lanes = lanes_at(study.analysis, point)
    mark_rounds(plot, lanes, origin, study.analysis.days)
    for has_age, label, marker in ((False, "Survey", "o"), (True, "Survey of an age group", "^")):
        chosen = [survey for survey in surveys if survey.has_age == has_age]
        mark_surveys(plot, chosen, [origin + one.day for one in chosen], label, marker=marker)
    plot.prevalence_axis(*ends, study.least_prevalence, LANE_HEIGHT * len(lanes))
    return plot


def _draw_quantiles(plot: Plot, x: Floats, quantiles: dict[float, Floats]) -> None:
    """The levels are the user's, so they are paired from the outside in, symmetric or not."""
    levels = sorted(quantiles)
    pairs = len(levels) // 2
    for pair, colour in zip(spread(pairs, len(_BAND_COLOURS)), _BAND_COLOURS):
        low, high = levels[pair], levels[-1 - pair]
        band = plot.axes.fill_between(x, quantiles[low], quantiles[high], color=colour, linewidth=0)
        plot.explain(band, f"Quantiles {100 * low:g}–{100 * high:g}%")
    if len(levels) % 2:
        middle = levels[pairs]
        line, = plot.axes.plot(x, quantiles[middle], "--", color="#003a5c", linewidth=1, zorder=4)
        plot.explain(line, "Median" if middle == 0.5 else f"Quantile {100 * middle:g}%")


def _explanation(study: Study) -> str:
    analysis = study.analysis
    sentences = ["The share of people found positive."]
    if study.results.has("quantile") and not study.single_run:
        sentences.append("Quantiles show how the runs differ, not how precise the mean is.")
    if study.results.has("kept") and analysis.method:
        sentences.append("The sample runs come from the first samples of the uncertain keys.")
    if any(analysis.rounds.values()):
        whose = ", as in the first sample" if analysis.method else ""
        sentences.append(f"Bars along the top mark the rounds of interventions{whose}.")
    if any(np.isfinite(survey.low) for survey in analysis.surveys_in_run):
        sentences.append("Lines through surveys are 95% intervals.")
    if outside := len(analysis.surveys) - len(analysis.surveys_in_run):
        sentences.append(f"Left out: {counted(outside, 'survey')} outside the days of the run.")
    return " ".join([*sentences, study.selection(len(analysis.featured))])
