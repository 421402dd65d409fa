"""The burden of the real people under each strategy: in total, and year by year."""

from __future__ import annotations

import math

import numpy as np
from matplotlib import ticker
from numpy.typing import NDArray

from .analysis import Row
from .burden_data import Burden
from .canvas import BLACK, COLOURS, Plot, Renderer, colour_of, label_ticks
from .document import Amount, Cell, Column, Section, Table, table_of
from .point_table import label_columns
from .results import Floats
from .study import Study
from .wording import (ABSENT, capitalised, in_currency, interval, percent, quoted, rough, setting,
                      short_amount)

MAX_CURVES = len(COLOURS) - 1
MAX_ROWS = 64
_FIGURES = ("cases", "deaths", "DALYs", "cost")


def with_doubt(row: Row, name: str) -> Cell:
    """A figure with the range that the keys allow, or else with its interval."""
    ends = ("_q025", "_q975") if name + "_q025" in row else ("_low", "_high")
    value, low, high = (row.get(name + end) for end in ("", *ends))
    if value is None:
        return ABSENT
    return Amount(rough(value), value, "" if low is None or low == high
                  else interval(low, math.inf if high is None else high, rough))


def burden_by_strategy(study: Study) -> Section | None:
    analysis, burden, plan = study.analysis, study.analysis.burden, study.analysis.plan
    if burden is None:
        return None
    # If a plan has opened the page, the answer for one strategy in all districts stands here.
    words = analysis.answer
    paragraphs = [words.lead] if burden.leads and plan and plan.districts else []
    paragraphs += [words.costs] * burden.leads
    title = ("Totals" if analysis.strategy_count < 2 else
             "One strategy for all districts" if analysis.rows > 1 else "The strategies' totals")
    return Section(title, paragraphs=list(map(study.plainly, paragraphs)),
                   table=_totals(study, burden))


def _totals(study: Study, burden: Burden) -> Table:
    analysis = study.analysis
    points = list(range(min(len(burden.totals), MAX_ROWS)))
    if analysis.best < len(burden.totals):
        points[-1] = max(points[-1], analysis.best)
    rows = [burden.totals[point] for point in points]
    columns = [column for column in label_columns(study.results, points) if column.title != "Name"]

    def add(title: str, name: str) -> None:
        if name in rows[0]:
            columns.append(Column(title, [with_doubt(row, name) for row in rows]))

    compares = analysis.strategy_count > 1
    for label in _FIGURES[:-1]:
        add(capitalised(label) + " averted" * compares,
            f"total_{label.lower()}" + "_averted" * compares)
    if analysis.has_costs:
        add(in_currency("Cost", burden.currency), "total_cost")
    add(in_currency(f"Cost per further {burden.unit} averted", burden.currency),
        f"cost_per_{burden.unit.lower()}_averted")
    if analysis.chances_of_best and study.grid_size == 1:
        columns.append(Column("Chance of being best",
                              [percent(analysis.chances_of_best[point]) for point in points]))
    sentences = [f"What is averted is against {quoted(study.strategy_names[0])}."
                 ] if compares else []
    if not study.single_run:
        sentences.append("Brackets have the range that the uncertain keys allow."
                         if analysis.method else "Brackets have the 95% Monte Carlo interval.")
    if any(row.get("frontier", "efficient") != "efficient" for row in rows):
        sentences.append(f"The cheapest strategy has no cost per {burden.unit}, and nor has one "
                         "that another, or a mixture of two, beats for the same money.")
    if len(points) < len(burden.totals):
        sentences.append(f"Shown are {len(points)} of the {len(burden.totals):,} choices.")
    return table_of(columns, " ".join(sentences))


def burden_by_year(study: Study, renderer: Renderer) -> Section | None:
    analysis, burden = study.analysis, study.analysis.burden
    if burden is None:
        return None
    years = study.results.numbers("year")
    # A part of a year would look like a fall in the burden.
    is_whole = study.results.numbers("days_in_year") >= 360
    shown = is_whole if is_whole.any() else ~is_whole
    labels = [label for label in _FIGURES
              if label in burden.years and (label != "cost" or analysis.has_costs)]
    pictures, legend = renderer.panels([
        (_plot(study, burden, label, years, shown), f"{label.lower()}-by-year",
         f"{capitalised(label)} in each year") for label in labels])
    sentences = [
        "The yearly figures are not discounted.",
        "" if study.single_run else "Bands have the 95% Monte Carlo interval." if not
        analysis.method else "Bands have the range that the uncertain keys allow"
        + ", added up over the districts" * (analysis.rows > 1) + ".",
        "" if shown.all() else "A year that the run covers only in part is left out.",
        study.strategy_selection(MAX_CURVES)]
    return Section("Year by year", paragraphs=[" ".join(filter(None, sentences))],
                   pictures=pictures, legend=legend)


def _plot(study: Study, burden: Burden, label: str, years: Floats,
          shown: NDArray[np.bool_]) -> Plot:
    title = in_currency("Cost", burden.currency) if label == "cost" else capitalised(label)
    plot = Plot(", ".join(filter(None, [f"{title} in each year",
                                        setting(study.results.swept, study.best_of_grid)])))
    x, axes, plan = years[shown], plot.axes, study.analysis.plan
    for index, strategy in enumerate(study.strategies_shown(MAX_CURVES)):
        value, low, high = np.array(burden.years[label][strategy])[shown].T
        plot.curve(x, value, index, (study.strategy_names or ["Mean"])[strategy])
        axes.fill_between(x, low, high, color=colour_of(index), alpha=0.12, linewidth=0)
        if len(x) <= 12:
            axes.plot(x, value, "o", color=colour_of(index), markersize=3)
    if plan and plan.years:
        line, = axes.plot(x, np.array(plan.years[label][0])[shown, 0], color=BLACK, linewidth=2.4)
        plot.explain(line, "The plan")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.set_xlabel("Year")
    axes.set_ylabel(title)
    label_ticks(axes.yaxis, short_amount)
    return plot
