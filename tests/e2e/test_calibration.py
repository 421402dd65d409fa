"""[calibrate]: the runs have the prevalence that was asked for."""

import random
import re

import numpy as np
import pytest

from harness import TABLES, as_json, data_sets, fadeout, run, sets, warnings_in, write

MACDONALD = 'model = "macdonald"\nkernel = "deterministic"\ndays = 360\noutput.every = 1\n'
GARKI = MACDONALD.replace("macdonald", "garki")
SEASONS = "season = [{{ days = 210, {0} = 1 }}, {{ days = 150, {0} = 8 }}]\n"
EARLIER_ROUNDS = """
[[intervention]]
name = "past"
type = "mass_treatment"
on = [20, 100]
coverage = 0.5
[[intervention]]
name = "mda"
type = "mass_treatment"
start = 250
coverage = 0.8
"""


def study(text, *words):
    return run(write("s.toml", text), *words)


def refusal(text, *words):
    return fadeout("run", write("s.toml", text), "-o", "refused.h5", *words, status=2).stderr


def test_the_factor_is_the_reproduction_rate_if_none_is_given():
    data = study(MACDONALD + "parameters.stability_index = 3\n"
                 "grid.calibrate.prevalence = [0.001, 0.2, 0.95]\n[calibrate]")
    targets = data["calibrate.prevalence"]
    assert data["transmission_factor"][:, 0] == pytest.approx(1 + 3 * targets, rel=1e-7)
    assert data["baseline_prevalence"] == pytest.approx(targets, abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_generated_seasons_keep_their_shape_and_have_the_yearly_mean(seed):
    choices = random.Random(seed)
    model, key, level = [("macdonald", "reproduction_rate", 2), ("garki", "vectorial_capacity", 1),
                         ("ross", "mosquitoes_per_person", 30)][seed % 3]
    target, rates = choices.uniform(0.03, 0.5), [level * choices.uniform(0.3, 3) for _ in "ab"]

    def scenario(factor):
        return (MACDONALD.replace("macdonald", model) + "initial.equilibrium = true\n"
                f"season = [{{ days = 210, {key} = {factor * rates[0]!r} }},"
                f" {{ days = 150, {key} = {factor * rates[1]!r} }}]\n")

    data = study(scenario(1) + f"calibrate.prevalence = {target}")
    assert data["prevalence_mean"][0, :360].mean() == pytest.approx(target, abs=1e-6)
    by_hand = study(scenario(data["transmission_factor"].item()))
    assert by_hand["prevalence_mean"] == pytest.approx(data["prevalence_mean"], abs=1e-8)


def test_garki_has_the_capacity_that_the_reference_equilibrium_needs():
    # The equilibrium at a vectorial capacity of 1, from an independent program.
    factor = study(GARKI + "calibrate.prevalence = 0.497002")["transmission_factor"].item()
    assert factor == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("on", ["", "on = 200"])
def test_an_age_range_is_matched(on):
    data = study(GARKI + SEASONS.format("vectorial_capacity") + "output.age_groups = [[2, 10]]\n"
                 f"[calibrate]\nprevalence = 0.4\nmin_age = 2\nmax_age = 10\n{on}")
    children = data["prevalence_by_age"][0, 0]
    assert (children[200] if on else children[:360].mean()) == pytest.approx(0.4, abs=1e-3)
    assert abs(data["prevalence_mean"].mean() - 0.4) > 0.02


def test_a_day_is_matched_after_the_earlier_rounds_with_one_factor_for_all_strategies():
    data = study(MACDONALD + "start_date = 2024-01-01\n"
                 "calibrate = { prevalence = 0.2, on = 2024-07-19 }\n"
                 'strategy = [{ name = "a", mda.coverage = 0 }, { name = "b" },'
                 ' { name = "c", past.coverage = 0, stability_index = 2 }]' + EARLIER_ROUNDS)
    assert data["prevalence_mean"][:2, 200] == pytest.approx(0.2, abs=1e-7)
    assert len(set(data["transmission_factor"].ravel())) == 1
    assert data["baseline_prevalence"][0] > 0.4


@pytest.mark.parametrize("on", ["", "on = 200"])
def test_unequal_exposure_is_matched_in_the_runs(on):
    data = study(MACDONALD.replace("deterministic", "individual") + "population = 5000\n"
                 f"replicates = 60\nparameters.exposure_cv = 1.5\n{EARLIER_ROUNDS * bool(on)}"
                 f"[calibrate]\nprevalence = 0.25\n{on}")
    assert data["prevalence_mean"][0, 200] == pytest.approx(0.25, abs=0.007)


def test_each_sample_has_its_factor_and_a_study_beyond_the_preflight_is_calibrated_too():
    data = study(MACDONALD.replace("deterministic", "binomial").replace("360", "5") + """
population = 1000
replicates = 2
calibrate.prevalence = 0.3
[uncertainty]
method = "lhs"
samples = 2500
parameters.stability_index = { distribution = "uniform", min = 0.5, max = 4 }
""")
    assert data["transmission_factor"][0] == pytest.approx(1 + 0.3 * data["stability_index"])
    assert data["baseline_prevalence"] == 0.3


def test_a_prevalence_out_of_reach_is_refused_with_the_range():
    message = refusal(GARKI + "[calibrate]\n[points]\nname = ['low', 'high']\n"
                      "calibrate.prevalence = [0.3, 0.7]")
    highest = float(re.search(r"above 0 and below ([\d.]+)", message)[1])
    assert "at high" in message and highest == pytest.approx(0.595, abs=0.005)
    assert study(GARKI + f"calibrate.prevalence = {highest - 0.001}")["transmission_factor"] > 10
    imports = "intervention = [{ type = 'importation', rate = 1 }]\n"
    message = refusal(MACDONALD + imports + "calibrate = { prevalence = 0.1, on = 300 }")
    lowest = float(re.search(r"day 300 can be above ([\d.]+) and below 1", message)[1])
    untransmitted = study(MACDONALD + imports + "parameters.reproduction_rate = 0\n"
                          "initial.cases = 0")
    assert lowest == pytest.approx(untransmitted["prevalence_mean"][0, 300], abs=1e-4)


def test_a_target_among_the_districts_needs_the_table():
    assert "add a line with [calibrate]" in refusal(
        MACDONALD + "points = { name = ['a'], calibrate.prevalence = [0.3] }")


@pytest.mark.parametrize("table, words", [
    ("prevalence = 20", "for 20% write 0.2"),
    ("prevalence = 1", "below 1"),
    ("on = 3", "'prevalence' is missing"),
    ("prevalence = 0.2\non = 361", "after the last day"),
    ("prevalence = 0.2\nmax_age = 10", "age makes no difference"),
    ("prevalence = 0.2\non = 0\n[initial]\nprevalence = 0.5", "is 0.5 whatever the level"),
    ("prevalence = 0.2\n[parameters]\nstability_index = 0", "jumps from 0 to 1"),
    ("prevalence = 0.2\n[grid]\ntransmission_factor = [1, 2]", "cannot be set")])
def test_bad_calibrations_are_refused(table, words):
    assert words in refusal(MACDONALD + "[calibrate]\n" + table)


@pytest.mark.parametrize("more, words", [
    ("[grid]\nreproduction_rate = [1, 2]", "scales it to the same prevalence"),
    ("[[intervention]]\ntype = 'importation'\nrate = 0.2", "without importation"),
    ("on = 200" + EARLIER_ROUNDS + "[grid]\npast.coverage = [0, 0.5]", "acts before calibrate.on"),
    ("on = 100" + EARLIER_ROUNDS, "the day of a round of 'past'")])
def test_doubtful_calibrations_draw_a_warning(more, words):
    path = write("s.toml", MACDONALD + "[calibrate]\nprevalence = 0.2\n" + more)
    warning, = warnings_in(fadeout("check", path).stderr)
    assert words in warning


def test_check_and_mortality_see_the_calibrated_model():
    path = write("s.toml", MACDONALD + "[[intervention]]\ntype = 'mass_treatment'\n"
                 "start = 360\ncoverage = 0.25")
    calibrated = sets(calibrate__prevalence=0.4)
    assert as_json("check", path, *calibrated)["transmission_factor"] == pytest.approx(1.4)
    fadeout("run", path, "-o", "out.h5", *calibrated)
    assert np.isclose(data_sets("out.h5")["final_prevalence"], 0.3)
    policies = as_json("mortality", TABLES / "cohen-garki.csv", "--results", "out.h5")["policies"]
    assert policies[0]["success"] == pytest.approx(0.25)
