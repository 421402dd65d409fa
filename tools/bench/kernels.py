"""The whole program on one thread, against the baselines."""

import math
from pathlib import Path
from typing import Optional

import vectorised
from measure import EXAMPLES, Baseline, Timing, baseline, fadeout, line, probe, scenario

DAYS = 1825
ENDEMIC = """
model = "macdonald"
population = 1000
days = 1825
parameters = { reproduction_rate = 2, stability_index = 2.24 }
initial.prevalence = 0.446
"""
GARKI = """
model = "garki"
population = 1000
days = 1825
parameters.vectorial_capacity = 1
initial.prevalence = 0.5
"""


def per_run(path: Path, kernel: str, people: int, simd: Optional[str] = None) -> tuple[float, Timing]:
    """Seconds per replicate, in a run of about two seconds."""
    settings: dict[str, object] = {"kernel": kernel, "population": people}
    pilot = 512 if kernel == "binomial" else max(2_000_000 // people // 8, 16)
    seconds = fadeout(path, {**settings, "replicates": 8 * pilot}, simd=simd, repeats=1).seconds
    replicates = round(2 / seconds * 8 * pilot)
    timing = fadeout(path, {**settings, "replicates": replicates}, simd=simd)
    return timing.seconds / replicates / len(timing.points()), timing


def check_same_model(timing: Timing, other: Baseline, people: int) -> None:
    """A ratio means nothing unless both sides compute the same."""
    own = timing.points()[0]["final_prevalence"]
    if abs(own - other.prevalence) > 6 / math.sqrt(people * other.runs):
        raise SystemExit(f"a baseline's prevalence is {other.prevalence}, but fadeout's is {own}")


def compare(model: str, people: int, targets: dict[str, dict[str, Optional[float]]],
            floors: dict[str, float]) -> None:
    path = scenario("s.toml", GARKI if model == "garki" else ENDEMIC)
    others: dict[str, Baseline] = {}
    for kind in sorted({kind for wanted in targets.values() for kind in wanted}):
        if kind == "NumPy":
            seconds, prevalence = vectorised.endemic(people, 5000)
            others[kind] = Baseline(seconds / 5000, prevalence, 0, 5000)
        else:
            others[kind] = baseline(kind, model, people)
        line(f"{model}, {people:,} people: {kind}", others[kind].seconds_per_run / DAYS * 1e9, "ns/day")
    for name, wanted in targets.items():
        kernel, _, simd = name.partition(" ")
        seconds, timing = per_run(path, kernel, people, simd or None)
        line(f"  {name}", seconds / DAYS * 1e9, "ns/day")
        for kind, target in wanted.items():
            check_same_model(timing, others[kind], people)
            line("", others[kind].seconds_per_run / seconds, f"x {kind}", least=target)
        if name in floors:
            line("", seconds / DAYS * 1e9 / floors[name], "x floor")


def endemic() -> None:
    narrow, wide = probe("words")
    line("a 32-bit random word", narrow, "ns")
    line("a 64-bit random word", wide, "ns")

    def floors(people: int) -> dict[str, float]:
        """Two words a day for counts. For people, one for each who changes state."""
        infections = 0.554 * people * 2 * 0.005 * 0.446 / 2
        return {"binomial": 2 * narrow, "individual": 2 * infections * wide}
    compare("macdonald", 100, {"individual": {"G": 5, "L": None, "NumPy": None},
                               "binomial": {"G": 14, "NumPy": None},
                               "binomial avx2": {"G": 7}}, floors(100))
    compare("macdonald", 1000, {"individual": {"G": 4, "L": 120, "NumPy": None},
                                "binomial": {"G": 14, "NumPy": None},
                                "binomial avx2": {"G": 7},
                                "binomial portable": {"G": None}}, floors(1000))
    compare("macdonald", 52_000, {"individual": {"L": 300},
                                  "binomial": {"G": 6, "NumPy": None}}, floors(52_000))
    compare("macdonald", 1_000_000, {"binomial": {"G": 6, "NumPy": None}}, floors(1_000_000))


def garki() -> None:
    compare("garki", 1000, {"individual": {"L": 60}, "binomial": {"G": 8}}, {})


def campaign() -> None:
    arms = [baseline("G", "macdonald", 1000, coverage, every, seconds=0.3)
            for every in (60, 30) for coverage in (0.6, 0.7, 0.8)]
    plain = sum(arm.seconds_per_run for arm in arms) / len(arms)
    line("Kankiya grid: G", plain * 1e6, "us/run")
    for kernel, target in (("individual", 4), ("binomial", 12)):
        seconds, timing = per_run(EXAMPLES / "kankiya.toml", kernel, 1000)
        for arm, point in zip(arms, timing.points()):
            if abs(arm.faded - point["fadeout_probability"]) > 2 / math.sqrt(arm.runs):
                raise SystemExit(f"the baseline's fade-out is {arm.faded} at {point}")
        line(f"  {kernel}", seconds * 1e6, "us/run")
        line("", plain / seconds, "x G", least=target)
