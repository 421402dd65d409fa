"""The program's speed against that of the last release, on the same work and in one run."""

from pathlib import Path

import campaigns
from imperial import SEASONS
from measure import ONE_CORE, OUTPUT, PROGRAM, line, scenario, timed
from release import released_program

VILLAGE = """
model = "imperial"
population = 300
days = 1825
output.every = 30
parameters = { eir = 2, treatment_coverage = 0.4, drug = "AL" }
intervention = [{ type = "bed_nets", start = 30, every = 1095, coverage = 0.3 },
                { type = "mass_treatment", drug = "DHA-PQP", on = [60, 90], coverage = 0.6 }]
"""
DISTRICT = """
model = "imperial"
population = 10000
days = 9125
initial.burn_in_days = 1825
output = { every = 30, age_groups = [[0, 5], [5, 15], [15, 100], [2, 10]] }
parameters.eir = 60
parameters.treatment_coverage = 0.4
parameters.drug = "AL"
vector = [{ species = "gambiae", share = 0.4 }, { species = "arabiensis", share = 0.4 },
          { species = "funestus" }]
intervention = [
  { type = "bed_nets", start = 153, every = 365, coverage = 0.15 },
  { type = "spraying", start = 3790, every = 365, coverage = 0.1 },
  { type = "mass_treatment", drug = "SP-AQ", min_age = 0.25, max_age = 5, start = 5660, \
every = 91, coverage = 0.7 }]
""" + SEASONS
DAILY = """
model = "imperial"
population = 10000
days = 1825
parameters.eir = 20
output = { every = 1, age_groups = [[2, 10]] }
"""
HISTORY = """
model = "imperial"
population = 500
days = 10220
replicates = 32
parameters = { eir = 20, treatment_coverage = 0.4 }
intervention = [
  { name = "past", type = "bed_nets", start = 30, every = 1095, rounds = 8, coverage = 0.3 },
  { name = "future", type = "bed_nets", start = 9125, every = 365, coverage = 0.5 }]
solve = { key = "future.coverage", min = 0, max = 1, outcome = "final_prevalence", \
target = 0.15, tolerance = 0.01 }
"""

# Each has a scenario, its settings, and the gain that is the target.
WORKLOADS: dict[str, tuple[str, str, float]] = {
    "a village of 300": (VILLAGE, "replicates=2000", 2.5),
    "  of 150, at an EIR of 0.3": (VILLAGE, "replicates=3000 population=150 eir=0.3", 2.5),
    "a district's history": (DISTRICT, "replicates=8", 1.5),
    "  at an EIR of 10": (DISTRICT, "replicates=8 eir=10", 1.5),
    "daily output, 10,000 people": (DAILY, "replicates=40", 2),
    "daily output, 100,000 people": (DAILY, "replicates=4 population=100000", 2),
    **{name: (campaigns.COMMON + campaigns.WORKLOADS[name][0], "replicates=10000", 1.4)
       for name in ("field-rounds", "surveillance", "garki-rounds", "garki-exposure")}}


def seconds_of(program: Path, command: str, settings: str) -> float:
    return timed([*ONE_CORE, program, command, "s.toml", "-o", OUTPUT, "--quiet", "--threads=1",
                  *(f"--set={one}" for one in settings.split())]).seconds


def gains() -> None:
    """The two programs take turns, and each counts its fastest lap."""
    programs = (released_program(), PROGRAM)
    for name, (text, settings, target) in WORKLOADS.items():
        scenario("s.toml", text)
        laps = [[seconds_of(program, "run", settings) for program in programs] for _ in range(5)]
        before, now = (min(lap[turn] for lap in laps) for turn in (0, 1))
        line(name, before / now, "x faster", least=target)

    # The length of a search varies much with its seed.
    scenario("s.toml", HISTORY)
    before, now = (sum(seconds_of(program, "solve", f"seed={seed}") for seed in range(1, 5))
                   for program in programs)
    line("solving for a coverage after 25 years of history, 4 seeds", now / before, "x time",
         most=0.25)
