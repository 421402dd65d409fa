"""Solving for a key against a grid, and a study of many districts."""

import json
import math

from measure import EXAMPLES, ONE_CORE, PROGRAM, fadeout, line, scenario, timed

TOLERANCE = 0.005
TARGET = 0.9
SOLVE = f"""
[solve]
key = "mda.coverage"
min = 0
max = 1
outcome = "fadeout_probability"
target = {TARGET}
"""


def solve() -> None:
    """The grid has a point at every 0.01, so that one lies within the tolerance of the answer,
    and just the replicates that give such a point an interval of the tolerance."""
    text = (EXAMPLES / "kankiya.toml").read_text().partition("[grid]")[0]
    path = scenario("s.toml", text + SOLVE)
    for kernel in ("individual", "binomial"):
        timings = [timed([*ONE_CORE, PROGRAM, "solve", path, "--quiet", "--format", "json",
                          "--threads", 1, f"--set=kernel={kernel}", f"--set=seed={seed}"])
                   for seed in range(10)]
        found = [json.loads(timing.printed)["points"][0] for timing in timings]
        value = sum(row["value"] for row in found) / len(found)
        below, above = (fadeout(path, {"kernel": kernel, "mda.coverage": value + step,
                                       "replicates": 50_000}, repeats=1).points()[0]
                        ["fadeout_probability"] for step in (-0.01, 0.01))
        slope = (above - below) / 0.02
        replicates = math.ceil(TARGET * (1 - TARGET) * (1.96 / (slope * TOLERANCE)) ** 2)
        grid = fadeout(
            scenario("grid.toml",
                     text + '[grid]\n"mda.coverage" = {from = 0, to = 1, count = 101}'),
            {"kernel": kernel, "replicates": replicates, "output.every": 1825})
        seconds = sum(timing.seconds for timing in timings) / len(timings)
        line(f"least coverage for Kankiya, mean of 10 seeds, {kernel}", seconds, "s")
        line("  widest half-interval", max(row["high"] - row["low"] for row in found) / 2, "",
             most=TOLERANCE)
        line(f"  against a grid of 101 x {replicates:,}", seconds / grid.seconds, "of it", most=0.1)


def districts() -> None:
    rows = "".join(f"district {i},{500 + 37 * i},{0.02 + 0.0004 * i:.4f}\n" for i in range(1000))
    scenario("districts.csv", "name,population,calibrate.prevalence\n" + rows)
    text = (EXAMPLES / "island.toml").read_text() + '[points]\nfile = "districts.csv"\n'
    timing = fadeout(scenario("s.toml", text), {"replicates": 100}, repeats=1)
    line("1,000 calibrated districts x 6 strategies x 100", timing.seconds, "s")
    line("", timing.megabytes, "MB")
