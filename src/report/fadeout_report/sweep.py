"""The answer over the grid: a curve for one key, a heat map for two, facets for more."""
from __future__ import annotations

import math
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors, ticker
from numpy.typing import NDArray

from .canvas import COLOURS, DASHES, Plot, Renderer, label_ticks, wrapped
from .document import Section
from .results import Floats, Key, spread
from .study import Measure, Study
from .wording import key_label, level, listed, number, point_label, scientific, with_unit

Points = NDArray[np.intp]
Panels = list[tuple[Plot, str, str]]

MAX_FACETS = 12
_MAX_MARKERS = 40
_MAX_WRITTEN_COLUMNS = 6
_MAX_VECTOR_CELLS = 400
_MAX_BAND_POINTS = 2000


def sweep(study: Study, renderer: Renderer) -> Section | None:
    keys = study.results.swept
    if not keys:
        return None
    names = listed([key_label(key.name) for key in keys])
    sentences = [f"The outcome on the last day against {names}."]
    draw = _curves if len(keys) == 1 else _heat_maps
    pictures, legend = renderer.panels(draw(study, sentences))
    if study.measures[0].logarithmic and np.any(study.measures[0].at.value == 0):
        sentences.append("A logarithmic scale cannot show estimates of 0; they are left blank.")
    return Section("Across the grid", paragraphs=[" ".join(sentences)], pictures=pictures,
                   legend=legend,
                   facts={with_unit(key): f"{key.meaning} ({key.name})" for key in keys})


def _curves(study: Study, sentences: list[str]) -> Panels:
    """A panel for each of some rows of [points], with a curve for each strategy."""
    results, analysis = study.results, study.analysis
    key = results.swept[0]
    rows = spread(analysis.rows, MAX_FACETS)
    if not analysis.deterministic:
        sentences.append("Chances are drawn with their 95% intervals.")
    if len(rows) < analysis.rows:
        sentences.append(f"Shown are {len(rows)} of the {analysis.rows:,} places.")
    if selection := study.strategy_selection(len(COLOURS)):
        sentences.append(selection)
    panels = []
    for measure in study.measures[:1] if analysis.rows > 1 else study.measures:
        for panel, row in enumerate(rows, 1):
            first = row * results.points // analysis.rows
            starts = [first + strategy * study.grid_size
                      for strategy in study.strategies_shown(len(COLOURS))]
            curves = {results.strategy_names[start] if analysis.strategy_count else "":
                      start + _arranged([key]) for start in starts}
            title = results.point_names[first] if results.point_names else ""
            panels.append((_curve(title, key, measure, curves),
                           f"sweep-{measure.name}" + (f"-{panel}" if analysis.rows > 1 else ""),
                           f"{measure.label} against {key_label(key.name)} {title}".strip()))
    return panels


def _arranged(keys: list[Key]) -> Points:
    """A point for each combination of sorted values; the grid's own may repeat or be unsorted."""
    places = tuple(key.levels.searchsorted(key.values) for key in keys)
    shape = [len(key.levels) for key in keys]
    _, first = np.unique(np.ravel_multi_index(places, shape), return_index=True)
    return first.reshape(shape)


def _looks_geometric(levels: Floats) -> bool:
    return bool(0 < 30 * levels[0] <= levels[-1] and np.median(levels) < levels[-1] / 4)


def _decades(measure: Measure) -> tuple[float, float]:
    """Whole powers of ten around all that is positive, so that an axis has two labels or more."""
    values = np.concatenate([measure.at.value, measure.at.low, measure.at.high])
    powers = np.log10(values[np.isfinite(values) & (values > 0)])
    top = math.ceil(powers.max())
    return 10.0 ** min(math.floor(powers.min()), top - 1), 10.0 ** top


def _curve(title: str, key: Key, measure: Measure, curves: dict[str, Points]) -> Plot:
    plot = Plot(title, height=3)
    axes = plot.axes
    value, low, high = measure.at.value, measure.at.low, measure.at.high
    if measure.logarithmic:
        floor, ceiling = _decades(measure)
        value, low = np.where(value > 0, value, np.nan), np.maximum(low, floor)
        axes.set_yscale("log")
        axes.set_ylim(floor, ceiling)
        label_ticks(axes.yaxis, scientific)
        axes.set_ylabel(f"{measure.label} (log scale)")
    else:
        plot.percent_axis(measure.label, float(np.nanmax([value, high], initial=0)))

    for (name, points), colour, dashes in zip(curves.items(), COLOURS, DASHES):
        are_few = len(points) <= _MAX_MARKERS
        line, = axes.plot(key.levels, value[points], color=colour,
                          linestyle="" if key.products else dashes,
                          marker="o" if are_few else "", markersize=4)
        if are_few:
            plot.intervals(key.levels, low[points], high[points], colour)
        else:
            axes.fill_between(key.levels, low[points], high[points], color=colour, alpha=0.22,
                              linewidth=0, rasterized=len(points) > _MAX_BAND_POINTS)
        if name:
            plot.explain(line, name)

    label = with_unit(key)
    if key.products:
        axes.set_xticks(key.levels, key.products)
        axes.set_xlim(-0.5, len(key.products) - 0.5)
        axes.set_xlabel(wrapped(label, 44))
        return plot
    if _looks_geometric(key.levels):
        axes.set_xscale("log")
        label += ", log scale"
    else:
        whole = bool(np.all(key.levels % 1 == 0))
        most = 7 if len(level(key, key.levels[-1])) <= 5 else 4
        axes.xaxis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))
    label_ticks(axes.xaxis, partial(number, digits=8))
    axes.set_xlabel(wrapped(label, 44))
    return plot


def _heat_maps(study: Study, sentences: list[str]) -> Panels:
    """The two keys with the most values span the map, which leaves the fewest facets."""
    results = study.results
    *others, up, across = keys = sorted(results.swept, key=lambda key: len(key.levels))
    starts = np.arange(0, results.points, study.grid_size)
    facets = np.add.outer(starts, _arranged(keys)).reshape(-1, len(up.levels), len(across.levels))
    chosen = spread(len(facets), MAX_FACETS)
    sentences.append("Each cell is one point of the grid. All maps have the same scale, on which "
                     "a brighter colour means less infection.")
    if len(chosen) < len(facets):
        sentences.append(f"Shown are {len(chosen)} of the {len(facets):,} maps.")

    are_several = len(facets) > 1
    panels = []
    for measure in study.measures[:1] if are_several else study.measures:
        for panel, facet in enumerate(chosen, 1):
            title = point_label(results, int(facets[facet, 0, 0]), others)
            panels.append((
                _heat_map(title, across, up, measure, facets[facet]),
                f"sweep-{measure.name}" + (f"-{panel}" if are_several else ""),
                f"Heat map of {measure.label.lower()} against {key_label(across.name)} and "
                + key_label(up.name) + (f" at {title}" if are_several else "")))
    return panels


def _colour_scale(measure: Measure) -> Any:
    return colors.LogNorm(*_decades(measure)) if measure.logarithmic else colors.Normalize(0, 1)


def _heat_map(title: str, across: Key, up: Key, measure: Measure, points: Points) -> Plot:
    plot = Plot(title, height=3.2)
    axes = plot.axes
    values = measure.at.value[points]
    scale = _colour_scale(measure)
    colour_map = matplotlib.colormaps["viridis" if measure.is_chance else "viridis_r"]
    axes.grid(False)
    dense = values.size > _MAX_VECTOR_CELLS
    # Without edges of their own colour, vector cells show seams.
    mesh = axes.pcolormesh(values, cmap=colour_map, norm=scale,
                           rasterized=dense, edgecolors="none" if dense else "face", linewidth=0.4)
    bar = plot.figure.colorbar(mesh, ax=axes)
    bar.set_label(measure.label + (" (log scale)" if measure.logarithmic else " (%)"))
    label_ticks(bar.ax.yaxis, lambda v: scientific(v) if measure.logarithmic else f"{100 * v:g}")
    longest = max(len(level(across, value)) for value in across.levels)
    for axis, key, most, width in ((axes.xaxis, across, max(36 // (longest + 2), 2), 40),
                                   (axes.yaxis, up, 10, 30)):
        ticks = range(0, len(key.levels), math.ceil(len(key.levels) / most))
        axis.set_ticks([tick + 0.5 for tick in ticks],
                       [level(key, key.levels[tick]) for tick in ticks])
        axis.set_label_text(wrapped(with_unit(key), width))
    if len(across.levels) <= _MAX_WRITTEN_COLUMNS:
        _write_cells(axes, values, measure, scale)
    return plot


def _write_cells(axes: Any, values: Floats, measure: Measure, scale: Any) -> None:
    texts = {cell: measure.text(float(value)) for cell, value in np.ndenumerate(values)}
    if max(map(len, texts.values())) * values.shape[1] > 36:
        return
    for (row, column), text in texts.items():
        dark = bool(scale(values[row, column]) < 0.5) == measure.is_chance
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", fontsize=8.5,
                  color="white" if dark else "black")
