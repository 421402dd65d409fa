"""Every district, in one table."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from .burden_data import Burden
from .document import Amount, Column, Section, table_of
from .study import Study
from .wording import in_currency, percent, quoted, rough

MAX_STRATEGIES = 8


def numbers(title: str, values: Iterable[float | None], text: Callable[[float], str]) -> Column:
    known = [math.nan if value is None else value for value in values]
    return Column(title, [Amount(text(value), value) for value in known])


def chosen_strategies(study: Study, burden: Burden) -> list[str]:
    """By district: that of the plan, or else the district's own best."""
    plan = study.analysis.plan
    if plan and plan.districts:
        return [row["strategy"] for row in plan.districts]
    return [study.strategy_names[row["best"]] for row in burden.districts]


def cases_per_1000(burden: Burden) -> list[float]:
    return [1000 * row["cases_a_year"] / row["people"] for row in burden.districts]


def every_district(study: Study) -> Section | None:
    analysis = study.analysis
    if analysis.rows == 1 or (not analysis.burden and len(analysis.listed) == study.results.points):
        return None
    columns, caption = (_of_burden(study, analysis.burden) if analysis.burden
                        else _of_headline(study))
    return Section("Every district", table=table_of(
        [Column("District", study.district_names, is_text=True), *columns], caption, True))


def _of_headline(study: Study) -> tuple[list[Column], str]:
    measure = study.measures[0]
    step = study.results.points // study.analysis.rows
    columns = [numbers(study.strategy_names[strategy] if study.strategy_names else measure.label,
                       measure.at.value[strategy * study.grid_size + study.best_of_grid::step],
                       measure.text) for strategy in study.strategies_shown(MAX_STRATEGIES)]
    at = " at the best choice's point of the grid" * (study.grid_size > 1)
    return columns, f"{measure.label}{at}. {study.strategy_selection(MAX_STRATEGIES)}"


def _of_burden(study: Study, burden: Burden) -> tuple[list[Column], str]:
    analysis, rows = study.analysis, burden.districts
    columns = [numbers("People", (row["people"] for row in rows), rough),
               numbers("Cases a year for 1,000 people", cases_per_1000(burden), rough)]
    if rows[0]["deaths_a_year"] is not None:
        columns.append(numbers("Deaths a year", (row["deaths_a_year"] for row in rows), rough))
    if analysis.strategy_count < 2:
        return columns, ""
    plan = analysis.plan.districts if analysis.plan else []
    names = chosen_strategies(study, burden)
    columns.insert(0, Column("In the plan" if plan else "Best strategy", names, is_text=True))
    step = study.results.points // analysis.rows
    points = [district * step + study.strategy_names.index(name) * study.grid_size
              + study.best_of_grid for district, name in enumerate(names)]
    titles = {"total_cases_averted": "Cases averted", "total_deaths_averted": "Deaths averted",
              "total_dalys_averted": "DALYs averted"}
    if analysis.has_costs:
        titles["total_cost"] = in_currency("Cost", burden.currency)
    columns += [numbers(title, study.results.numbers(name)[points], rough)
                for name, title in titles.items() if study.results.has(name)]
    caption = f"The figures for a year are those with {quoted(study.strategy_names[0])}."
    if plan and not study.single_run:
        columns.append(numbers("How sure", (row["chosen_share"] for row in plan), percent))
        caption += (" “How sure” is the share of "
                    + ("the samples whose own best plan makes" if analysis.method
                       else "the plans from half of the runs that make") + " the same choice.")
    return columns, caption
