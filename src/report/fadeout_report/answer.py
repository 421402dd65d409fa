"""The opening section: the library's answer in words, and a table."""

from __future__ import annotations

from .document import Section
from .point_table import point_table
from .study import Study


def answer(study: Study, solved: list[str]) -> Section:
    """`solved` has a sentence for each file from `fadeout solve`."""
    analysis, words = study.analysis, study.analysis.answer
    # With strategies, the table is in the next section.
    return Section("Answer", lead=study.plainly(words.lead),
                   paragraphs=[study.plainly(words.detail), *solved, words.meaning],
                   table=None if analysis.strategy_count > 1 else point_table(study),
                   notes=list(map(study.plainly, analysis.notes)))


def decision(study: Study, solved: list[str], warnings: int) -> Section:
    """The answer for real people. A plan for each district leads, if there is one."""
    analysis, words, plan = study.analysis, study.analysis.answer, study.analysis.plan
    parts = plan.sentences if plan and plan.districts else vars(words)
    notes = [*analysis.notes, *(plan.notes if plan else [])]
    if warnings:
        notes.insert(0, "These figures may be wrong: see “Check the input first”, just below.")
    return Section("The decision" if analysis.strategy_count > 1 else "The burden",
                   lead=study.plainly(parts["lead"]),
                   paragraphs=[study.plainly(parts["detail"]), *solved, words.meaning],
                   notes=list(map(study.plainly, notes)))
