"""Intervals of the right width, and figures that say when they are undefined."""

import re
from pathlib import Path

import numpy as np
import pytest
import xarray

from harness import ENDEMIC, as_json, call, fadeout, rows_of, run, sets, warnings_in, write

CAMPAIGN = """
model = "macdonald"
kernel = "binomial"
population = 200
days = 1095
replicates = 100
parameters = { reproduction_rate = 2, stability_index = 2 }
initial.equilibrium = true
output = { every = 1095, replicates = false }
intervention = [{ name = "mda", type = "mass_treatment", every = 90 }]
[uncertainty]
method = "lhs"
samples = 64
parameters.mda.coverage = { distribution = "uniform", min = 0.2, max = 0.9 }
"""
COUNTS = """
model = "macdonald"
kernel = "binomial"
population = 2000
days = 360
{}
[fit]
observations = "t.csv"
parameters.reproduction_rate = {{ min = 0, max = 30 }}
"""


def counts(every, values):
    write("t.csv", "day,cases\n" + "".join(f"{every * i},{n}\n" for i, n in enumerate(values, 1)))


@pytest.mark.parametrize("method", ["lhs", "sobol"])
def test_the_interval_of_an_even_design_is_near_the_spread_between_seeds(method):
    scenario = write("s.toml", CAMPAIGN)
    runs = [run(scenario, *sets(seed=seed, uncertainty__method=method)) for seed in range(24)]
    value, low, high = (np.array([data["fadeout_probability" + end][0] for data in runs])
                        for end in ("", "_low", "_high"))
    assert 0.7 < np.mean(high - low) / (2 * 1.96 * value.std(ddof=1)) < 1.7
    assert np.count_nonzero((low < value.mean()) & (value.mean() < high)) >= 20


def test_the_difference_between_two_policies_gains_from_the_design_too():
    scenario = write("s.toml", CAMPAIGN + "[grid]\nmda.every = [90, 60]")
    widths = {}
    for method in ("random", "lhs"):
        run(scenario, *sets(uncertainty__method=method))
        row = as_json("summary", "out.h5")["points"][1]
        widths[method] = (row["fadeout_probability_difference_high"]
                          - row["fadeout_probability_difference_low"])
    assert 0 < widths["lhs"] < widths["random"] / 3


def test_two_modes_are_both_named_and_both_drawn():
    counts(30, [23, 15, 19, 14, 20, 17, 22, 18, 21, 16, 19, 20])
    scenario = write("s.toml",
                     COUNTS.format("parameters.stability_index = 2.24\ninitial.equilibrium = true"))
    fit = as_json("fit", scenario)
    estimate = fit["estimates"]["reproduction_rate"]
    assert estimate["low"] < 1.15 and estimate["high"] > 3.09
    note, = (note for note in fit["notes"] if "cannot tell 2 separate fits apart" in note)
    assert sorted(map(float, re.findall(r"rate = ([\d.]+)", note))) == pytest.approx([1.15, 3.09],
                                                                                     abs=0.02)
    draws = np.loadtxt("s-draws.csv", skiprows=1)
    low, high = np.abs(draws - 1.15) < 0.15, np.abs(draws - 3.09) < 0.15
    assert np.all(low | high) and min(low[:50].sum(), high[:50].sum()) >= 5
    assert as_json("fit", scenario, ranks=2) == fit


def test_a_share_of_cases_may_be_reported():
    counts(28, [1, 3, 8, 16, 33, 55])
    scenario = write("s.toml", COUNTS.format(
        "parameters = { stability_index = 4, incubation_days = 17 }\ninitial.cases = 5"))

    def fit(*words):
        result = as_json("fit", scenario, "--samples", 20, *words)
        estimate = result["estimates"]["reproduction_rate"]
        return result, estimate["low"] < 12 < estimate["high"]
    plain, holds = fit()
    assert not holds and any("Every case is taken to be counted" in note for note in plain["notes"])
    known, holds = fit(*sets(fit__reporting=0.25))
    assert holds and not any("Every case" in note for note in known.get("notes", []))
    fitted, holds = fit(*sets(fit__reporting="{ min = 0.05, max = 1 }"))
    assert holds and fitted["estimates"]["fit.reporting"]["low"] < 0.25

    # The draws have a column for the share, which a run has no use for.
    head, hint = Path("s-fitted.toml").read_text().split("add:\n")
    said = fadeout("check", write("next.toml", head + "\n" + hint.replace("# ", ""))).stderr
    assert "left out: fit.reporting" in said and warnings_in(said) == []
    write("t.csv", "day,prevalence\n5,0.1\n")
    assert "is for case counts" in fadeout("fit", scenario, *sets(fit__reporting=0.5),
                                           status=2).stderr


def with_draws(header, rows):
    write("t.csv", header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return write("s.toml", ENDEMIC + '[uncertainty]\nmethod = "table"\nfile = "t.csv"')


def test_keys_that_move_together_have_no_rank_correlation():
    rates = np.linspace(0.6, 1.5, 12)
    scenario = with_draws("reproduction_rate,stability_index,recovery_rate",
                          zip(rates, 2 * rates, np.roll(rates, 5)[::-1] / 50))
    data = run(scenario)
    for end in ("", "_low", "_high"):
        assert np.isnan(data["prcc" + end][0, 0]).tolist() == [True, True, False]
    reason = "reproduction_rate and stability_index move together"
    assert reason in fadeout("summary", "out.h5").stdout
    rows = rows_of(fadeout("export", "out.h5", "sensitivity").stdout)[:3]
    assert [(row["rank"], reason in row["note"]) for row in rows] == [("1", False), ("", True),
                                                                      ("", True)]


def test_nothing_uncertain_is_printed_as_certain():
    data = run(with_draws("reproduction_rate", [[0.4], [0.8], [1.2], [1.6]]))
    assert data["prcc"][0, 2, 0] == pytest.approx(1) and data["prcc_low"][0, 2, 0] < 0
    said = fadeout(
        "run", write("s.toml", ENDEMIC),
        *sets(kernel="binomial",
              population=10,
              reproduction_rate=0,
              recovery_rate=0.5,
              replicates=10**5)).stdout
    assert said.splitlines()[0].endswith("100% (95% interval 99.996% to 100%).")
    assert said.splitlines()[3].split()[1:4] == ["1", "0.99996", "1"]


@pytest.mark.filterwarnings("ignore:.*multiple fill values")
@pytest.mark.parametrize("precision", [[], sets(estimator__precision=0.05, replicates=9000)])
def test_readers_see_a_run_that_never_fades_out_as_missing(precision):
    days = run(write("s.toml", ENDEMIC), *precision)["fadeout_day"]
    assert -1 in days
    expected = days[days >= 0].mean()
    with xarray.open_dataset("out.h5", engine="netcdf4") as data:
        assert float(data.fadeout_day.mean()) == pytest.approx(expected)
    in_r = call(
        "Rscript", "-e", 'cat(mean(ncdf4::ncvar_get(ncdf4::nc_open("out.h5"), "fadeout_day"), '
        "na.rm = TRUE))").stdout
    assert float(in_r) == pytest.approx(expected)
    rows = rows_of(fadeout("export", "out.h5", "replicates").stdout)
    assert {(row["fadeout_day"], row["day_faded_out"])
            for row in rows if row["faded_out"] == "false"} == {("-1", "")}
    assert np.mean([int(row["day_faded_out"]) for row in rows if row["day_faded_out"]]) == expected
