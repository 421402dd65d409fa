"""Bayesian fits of every model, with their forecasts, their files and their errors."""

import json
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from features import ENGINES, INDIVIDUALS, as_toml, drug_of, scenario_text
from harness import (as_json, assert_same_bits, data_sets, fadeout, rows_of, run, sets,
                     simd_targets, size_of, start, wait_until, warnings_in, write)
from surveillance_data import COUNTS, VILLAGE, counts_table, fit


def files_of_fit(*words, **options):
    said = fit(VILLAGE, *words, **options).stdout
    posterior = {name: values.tolist() if values.dtype == object else values.tobytes()
                 for name, values in data_sets("s-posterior.h5").items()}
    return said, Path("s-fitted.toml").read_text(), Path("s-draws.csv").read_text(), posterior


def forecast(more="", *words):
    write("next.toml", Path("s-fitted.toml").read_text() + more)
    return run("next.toml", *words)


def sections(name, *tables):
    return "".join(f"\n[[{name}]]\n" + "".join(f"{key} = {as_toml(value)}\n"
                                               for key, value in table.items()) for table in tables)


def later_programme(model):
    control = ({"type": "bed_nets", "coverage": 0.8} if model in INDIVIDUALS
               else {"type": "vector_control", "density_cut": 0.7})
    treatment = {"name": "push", "type": "mass_treatment", "start": 181, "every": 20,
                 "coverage": 0.9, **drug_of(model)}
    return (sections("intervention", treatment, {"name": "more", "start": 190, **control})
            + sections("strategy", {"name": "as before", "push.coverage": 0}, {"name": "push"}))


@pytest.mark.parametrize("places", [[], ["places"]], ids=["village", "region"])
@pytest.mark.parametrize("engine", ENGINES, ids="-".join)
def test_a_forecast_repeats_a_past_that_agrees_with_the_data_and_then_branches(engine, places):
    model, kernel = engine
    if model == "ross" and places:
        return
    text = scenario_text(engine, ["importation", *places])
    truth = run(write("s.toml", text), *sets(replicates=1, output__every=30))["prevalence_mean"][0]
    write("seen.csv", "day,examined,positive\n" + "".join(
        f"{day},400,{round(400 * truth[day // 30])}\n" for day in (30, 90, 150, 180)))
    keys = {"method": "bayesian", "observations": "seen.csv", "samples": 32, "drift": 0.05,
            "parameters.mda.coverage": {"min": 0.1, "max": 0.95}}
    # A forecast's interventions stand under headings, which a list of them would not allow.
    estimate = json.loads(fit(text + f"fit = {as_toml(keys)}", *sets(fit__particles=48),
                              counts=None).stdout)["estimates"]["mda.coverage"]
    assert estimate["low"] - 0.15 < 0.6 < estimate["high"] + 0.15

    words = sets(replicates=2, output__every=30, output__trajectories=64)
    plain, found = forecast("", *words), forecast(later_programme(model), *words)
    runs = found["prevalence_trajectory"]
    assert (runs[:, :, :7] == plain["prevalence_trajectory"][:, :, :7]).all()
    if kernel != "deterministic":
        assert (runs[0, :32, :7] == runs[0, 32:, :7]).all(), "replicates share their past"
        assert (runs[0, :32, 7:] != runs[0, 32:, 7:]).any()
    assert runs[0, :, 6].mean() == pytest.approx(truth[6], abs=0.03)
    assert runs[1, :, -1].mean() < runs[0, :, -1].mean() or model == "vivax"


def test_a_forecast_puts_the_past_where_the_counts_were():
    fit(VILLAGE, *sets(fit__samples=256))
    seen = forecast("", *sets(days=180))
    cases = seen["new_cases"]
    assert cases.mean() == pytest.approx(sum(COUNTS), abs=6) and cases.std() < 12


def test_a_forecast_works_with_shards_burden_solve_and_the_report():
    fit()
    more = later_programme("macdonald") + "\n[burden]\npeople = 3000\nstart = 181\n"
    found = forecast(more)
    assert found["total_cases_averted"][1] > 0
    for shard in range(2):
        fadeout("run", "next.toml", "-o", f"part{shard}.h5", "--shard", f"{shard}/2")
    fadeout("merge", "-o", "merged.h5", "part0.h5", "part1.h5")
    assert_same_bits(data_sets("merged.h5"), found)
    assert_same_bits(run("next.toml", "--threads", 1, ranks=2), found)
    fadeout("report", "out.h5")

    write("stored.toml", fadeout("export", "out.h5", "scenario").stdout)
    Path("s-posterior.h5").rename("away.h5")
    assert_same_bits(run("stored.toml"), found)
    Path("away.h5").rename("s-posterior.h5")

    push = later_programme("macdonald").split('[[intervention]]\nname = "more"')[0]
    write("next.toml", Path("s-fitted.toml").read_text() + push + '[solve]\nkey = "push.coverage"\n'
          "outcome = 'fadeout_probability'\nmin = 0\nmax = 0.9\ntarget = 0.8\ntolerance = 0.05\n")
    fadeout("solve", "next.toml", "-o", "solved.h5")
    least = data_sets("solved.h5")["solved_value"][0]
    chance = forecast(push, *sets(push__coverage=least, replicates=40))["fadeout_probability"][0]
    assert chance == pytest.approx(0.8, abs=0.12)


def test_layouts_and_simd_widths_do_not_change_a_fit():
    words = sets(fit__drift=0.1)
    expected = files_of_fit(*words, "--threads", 2)
    assert files_of_fit(*words, "--threads", 1, ranks=3) == expected
    for target in simd_targets()[:-1]:
        assert files_of_fit(*words, env={"FADEOUT_SIMD": target}) == expected
    assert not list(Path().glob("*.journal"))


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_fit_that_is_stopped_resumes(how):
    words = [*sets(fit__samples=512, fit__particles=256), "--threads", 1]
    expected = files_of_fit(*words)
    Path("s-posterior.h5").unlink()
    with start("fit", "s.toml", *words) as process:
        wait_until(lambda: any(size_of(one) > 20_000 for one in Path().glob("*.journal")),
                   "some sweeps are saved")
        process.send_signal(how)
        process.communicate()
    assert process.returncode == (75 if how == signal.SIGTERM else -how)
    assert not Path("s-posterior.h5").exists()
    assert files_of_fit(*words[:-2]) == expected


def test_each_district_is_fitted_as_it_would_be_alone():
    rows = {"north": COUNTS, "south": [6, 3, 1, 0, 0, 0, 0, 0]}
    write("cases.csv", "site,day,cases\n" + "".join(
        f"{name},{line}\n" for name, own in rows.items() for line in counts_table(own).split()[1:]))
    both = json.loads(fit(VILLAGE + f"[points]\nname = {list(rows)}", counts=None).stdout)
    north, south = both["fits"]
    assert north["free_now_probability"] < 0.01 < 0.3 < south["free_now_probability"]
    assert both["log_evidence"] == pytest.approx(north["log_evidence"] + south["log_evidence"])
    found = forecast()
    assert found["fadeout_probability"][0] < 0.2 < 0.8 < found["fadeout_probability"][1]
    with h5py.File("s-posterior.h5") as file:
        assert file["reproduction_rate"].shape == (2, 32, 2)

    write("cases.csv", "site,day,cases\n" + "".join(
        f"south,{line}\n" for line in counts_table(rows["south"]).split()[1:]))
    alone = json.loads(fit(VILLAGE + '[points]\nname = ["south"]', counts=None).stdout)
    key = "south.reproduction_rate"
    assert alone["estimates"][key] == both["estimates"][key]


REGION = """
model = "{model}"
days = 360
place = [{{ name = "port", population = 200 }}, {{ name = "hills", population = 400 }}]
movement = {{ from = ["port"], to = ["hills"], share = [0.05] }}
intervention = [{{ name = "boats", type = "importation", places = ["port"], rate = 0.1 }}]
"""


def test_counts_by_place_and_class_tell_importation_from_transmission():
    write("cases.csv", "place,day,imported,local\n" + "".join(
        f"port,{day},{imported},{day // 120}\nhills,{day},0,{'NA' if day == 60 else 0}\n"
        for day, imported in zip(range(60, 361, 60), [17, 21, 15, 20, 16, 19])))
    text = REGION.format(model="macdonald") + """
kernel = "binomial"
initial.cases = 0
parameters = { recovery_rate = 0.05, incubation_days = 10 }
[fit]
method = "bayesian"
observations = "cases.csv"
samples = 64
parameters = { reproduction_rate = { min = 0.01, max = 2 }, boats.rate = { min = 0.01, max = 2 } }
"""
    found = json.loads(fit(text, counts=None).stdout)
    assert found["estimates"]["boats.rate"]["value"] == pytest.approx(108 / 360, rel=0.15)
    assert found["estimates"]["reproduction_rate"]["high"] < 0.3
    assert len(found["observations"]) == 23
    assert {row["kind"] for row in found["observations"]} == {"imported cases", "local cases"}


def test_counts_by_age_are_of_those_ages_and_of_the_real_people():
    text = ('model = "imperial"\npopulation = 300\ndays = 365\n'
            "parameters = { eir = 30, treatment_coverage = 0.5 }\n")
    made = run(write("s.toml", text + "replicates = 50\nburden.people = 30000"))
    by_age = 0.5 * 0.4 * made["cases_by_year_and_age"][0, 0]
    young, old = round(by_age[0]), round(by_age[1:].sum())
    write("cases.csv", f"day,age_from,age_to,cases\n365,0,5,{young}\n365,5,100,{old}\n")
    found = json.loads(fit(text + "burden.people = 30000\n[fit]\nobservations = 'cases.csv'\n"
                           "samples = 64\noverdispersion = 0.01\n"
                           "parameters.reporting = { min = 0.05, max = 1 }", counts=None).stdout)
    assert found["estimates"]["reporting"]["value"] == pytest.approx(0.4, abs=0.07)
    expected = [row["expected"] for row in found["observations"]]
    assert expected == pytest.approx([young, old], rel=0.2)
    assert found["free_now_probability"] is None


def test_drift_follows_a_fall_in_transmission_and_goes_on_in_the_forecast():
    counts = [40, 44, 39, 42, 41, 43, 30, 19, 12, 7, 4, 2]
    text = VILLAGE.replace("population = 300", "population = 1000").replace("= 15", "= 50")
    steady = json.loads(fit(text, *sets(fit__particles=256), counts=counts).stdout)
    drifting = json.loads(fit(text, *sets(fit__drift=0.25), counts=counts).stdout)
    assert drifting["log_evidence"] > steady["log_evidence"] + 3
    assert drifting["transmission"][-1]["high"] < drifting["transmission"][3]["low"]
    assert "drifted" in str(drifting["answer"])
    # Twelve further months give exp(1.96 × 0.25 × √12).
    words = ["run", "s-fitted.toml", "--force", *sets(replicates=2)]
    assert "within a factor of 5.5 of" in str(as_json(*words, *sets(fit__drift=0.25))["answer"])
    assert "fit again" in fadeout(*words, *sets(fit__drift=0), status=2).stderr


def test_the_posterior_is_read_by_summary_export_and_the_report():
    said = json.loads(fit(VILLAGE + '[points]\nname = ["<b>=1+1"]', *sets(fit__drift=0.1)).stdout)
    assert as_json("summary", "s-posterior.h5")["estimates"] == said["estimates"]
    for table in ("estimates", "fits", "observations", "quiet_months", "transmission", "draws"):
        rows = rows_of(fadeout("export", "s-posterior.h5", table).stdout)
        assert rows and not rows[0]["district"].startswith("=")
    inside = [row["low"] <= row["observed"] <= row["high"] for row in said["observations"]]
    assert inside == [True] * len(COUNTS)
    fadeout("report", "s-posterior.h5", "-o", "page.html")
    page = Path("page.html").read_text()
    assert "<b>=1" not in page and page.count("<img") >= 3


def test_check_foresees_a_fit():
    write("cases.csv", counts_table(COUNTS))
    found = as_json("check", write("s.toml", VILLAGE))
    assert found["fit_particles"] == json.loads(fit().stdout)["fits"][0]["particles"]
    assert found["fit_seconds"] > 0 and found["fit_memory_bytes"] > 1e6


def test_a_prior_must_keep_to_its_keys_range():
    text = VILLAGE + 'recovery_rate = { distribution = "uniform", min = -1, max = 2 }'
    said = fit(text, status=2).stderr
    assert "s.toml:14" in said and "recovery_rate" in said


def test_a_posterior_replaces_only_another():
    run(write("s.toml", VILLAGE), *sets(reproduction_rate=1), output="s-posterior.h5")
    before = Path("s-posterior.h5").read_bytes()
    assert "left as it is" in fit(status=2).stderr
    assert "left as it is" in fit(VILLAGE, "--posterior", "cases.csv", status=2).stderr
    assert Path("s-posterior.h5").read_bytes() == before


@pytest.mark.parametrize("words, counts, cause", [
    ([], [12, 400], "cases.csv:3: 400 cases are more than the 300 people"),
    (sets(initial__cases=0), [0, 0, 3], "cases.csv:4 (3 cases): no run can explain"),
    (sets(fit__survey_overdispersion=0.1), COUNTS, "is for surveys"),
    (sets(fit__samples=33), COUNTS, "even number"),
    (sets(days=100), COUNTS, "raise `days`"),
    (sets(fit__method="likelihood"), COUNTS, 'needs method = "bayesian"')])
def test_bad_input_is_refused_with_its_cause(words, counts, cause):
    said = fit(VILLAGE, *words, counts=counts, status=2).stderr
    assert cause in said
    assert "explain" not in cause or "overdispersion" in said and "drift" in said
    assert not Path("s-posterior.h5").exists() and not Path("s-fitted.toml").exists()


def test_the_models_with_clinical_cases_have_their_own_reporting():
    text = ('model = "vivax"\npopulation = 100\ndays = 200\nparameters.treatment_coverage = 0.5\n'
            '[fit]\nobservations = "cases.csv"\nreporting = 0.5\n'
            "parameters.eir = { min = 0.1, max = 5 }")
    assert "give `reporting` under [parameters]" in fit(text, status=2).stderr


@pytest.mark.parametrize("prior, words, counts, cause", [
    (0.3, sets(fit__particles=2, fit__samples=32), COUNTS * 4, "converged"),
    (0.3, sets(fit__particles=512), [12, 15, 11, 70, 17, 22], "cases.csv:5 (70 cases)"),
    (-1.5, sets(fit__particles=512), COUNTS, "edge of its prior")])
def test_a_doubtful_fit_is_warned_of_in_all_its_files(prior, words, counts, cause):
    text = VILLAGE.replace("meanlog = 0.3", f"meanlog = {prior}")
    assert cause in "".join(warnings_in(fit(text, *words, counts=counts).stderr))
    assert cause in Path("s-fitted.toml").read_text()
    assert cause in fadeout("summary", "s-posterior.h5").stderr


@pytest.mark.parametrize("more, words, cause", [
    ("", sets(recovery_rate=0.03), "recovery_rate is 0.03 here, and 0.02 in the fit"),
    ("", sets(population=301), "population"),
    ("", sets(kernel="individual"), "kernel"),
    (sections("intervention", {"name": "early", "type": "mass_treatment", "on": [170],
                               "coverage": 0.5}), [], "'early' has acted by then"),
    (sections("intervention", {"type": "mass_treatment", "start": 200, "every": 30, "coverage": 0.5,
                               "trigger_cases": 3}), [], "reactive")])
def test_a_forecast_refuses_another_past(more, words, cause):
    fit()
    write("next.toml", Path("s-fitted.toml").read_text() + more)
    said = fadeout("run", "next.toml", *words, status=2).stderr
    assert "another past" in said and cause in said


def test_a_key_that_the_data_do_not_inform_is_named():
    text = VILLAGE + "stability_index = { min = 1, max = 1.01 }\n"
    write("cases.csv", counts_table(COUNTS))
    said = fadeout("fit", write("s.toml", text), *sets(fit__samples=512)).stdout
    assert "say little about stability_index" in said and "about reproduction_rate" not in said
    assert np.loadtxt("s-draws.csv", delimiter=",", skiprows=1).shape == (512, 2)
