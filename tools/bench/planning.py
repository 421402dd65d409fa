"""What [burden] adds to a study, a budget over many districts, and reading series into R."""
import shutil
import subprocess
from pathlib import Path

from measure import EXAMPLES, ONE_CORE, OUTPUT, PROGRAM, ROOT, fadeout, line, scenario, timed

BURDEN: dict[str, object] = {"burden.people": 1e6, "burden.discount_rate": 0.03}
WORKLOADS: list[tuple[str, dict[str, object]]] = [
    ("seasonal-district", {"replicates": 4}),
    ("seasonal-district", {"replicates": 40, "population": 500}),
    ("island", {"kernel": "individual", "replicates": 1500}),
    ("island", {"kernel": "binomial", "replicates": 4000}),
    ("kankiya", {"kernel": "individual"}),
    ("kankiya", {"kernel": "binomial"})]
COUNTRY = """
model = "macdonald"
kernel = "binomial"
population = 5000
days = 365
replicates = 8
parameters = { recovery_rate = 0.02, stability_index = 2 }
initial.equilibrium = true
output = { every = 365, trajectories = 0 }
points.file = "districts.csv"
burden = {}
intervention = [{ name = "irs", type = "vector_control" }]
"""
READ_IN_R = """
library(fadeout)
options(fadeout.program = commandArgs(TRUE))
result <- fadeout_open("series.h5")
fastest <- function(read) min(replicate(5, system.time(read())[["elapsed"]]))
cat(fastest(function() as.data.frame(result, table = "series")),
    fastest(function() read.csv("series.csv")))
"""


def burden() -> None:
    """The two take turns, so that a slow spell of the machine hits both."""
    for name, settings in WORKLOADS:
        laps = [[fadeout(EXAMPLES / f"{name}.toml", own, repeats=1).seconds
                 for own in (settings | BURDEN, settings)] for _ in range(5)]
        with_it, without = (min(lap[i] for lap in laps) for i in range(2))
        line(f"{name}, {', '.join(map(str, settings.values()))}: with [burden]", with_it / without,
             "x", most=1.05)


def allocate() -> None:
    scenario("districts.csv", "name,reproduction_rate,burden.people\n" + "".join(
        f"district {i},{1.3 + i % 41 / 100},{20000 + 7919 * i % 500000}\n" for i in range(1000)))
    strategies = "".join(f'[[strategy]]\nname = "level {i}"\nirs.density_cut = {i / 100}\n'
                         f"irs.unit_cost = {i * (1 + i / 50 + i % 5 / 20) / 40}\n"
                         for i in range(64))
    fadeout(scenario("s.toml", COUNTRY + strategies), {}, threads=2, repeats=1)
    result = OUTPUT.rename("country.h5")
    summary, plan, curve = (timed([*ONE_CORE, PROGRAM, *words, result], 3).seconds for words in (
        ["summary"], ["allocate", "--budget=2e8"], ["allocate", "--curve"]))
    line("one budget for 1,000 districts x 64 strategies", plan, "s")
    line("  against `summary`", plan / summary, "x", most=3)
    line("  the curve of 101 budgets", curve, "s")


def r_series() -> None:
    if not shutil.which("Rscript"):
        print("  R is not installed")
        return
    Path("library").mkdir()
    subprocess.run(["R", "CMD", "INSTALL", "-l", "library", ROOT / "src" / "bindings" / "r"],
                   check=True, capture_output=True)
    fadeout(EXAMPLES / "island.toml", {"days": 9999, "output.every": 1, "replicates": 20},
            repeats=1)
    timed([PROGRAM, "export", OUTPUT.rename("series.h5"), "series", "-o", "series.csv"])
    ours, theirs = timed(["env", "R_LIBS=library", "Rscript", scenario("read.R", READ_IN_R),
                          PROGRAM]).figures()
    line("60,000 rows of series into R, against read.csv", ours / theirs, "x", most=1.2)
