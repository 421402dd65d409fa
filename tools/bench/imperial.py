"""The Imperial College model on one thread, in days of the G baseline."""

from pathlib import Path
from typing import Optional

from measure import Contender, Lap, baseline, fadeout, line, race, scenario

DAYS = 1825
VILLAGE = """
model = "imperial"
population = 10000
days = 1825
output.every = 30
initial.burn_in_days = 0
parameters.eir = 20
"""
SEASONS = """
parameters.rain_g0 = 0.285
parameters.rain_g1 = -0.318
parameters.rain_g2 = -0.002
parameters.rain_g3 = 0.116
parameters.rain_h1 = -0.331
parameters.rain_h2 = 0.293
parameters.rain_h3 = -0.062
"""
PROGRAMME = VILLAGE + SEASONS + """
parameters.treatment_coverage = 0.4
vector = [{ species = "gambiae", share = 0.5 }, { species = "arabiensis", share = 0.3 },
          { species = "funestus", share = 0.2 }]
intervention = [
  { type = "bed_nets", start = 0, every = 1095, coverage = 0.5 },
  { type = "spraying", start = 180, every = 365, coverage = 0.3 },
  { type = "vaccine", vaccine = "R21", start = 0, coverage = 0.8, booster_coverage = 0.8 }]
"""
NETS = VILLAGE + 'intervention = [{ name = "nets", type = "bed_nets", coverage = 0 }]\n'
COVERAGES = (0, 0.2, 0.4, 0.6, 0.8)


def contender(path: Path, settings: Optional[dict[str, object]] = None) -> Contender:
    def run(runs: int) -> Lap:
        timing = fadeout(path, {**(settings or {}), "replicates": runs}, repeats=1)
        return Lap(timing.seconds / runs, runs, [], [])
    return run


def imperial() -> None:
    village = scenario("village.toml", VILLAGE)
    laps = race({"G": baseline("G", "macdonald", 1000),
                 "1,000": contender(village, {"population": 1000}),
                 "10,000": contender(village),
                 "million": contender(village, {"population": 10**6}),
                 "EIR 1": contender(village, {"eir": 1}),
                 "programme": contender(scenario("programme.toml", PROGRAMME)),
                 "daily": contender(village, {"output.every": 1})}, seconds=2, laps=3)
    seconds = {name: lap.seconds_per_run for name, lap in laps.items()}
    line("a day of G", seconds["G"] / DAYS * 1e9, "ns")
    for name, target in [("1,000", 60), ("10,000", 550)]:
        line(f"{name} people, five years", seconds[name] * 1e3, "ms")
        line("  a day", seconds[name] / seconds["G"], "G", most=target)
    usual = seconds["10,000"]
    line("10^6 people, for each person", seconds["million"] / 100 / usual, "x", most=2)
    small, large = (fadeout(scenario("programme.toml", PROGRAMME), repeats=1,
                            settings={"population": people, "replicates": 1}).megabytes
                    for people in (1000, 10**6))
    bare = fadeout(village, {"population": 10**6, "replicates": 1}, repeats=1).megabytes
    line("  peak memory of the whole program", bare, "B each", most=150)
    line("  beyond that of 1,000 people, with the programme", large - small, "B each")
    line("EIR 1 against EIR 20", seconds["EIR 1"] / usual, "x", most=1 / 3)
    line("seasons, 3 species, nets, spraying, treatment and a vaccine",
         seconds["programme"] / usual, "x", most=2)
    line("output on every day", seconds["daily"] / usual, "x", most=2)


def shared_past() -> None:
    strategies = "".join(f'[[strategy]]\nname = "{one}"\nnets.coverage = {one}\n'
                         for one in COVERAGES)
    small = {"population": 100, "eir": 1}
    estimators: dict[str, dict[str, object]] = {
        "counting": {"replicates": 16},
        "precision": {**small, "replicates": 2000, "estimator.precision": 0.03},
        "splitting": {**small, "replicates": 320, "estimator.method": "splitting",
                      "estimator.particles": 20}}
    for name, own in estimators.items():
        settings: dict[str, object] = {"days": 1095, "initial.burn_in_days": 7300, **own}
        together = fadeout(scenario("s.toml", NETS + strategies), settings).seconds
        apart = sum(fadeout(scenario("s.toml", NETS), {**settings, "nets.coverage": one}).seconds
                    for one in COVERAGES)
        line(f"5 strategies after 20 years, against 5 studies, {name}", together / apart, "x",
             most=0.4)
    calibrated = VILLAGE + "calibrate = { prevalence = 0.3, min_age = 2, max_age = 10 }\n"
    line("calibrating one setting, without a burn-in",
         fadeout(scenario("s.toml", calibrated), {"replicates": 1}).seconds, "s")
