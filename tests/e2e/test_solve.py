"""`fadeout solve`, from its command line to its file."""

import re
from pathlib import Path

import pytest

from harness import (ENDEMIC, as_json, assert_same_bits, data_sets, fadeout, rows_of, run, sets,
                     size_of, start, wait_until, write)
from studies import DECISION, UNCERTAIN

VILLAGE = ENDEMIC + """
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 40
coverage = 0.5
"""


def solving(key="mda.coverage", low=0, high=1, outcome="fadeout_probability", target=0.9):
    return (f'[solve]\nkey = "{key}"\nmin = {low}\nmax = {high}\noutcome = "{outcome}"\n'
            f"target = {target}\n")


def solved(text, *words):
    return as_json("solve", write("s.toml", text), *words)


def test_the_csv_has_names_keys_and_the_value_with_its_interval():
    path = write("s.toml", VILLAGE + solving() + "[grid]\npopulation = [100, 400]\n"
                 "[[strategy]]\nname = 'none'\nmda.coverage = 0\n[[strategy]]\nname = 'all'")
    done = fadeout("solve", path, "--format", "csv", *sets(replicates=1000))
    rows = rows_of(done.stdout)
    assert list(rows[0])[:5] == ["strategy", "population", "value", "low", "high"]
    assert [row["status"] for row in rows] == ["fixed by the strategy"] * 2 + ["solved"] * 2
    assert rows[0]["value"] == "" and "the strategy sets mda.coverage" in done.stderr
    assert list(Path().iterdir()) == [path]
    for row in rows[2:]:
        assert float(row["high"]) - float(row["low"]) <= 0.01
        data = run(write("t.toml", VILLAGE), *sets(
            population=row["population"], mda__coverage=row["value"], replicates=20_000, seed=5))
        assert data["fadeout_probability"] == pytest.approx([0.9], abs=0.015)


def test_the_deterministic_kernel_gives_the_exact_value():
    text = ENDEMIC.replace("prevalence = 0.1", "equilibrium = true")
    point, = solved(text + solving("reproduction_rate", 0, 5, "final_prevalence", 0.37),
                    *sets(kernel="deterministic"))["points"]
    assert point["low"] <= 1.37 <= point["high"] < point["low"] + 1e-5


def test_whole_keys_give_the_value_that_meets_the_target():
    fewest, = solved(VILLAGE + solving("mda.rounds", 0, 10, target=0.8))["points"]
    chances = run(write("t.toml", VILLAGE + "[grid]\nmda.rounds = [0, 1, 2, 3, 4, 5, 6, 7, 8]"),
                  *sets(replicates=20_000))["fadeout_probability"]
    assert fewest["value"] == (chances < 0.8).sum() > 0
    priced = VILLAGE + "unit_cost = 2\n"
    most, = solved(priced + solving("mda.rounds", 0, 10, "cost", 300))["points"]
    assert (most["value"], most["low"], most["high"]) == (3, 3, 3)


def test_the_most_importation_that_can_be_borne():
    # Without transmission or recovery, a run is free only if nobody is imported on its 401 days.
    text = (ENDEMIC.replace("1.2", "0").replace("0.02", "0")
            .replace("prevalence = 0.1", "cases = 0")
            + "[[intervention]]\ntype = 'importation'\n"
            + solving("importation.rate", 0, 0.1, "free_probability", 0.5))
    done = fadeout("solve", write("s.toml", text), *sets(kernel="binomial"))
    assert done.stdout.startswith("The greatest importation.rate")
    assert float(done.stdout.splitlines()[2].split()[0]) == pytest.approx(0.6931 / 401, rel=0.08)


def test_splitting_solves_for_a_rare_fadeout():
    # Without transmission, each of ten cases has gone by day 390 with a chance of 1 - (1 - r)^390.
    point, = solved(ENDEMIC.replace("1.2", "0") + "[estimator]\nmethod = 'splitting'\n"
                    "particles = 100\n" + solving("recovery_rate", 0.0005, 0.01, target=1e-4),
                    *sets(replicates=10))["points"]
    assert point["value"] == pytest.approx(1 - (1 - 1e-4 ** 0.1) ** (1 / 390), rel=0.08)


@pytest.mark.parametrize("text, status, words", [
    (VILLAGE + solving(high=0.05), "out of reach", "comes closest at mda.coverage = 0.0"),
    (VILLAGE + solving(low=0.9), "met throughout", "already met"),
    (ENDEMIC + "[[intervention]]\ntype = 'mass_treatment'\ncoverage = 0\n"
     + solving("reproduction_rate", 0, 20, "new_cases", 150), "not monotone", "rises and falls"),
    (VILLAGE + solving() + UNCERTAIN, "needs more samples", "raise uncertainty.samples"),
    (VILLAGE + solving() + "tolerance = 0.0001", "needs more replicates", "raise replicates")])
def test_it_says_when_there_is_no_plain_answer(text, status, words):
    answer = solved(text, *sets(replicates=60))
    point, = answer["points"]
    assert point["status"] == status and words in answer["notes"][0]
    assert (point["value"] is None) == (status in ("out of reach", "met throughout"))


@pytest.mark.parametrize("more, words", [
    ("", "nothing to solve"),
    (solving("mda.covrage"), "did you mean 'mda.coverage'"),
    (solving(low=1, high=0), "`min` must be below `max`"),
    (solving(high=2), "from 0 to 1"),
    (solving(target=90), "for 90% write 0.9"),
    (solving(target=1), "no feasible number of runs"),
    (solving(outcome="fadeout"), "no such outcome"),
    (solving() + "[grid]\nmda.coverage = [0.1]", "in the grid too"),
    ("never_treated = 0.1\n" + solving(), "at most 0.9"),
    (solving() + "[[strategy]]\nname = 'a'\nmda.coverage = 0", "every strategy sets it")])
def test_bad_questions_are_refused(more, words):
    path = write("s.toml", VILLAGE + more)
    assert words in fadeout("solve", path, status=2).stderr
    assert list(Path().iterdir()) == [path]


def test_check_and_solve_give_the_caveats_of_a_question():
    checked = fadeout("check", write("s.toml", VILLAGE + solving(target=9)))
    assert "would refuse this" in checked.stderr
    imports = VILLAGE + "[[intervention]]\ntype = 'importation'\nrate = 0.001\n"
    assert "only that of ever being free" in solved(imports + solving())["notes"][-1]
    notes = solved(imports + solving(outcome="elimination_probability"))["notes"]
    assert "is 0 at every value" in notes[0] and "needs 1095 days" in notes[1]


@pytest.mark.parametrize("more", ["", UNCERTAIN.replace("reproduction_rate", "recovery_rate")
                                  .replace("scale = 0.12", "scale = 0.002")])
def test_every_layout_gives_the_same_bits(more):
    # The whole study has enough points to make each a task, and its shards have too few.
    text = DECISION.replace("replicates = 200", "replicates = 20").replace(".on = 20", " = {}")
    path = write("s.toml", text + more
                 + solving("importation.rate", 0, 0.05, "free_probability", 0.3)
                 + "tolerance = 0.003")

    def result(*words, **options):
        fadeout("solve", path, "-o", "out.h5", "--force", *words, **options)
        return data_sets("out.h5")

    alone = result("--threads", 1)
    assert len(alone["solved_value"]) >= 8 and (alone["solved_value"] > 0).any()
    assert_same_bits(result("--threads", 2, ranks=2), alone)
    for shard in range(3):
        fadeout("solve", path, "--shard", f"{shard}/3", ranks=2 * (shard == 0))
    shards = sorted(Path().glob("s-solved.shard-*.h5"))
    assert "missing: shard 2" in fadeout("merge", "-o", "m.h5", *shards[:2], status=2).stderr
    merged = fadeout("merge", "-o", "m.h5", *shards, "--format", "csv").stdout
    assert_same_bits(data_sets("m.h5"), alone)
    assert merged == fadeout("export", "m.h5", "points").stdout
    assert merged == fadeout("summary", "out.h5", "--format", "csv").stdout


def test_a_killed_search_resumes_to_the_same_answer():
    path = write("s.toml", VILLAGE + solving() + "tolerance = 0.001")
    words = ["solve", path, "-o", "out.h5", "--threads", 1, *sets(replicates=9000, population=400)]
    with start(*words) as killed:
        wait_until(lambda: sum(map(size_of, Path().glob("*.journal"))) > 1500, "steps are stored")
        killed.kill()
    assert not Path("out.h5").exists()
    assert re.search(r"resuming .* \d+ steps", fadeout(*words).stderr)
    resumed = data_sets("out.h5")
    assert "already finished" in fadeout(*words).stderr
    fadeout(*words, "--force")
    assert_same_bits(resumed, data_sets("out.h5"))
    assert sorted(map(str, Path().iterdir())) == ["out.h5", "s.toml"]


def test_output_that_the_model_lacks_is_refused_before_the_search():
    path = write("s.toml", VILLAGE + solving() + "[output]\nage_groups = [[0, 5]]")
    assert "age groups need" in fadeout("solve", path, "-o", "out.h5", status=2).stderr
    assert list(Path().iterdir()) == [path]
