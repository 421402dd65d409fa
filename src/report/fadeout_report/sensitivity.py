"""The uncertain keys, ranked by their influence on each outcome."""
from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib import ticker

from .analysis import Ranking
from .canvas import BLACK, BLUE, ORANGE, Plot, Renderer, label_ticks, rows_height
from .document import Section
from .results import Results
from .study import Study
from .wording import key_title, listed, number

MAX_KEYS = 15


@dataclass(frozen=True)
class _Method:
    indices: dict[str, str]  # labels by data set
    axis: str
    explanation: str
    in_outcome_units: bool = False


_METHODS = (
    _Method({"sobol_total": "Total", "sobol_first": "First-order"},
            "Sobol index (share of variance)",
            "A first-order Sobol index is the share of an outcome's variance that a key explains "
            "alone. The total index adds its interactions with other keys."),
    _Method({"morris_mu_star": "μ* (influence)", "morris_sigma": "σ (interaction)"},
            "Morris effect",
            "Morris's μ* is the mean size of a key's effect over its range. A large σ means that "
            "the effect is not linear, or depends on other keys.", in_outcome_units=True),
    _Method({"prcc": "PRCC"}, "Partial rank correlation",
            "A partial rank correlation (PRCC) near 1 or −1 means that the outcome rises or falls "
            "steadily with a key, once the other keys are allowed for."),
)


def _method(results: Results) -> _Method:
    return next((one for one in _METHODS if any(map(results.has, one.indices))), _METHODS[-1])


def _label(study: Study, ranking: Ranking) -> str:
    return study.analysis.outcomes[ranking.outcome].label


def _drawn(rankings: list[Ranking]) -> list[Ranking]:
    """The answer's ranking, and then every outcome at one point and the first at the others."""
    drawn: list[Ranking] = []
    for ranking in rankings:
        if ranking.order and (not drawn or ranking.point == drawn[0].point
                              or ranking.point != drawn[-1].point):
            drawn.append(ranking)
    return ([ranking for ranking in rankings if ranking.is_leading]
            + [ranking for ranking in drawn if not ranking.is_leading])


def sensitivity(study: Study, renderer: Renderer) -> Section | None:
    rankings = study.analysis.rankings
    if not rankings:
        return None
    method, factors = _method(study.results), study.results.texts("factor")
    drawn = _drawn(rankings)
    plots = []
    for ranking in drawn:
        subject = f"Influence on {_label(study, ranking)}{study.at(ranking.point)}"
        outcome = study.analysis.outcomes[ranking.outcome].name.replace("_", "-")
        name = f"sensitivity-{outcome}-point-{ranking.point}"
        plots.append((_plot(study, subject, ranking), name, subject))
    pictures, legend = renderer.panels(plots)
    sentences = [method.explanation, "Lines are 95% intervals."] if drawn else []
    if drawn and len(factors) > MAX_KEYS:
        sentences.append(f"Each panel has the leading {MAX_KEYS} of {len(factors)} keys.")
    if drawn and study.results.points > 1:
        sentences += ["All outcomes are drawn at one point, and the first with indices at others.",
                      study.selection(len({ranking.point for ranking in drawn}))]
    return Section("Which uncertainty matters", pictures=pictures, legend=legend,
                   paragraphs=[" ".join(sentences),
                               *map(study.plainly, _absences(study, rankings))],
                   notes=[study.plainly(note) for note in study.analysis.sensitivity_notes
                          if "no indices, because" not in note])


def _absences(study: Study, rankings: list[Ranking]) -> list[str]:
    outcomes: dict[str, dict[str, None]] = {}
    for ranking in rankings:
        # Under the first strategy a gain is 0 by definition, and needs no excuse.
        is_first = ranking.point // study.grid_size % max(study.analysis.strategy_count, 1) == 0
        if not ranking.order and not (is_first and study.analysis.leads_with_burden):
            outcomes.setdefault(ranking.note, {})[_label(study, ranking)] = None
    where = " at one point or more" if study.results.points > 1 else ""
    return [f"There are no indices for {listed(list(names))}{where}, because {reason}."
            for reason, names in outcomes.items()]


def _plot(study: Study, subject: str, ranking: Ranking) -> Plot:
    method, factors = _method(study.results), study.results.texts("factor")
    indices = [study.results.estimates(name, ranking.point, ranking.outcome)
               for name in method.indices]
    order = ranking.order[:MAX_KEYS]
    caveat = f" ({ranking.note})" if ranking.note else ""
    names = [key_title(factors[factor]) for factor in order]
    plot = Plot(subject + caveat, height=rows_height(names))
    axes = plot.axes
    count = len(indices)
    thickness = 0.72 / count
    for place, (label, index) in enumerate(zip(method.indices.values(), indices)):
        y = np.arange(len(order)) + (place - (count - 1) / 2) * thickness
        bars = axes.barh(y, index.value[order], thickness, color=(BLUE, ORANGE)[place])
        plot.intervals(y, index.low[order], index.high[order], BLACK, upright=False)
        if count > 1:
            plot.explain(bars, label)
    axes.axvline(0, color="#555555", linewidth=0.8)
    plot.rows_axis(names)
    axes.grid(False, axis="y")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    label_ticks(axes.xaxis, lambda value: number(round(value, 12)))
    if count == 1:
        axes.set_xlim(-1.05, 1.05)
        axes.set_xticks([-1, -0.5, 0, 0.5, 1])
    unit = study.analysis.outcomes[ranking.outcome].unit if method.in_outcome_units else ""
    axes.set_xlabel(f"{method.axis} ({unit})" if unit else method.axis)
    return plot
