"""Several studies side by side."""
from __future__ import annotations

import math

import numpy as np

from .analysis import Comparison, Headline, Row, interval_in
from .canvas import Renderer
from .document import Column, Section, table_of
from .results import Estimates
from .strategies import estimates_by_row
from .study import Study, label_of
from .wording import (capitalised, closed, percent, points_of_percent, quoted, scientific,
                      signed_amount, with_interval)

MAX_BARS = 24


def file_names(studies: list[Study]) -> list[str]:
    """Their titles, or else as much of their paths as tells them apart."""
    titles = [study.analysis.title or study.results.path.stem for study in studies]
    return titles if len(set(titles)) == len(titles) else [str(s.results.path) for s in studies]


def compare_files(studies: list[Study], comparison: Comparison, renderer: Renderer,
                  solved: list[str]) -> Section:
    headline = comparison.headline
    if headline is None:
        return Section("Answer", lead="The studies cannot be compared.", notes=comparison.notes)
    rows, names, labels = comparison.points, [], []
    owners = iter(zip(studies, file_names(studies)))
    for row in rows:
        if row["point"] == 0:
            study, name = next(owners)
        names.append(name)
        labels.append(study.setting(row["point"]))
    shares = [interval_in(row, headline.outcome) for row in rows]
    text = scientific if any(study.analysis.splitting for study in studies) else percent
    label = label_of(headline.heading)
    columns = [Column("Study", names, is_text=True),
               *([Column("Point", labels, is_text=True)] if any(labels) else []),
               Column(f"{label} (95% interval)" if headline.is_chance else label,
                      [with_interval(share, text) for share in shares])]
    for title, outcome, form in (("Difference (% points)", headline.outcome, points_of_percent),
                                 ("More new cases", "new_cases", signed_amount)):
        differences = [interval_in(row, outcome + "_file_difference") for row in rows]
        if not all(math.isnan(value) for value, _, _ in differences):
            columns.append(Column(title, [with_interval(one, form) for one in differences]))
    caption = ("" if len(rows) == sum(study.results.points for study in studies)
               else "Only the first points of a large study are listed.")

    full_names = [", ".join(filter(None, pair)) for pair in zip(names, labels)]
    bars = estimates_by_row("", full_names, Estimates(*np.array(shares).T), label,
                            [labels.index(one) for one in labels] if any(labels) else None)
    pictures = ([renderer.picture(bars, "studies", f"{label} in each study")]
                if len(rows) <= MAX_BARS and text is percent else [])
    lead = _lead(headline, rows, names, labels)
    return Section("Answer", lead=lead, paragraphs=solved, table=table_of(columns, caption),
                   notes=comparison.notes, pictures=pictures)


def _lead(headline: Headline, rows: list[Row], names: list[str], labels: list[str]) -> str:
    """The largest difference from the first file, or failing that the range of the answers."""
    subject = closed(f"The chance {headline.phrase}" if headline.is_chance
                     else capitalised(headline.phrase))
    values = [row[headline.outcome] for row in rows]
    changes = [interval_in(row, headline.outcome + "_file_difference") for row in rows]
    matched = [i for i, change in enumerate(changes) if not math.isnan(change[0])]
    if not matched:
        return f"{subject} ranges from {percent(min(values))} to {percent(max(values))}."
    i = max(matched, key=lambda i: abs(changes[i][0]))
    if changes[i][0] == 0:
        return f"{subject} is the same in every study."
    before = min(max(round(values[i] - changes[i][0], 12), 0), 1)
    where = f" for {labels[i]}" if labels[i] else ""
    largest = "the largest difference listed" if len(matched) > 1 else "a difference"
    return (f"{subject} is {percent(values[i])} in {quoted(names[i])}, against {percent(before)} "
            f"in {quoted(names[0])}{where}. That is {largest}, of "
            f"{with_interval(changes[i], points_of_percent, '95% interval ')} percentage points.")
