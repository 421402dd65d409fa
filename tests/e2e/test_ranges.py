"""What the uncertain keys allow, and what it is worth to know them, against known answers."""

import re
from statistics import NormalDist

import numpy as np
import pytest

from harness import as_json, assert_same_bits, fadeout, run, sets, write

CHOICE = """
model = "macdonald"
kernel = "binomial"
population = 400
days = 300
parameters = { reproduction_rate = 1.5, recovery_rate = 0.02, stability_index = 2 }
initial.equilibrium = true
output.every = 300
intervention = [
  { name = "itn", type = "vector_control", coverage = 0.8, density_cut = 0.1, unit_cost = 1 },
  { name = "irs", type = "vector_control", density_cut = 0.1, unit_cost = 1 }]
strategy = [{ name = "none", itn.rounds = 0, irs.rounds = 0 }, { name = "both" }]
"""


def uncertain(method, samples, **keys):
    return f'\n[uncertainty]\nmethod = "{method}"\nsamples = {samples}\n' + "".join(
        f'parameters.{key.replace("__", ".")} = {law}\n' for key, law in keys.items())


def uniform(low, high):
    return f'{{ distribution = "uniform", min = {low}, max = {high} }}'


def normal(mean, sd):
    return f'{{ distribution = "normal", mean = {mean}, sd = {sd} }}'


def ends(row, name):
    return np.array([row[name + "_q025"], row[name + "_q975"]])


def test_a_range_is_that_of_the_true_means_however_noisy_the_runs():
    scenario = write("s.toml", CHOICE + "burden.people = 1e5"
                     + uncertain("lhs", 600, irs__density_cut=normal(0.2, 0.012)))
    exact = run(scenario, *sets(replicates=400))
    truth = np.quantile(-np.diff(exact["total_cases_by_run"].mean(axis=2), axis=0), [0.025, 0.975])
    noisy = run(scenario, *sets(replicates=4))
    raw = np.quantile(-np.diff(noisy["total_cases_by_run"].mean(axis=2), axis=0), [0.025, 0.975])
    assert np.ptp(raw) > 1.3 * np.ptp(truth)
    near_truth = pytest.approx(truth, abs=0.08 * np.ptp(truth))
    assert ends(noisy, "total_cases_averted")[:, 1] == near_truth
    row = as_json("export", "out.h5", "points")[1]
    assert ends(row, "cases_averted") * 250 == near_truth
    assert ends(row, "cost_per_case_averted") == pytest.approx(1.8e5 / truth[::-1], rel=0.06)


def test_a_chance_leads_with_its_range_and_its_monte_carlo_error_comes_second():
    scenario = write("s.toml", CHOICE + uncertain("lhs", 400, irs__density_cut=uniform(0.4, 0.8)))
    small = sets(population=25, days=400)
    truth = np.quantile((run(scenario, *small, *sets(replicates=1000))["fadeout_day"][1] >= 0
                         ).mean(axis=1), [0.025, 0.975])
    run(scenario, *small, *sets(replicates=50))
    told = as_json("summary", "out.h5")
    assert ends(told["points"][1], "fadeout_probability") == pytest.approx(truth, abs=0.05)
    assert re.search(r"% \(the uncertain keys allow [\d.]+% to [\d.]+%; Monte Carlo interval",
                     told["answer"][0]["text"])


def test_districts_share_their_samples_so_the_range_of_a_total_does_not_shrink():
    found = run(write("s.toml", CHOICE + f"points.name = {list('abcdefgh')}\nburden.people = 1e5"
                      + uncertain("lhs", 200, irs__density_cut=uniform(0.1, 0.3))),
                *sets(replicates=20))
    total = as_json("export", "out.h5", "burden_totals")[1]
    assert ends(total, "total_cases_averted") == pytest.approx(
        ends(found, "total_cases_averted")[:, 1::2].sum(axis=1), rel=0.04)


# With these keys the net benefit is normal: each adds its own term, of this standard deviation.
TERMS = {"burden.value_per_case": 30, "itn.unit_cost": 24, "irs.unit_cost": 10}
MEAN_BENEFIT = 12


def linear_choice(method, samples, more=""):
    text = CHOICE.replace("binomial", "deterministic") + "burden.value_per_case = 1"
    averted = run(write("s.toml", text))["total_cases_averted"][1]
    return write("s.toml", text + uncertain(
        method, samples,
        burden__value_per_case=normal((720 + MEAN_BENEFIT) / averted, 30 / averted),
        itn__unit_cost=normal(1, 24 / 320), irs__unit_cost=normal(1, 10 / 400)) + more)


def worth(sd):
    z = MEAN_BENEFIT / sd
    return sd * NormalDist().pdf(z) - MEAN_BENEFIT * NormalDist().cdf(-z)


def information():
    return {row["factor"]: row["value"] for row in as_json("export", "out.h5", "information")}


@pytest.mark.parametrize("method, samples", [("lhs", 8000), ("sobol", 2048), ("random", 30000)])
def test_the_value_of_information_is_the_known_one(method, samples):
    run(linear_choice(method, samples))
    sd = np.linalg.norm(list(TERMS.values()))
    assert information() == pytest.approx(
        {"all keys": worth(sd), **{key: worth(own) for key, own in TERMS.items()}}, abs=0.3)
    told = as_json("summary", "out.h5")
    assert told["points"][1]["chance_best"] == pytest.approx(NormalDist().cdf(MEAN_BENEFIT / sd),
                                                             abs=0.015)
    assert "Most worth measuring is burden.value_per_case" in fadeout("summary", "out.h5").stdout


GROUP = '[uncertainty.groups]\nprices = ["itn.unit_cost", "irs.unit_cost"]\n'


def test_a_group_counts_as_one_key_for_the_indices_of_a_gain_and_for_its_worth():
    found = run(linear_choice("sobol", 2048, GROUP))
    assert found["factor"].tolist() == [b"burden.value_per_case", b"prices"]
    assert len(found["sample"]) == 2048 * 4
    outcome = found["outcome"].tolist().index(b"net_benefit")
    for name in ("sobol_first", "sobol_total"):
        assert found[name][1, outcome] == pytest.approx(np.array([900, 676]) / 1576, abs=0.02)
    assert information()["prices"] == pytest.approx(worth(26), abs=0.3)
    assert_same_bits(run(write("stored.toml", fadeout("export", "out.h5", "scenario").stdout),
                         ranks=2), found)


def test_morris_moves_the_keys_of_a_group_together():
    found = run(linear_choice("morris", 20, GROUP))
    moved = {key: np.diff(found[key].reshape(20, 3)) != 0 for key in TERMS}
    assert np.array_equal(moved["itn.unit_cost"], moved["irs.unit_cost"])
    assert np.array_equal(moved["itn.unit_cost"], ~moved["burden.value_per_case"])


def test_a_key_that_drives_the_outcome_but_not_the_choice_is_not_worth_measuring():
    run(linear_choice("sobol", 256, f"parameters.burden.people = {uniform(1e3, 1e6)}"))
    ranked = [row["factor"] for row in as_json("summary", "out.h5", "--all")["sensitivity"]
              if row["outcome"] == "total_cases"]
    assert ranked[0] == "burden.people"
    assert information()["burden.people"] < 0.1 * information()["burden.value_per_case"]


@pytest.mark.parametrize("groups, words", [
    ('a = ["itn.coverage"]', "this key is not uncertain"),
    ('a = ["itn.unit_cost"]\nb = ["itn.unit_cost", "irs.unit_cost"]', "in the group 'a' already"),
    ("a = []", "expected a list of uncertain keys")])
def test_bad_groups_are_refused(groups, words):
    scenario = linear_choice("sobol", 8, "[uncertainty.groups]\n" + groups)
    assert words in fadeout("check", scenario, status=2).stderr
