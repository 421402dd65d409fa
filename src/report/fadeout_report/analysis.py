"""The figures that `fadeout report` computes in the library, and sends on standard input."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass
from typing import Any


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

    @property
    def has_age(self) -> bool:
        return not math.isnan(self.age_from)


@dataclass(frozen=True)
class Outcome:
    name: str
    label: str
    unit: str
    is_standard: bool  # whether every model has it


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
    is_close: bool  # whether the second key's index is within the interval of the first


@dataclass(frozen=True)
class Analysis:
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
    notes: list[str]
    warnings: list[str]

    @property
    def deterministic(self) -> bool:
        return self.kernel == "deterministic"

    @property
    def surveys_in_run(self) -> list[Survey]:
        return [survey for survey in self.surveys if 0 <= survey.day <= self.days]


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _rankings(rows: list[dict[str, Any]]) -> list[Ranking]:
    rankings: dict[tuple[int, int], Ranking] = {}
    for row in rows:
        ranking = rankings.setdefault(
            (row["point"], row["outcome"]),
            Ranking(row["point"], row["outcome"], [], row["note"], row["is_close"]))
        if row["factor"] is not None:
            ranking.order.append(row["factor"])
    return list(rankings.values())


def parse_analysis(text: bytes) -> Analysis:
    data = json.loads(text.decode("utf-8", "replace"))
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
    return Analysis(
        data["model"], data["kernel"], int(data["days"]), data["method"], data["splitting"],
        featured, rounds, surveys, [Outcome(**row) for row in data["outcomes"]],
        [Series(**row) for row in data["series"]], [row["position"] for row in data["drawn_days"]],
        bands, _rankings(data["rankings"]), data.get("notes", []),
        [row["text"] for row in data["warnings"]])
