"""Several studies side by side."""
from __future__ import annotations

import math

import numpy as np

from .analysis import Comparison, interval_in
from .canvas import Renderer
from .document import Column, Section, table_of
from .results import Estimates
from .strategies import estimates_by_row
from .study import Study
from .wording import percent, points_of_percent, scientific, signed_amount, with_interval

MAX_BARS = 24


def compare_files(studies: list[Study], comparison: Comparison, renderer: Renderer,
                  solved: list[str]) -> Section:
    headline = comparison.headline
    lead = comparison.answer.lead
    for study in studies:
        lead = study.plainly(lead)
    if headline is None:
        return Section("Answer", lead=lead, notes=comparison.notes)
    rows, names, labels = comparison.points, [], []
    owners = iter(zip(studies, comparison.names))
    for row in rows:
        if row["point"] == 0:
            study, name = next(owners)
        names.append(name)
        labels.append(study.setting(row["point"]))
    shares = [interval_in(row, headline.outcome) for row in rows]
    text = scientific if any(study.analysis.splitting for study in studies) else percent
    label = headline.label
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
    return Section("Answer", lead=lead,
                   paragraphs=[comparison.answer.detail, *solved],
                   table=table_of(columns, caption), notes=comparison.notes, pictures=pictures)
