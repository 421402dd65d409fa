"""What it is worth to measure the uncertain keys before choosing."""

from __future__ import annotations

from .canvas import BLUE, Plot, Renderer, label_ticks, rows_height
from .document import Section
from .study import Study
from .wording import capitalised, in_currency, key_title, short_amount

MAX_KEYS = 15


def worth_measuring(study: Study, renderer: Renderer) -> Section | None:
    analysis, rows = study.analysis, study.analysis.information[:MAX_KEYS + 1]
    if not rows or not rows[0]["value"]:
        return None
    outcome = next(one for one in analysis.outcomes if one.name == rows[0]["outcome"])
    is_share = outcome.unit in ("share", "probability")
    unit = "percentage points" if is_share else (
        analysis.burden.currency if analysis.burden and outcome.name == "net_benefit" else "")
    names = ["All keys together", *(key_title(row["factor"]) for row in rows[1:])]
    plot = Plot("The worth of knowing before choosing", height=rows_height(names))
    plot.axes.barh(range(len(rows)), [row["value"] * (100 if is_share else 1) for row in rows], 0.6,
                   color=["#777777"] + [BLUE] * (len(rows) - 1))
    plot.rows_axis(names)
    plot.axes.grid(False, axis="y")
    plot.axes.locator_params(axis="x", nbins=4)
    plot.axes.set_xlabel(in_currency(capitalised(outcome.label.removeprefix("the ")), unit))
    label_ticks(plot.axes.xaxis, short_amount)
    text = ("A measurement is worth something only if it could change the choice. Each bar says "
            "by how much the result is expected to improve if that were known exactly, and so is "
            "the most that a study of it could be worth.")
    if analysis.rows > 1:
        text += " Each district is taken to choose its own best strategy, without a budget."
    return Section("What is worth measuring", paragraphs=[text],
                   pictures=[renderer.picture(plot, "value-of-information",
                                              "The value of information on each key")])
