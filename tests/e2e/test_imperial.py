"""The Imperial College model, against its reference and under every method."""

import re

import numpy as np
import pytest

import imperial_reference as reference
from harness import (ENDEMIC, answers, as_json, assert_same_bits, attributes, fadeout, rows_of, run,
                     sets, warnings_in, write)
from report_page import report
from studies import IMPERIAL, IMPERIAL_PLACES, IMPERIAL_STRATEGIES

VILLAGE = """
model = "imperial"
population = 2000
days = 365
replicates = 100
"""
FADING = """
model = "imperial"
population = 100
days = 700
replicates = 2000
parameters = { eir = 0.5, treatment_coverage = 0.5 }
intervention = [{ name = "mda", type = "mass_treatment", drug = "AL", on = [10], coverage = 0.5 }]
"""
SEASONS = "[parameters]" + reference.SEASONS


def test_the_reference_figures_are_met():
    """With 48 runs, the RMS of z in one scenario has a spread of up to 0.4 from our own chance. The
    reference's mda_correlated is low even before its first round, and so needs more."""
    found = {name: reference.compare(name, runs=384 if name == "mda_correlated" else 48)
             for name in reference.SCENARIOS}
    assert {name: z for name, rows in found.items() if (z := reference.rms_z(rows)) >= 2.2} == {}
    everything = [row for rows in found.values() for row in rows]
    assert len(everything) == 480 and reference.rms_z(everything) < 1.25
    assert max(map(abs, reference.biases(everything).values())) < 0.012


@pytest.mark.parametrize("more", ["", IMPERIAL_PLACES], ids=["village", "region"])
def test_strategies_that_share_a_past_have_the_bits_of_separate_runs(more):
    strategies = IMPERIAL_STRATEGIES + """
        [[strategy]]
        name = "the same again"
        [[strategy]]
        name = "another start"
        eir = 3
        [[strategy]]
        name = "another day 0"
        R21.max_efficacy = 0.3
        [[strategy]]
        name = "later"
        imports.start = 299"""
    together = run(write("s.toml", IMPERIAL + strategies + more))
    alone = write("alone.toml", IMPERIAL + more)
    for point, settings in enumerate([
            {"nets.coverage": 0, "mda.coverage": 0}, {"mda.coverage": 0}, {}, {}, {"eir": 3},
            {"R21.max_efficacy": 0.3}, {"imports.start": 299}]):
        own = {name: values[0] for name, values in answers(run(alone, *sets(**settings))).items()
               if values.ndim > 1 or name.endswith(("_mean", "_probability"))}
        assert {"clinical_cases", "prevalence_by_age", "cost"} <= set(own)
        assert_same_bits({name: together[name][point] for name in own}, own)


def test_the_stored_scenario_gives_the_same_study():
    expected = run(write("s.toml", IMPERIAL + IMPERIAL_PLACES), *sets(replicates=3))
    assert_same_bits(run(write("again.toml", attributes("out.h5")["scenario"])), expected)


def test_outcomes_do_not_depend_on_the_output_days_and_agree_with_the_series():
    scenario = write("s.toml", IMPERIAL)
    daily = run(scenario, *sets(output__every=1, output__trajectories=60,
                                output__age_groups=[[0, 200]]))
    rare = run(scenario, *sets(output__every=300))
    for name in ("peak_prevalence", "clinical_cases", "severe_cases", "cost", "fadeout_day"):
        assert np.array_equal(daily[name], rare[name]), name
    assert np.array_equal(daily["peak_prevalence"][0, 0], daily["prevalence_trajectory"][0].max(1))
    for series, outcome in [("clinical_incidence", "clinical_cases"), ("incidence", "new_cases"),
                            ("severe_incidence", "severe_cases")]:
        assert 300 * daily[series + "_mean"].sum() == pytest.approx(daily[outcome].mean())
    for series in ("prevalence", "true_prevalence", "clinical_incidence", "severe_incidence"):
        assert daily[series + "_by_age"][0, 0] == pytest.approx(daily[series + "_mean"][0])
    assert daily["eir_mean"][0, 1:].mean() == pytest.approx(rare["eir_mean"][0, 1], rel=1e-5)
    assert daily["baseline_prevalence"][0] == pytest.approx(daily["prevalence_mean"][0, 0])


def test_a_round_shows_on_its_own_day_and_costs_count_failed_cures():
    found = run(write("s.toml", VILLAGE + """
        output.every = 1
        parameters = { eir = 20, treatment_coverage = 1, treatment_cost = 2 }
        drug = [{ name = "AL", efficacy = 0.1 }, { name = "sure", preset = "AL", efficacy = 1 }]
        [[intervention]]
        type = "mass_treatment"
        drug = "sure"
        on = [0, 200]
        coverage = 1
        unit_cost = 0.5
        """), *sets(replicates=10))
    pcr = found["true_prevalence_mean"][0]
    assert pcr[0] < 0.5 * pcr[199] + 0.1 and pcr[200] < 0.8 * pcr[199]
    assert np.array_equal(found["doses"], found["clinical_cases"] + 4000)
    assert np.array_equal(found["cost"], 2 * found["clinical_cases"] + 2000)


def test_cases_averted_are_clinical_cases():
    found = run(write("s.toml", IMPERIAL + IMPERIAL_STRATEGIES), output="study.h5")
    cases = found["clinical_cases"].mean(axis=(1, 2))
    assert found["cases_averted"] == pytest.approx(cases[0] - cases)
    assert "Clinical cases by age" in report().headings


def test_fade_out_waits_for_the_mosquitoes_whatever_the_last_day():
    scenario = write("s.toml", FADING)
    words = sets(output__every=1, output__trajectories=2000, output__quantiles=[])
    long, short = run(scenario, *words), run(scenario, *words, *sets(days=300))
    day = long["fadeout_day"][0, 0]
    assert np.array_equal(short["fadeout_day"][0, 0], np.where(day <= 300, day, -1))
    assert np.array_equal(long["free_probability"], long["fadeout_probability"])
    assert not any(course[own:].any() for own, course in zip(day, long["prevalence_trajectory"][0])
                   if own >= 0)
    # Here treatment clears everyone at once, and protects nobody from the mosquitoes.
    cleared = run(scenario, *words, *sets(
        eir=20, mda__coverage=1, AL__efficacy=1, AL__prophylaxis_days=0.01, treated_days=0.1,
        detection_floor=0, detection_half_immunity=0.001, detection_at_birth=1, detection_shape=9,
        clinical_chance=0, replicates=50))
    assert cleared["true_prevalence_mean"][0, 10] == 0 and cleared["fadeout_probability"][0] == 0


def test_splitting_and_solve_agree_with_counting():
    scenario = write("s.toml", FADING + 'solve = { key = "mda.coverage", min = 0, max = 1, '
                     'outcome = "fadeout_probability", target = 0.4, tolerance = 0.04 }')
    counted = run(scenario, *sets(days=200))["fadeout_probability"][0]
    split = run(scenario, *sets(days=200, estimator__method="splitting", estimator__particles=50))
    assert 0.02 < counted < 0.4
    assert split["fadeout_probability"][0] == pytest.approx(counted, rel=0.25)
    value = as_json("solve", scenario)["points"][0]["value"]
    assert run(scenario, *sets(mda__coverage=value))["fadeout_probability"][0] == pytest.approx(
        0.4, abs=0.05)


@pytest.mark.parametrize("target, text", [
    (0.4, ""), (0.03, ""), (0.25, "initial.burn_in_days = 730\n" + SEASONS)],
    ids=["high", "low", "seasons"])
def test_calibration_matches_the_yearly_mean(target, text):
    found = run(write("s.toml", VILLAGE + f"""
        calibrate = {{ prevalence = {target}, min_age = 2, max_age = 10 }}
        output.age_groups = [[2, 10]]
        {text}"""), *sets(replicates=200))
    assert found["prevalence_by_age"][0, 0, 1:].mean() == pytest.approx(target, abs=0.005)


def test_calibration_matches_a_day_after_earlier_rounds():
    found = run(write("s.toml", VILLAGE + """
        calibrate = { prevalence = 0.15, on = 300 }
        initial.burn_in_days = 0
        intervention = [{ type = "bed_nets", start = 30, coverage = 0.6 },
                        { name = "mda", type = "mass_treatment", drug = "AL", start = 330 }]
        grid."mda.coverage" = [0.2, 0.9]
        """ + SEASONS))
    assert found["prevalence_mean"][:, 60] == pytest.approx([0.15, 0.15], abs=0.005)
    assert np.ptp(found["transmission_factor"]) == 0


def test_calibration_matches_each_linked_place():
    found = run(write("s.toml", VILLAGE + """
        initial.burn_in_days = 365
        place = [{ name = "a", calibrate.prevalence = 0.3 },
                 { name = "b", calibrate.prevalence = 0.1 }]
        movement = { from = ["a", "b"], to = ["b", "a"], share = [0.03, 0.05] }
        """))
    assert found["prevalence_by_place"][0, :, 1:].mean(1) == pytest.approx([0.3, 0.1], abs=0.005)
    assert np.all(np.diff(found["reproduction_rate_by_place"][0, 0]) < 0)


def test_sobol_indices_find_the_key_that_matters():
    write("s.toml", VILLAGE + """
        [uncertainty]
        method = "sobol"
        samples = 32
        parameters.eir = { distribution = "loguniform", min = 1, max = 30 }
        parameters.severe_chance = { distribution = "uniform", min = 0.05, max = 0.1 }""")
    run("s.toml", *sets(replicates=2, population=500))
    total = {row["factor"]: [float(row["sobol_total" + end]) for end in ("_low", "_high")]
             for row in rows_of(fadeout("export", "out.h5", "sensitivity").stdout)
             if row["outcome"] == "clinical_cases"}
    assert total["eir"][0] > 0.5 and total["severe_chance"][0] <= 0 <= total["severe_chance"][1]


def test_rain_is_the_same_from_a_series_and_follows_the_calendar():
    days = np.arange(365)
    rain = 1 + 0.9 * np.cos(2 * np.pi * days / 365)
    head = VILLAGE + "initial.burn_in_days = 365\nparameters.eir = 10\noutput.every = 1\n"
    words = sets(replicates=20)
    fourier = write("s.toml", head + "parameters.rain_g0 = 1\nparameters.rain_g1 = 0.9")
    series = write("t.toml", head + f"""[[series]]
        parameter = "rainfall"
        period = 365
        days = {days.tolist()}
        values = {(100 * rain).tolist()}""")
    eir = run(fourier, *words)["eir_mean"][0]
    assert run(series, *words)["eir_mean"][0] == pytest.approx(eir, rel=0.05)
    later = run(fourier, *words, *sets(start_date="2027-07-01"))["eir_mean"][0]
    assert (eir.argmax() - later.argmax()) % 365 == pytest.approx(181, abs=15)


def test_the_unit_of_rain_does_not_matter_even_with_a_dry_season():
    scenario = write("s.toml", VILLAGE + """
        parameters.eir = 20
        initial.burn_in_days = 365
        season = [{ name = "wet", days = 120, rainfall = 1 }, { days = 245, rainfall = 0 }]""")
    assert_same_bits(run(scenario, *sets(replicates=2)),
                     run(scenario, *sets(replicates=2, wet__rainfall=128)))


def test_case_treatment_has_the_usual_cost_and_can_step_down_to_none():
    scenario = write("s.toml", VILLAGE + """
        parameters = { eir = 20, treatment_coverage = 0.5, treatment_cost = 3 }
        output.every = 100
        intervention = [{ type = "case_treatment", drug = "AL", on = [0, 101], coverage = [1, 0] }]
        """)
    found = run(scenario, *sets(replicates=5))
    assert found["doses_mean"][0] == pytest.approx(2e5 * found["clinical_incidence_mean"][0, 1])
    assert found["cost_mean"][0] == pytest.approx(3 * found["doses_mean"][0])


def test_a_species_may_have_its_list_under_a_quoted_key():
    quoted = IMPERIAL.replace("local.repel_chance", '"local.repel_chance"')
    assert_same_bits(run(write("s.toml", quoted), *sets(replicates=2)),
                     run(write("s.toml", IMPERIAL), *sets(replicates=2)))


def test_set_chooses_a_drug():
    scenario = write("s.toml", IMPERIAL)
    run(scenario, *sets(replicates=1, drug="SP-AQ", mda__drug="AL"))
    stored = attributes("out.h5")["scenario"]
    assert 'drug = "SP-AQ"' in stored and 'drug = "AL"' in stored and 'drug = "new"' not in stored


EIR = "parameters.eir = 5\n"


def one(kind, keys):
    return EIR + f'intervention = [{{ type = "{kind}", {keys} }}]'


@pytest.mark.parametrize("text, cause", [
    ("", "'eir' is missing"),
    (EIR + 'kernel = "binomial"', 'no binomial kernel.*use kernel = "individual"'),
    (EIR + 'kernel = "deterministic"', 'no deterministic kernel.*use kernel = "individual"'),
    (EIR + "initial.prevalence = 0.1", "always starts from the equilibrium.*calibrate"),
    (EIR + 'parameters.drug = "quinine"', "expected AL, DHA-PQP, SP-AQ or SP"),
    (EIR + 'vector = [{ species = "funestis" }]', "did you mean 'funestus'"),
    (EIR + 'vector = [{ name = "mine", death_rate = 0.1 }]', "mine.feeding_rate' is missing"),
    (EIR + 'vector = [{ species = "gambiae", share = 0.5 }, { species = "funestus", share = 0.4 }]',
     "sum to 0.9"),
    (EIR + 'drug = [{ name = "mine", efficacy = 1 }]', "is missing.*preset"),
    (one("vaccine", 'vaccine = "RTS,S", coverage = 1'), "did you mean 'RTSS'"),
    (one("vaccine", 'vaccine = "R21", coverage = 1, at_age = 152'), "152 days write 0.41644"),
    (one("vaccine", 'vaccine = "R21", coverage = 1, booster_days = 300'), "booster_coverage"),
    (one("vaccine", 'vaccine = "R21", coverage = 1, every = 1'), "several doses a day"),
    (one("mass_treatment", "coverage = 1"), "'drug' is missing"),
    (one("mass_treatment", 'drug = "AL", coverage = 1, min_age = 91'), "91 days write 0.24932"),
    (one("mass_treatment", 'drug = "AL", coverage = 1, max_age = 1824'), "1824 days write 4.9973"),
    (EIR + "output.age_groups = [[730, 3650]]", "730 days write 2"),
    (EIR + "output.age_groups = [[3, 3]]", "holds no day of age"),
    (one("bed_nets", "coverage = 1, on = [1, 9], death_chance = [0.3, 0.5]"),
     "sum to 1.063.*day 9"),
    (one("bed_nets", "coverage = 1, on = [1, 9], death_chance = [0.3]"), "1 values.*2 rounds"),
    (one("bed_nets", "coverage = 1, repel_chance = 0.1"), "improve with age"),
    (EIR + "parameters.rain_g0 = -1\nparameters.rain_g1 = 0.5", "rain is never positive"),
    (EIR + "season = [{ days = 365, rainfall = 0 }]", "rain is never positive"),
    (EIR + "season = [{ days = 65, rainfall = 1 }, { days = 300 }]", "in every season"),
    (EIR + "parameters.liver_days = 12.5", "whole number"),
    (EIR + "parameters.egg_rate = 0.1", "cannot replace itself"),
    (EIR + "parameters.correlation_nets_vaccine = 0.5", "`correlation` above 0"),
    (EIR + "parameters.correlation_nets_vaccine = 0.9\nparameters.correlation_nets_spraying = 0.9",
     "no population can have"),
    (EIR + 'series = [{ parameter = "eir", days = [0], values = [1] }]',
     "only treatment_coverage, rainfall, the resistance to a .* and movement.scale"),
    ("parameters.eir = 0\ncalibrate.prevalence = 0.1", "multiplies eir, which is 0"),
    ("calibrate.prevalence = 0.95", "no eir gives this; the highest, 2000, gives 0"),
])
def test_bad_input_is_refused_with_its_cause(text, cause):
    error = fadeout("run", write("s.toml", VILLAGE + text), status=2).stderr
    assert re.search(cause, error), error


def test_another_model_refuses_a_drug():
    scenario = write("s.toml", 'drug = [{ name = "AL" }]' + ENDEMIC)
    assert "macdonald model has no [[drug]]" in fadeout("run", scenario, status=2).stderr


def test_a_likelihood_fit_and_earlier_revisions_are_refused():
    write("surveys.csv", "day,prevalence,examined\n10,0.2,100\n")
    scenario = write("s.toml", VILLAGE + '[fit]\nobservations = "surveys.csv"\n'
                     "parameters.eir = { min = 1, max = 9 }")
    assert "bayesian" in fadeout("fit", scenario, *sets(fit__method="likelihood"), status=2).stderr
    assert "revision 3" in fadeout("run", scenario, "--set", "eir=1", "--revision", 2,
                                   status=2).stderr


@pytest.mark.parametrize("text, wrong, right, warning", [
    (one("mass_treatment", 'drug = "AL", coverage = 1, min_age = 80, max_age = ?'), 80.1, 100,
     "reaches nobody"),
    (one("vaccine", 'vaccine = "R21", coverage = 1, start = ?'), 300, 200, "protects nobody"),
    (one("bed_nets", "coverage = 1, start = ?"), 366, 30, "starts after the last day"),
    (EIR + "season = [{ days = 65, rainfall = 1 }, { days = 300, rainfall = 2 }]\n?", "",
     "initial.burn_in_days = 0", "knows no seasons"),
    (EIR + 'drug = [{ name = "?", preset = "SP-AQ" }]', "mine", "AL", "is not used"),
    (EIR + 'grid."AL.efficacy" = [0.5, 1]\nparameters.treatment_coverage = ?', 0, 0.5, "no effect"),
    (EIR + 'strategy = [{ name = "a" }, { name = "b", ? = 0.5 }]', "treatment_coverage",
     "mosquito_factor", "case_treatment"),
    (EIR + "initial.burn_in_days = 365\nparameters.rainfall_floor = ?\n"
     "season = [{ days = 65, rainfall = 100 }, { days = 300, rainfall = 0 }]", 1e-6, 1, "dies out"),
    (one("spraying", "coverage = 1") + '\nvector = [{ species = "?" }]', "koliensis", "funestus",
     "more bites in bed"),
    (one("case_treatment", 'drug = "AL"') + "\nparameters.treatment_coverage = 0.5\n"
     'grid."case_treatment.coverage" = [?, 0.9]', 0, 0.1, "switches the intervention off"),
    (one("vaccine", 'vaccine = "R21", coverage = 1, at_age = 0.5')
     + '\nplace = [{ name = "a", population = 5 }, { name = "b", population = ? }]', 5, 1000,
     "reaches nobody"),
    ("calibrate.prevalence = 0.3\ninitial.burn_in_days = ?\n" + SEASONS, 0, 365,
     "only after the first year"),
])
def test_a_doubtful_scenario_draws_a_warning_and_its_twin_none(text, wrong, right, warning):
    def warnings(value):
        scenario = write("s.toml", VILLAGE + text.replace("?", str(value)))
        return warnings_in(fadeout("check", scenario).stderr)

    assert [warning in line for line in warnings(wrong)] == [True]
    assert warnings(right) == []


def test_the_chance_of_fading_out_is_that_of_malariasimulation():
    scores, faded, expected = reference.compare_fadeout()
    assert np.sqrt(np.mean(np.square(np.concatenate(list(scores.values()))))) < 1.6
    assert faded == 474 and abs(faded - expected) < 47
