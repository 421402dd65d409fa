"""The uncertain keys, ranked by their influence on each outcome."""
from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib import ticker

from .canvas import BLACK, BLUE, ORANGE, Plot, Press, label_ticks, wrapped
from .document import Section
from .results import Estimates, Results
from .study import Study
from .wording import listed, number

MOST_KEYS = 15


@dataclass(frozen=True)
class _Method:
    indices: dict[str, str]  # labels by data set; the first one ranks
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

# By outcome: its name in a sentence, and its unit.
_OUTCOMES = {
    "fadeout_probability": ("the chance of fade-out", "probability"),
    "fadeout_time": ("the time to fade-out", "days"),
    "final_prevalence": ("final prevalence", "share"),
    "peak_prevalence": ("peak prevalence", "share"),
    "new_cases": ("new cases", "people"),
}

# By the code in `index_verdict`.
_CAVEATS = {1: "noisy: more replicates are needed", 2: "noise unknown: one replicate"}
_REASONS = {3: "the samples differ by little but Monte Carlo noise", 4: "the outcome is constant",
            5: "there are too few samples", 6: "the deterministic kernel never fades out"}


@dataclass(frozen=True)
class _Ranking:
    point: int
    outcome: str
    verdict: int
    indices: list[Estimates]

    @property
    def order(self) -> list[int]:
        """The factors that have an index, the most influential first."""
        values = self.indices[0].value
        # A Sobol index below zero is noise, but a negative correlation is an effect.
        sizes = np.abs(values) if len(self.indices) == 1 else values
        return [int(i) for i in np.argsort(-sizes, kind="stable") if np.isfinite(values[i])]


def _method(results: Results) -> _Method:
    return next((one for one in _METHODS if any(map(results.has, one.indices))), _METHODS[-1])


def _rankings(study: Study) -> list[_Ranking]:
    results = study.results
    if not study.briefing.method:
        return []
    names = _method(results).indices
    outcomes = results.texts("outcome")
    return [_Ranking(point, outcome, int(results.numbers("index_verdict", point, index)),
                     [results.estimates(name, point, index) for name in names])
            for point in study.briefing.featured
            for index, outcome in enumerate(outcomes) if outcome in _OUTCOMES]


def _drawn(rankings: list[_Ranking]) -> list[_Ranking]:
    """Every outcome at one point, and the leading outcome at the others."""
    drawn: list[_Ranking] = []
    for ranking in rankings:
        if ranking.order and (not drawn or ranking.point == drawn[0].point
                              or ranking.point != drawn[-1].point):
            drawn.append(ranking)
    return drawn


def leading_key(study: Study) -> str:
    """A sentence for the answer; empty without a ranking that can be trusted."""
    for ranking in _rankings(study):
        if ranking.verdict == 0 and len(ranking.order) > 1:
            first, second = ranking.order[:2]
            factors, index = study.results.texts("factor"), ranking.indices[0]
            close = abs(index.value[second]) >= min(abs(index.low[first]), abs(index.high[first]))
            rival = f", though {factors[second]} is within its interval" if close else ""
            return (f"Of the uncertain keys, {factors[first]} ranks first for "
                    f"{_OUTCOMES[ranking.outcome][0]}{study.at(ranking.point)}{rival}.")
    return ""


def sensitivity(study: Study, press: Press) -> Section | None:
    rankings = _rankings(study)
    if not rankings:
        return None
    method, factors = _method(study.results), study.results.texts("factor")
    drawn = _drawn(rankings)
    pictures = []
    for ranking in drawn:
        subject = f"Influence on {_OUTCOMES[ranking.outcome][0]}{study.at(ranking.point)}"
        name = f"sensitivity-{ranking.outcome.replace('_', '-')}-point-{ranking.point}"
        pictures.append(press.picture(_plot(subject, method, ranking, factors), name, subject))
    sentences = [method.explanation, "Lines are 95% intervals."] if drawn else []
    if drawn and len(factors) > MOST_KEYS:
        sentences.append(f"Each panel has the leading {MOST_KEYS} of {len(factors)} keys.")
    if drawn and study.results.points > 1:
        sentences += ["All outcomes are drawn at one point, and the first with indices at others.",
                      study.selection(len({ranking.point for ranking in drawn}))]
    return Section("Which uncertainty matters", pictures=pictures,
                   paragraphs=[" ".join(sentences), *_absences(study, rankings)])


def _absences(study: Study, rankings: list[_Ranking]) -> list[str]:
    outcomes: dict[str, dict[str, None]] = {}
    for ranking in rankings:
        if not ranking.order:
            reason = _REASONS.get(ranking.verdict, "the keys do not vary independently")
            outcomes.setdefault(reason, {})[_OUTCOMES[ranking.outcome][0]] = None
    where = " at one point or more" if study.results.points > 1 else ""
    return [f"There are no indices for {listed(list(names))}{where}, because {reason}."
            for reason, names in outcomes.items()]


def _plot(subject: str, method: _Method, ranking: _Ranking, factors: list[str]) -> Plot:
    order = ranking.order[:MOST_KEYS]
    labels = [wrapped(factors[factor], 24, 2) for factor in order]
    caveat = f" ({_CAVEATS[ranking.verdict]})" if ranking.verdict in _CAVEATS else ""
    plot = Plot(subject + caveat, height=1.1 + 0.33 * max(len(order), 2))
    axes = plot.axes
    count = len(ranking.indices)
    thickness = 0.72 / count
    for place, (label, index) in enumerate(zip(method.indices.values(), ranking.indices)):
        y = np.arange(len(order)) + (place - (count - 1) / 2) * thickness
        bars = axes.barh(y, index.value[order], thickness, color=(BLUE, ORANGE)[place])
        plot.intervals(y, index.low[order], index.high[order], BLACK, upright=False)
        if count > 1:
            plot.explain(bars, label)
    axes.axvline(0, color="#555555", linewidth=0.8)
    axes.set_yticks(range(len(order)), labels)
    axes.set_ylim(len(order) - 0.5, -0.5)
    axes.grid(False, axis="y")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    label_ticks(axes.xaxis, lambda value: number(round(value, 12)))
    if count == 1:
        axes.set_xlim(-1.05, 1.05)
        axes.set_xticks([-1, -0.5, 0, 0.5, 1])
    unit = f" ({_OUTCOMES[ranking.outcome][1]})" if method.in_outcome_units else ""
    axes.set_xlabel(method.axis + unit)
    return plot
