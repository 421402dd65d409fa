"""Prevalence by age, over time for a few groups and against age for many; and clinical cases."""
from __future__ import annotations

import numpy as np

from .analysis import Survey
from .canvas import COLOURS, Plot, Renderer
from .document import Column, Section, table_of
from .marks import LANE_HEIGHT, highest_of, lanes_at, mark_rounds, mark_surveys
from .point_table import label_columns
from .results import Floats, Results
from .study import Study
from .wording import ABSENT, day_name, number

MAX_CURVES = len(COLOURS)


def _groups(results: Results) -> list[tuple[float, float]]:
    return list(zip(results.numbers("age_from").tolist(), results.numbers("age_to").tolist()))


def surveys_drawn_by_age(study: Study) -> list[Survey]:
    """Over time, a survey needs the curve of its own group to be compared with."""
    if not study.results.has("age"):
        return []
    groups = _groups(study.results)
    return [survey for survey in study.analysis.surveys_in_run if survey.has_age and (
        len(groups) > MAX_CURVES or (survey.age_from, survey.age_to) in groups)]


def ages(study: Study, renderer: Renderer) -> Section | None:
    results = study.results
    if not results.has("age"):
        return None
    surveys = surveys_drawn_by_age(study)
    by_point = {point: results.series("prevalence_by_age", point)
                for point in study.analysis.featured}
    highest = float(np.nanmax(list(by_point.values()), initial=highest_of(surveys)))
    draw = _over_time if results.length("age") <= MAX_CURVES else _against_age
    pictures, legend = renderer.panels([
        (draw(study, point, shares, study.surveys_at(point, surveys), highest),
         f"ages-point-{point}", f"Prevalence by age{study.at(point)}")
        for point, shares in by_point.items()])
    text = f"Mean prevalence in each age group. {study.selection(len(pictures))}"
    return Section("Prevalence by age", paragraphs=[text], pictures=pictures, legend=legend)


def cases_by_age(study: Study, _renderer: Renderer) -> Section | None:
    results = study.results
    if not results.has("clinical_incidence_by_age"):
        return None
    # Each output day holds the mean since the one before, and the first has none before it.
    lengths = np.diff(results.numbers("day"))
    rates = {point: results.numbers("clinical_incidence_by_age", point)[:, 1:]
             for point in study.analysis.featured}
    names = [name.replace("-", "–") for name in results.texts("age")]

    def yearly(daily: Floats) -> str:
        known = np.isfinite(daily)
        if not known.any():
            return ABSENT
        return number(365 * float(np.average(daily[known], weights=lengths[known])))

    columns = [Column(f"{name} years", [yearly(own[group]) for own in rates.values()])
               for group, name in enumerate(names[:MAX_CURVES])]
    text = ("Clinical cases for each person and year, over the whole run. "
            + study.selection(len(rates)))
    if len(names) > MAX_CURVES:
        text += f" These are the first {MAX_CURVES} of the {len(names)} age groups."
    return Section("Clinical cases by age", paragraphs=[text],
                   table=table_of([*label_columns(results, list(rates)), *columns]))


def _over_time(study: Study, point: int, shares: Floats, surveys: list[Survey],
               highest: float) -> Plot:
    plot = Plot(study.setting(point))
    origin = plot.time_axis(study.results)
    for index, name in enumerate(study.results.texts("age")):
        plot.curve(origin + study.results.days, shares[index], index,
                   f"{name.replace('-', '–')} years")
    for index, group in enumerate(_groups(study.results)):
        own = [survey for survey in surveys if (survey.age_from, survey.age_to) == group]
        mark_surveys(plot, own, [origin + survey.day for survey in own],
                     "Survey, coloured by age", COLOURS[index])
    lanes = lanes_at(study.analysis, point)
    mark_rounds(plot, lanes, origin, study.analysis.days)
    plot.percent_axis("Prevalence", highest, LANE_HEIGHT * len(lanes))
    return plot


def _against_age(study: Study, point: int, shares: Floats, surveys: list[Survey],
                 highest: float) -> Plot:
    results = study.results
    plot = Plot(study.setting(point))
    middles = np.mean(_groups(results), axis=1)
    order = np.argsort(middles)
    profiles = {"Mean over the run": shares.mean(axis=1),
                f"On {day_name(results, results.days[0])}": shares[:, 0],
                f"On {day_name(results, results.days[-1])}": shares[:, -1]}
    for index, (label, profile) in enumerate(profiles.items()):
        plot.curve(middles[order], profile[order], index, label)
    mark_surveys(plot, surveys, [(one.age_from + one.age_to) / 2 for one in surveys],
                 "Survey, on any day")
    plot.axes.set_xlabel("Middle of the age group (years)")
    plot.percent_axis("Prevalence", highest)
    return plot
