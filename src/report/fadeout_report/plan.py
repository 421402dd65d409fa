"""What a budget buys, and what to add or drop next."""

from __future__ import annotations

import math

from .burden_data import Plan
from .canvas import BLUE, VERMILION, Plot, Renderer, label_ticks
from .document import Column, Section, Table, table_of
from .study import Study
from .wording import capitalised, in_currency, rough, short_amount


def gain_title(plan: Plan) -> str:
    return "More districts that eliminate" if plan.is_chance else (
        f"{capitalised(plan.unit)} averted")


def budget_curve(study: Study, renderer: Renderer) -> Section | None:
    plan, burden = study.analysis.plan, study.analysis.burden
    if plan is None or burden is None:
        return None
    plot = Plot("The best gain at each budget", height=3.2)
    budgets, gains = ([row[name] for row in plan.curve] for name in ("budget", "gain"))
    line, = plot.axes.plot(budgets, gains, color=BLUE, drawstyle="steps-post")
    plot.explain(line, "The best plan within the budget")
    if plan.totals:
        dot, = plot.axes.plot([plan.totals["cost"]], [plan.totals["gain"]], "o", color=VERMILION)
        plot.explain(dot, "The plan")
    plot.axes.set_xlabel(in_currency("Budget", burden.currency))
    plot.axes.set_ylabel(gain_title(plan))
    for axis in (plot.axes.xaxis, plot.axes.yaxis):
        label_ticks(axis, short_amount)
    # The plan has opened the page only if the people are real.
    words = [plan.sentences[part] for part in ("lead", "detail")] * (not burden.leads)
    advice = ("The table has the best buys with more money, and what is least missed with less."
              if plan.steps else "" if plan.districts
              else "Give the report a budget to see the plan for it.")
    return Section("What the budget buys", paragraphs=[*words, plan.sentences["costs"], advice],
                   table=_steps(plan, burden.currency) if plan.steps else None,
                   pictures=[renderer.picture(plot, "budget-curve", "Gain against budget")],
                   notes=[] if burden.leads else plan.notes)


def _steps(plan: Plan, currency: str) -> Table:
    texts = {"step": "Next", "name": "District", "from": "From", "to": "To"}
    numbers = {"cost": in_currency("Cost", currency), "gain": gain_title(plan),
               "cost_per_gain": in_currency("Cost of each", currency)}
    return table_of([
        *(Column(title, [row[name] for row in plan.steps], True) for name, title in texts.items()),
        *(Column(title, [rough(math.nan if row[name] is None else row[name]) for row in plan.steps])
          for name, title in numbers.items())])
