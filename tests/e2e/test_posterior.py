"""A Bayesian fit and its forecast against exact values, and by the ranks of true values."""

import numpy as np
import pytest
from scipy import stats

import hidden_chain
from harness import THOROUGH, as_json, fadeout, rows_of, run, sets, write

COUNTS = [2, 1, 2, 0, 0]
FIT = f"""
[fit]
method = "bayesian"
observations = ["cases.csv", "surveys.csv"]
reporting = {hidden_chain.REPORTING}
samples = 4096
parameters.reproduction_rate = {{ distribution = "lognormal", meanlog = 0.2, sdlog = 0.5 }}
"""
ROUND = '[[intervention]]\nname = "mda"\ntype = "mass_treatment"\non = [151]\ncoverage = 0.5\n'


@pytest.fixture(scope="module")
def exact():
    """Each figure times the likelihood, by quadrature over the prior."""
    scores, weights = np.polynomial.hermite_e.hermegauss(24)
    sums = {}
    for rate, weight in zip(np.exp(0.2 + 0.5 * scores), weights / weights.sum()):
        chain = hidden_chain.Chain(min(rate, 40))
        for month, found in enumerate(COUNTS):
            chain.go_on(30)
            chain.count(found)
            if month == 1:
                chain.survey(20, 2)
        now, future = chain.by_infected(), chain.treated_future(0.5, 249)
        figures = {"evidence": now.sum(), "mean": rate * now.sum(), "square": rate**2 * now.sum(),
                   "free": now[0], "prevalence": now @ hidden_chain.INFECTED / 30,
                   "fade-out": future[0], "final": future @ hidden_chain.INFECTED / 30}
        for _ in range(3):
            chain.go_on(30)
            chain.count(0)
        figures.update({"quiet": chain.by_infected().sum(), "then free": chain.by_infected()[0]})
        for name, value in figures.items():
            sums[name] = sums.get(name, 0) + weight * value
    return {name: value / (1 if name == "evidence" else sums["evidence"])
            for name, value in sums.items()}


@pytest.mark.parametrize("kernel", ["binomial", "individual"])
def test_the_posterior_the_evidence_and_the_forecast_are_those_of_the_exact_chain(exact, kernel):
    write("cases.csv", "day,cases\n" + "".join(f"{30 * (i + 1)},{found}\n"
                                               for i, found in enumerate(COUNTS)))
    write("surveys.csv", "day,examined,positive\n60,20,2\n")
    fit = as_json("fit", write("s.toml", hidden_chain.SCENARIO + FIT), *sets(kernel=kernel))
    estimate = fit["estimates"]["reproduction_rate"]
    sd = np.sqrt(exact["square"] - exact["mean"]**2)
    assert estimate["mean"] == pytest.approx(exact["mean"], abs=0.08 * sd)
    assert estimate["sd"] == pytest.approx(sd, rel=0.08)
    assert estimate["low"] < estimate["value"] < estimate["high"] and estimate["r_hat"] < 1.01
    assert fit["log_evidence"] == pytest.approx(np.log(exact["evidence"]), abs=0.06)
    assert fit["free_now_probability"] == pytest.approx(exact["free"], abs=0.015)
    later = fit["quiet_months"][3]
    assert later["months"] == 3 and later["probability"] == pytest.approx(exact["quiet"], abs=0.015)
    assert later["free_probability"] == pytest.approx(exact["then free"] / exact["quiet"], abs=0.01)

    with open("s-fitted.toml", "a") as file:
        file.write(ROUND)
    found = run("s-fitted.toml", *sets(replicates=8, output__every=1))
    assert found["fadeout_by_day"][0, 150] == pytest.approx(exact["free"], abs=0.032)
    assert found["prevalence_mean"][0, 150] == pytest.approx(exact["prevalence"], abs=0.003)
    assert found["fadeout_probability"][0] == pytest.approx(exact["fade-out"], abs=0.015)
    assert found["prevalence_mean"][0, 400] == pytest.approx(exact["final"], abs=0.004)


VILLAGE = """
model = "{model}"
population = 80
days = 240
parameters.treatment_coverage = 0.6
"""
PRIOR = """
[fit]
observations = ["cases.csv", "surveys.csv"]
samples = {samples}
parameters.eir = {{ distribution = "lognormal", meanlog = {meanlog}, sdlog = 0.8 }}
parameters.reporting = {{ distribution = "beta", alpha = 4, beta = 3 }}
"""


def points_of(**columns):
    names = [f"v{i}" for i in range(len(columns["eir"]))]
    return names, f"[points]\nname = {names}\n" + "".join(
        f"{key} = {list(map(float, values))}\n" for key, values in columns.items())


@pytest.mark.skipif(not THOROUGH, reason="it takes some minutes; FADEOUT_THOROUGH=1 runs it")
@pytest.mark.parametrize("model, meanlog", [("imperial", 1.5), ("vivax", 0)])
def test_the_ranks_of_true_values_are_uniform(model, meanlog):
    """Each district is a village whose values are drawn from the prior."""
    villages, samples = 100, 32
    chance = np.random.default_rng(1)
    truth = {"eir": chance.lognormal(meanlog, 0.8, villages),
             "reporting": chance.beta(4, 3, villages)}
    names, points = points_of(eir=truth["eir"])
    village = VILLAGE.format(model=model)
    made = run(write("made.toml", village + "replicates = 1\noutput.every = 1\n" + points))
    # With `reporting` = 1, the reported cases are the treated ones.
    treated = np.round(80 * made["reported_incidence_mean"][:, 1:]).reshape(-1, 4, 60).sum(axis=2)
    assert treated.sum(axis=1) == pytest.approx(made["reported_cases_mean"])
    counts = chance.poisson(truth["reporting"][:, None] * treated)
    positive = chance.binomial(80, made["prevalence_mean"][:, 120])
    write("cases.csv", "site,day,cases\n" + "".join(
        f"{name},{60 * (i + 1)},{found}\n"
        for name, own in zip(names, counts) for i, found in enumerate(own)))
    write("surveys.csv", "site,day,examined,positive\n" + "".join(
        f"{name},120,80,{found}\n" for name, found in zip(names, positive)))
    text = village + PRIOR.format(samples=samples, meanlog=meanlog) + f"[points]\nname = {names}\n"
    fadeout("fit", write("s.toml", text), *sets(fit__particles=24))

    draws = rows_of(open("s-draws.csv").read())
    for key, values in truth.items():
        drawn = np.array([float(row[key]) for row in draws]).reshape(villages, samples)
        ranks = (drawn < values[:, None]).sum(axis=1)
        shares = (ranks + chance.random(villages)) / (samples + 1)
        print(key, "p =", stats.kstest(shares, "uniform").pvalue)
        assert stats.kstest(shares, "uniform").pvalue > 0.002
        # The prior itself would pass that test, so the data must also have been used.
        if key == "eir":
            error = np.log(drawn).mean(axis=1) - np.log(values)
            print("error", error.std(), "stated", np.log(drawn).var(axis=1, ddof=1).mean()**0.5)
            assert error.std() < 0.9 * np.log(values).std()
