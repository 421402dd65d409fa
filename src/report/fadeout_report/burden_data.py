"""The library's figures on the real people, and on the plan for them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

Row = dict[str, Any]
YearSums = dict[str, dict[int, list[tuple[float, float, float]]]]
"""By the figure's label and then by strategy: each year's value, with the ends of its band."""


@dataclass(frozen=True)
class Burden:
    leads: bool  # whether it is the answer
    currency: str
    unit: str  # DALY or case
    first_year: int  # of the window
    last_year: int
    totals: list[Row]  # over the districts, by strategy and then by point of the grid
    years: YearSums
    districts: list[Row]


@dataclass(frozen=True)
class Plan:
    """Without a budget there is only the curve."""

    unit: str  # of the gains
    is_chance: bool
    sentences: dict[str, str]  # by part
    districts: list[Row]
    totals: Row
    steps: list[Row]
    curve: list[Row]
    years: YearSums
    notes: list[str]


def _year_sums(rows: list[Row]) -> YearSums:
    sums: YearSums = {}
    for row in rows:
        value, low, high = (math.nan if row[end] is None else row[end]
                            for end in ("value", "low", "high"))
        sums.setdefault(row["figure"], {}).setdefault(row["group"], []).append((value, low, high))
    return sums


def burden_in(data: Row) -> Burden | None:
    if "burden" not in data:
        return None
    return Burden(**data["burden"][0], totals=data["burden_totals"],
                  years=_year_sums(data["year_sums"]), districts=data["districts"])


def plan_in(data: Row) -> Plan:
    sentences = {part: " ".join(row["text"] for row in data["answer"] if row["part"] == part)
                 for part in ("lead", "detail", "costs", "meaning")}
    return Plan(data["unit"], data["is_chance"], sentences, data.get("plan", []),
                data.get("totals", [{}])[0], data.get("steps", []), data["curve"],
                _year_sums(data.get("year_sums", [])), data["notes"])
