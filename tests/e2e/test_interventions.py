"""Suppression and the control of one species, through grids, uncertainty and stored files."""

import numpy as np
import pytest

from harness import as_json, attributes, fadeout, run, sets, write
from manual import blocks

EXAMPLES = blocks("interventions.md", "toml")[1:]
REACTIVE = "".join(block for block in EXAMPLES if "trigger_cases" in block)
VILLAGE = """
model = "garki"
population = 60
days = 120
replicates = 20
initial.prevalence = 0.3
parameters = { recovery_rate = 0.02, infectivity_loss_rate = 0.03, death_rate = 0.005 }
output.covert = true
[[vector]]
name = "gambiae"
mosquito_density = 3
man_biting_habit = 0.3
mosquito_survival = 0.8
[[vector]]
name = "funestus"
mosquito_density = 20
man_biting_habit = 0.5
mosquito_survival = 0.9
""" + "".join(block for block in EXAMPLES if "trigger_cases" not in block)


def test_the_reactive_example_of_the_manual_lowers_prevalence():
    village = VILLAGE.replace("output.covert = true\n", "")
    planned = run(write("s.toml", village))["final_prevalence"]
    assert run(write("r.toml", village + REACTIVE))["final_prevalence"].mean() < planned.mean()


@pytest.mark.parametrize("kernel", ["individual", "binomial", "deterministic"])
def test_each_point_of_a_grid_is_the_run_of_that_point_alone(kernel):
    grid = {"mda.suppressed_share": [0, 0.4, 1], "mda.suppression_days": [5, 40],
            "spray.density_cut": [0.2, 1]}
    scenario = write("s.toml", VILLAGE + "[grid]\n" +
                     "".join(f'"{key}" = {values}\n' for key, values in grid.items()))
    together = run(scenario, *sets(kernel=kernel))
    assert len({row.tobytes() for row in together["prevalence_mean"]}) == 10
    for point in (1, 4, 7, 10):
        alone = run(scenario, *sets(kernel=kernel, **{key: together[key][point] for key in grid}))
        for name in ("new_cases", "prevalence_mean", "covert_mean"):
            np.testing.assert_array_equal(alone[name][0], together[name][point])


def test_the_keys_can_be_uncertain_and_the_stored_scenario_keeps_them():
    data = run(write("s.toml", VILLAGE + """
        [uncertainty]
        method = "lhs"
        samples = 60
        [uncertainty.parameters]
        "mda.suppressed_share" = { distribution = "uniform", min = 0, max = 1 }
        "spray.density_cut" = { distribution = "uniform", min = 0, max = 1 }
        """), *sets(kernel="deterministic"))
    for sample in (0, 31, 59):
        drawn = {key: data[key][sample] for key in ("mda.suppressed_share", "spray.density_cut")}
        alone = run("s.toml", *sets(kernel="deterministic", **drawn), output="alone.h5")
        assert alone["new_cases"].item() == data["new_cases"][0, sample, 0]
    assert len(np.unique(data["new_cases"])) == 60
    stored = attributes("out.h5")["scenario"]
    assert 'species = "funestus"' in stored
    np.testing.assert_array_equal(run(write("again.toml", stored))["new_cases"], data["new_cases"])


@pytest.mark.parametrize("kernel", ["individual", "binomial"])
def test_splitting_waits_for_suppressed_cases(kernel):
    scenario = write("s.toml", """
        model = "macdonald"
        population = 20
        days = 30
        replicates = 8000
        initial.prevalence = 1
        parameters = { reproduction_rate = 0, recovery_rate = 0.03, incubation_days = 0 }
        estimator.method = "splitting"
        [[intervention]]
        type = "mass_treatment"
        coverage = 0.9
        suppressed_share = 1
        suppression_days = 50
        """)
    point = as_json("run", scenario, *sets(kernel=kernel))["points"][0]
    # Hidden or not, each of the 20 infections must end by itself.
    exact = (1 - 0.97 ** 30) ** 20
    assert 0.5 * exact < point["fadeout_probability_low"] < exact
    assert exact < point["fadeout_probability_high"] < 2 * exact


def test_a_cure_of_0_is_not_taken_for_suppression():
    scenario = write("s.toml", VILLAGE)
    assert "warning" not in fadeout("check", scenario).stderr
    assert "leave out cure" in fadeout("check", scenario, *sets(mda__cure=0)).stderr
