"""The scenarios of tests/data/vivax-reference.csv, and the comparison with its figures.

The figures were measured from the R package malariasimulation 3.0.0 (Imperial College, MIT
licence), with two faults mended: the mean and standard error of 6 runs of 5,000 people. Run this
file to print the table of docs/explanation/validation.md.
"""

import tempfile
from pathlib import Path

import imperial_reference
from imperial_reference import SEASONS, biases, intervention, of_interval, of_morning, rms_z

HEAD = imperial_reference.HEAD.replace("imperial", "vivax").replace("10000", "5000")
SCENARIOS = {
    **{f"eir{eir}": f"{HEAD}eir = {eir}" for eir in (0.5, 5, 20)},
    "cq": HEAD + "eir = 5\ntreatment_coverage = 0.6",
    "cq_pq": HEAD + 'eir = 1\ntreatment_coverage = 0.6\ndrug = "CQ+PQ"',
    "mda_cq_tq": HEAD + "eir = 5\n" + intervention("mass_treatment", [365, 395, 425], 0.8,
                                                   'drug = "CQ+TQ"'),
    "seasonal_nets": HEAD + "eir = 5" + SEASONS + intervention("bed_nets", [730], 0.8)}


def yearly_measures(found):
    return {**imperial_reference.shared_measures(found),
            "microscopy_all": of_morning(found["prevalence_mean"][0]),
            "infections_all": 365 * of_interval(found["incidence_mean"][0]),
            "relapses_all": 365 * of_interval(found["relapse_incidence_mean"][0]),
            "hypnozoites_all": of_morning(found["hypnozoite_prevalence_mean"][0]),
            "batches_all": of_morning(found["hypnozoite_batches_mean"][0])}


def compare(name, folder=Path()):
    return imperial_reference.compare_with("vivax", name, SCENARIOS[name], yearly_measures, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        everything = {name: compare(name, Path(scratch)) for name in SCENARIOS}
    everything["all"] = [row for rows in everything.values() for row in rows]
    for name, rows in everything.items():
        print(name, f"{rms_z(rows):.2f}",
              {measure: f"{100 * bias:+.1f}" for measure, bias in biases(rows).items()})
