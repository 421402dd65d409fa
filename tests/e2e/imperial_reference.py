"""The scenarios of tests/data/imperial-reference.csv, and the comparison with its figures.

The figures were measured from the R package malariasimulation 3.0.0 (Imperial College, MIT
licence): the mean and standard error of 6 runs of 10,000 people. Run this file to print the table
of docs/explanation/validation.md.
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
    }.items()}}

with open(ROOT / "tests" / "data" / "imperial-reference.csv") as file:
    REFERENCE = list(csv.DictReader(file))


def yearly_measures(found):
    """A year's mornings are our days 0 to 364, and lie between the output days."""
    def of_interval(series):
        return series[1:].reshape(4, 73).mean(axis=1)

    def of_morning(series):
        return of_interval(np.append(0, 0.6 * series[:-1] + 0.4 * series[1:]))

    return {"microscopy_2_10": of_morning(found["prevalence_by_age"][0, 0]),
            "pcr_all": of_morning(found["true_prevalence_mean"][0]),
            "clinical_under_5": 365 * of_interval(found["clinical_incidence_by_age"][0, 1]),
            "clinical_all": 365 * of_interval(found["clinical_incidence_mean"][0]),
            "severe_all": 365 * of_interval(found["severe_incidence_mean"][0]),
            "eir": of_interval(found["eir_mean"][0])}


def compare(name, folder=Path(), runs=48):
    """Returns the measure, our figure, the reference's and their z, for each of 24 figures."""
    ours = yearly_measures(run(write(folder / "s.toml", SCENARIOS[name]), *sets(replicates=runs),
                               output=folder / "out.h5"))
    rows = []
    for row in REFERENCE:
        if row["scenario"] == name:
            own, mean = ours[row["measure"]][int(row["year"]) - 1], float(row["mean"])
            # The factor allows for our own error, and the floor for an error that is too small.
            rows.append((row["measure"], own, mean,
                         (own - mean) / np.hypot(1.1 * float(row["se"]), 0.005 * own)))
    return rows


def rms_z(rows):
    return np.sqrt(np.mean([z * z for *_, z in rows]))


def biases(rows):
    return {measure: np.mean([own / mean - 1 for name, own, mean, _ in rows if name == measure])
            for measure in dict.fromkeys(row[0] for row in rows)}


def main():
    with tempfile.TemporaryDirectory() as folder:
        found = {name: compare(name, Path(folder)) for name in SCENARIOS}
    found["all"] = [row for rows in found.values() for row in rows]
    for name, rows in found.items():
        cells = " | ".join(f"{100 * bias:+.1f}" for bias in biases(rows).values())
        print(f"| `{name}` | {rms_z(rows):.2f} | {cells} |")


if __name__ == "__main__":
    main()
