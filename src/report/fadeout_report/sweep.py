"""The answer over the grid: a curve for one key, a heat map for two, facets for more."""
from __future__ import annotations

import math
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors, ticker
from numpy.typing import NDArray

from .canvas import BLUE, Plot, Renderer, label_ticks, wrapped
from .document import Picture, Section
from .results import Floats, Key, spread
from .study import Measure, Study
from .wording import level, listed, number, scientific, setting, with_unit

Points = NDArray[np.intp]

MAX_FACETS = 12
_MAX_MARKERS = 40
_MAX_WRITTEN_COLUMNS = 6
_MAX_VECTOR_CELLS = 400
_MAX_BAND_POINTS = 2000


def sweep(study: Study, renderer: Renderer) -> Section | None:
    keys = study.results.swept
    if not keys:
        return None
    sentences = [f"The outcome on the last day against {listed([key.name for key in keys])}."]
    if len(keys) == 1:
        pictures = [renderer.picture(_curve(keys[0], measure), f"sweep-{measure.name}",
                                     f"{measure.label} against {keys[0].name}")
                    for measure in study.measures]
        if not study.analysis.deterministic:
            sentences.append("The chance of fade-out is drawn with its 95% interval.")
    else:
        pictures = _heat_maps(study, renderer, sentences)
    if study.measures[0].logarithmic and np.any(study.measures[0].at.value == 0):
        sentences.append("A logarithmic scale cannot show estimates of 0; they are left blank.")
    return Section("Across the grid", paragraphs=[" ".join(sentences)], pictures=pictures,
                   facts={with_unit(key): key.meaning for key in keys})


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


def _curve(key: Key, measure: Measure) -> Plot:
    plot = Plot(height=3)
    axes = plot.axes
    points = _arranged([key])
    value, low, high = measure.at.value[points], measure.at.low[points], measure.at.high[points]
    if measure.logarithmic:
        floor, ceiling = _decades(measure)
        value, low = np.where(value > 0, value, np.nan), np.maximum(low, floor)
        axes.set_yscale("log")
        axes.set_ylim(floor, ceiling)
        label_ticks(axes.yaxis, scientific)
        axes.set_ylabel(f"{measure.label} (log scale)")
    else:
        plot.percent_axis(measure.label, float(np.nanmax([value, high], initial=0)))
    if len(points) <= _MAX_MARKERS:
        axes.plot(key.levels, value, "o-", color=BLUE, markersize=4)
        plot.intervals(key.levels, low, high, BLUE)
    else:
        axes.plot(key.levels, value, color=BLUE, linewidth=1.2)
        axes.fill_between(key.levels, low, high, color=BLUE, alpha=0.22, linewidth=0,
                          rasterized=len(points) > _MAX_BAND_POINTS)
    label = with_unit(key)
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


def _heat_maps(study: Study, renderer: Renderer, sentences: list[str]) -> list[Picture]:
    """The two keys with the most values span the map, which leaves the fewest facets."""
    *others, up, across = keys = sorted(study.results.swept, key=lambda key: len(key.levels))
    facets = _arranged(keys).reshape(-1, len(up.levels), len(across.levels))
    chosen = spread(len(facets), MAX_FACETS)
    sentences.append("Each cell is one point of the grid.")
    if others:
        sentences.append("The panels share one colour scale.")
    if len(chosen) < len(facets):
        sentences.append(f"Shown are {len(chosen)} of the {len(facets):,} combinations of "
                         f"{listed([key.name for key in others])}.")
    pictures = []
    for measure in study.measures[:1] if others else study.measures:
        for panel, facet in enumerate(chosen, 1):
            title = setting(others, int(facets[facet, 0, 0]))
            pictures.append(renderer.picture(
                _heat_map(title, across, up, measure, facets[facet]),
                f"sweep-{measure.name}" + (f"-{panel}" if others else ""),
                f"Heat map of {measure.label.lower()} against {across.name} and {up.name}"
                + (f" at {title}" if others else "")))
    return pictures


def _colour_scale(measure: Measure) -> Any:
    if measure.logarithmic:
        return colors.LogNorm(*_decades(measure))
    highest = float(np.nanmax(measure.at.value, initial=0))
    return colors.Normalize(0, highest if highest > 1e-12 else 1)


def _heat_map(title: str, across: Key, up: Key, measure: Measure, points: Points) -> Plot:
    plot = Plot(title, height=3.2)
    axes = plot.axes
    values = measure.at.value[points]
    scale = _colour_scale(measure)
    axes.grid(False)
    dense = values.size > _MAX_VECTOR_CELLS
    # Without edges of their own colour, vector cells show seams.
    mesh = axes.pcolormesh(values, cmap=matplotlib.colormaps["viridis"], norm=scale,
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
        dark = bool(scale(values[row, column]) < 0.5)
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", fontsize=8.5,
                  color="white" if dark else "black")
