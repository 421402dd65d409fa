"""The opening section: the library's answer in words, and a table."""
from __future__ import annotations

from .document import Section
from .point_table import point_table
from .study import Study


def answer(study: Study, solved: list[str]) -> Section:
    """`solved` has a sentence for each file from `fadeout solve`."""
    analysis, words = study.analysis, study.analysis.answer
    # With strategies, the table is in the next section.
    return Section("Answer", lead=words.lead, paragraphs=[words.detail, *solved, words.meaning],
                   table=None if analysis.strategy_count > 1 else point_table(study),
                   notes=analysis.notes)
