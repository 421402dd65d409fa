"""The scenarios of tests/data/imperial-reference.csv, and the comparison with its figures.

The figures were measured from the R package malariasimulation 3.0.0 (Imperial College, MIT
licence): the mean and standard error of 5 or 6 runs of 10,000 people. Run this file to print the
table of docs/explanation/validation.md.
"""

import csv
import tempfile
from pathlib import Path

import numpy as np

from harness import ROOT, run, sets, write

HEAD = """
model = "imperial"
population = 10000
days = 1460
output = { every = 5, age_groups = [[2, 10.0027], [0, 5]], quantiles = [] }
initial = { equilibrium = true, burn_in_days = 0 }
[parameters]
"""
SEASONS = """
rain_g0 = 0.285
rain_g1 = -0.318
rain_g2 = -0.002
rain_g3 = 0.116
rain_h1 = -0.331
rain_h2 = 0.293
rain_h3 = -0.062
"""


def intervention(kind, on, coverage, more=""):
    return f'[[intervention]]\ntype = "{kind}"\non = {on}\ncoverage = {coverage}\n{more}\n'


MDA = intervention("mass_treatment", [365, 395, 425], 0.8, 'drug = "DHA-PQP"')
SPECIES = "".join(f'[[vector]]\nspecies = "{name}"\nshare = {share}\n' for name, share
                  in {"gambiae": 0.5, "arabiensis": 0.3, "funestus": 0.2}.items())
SMC_DAYS = [first + 30 * i for first in (565, 930, 1295) for i in range(4)]
DEATHS = "day,age_to,death_rate\n" + "".join(
    f"{day},{age},{rate * (young if age <= 5 else 1)}\n" for day, young in ((0, 1), (731, 0.5))
    for age, rate in {1: 0.08, 5: 0.035, 15: 0.03, 30: 0.035, 45: 0.042, 60: 0.05, 80: 0.09,
                      100: 0.25}.items())
RESISTANCE = 'treatment_coverage = 0.6\n[[drug]]\nname = "AL"\nslow_clearance_days = 15\n'
RESISTANCE += "".join(
    f'[[series]]\nparameter = "AL.{key}"\ninterpolation = "step"\ndays = [0, 366, 731]\n'
    f"values = {values}\n" for key, values in {
        "resistant_share": [0.8, 0.8, 0.9], "early_failure": [0.3, 0, 0.6],
        "slow_clearance": [0, 0.9, 0.7]}.items())
PMC_AGES = (70, 98, 274, 365, 456)
LARVAL = """
[[vector]]
species = "gambiae"
share = 0.6
[[vector]]
species = "funestus"
[[intervention]]
type = "larval_control"
on = [365, 730, 1095]
gambiae.habitat_cut = [0.5, 0.8, 0]
funestus.habitat_cut = [0, 0.6, -0.5]
"""
BOOSTERS = 'vaccine = "R21"\nbooster_coverage = [0.8, 0.9]\nbooster_days = 365\n'
SCENARIOS = {
    **{f"eir{eir}": f"{HEAD}eir = {eir}" for eir in (1, 10, 20, 50)},
    **{name: f"{HEAD}eir = 20\n{text}" for name, text in {
        "treatment": 'treatment_coverage = 0.4\ndrug = "AL"',
        "seasonal": SEASONS,
        "nets": intervention("bed_nets", [365], 0.8),
        "spraying": intervention("spraying", [365], 0.8),
        "mda": MDA,
        "mda_correlated": MDA + "correlation = 0.9",
        "smc": SEASONS + intervention("mass_treatment", SMC_DAYS, 0.8,
                                      'drug = "SP-AQ"\nmin_age = 0.25\nmax_age = 5'),
        "mass_rtss": intervention("vaccine", [365], 0.8,
                                  'vaccine = "RTSS"\nmin_age = 0.4164\nbooster_coverage = 0.8'),
        "routine_r21": intervention("vaccine", [365], 0.9,
                                    'vaccine = "R21"\nat_age = 0.4164\nbooster_coverage = 0.8'),
        "three_species": (SPECIES + intervention("bed_nets", [365], 0.5)
                          + intervention("spraying", [365, 730], 0.5)),
        "demography": '[demography]\nfile = "deaths.csv"',
        "resistance": RESISTANCE,
        "pmc": intervention("mass_treatment", [366, 1096], [0.8, 0.4],
                            f'drug = "SP-AQ"\nat_age = {[age / 365 for age in PMC_AGES]}'),
        "larval": LARVAL,
        "r21_hybrid": SEASONS + intervention(
            "vaccine", [1], 0.9,
            BOOSTERS + "at_age = 0.4164\nbooster_day_of_year = 170\nmin_wait_days = 182"),
        "r21_seasonal": SEASONS + intervention("vaccine", [80, 445, 810, 1175], 0.9,
                                               BOOSTERS + "min_age = 0.4164\nmax_age = 1.4164"),
    }.items()}}


def of_interval(series):
    return series[1:].reshape(4, 73).mean(axis=1)


def of_morning(series):
    """A year's mornings are our days 0 to 364, and lie between the output days."""
    return of_interval(np.append(0, 0.6 * series[:-1] + 0.4 * series[1:]))


def shared_measures(found):
    return {"microscopy_2_10": of_morning(found["prevalence_by_age"][0, 0]),
            "pcr_all": of_morning(found["true_prevalence_mean"][0]),
            "clinical_under_5": 365 * of_interval(found["clinical_incidence_by_age"][0, 1]),
            "clinical_all": 365 * of_interval(found["clinical_incidence_mean"][0]),
            "eir": of_interval(found["eir_mean"][0])}


def yearly_measures(found):
    return {**shared_measures(found),
            "severe_all": 365 * of_interval(found["severe_incidence_mean"][0])}


def compare_with(model, name, text, measures, folder, runs=48):
    """Returns the measure, our figure, the reference's and their z, for each figure."""
    ours = measures(run(write(folder / "s.toml", text), *sets(replicates=runs),
                        output=folder / "out.h5"))
    with open(ROOT / "tests" / "data" / f"{model}-reference.csv") as file:
        reference = [row for row in csv.DictReader(file) if row["scenario"] == name]
    rows = []
    for row in reference:
        own, mean = ours[row["measure"]][int(row["year"]) - 1], float(row["mean"])
        # The factor allows for our own error, and the floor for an error that is too small.
        rows.append((row["measure"], own, mean,
                     (own - mean) / np.hypot(1.1 * float(row["se"]), 0.005 * own)))
    return rows


def compare(name, folder=Path(), runs=48):
    write(folder / "deaths.csv", DEATHS)
    return compare_with("imperial", name, SCENARIOS[name], yearly_measures, folder, runs)


def rms_z(rows):
    return np.sqrt(np.mean([z * z for *_, z in rows]))


def biases(rows):
    return {measure: np.mean([own / mean - 1 for name, own, mean, _ in rows if name == measure])
            for measure in dict.fromkeys(row[0] for row in rows)}


VILLAGES = {
    "alone": (100, "eir = 0.1"),
    "mda": (300, "eir = 1\n" + intervention("mass_treatment", [30, 60, 90], 0.8,
                                            'drug = "DHA-PQP"')),
    "nets_treatment": (100, "eir = 0.5\ntreatment_coverage = 0.4\n"
                       + intervention("bed_nets", [1], 0.8)),
    "seasonal": (150, "eir = 0.2\ntreatment_coverage = 0.6\nrainfall_floor = 0.02" + SEASONS)}


def compare_fadeout(folder=Path(), runs=4000):
    """Returns the z of each figure in tests/data/fadeout-reference.csv, which are from the same
    package, and how many of its runs faded out beside how many we expect."""
    with open(ROOT / "tests" / "data" / "fadeout-reference.csv") as file:
        rows = list(csv.DictReader(file))
    scores, faded, expected = {}, 0, 0
    for name, (people, text) in VILLAGES.items():
        ours = run(write(folder / "s.toml", HEAD + text), output=folder / "out.h5",
                   *sets(population=people, days=730, replicates=runs, output__every=73))
        for row in (row for row in rows if row["scenario"] == name):
            at, theirs, count = int(row["day"]) // 73, float(row["mean"]), int(row["runs"])
            chance = ours["fadeout_by_day"][0, at]
            is_chance = row["measure"] == "faded_out"
            mean, spread = ((chance, np.sqrt(chance * (1 - chance))) if is_chance
                            else (ours["prevalence_mean"][0, at], ours["prevalence_sd"][0, at]))
            if spread > 0:
                scores.setdefault(name, []).append(
                    (mean - theirs) / (spread * np.sqrt(1 / runs + 1 / count)))
            if is_chance and at == 10:
                faded, expected = faded + theirs * count, expected + chance * count
    return scores, round(faded), expected


def main():
    with tempfile.TemporaryDirectory() as folder:
        found = {name: compare(name, Path(folder)) for name in SCENARIOS}
        scores, faded, expected = compare_fadeout(Path(folder))
    print(f"{faded} runs faded out, and {expected:.0f} were expected; the RMS of z is",
          {name: round(float(np.sqrt(np.mean(np.square(z)))), 2) for name, z in scores.items()})
    found["all"] = [row for rows in found.values() for row in rows]
    for name, rows in found.items():
        cells = " | ".join(f"{100 * bias:+.1f}" for bias in biases(rows).values())
        print(f"| `{name}` | {rms_z(rows):.2f} | {cells} |")


if __name__ == "__main__":
    main()
