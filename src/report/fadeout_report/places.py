"""The places of a region: a table, each place over time, and a map."""
from __future__ import annotations

import math

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from .canvas import COLOURS, Plot, Renderer, label_ticks, rows_height, wrapped
from .document import Column, Picture, Section, Table, table_of
from .marks import LANE_HEIGHT, lanes_at, mark_rounds
from .point_table import case_kinds
from .results import Floats, spread
from .study import Study
from .wording import amount, number, percent

MAX_CURVES = len(COLOURS)
MAX_NAMED = 24
MAX_ROWS = 40
# Beyond this many places, a map's dots are stored as one image.
MAX_DOTS = 400


def places(study: Study, renderer: Renderer) -> list[Section]:
    if not study.analysis.places or not study.has_series:
        return []
    sections = [Section("Each place", paragraphs=[_explanation(study)], table=_table(study)),
                _over_time(study, renderer)]
    if any(place.has_coordinates for place in study.analysis.places):
        sections.append(_maps(study, renderer))
    return sections


def _final_prevalence(study: Study, point: int) -> Floats:
    return study.results.numbers("prevalence_by_place", point, slice(None), -1)


def _explanation(study: Study) -> str:
    text = "Means over the runs, for the people who live in each place."
    if not study.analysis.deterministic:
        text += (" A place is free if none of its residents is infected at the end, and has "
                 "eliminated malaria if it has had no indigenous case for long enough.")
    return text


def _table(study: Study) -> Table:
    results, everywhere = study.results, study.analysis.places
    featured = study.analysis.featured
    points = [featured[i] for i in spread(len(featured), max(MAX_ROWS // len(everywhere), 1))]
    shown = list(range(len(everywhere)))
    caption = study.selection(len(points))
    if len(shown) > MAX_ROWS:
        shown = np.argsort(-_final_prevalence(study, points[0]), kind="stable")[:MAX_ROWS].tolist()
        caption += (f" These are the {MAX_ROWS} of {len(everywhere):,} places with the highest "
                    "final prevalence. The command fadeout export FILE places lists them all.")

    def column(title: str, name: str, is_share: bool) -> Column:
        return Column(title, [(percent if is_share else amount)(value) for point in points
                              for value in results.numbers(f"{name}_by_place", point)[shown]])

    columns = [Column("Place", [everywhere[i].name for _ in points for i in shown], is_text=True),
               Column("Final prevalence", [percent(value) for point in points
                                           for value in _final_prevalence(study, point)[shown]])]
    if results.points > 1:
        columns.insert(0, Column("Point", [study.setting(point) for point in points for _ in shown],
                                 is_text=True))
    if not study.analysis.deterministic:
        columns += [column("Chance of being free", "free_probability", True),
                    column("Chance of elimination", "elimination_probability", True)]
    columns += [column(f"{kind.capitalize()} cases", f"{kind}_cases", False)
                for kind in case_kinds(results, "_cases_by_place")]
    if study.analysis.has_costs:
        columns.append(column("Cost", "cost", False))
    if results.has("reproduction_rate_by_place"):
        columns.append(Column("Own reproduction rate", [
            number(rate, 3) for point in points
            for rate in results.numbers("reproduction_rate_by_place", point).mean(axis=0)[shown]]))
    return table_of(columns, caption)


def _over_time(study: Study, renderer: Renderer) -> Section:
    by_point = {point: study.results.series("prevalence_by_place", point)
                for point in study.analysis.featured}
    highest = max(float(shares.max()) for shares in by_point.values())
    text = "Mean prevalence among the residents of each place."
    if len(study.analysis.places) <= MAX_CURVES:
        lowest = min(float(shares.min()) for shares in by_point.values())
        plots = [_curves(study, point, shares, (lowest, highest))
                 for point, shares in by_point.items()]
    else:
        order = np.argsort(-next(iter(by_point.values())).mean(axis=1), kind="stable").tolist()
        plots = [_rows(study, point, shares[order], order, highest)
                 for point, shares in by_point.items()]
        text += " Each row is a place, and the most infected in the first panel are on top."
    pictures, legend = renderer.panels([
        (plot, f"places-point-{point}", f"Prevalence in each place over time{study.at(point)}")
        for plot, point in zip(plots, by_point)])
    return Section("Each place over time", pictures=pictures, legend=legend,
                   paragraphs=[f"{text} {study.selection(len(pictures))}"])


def _curves(study: Study, point: int, shares: Floats, ends: tuple[float, float]) -> Plot:
    plot = Plot(study.setting(point))
    origin = plot.time_axis(study.results)
    for index, place in enumerate(study.analysis.places):
        plot.curve(origin + study.results.days, shares[index], index, place.name)
    lanes = lanes_at(study.analysis, point)
    mark_rounds(plot, lanes, origin, study.analysis.days)
    least = max(1 / max(place.residents for place in study.analysis.places), 1e-6)
    plot.prevalence_axis(*ends, least, LANE_HEIGHT * len(lanes))
    return plot


def _colour_bar(plot: Plot, artist: object, label: str) -> None:
    bar = plot.figure.colorbar(artist, ax=plot.axes, label=f"{label} (%)")
    label_ticks(bar.ax.yaxis, lambda share: f"{100 * share:g}")


def _rows(study: Study, point: int, shares: Floats, order: list[int], highest: float) -> Plot:
    names = [study.analysis.places[place].name for place in order]
    is_named = len(names) <= MAX_NAMED
    plot = Plot(study.setting(point), 0.7 * rows_height(names) if is_named else 3.2)
    days = plot.time_axis(study.results) + study.results.days
    edges = np.concatenate([days[:1], (days[1:] + days[:-1]) / 2, days[-1:]])
    mesh = plot.axes.pcolorfast(edges, np.arange(len(names) + 1) - 0.5, shares, cmap="YlOrRd",
                                norm=Normalize(0, highest or 1))
    plot.axes.grid(False)
    if is_named:
        plot.rows_axis(names)
    else:
        plot.axes.set_ylim(len(names) - 0.5, -0.5)
        plot.axes.set_ylabel("Places")
    _colour_bar(plot, mesh, "Prevalence")
    return plot


def _maps(study: Study, renderer: Renderer) -> Section:
    featured, everywhere = study.analysis.featured, study.analysis.places
    final = {point: _final_prevalence(study, point) for point in featured}
    highest = max(float(shares.max()) for shares in final.values()) or 1
    pictures: list[Picture] = [
        renderer.picture(_map(study, point, shares, highest), f"map-point-{point}",
                         f"Map of the final prevalence{study.at(point)}")
        for point, shares in final.items()]
    text = "The colour is a place's mean prevalence on the last day, and the area its population."
    if study.analysis.links:
        text += " Lines join the places between which most people move."
    if missing := sum(not place.has_coordinates for place in everywhere):
        text += f" Left out, for want of coordinates: {missing:,} of {len(everywhere):,} places."
    return Section("Map", paragraphs=[f"{text} {study.selection(len(pictures))}"],
                   pictures=pictures)


def _map(study: Study, point: int, shares: Floats, highest: float) -> Plot:
    everywhere = study.analysis.places
    north = np.array([place.latitude for place in everywhere])
    east = np.array([place.longitude for place in everywhere])
    # A region that spans the date line is drawn in one piece.
    if np.nanmax(east) - np.nanmin(east) > 180:
        east = east % 360 if np.ptp(east[np.isfinite(east)] % 360) < 180 else east
    people = np.array([place.residents for place in everywhere])
    plot = Plot(study.setting(point), 3.6)
    plot.axes.add_collection(LineCollection(
        [[(east[i], north[i]) for i in pair] for pair in study.analysis.links
         if np.isfinite(north[list(pair)]).all()], colors="#999999", linewidths=0.5))
    largest = min(400, 20_000 / len(everywhere))
    dots = plot.axes.scatter(
        east, north, s=np.maximum(largest * people / people.max(), min(20, largest / 2)), c=shares,
        cmap="YlOrRd", norm=Normalize(0, highest), edgecolors="#555555", zorder=3,
        linewidths=0.5 if len(everywhere) <= MAX_DOTS else 0, rasterized=len(everywhere) > MAX_DOTS)
    for place, x in zip(everywhere, east):
        if place.has_coordinates and len(everywhere) <= MAX_NAMED:
            plot.axes.annotate(wrapped(place.name, 20, 2), (x, place.latitude), (0, 9),
                               textcoords="offset points", ha="center", fontsize=8, zorder=4)
    plot.axes.margins(0.15 if len(everywhere) <= MAX_NAMED else 0.04)
    plot.axes.set_aspect(1 / max(math.cos(math.radians(np.nanmean(north))), 0.1), "datalim")
    plot.axes.locator_params(nbins=5)
    plot.axes.set_xlabel("Longitude (° east)")
    plot.axes.set_ylabel("Latitude (° north)")
    _colour_bar(plot, dots, "Final prevalence")
    return plot
