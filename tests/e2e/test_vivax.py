"""The vivax model and surveillance, through the whole program."""

import numpy as np
import pytest

from harness import (answers, as_json, assert_same_bits, data_sets, example, fadeout, run, sets,
                     simd_targets, warnings, write)
from imperial_reference import biases, rms_z
from report_page import report
from vivax_reference import SCENARIOS, compare

VILLAGE = """
model = "vivax"
population = 300
days = 730
replicates = 20
[parameters]
eir = 1
"""
TREATED = VILLAGE + "treatment_coverage = 0.5\n"
SEARCH = '[[intervention]]\nname = "s"\ntype = "case_detection"\ndrug = "AL"\ncoverage = 1\n'
RESPONSES = """
[[intervention]]
type = "bed_nets"
coverage = 0.5
trigger_cases = 3
every = 100
start = 200
[[strategy]]
name = "none"
s.coverage = 0
bed_nets.rounds = 0
[[strategy]]
name = "nets"
s.coverage = 0
[[strategy]]
name = "both"
"""
BOTH = pytest.mark.parametrize("model", ["imperial", "vivax"])


def test_it_gives_the_figures_of_malariasimulation():
    found = {name: compare(name) for name in SCENARIOS}
    assert max(map(rms_z, found.values())) < 2.5
    rows = [row for own in found.values() for row in own]
    assert rms_z(rows) < 1.6 and max(map(abs, biases(rows).values())) < 0.025


def test_after_mass_treatment_the_figures_fall_on_their_days():
    found = run(write("s.toml", VILLAGE + """
        [[intervention]]
        type = "mass_treatment"
        drug = "CQ+TQ"
        on = [365]
        coverage = 0.8"""), *sets(population=20000, eir=5, days=400, output__every=1, replicates=2))

    def first_fall(name, by):
        values = found[name + "_mean"][0]
        return 300 + np.argmax(values[300:] < (1 - by) * values[299:-1])

    # The reference reads each morning, which is the evening of the day before here.
    assert [first_fall("true_prevalence", 0.2), first_fall("hypnozoite_prevalence", 0.2),
            first_fall("prevalence", 0.2), first_fall("eir", 0.02)] == [365, 365, 366, 385]


def test_most_small_villages_at_a_low_eir_are_clear_after_five_years_as_in_a_plain_program():
    found = run(write("s.toml", VILLAGE),
                *sets(population=200, eir=0.1, days=1825, replicates=3000))
    assert found["fadeout_probability"][0] == pytest.approx(0.62, abs=0.04)


def test_splitting_counts_the_batches_and_agrees_with_counting():
    scenario = write("s.toml", VILLAGE.replace("300", "100") + "mosquito_factor = 0.05")
    counted = run(scenario, *sets(days=600, replicates=15000, output__every=600))
    split = run(scenario, *sets(days=600, replicates=4000, estimator__method="splitting",
                                estimator__particles=100))
    assert 0 < counted["fadeout_probability"][0] < 0.03
    assert split["fadeout_probability_low"] < counted["fadeout_probability_high"]
    assert counted["fadeout_probability_low"] < split["fadeout_probability_high"]


@pytest.mark.parametrize("target", [0.01, 0.05, 0.1])
def test_calibration_meets_its_prevalence(target):
    found = run(write("s.toml", VILLAGE.replace("eir = 1", "treatment_coverage = 0.3")),
                *sets(calibrate__prevalence=target, population=10000, replicates=16, days=365))
    assert found["prevalence_mean"].mean() == pytest.approx(target, abs=0.004)


def test_the_classes_of_cases_add_up_in_every_place_and_the_report_has_them():
    found = run(example("vivax-villages"), *sets(replicates=10), output="study.h5")
    classes = sum(found[f"{kind}_cases_by_place"]
                  for kind in ("imported", "introduced", "indigenous", "relapsing"))
    assert classes == pytest.approx(found["new_cases_by_place"])
    assert found["relapsing_cases_by_place"].sum(axis=1) == pytest.approx(
        found["relapsing_cases"].mean(axis=(1, 2)))
    assert found["tests_by_place"].sum(axis=1) == pytest.approx(found["tests_mean"])
    assert (found["tests_mean"] > 0).tolist() == [False, False, False, True]
    page = report()
    for title in ("Relapsing", "Relapsing cases", "Tests", "Declared wrongly"):
        assert page.column(title)
    assert "would declare elimination in" in page.text


def test_the_burden_has_cases_by_age_and_prices_tests_apart_from_treatments():
    found = run(write("s.toml", TREATED + "treatment_cost = 3\n" + SEARCH
                      + "tests_per_case = 300\nunit_cost = 0.5\n[burden]\npeople = 3000"))
    assert found["cases_by_year_and_age"].sum() == pytest.approx(
        10 * found["clinical_cases"].mean())
    assert found["item"].tolist() == [b"treatment of cases", b"s"] and "total_deaths" not in found
    assert found["cost_by_year_and_item"][0].sum(axis=0) == pytest.approx(
        [30 * found["doses_mean"][0], 5 * found["tests_mean"][0]])
    assert as_json("export", "out.h5", "points")[0]["tests_mean"] == found["tests_mean"][0]


@BOTH
def test_responses_give_the_same_bits_in_any_layout_and_with_a_shared_past(model):
    scenario = write("s.toml", TREATED.replace("vivax", model) + "reporting = 0.7\n" + SEARCH
                     + 'tests_per_case = 15\nstart = 400\ndelay_days = 9\ntest = "pcr"' + RESPONSES)
    whole = run(scenario, "--threads", 1)
    assert len(set(whole["clinical_cases"].sum(axis=(1, 2)))) == 3
    for target in simd_targets():
        assert_same_bits(run(scenario, "--simd", target), whole)
    assert_same_bits(run(scenario, "--threads", 2, ranks=2), whole)
    stored = write("stored.toml", fadeout("export", "out.h5", "scenario").stdout)
    for shard in range(2):
        fadeout("run", stored, "--shard", f"{shard}/2", "-o", f"part{shard}.h5")
    fadeout("merge", "part0.h5", "part1.h5", "-o", "merged.h5")
    assert_same_bits(answers(data_sets("merged.h5")), answers(whole))
    alone = run(write("s.toml", scenario.read_text().partition("[[strategy]]")[0]))
    for name in ("clinical_cases", "tests", "reported_incidence_mean"):
        assert np.array_equal(alone[name][0], whole[name][2])


@pytest.mark.parametrize("text, words", [
    (VILLAGE + "severe_chance = 0.1", "is a key of the imperial model"),
    (VILLAGE + "[grid]\nsubpatent_days = [1, 2]", "is a key of the imperial model"),
    (VILLAGE + '[[drug]]\nname = "CQ"\nresistant_share = 0.5', "is a key of the imperial model"),
    (VILLAGE.replace("vivax", "imperial") + "relapse_days = 9", "is a key of the vivax model"),
    (VILLAGE + '[[intervention]]\ntype = "vaccine"', "the vivax model has no vaccine"),
    (VILLAGE + "[burden]\nvalue_per_daly = 9", "it has no severe disease"),
    (VILLAGE + "[calibrate]\nprevalence = 0.6", "no eir gives this"),
    (VILLAGE + SEARCH + "trigger_cases = 1", "nobody is ever treated"),
    (VILLAGE + SEARCH + "tests_per_case = 5", "nobody is ever treated"),
    (TREATED + "reporting = 0\n" + SEARCH + "trigger_cases = 1", "none is ever reported"),
    (TREATED + SEARCH + "tests_per_case = 301", "more tests than the 300 people"),
    (TREATED + SEARCH + "tests_per_case = 5\nmax_age = 9", "are of anyone"),
    (TREATED + SEARCH + "tests_per_case = 5\nevery = 9", "add a second case_detection"),
    (TREATED + SEARCH + "delay_days = 5", "no effect without tests_per_case"),
    (TREATED + SEARCH + 'test = "rdt"', "expected microscopy or pcr"),
    (TREATED + SEARCH + "trigger_cases = 1\non = [5]", "the cases decide the days"),
    (TREATED + '[[intervention]]\ntype = "bed_nets"\nuse = 0.5\ntrigger_cases = 1', "give `cover")])
def test_bad_input_is_refused_with_its_cause(text, words):
    assert words in fadeout("check", write("s.toml", text), status=2).stderr


def test_a_run_too_short_for_the_last_hypnozoite_is_warned_of():
    assert "too short for the last hypnozoite" in " ".join(warnings(VILLAGE))
    assert warnings(VILLAGE, *sets(days=3650)) == []
    assert "knows no radical cure" in " ".join(warnings(TREATED, *sets(days=3650, drug="CQ+PQ")))
