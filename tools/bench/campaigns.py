"""The individual kernel on what real campaigns have: traits, ages and every intervention."""

from pathlib import Path

from kernels import DAYS
from measure import EXAMPLES, Contender, Lap, baseline, fadeout, line, race, scenario

COMMON = f"days = {DAYS}\npopulation = 1000\ninitial.prevalence = 0.5\n"
MACDONALD = """model = "macdonald"
parameters.reproduction_rate = 4
parameters.stability_index = 2.24
"""
GARKI = """model = "garki"
parameters.vectorial_capacity = 1
"""
ROUNDS = """[[intervention]]
type = "mass_treatment"
every = 180
coverage = 0.6
"""
SURVEILLANCE = """intervention = [{ type = "importation", rate = 0.03 },
                { type = "case_detection", every = 1, coverage = 0.005 }]
"""

# Each workload's scenario, and its target as a multiple of the baseline's time.
WORKLOADS = {
    "rounds": (MACDONALD + ROUNDS, 0.45),
    "field-rounds": (
        MACDONALD + ROUNDS + "duration = 14\nprotection_days = 30\nnever_treated = 0.1", 0.6),
    "correlated": (MACDONALD + ROUNDS + "correlation = 0.5", 0.6),
    "surveillance": (MACDONALD + SURVEILLANCE, 0.7),
    "exposure-1": (MACDONALD + "parameters.exposure_cv = 1\n" + ROUNDS, 1.5),
    "exposure-2": (MACDONALD + "parameters.exposure_cv = 2\n" + ROUNDS, 2),
    "garki": (GARKI, 0.8),
    "garki-rounds": (GARKI + ROUNDS, 1),
    "garki-ages": (GARKI + "output.age_groups = [[1, 5], [5, 15], [15, 90]]", 1.5),
    "garki-exposure": (GARKI + "parameters.exposure_cv = 1", 2),
}
LATEST = 0  # asks for no results revision
# Revision 1 runs these as later ones do.
SWEPT = ("rounds", "garki")


def contender(path: Path, people: int, revision: int) -> Contender:
    def run(runs: int) -> Lap:
        timing = fadeout(path, {"population": people, "replicates": runs}, repeats=1,
                         revision=revision)
        return Lap(timing.seconds / runs, runs, [], [])
    return run


def workloads() -> None:
    """Against the G baseline on the endemic 1,000 people, for the same runs and days."""
    for name, (text, target) in WORKLOADS.items():
        laps = race({"G": baseline("G", "macdonald", 1000),
                     name: contender(scenario("s.toml", COMMON + text), 1000, LATEST)})
        own = laps[name].seconds_per_run
        line(name, own / DAYS * 1e9, "ns/day")
        line("", own / laps["G"].seconds_per_run, "G", most=target)


def populations() -> None:
    """The event kernel against the plain one, at three sizes."""
    for name, (text, _) in WORKLOADS.items():
        if name in SWEPT:
            continue
        path = scenario("s.toml", COMMON + text)
        for people in (100, 1000, 52_000):
            laps = race({"plain": contender(path, people, 1),
                         "tuned": contender(path, people, LATEST)}, seconds=0.5, laps=3)
            own = laps["tuned"].seconds_per_run
            line(f"{name}, {people:,} people", own * 1e6, "us/run")
            line("", laps["plain"].seconds_per_run / own, "x plain")


def kankiya_as_run() -> None:
    settings = {"kernel": "individual", "exposure_cv": 1, "uncertainty.samples": 16}
    plain, tuned = (fadeout(EXAMPLES / "kankiya-as-run.toml", settings, revision=revision).seconds
                    for revision in (1, LATEST))
    line("52,000 people of unequal exposure, 16 samples of 8", tuned, "s")
    line("", plain / tuned, "x plain")
