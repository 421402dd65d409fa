"""The whole program on one thread, against the baselines."""

import functools
import math
from typing import Optional

import vectorised
from measure import EXAMPLES, Lap, baseline, line, probe, program, race, scenario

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


def check_same_model(own: Lap, other: Lap, people: int) -> None:
    """A ratio means nothing unless both sides compute the same."""
    if len(own.faded) == 1:
        agree = abs(own.prevalence[0] - other.prevalence[0]) <= 6 / math.sqrt(people * other.runs)
    else:
        agree = all(abs(a - b) <= 2 / math.sqrt(other.runs) for a, b in zip(own.faded, other.faded))
    if not agree:
        raise SystemExit(f"a baseline gives {other}, but fadeout gives {own}")


@functools.cache
def word_seconds() -> tuple[float, float]:
    narrow, wide = probe("words")
    line("a 32-bit random word", narrow, "ns")
    line("a 64-bit random word", wide, "ns")
    return narrow * 1e-9, wide * 1e-9


def floor(kernel: str, model: str, lap: Lap) -> float:
    """The seconds of a run's random words alone: one for each binomial draw, or for people two for
    each case, to start and to end it."""
    narrow, wide = word_seconds()
    if kernel == "individual":
        return 2 * lap.new_cases * wide
    return (11 if model == "garki" else 2) * lap.days_lived * narrow


def compare(model: str, people: int, targets: dict[str, dict[str, Optional[float]]]) -> None:
    word_seconds()
    path = scenario("s.toml", GARKI if model == "garki" else ENDEMIC)
    kinds = sorted({kind for wanted in targets.values() for kind in wanted})
    contenders = {kind: baseline(kind, model, people) for kind in kinds}
    if "NumPy" in kinds:
        contenders["NumPy"] = lambda runs: vectorised.endemic(people, max(runs, 2000))
    for name in targets:
        kernel, _, simd = name.partition(" ")
        contenders[name] = program(path, kernel, people, simd or None)
    laps = race(contenders)
    daily = {name: lap.seconds_per_run / DAYS * 1e9 for name, lap in laps.items()}
    for kind in kinds:
        line(f"{model}, {people:,} people: {kind}", daily[kind], "ns/day")
    for name, wanted in targets.items():
        line(f"  {name}", daily[name], "ns/day")
        for kind, target in wanted.items():
            check_same_model(laps[name], laps[kind], people)
            line("", daily[kind] / daily[name], f"x {kind}", least=target)
        if " " not in name:
            line("", laps[name].seconds_per_run / floor(name, model, laps[name]), "x floor")


def endemic() -> None:
    compare("macdonald", 100, {"individual": {"G": 5, "L": None, "NumPy": None},
                               "binomial": {"G": 14, "NumPy": None},
                               "binomial avx2": {"G": 7}})
    compare("macdonald", 1000, {"individual": {"G": 4, "L": 120, "NumPy": None},
                                "binomial": {"G": 14, "NumPy": None},
                                "binomial avx2": {"G": 7},
                                "binomial portable": {"G": None}})
    compare("macdonald", 52_000, {"individual": {"L": 300},
                                  "binomial": {"G": 6, "NumPy": None}})
    compare("macdonald", 1_000_000, {"binomial": {"G": 6, "NumPy": None}})


def garki() -> None:
    compare("garki", 1000, {"individual": {"L": 60}, "binomial": {"G": 8}})


def campaign() -> None:
    arms = [(coverage, every) for every in (60, 30) for coverage in (0.6, 0.7, 0.8)]
    targets = {"individual": 4, "binomial": 12}
    word_seconds()
    laps = race({"G": baseline("G", "macdonald", 1000, arms),
                 **{name: program(EXAMPLES / "kankiya.toml", name, 1000) for name in targets}})
    each = {name: lap.seconds_per_run / len(arms) * 1e6 for name, lap in laps.items()}
    line("Kankiya grid: G", each["G"], "us/run")
    for kernel, target in targets.items():
        check_same_model(laps[kernel], laps["G"], 1000)
        line(f"  {kernel}", each[kernel], "us/run")
        line("", each["G"] / each[kernel], "x G", least=target)
        line("", laps[kernel].seconds_per_run / floor(kernel, "macdonald", laps[kernel]), "x floor")
