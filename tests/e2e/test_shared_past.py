"""`precision`, splitting and `solve`, when settings have days in common."""

import pytest

from harness import answers, as_json, assert_same_bits, data_sets, fadeout, run, sets, write

VILLAGE = """
model = "imperial"
population = 60
days = 900
initial.burn_in_days = 100
output.every = 300
parameters = { eir = 0.6, treatment_coverage = 0.5 }
intervention = [
  { name = "early", type = "mass_treatment", drug = "AL", on = [200], coverage = 0.6 },
  { name = "nets", type = "bed_nets", start = 0, coverage = 0 },
  { name = "late", type = "mass_treatment", drug = "AL", start = 600, every = 50, coverage = 0.5 }]
"""
LASTING = VILLAGE.replace("eir = 0.6", "eir = 3")
CHANGES = [{"late.coverage": 0}, {}, {"eir": 0.3}, {"late.coverage": 0.9},
           {"eir": 0.3, "late.coverage": 0.2}]
PRECISION = "replicates = 6000\nestimator.precision = 0.015\n"
SPLITTING = 'replicates = 160\nestimator = { method = "splitting", particles = 10 }\n'
SOLVE = """
[solve]
key = "late.coverage"
min = 0
max = 1
outcome = "fadeout_probability"
target = 0.5
tolerance = 0.04
"""


def strategies(changes):
    return "".join(f'[[strategy]]\nname = "{number}"\n'
                   + "".join(f"{key} = {value}\n" for key, value in own.items())
                   for number, own in enumerate(changes))


@pytest.mark.parametrize("estimator, changes", [
    (PRECISION, CHANGES), (SPLITTING, CHANGES), (SPLITTING, [{}, {"nets.coverage": 0.3}])],
    ids=["precision", "splitting", "splitting from day 0"])
def test_strategies_have_the_bits_of_separate_runs(estimator, changes):
    together = run(write("s.toml", VILLAGE + estimator + strategies(changes)), "--threads", 2)
    for point, settings in enumerate(changes):
        alone = answers(run(write("alone.toml", VILLAGE + estimator), *sets(**settings)))
        for name in ("fadeout_probability", "replicates_run", "prevalence_mean", "doses_mean"):
            assert_same_bits({name: together[name][point]}, {name: alone[name][0]})
    if estimator == PRECISION:
        assert len(set(together["replicates_run"])) > 1, "the strategies stop at different waves"


def test_a_solved_value_agrees_with_runs_that_share_nothing():
    path = write("s.toml", LASTING + "replicates = 200\n" + SOLVE)
    found = as_json("solve", path)["points"][0]
    assert found["status"] == "solved"
    margin = (found["high"] - found["low"]) / 4
    below, above = (run(path, *sets(replicates=4000, late__coverage=value))["fadeout_probability"]
                    for value in (found["low"] - margin, found["high"] + margin))
    assert below[0] < 0.5 < above[0]


@pytest.mark.parametrize("more", ["", """
    [uncertainty]
    method = "lhs"
    samples = 8
    parameters.eir = { distribution = "uniform", min = 2.9, max = 3.1 }
    """], ids=["plain", "uncertain"])
def test_solving_gives_the_same_bits_on_every_layout(more):
    path = write("s.toml", LASTING + "replicates = 30\n" + SOLVE.replace("0.04", "0.08") + more)

    def result(*words, **options):
        fadeout("solve", path, "-o", "out.h5", "--force", *words, **options)
        return data_sets("out.h5")

    alone = result("--threads", 1)
    assert 0 < alone["solved_value"][0] < 1
    assert_same_bits(result("--threads", 2, ranks=2), alone)


def test_a_gain_is_solved_for_against_the_first_strategy():
    text = (VILLAGE.replace("eir = 0.6", "eir = 5") + "replicates = 200\nburden.people = 6000\n"
            + strategies([{"late.coverage": 0}, {}]))
    expected = run(write("s.toml", text), *sets(replicates=2000))["total_cases_averted"][1]
    question = SOLVE.replace("fadeout_probability", "total_cases_averted")
    path = write("s.toml", text + question.replace("0.5", f"{expected:.1f}"))
    found = as_json("solve", path)["points"][1]
    assert found["status"] == "solved" and abs(found["value"] - 0.5) < 0.08
