"""Strategies, named points, costs, and the outcomes that answer a programme's questions."""

import re

import numpy as np
import pytest

from harness import (ENDEMIC, answers, as_json, assert_same_bits, data_sets, fadeout, rows_of, run,
                     sets, warnings_in, write)
from studies import DECISION, UNCERTAIN

MDA = """
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 100
coverage = 0.5
unit_cost = 1.5
"""
TWO = ENDEMIC + MDA + """rounds = 4
[[strategy]]
name = "nothing"
mda.coverage = 0
[[strategy]]
name = '=two, "rounds"'
mda.rounds = 2
"""
IMPORTS = ENDEMIC.replace("1.2", "3").replace("0.1\n", "0.02\n") + """
[[intervention]]
type = "mass_treatment"
every = 10
rounds = 6
coverage = 0.9
[[intervention]]
type = "importation"
rate = 0.03
"""
POINTS = '[points]\nfile = "districts.csv"\n'


def study(text, *words):
    return run(write("s.toml", text), *words)


def texts(values):
    return [value.decode() for value in values]


def test_points_vary_by_row_then_strategy_then_grid_and_keep_their_names():
    write("districts.csv", "District;Population;notes\nSégou;1.200;dry\nKano;300;\nTotal;1.500;\n"
          .encode("cp1252"))
    data = study(TWO + POINTS + "[grid]\nrecovery_rate = [0.01, 0.02]")
    assert texts(data["point_name"]) == ["Ségou"] * 4 + ["Kano"] * 4
    assert texts(data["strategy"]) == (["nothing"] * 2 + ['=two, "rounds"'] * 2) * 2
    assert data["population"].tolist() == [1200] * 4 + [300] * 4
    assert data["mda.coverage"].tolist() == [0, 0, 0.5, 0.5] * 2
    for table in ("points", "series", "replicates", "samples"):
        last = rows_of(fadeout("export", "out.h5", table).stdout)[-1]
        assert (last["point_name"], last["strategy"]) == ("Kano", '\'=two, "rounds"')
    kano = "[points]\nname = ['Kano']\npopulation = [300]"
    alone = run(write("alone.toml", ENDEMIC + MDA + kano), *sets(mda__rounds=2), output="alone.h5")
    assert (alone["new_cases"][0] == data["new_cases"][7]).all()
    write("again.toml", fadeout("export", "out.h5", "scenario").stdout)
    assert_same_bits(run("again.toml"), data)


@pytest.mark.parametrize("words", [[], sets(output__replicates="false"), sets(kernel="binomial")])
def test_cases_averted_are_paired_by_stream(words):
    text = TWO + "[grid]\npopulation = [100, 400]"
    data = study(text, *words)
    cases = study(text, *(words if "kernel=binomial" in words else []))["new_cases"][:, 0]
    averted = cases[:2] - cases[2:]
    half = 1.968 * averted.std(axis=1, ddof=1) / np.sqrt(300)
    assert data["cases_averted"] == pytest.approx([0, 0, *averted.mean(axis=1)])
    assert data["cases_averted_high"][2:] - data["cases_averted"][2:] == pytest.approx(half, 1e-3)


def test_cases_averted_with_uncertainty_precision_and_the_deterministic_kernel():
    data = study(TWO + UNCERTAIN.replace("sobol", "random"), *sets(replicates=5))
    by_sample = -np.diff(data["sample_mean"][:, 4], axis=0)[0]
    assert data["cases_averted_high"][1] == pytest.approx(
        by_sample.mean() + 2.1314 * by_sample.std(ddof=1) / 4, 1e-4)

    data = study(TWO + "[estimator]\nprecision = 0.03", *sets(replicates=9000))
    assert min(data["replicates_run"]) < max(data["replicates_run"])
    assert data["cases_averted"][1] == pytest.approx(-np.diff(data["outcome_mean"][:, 4])[0])
    assert as_json("summary", "out.h5")["points"][1]["fadeout_probability_difference"] == (
        pytest.approx(np.diff(data["fadeout_probability"])[0]))

    data = study(TWO, *sets(kernel="deterministic"))
    assert data["cases_averted_low"][1] == pytest.approx(-np.diff(data["new_cases"].ravel())[0])


@pytest.mark.parametrize("kernel", ["individual", "binomial", "deterministic"])
def test_planned_doses_and_costs_count_even_after_fadeout(kernel):
    data = study(ENDEMIC.replace("1.2", "0") + MDA + """cure = 0.5
duration = 4
[[intervention]]
type = "vector_control"
on = [0, 200, 900]
coverage = [0.4, 0.8, 1]
density_cut = 0.5
unit_cost = 10
""", *sets(kernel=kernel))
    doses = 100 * 0.5 * 4.25  # The round of the last day has time for a quarter of its doses.
    assert data["doses_mean"] == pytest.approx([doses])
    assert data["cost_mean"] == pytest.approx([1.5 * doses + 10 * 100 * 1.2])


def test_doses_follow_the_share_of_an_age_range():
    data = study(ENDEMIC + MDA + "rounds = 1\nmax_age = 5")
    assert data["doses_mean"] == pytest.approx([50 * (1 - np.exp(-5 / 27))])
    assert study(ENDEMIC)["cost_mean"] == 0


def test_the_frontier_marks_dominance_and_gives_ratios_against_the_next_cheaper():
    strategies = {"nothing": (0, 0), "weak": (0.1, 20), "good": (0.6, 4), "dear": (0.5, 9),
                  "best": (0.9, 30)}
    study(ENDEMIC + MDA + "".join(
        f'[[strategy]]\nname = "{name}"\nmda = {{ coverage = {coverage}, unit_cost = {cost} }}\n'
        for name, (coverage, cost) in strategies.items()), *sets(kernel="deterministic"))
    rows = {row["strategy"]: row for row in as_json("summary", "out.h5")["points"]}
    assert [row["frontier"] for row in rows.values()] == [
        "efficient", "dominated by extension", "efficient", "dominated", "efficient"]
    assert [name for name, row in rows.items() if row["cost_per_case_averted"]] == ["good", "best"]
    best, good = rows["best"], rows["good"]
    assert best["compared_with"] == "good" and best["cost_per_case_averted"] == pytest.approx(
        (best["cost_mean"] - good["cost_mean"]) / (best["cases_averted"] - good["cases_averted"]))
    assert best["cases_averted_per_1000"] == pytest.approx(10 * best["cases_averted"])


def test_totals_add_up_the_named_points():
    write("districts.csv", "name,population\na,100\nb,250\n")
    data = study(TWO + POINTS)
    _, total = as_json("summary", "out.h5")["strategies"]
    assert total["population"] == 350 and total["cost"] == 350 * 1.5
    assert total["cases_averted"] == pytest.approx(data["cases_averted"].sum())


def test_with_importation_the_headline_is_freedom_at_the_end():
    printed = fadeout("run", write("s.toml", IMPORTS), "-o", "out.h5").stdout
    data = data_sets("out.h5")
    assert data["fadeout_probability"] > 0.5 > 0.1 > data["free_probability"]
    assert data["free_probability"] == data["free"].mean()
    assert data["introduced_cases"] + data["indigenous_cases"] == pytest.approx(data["new_cases"])
    for text in (printed, fadeout("summary", "out.h5").stdout):
        answer, _, title, header, row = text.splitlines()[:5]
        assert answer.startswith("The chance of being free of infection on day")
        assert "free of infection on the last day" in title and "ever free" in header
        assert float(row.split()[1]) == pytest.approx(data["free_probability"][0], abs=1e-4)
    chosen = fadeout("run", "s.toml", "-o", "e.h5", *sets(
        estimator__outcome="elimination_probability", output__elimination_days=365)).stdout
    assert chosen.startswith("The chance of elimination, with no indigenous case in the last year")


@pytest.mark.parametrize("kernel", ["individual", "binomial"])
def test_classes_and_costs_change_no_other_number(kernel):
    before = study(IMPORTS, *sets(kernel=kernel), "--revision", 2)
    after = study(IMPORTS, *sets(kernel=kernel, mass_treatment__unit_cost=2))
    shared = set(answers(before)) - {"outcome", "outcome_mean"}
    assert_same_bits({name: after[name] for name in shared},
                     {name: before[name] for name in shared})
    assert "revision 3" in fadeout("run", "s.toml", "--set", "mass_treatment.unit_cost=2",
                                   "--revision", 2, status=2).stderr


def test_precision_and_indices_serve_the_new_chances():
    text = IMPORTS.replace("0.03", "0.004") + "[output]\nelimination_days = 100\n"
    for outcome, words in (("free_probability", []), ("elimination_probability", sets(
            estimator__outcome="elimination_probability"))):
        data = study(text, *sets(replicates=50_000, estimator__precision=0.01), *words)
        assert 0.016 < data[outcome + "_high"] - data[outcome + "_low"] <= 0.02
    data = study(text + '[uncertainty]\nmethod = "lhs"\nsamples = 40\n[uncertainty.parameters]\n'
                 'importation.rate = { distribution = "uniform", min = 0, max = 0.02 }',
                 *sets(replicates=50))
    prcc = dict(zip(texts(data["outcome"]), data["prcc"][0, :, 0]))
    assert prcc["free_probability"] < -0.8 and prcc["imported_cases"] > 0.8


def test_the_baseline_is_that_before_a_round_on_day_0():
    data = study(ENDEMIC.replace("prevalence = 0.1", "prevalence = 0.404") + MDA)
    assert data["baseline_prevalence"] == 0.4 and data["prevalence_mean"][0, 0] < 0.25
    assert rows_of(fadeout("export", "out.h5", "series").stdout)[0]["baseline_prevalence"] == "0.4"


@pytest.mark.parametrize("more, table, words", [
    ("[[strategy]]\nname = 'Nothing'", "", "duplicate strategy"),
    ("[[strategy]]\nmda.rounds = 1", "", "'name' is missing"),
    ("[[strategy]]\nname = 'x'\nmda.covrage = 1", "", "did you mean 'mda.coverage'"),
    ("[[strategy]]\nname = 'x'\nmda.coverage = [0.1, 0.2]", "", "one number for each key"),
    ("[[strategy]]\nname = 'x'\nmda.every = 0", "", "from 1"),
    ("[[strategy]]\nname = 'x'\nmda.never_treated = 0.9", "", "at strategy 'x'"),
    ("[[strategy]]\nname = 'x'\nmda.coverage = 0.3\n[grid]\nmda.coverage = [0.1, 0.2]", "",
     "in the grid too"),
    ("[estimator]\noutcome = 'free'", "", "free_probability"),
    (POINTS, "name,population\na,10\nA,20\n", "districts.csv:3: the point 'A' is also on line 2"),
    (POINTS, "name,population\na,10\nb,\n", "districts.csv:3"),
    (POINTS, "name,population\na,10\n,20\n", "districts.csv:3"),
    (POINTS, "name,people\na,10\nb,20\n", "named for a key"),
    (POINTS, "id,population\n1,10\n2,20\n", "no column 'name'"),
    (POINTS, "name,mda.rounds\na,1\nb,2\n", "in .points. too"),
    ("[points]\nname = ['a', 'b']\npopulation = [10]", "", "1 values for 2 names")])
def test_bad_strategies_and_points_are_refused(more, table, words):
    write("districts.csv", table)
    assert re.search(words, fadeout("run", write("s.toml", TWO + more), status=2).stderr)


@pytest.mark.parametrize("more, table, words", [
    ("[[strategy]]\nname = 'none'\nmda.rounds = 0", "", "same runs and costs as 'nothing'"),
    (POINTS, "name,population,pfpr,lat\na,10,0.1,3\nb,20,0.2,4\n", "'pfpr' is no key"),
    (POINTS, "name,population\na,10\nb,20\nNational,30\n", "as all the others together"),
    (POINTS + "columns = { initial.prevalence = 'PfPR (%)' }", "name,PfPR (%)\na,0.9\nb,0.6\n",
     "so 0.9 is 0.9%"),
    (MDA.replace("mda", "more"), "", "paid for and averts no case")])
def test_doubtful_strategies_and_points_draw_a_warning(more, table, words):
    write("districts.csv", table)
    warning, = warnings_in(fadeout("check", write("s.toml", TWO + more)).stderr)
    assert words in warning


def test_a_table_gives_each_district_its_target_and_survey_date():
    write("districts.csv", "District,PfPR %,Survey\nNorth,10,25/03/2024\nSouth,35%,01/05/2024\n")
    data = study('model = "macdonald"\nkernel = "deterministic"\nstart_date = 2024-01-01\n'
                 "days = 200\noutput.every = 1\n" + MDA + "[calibrate]\n" + POINTS
                 + 'columns = { calibrate.prevalence = "PfPR %", calibrate.on = "Survey" }')
    assert data["prevalence_mean"][[0, 1], [84, 121]] == pytest.approx([0.1, 0.35])


def test_an_intervention_may_still_be_named_for_a_new_table():
    for name in ("solve", "points", "calibrate", "strategy"):
        data = study(ENDEMIC + MDA.replace("mda", name), "--set", f"{name}.coverage=0.2")
        assert data["doses_mean"] == 100


def test_several_files_are_compared_point_by_point():
    path = write("s.toml", ENDEMIC + MDA + "[grid]\npopulation = [100, 200]")
    first = run(path, output="a.h5")
    other = run(write("t.toml", ENDEMIC + MDA + "[grid]\npopulation = [300, 200]"),
                *sets(mda__coverage=0.7), output="b.h5")
    summary = as_json("summary", "a.h5", "b.h5")
    assert [row["file"] for row in summary["points"]] == ["a.h5", "a.h5", "b.h5", "b.h5"]
    assert [row["new_cases_file_difference"] for row in summary["points"]] == [
        None, None, None, pytest.approx((other["new_cases"][1] - first["new_cases"][1]).mean())]
    assert summary["points"][3]["fadeout_probability_file_difference_low"] > 0
    assert any("mda.coverage = 0.7 instead of 0.5" in note for note in summary["notes"])
    assert any("1 of the 2 points of b.h5 have no match" in note for note in summary["notes"])
    run(write("d.toml", DECISION), output="d.h5")
    mixed = fadeout("summary", "a.h5", "d.h5").stdout
    assert mixed.startswith("The chance of being free") and "d.h5" in mixed and "300 days" in mixed
