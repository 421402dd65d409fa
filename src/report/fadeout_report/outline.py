"""The title of the page, and the order of its sections."""
from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .ages import ages, cases_by_age
from .analysis import Analyses, Solved
from .answer import answer, decision
from .borders import MapFile, read_areas
from .burden import burden_by_strategy, burden_by_year
from .calibration import fit_to_surveys
from .canvas import Renderer
from .costs import cost_against_effect
from .curves import fadeout_over_time, other_series
from .district_map import district_maps
from .districts import every_district
from .document import Section
from .files import compare_files
from .information import worth_measuring
from .places import places
from .plan import budget_curve
from .point_table import case_classes, surveillance
from .posterior import posterior_sections
from .prevalence import prevalence
from .provenance import provenance
from .results import InputError, Results
from .sensitivity import sensitivity
from .solved import solved_value
from .strategies import side_by_side, some_places
from .study import Study
from .sweep import sweep
from .wording import counted, key_label, listed

Solutions = list[tuple[Results, Solved]]


def title_of(contents: Contents) -> str:
    studies, solutions = contents.studies, contents.solutions
    if len(studies) > 1:
        return f"{len(studies)} studies compared"
    if not studies and not solutions:
        return contents.analyses.posteriors[0].title or "What the data imply"
    if not studies:
        return solutions[0][1].title or f"Solving for {key_label(solutions[0][1].key)}"
    analysis = studies[0].analysis
    if analysis.title:
        return analysis.title
    if analysis.leads_with_burden and analysis.strategy_count < 2:
        return "The burden of malaria"
    if analysis.strategy_count > 1:
        return f"{analysis.strategy_count} strategies against malaria compared"
    if analysis.deterministic:
        return "The course of malaria prevalence"
    return "Will malaria stay away?" if analysis.has_importation else "Will malaria fade out?"


def subtitle_of(contents: Contents) -> str:
    studies = contents.studies
    paths = [*(study.results.path for study in studies),
             *(results.path for results, _ in contents.solutions),
             *(Path(fit.path) for fit in contents.analyses.posteriors)]
    models = dict.fromkeys(f"{study.analysis.model.capitalize()} model, {study.analysis.kernel} "
                           "kernel" for study in studies)
    return (f"A fadeout report on {listed([path.name for path in paths])}"
            + (f": {'; '.join(models)}" if models else ""))


@dataclass(frozen=True)
class Contents:
    """The results that a report is of, each with its analysis."""

    analyses: Analyses
    studies: list[Study]
    solutions: Solutions

    def sections(self, renderer: Renderer) -> list[Section]:
        return sections_of(self.analyses, self.studies, self.solutions, renderer)


def contents_of(analyses: Analyses, opened: Callable[[int, list[str], list[int]], Results],
                borders: MapFile | None = None) -> Contents:
    """`opened` takes a result's number, its grid's keys and the days to draw. Solutions are
    numbered after studies."""
    studies = [Study(opened(i, one.grid, one.drawn_days), one)
               for i, one in enumerate(analyses.studies)]
    if borders:
        if not studies or not all(study.district_names for study in studies):
            raise InputError(f"{borders.path}: a map needs a study with districts under [points]")
        studies = [replace(study, areas=read_areas(borders, study.district_names))
                   for study in studies]
    return Contents(analyses, studies, [(opened(i, one.grid, []), one)
                                        for i, one in enumerate(analyses.solved, len(studies))])


def _merged(warnings: list[str]) -> list[str]:
    """Of warnings that differ only in their numbers and their setting, the first stands for all."""
    alike: dict[str, list[str]] = {}
    for text in warnings:
        alike.setdefault(re.sub(r"\d[\d.e+-]*", "", text.partition("; first at ")[0]),
                         []).append(text)
    return [first + f" ({counted(len(others), 'more warning')} like this)" * bool(others)
            for first, *others in alike.values()]


def sections_of(analyses: Analyses, studies: list[Study], solutions: Solutions,
                renderer: Renderer) -> list[Section]:
    doubts = [Section("Check the input first", notes=_merged(analyses.warnings))
              ] * bool(analyses.warnings)
    sentences = [one.answer.lead for _, one in solutions if one.is_of_a_study]
    solved = [solved_value(*one, renderer.prefixed(f"solution-{i + 1}-" if i else ""),
                           leads=not studies) for i, one in enumerate(solutions)]
    for i, fit in enumerate(analyses.posteriors):
        solved += posterior_sections(fit, renderer.prefixed(f"fit-{i + 1}-" if i else ""))
    if not studies:
        scenarios = [Section("Scenario", listing=results.attribute("scenario"))
                     for results, _ in solutions]
        return [*doubts, *solved, *scenarios]
    if analyses.comparison is None:
        return _of_study(studies[0], renderer, sentences, solved, doubts)
    sections = [*doubts, compare_files(studies, analyses.comparison, renderer, sentences), *solved]
    for number, (study, name) in enumerate(zip(studies, analyses.comparison.names), 1):
        sections += [replace(section, title=f"{name}: {section.title.lower()}")
                     for section in _of_study(study, renderer.prefixed(f"file-{number}-"))]
    return sections


def _of_study(study: Study, renderer: Renderer, sentences: Sequence[str] = (),
              solved: Sequence[Section] = (), doubts: Sequence[Section] = ()) -> list[Section]:
    def drawn(*parts: Callable[[Study, Renderer], Section | None]) -> list[Section | None]:
        return [draw(study, renderer) for draw in parts]

    burden = [*drawn(burden_by_year, budget_curve), every_district(study), *drawn(district_maps),
              burden_by_strategy(study)]
    if study.analysis.leads_with_burden:
        # What holds only for the simulated people, such as their chance of fade-out, is left out.
        sections = [decision(study, list(sentences), len(doubts)), *doubts, *burden, *solved,
                    *drawn(fit_to_surveys, worth_measuring, sensitivity, prevalence, ages,
                           cases_by_age, other_series)]
        return [*filter(None, sections), provenance(study)]
    opening = answer(study, list(sentences))
    if not study.has_series and study.analysis.surveys:
        opening = replace(opening, notes=[
            *opening.notes, "The surveys are not drawn, because this file has no prevalence."])
    sections = [*doubts, opening, *drawn(side_by_side, cost_against_effect), *solved, *burden,
                *places(study, renderer), case_classes(study), surveillance(study),
                *drawn(some_places, prevalence, fit_to_surveys, fadeout_over_time, sweep,
                       worth_measuring, sensitivity, ages, cases_by_age, other_series)]
    return [*filter(None, sections), provenance(study)]
