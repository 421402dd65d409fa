"""Districts with a history: their runs, their calibration, and the reading of their tables."""

import math
from pathlib import Path

from measure import ONE_CORE, PROGRAM, fadeout, line, scenario, timed

YEARS = range(2000, 2025)
RAIN = {"g0": 0.285, "g1": -0.318, "g2": -0.002, "g3": 0.116, "h1": -0.331, "h2": 0.293,
        "h3": -0.062}
SETTING = """
model = "imperial"
population = 10000
start_year = 2000
days = 9125
replicates = 8
initial.burn_in_days = 0
output = { every = 30, age_groups = [[0, 5], [5, 15], [15, 100], [2, 10]] }
vector = [{ species = "gambiae", share = 0.4 }, { species = "arabiensis", share = 0.4 },
          { species = "funestus" }]
parameters.eir = 60
"""
REGULAR = SETTING + "".join(f"parameters.rain_{term} = {RAIN[term]}\n" for term in RAIN) + """
parameters.treatment_coverage = 0.4
intervention = [
  { type = "bed_nets", start = 153, every = 365, coverage = 0.15 },
  { type = "spraying", start = 3790, every = 365, coverage = 0.1 },
  { type = "mass_treatment", drug = "SP-AQ", min_age = 0.25, max_age = 5, start = 5660, \
every = 91, coverage = 0.7 }]
"""
HISTORY = SETTING + """
points.file = "districts.csv"
demography.file = "deaths.csv"
series = [{ parameter = "rainfall", file = "rain.csv" }]
intervention = [
  { type = "case_treatment", drug = "AL", file = "treatment.csv" },
  { type = "bed_nets", product = "pyrethroid_only", file = "nets.csv" },
  { type = "spraying", product = "actellic", file = "spraying.csv" },
  { type = "mass_treatment", drug = "SP-AQ", min_age = 0.25, max_age = 5, file = "smc.csv" }]
"""


def write_country(districts: int) -> None:
    """Every table has rows for each district, whose programme is like that of REGULAR."""
    ages = [(1, 0.07), *((age, 0.03 + (age / 110) ** 5) for age in range(5, 105, 5))]
    tables = {
        "districts": ("population", ["10000"]),
        "deaths": ("year,age_to,death_rate",
                   [f"{year},{age},{rate:.4f}" for year in YEARS for age, rate in ages]),
        "rain": ("year,month,rainfall",
                 [f"{year},{month},{max(1, 60 - 110 * math.cos((month - 2) / 1.91)):.1f}"
                  for year in YEARS for month in range(1, 13)]),
        "treatment": ("year,coverage", [f"{year},0.4" for year in YEARS]),
        "nets": ("date,coverage,resistance",
                 [f"{year}-06-02,0.15,{0.03 * (year - 2000):.2f}" for year in YEARS]),
        "spraying": ("date,coverage", [f"{year}-05-20,0.1" for year in YEARS[10:]]),
        "smc": ("day,coverage", [f"{day},0.7" for day in range(5660, 9125, 91)]),
        "surveys": ("year,age_from,age_to,prevalence",
                    [f"{year},2,10,{0.6 - 0.012 * (year - 2000):.3f}" for year in YEARS])}
    for name, (header, rows) in tables.items():
        Path(f"{name}.csv").write_text(f"site,{header}\n" + "".join(
            f"district {i},{row}\n" for i in range(districts) for row in rows))


def seconds_of(text: str, **settings: object) -> float:
    return fadeout(scenario("s.toml", text), settings).seconds


def histories() -> None:
    write_country(1)
    one_run = seconds_of(HISTORY) / 8
    line("a district with its history, for 25 years", one_run * 1e3, "ms")
    line("  against one with regular rounds", 8 * one_run / seconds_of(REGULAR), "x", most=1.3)

    calibrated = HISTORY.replace("parameters.eir = 60\n", "") + 'calibrate.file = "surveys.csv"\n'
    costs = []
    for seed in range(3):
        few, more = (seconds_of(calibrated, seed=seed, replicates=runs) for runs in (1, 5))
        costs.append(4 * few / (more - few) - 1)
    line("calibrating it to 25 yearly prevalences", sum(costs) / len(costs), "runs", most=6)

    weekly = SETTING + """
        intervention = [{ type = "bed_nets", every = 7, coverage = 0.0032 },
                        { type = "spraying", every = 90, coverage = 0.05 }]"""
    by_then = [seconds_of(weekly, population=2000, days=365 * years) for years in (10, 20, 40, 50)]
    line("weekly nets and quarterly spraying: years 40 to 50 against 10 to 20",
         (by_then[3] - by_then[2]) / (by_then[1] - by_then[0]), "x", most=1.15)

    write_country(1000)
    check = timed([*ONE_CORE, PROGRAM, "check", scenario("s.toml", HISTORY), "--threads=1"], 1)
    line("reading and checking 1,000 such districts, against one run of each",
         100 * check.seconds / (1000 * one_run), "%", most=1)
    line("  peak memory", check.megabytes, "MB", most=500)
