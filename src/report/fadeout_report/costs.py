"""What the strategies avert and cost, and the efficient frontier."""
from __future__ import annotations

import math

from matplotlib import ticker

from .analysis import Row, interval_in
from .burden import with_doubt
from .canvas import BLACK, Plot, Renderer, colour_of, label_ticks
from .document import Column, Section, Table, table_of
from .point_table import label_columns
from .results import spread
from .study import Study
from .wording import ABSENT, amount, percent, quoted, setting, with_interval

MAX_GRID_POINTS = 4
MAX_STRATEGIES = 40


def cost_against_effect(study: Study, renderer: Renderer) -> Section | None:
    analysis = study.analysis
    if analysis.strategy_count < 2 or not analysis.strategies:
        return None
    # The answer's point of the grid leads. The totals have the order of one row of [points].
    others = [first for first in spread(study.grid_size, MAX_GRID_POINTS)
              if first != study.best_of_grid]
    groups = [[point for strategy in study.strategies_shown(MAX_STRATEGIES)
               if (point := strategy * study.grid_size + first) < len(analysis.strategies)]
              for first in [study.best_of_grid, *others][:MAX_GRID_POINTS]]
    groups = list(filter(None, groups))
    table = _table(study, [point for group in groups for point in group])
    first = quoted(study.results.strategy_names[0])
    sentences = [f"Cases averted are the {analysis.averted} fewer than with {first}, over the "
                 f"whole run{' and at the same point of the grid' * (study.grid_size > 1)}."]
    if analysis.rows > 1:
        sentences.append(f"The figures are totals over all {analysis.rows:,} places.")
    if len(groups) < study.grid_size:
        sentences.append(f"Shown are {len(groups)} of the grid's {study.grid_size:,} points.")
    if not analysis.has_costs:
        return Section("Cases averted", paragraphs=[" ".join(sentences)], table=table)
    pictures, legend = renderer.panels([
        (_plot(study, group), f"cost-and-effect-{panel}", "Cost against cases averted")
        for panel, group in enumerate(groups, 1)])
    meaning = ("A strategy is dominated if another averts as many cases for no more cost, and "
               "dominated by extension if a mixture of two others does. The rest form the "
               "efficient frontier, along which each is compared with the next cheaper one.")
    return Section("Cost against effect", table=table, pictures=pictures, legend=legend,
                   paragraphs=[study.plainly(analysis.answer.costs), " ".join(sentences), meaning])


def _frontier(rows: list[Row]) -> list[Row]:
    return sorted((row for row in rows if row["frontier"] == "efficient"),
                  key=lambda row: float(row["cost"]))


def _table(study: Study, points: list[int]) -> Table:
    analysis = study.analysis
    rows = [analysis.strategies[point] for point in points]
    columns = [column for column in label_columns(study.results, points) if column.title != "Name"]

    def add(title: str, name: str) -> None:
        columns.append(Column(title, [amount(interval_in(row, name)[0]) for row in rows]))

    if analysis.rows > 1:
        mean = "mean_" + analysis.headlines[0].outcome
        columns.append(Column(f"{study.measures[0].label}, on average",
                              [percent(row[mean]) for row in rows]))
    columns.append(Column("Cases averted (95% interval)", [
        with_interval(interval_in(row, "cases_averted"), amount) for row in rows]))
    if analysis.method:
        columns.insert(-1, Column("Cases averted (what the keys allow)",
                                  [with_doubt(row, "cases_averted") for row in rows]))
    add("Per 1,000 people", "cases_averted_per_1000")
    if any(row["doses"] for row in rows):
        add("Doses", "doses")
    if analysis.has_costs:
        add("Cost", "cost")
        if analysis.method:
            columns.append(Column("Cost per case averted",
                                  [with_doubt(row, "cost_per_case_averted") for row in rows]))
        else:
            add("Cost per case averted", "cost_per_case_averted")
        columns.append(Column("Against", [row["compared_with"] or ABSENT for row in rows], True))
        columns.append(Column("Frontier", [row["frontier"] for row in rows], True))
    return table_of(columns)


def _plot(study: Study, group: list[int]) -> Plot:
    rows = [study.analysis.strategies[point] for point in group]
    plot = Plot(setting(study.results.swept, group[0]), height=3.2)
    axes = plot.axes
    for index, row in enumerate(rows):
        value, low, high = interval_in(row, "cases_averted")
        is_efficient = row["frontier"] == "efficient"
        dot, = axes.plot([value], [row["cost"]], "os^Dv<>"[index % 7], color=colour_of(index),
                         markersize=7, markeredgewidth=1.5, zorder=6, clip_on=False,
                         markerfacecolor=colour_of(index) if is_efficient else "white")
        if not math.isnan(low):
            plot.intervals([row["cost"]], [low], [high], colour_of(index), upright=False)
        plot.explain(dot, row["strategy"])
    frontier = _frontier(rows)
    line, = axes.plot([row["cases_averted"] for row in frontier], [row["cost"] for row in frontier],
                      color=BLACK, linewidth=1)
    plot.explain(line, "Efficient frontier")
    if len(frontier) < len(rows):
        hollow, = axes.plot([], [], "o", color="#777777", markerfacecolor="white")
        plot.explain(hollow, "Hollow: dominated")
    for axis, label in ((axes.xaxis, "Cases averted"), (axes.yaxis, "Cost")):
        axis.set_major_locator(ticker.MaxNLocator(5 if axis is axes.yaxis else 4))
        label_ticks(axis, amount)
        axis.set_label_text(label)
    return plot
