"""A burn-in that does not reach the equilibrium says so, wherever it runs."""

import pytest

from harness import fadeout, sets, write

SEASONAL = """
model = "macdonald"
population = 1000
days = 10
replicates = 4
initial.equilibrium = true
parameters = { stability_index = 0.3, incubation_days = 5 }
season = [{ days = 180, reproduction_rate = 1.1 }, { days = 185, reproduction_rate = 1.75 }]
"""
WARNING = "warning: the burn-in for initial.equilibrium did not converge"


# At 1e-6 the search gives up. At 1e-8 its first pass moves so little that it seems to be there.
@pytest.mark.parametrize("slow", ["1e-06", "1e-08"])
@pytest.mark.parametrize("kernel", ["individual", "binomial", "deterministic"])
def test_the_warning_names_the_first_point_that_draws_it(kernel, slow):
    scenario = write("s.toml", f"{SEASONAL}grid.recovery_rate = [0.01, {slow}, 2e-7]")
    said = fadeout("run", scenario, "--quiet", *sets(kernel=kernel)).stderr
    assert said.count(WARNING) == 1 and f"grid point 1 (recovery_rate = {slow})" in said


def test_it_comes_through_ranks_shards_and_check():
    scenario, slow = write("s.toml", SEASONAL), sets(recovery_rate=1e-6)
    assert WARNING in fadeout("check", scenario, *slow).stderr
    assert WARNING in fadeout("run", scenario, *slow, ranks=2).stderr
    for shard in range(2):
        fadeout("run", scenario, *slow, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    assert WARNING in fadeout("merge", "-o", "merged.h5", "0.h5", "1.h5").stderr


def test_a_fit_notes_it():
    write("seen.csv", "day,prevalence\n5,0.6\n")
    scenario = write("s.toml", SEASONAL + """
        fit = { observations = "seen.csv", parameters.incubation_days = { min = 4, max = 6 } }""")
    said = fadeout("fit", scenario, *sets(recovery_rate=1e-6), "--samples", 0).stdout
    assert "At the estimate, the burn-in" in said


@pytest.mark.parametrize("kernel", ["binomial", "deterministic"])
def test_the_slow_search_near_a_threshold_draws_no_warning(kernel):
    scenario = write("s.toml", f"""
        model = "garki"
        kernel = "{kernel}"
        population = 1000
        days = 10
        replicates = 2
        initial.equilibrium = true
        confirm = ["initial.equilibrium"]  # Some of these equilibria are less than one case.
        grid.vectorial_capacity = {{ from = 0.015, to = 0.03, count = 61 }}""")
    assert "warning" not in fadeout("run", scenario).stderr
