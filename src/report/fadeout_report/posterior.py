"""What a Bayesian fit learned from its data."""
from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterable

import numpy as np
from matplotlib import dates, ticker

from .analysis import Posterior, Row
from .canvas import BLUE, SKY, VERMILION, Plot, Renderer, label_ticks, wrapped
from .document import Amount, Column, Section, table_of
from .results import Floats
from .wording import ABSENT, capitalised, interval, key_title, number, percent

MAX_PANELS = 18
MAX_DISTRICTS = 6
_GREY = "#777777"
_SERIES = ("district", "place", "kind", "age_from", "age_to")

Panel = tuple[Plot, str, str]


def _numbers(rows: Iterable[Row], field: str) -> Floats:
    return np.array([row[field] for row in rows], dtype=float)


def _grouped(rows: list[Row], *fields: str) -> list[list[Row]]:
    groups: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[field] for field in fields), []).append(row)
    return list(groups.values())


def _value(value: float, more_digits: int = 0) -> str:
    return number(value, 3 + more_digits)


def _section(title: str, panels: list[Panel], count: int, renderer: Renderer,
             paragraph: str) -> Section:
    pictures, legend = renderer.panels(panels) if panels else ([], None)
    if count > len(panels):
        paragraph += (f" These are the first {len(panels)} of {count:,}; the command fadeout "
                      "export lists them all.")
    return Section(title, paragraphs=[paragraph], pictures=pictures, legend=legend)


def _times(plot: Plot, fit: Posterior, days: Floats) -> Floats:
    """Labels the axis of time, and returns the days' places on it."""
    if not fit.start_date:
        label_ticks(plot.axes.xaxis, number)
        plot.axes.set_xlabel("Time (days)")
        return days
    locator = dates.AutoDateLocator(minticks=3, maxticks=7)
    plot.axes.xaxis.set_major_locator(locator)
    plot.axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    plot.axes.set_xlabel("Date")
    origin = float(dates.date2num(datetime.date.fromisoformat(fit.start_date)))
    return np.asarray(origin + days * 365.2425 / fit.year_days, dtype=float)


def _estimates(fit: Posterior) -> Section:
    rows = fit.estimates
    has_districts = len(fit.fits) > 1
    columns = [
        *([Column("District", [row["district"] for row in rows], is_text=True)] * has_districts),
        Column("Key", [key_title(row["key"]) for row in rows], is_text=True),
        Column("Median", [Amount(_value(row["value"]), row["value"]) for row in rows]),
        Column("95% interval", [interval(row["low"], row["high"], _value) for row in rows]),
        Column("Before the data",
               [interval(row["prior_low"], row["prior_high"], _value) for row in rows]),
        Column("R-hat", [Amount(f"{row['r_hat']:.2f}", row["r_hat"]) for row in rows])]
    caption = "R-hat compares two independent samplers, and is near 1 if they agree."
    return Section("What the data say", lead=fit.answer.lead,
                   paragraphs=list(filter(None, [fit.answer.meaning])), notes=fit.notes,
                   table=table_of(columns, caption, is_sortable=has_districts))


def _districts(fit: Posterior) -> Section | None:
    if len(fit.fits) == 1:
        return None

    def amounts(field: str, form: Callable[[float], str]) -> list[Amount | str]:
        return [ABSENT if row[field] is None else Amount(form(row[field]), row[field])
                for row in fit.fits]

    return Section("Every district", table=table_of(
        [Column("District", [row["district"] for row in fit.fits], is_text=True),
         Column("Free at its last observation", amounts("free_now_probability", percent)),
         Column("Log evidence", amounts("log_evidence", number)),
         Column("Runs in a filter", amounts("particles", number))], is_sortable=True))


def _prior_and_posterior(draws: list[Row], quantiles: Floats, index: int) -> Panel:
    key, values = draws[0]["key"], _numbers(draws, "value")
    plot = Plot(draws[0]["district"], height=2.2)
    low, high = np.quantile(values, [0.002, 0.998])
    # The picture shows the prior as far as that leaves the posterior visible.
    reach = 2 * (high - low) or 1.0
    low, high = (min(low, max(quantiles[2], low - reach)),
                 max(high, min(quantiles[-3], high + reach)))
    edges = np.linspace(low, high if high > low else low + 1, 41)
    counts = np.histogram(values, edges)[0] / len(values)
    plot.explain(plot.axes.stairs(counts, edges, fill=True, color=SKY), "Posterior")
    shares = (np.arange(len(quantiles)) + 0.5) / len(quantiles)
    prior = np.diff(np.interp(edges, quantiles, shares))
    line, = plot.axes.plot((edges[1:] + edges[:-1]) / 2, prior, "--", color=_GREY)
    plot.explain(line, "Prior")
    plot.axes.set_yticks([])
    plot.axes.set_ylabel("Density")
    plot.axes.xaxis.set_major_locator(ticker.MaxNLocator(5))
    label_ticks(plot.axes.xaxis, number)
    plot.axes.set_xlabel(wrapped(key_title(key), 44))
    return plot, f"posterior-{index}", f"Prior and posterior of {key_title(key)}"


def _series_title(row: Row) -> str:
    ages = ("" if row["age_from"] is None else
            f"from {number(row['age_from'])} years" if row["age_to"] is None else
            f"{number(row['age_from'])} to {number(row['age_to'])} years")
    kind = "surveys" if row["kind"] == "survey" else row["kind"]
    return capitalised(", ".join(filter(None, [row["district"], row["place"], kind, ages])))


def _predictions(fit: Posterior, rows: list[Row], index: int) -> Panel:
    plot = Plot(_series_title(rows[0]))
    x = _times(plot, fit, _numbers(rows, "day"))
    low, high, seen = (_numbers(rows, field) for field in ("low", "high", "observed"))
    is_survey = rows[0]["kind"] == "survey"
    if is_survey or len(rows) < 8:
        bars = plot.axes.vlines(x, low, high, color=SKY, linewidth=5)
        bars.set_facecolor(SKY)
    else:
        bars = plot.axes.fill_between(x, low, high, step="mid", color=SKY, alpha=0.6, linewidth=0)
    plot.explain(bars, "95% range")
    mean, = plot.axes.plot(x, _numbers(rows, "expected"), "_" if is_survey else "-", color=BLUE,
                           linewidth=1)
    plot.explain(mean, "Expected")
    is_outside = (seen < low) | (seen > high)
    for chosen, colour, marker, label in ((~is_outside, "black", "o", "Observed"),
                                          (is_outside, VERMILION, "D", "Outside its range")):
        if chosen.any():
            dots, = plot.axes.plot(x[chosen], seen[chosen], marker, color=colour, markersize=3)
            plot.explain(dots, label)
    top = max(high.max(), seen.max())
    if is_survey:
        plot.percent_axis("Prevalence", top)
    else:
        plot.axes.set_ylim(-0.02 * max(top, 1), 1.05 * max(top, 1))
        plot.axes.yaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
        label_ticks(plot.axes.yaxis, number)
        plot.axes.set_ylabel("Cases")
    return plot, f"predictions-{index}", f"{_series_title(rows[0])}, observed and expected"


def _transmission(fit: Posterior, rows: list[Row], index: int) -> Panel:
    plot = Plot(rows[0]["district"])
    x = _times(plot, fit, _numbers(rows, "day"))
    low, high = _numbers(rows, "low"), _numbers(rows, "high")
    plot.explain(plot.axes.fill_between(x, low, high, step="post", color=SKY, alpha=0.6,
                                        linewidth=0), "95% interval")
    plot.explain(plot.axes.step(x, _numbers(rows, "value"), where="post", color=BLUE)[0], "Median")
    plot.axes.set_yscale("log", base=2)
    if math.log2(high.max() / low.min()) < 2:
        plot.axes.yaxis.set_major_locator(ticker.MaxNLocator(5))
    label_ticks(plot.axes.yaxis, number)
    plot.axes.set_ylabel("Times the level at the start")
    return plot, f"drift-{index}", "Transmission over time"


def _quiet_months(rows: list[Row], index: int) -> Panel:
    plot = Plot(rows[0]["district"])
    plot.axes.plot(_numbers(rows, "months"), _numbers(rows, "free_probability"), "o-", color=BLUE,
                   markersize=3)
    plot.percent_axis("Chance of being free", 1)
    plot.axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    plot.axes.set_xlabel("Further months without a reported case")
    return plot, f"quiet-months-{index}", "The chance of being free, after months without a case"


def posterior_sections(fit: Posterior, renderer: Renderer) -> list[Section]:
    priors = {rows[0]["key"]: _numbers(rows, "value") for rows in _grouped(fit.priors, "key")}
    keys = _grouped(fit.draws, "district", "key")
    series = _grouped(fit.observations, *_SERIES)
    drifts = _grouped(fit.transmission, "district")
    quiet = [rows for rows in _grouped(fit.quiet_months, "district")
             if len(rows) > 1 and rows[-1]["free_probability"] >= 0.01]
    sections = [
        _section("Is it gone?", [_quiet_months(rows, i) for i, rows in
                                 enumerate(quiet[:MAX_DISTRICTS])], len(quiet), renderer,
                 "The chance that no infection is left, in people or in mosquitoes, if the "
                 "reports go on and have no case. The curve ends where so quiet a time would be "
                 "too rare to simulate."),
        _section("Observed and expected", [_predictions(fit, rows, i) for i, rows in
                                           enumerate(series[:MAX_PANELS])], len(series), renderer,
                 "Each range is what the fitted model expects, given only the earlier "
                 "observations. About one observation in twenty should lie outside."),
        _section("Transmission over time", [_transmission(fit, rows, i) for i, rows in
                                            enumerate(drifts[:MAX_DISTRICTS])], len(drifts),
                 renderer, "This is the drift that the data ask for, beyond what the seasons and "
                 "the interventions do."),
        _section("Prior and posterior",
                 [_prior_and_posterior(rows, priors[rows[0]["key"]], i)
                  for i, rows in enumerate(keys[:MAX_PANELS])], len(fit.estimates), renderer,
                 "Where the two differ, the data have taught something.")]
    return [*filter(None, [_estimates(fit), _districts(fit)]),
            *(section for section in sections if section.pictures)]
