"""For a region's own elimination, only a case from outside the region is imported."""

import numpy as np
import pytest

from harness import assert_same_bits, run, sets, shared_answers, write

MODELS = {
    "macdonald": "model = 'macdonald'\nparameters = { reproduction_rate = 0.35, "
                 "recovery_rate = 0.05, incubation_days = 6 }\ninitial.cases = 0\n",
    "garki": "model = 'garki'\nparameters.vectorial_capacity = 0.02\ninitial.cases = 0\n",
    "imperial": "model = 'imperial'\nparameters.eir = 0.01\nparameters.treatment_coverage = 0.5\n"}
KERNELS = [("macdonald", "individual"), ("macdonald", "binomial"), ("garki", "individual"),
           ("garki", "binomial"),
           ("imperial", "individual")]


def region(people, away):
    """Four like places. Where people are away for 3/4 of their time, they are one community."""
    pairs = [(a, b) for a in "ABCD" for b in "ABCD" if a != b]
    return f"""population = {people}
        place = [{", ".join(f"{{ name = '{name}' }}" for name in "ABCD")}]
        movement.from = {[a for a, _ in pairs]}
        movement.to = {[b for _, b in pairs]}
        movement.share = {[away / 3] * 12}
        """


def imports(rate):
    return f"intervention = [{{ type = 'importation', rate = {rate} }}]\n"


@pytest.mark.parametrize("rate", [0, 1e-4])
@pytest.mark.parametrize("model, kernel", KERNELS)
def test_an_endemic_region_does_not_eliminate_however_much_people_travel(model, kernel, rate):
    # The revisions calibrate the Imperial model by different searches.
    level = "parameters.eir = 2" if model == "imperial" else "calibrate.prevalence = 0.15"
    text = (f"model = '{model}'\nkernel = '{kernel}'\ndays = 300\nreplicates = 40\n"
            f"{level}\noutput.elimination_days = 200\n"
            + region(100, 0.999) + (imports(rate) if rate else ""))
    found = run(write("s.toml", text))
    assert found["elimination_probability"][0] == 0
    assert found["elimination_probability_by_place"].min() > 0.5
    # All else, with the classes of cases, is as it was.
    earlier = run("s.toml", "--revision", 3)
    assert earlier["elimination_probability"][0] > 0.5
    for name in ("eliminated", "outcome_mean", *(f"elimination_probability{end}"
                                                 for end in ("", "_low", "_high"))):
        del found[name], earlier[name]
    assert_same_bits(*shared_answers(found, earlier))


@pytest.mark.parametrize("model, kernel", KERNELS)
def test_a_region_that_mixes_fully_eliminates_as_often_as_one_community(model, kernel):
    runs = 1500 if model == "imperial" else 12000
    text = MODELS[model] + f"""kernel = '{kernel}'\ndays = 400\nreplicates = {runs}
        output.elimination_days = {60 if model == "imperial" else 200}\n"""
    one, four = (run(write("s.toml", text + own))["elimination_probability"][0]
                 for own in ("population = 400\n" + imports(0.04),
                             region(100, 0.75) + imports(0.01)))
    assert 0.2 < one < 0.8
    assert abs(one - four) < 4 * np.sqrt(2 * one * (1 - one) / runs)
    assert run("s.toml", "--revision", 3)["elimination_probability"][0] > one + 0.1


@pytest.mark.parametrize("kernel", ["individual", "binomial"])
def test_the_regions_elimination_has_the_same_bits_on_any_layout(kernel):
    write("s.toml", MODELS["macdonald"] + f"kernel = '{kernel}'\ndays = 400\nreplicates = 150\n"
          "output.elimination_days = 200\n" + region(100, 0.3) + imports(0.01))
    found = run("s.toml", "--threads", 1)
    assert_same_bits(run("s.toml", "--threads", 3, env={"FADEOUT_SIMD": "portable"}), found)
    assert (run("s.toml", *sets(replicates=7))["eliminated"] == found["eliminated"][..., :7]).all()
