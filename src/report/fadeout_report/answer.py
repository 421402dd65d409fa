"""The opening section: the answer in words, and a table."""
from __future__ import annotations

import numpy as np

from .document import Section
from .point_table import point_table
from .results import Floats
from .sensitivity import leading_key
from .study import Measure, Study
from .wording import (amount, capitalised, closed, counted, day_name, key_label, listed, number,
                      percent, quoted, with_interval)

INTERVAL = "95% interval "


def answer(study: Study, solved: list[str]) -> Section:
    """`solved` has a sentence for each file from `fadeout solve`."""
    measure, notes = study.measures[0], study.analysis.notes
    known = measure.at.value[np.isfinite(measure.at.value)]
    if known.size == 0:
        return Section("Answer", lead="The file holds no estimate.", notes=notes)
    rest = [*solved, leading_key(study), _meaning(study)]
    if study.analysis.strategy_count > 1:
        return Section("Answer", lead=_best_strategy(study, measure), paragraphs=rest, notes=notes)
    ends = [] if known.min() == known.max() else [
        int(np.nanargmax(measure.at.value)), int(np.nanargmin(measure.at.value))]
    sentences = [_extreme(study, measure, word, point)
                 for word, point in zip(["highest", "lowest"], ends)]
    return Section("Answer", lead=_headline(study, measure, known),
                   paragraphs=[" ".join(sentences), *rest], table=point_table(study), notes=notes)


def _subject(study: Study) -> str:
    """What the answer is about, as in "chance that infection fades out by day 360"."""
    end = day_name(study.results, study.analysis.days)
    headline = study.analysis.headlines[0]
    if not headline.is_chance:
        return f"{study.measures[0].label.lower()} on {end}"
    if headline.heading == "fade-out":
        return f"chance {headline.phrase} by {end}"
    return "chance " + headline.phrase.replace("the last day", end)


def _headline(study: Study, measure: Measure, known: Floats) -> str:
    results = study.results
    subject = f"The {_subject(study)}" if measure.is_chance else capitalised(_subject(study))
    subject = closed(subject)
    if results.points == 1:
        return f"{subject} is {with_interval(measure.at[0], measure.text, INTERVAL)}."
    low, high = measure.text(known.min()), measure.text(known.max())
    if low == high:
        return f"{subject} is {low} at all {results.points:,} points."
    keys = ["the place"] * (study.analysis.rows > 1) + [key_label(k.name) for k in results.swept]
    return f"{subject} ranges from {low} to {high}, depending on {listed(keys or ['the point'])}."


def _best_strategy(study: Study, measure: Measure) -> str:
    results, analysis = study.results, study.analysis
    shape = (analysis.rows, analysis.strategy_count, study.grid_size)
    means = measure.at.value.reshape(shape).mean(axis=(0, 2))
    averted = (results.numbers("cases_averted").reshape(shape).sum(axis=0).mean(axis=1)
               if results.has("cases_averted") else np.zeros_like(means))
    # Among strategies with the same answer, the one that averts the most cases leads.
    best = int(np.lexsort((-averted, -means if measure.is_chance else means))[0])
    names = [quoted(name) for name in results.strategy_names[::study.grid_size][:shape[1]]]
    own = measure.at.value.reshape(shape)[:, best]
    places = [f"{analysis.rows:,} places"] * (analysis.rows > 1)
    cases = [f"{study.grid_size:,} points of the grid"] * (study.grid_size > 1)
    over = f"On average over {listed(places + cases)}, the" if own.size > 1 else "The"
    value = with_interval(measure.at[best], measure.text, INTERVAL)
    if own.size > 1:
        ends = f" (from {measure.text(own.min())} to {measure.text(own.max())})"
        value = measure.text(means[best]) + ends * bool(np.ptp(own) > 0)
    subject = closed(_subject(study))
    if means.min() == means.max():
        first = f"{over} {subject} is {value} with every strategy."
    else:
        worst = int(np.argmin(means) if measure.is_chance else np.argmax(means))
        rival = 0 if means[0] != means[best] else worst
        ties = int(np.count_nonzero(means == means[best])) - 1
        others = f" and {counted(ties, 'other')}" if ties else ""
        first = (f"{over} {subject} is {'highest' if measure.is_chance else 'lowest'} with "
                 f"{names[best]}{others}: {value}, against {measure.text(means[rival])} with "
                 f"{names[rival]}.")
    if averted[best] <= 0:
        return first
    costs = results.numbers("cost_mean").reshape(shape).sum(axis=0).mean(axis=1)
    extra = costs[best] - costs[0]
    price = (f", and costs {amount(abs(extra))} {'less' if extra < 0 else 'more'}"
             if analysis.has_costs else "")
    among = (" in all" if analysis.rows > 1 else "" if "population" in analysis.grid
             else f" among {number(analysis.people)} people")
    kind = analysis.averted.removeprefix("new ")
    second = (f"Against {names[0]}, {names[best]} averts {amount(averted[best])} "
              f"{kind}{among}{price}.")
    return second if analysis.is_about_burden else f"{first} {second}"


def _span(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys([percent(low), percent(high)]))


def _extreme(study: Study, measure: Measure, word: str, point: int) -> str:
    ties = int(np.count_nonzero(measure.at.value == measure.at.value[point])) - 1
    others = f", and at {counted(ties, 'other point')}" if ties else ""
    value = with_interval(measure.at[point], measure.text, INTERVAL)
    return f"It is {word}, {value},{study.at(point)}{others}."


def _meaning(study: Study) -> str:
    results, analysis = study.results, study.analysis
    if analysis.deterministic:
        sentences = ["The deterministic kernel never fades out, so prevalence is the answer."]
    elif analysis.is_about_burden:
        sentences = ["No strategy ends transmission in any run."]
    elif analysis.has_importation:
        sentences = [f"The chance of ever being free is {percent(one.at.value[0])}."
                     for one in study.measures[1:] if one.name == "fadeout" and results.points == 1]
    else:
        sentences = ["A run fades out on its first day without infection."]
    sentences += [one.phrase.replace("of elimination, with", "Elimination means") + "."
                  for one in analysis.headlines[1:] if one.heading == "eliminated"]
    if target := analysis.calibration:
        when = "on the day of the survey" if target["is_of_day"] else "on average over a year"
        ages = " in the ages surveyed" if target["is_by_age"] else ""
        sentences.append("Transmission is scaled to a prevalence of "
                         f"{_span(target['low'], target['high'])}{ages}, {when}.")
    if results.has("baseline_prevalence"):
        baselines = results.numbers("baseline_prevalence")
        sentences.append("Before any intervention, prevalence on day 0 is "
                         f"{_span(baselines.min(), baselines.max())}.")
    if analysis.method:
        samples = counted(results.length("sample"), "sample")
        sentences.append(f"The figures are averages over {samples} of the uncertain keys.")
    return " ".join(sentences)
