"""How the calibrated model fits each district's surveys."""
from __future__ import annotations

import numpy as np

from .analysis import SiteFit
from .canvas import BLUE, Plot, Renderer
from .districts import numbers
from .document import Column, Section, Sketch, table_of
from .marks import highest_of, mark_surveys
from .results import spread
from .study import Study
from .wording import counted, listed, number

MAX_NAMED = 20
MAX_DRAWN = 30
MAX_SKETCHED = 60  # surveys of one site


def fit_to_surveys(study: Study, renderer: Renderer) -> Section | None:
    fits = study.analysis.site_fits
    if not fits:
        return None
    drawn = fits[:MAX_DRAWN] if study.has_series else []
    pictures, legend = renderer.panels([
        (_plot(study, fit), f"fit-site-{i}", f"Surveys and model in {fit.name}")
        for i, fit in enumerate(drawn)]) if drawn else ([], None)
    text = ("Transmission is scaled until the model has the surveys' mean. Single surveys are met "
            "only if the history explains their rise and fall. The miss is the root of the mean "
            "square of the differences.")
    if 0 < len(drawn) < len(fits):
        text += f" The pictures show the {len(drawn)} worst of the {len(fits)} fits."
    poor = [fit.name for fit in fits if fit.is_poor]
    named = poor[:MAX_NAMED] + [counted(len(poor) - MAX_NAMED, "other")] * (len(poor) > MAX_NAMED)
    table = table_of([
        Column("Site", [fit.name for fit in fits], is_text=True),
        numbers("Miss (percentage points)", (100 * fit.miss for fit in fits), number),
        Column("One level fits", ["no" if fit.is_poor else "yes" for fit in fits], is_text=True),
        Column("Surveys (dots) and model (line) over time", [_sketch(fit) for fit in fits])],
        is_sortable=len(fits) > 1)
    return Section("Fit to the surveys", paragraphs=[text], table=table, pictures=pictures,
                   legend=legend, notes=[f"One level of transmission does not fit {listed(named)}."
                                         ] if poor else [])


def _sketch(fit: SiteFit) -> Sketch:
    days = np.array([one.day for one in fit.surveys])
    found, fitted = np.array([one.prevalence for one in fit.surveys]), np.nan_to_num(fit.fitted)
    x = (days - days.min()) / np.ptp(days) if np.ptp(days) else days * 0 + 0.5
    top = max(found.max(), fitted.max(), 1e-9)
    shown = spread(len(days), MAX_SKETCHED)
    line = [(x[i], fitted[i] / top) for i in shown]
    return Sketch(f"Surveys and model in {fit.name}", [(x[i], found[i] / top) for i in shown],
                  line if np.ptp(days) else [(end, line[0][1]) for end in (0.4, 0.6)])


def _plot(study: Study, fit: SiteFit) -> Plot:
    plot = Plot(fit.name, height=2.2)
    origin = plot.time_axis(study.results)
    x = [origin + one.day for one in fit.surveys]
    marks, = plot.axes.plot(x, fit.fitted, "_", color=BLUE, markersize=9, markeredgewidth=2)
    plot.explain(marks, "Model")
    mark_surveys(plot, fit.surveys, x, "Survey")
    plot.percent_axis("Prevalence", float(np.nanmax([highest_of(fit.surveys), *fit.fitted])))
    return plot
