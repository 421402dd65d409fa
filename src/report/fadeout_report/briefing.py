"""What `fadeout report` works out by the scenario's rules and sends on standard input."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass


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
class Briefing:
    model: str
    kernel: str
    days: int
    method: str
    splitting: bool
    featured: list[int]
    rounds: dict[int, list[Round]]
    surveys: list[Survey]
    notes: list[str]

    @property
    def deterministic(self) -> bool:
        return self.kernel == "deterministic"

    @property
    def surveys_in_run(self) -> list[Survey]:
        return [survey for survey in self.surveys if 0 <= survey.day <= self.days]


def parse_briefing(text: bytes) -> Briefing:
    data = json.loads(text.decode("utf-8", "replace"))
    featured = [int(row["point"]) for row in data["featured"]]
    rounds: dict[int, list[Round]] = {point: [] for point in featured}
    for row in data["rounds"]:
        rounds[int(row["point"])].append(
            Round(row["name"], row["type"], row["first_day"], row["last_day"]))
    surveys = [Survey(**{name: math.nan if value is None else value for name, value in row.items()})
               for row in data["surveys"]]
    return Briefing(data["model"], data["kernel"], int(data["days"]), data["method"],
                    data["splitting"], featured, rounds, surveys, data.get("notes", []))
