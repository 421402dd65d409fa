"""A filter against an ensemble, and a whole Bayesian fit on threads and ranks."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import ONE_CORE, PROGRAM, Timing, fadeout, line, probe, scenario, timed

MONTHS = 36
MACDONALD = """
model = "macdonald"
population = 1000
parameters = { reproduction_rate = 1.3, recovery_rate = 0.02, incubation_days = 10 }
initial.equilibrium = true
"""
VILLAGE = 'model = "{}"\npopulation = 1000\nparameters = {{ eir = {}, treatment_coverage = 0.5 }}\n'


@dataclass
class Workload:
    """The counts are what the scenario expects, so that filter and ensemble do like work."""
    text: str
    key: str
    value: float
    series: str
    runs: int

    def write(self) -> Path:
        path = scenario("plain.toml", f"{self.text}days = {30 * MONTHS}\noutput.every = 30\n")
        fadeout(path, {"replicates": 64}, repeats=1)
        rows = json.loads(timed([PROGRAM, "export", Path("bench.h5").rename("made.h5"), "series",
                                 "--format=json"]).printed)
        scenario("cases.csv", "day,cases\n" + "".join(
            f"{row['day']},{round(30_000 * row[self.series])}\n" for row in rows[1:]))
        return scenario("fit.toml", path.read_text() + f"""
            [fit]
            method = "bayesian"
            observations = "cases.csv"
            parameters.{self.key} = {{ min = {0.8 * self.value}, max = {1.25 * self.value} }}""")


WORKLOADS = {
    "binomial": Workload(MACDONALD + 'kernel = "binomial"\n', "reproduction_rate", 1.3,
                         "incidence_mean", 256),
    "individual": Workload(MACDONALD, "reproduction_rate", 1.3, "incidence_mean", 128),
    "imperial": Workload(VILLAGE.format("imperial", 2), "eir", 2, "reported_incidence_mean", 16),
    "vivax": Workload(VILLAGE.format("vivax", 0.5), "eir", 0.5, "reported_incidence_mean", 16)}


def fit(settings: dict[str, object], threads: int = 1, ranks: int = 0) -> Timing:
    launcher = ["mpirun", "-np", str(ranks)] if ranks else ONE_CORE if threads == 1 else []
    return timed([*launcher, PROGRAM, "fit", "fit.toml", "--quiet", "--format=json", "--threads",
                  threads, *(f"--set={key}={value}" for key, value in settings.items())], 2)


def figures_of(timing: Timing) -> dict[str, Any]:
    return dict(json.loads(timing.printed)["fits"][0])


def filters() -> None:
    """The time of a filter is that of the whole command."""
    for name, workload in WORKLOADS.items():
        path = workload.write()
        settings: dict[str, object] = {"fit.particles": workload.runs,
                                       "fit.samples": 128 if name == "binomial" else 32}
        whole = fit(settings)
        days = figures_of(whole)["days_simulated"]
        runs = round(days / (30 * MONTHS) / 2)
        ensemble = fadeout(Path("plain.toml"), {"replicates": runs}).seconds / (runs * 30 * MONTHS)
        line(f"{name}: a day in a filter of {workload.runs} runs", whole.seconds / days * 1e9, "ns")
        line("  its rate against an ensemble's", ensemble * days / whole.seconds, "x",
             least=0.7 if name == "binomial" else 0.6)
        inside = min(probe("filters", path, *(f"{key}={value}" for key, value in settings.items()))
                     for _ in range(2))[0]
        line("  the fit's time that is spent in filters", 100 * inside / whole.seconds, "%",
             least=85)


def posterior() -> None:
    path = WORKLOADS["binomial"].write()
    settings: dict[str, object] = {"fit.drift": 0.1}
    one = fit(settings)
    line(f"a fit to {MONTHS} counts with drift, as it tunes itself, on one core", one.seconds, "s")
    line("  two threads against one", one.seconds / fit(settings, 2).seconds, "x", least=1.85)
    line("  two ranks against one thread", one.seconds / fit(settings, 1, 2).seconds, "x",
         least=1.85)
    check = [PROGRAM, "check", path, "--format=json"]
    foreseen = json.loads(timed([*check, "--threads=1", "--set=fit.drift=0.1"]).printed)
    line("  the time that `check` foresees, over the true one",
         foreseen["fit_seconds"] / one.seconds, "x")

    scenario("cases.csv", "day,cases\n5,100\n")
    scenario("fit.toml", VILLAGE.format("imperial", 2).replace("1000", "20000") + """days = 5
        burden.people = 200000
        fit = { observations = "cases.csv", samples = 32, particles = 64, overdispersion = 1, \
parameters.eir = { min = 1, max = 4 } }""")
    megabytes = [fit({}, threads).megabytes for threads in (1, 2)]
    line("peak memory with 64 runs of 20,000 people, on one thread", megabytes[0], "MB")
    line("  on two threads", megabytes[1] / megabytes[0], "x", most=2)
    foreseen = json.loads(timed([*check, "--threads=2"]).printed)
    line("  what `check` foresees, over the true one",
         foreseen["fit_memory_bytes"] / 1e6 / megabytes[1], "x")
