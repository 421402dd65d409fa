"""The figures that `fadeout report` computes in the library, and sends on standard input."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass, fields, replace
from typing import Any

from .burden_data import Burden, Plan, burden_in, plan_in

Row = dict[str, Any]
Interval = tuple[float, float, float]  # a value and the ends of its 95% interval


@dataclass(frozen=True)
class Round:
    name: str
    type: str
    first_day: float
    last_day: float


@dataclass(frozen=True)
class Survey:
    """The interval and the ages are NaN where the table has none."""

    day: float
    prevalence: float
    low: float
    high: float
    age_from: float
    age_to: float
    district: float = math.nan  # its row of [points]; NaN: it is drawn on all

    @property
    def has_age(self) -> bool:
        return not math.isnan(self.age_from)


@dataclass(frozen=True)
class SiteFit:
    """How one level of transmission fits the surveys of a district or a place."""

    name: str
    miss: float
    is_poor: bool
    surveys: list[Survey]
    fitted: list[float]


@dataclass(frozen=True)
class Place:
    """The coordinates are NaN where the scenario has none."""

    name: str
    residents: float
    latitude: float
    longitude: float

    @property
    def has_coordinates(self) -> bool:
        return not math.isnan(self.latitude)


@dataclass(frozen=True)
class Outcome:
    name: str
    label: str
    unit: str
    is_of_model: bool  # whether only this model has it


@dataclass(frozen=True)
class Series:
    name: str
    data_set: str
    label: str
    unit: str
    factor: float  # converts the data set's values to the unit
    is_since_last_day: bool  # whether it counts from the output day before


@dataclass(frozen=True)
class Ranking:
    """The note is a caveat on the indices or, if there are none, the reason for that."""

    point: int
    outcome: int
    order: list[int]  # the keys that have an index, the most influential first
    note: str
    is_leading: bool  # whether the answer gives this ranking


@dataclass(frozen=True)
class Headline:
    outcome: str
    label: str

    @property
    def is_chance(self) -> bool:
        return self.outcome != "final_prevalence"


@dataclass(frozen=True)
class Answer:
    """The library's sentences, with a paragraph for each part. Any but the lead may be empty."""

    lead: str
    detail: str
    costs: str
    meaning: str


@dataclass(frozen=True)
class Analysis:
    """Of one file from `fadeout run`."""
    title: str
    has_importation: bool
    has_costs: bool
    rows: int  # of [points], or 1
    strategy_count: int  # 0 if the scenario has none
    largest_population: float
    best: int  # a point that has the best strategy and values of the grid
    averted: str  # the kind of cases that cases_averted counts
    is_about_burden: bool  # whether no run comes near to fading out, and cases are the question
    answer: Answer
    over_rows: list[Row]  # by strategy: how the first headline varies over [points]
    sensitivity_notes: list[str]
    headlines: list[Headline]  # the answer, and then the other chances that are worth showing
    grid: list[str]
    listed: dict[int, Interval]  # the points of the table, with their differences in the answer
    strategies: list[Row]  # totals over [points], by strategy and then by grid point
    model: str
    kernel: str
    days: int
    method: str
    splitting: bool
    featured: list[int]
    rounds: dict[int, list[Round]]
    surveys: list[Survey]
    outcomes: list[Outcome]
    series: list[Series]
    drawn_days: list[int]  # positions among the output days
    fadeout_bands: dict[int, tuple[list[float], list[float]]]  # by point, on the drawn days
    rankings: list[Ranking]
    places: list[Place]
    links: list[tuple[int, int]]  # the pairs of places between which most people move
    site_fits: list[SiteFit]  # the worst first
    notes: list[str]
    uncertain_keys: list[str]
    ranges: list[tuple[float, float]]  # by point: what the keys allow of the first headline
    chances_of_best: list[float]  # by strategy
    information: list[Row]  # the worth of knowing all keys, and then each
    burden: Burden | None
    plan: Plan | None = None

    @property
    def leads_with_burden(self) -> bool:
        return self.burden is not None and self.burden.leads

    @property
    def deterministic(self) -> bool:
        return self.kernel == "deterministic"

    @property
    def surveys_in_run(self) -> list[Survey]:
        return [survey for survey in self.surveys if 0 <= survey.day <= self.days]


@dataclass(frozen=True)
class Solved:
    """Of one file from `fadeout solve`."""
    title: str
    key: str
    unit: str
    is_whole: bool
    outcome: str  # as it would stand in a sentence
    is_probability: bool
    is_share: bool
    target: float
    is_of_a_study: bool  # whether one of the studies on the page has its scenario
    grid: list[str]
    answer: Answer
    points: list[Row]
    notes: list[str]


@dataclass(frozen=True)
class Comparison:
    """Of several files from `fadeout run`."""
    headline: Headline | None
    names: list[str]  # of the studies
    answer: Answer
    points: list[Row]
    notes: list[str]


@dataclass(frozen=True)
class Posterior:
    """The tables of a Bayesian fit."""

    path: str
    title: str
    model: str
    start_date: str
    year_days: float
    answer: Answer
    notes: list[str]
    estimates: list[Row]
    fits: list[Row]
    observations: list[Row]
    quiet_months: list[Row]
    transmission: list[Row]
    priors: list[Row]
    draws: list[Row]


@dataclass(frozen=True)
class Analyses:
    studies: list[Analysis]
    solved: list[Solved]
    comparison: Comparison | None
    warnings: list[str]
    posteriors: list[Posterior]


def interval_in(row: Row, name: str) -> Interval:
    return (_number(row.get(name)), _number(row.get(name + "_low")),
            _number(row.get(name + "_high")))


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _answer(data: Row) -> Answer:
    return Answer(*(" ".join(row["text"] for row in data["answer"] if row["part"] == part.name)
                    for part in fields(Answer)))


def _rankings(rows: list[dict[str, Any]]) -> list[Ranking]:
    rankings: dict[tuple[int, int], Ranking] = {}
    for row in rows:
        ranking = rankings.setdefault(
            (row["point"], row["outcome"]),
            Ranking(row["point"], row["outcome"], [], row["note"], row["is_leading"]))
        if row["factor"] is not None:
            ranking.order.append(row["factor"])
    return list(rankings.values())


def _site_fits(data: Row) -> list[SiteFit]:
    fits = [SiteFit(row["name"], _number(row["miss"]), row["is_poor"], [], [])
            for row in data["site_fits"]]
    for row in data["fitted_surveys"]:
        own = fits[row["site"]]
        own.surveys.append(Survey(row["day"], row["prevalence"], _number(row["low"]),
                                  _number(row["high"]), math.nan, math.nan))
        own.fitted.append(_number(row["fitted"]))
    return fits


def _study(data: Row) -> Analysis:
    featured = [int(row["point"]) for row in data["featured"]]
    rounds: dict[int, list[Round]] = {point: [] for point in featured}
    for row in data["rounds"]:
        rounds[int(row["point"])].append(
            Round(row["name"], row["type"], row["first_day"], row["last_day"]))
    surveys = [Survey(**{name: _number(value) for name, value in row.items()})
               for row in data["surveys"]]
    bands: dict[int, tuple[list[float], list[float]]] = {point: ([], []) for point in featured}
    for row in data["fadeout_bands"]:
        low, high = bands[row["point"]]
        low.append(_number(row["low"]))
        high.append(_number(row["high"]))
    listed = {row["point"]: (_number(row["value"]), _number(row["low"]), _number(row["high"]))
              for row in data["listed"]}
    return Analysis(
        data["title"], data["has_importation"], data["has_costs"], data["rows"],
        data["strategy_count"], data["largest_population"], data["best"],
        data["averted"], data["is_about_burden"],
        _answer(data), data["over_rows"], [row["text"] for row in data["sensitivity_notes"]],
        [Headline(**row) for row in data["headlines"]], [row["key"] for row in data["grid"]],
        listed, data.get("strategies", []),
        data["model"], data["kernel"], int(data["days"]), data["method"], data["splitting"],
        featured, rounds, surveys, [Outcome(**row) for row in data["outcomes"]],
        [Series(**row) for row in data["series"]], [row["position"] for row in data["drawn_days"]],
        bands, _rankings(data["rankings"]),
        [Place(row["name"], row["residents"], _number(row["latitude"]), _number(row["longitude"]))
         for row in data["places"]],
        [(row["home"], row["visited"]) for row in data["links"]], _site_fits(data), data["notes"],
        [row["key"] for row in data["uncertain_keys"]],
        [(_number(row["low"]), _number(row["high"])) for row in data["ranges"]],
        [row["chance"] for row in data.get("chances_of_best", [])], data.get("information", []),
        burden_in(data))


def _solved(data: Row) -> Solved:
    return Solved(data["title"], data["key"], data["unit"], data["is_whole"], data["outcome"],
                  data["is_probability"], data["is_share"], data["target"], data["is_of_a_study"],
                  [row["key"] for row in data["grid"]], _answer(data), data["points"],
                  data["notes"])


def _posterior(data: Row) -> Posterior:
    own: Row = {**data, "answer": _answer(data)}
    return Posterior(**{field.name: own[field.name] for field in fields(Posterior)})


def _comparison(data: Row) -> Comparison:
    return Comparison(next((Headline(**row) for row in data["headlines"]), None),
                      [row["name"] for row in data["files"]], _answer(data), data["points"],
                      data["notes"])


def parse_analyses(text: bytes) -> Analyses:
    return analyses_of(json.loads(text.decode("utf-8", "replace")))


def analyses_of(documents: list[Row]) -> Analyses:
    def of_kind(kind: str) -> list[Row]:
        return [document for document in documents if document["kind"] == kind]

    studies: list[Analysis] = []
    for document in documents:
        if document["kind"] == "study":
            studies.append(_study(document))
        elif document["kind"] == "plan":
            studies[-1] = replace(studies[-1], plan=plan_in(document))
    return Analyses(studies, list(map(_solved, of_kind("solved"))),
                    next(map(_comparison, of_kind("comparison")), None),
                    of_kind("warnings")[0]["notes"], list(map(_posterior, of_kind("posterior"))))
