"""Regions of many linked places."""

import random
from pathlib import Path

from measure import Timing, fadeout, foresight, line, scenario

DAYS = 1825
RUNS = 32
HEAD = f"""
model = "macdonald"
days = {DAYS}
replicates = {RUNS}
parameters.stability_index = 2.24
initial.prevalence = 0.446
output.every = 30
"""


def villages(count: int) -> dict[str, Path]:
    """Villages of 500 people, each with its own rate, and with links to 10 of its 80 neighbours."""
    rng = random.Random(1)
    scenario(f"villages{count}.csv", "name,population,reproduction_rate\n" + "".join(
        f"v{i},500,{rng.uniform(1.5, 2.5):.3f}\n" for i in range(count)))
    steps = [step for step in range(-40, 41) if step]
    scenario(f"trips{count}.csv", "from,to,share\n" + "".join(
        f"v{i},v{(i + step) % count},0.005\n"
        for i in range(count) for step in rng.sample(steps, 10)))
    unlinked = f'{HEAD}places.file = "villages{count}.csv"\n'
    return {name: scenario(f"{name}{count}.toml", text) for name, text in {
        "linked": unlinked + f'movement.file = "trips{count}.csv"\n',
        "unlinked": unlinked,
        "points": unlinked.replace("places.file", "points.file")}.items()}


def fastest(paths: dict[str, Path], settings: dict[str, object], laps: int) -> dict[str, Timing]:
    """They take turns, so a slow spell of the machine hits them all."""
    rounds = [{name: fadeout(path, settings, repeats=1) for name, path in paths.items()}
              for _ in range(laps)]
    return {name: min((one[name] for one in rounds), key=lambda timing: timing.seconds)
            for name in paths}


def places() -> None:
    small, large = villages(1000), villages(10_000)
    for kernel, allowed in (("binomial", 1.5), ("individual", 2)):
        best = fastest(small, {"kernel": kernel}, laps=5)
        linked = best["linked"].seconds
        line(f"a day of one of 1,000 linked places, {kernel}", 1e6 * linked / (DAYS * RUNS), "ns")
        line("  against the same places unlinked", linked / best["unlinked"].seconds, "x",
             most=allowed)
        line("  against the same villages as [points]", linked / best["points"].seconds, "x")
        best = fastest({"small": small["linked"], "large": large["linked"]},
                       {"kernel": kernel, "replicates": 16}, laps=3)
        line("  ten times the places: time", best["large"].seconds / best["small"].seconds, "x",
             most=11)
        line("  ten times the places: memory", best["large"].megabytes / best["small"].megabytes,
             "x", most=11)
        line("  10,000 places on two threads, yearly output", fadeout(
            large["linked"], {"kernel": kernel, "replicates": 4, "output.every": 365}, threads=2,
            repeats=1).megabytes, "MB", most=2000)
        for name, path in (("1,000", small["linked"]), ("10,000", large["linked"])):
            foresight(f"{name} places", path, {"kernel": kernel, "replicates": 16})
    one_run(small["linked"])


def one_run(path: Path) -> None:
    """One long run against as many days in short ones. With empty lanes it would take 8 times as
    long."""
    settings: dict[str, object] = {"kernel": "binomial", "output.every": 365}
    many = fadeout(path, settings, repeats=3)
    one = fadeout(path, {**settings, "replicates": 1, "days": DAYS * RUNS}, repeats=3)
    line(f"a day of 1 replicate against a day of {RUNS}, binomial", one.seconds / many.seconds, "x",
         most=1.5)
