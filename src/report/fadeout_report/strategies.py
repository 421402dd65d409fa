"""The strategies side by side."""
from __future__ import annotations

import numpy as np

from .canvas import COLOURS, Plot, Renderer, colour_of, label_ticks, rows_height, wrapped
from .document import Column, Picture, Section, Table, table_of
from .point_table import point_table
from .results import Estimates
from .study import Measure, Study
from .wording import setting

MAX_STRATEGIES = 14
_MARKERS = "os^Dv<>"


def side_by_side(study: Study, renderer: Renderer) -> Section | None:
    analysis = study.analysis
    if analysis.strategy_count < 2:
        return None
    points = [strategy * study.grid_size + study.best_of_grid
              for strategy in study.strategies_shown(MAX_STRATEGIES)]
    measure = study.measures[0]
    pictures = [] if measure.rare or analysis.is_about_burden else [renderer.picture(
        _against_baseline(study, measure) if analysis.rows > 1 else estimates_by_row(
            setting(study.results.swept, study.best_of_grid),
            [study.results.strategy_names[p] for p in points],
            Estimates(*(np.array(ends) for ends in zip(*(measure.at[p] for p in points)))),
            measure.label),
        "strategies", f"{measure.label} with each strategy")]
    if study.has_series:
        pictures.append(_courses(study, renderer, points))
    what = "table and the plots are" if analysis.rows > 1 else "plots are"
    at = setting(study.results.swept, study.best_of_grid)
    sentences = [at and f"The {what} at the best choice's point of the grid: {at}.",
                 study.strategy_selection(MAX_STRATEGIES)]
    return Section("Strategies side by side", paragraphs=[" ".join(sentences)],
                   table=_over_places(study) if analysis.rows > 1 else point_table(study),
                   pictures=pictures)


def some_places(study: Study, renderer: Renderer) -> Section | None:
    if study.analysis.rows == 1 or study.analysis.strategy_count < 2:
        return None
    return Section("Place by place", table=point_table(study))


def _over_places(study: Study) -> Table:
    """Each strategy's spread over the rows of [points], at the best point of the grid."""
    analysis, measure = study.analysis, study.measures[0]
    shown = study.strategies_shown(MAX_STRATEGIES)
    names = [study.results.strategy_names[strategy * study.grid_size] for strategy in shown]
    titles = {"mean": f"{measure.label}, on average", "lowest": "In the lowest place",
              "median": "In the median place", "highest": "In the highest place"}
    return table_of([
        Column("Strategy", names, is_text=True),
        *(Column(title, [measure.text(analysis.over_rows[strategy][name]) for strategy in shown])
          for name, title in titles.items())
    ], f"Each of the {analysis.rows:,} places counts equally.")


def estimates_by_row(title: str, names: list[str], shares: Estimates, label: str,
                     colours: list[int] | None = None) -> Plot:
    """A bar for each name, with its 95% interval. By default each has a colour of its own."""
    plot = Plot(title, height=max(rows_height(names), 2.8))
    rows = np.arange(len(names))
    plot.axes.barh(rows, shares.value, 0.6, color=list(map(colour_of, colours or rows)), alpha=0.75)
    plot.intervals(rows, shares.low, shares.high, "#000000", upright=False)
    plot.rows_axis(names)
    plot.axes.grid(False, axis="y")
    highest = float(np.nanmax([shares.value, shares.high], initial=0))
    plot.axes.set_xlim(0, 1 if highest > 0.3 or highest == 0 else 1.1 * highest)
    label_ticks(plot.axes.xaxis, lambda share: f"{100 * share:g}")
    plot.axes.set_xlabel(wrapped(f"{label} (%)", 28))
    return plot


def _against_baseline(study: Study, measure: Measure) -> Plot:
    """A dot for each row of [points] under each strategy."""
    results, analysis = study.results, study.analysis
    shape = (analysis.rows, analysis.strategy_count, study.grid_size)
    baselines = results.numbers("baseline_prevalence").reshape(shape)[:, 0, study.best_of_grid]
    by_baseline = bool(np.ptp(baselines) > 0)
    x = 100 * baselines if by_baseline else np.arange(1, analysis.rows + 1)
    plot = Plot("Each dot is one place")
    values = measure.at.value.reshape(shape)[:, :, study.best_of_grid]
    shown = study.strategies_shown(min(len(COLOURS), len(_MARKERS)))
    for strategy, colour, marker in zip(shown, COLOURS, _MARKERS):
        dots, = plot.axes.plot(x, values[:, strategy], marker,
                               color=colour, markersize=5 if len(x) < 200 else 3, alpha=0.75,
                               markeredgewidth=0, rasterized=len(x) > 200)
        plot.explain(dots, results.strategy_names[strategy * study.grid_size])
    plot.axes.set_xlabel("Baseline prevalence (%)" if by_baseline else "Row of the table")
    plot.percent_axis(measure.label, float(np.nanmax(measure.at.value, initial=0)))
    return plot


def _courses(study: Study, renderer: Renderer, points: list[int]) -> Picture:
    results = study.results
    plot = Plot(", ".join(filter(None, ["Mean prevalence", *results.point_names[:1],
                                        setting(results.swept, study.best_of_grid)])))
    x = plot.time_axis(results) + results.days
    means = [results.series("prevalence_mean", point) for point in points]
    for index, (point, mean) in enumerate(zip(points, means)):
        plot.curve(x, mean, index, results.strategy_names[point])
    plot.prevalence_axis(float(np.min(means)), float(np.max(means)), study.least_prevalence)
    return renderer.picture(plot, "strategies-prevalence", "Mean prevalence with each strategy")
