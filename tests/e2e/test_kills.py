"""Each model and method, killed at random moments, ends with the bits of an unbroken run.

With FADEOUT_THOROUGH=1 each study is killed at least 15 times, which makes 360 kills or more.
"""

import contextlib
import os
import random
import signal
import time
from pathlib import Path

import pytest

from harness import (ENDEMIC, THOROUGH, assert_same_bits, data_sets, fadeout, ranks_of, sets,
                     start, write)
from studies import CAMPAIGN, DECISION, IMPERIAL, REGION, STUDIES

ROSS = """
model = "ross"
population = 500
days = 3000
replicates = 20000
parameters.mosquitoes_per_person = 45
initial.prevalence = 0.1
"""
SOLVE = ('[solve]\nkey = "{}"\nmin = 0\nmax = {}\noutcome = "{}"\ntarget = {}\n').format
FIT = """
[fit]
observations = "seen.csv"
parameters.reproduction_rate = { min = 0, max = 10 }
"""
# Each has a command, a scenario and further words.
WORK = {
    **{name: ("run", text, []) for name, text in STUDIES.items()},
    "ross": ("run", ROSS, []),
    "deterministic": ("run", STUDIES["many points"], sets(kernel="deterministic", days=4000)),
    "compressed": ("run", CAMPAIGN, sets(replicates=20000, output__compression=1)),
    "calibrated imperial": ("run", IMPERIAL.replace("eir = 8", "") + "[calibrate]\nprevalence=0.2",
                            []),
    "solve": ("solve", DECISION + SOLVE("importation.rate", 0.05, "free_probability", 0.3), []),
    "solve a region": ("solve", REGION + SOLVE("search.coverage", 1, "free_probability", 0.5), []),
    "solve imperial": ("solve", IMPERIAL + SOLVE("mda.coverage", 1, "new_cases", 500),
                       sets(replicates=3)),
    "fit": ("fit", ENDEMIC + FIT, sets(exposure_cv=0.5, replicates=60)),
    "bayesian fit": ("fit", ENDEMIC + FIT, sets(fit__method="bayesian", fit__samples=64)),
}
QUICK = ["imperial", "region splitting", "solve"]


def result_of(command):
    if command == "fit":
        return Path("out").read_text(), Path("s-draws.csv").read_text()
    return data_sets("out")


def kill_after(seconds, words, chance):
    """Ends the program, or one of its ranks, and returns whether it was still at work."""
    ranks = chance.choice([0, 0, 0, 2])
    with start(*words, "--threads", chance.randint(1, 3), ranks=ranks) as process:
        if ranks:
            while process.poll() is None and len(ranks_of(process)) < ranks:
                time.sleep(0.005)
            seconds += 0.2  # MPI takes about this long to start.
        time.sleep(seconds)
        if process.poll() is None:
            victim = chance.choice(ranks and ranks_of(process) or [process.pid])
            with contextlib.suppress(ProcessLookupError):
                os.kill(victim, chance.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
        error = process.communicate(timeout=100)[1]
    assert "fadeout: error" not in error, error
    return process.returncode != 0


@pytest.mark.parametrize("name", WORK if THOROUGH else QUICK)
def test_a_study_that_is_killed_at_random_ends_as_an_unbroken_one(name):
    command, text, more = WORK[name]
    write("seen.csv", "day,examined,positive\n100,300,40\n200,300,70\n400,300,110\n")
    words = [command, write("s.toml", text), "-o", "out", *more]
    began = time.monotonic()
    fadeout(*words)
    seconds = time.monotonic() - began
    expected = result_of(command)
    chance = random.Random(name)
    kills = 0
    while kills < (15 if THOROUGH else 3):
        os.remove("out")
        # A second and a third kill meet the journal that the one before has left.
        for _ in range(3):
            if not kill_after(chance.uniform(0, seconds), words, chance):
                seconds *= 0.9
                break
            kills += 1
        fadeout(*words, "--threads", chance.randint(1, 2))
        if command == "fit":
            assert result_of(command) == expected
        else:
            assert_same_bits(result_of(command), expected)
        assert not list(Path().glob("out.*"))
