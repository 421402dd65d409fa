"""Maps of the districts: their burden, and their strategies."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Patch
from matplotlib.path import Path

from .borders import Area
from .canvas import COLOURS, Plot, Renderer, colour_of, label_ticks
from .districts import cases_per_1000, chosen_strategies
from .document import Section
from .results import Floats
from .study import Study
from .wording import quoted, short_amount

MAX_COLOURS = len(COLOURS) - 1
MAX_CORNERS = 8000  # Beyond these, an image is smaller than the outlines.
_OUTSIDE, _OTHER = "#f0f0f0", "#999999"


def district_maps(study: Study, renderer: Renderer) -> Section | None:
    if not study.areas:
        return None
    analysis, burden = study.analysis, study.analysis.burden
    people = [row["people"] for row in burden.districts] if burden else [1.0] * analysis.rows
    if burden:
        values, label = cases_per_1000(burden), "Cases a year for 1,000 people"
        strategy = 0
    else:
        step = study.results.points // analysis.rows
        values = list(100 * study.measures[0].at.value[analysis.best % step::step])
        label, strategy = f"{study.measures[0].label} (%)", analysis.best % step // study.grid_size
    under = f", with {quoted(study.strategy_names[strategy])}" if study.strategy_names else ""
    pictures = [renderer.picture(_shaded(study.areas, label, under, values, people), "map-burden",
                                 f"Map: {label}")]
    if burden and analysis.strategy_count > 1:
        title = "The plan" if analysis.plan and analysis.plan.districts else "The best strategy"
        pictures.append(renderer.picture(
            _by_strategy(study, title, chosen_strategies(study, burden), people), "map-plan",
            f"Map: {title}"))
    shared = ("An area with a rural and an urban district has their mean, and the strategy of "
              "the one with more people.") * any(len(area.districts) > 1 for area in study.areas)
    outside = "Pale grey areas are not in the study." * any(
        not area.districts for area in study.areas)
    return Section("Maps", paragraphs=[f"{shared} {outside}"], pictures=pictures)


def _shaded(areas: list[Area], label: str, under: str, values: list[float],
            people: list[float]) -> Plot:
    means = [sum(values[i] * people[i] for i in area.districts)
             / sum(people[i] for i in area.districts) if area.districts else math.nan
             for area in areas]
    scale = matplotlib.cm.ScalarMappable(Normalize(0, float(np.nanmax(means)) or 1), "YlOrRd")
    plot = _drawn(label + under, areas,
                  [_OUTSIDE if math.isnan(mean) else scale.to_rgba(mean) for mean in means])
    bar = plot.figure.colorbar(scale, ax=plot.axes, label=label, location="bottom", shrink=0.8)
    label_ticks(bar.ax.xaxis, short_amount)
    return plot


def _by_strategy(study: Study, title: str, names: list[str], people: list[float]) -> Plot:
    shown = [names[max(area.districts, key=people.__getitem__)] if area.districts else None
             for area in study.areas]
    # A strategy has the colour of its curves, if there are colours enough.
    common = [name for name, _ in Counter(filter(None, shown)).most_common(MAX_COLOURS)]
    order = study.strategy_names if len(study.strategy_names) <= MAX_COLOURS else common
    colours = {name: colour_of(index) for index, name in enumerate(order) if name in common}
    plot = _drawn(title, study.areas, [colours.get(name, _OTHER) if name else _OUTSIDE
                                       for name in shown])
    for name, colour in colours.items():
        plot.explain(Patch(facecolor=colour), name)
    if set(filter(None, shown)) - set(colours):
        plot.explain(Patch(facecolor=_OTHER), "Other strategies")
    return plot


def _outline(ring: Floats, is_hole: bool) -> Path:
    """A hole must turn the other way, which not every file sees to."""
    x, y = ring.T
    turns_left = np.dot(x, np.roll(y, -1)) > np.dot(y, np.roll(x, -1))
    ring = ring[::-1] if turns_left == is_hole else ring
    return Path(np.vstack([ring, ring[:1]]), closed=True)


def _drawn(title: str, areas: list[Area], colours: list[Any]) -> Plot:
    paths = [Path.make_compound_path(*(_outline(ring, i > 0) for rings in area.polygons
                                       for i, ring in enumerate(rings))) for area in areas]
    corners = np.vstack([path.vertices for path in paths])
    (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
    plot = Plot(title, height=3.8)
    plot.axes.add_collection(PathCollection(
        paths, facecolors=colours, edgecolors="#444444",
        linewidths=0.5 if len(areas) < 200 else 0.1, rasterized=len(corners) > MAX_CORNERS))
    plot.axes.autoscale_view()
    is_in_degrees = max(abs(south), abs(north)) <= 85 and max(abs(west), abs(east)) <= 360
    plot.axes.set_aspect(1 / math.cos(math.radians((south + north) / 2)) if is_in_degrees else 1)
    plot.axes.set_axis_off()
    return plot
