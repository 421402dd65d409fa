"""The Imperial College model beside the R packages that simulate it, on one core."""

import shutil
from pathlib import Path

import h5py

from gains import DAILY
from imperial import DAYS, contender
from measure import ONE_CORE, OUTPUT, fadeout, line, race, scenario, timed

EIR = 20
# malariasimulation takes up to minutes for one run, so it gets only one.
ATTEMPTS = {"malariasimulation": 1, "malariasimple": 3}


def peer(package: str, people: int) -> list[float]:
    """Returns its seconds and its prevalence, or nothing if it is not installed."""
    if not shutil.which("Rscript"):
        return []
    words = [*ONE_CORE, "Rscript", Path(__file__).with_suffix(".R"), package, people, DAYS, EIR]
    return min(timed(words).figures() for _ in range(ATTEMPTS[package]))


def peers() -> None:
    """A peer's time leaves out the start of R and the loading of the package."""
    path = scenario("s.toml", DAILY)
    for people in (1000, 10_000, 100_000):
        settings: dict[str, object] = {"population": people, "eir": EIR}
        each = race({"": contender(path, settings)}, laps=3)[""].seconds_per_run
        alone = fadeout(path, {**settings, "replicates": 1}, repeats=3).seconds
        with h5py.File(OUTPUT) as file:
            prevalence = file["prevalence_by_age"][()].mean()
        line(f"{people:,} people, five years, daily output: a run among many", each, "s")
        line("  the whole command for one run", alone, "s")
        for package in ATTEMPTS:
            if not (found := peer(package, people)):
                print(f"  {package} is skipped: R does not have it")
                continue
            line(f"  {package}", found[0], "s")
            line("    against our whole command", found[0] / alone, "x time", least=1)
            line("    its prevalence at ages 2 to 10, against ours", found[1] / prevalence, "x")
