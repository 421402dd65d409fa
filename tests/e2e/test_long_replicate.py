"""A replicate that may outlast a time limit is announced before any work is done."""

import pytest

from harness import ENDEMIC, ROOT, as_json, fadeout, sets, write

WARNING = "cannot resume within a replicate"
HUGE = sets(population=10**8, replicates=1)


@pytest.mark.parametrize("more", [[], sets(exposure_cv=1)])
def test_check_and_run_warn_of_a_hundred_million_people(more):
    words = [write("s.toml", ENDEMIC), *HUGE, *more]
    assert WARNING in fadeout("check", *words).stderr
    assert WARNING in fadeout("run", *words, "--max-time", 0.2, status=75).stderr


def test_run_warns_when_the_time_limit_is_near_one_replicate():
    words = [write("s.toml", ENDEMIC), *sets(population=10**6, days=4000)]
    assert WARNING not in fadeout("check", *words).stderr
    seconds = as_json("check", *words)["replicate_seconds"]
    assert WARNING in fadeout("run", *words, "--max-time", seconds, status=75).stderr


def test_counts_of_a_hundred_million_people_draw_no_warning():
    words = [write("s.toml", ENDEMIC), *HUGE, *sets(kernel="binomial")]
    assert WARNING not in fadeout("run", *words, "--max-time", 60).stderr


@pytest.mark.parametrize("path", sorted((ROOT / "jobs" / "scenarios").glob("*.toml")),
                         ids=lambda path: path.stem)
def test_no_example_draws_the_warning(path):
    assert "cannot resume" not in fadeout("check", path).stderr
