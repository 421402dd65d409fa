"""The opening section: the answer in words, and a table."""
from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .document import Section, Table
from .results import Floats
from .sensitivity import leading_key
from .study import Measure, Study
from .wording import ABSENT, counted, day_name, level, listed, number, percent, with_unit

MAX_ROWS = 40


def answer(study: Study) -> Section:
    measure = study.measures[0]
    known = measure.at.value[np.isfinite(measure.at.value)]
    if known.size == 0:
        return Section("Answer", lead="The file holds no estimate.", notes=study.analysis.notes)
    ends = [] if known.min() == known.max() else [
        int(np.nanargmax(measure.at.value)), int(np.nanargmin(measure.at.value))]
    sentences = [_extreme(study, measure, word, point)
                 for word, point in zip(["highest", "lowest"], ends)]
    return Section("Answer", lead=_headline(study, measure, known),
                   paragraphs=[" ".join(sentences), leading_key(study), _meaning(study)],
                   table=_table(study, ends), notes=study.analysis.notes)


def _with_interval(measure: Measure, point: int) -> str:
    interval = measure.interval(point)
    value = measure.text(measure.at.value[point])
    return f"{value} (95% interval {interval})" if interval else value


def _headline(study: Study, measure: Measure, known: Floats) -> str:
    results = study.results
    end = day_name(results, study.analysis.days)
    subject = (f"{measure.label} on {end}" if study.analysis.deterministic
               else f"The chance that infection fades out by {end}")
    if results.points == 1:
        return f"{subject} is {_with_interval(measure, 0)}."
    low, high = measure.text(known.min()), measure.text(known.max())
    if low == high:
        return f"{subject} is {low} at all {results.points:,} points."
    keys = [key.name for key in results.swept]
    cause = f", depending on {listed(keys)}" if keys else ""
    return f"{subject} ranges from {low} to {high}{cause}."


def _extreme(study: Study, measure: Measure, word: str, point: int) -> str:
    ties = int(np.count_nonzero(measure.at.value == measure.at.value[point])) - 1
    others = f", and at {counted(ties, 'other point')}" if ties else ""
    return f"It is {word}, {_with_interval(measure, point)},{study.at(point)}{others}."


def _meaning(study: Study) -> str:
    if study.analysis.deterministic:
        text = "The deterministic kernel never fades out, so prevalence is the answer."
    else:
        text = "A run fades out on its first day without infection."
    if study.analysis.method:
        samples = counted(study.results.length("sample"), "sample")
        text += f" The figures are averages over {samples} of the uncertain keys."
    return text


def _table(study: Study, ends: list[int]) -> Table:
    results = study.results
    points = list(range(results.points))
    caption = ""
    if results.points > MAX_ROWS:
        points = sorted({*study.analysis.featured, *ends})
        caption = (f"{len(points)} of the {results.points:,} points, with the highest and the "
                   "lowest. The command fadeout summary lists them all.")
    columns = [(with_unit(key), [level(key, key.values[point]) for point in points])
               for key in results.swept]

    def add(title: str, values: Floats, form: Callable[[float], str]) -> None:
        columns.append((title, [form(values[point]) for point in points]))

    for measure in study.measures:
        add(measure.label, measure.at.value, measure.text)
        if any(intervals := [measure.interval(point) for point in points]):
            columns.append(("95% interval", [interval or ABSENT for interval in intervals]))
    if study.analysis.deterministic:
        add("Peak prevalence", results.outcome_mean("peak_prevalence"), percent)
    elif not study.analysis.splitting:
        add("Median day, if faded out", results.numbers("fadeout_day_median"), number)
    if not study.analysis.splitting:
        add("New cases per run", results.outcome_mean("new_cases"), lambda cases: number(cases, 3))
    for outcome in study.analysis.outcomes:
        if not outcome.is_standard:
            is_share = outcome.unit in ("share", "probability")
            add(f"Mean {outcome.label}", results.outcome_mean(outcome.name),
                lambda value: percent(value) if is_share else number(value))
    return Table([title for title, _ in columns],
                 [list(row) for row in zip(*(cells for _, cells in columns))], caption)
