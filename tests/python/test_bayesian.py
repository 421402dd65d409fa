"""Bayesian fits, forecasts and tracking from Python."""

import os
import tomllib

import arviz
import numpy as np
import pandas as pd
import pytest

import fadeout
import harness
from surveillance_data import COUNTS, VILLAGE, counts_table

CASES = pd.DataFrame({"day": range(30, 181, 30), "cases": COUNTS})


@pytest.fixture
def scenario():
    own = tomllib.loads(VILLAGE)
    own["fit"]["observations"] = CASES
    return own


def test_a_fit_in_memory_gives_the_programs_posterior_and_forecast(scenario):
    fit = fadeout.fit(scenario)
    forecast = fadeout.run(fit.scenario)
    assert os.listdir() == []
    harness.write("cases.csv", counts_table(COUNTS))
    printed = harness.as_json("fit", harness.write("s.toml", VILLAGE))
    assert fit.goodness["log_evidence"] == printed["log_evidence"]
    assert fit.estimates["value"][0] == printed["estimates"]["reproduction_rate"]["value"]
    assert np.array_equal(forecast["prevalence_mean"],
                          harness.run("s-fitted.toml")["prevalence_mean"])
    assert fadeout.answer(fit.result) == fadeout.answer(fadeout.open("s-posterior.h5"))
    assert fadeout.table(fit.result, "quiet_months")["months"][0] == 0
    fadeout.report(fit.result, "page.html")
    assert "<img" in open("page.html").read()


def test_arviz_reads_the_posterior(scenario):
    fit = fadeout.fit(scenario, {"fit.samples": 512}, output="kept.h5")
    table = arviz.summary(fit.posterior, round_to=9)
    assert table["mean"]["reproduction_rate"] == pytest.approx(fit.estimates["mean"][0])
    assert table["r_hat"].max() < 1.05 and table["ess_bulk"].min() > 200
    assert fit.scenario["uncertainty"]["file"] == os.path.abspath("kept.h5")


def test_a_forecast_is_tracked_by_a_frame(scenario):
    later = pd.DataFrame({"day": [180, 210, 240], "cases": [22, 23, 90]})
    found = fadeout.track(fadeout.fit(scenario).scenario, later)
    assert found["verdict"].tolist() == ["as expected", "above"]
    assert "day 240" in found.attrs["answer"]


def test_a_stored_posterior_is_a_forecast_that_tracks_a_series_by_its_own_name(scenario):
    scenario["fit"]["observations"] = CASES.set_index("day")["cases"]
    fit = fadeout.fit(scenario, output="p.h5")
    forecast = fadeout.scenario("p.h5")
    assert fadeout.run(forecast)["new_cases"].equals(fadeout.run(fit.scenario)["new_cases"])
    later = pd.Series([23, 90], pd.Index([210, 240], name="day"), name="pf")
    found = fadeout.track(forecast, later, columns={"cases": "pf"})
    assert found["verdict"].tolist()[-1] == "above"
    for mistake in (lambda: fadeout.answer(fit), lambda: fadeout.run(fit.result),
                    lambda: fadeout.track(forecast, {"file": later})):
        with pytest.raises(fadeout.InputError, match=", not a "):
            mistake()
