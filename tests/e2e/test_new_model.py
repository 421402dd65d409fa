"""A model that only registers itself gets every method. It is tests/new_model/logistic.cpp."""

import json

import numpy as np
import pytest
from scipy import stats

from harness import (PROGRAM, answers, assert_same_bits, attributes, call, data_sets, launcher,
                     rows_of, sets, write)

STUDY = """
model = "logistic"
population = 1000
days = 60
replicates = 4000
initial.prevalence = 0.01
parameters = { growth_rate = 0.02, noise = 0.2 }
"""
UNCERTAIN = """
[uncertainty]
method = "sobol"
samples = 512
parameters.growth_rate = { distribution = "uniform", min = -0.2, max = 0.2 }
parameters."initial.prevalence" = { distribution = "uniform", min = 0.1, max = 0.3 }
"""


def program(*words, ranks=0, **options):
    return call(*launcher(ranks), PROGRAM.with_name("fadeout_with_test_model"), *words, **options)


def run(text, *words, **options):
    program("run", write("s.toml", text), "-o", "out.h5", "--force", *words, **options)
    return data_sets("out.h5")


def chance_of_fadeout(start, growth, noise, days, people=1000):
    """Solves the model's Markov chain on a fine grid of prevalences."""
    edges = np.geomspace(1 / people, 1, 1501)
    x = np.append(np.sqrt(edges[1:] * edges[:-1]), [1, start])[:, None]
    below = stats.norm.cdf(np.log(edges / x), growth * (1 - x), noise)
    moves = np.hstack([np.diff(below), 1 - below[:, -1:], np.zeros_like(x)])
    faded = np.zeros(len(x))
    for _ in range(days):
        faded = below[:, 0] + moves @ faded
    return faded[-1]


def test_an_ensemble_matches_the_markov_chain():
    result = run(STUDY, *sets(replicates=40000))
    exact = chance_of_fadeout(0.01, 0.02, 0.2, 60)
    assert result["fadeout_probability"][0] == pytest.approx(
        exact, abs=4 * np.sqrt(exact * (1 - exact) / 40000))


def test_splitting_finds_a_rare_fadeout():
    exact = chance_of_fadeout(0.05, 0.08, 0.2, 60)
    result = run(STUDY, *sets(initial__prevalence=0.05, growth_rate=0.08, noise=0.2,
                              estimator__method="splitting", replicates=32000))
    low, high = result["fadeout_probability_low"][0], result["fadeout_probability_high"][0]
    assert exact < 1e-6 and high < 2 * low
    assert result["fadeout_probability"][0] == pytest.approx(exact, abs=high - low)


def test_its_own_outcomes_and_series_follow_from_its_prevalence():
    result = run(STUDY, *sets(initial__prevalence=0.4, replicates=70, output__every=1,
                              output__trajectories=70))
    x = result["prevalence_trajectory"][0]
    days = (x[:, 1:] > 0.5).sum(axis=1)
    assert result["days_above_half"][0, 0].tolist() == days.tolist()
    assert result["lowest_prevalence"][0, 0].tolist() == x.min(axis=1).tolist()
    assert result["outcome"][5:7].tolist() == [b"days_above_half", b"lowest_prevalence"]
    assert result["outcome_mean"][0, 5] == pytest.approx(days.mean())
    odds = np.where(x < 0.99, x / np.maximum(1 - x, 1e-9), 99)
    assert result["odds_mean"][0] == pytest.approx(odds.mean(axis=0))
    assert result["prevalence_quantile"][0, 2] == pytest.approx(np.median(x, axis=0), rel=1e-3)

    for table, column in [("points", "days_above_half"), ("replicates", "lowest_prevalence"),
                          ("samples", "days_above_half"), ("series", "odds_mean")]:
        assert column in rows_of(program("export", "out.h5", table).stdout)[0]
    assert "days above one half" in program("summary", "out.h5").stdout


def test_sobol_indices_match_those_of_a_known_function():
    # One day without noise takes the prevalence x to x exp(r (1 - x)).
    result = run(STUDY + UNCERTAIN, *sets(days=1, noise=0, replicates=2))
    rate, x = np.meshgrid(np.linspace(-0.2, 0.2, 999), np.linspace(0.1, 0.3, 999))
    final = x * np.exp(rate * (1 - x))
    assert result["sobol_first"][0, 2] == pytest.approx(
        [final.mean(axis=axis).var() / final.var() for axis in (0, 1)], abs=0.02)


def test_shards_ranks_and_threads_give_the_same_bits():
    text, small = STUDY + UNCERTAIN, sets(uncertainty__samples=16, replicates=100)
    expected = run(text, *small, "--threads", 1)
    assert_same_bits(run(text, *small, "--threads", 2, ranks=2), expected)
    for shard in range(3):
        program("run", "s.toml", *small, "--shard", f"{shard}/3", "-o", f"part-{shard}.h5")
    program("merge", "-o", "merged.h5", *(f"part-{shard}.h5" for shard in range(3)))
    assert_same_bits(data_sets("merged.h5"), expected)

    program("report", "merged.h5")
    page = open("merged.html").read()
    assert all(words in page for words in ['id="odds"', "Mean days above one half",
                                           "Influence on lowest prevalence"])


def test_a_study_begun_before_a_quantity_was_added_ends_without_it():
    latest = run(STUDY, "--revision", 2)
    assert attributes("out.h5")["results_revision"] == 2
    program("run", "s.toml", "--shard", "0/2", "--revision", 1)
    program("run", "s.toml", "--shard", "1/2")
    program("merge", "-o", "merged.h5", "s.shard-0-of-2.h5", "s.shard-1-of-2.h5")
    expected = {name: values[..., :-1] if name.startswith("outcome") else values
                for name, values in answers(latest).items()
                if name not in ("lowest_prevalence", "uninfected_mean")}
    assert_same_bits(answers(data_sets("merged.h5")), expected)
    assert "lowest_prevalence" not in program("export", "merged.h5", "replicates").stdout


def test_it_can_be_fitted_to_surveys_but_not_to_an_outbreak():
    text = STUDY + "[fit]\nobservations = 'seen.csv'\nparameters.growth_rate = {min = 0, max = 1}"
    write("seen.csv", "day,prevalence\n1,0.0125\n")
    words = ["fit", write("s.toml", text), *sets(noise=0, replicates=1), "--format", "json"]
    estimate = json.loads(program(*words).stdout)["estimates"]["growth_rate"]["value"]
    assert estimate == pytest.approx(np.log(1.25) / 0.99, rel=1e-4)
    write("seen.csv", "day,cases\n10,3\n")
    assert "no deterministic kernel" in program(*words, status=2).stderr


@pytest.mark.parametrize("more, message", [
    ("kernel = 'binomial'", "the logistic model has no binomial kernel"),
    ("output.covert = true", "the logistic model has no covert infections"),
    ("output.age_groups = [[0, 5]]", "age makes no difference"),
    ("[[intervention]]\ntype = 'mass_treatment'", "the logistic model has no interventions")])
def test_what_it_lacks_is_refused(more, message):
    assert message in program("check", write("s.toml", STUDY + more), status=2).stderr
