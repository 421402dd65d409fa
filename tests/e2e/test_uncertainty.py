"""Sensitivity, precision on demand and splitting, through the whole program."""

import re

import numpy as np
import pytest
from scipy import stats

from harness import (ENDEMIC, as_json, assert_same_bits, data_sets, example, fadeout, run, sets,
                     write)
from studies import CAMPAIGN, UNCERTAIN

KEYS = """
[uncertainty]
method = "sobol"
samples = 2048
[uncertainty.parameters]
reproduction_rate = { distribution = "uniform", min = 1, max = 2.5 }
stability_index = { distribution = "loguniform", min = 1, max = 4 }
mean_age = { distribution = "uniform", min = 20, max = 30 }
"""
FINAL = 2  # the position of final_prevalence among the outcomes


def test_sobol_indices_agree_with_openturns_on_one_design():
    ot = pytest.importorskip("openturns")
    data = run(write("s.toml", ENDEMIC + KEYS), *sets(kernel="deterministic"))

    def by_matrix(values):  # OpenTURNS wants all of A, then all of B, and so on
        return values.reshape(2048, 5).T.ravel()
    inputs = ot.Sample(np.column_stack([by_matrix(data[key.decode()]) for key in data["factor"]]))
    outputs = ot.Sample(by_matrix(data["final_prevalence"][0, :, 0])[:, None])
    first = ot.SaltelliSensitivityAlgorithm(inputs, outputs, 2048).getFirstOrderIndices()
    total = ot.JansenSensitivityAlgorithm(inputs, outputs, 2048).getTotalOrderIndices()
    np.testing.assert_allclose(data["sobol_first"][0, FINAL], first, atol=0.003)
    np.testing.assert_allclose(data["sobol_total"][0, FINAL], total, atol=0.003)
    assert np.isnan(data["sobol_first"][0, 0]).all()


def test_noise_is_taken_out_reported_and_an_inert_key_covers_0():
    data = run(write("s.toml", ENDEMIC + KEYS), *sets(replicates=2, population=30))
    assert data["noise_share"][0, FINAL] > 0.1
    assert data["sobol_total_low"][0, FINAL, 2] <= 0 <= data["sobol_total_high"][0, FINAL, 2]
    summary = as_json("summary", "out.h5")
    ranked = [row["factor"] for row in summary["sensitivity"]
              if row["outcome"] == "final_prevalence"]
    assert ranked == ["reproduction_rate", "stability_index", "mean_age"]
    assert any("more replicates are needed" in note for note in summary["notes"])


def test_a_constant_outcome_gives_nan_and_a_reason():
    data = run(write("s.toml", ENDEMIC + KEYS),
               *sets(replicates=2, recovery_rate=0, uncertainty__samples=8))
    assert np.isnan(data["sobol_total"]).all()
    assert re.search("final_prevalence.*: no indices, because the outcome is constant",
                     fadeout("summary", "out.h5").stdout)


@pytest.mark.parametrize("method", ["random", "lhs"])
def test_partial_rank_correlations_are_those_of_the_residuals(method):
    data = run(write("s.toml", ENDEMIC + KEYS),
               *sets(uncertainty__method=method, uncertainty__samples=200, replicates=3))
    ranks = np.column_stack([stats.rankdata(data[key.decode()]) for key in data["factor"]]
                            + [stats.rankdata(data["sample_mean"][0, FINAL])])
    inverse = np.linalg.inv(np.cov(ranks.T))
    expected = -inverse[-1, :-1] / np.sqrt(inverse[-1, -1] * np.diag(inverse)[:-1])
    np.testing.assert_allclose(data["prcc"][0, FINAL], expected, atol=1e-9)


def test_morris_screens_out_the_inert_key():
    data = run(write("s.toml", ENDEMIC + KEYS),
               *sets(uncertainty__method="morris", uncertainty__samples=20, kernel="deterministic"))
    assert data["morris_mu_star_low"][0, FINAL, 0] > 0.1
    assert data["morris_mu_star"][0, FINAL, 2] == data["morris_sigma"][0, FINAL, 2] == 0


def test_a_table_of_draws_gives_the_samples_and_series_pool_over_them():
    write("draws.csv", ";Reproduction_Rate;population\n1;0,5;40\n2;1,5;70\n3;2,5;90\n")
    data = run(write("s.toml", ENDEMIC + '[uncertainty]\nmethod = "table"\nfile = "draws.csv"'))
    assert data["reproduction_rate"].tolist() == [0.5, 1.5, 2.5]
    final = data["final_prevalence"][0]
    assert data["prevalence_mean"][0, -1] == pytest.approx(final.mean(), abs=1e-12)
    np.testing.assert_allclose(data["prevalence_quantile"][0, :, -1],
                               np.quantile(final, data["quantile"]), rtol=5e-4)


@pytest.mark.parametrize("words", [sets(uncertainty__method="morris"), ["--revision", 1]])
def test_the_pooled_interval_counts_blocks_not_replicates(words):
    data = run(write("s.toml", ENDEMIC + UNCERTAIN), *words)
    blocks = (data["fadeout_day"][0] >= 0).reshape(16, -1).mean(1)
    half_width = (data["fadeout_probability_high"] - data["fadeout_probability_low"])[0] / 2
    assert half_width == pytest.approx(stats.t.ppf(0.975, 15) * stats.sem(blocks), rel=0.1)


def test_summary_pairs_each_policy_with_the_first():
    data = run(write("s.toml", CAMPAIGN), *sets(population=100, replicates=4000))
    faded = (data["fadeout_day"][:, 0] >= 0).astype(float)
    gain = faded[1] - faded[0]
    second = as_json("summary", "out.h5")["points"][1]
    assert second["fadeout_probability_difference"] == pytest.approx(gain.mean())
    assert second["fadeout_probability_difference_high"] == pytest.approx(
        gain.mean() + 1.96 * stats.sem(gain), abs=5e-4)

    data = run(write("s.toml", CAMPAIGN + UNCERTAIN),
               *sets(population=100, replicates=20, uncertainty__method="morris"))
    gain = np.diff(data["new_cases"], axis=0).reshape(16, -1).mean(1)
    second = as_json("summary", "out.h5")["points"][1]
    assert second["new_cases_difference_low"] == pytest.approx(
        gain.mean() - stats.t.ppf(0.975, 15) * stats.sem(gain))


def test_each_point_stops_at_its_precision_or_its_cap():
    scenario = write("s.toml", ENDEMIC + "[grid]\nreproduction_rate = [0, 0.8]")
    plain = run(scenario, *sets(replicates=3000))
    data = run(scenario, *sets(replicates=3000, estimator__precision=0.01))
    early = data["replicates_run"][0]
    assert early < 3000 == data["replicates_run"][1]
    assert data["fadeout_probability_high"][0] - data["fadeout_probability_low"][0] <= 0.02
    assert np.array_equal(data["fadeout_day"][0, 0, :early], plain["fadeout_day"][0, 0, :early])
    assert (data["fadeout_day"][0, 0, early:] == -2).all()
    assert np.array_equal(data["prevalence_quantile"][1], plain["prevalence_quantile"][1])
    summary = as_json("summary", "out.h5")
    assert [point["precision_reached"] for point in summary["points"]] == [True, False]
    assert "cap" in summary["notes"][1]


@pytest.mark.parametrize("population, exact", [(60, 1.08801e-4), (100, 1.24977e-7)])
@pytest.mark.parametrize("kernel", ["individual", "binomial"])
def test_splitting_finds_the_exact_rare_values(population, exact, kernel):
    data = run(example("rare-fadeout"), *sets(population=population, kernel=kernel))
    low, high = data["fadeout_probability_low"][0], data["fadeout_probability_high"][0]
    assert 0.7 * exact < low < exact < high < 1.4 * exact
    assert "fadeout_day" not in data


def test_splitting_has_the_series_costs_and_cases_of_as_many_ordinary_runs():
    text = ENDEMIC + """
        [[intervention]]
        name = "mda"
        type = "mass_treatment"
        every = 100
        coverage = 0.3
        unit_cost = 2
        [[strategy]]
        name = "none"
        mda.coverage = 0
        [[strategy]]
        name = "rounds"
        """
    words = [write("s.toml", text), *sets(kernel="binomial", replicates=640)]
    counted = run(*words)
    words += sets(estimator__method="splitting", estimator__particles=40)
    split = run(*words)
    for name in ("prevalence_mean", "prevalence_quantile", "incidence_mean", "cost_mean"):
        assert np.array_equal(split[name], counted[name]), name
    assert np.array_equal(split["outcome_mean"][:, 1:], counted["outcome_mean"][:, 1:])
    assert split["cases_averted"] == pytest.approx(counted["cases_averted"])
    assert split["cases_averted_low"] == pytest.approx(counted["cases_averted_low"], abs=2)

    fadeout("run", *words, "-o", "out.h5", "--extend", *sets(replicates=1280))
    assert_same_bits(data_sets("out.h5"), run(*words, *sets(replicates=1280), output="fresh.h5"))
    earlier = fadeout("run", *words, "-o", "earlier.h5", "--revision", 3)
    assert "unit_cost is not used" in earlier.stderr
    assert "prevalence_mean" not in data_sets("earlier.h5")
    fadeout("report", "earlier.h5")


def test_no_fadeout_at_all_gives_the_bound_and_suggests_splitting():
    said = fadeout("run", write("s.toml", ENDEMIC), *sets(population=5000)).stdout
    assert "below 0.013" in said and "splitting" in said


def test_strategies_that_tie_are_not_said_to_share_the_samples():
    text = """
        intervention = [{ name = "mda", type = "mass_treatment", coverage = 0.1 }]
        strategy = [{ name = "a" }, { name = "b", mda.coverage = 0.2 }]""" + ENDEMIC + """
        [uncertainty]
        method = "lhs"
        samples = 12
        parameters.stability_index = { distribution = "uniform", min = 1, max = 2 }"""
    said = str(as_json("run", write("s.toml", text),
                       *sets(population=5000, reproduction_rate=3, replicates=4))["answer"])
    assert "in any sample, but some are as good" in said and "is the best strategy" not in said
