"""The table of outcomes, with a row for each listed point."""
from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from .document import Column, Section, Table, table_of
from .results import Floats, Results
from .study import Study
from .wording import (ABSENT, amount, interval, level, number, percent, points_of_percent,
                      scientific, with_interval, with_unit)


def label_columns(results: Results, points: Sequence[int]) -> list[Column]:
    """The points' names, and their values of the grid's keys."""
    named = {"Name": results.point_names, "Strategy": results.strategy_names}
    return [*(Column(title, [names[point] for point in points], is_text=True)
              for title, names in named.items() if names),
            *(Column(with_unit(key), [level(key, key.values[point]) for point in points])
              for key in results.swept)]


def point_table(study: Study) -> Table:
    results, analysis = study.results, study.analysis
    points = list(analysis.listed)
    columns = label_columns(results, points)

    def add(title: str, values: Floats, form: Callable[[float], str]) -> None:
        columns.append(Column(title, [form(values[point]) for point in points]))

    answer, *others = study.measures
    add(answer.label, answer.at.value, answer.text)
    if ranges := [analysis.ranges[point] for point in points if analysis.ranges]:
        columns.append(Column("The uncertain keys allow", [
            ABSENT if np.isnan(low) else interval(low, high, answer.text) for low, high in ranges]))
    if any(intervals := [answer.interval(point) for point in points]):
        columns.append(Column("95% interval", [ends or ABSENT for ends in intervals]))
    caption = _add_differences(study, columns)
    # Beside several columns of names and keys, the chance of ever being free must make room.
    for measure in [one for one in others if one.name != "fadeout" or len(columns) < 5]:
        add(measure.label, measure.at.value, measure.text)
    if analysis.deterministic:
        add("Peak prevalence", results.outcome_mean("peak_prevalence"), percent)
    elif not (analysis.splitting or analysis.has_importation or analysis.strategy_count):
        add("Median day, if faded out", results.numbers("fadeout_day_median"), number)
    if study.has_series and not analysis.strategy_count:
        add("New cases per run", results.outcome_mean("new_cases"), amount)
    for outcome in analysis.outcomes:
        if outcome.is_of_model:
            is_share = outcome.unit in ("share", "probability")
            add(f"Mean {outcome.label}", results.outcome_mean(outcome.name),
                percent if is_share else number)
    if analysis.has_costs and not analysis.strategy_count and results.has("cost_mean"):
        add("Doses", results.numbers("doses_mean"), amount)
        add("Cost", results.numbers("cost_mean"), amount)
    if results.has("baseline_prevalence") and np.ptp(results.numbers("baseline_prevalence")) > 0:
        add("Baseline prevalence", results.numbers("baseline_prevalence"), percent)

    if len(points) < results.points:
        caption += (f" These are {len(points)} of the {results.points:,} points, with the best "
                    "and the worst. The command fadeout summary lists them all.")
    return table_of(columns, caption)


def case_kinds(results: Results, ending: str) -> list[str]:
    return [kind for kind in ("imported", "introduced", "indigenous", "relapsing")
            if results.has(kind + ending)]


def surveillance(study: Study) -> Section | None:
    results, points = study.results, list(study.analysis.listed)
    if not results.has("reported_cases_mean") or not results.numbers("reported_cases_mean").any():
        return None
    counts = {"relapsing_cases_mean": "Relapses", "reported_cases_mean": "Reported cases",
              "tests_mean": "Tests", "doses_mean": "Treatments"}
    columns = [Column(title, [amount(count) for count in results.numbers(name)[points]])
               for name, title in counts.items() if results.has(name)]
    text = "Means over the runs. Only a clinical case who is treated can be reported."
    if results.numbers("declaration_probability").any():
        chances = {"elimination_probability": "Truly eliminated",
                   "declaration_probability": "Declared eliminated",
                   "false_declaration_probability": "Declared wrongly"}
        columns += [Column(title, [percent(chance) for chance in results.numbers(name)[points]])
                    for name, title in chances.items()]
        text += (" Elimination is declared if no indigenous case is reported for long enough, and "
                 "wrongly if there was one all the same.")
    return Section("What the programme sees", paragraphs=[text],
                   table=table_of([*label_columns(results, points), *columns]))


def case_classes(study: Study) -> Section | None:
    results, points = study.results, list(study.analysis.listed)
    if not results.has("imported_cases_mean"):
        return None
    means = {kind: results.numbers(f"{kind}_cases_mean")
             for kind in case_kinds(results, "_cases_mean")}
    columns = [Column(kind.capitalize(), [amount(cases[point]) for point in points])
               for kind, cases in means.items()]
    text = ("Mean cases in a run. An imported case was caught elsewhere, an introduced one here "
            "from an imported case, and an indigenous one here from any other case."
            + " A relapsing one came from a hypnozoite." * ("relapsing" in means))
    return Section("Where the cases come from", paragraphs=[text],
                   table=table_of([*label_columns(results, points), *columns]))


def _add_differences(study: Study, columns: list[Column]) -> str:
    """Returns the sentence that explains the column, if there is one."""
    analysis = study.analysis
    if all(np.isnan(value) for value, _, _ in analysis.listed.values()):
        return ""
    first = "first strategy" if analysis.strategy_count > 1 else "first point"
    unit = "" if analysis.splitting else " (% points)"
    columns.append(Column(f"Difference from the {first}{unit}", [
        with_interval(difference, scientific if analysis.splitting else points_of_percent)
        for difference in analysis.listed.values()]))
    if study.single_run:
        return ""
    is_paired = study.results.has("replicate") or analysis.method
    return ("A difference has its 95% interval in brackets"
            + (", from pairs of runs that share their random numbers." if is_paired else "."))
