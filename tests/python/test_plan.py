"""The burden and a budget, against what the program gives."""

import numpy as np
import pandas as pd
import pytest

import fadeout
import harness

pytestmark = pytest.mark.filterwarnings("ignore::fadeout.InputWarning")
SMALL = {"population": 300, "uncertainty.samples": 6}


@pytest.fixture
def country():
    return fadeout.run(fadeout.example("national-plan"), set=SMALL, output="out.h5")


def test_the_plan_is_the_programs(country):
    rules = pd.DataFrame({"name": ["Capital", "Delta"], "only": ["nets", None], "weight": [1, 2.5]})
    rules.to_csv("rules.csv", index=False)
    ours = fadeout.allocate(country, 3e7, outcome="deaths", rules=rules, steps=5)
    theirs = harness.as_json("allocate", "out.h5", "--budget", 3e7, "--outcome", "deaths",
                             "--rules", "rules.csv", "--curve", "--steps", 5)
    for name in ("plan", "steps", "curve"):
        assert getattr(ours, name).to_dict("records") == theirs[name]
    assert ours.totals == theirs["totals"][0] and ours.answer.startswith("For 7.54 million people")
    with pytest.raises(fadeout.InputError, match="below the cheapest plan"):
        fadeout.allocate(country, 5)


def test_tables_are_tidy_and_plots_have_legends(country):
    burden = fadeout.table(country, "burden")
    assert burden.groupby("point").deaths.sum().values == pytest.approx(
        country["deaths_by_year"].sum("year").values)
    borders = harness.TABLES / "examplia.geojson"
    for figure in (*fadeout.plots.burden(country, 3e7), *fadeout.plots.budget_curve(country, 3e7),
                   fadeout.plots.maps(country, borders, 3e7)[1]):
        assert figure.legends or figure.axes[0].get_legend()
    fadeout.report(country, "plan.html", budget=3e7, map=borders)
    assert 'id="map-plan"' in open("plan.html", encoding="utf-8").read()


def test_frames_give_the_people_and_the_life_table():
    found = fadeout.run({
        "model": "imperial", "population": 500, "days": 365, "replicates": 2,
        "parameters": {"eir": 30}, "initial": {"burn_in_days": 0},
        "burden": {"file": pd.DataFrame({"age_from": [0, 5, 15], "age_to": [5, 15, 100],
                                         "people": [2e4, 3e4, 5e4]}),
                   "life_table": pd.DataFrame({"age": [0, 50], "ex": [70, 20]})}})
    assert found["people_by_year_and_age"].values.ravel() == pytest.approx([2e4, 3e4, 5e4])
    assert np.ravel(found["yll_by_year_and_age"] / found["deaths_by_year_and_age"]) == (
        pytest.approx([68, 60, 22]))
