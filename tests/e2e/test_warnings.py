"""Scenarios that cannot mean what they seem to say, and advice that must not mislead."""

import re
from pathlib import Path

import pytest

from harness import (ROOT, as_json, assert_same_bits, attributes, fadeout, run, sets, warnings_in,
                     write)

BASE = """
model = "macdonald"
kernel = "binomial"
population = 200
days = 1825
replicates = 4
start_date = 2023-01-01
initial.prevalence = 0.3
[parameters]
reproduction_rate = 2
"""
MOSQUITO = "man_biting_habit = 0.3\nmosquito_survival = 0.9\nextrinsic_days = 10\n"
MDA = '[[intervention]]\nname = "mda"\ntype = "mass_treatment"\ncoverage = 0.8\n'
NETS = '[[intervention]]\nname = "nets"\ntype = "vector_control"\n'
SEARCH = '[[intervention]]\nname = "search"\ntype = "case_detection"\ncoverage = 0.05\n'
LHS = '[uncertainty]\nmethod = "lhs"\nsamples = 8\n[uncertainty.parameters]\n'
SEASONS = "[[season]]\ndays = ?\n[[season]]\ndays = 90\nreproduction_rate = 9\n"
YEARLY_NETS = NETS + "density_cut = 0.9\nevery = 365\n"
LOGNORMAL = " = { distribution = 'lognormal', meanlog = ? }"
SETTLED = BASE.replace("prevalence = 0.3", "equilibrium = true")
DECADE = BASE.replace("1825", "3650")


def twins(text, mistake, meant, base=BASE):
    """Two scenarios, which differ in what stands for the question mark."""
    return [base + text.replace("?", str(value)) for value in (mistake, meant)]


# Each has the mistake, the same scenario as it was meant, the subject, and words of the warning.
MISTAKES = {
    "no case": (BASE.replace("0.3", "0.002"), BASE.replace("0.3", "0.005"),
                "initial.prevalence", ["population of 200"]),
    "no case at one point": (*twins("[grid]\npopulation = [?, 9]", 1, 2),
                             "initial.prevalence", ["population of 1 "]),
    "no case at equilibrium": (SETTLED.replace("rate = 2", "rate = 1.001"), SETTLED,
                               "initial.equilibrium", ["no case"]),
    "end cuts nets short": (*twins(YEARLY_NETS + "half_life = 1000\n?", "end = 730", "rounds = 3"),
                            "nets.end", ["day 730 after 1 day"]),
    "end on a lasting round": (*twins(YEARLY_NETS + "end = ?", 730, 1094), "nets.end", []),
    "end without every": (*twins(SEARCH + "end = 730\n?", "", "every = 1"),
                          "search.end", ["add `every`"]),
    "end within a round": (*twins(MDA + "duration = 60\n?", "end = 10", ""),
                           "mda.end", ["runs on to day 59"]),
    "end against rounds": (*twins(MDA + "every = 60\nend = 130\n?", "rounds = 5", ""),
                           "mda.end", ["cancels 2 of the 5"]),
    "protection without cure": (*twins(MDA + "protection_days = 30\ncure = ?", 0, 0.9),
                                "mda.cure", ["none protects"]),
    "bounds": (*twins(MDA + LHS + "mda.coverage = ?", "[0.5, 0.95]",
                      "{ distribution = 'choice', values = [0.5, 0.95] }"),
               "mda.coverage", ['distribution = "uniform", min = 0.5, max = 0.95']),
    "cut as what is left": (*twins(MOSQUITO + NETS + "survival_cut = ?", 0.9, 0.1),
                            "nets.survival_cut", ["from 0.9 to 0.09", "write 0.1"]),
    "mortality as survival": (*twins(MOSQUITO.replace("0.9", "?"), 0.1, 0.9),
                              "mosquito_survival", ["write 0.9"]),
    "mortality in a season": (
        *twins(MOSQUITO + "[[season]]\nname = 'dry'\ndays = 365\nmosquito_survival = ?", 0.2, 0.8),
        "dry.mosquito_survival", []),
    "unused swept key": (*twins("? = 0.3\n[grid]\nmosquito_survival = [0.6, 0.8]",
                                "stability_index", "man_biting_habit"),
                         "mosquito_survival", ["no effect"]),
    "unused uncertain key": (*twins(LHS + "? = { distribution = 'uniform', min = 9, max = 40 }",
                                    "mean_age", "population"),
                             "mean_age", ["no effect"]),
    "one round at any interval": (*twins(MDA + "?\nmda.every = [30, 60]", "rounds = 1\n[grid]",
                                         "[grid]\nmda.coverage = [0, 0.8]"),
                                  "mda.every", ["no effect"]),
    "year as day": (*twins(MDA + "start = ?", 2024, "2024-01-01", DECADE),
                    "mda.start", ["2028-07-17"]),
    "years in a list": (*twins(MDA + "on = [?, 2025]", 2024, 1000, DECADE), "mda.on", []),
    "year as length": (BASE.replace("1825", "2030"), BASE.replace("1825", "2190"), "days", []),
    "seasons drift": (*twins(SEASONS, 270, 275), "seasons", ["360 days", "26 days earlier"]),
    "lognormal in days": (
        *twins(LHS + "incubation_days" + LOGNORMAL, "30, sdlog = 5", "3.3875, sdlog = 0.17"),
        "incubation_days", ["over 99.9%", "median", "meanlog = 3.3875, sdlog = 0.1655"]),
    "lognormal in range": (
        *twins(LHS + "reproduction_rate" + LOGNORMAL, "2, sdlog = 0.2", "0.7, sdlog = 0.2"),
        "reproduction_rate", ["logarithms"])}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_doubtful_scenario_runs_with_one_warning_that_can_be_confirmed(name):
    mistake, meant, subject, words = MISTAKES[name]
    said, = warnings_in(fadeout("run", write("s.toml", mistake), "--quiet").stderr)
    assert all(word in said for word in [subject, *words]), said
    assert subject in attributes("s.h5")["warnings"]
    assert warnings_in(fadeout("check", write("meant.toml", meant)).stderr) == []
    advice = re.search(r"put (confirm = .*) at the top", said)[1]
    assert warnings_in(fadeout("check", write("sure.toml", advice + "\n" + mistake)).stderr) == []


@pytest.mark.parametrize("path", sorted((ROOT / "jobs" / "scenarios").glob("*.toml")),
                         ids=lambda path: path.stem)
def test_no_example_draws_a_warning(path):
    assert warnings_in(fadeout("check", path).stderr) == []


def test_warnings_stay_with_the_result_through_ranks_shards_and_the_report():
    early, late = MISTAKES["bounds"][0], MISTAKES["no case at equilibrium"][0]
    scenario = write("s.toml", late + early[len(BASE):].replace("mda", "<b>").replace(
        "<b>.coverage", '"<b>.coverage"'))
    fadeout("run", scenario, ranks=2)
    kept = attributes("s.h5")["warnings"]
    assert len(kept.splitlines()) == 2
    for shard in range(2):
        fadeout("run", scenario, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    assert len(warnings_in(fadeout("merge", "-o", "merged.h5", "0.h5", "1.h5").stderr)) == 2
    assert attributes("merged.h5")["warnings"] == kept
    for words in (["summary", "s.h5"], ["run", scenario]):
        assert len(warnings_in(fadeout(*words).stderr)) == 2
    fadeout("report", "s.h5")
    page = Path("s.html").read_text()
    assert page.index("&lt;b&gt;.coverage takes only") < page.index("<h2>Answer")

    confirmed = ["--set", 'confirm=["<b>.coverage", "initial.equilibrium"]']
    assert "already finished" in fadeout("run", scenario, *confirmed).stderr
    fadeout("run", scenario, *confirmed, "--force", ranks=2)
    assert "warnings" not in attributes("s.h5")


def test_a_sweep_across_the_threshold_draws_no_warning():
    said = fadeout("run", write("s.toml", SETTLED + "[grid]\nreproduction_rate = [0.5, 2]")).stderr
    assert warnings_in(said) == []
    assert "no case" in fadeout("check", write("s.toml", SETTLED),
                                *sets(reproduction_rate=0.5)).stderr


def test_a_key_that_is_set_or_fitted_to_no_effect_is_named():
    scenario = write("s.toml", BASE + "stability_index = 2\n")
    assert "extrinsic_days has no effect" in fadeout("check", scenario,
                                                     *sets(extrinsic_days=9)).stderr
    assert warnings_in(fadeout("check", scenario, *sets(incubation_days=9)).stderr) == []
    write("t.csv", "day,prevalence\n50,0.3\n")
    write("s.toml",
          BASE + '[fit]\nobservations = "t.csv"\nparameters.mean_age = { min = 9, max = 40 }')
    assert "mean_age has no effect" in fadeout("fit", scenario, "--samples", 0).stderr


@pytest.mark.parametrize("day", [0, 60])
def test_a_survey_on_a_rounds_day_can_come_before_it(day):
    write("t.csv", f"day,examined,positive\n{day},400,100\n")
    scenario = write(
        "s.toml", SETTLED + "stability_index = 4\n" + MDA.replace("0.8", "0.6") + f"start = {day}\n"
        '[fit]\nobservations = "t.csv"\nparameters.reproduction_rate = { min = 1, max = 9 }')
    said, = warnings_in(fadeout("fit", scenario, "--samples", 0).stderr)
    assert "t.csv:2" in said and "'mda'" in said and "surveys_before_rounds" in said
    for before, expected in [("true", 2), ("false", 3.5)]:
        words = ["fit", scenario, "--samples", 0, *sets(fit__surveys_before_rounds=before)]
        assert warnings_in(fadeout(*words).stderr) == []
        assert as_json(*words, ranks=2)["estimates"]["reproduction_rate"]["value"] == pytest.approx(
            expected, abs=1e-4)


def test_a_seed_may_be_written_as_r_prints_it():
    scenario = write("s.toml", BASE)
    expected = run(scenario, *sets(seed=100000))
    assert_same_bits(run(scenario, *sets(seed="1e+05")), expected)
    assert_same_bits(run(write("r.toml", "seed = 1e+05" + BASE)), expected)
    for seed, words in [(1.5, "whole number"), ("1.2345678901234e+18", "lost its last digits")]:
        assert words in fadeout("check", scenario, *sets(seed=seed), status=2).stderr


@pytest.mark.parametrize("text, advice", [
    (MDA.replace("coverage", "treated"), "'coverage': the share of everyone"),
    (NETS + "survival = 0.9", "to leave 90% write 0.1"),
    ("mosquito_mortality = 0.1", "'mosquito_survival': the chance of surviving"),
    (MDA + "age = 5", "'min_age'"),
    (MDA + "cost = 5", "expected name, type"),
    (MDA + "[grid]\ncoverage = [0.1]", "mda.coverage"),
    ("recovery_rate = 20", "from 0 to 1, per day\n")])
def test_a_guess_is_only_for_a_slip_of_spelling(text, advice):
    said = fadeout("check", write("s.toml", BASE + text), status=2).stderr
    assert advice in said and "did you mean" not in said


def test_a_file_that_is_not_text_gets_no_advice_on_encodings():
    run(write("s.toml", BASE))
    for command in ("run", "check", "fit", "estimate", "mortality"):
        said = fadeout(command, "out.h5", status=2).stderr
        assert "result file" in said and "fadeout export out.h5 scenario" in said
    for start in (b"\x1f\x8b\x08", b"\x93NUMPY", b"\x7fELF\x02\0\0\0\0\0\x81"):
        assert "UTF" not in fadeout("estimate", write("t.csv", start + b"abc" * 9), status=2).stderr


def test_a_product_whose_effects_are_all_given_warns():
    text = """
        model = "imperial"
        population = 500
        days = 60
        parameters.eir = 5
        [[intervention]]
        name = "nets"
        type = "bed_nets"
        product = "pyrethroid_pbo"
        resistance = 0.5
        file = 'nets.csv'"""
    write("nets.csv", "day,coverage,death_chance,repel_chance,insecticide_days\n1,0.6,0.2,0.7,800")
    [said] = warnings_in(fadeout("check", write("s.toml", text)).stderr)
    assert "nets.product changes nothing" in said
    write("nets.csv", "day,coverage,insecticide_days\n1,0.6,800\n")
    assert warnings_in(fadeout("check", "s.toml").stderr) == []
