"""`fadeout track` holds observations against the range that a plan expected."""

import json

import numpy as np
import pytest

from harness import TABLES, as_json, example, fadeout, rows_of, run, sets, write
from surveillance_data import COUNTS, counts_table, fit

PLAN = """
model = "macdonald"
kernel = "binomial"
population = 500
days = 360
parameters = { reproduction_rate = 2, recovery_rate = 0.02, incubation_days = 10 }
initial.prevalence = 0.2
intervention = [{ name = "mda", type = "mass_treatment", start = 45, every = 60, coverage = 0.5 }]
"""
UNCERTAIN = """
[uncertainty]
method = "random"
samples = 4000
parameters.mda.coverage = { distribution = "uniform", min = 0.4, max = 0.6 }
"""


def surveys_table(positives):
    return "day,examined,positive\n" + "".join(f"{30 * (i + 1)},200,{found}\n"
                                               for i, found in enumerate(positives))


def made_up_surveys(text, count, *words):
    runs = run(write("made.toml", text), *words, *sets(
        seed=77, output__every=30, output__trajectories=count))["prevalence_trajectory"][0, :, 1:]
    return np.random.default_rng(2).binomial(200, runs)


@pytest.mark.parametrize("more, replicates", [("", 4000), (UNCERTAIN, 1)],
                         ids=["sure", "uncertain"])
def test_a_programme_that_goes_as_planned_seldom_raises_an_alarm(more, replicates):
    found = made_up_surveys(PLAN + more, 4000, *sets(replicates=replicates))
    write("seen.csv", surveys_table(found[0]))
    rows = as_json("track", write("s.toml", PLAN + more), "seen.csv",
                   *sets(replicates=replicates))["observations"]
    low, high, expected = (200 * np.array([row[end] for row in rows])
                           for end in ("low", "high", "expected"))
    alarms = ((found < low - 1e-6) | (found > high + 1e-6)).any(axis=1).mean()
    assert 0.02 < alarms < 0.05 + 3 * np.sqrt(0.05 * 0.95 / 4000)
    assert expected == pytest.approx(found.mean(axis=0), abs=1)


def test_the_first_observation_that_is_off_course_is_named():
    failing = made_up_surveys(PLAN, 1, *sets(mda__rounds=2))[0]
    write("seen.csv", surveys_table(failing))
    words = ["track", write("s.toml", PLAN), "seen.csv"]
    rows = rows_of(fadeout(*words, "--format", "csv").stdout)
    assert {"day", "observed", "expected", "low", "high", "verdict"} <= set(rows[0])
    verdicts = [row["verdict"] for row in rows]
    assert verdicts[:5] == ["as expected"] * 5 and verdicts[-1] == "above"
    first = rows[verdicts.index("above")]["day"]
    assert f"off course is that of day {first}:" in fadeout(*words).stdout
    found = as_json(*words, "--threads", 1, ranks=2)
    assert found == as_json(*words) and found["first_day_off_course"] == int(first)


def test_counts_are_tracked_with_the_scenarios_reporting():
    write("seen.csv", counts_table([0, 0]))
    whole, half = (as_json("track", write("s.toml", PLAN + more), "seen.csv")["observations"][0]
                   for more in ("", "[fit]\nreporting = 0.5\noverdispersion = 0.1"))
    assert half["expected"] == pytest.approx(whole["expected"] / 2)
    assert half["high"] / half["expected"] > 1.2 * whole["high"] / whole["expected"]
    assert whole["verdict"] == "below"


def test_a_forecast_is_tracked_from_its_last_observation_on():
    fit()
    write("new.csv", counts_table([*COUNTS, 23, 90]))
    done = fadeout("track", "s-fitted.toml", "new.csv", "--format", "json")
    rows = json.loads(done.stdout)["observations"]
    assert [(row["day"], row["verdict"]) for row in rows] == [(210, "as expected"), (240, "above")]
    assert "6 of the observations are left out" in done.stderr


@pytest.mark.parametrize("more, remedy, cause", [
    ('strategy = [{ name = "a" }, { name = "b", mda.coverage = 0 }]', ["--strategy", "b"],
     "--strategy"),
    ("grid.mda.coverage = [0.1, 0.2]", sets(mda__coverage=0.1), "--set mda.coverage=0.1")])
def test_a_plan_must_be_one_choice(more, remedy, cause):
    words = ["track", write("s.toml", PLAN + more), write("seen.csv", surveys_table([50, 70]))]
    assert cause in fadeout(*words, status=2).stderr
    assert as_json(*words, *remedy)["observations"][1]["expected"] > 0.25


def test_kankiya_was_off_its_plan_in_the_first_wet_season():
    found = as_json("track", example("kankiya-plan"), TABLES / "kankiya-surveys.csv",
                    *sets(start_date="1966-11-01", ddt__density_cut=0.5))
    off = [row["date"] for row in found["observations"] if row["verdict"] == "above"]
    assert off[0] == "1967-08-01"
