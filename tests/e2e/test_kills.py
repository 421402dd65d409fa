"""Each model, method and stage, killed at random moments, ends with the bits of an unbroken run.

With FADEOUT_THOROUGH=1 there are over 2,000 kills, and each study also meets a rank that hangs.
"""

import contextlib
import os
import random
import shutil
import signal
import time
from pathlib import Path
from typing import NamedTuple

import pytest

from harness import (ENDEMIC, ROOT, THOROUGH, assert_same_bits, data_sets, fadeout, ranks_of, sets,
                     start, write)
from studies import CAMPAIGN, DECISION, IMPERIAL, REGION, STUDIES, UNCERTAIN
from surveillance_data import COUNTS, VILLAGE, counts_table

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
COUNTRY = """
model = "imperial"
population = 500
start_year = 2020
days = 1095
replicates = 2
points = { name = ["north", "south", "east"], burden.people = [1e5, 2e5, 3e5] }
calibrate = { file = "surveys.csv", tolerance = 0.01 }
burden = { start = 730, value_per_daly = 100 }
intervention = [{ name = "nets", type = "bed_nets", on = [740], coverage = 0.7, unit_cost = 2 }]
strategy = [{ name = "none", nets.coverage = 0 }, { name = "nets" }]
[uncertainty]
method = "lhs"
samples = 6
parameters.nets.death_chance = { distribution = "uniform", min = 0.1, max = 0.4 }
"""
CLINIC = """
model = "{}"
population = 150
days = 200
parameters.treatment_coverage = 0.6
[fit]
observations = "cases.csv"
samples = 32
particles = 16
overdispersion = 0.5
parameters.eir = {{ min = 0.5, max = 10 }}
""".format
TABLES = {"seen.csv": "day,examined,positive\n100,300,40\n200,300,70\n400,300,110\n",
          "cases.csv": counts_table(COUNTS),
          "surveys.csv": "site,year,prevalence\n" + "".join(
              f"{site},{year},{share}\n" for year in (2020, 2021)
              for site, share in (("north", 0.2), ("south", 0.3), ("east", 0.4)))}


class Work(NamedTuple):
    """A command on the scenario s.toml, after the commands that make what it starts from."""

    words: list
    scenario: str
    before: list = []


def run(text, *more):
    return Work(["run", "s.toml", *more], text)


WORK = {
    **{name: run(text) for name, text in STUDIES.items()},
    "ross": run(ROSS),
    "vivax": run((ROOT / "jobs" / "scenarios" / "vivax-villages.toml").read_text(),
                 *sets(replicates=12)),
    "deterministic": run(STUDIES["many points"], *sets(kernel="deterministic", days=4000)),
    "compressed": run(CAMPAIGN, *sets(replicates=20000, output__compression=1)),
    "calibrated imperial": run(IMPERIAL.replace("eir = 8", "") + "[calibrate]\nprevalence = 0.2"),
    "country": run(COUNTRY),
    "indices": run(ENDEMIC + UNCERTAIN, *sets(replicates=2, uncertainty__samples=2048)),
    "extension": Work(["run", "s.toml", "--extend", *sets(replicates=20000)], CAMPAIGN,
                      [["run", "s.toml", "-o", "first", *sets(replicates=8000)]]),
    "merge": Work(["merge", "shard-0", "shard-1"], CAMPAIGN,
                  [["run", "s.toml", "-o", f"shard-{k}", "--shard", f"{k}/2",
                    *sets(replicates=100000)] for k in range(2)]),
    "solve": Work(["solve", "s.toml"],
                  DECISION + SOLVE("importation.rate", 0.05, "free_probability", 0.3)),
    "solve a region": Work(["solve", "s.toml"],
                           REGION + SOLVE("search.coverage", 1, "free_probability", 0.5)),
    "solve imperial": Work(["solve", "s.toml", *sets(replicates=3)],
                           IMPERIAL + SOLVE("mda.coverage", 1, "new_cases", 500)),
    "solve after a long past": Work(
        ["solve", "s.toml", *sets(replicates=3, initial__burn_in_days=500)],
        IMPERIAL + SOLVE("mda.coverage", 1, "new_cases", 500)),
    "fit": Work(["fit", "s.toml", *sets(exposure_cv=0.5, replicates=60)], ENDEMIC + FIT),
    "bayesian fit": Work(["fit", "s.toml", *sets(fit__method="bayesian", fit__samples=64)],
                         ENDEMIC + FIT),
    "imperial fit": Work(["fit", "s.toml"], CLINIC("imperial")),
    "vivax fit": Work(["fit", "s.toml"], CLINIC("vivax")),
    "forecast": Work(["run", "s-fitted.toml", *sets(replicates=300)], VILLAGE, [["fit", "s.toml"]]),
}
QUICK = ["imperial", "region splitting", "solve"]
KILLS = 2000 // len(WORK) + 1 if THOROUGH else 3


class Trial:
    """Does the work once without a break, and then again and again from the same start."""

    def __init__(self, work):
        for name, text in {"s.toml": work.scenario, **TABLES}.items():
            write(name, text)
        for words in work.before:
            fadeout(*words)
        self.words = [*work.words, "-o", "out"]
        self.is_parallel = work.words[0] != "merge"
        self.begin_again()
        began = time.monotonic()
        fadeout(*self.words)
        self.seconds = time.monotonic() - began
        self.expected = self.result()

    def begin_again(self):
        Path("out").unlink(missing_ok=True)
        if "--extend" in self.words:
            shutil.copy("first", "out")

    def result(self):
        if self.words[0] == "fit":
            return Path("out").read_text(), Path("s-draws.csv").read_text()
        return data_sets("out")

    def on(self, threads):
        return [*self.words, "--threads", threads] if self.is_parallel else self.words

    def check(self):
        if self.words[0] == "fit":
            assert self.result() == self.expected
        else:
            assert_same_bits(self.result(), self.expected)
        assert not list(Path().glob("out.*"))


def kill_at_random(trial, chance):
    """Ends the program, or one of its ranks, and returns whether it was still at work."""
    seconds = chance.uniform(0, trial.seconds)
    ranks = chance.choice([0, 0, 0, 2]) * trial.is_parallel
    with start(*trial.on(chance.randint(1, 3)), ranks=ranks) as process:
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
    trial = Trial(WORK[name])
    chance = random.Random(name)
    kills = 0
    while kills < KILLS:
        trial.begin_again()
        # A second and a third kill meet the journal that the one before has left.
        for _ in range(3):
            if not kill_at_random(trial, chance):
                trial.seconds *= 0.9
                break
            kills += 1
        fadeout(*trial.on(chance.randint(1, 2)))
        trial.check()


@pytest.mark.parametrize("name", [name for name in WORK if name != "merge"] if THOROUGH
                         else ["bayesian fit"])
def test_a_study_whose_rank_hangs_at_random_ends_as_an_unbroken_one(name):
    trial = Trial(WORK[name])
    trial.begin_again()
    with start(*trial.on(1), "--status-file", "status", ranks=3) as process:
        # Before the journal is begun, MPI is still waiting for all ranks.
        while process.poll() is None and not list(Path().glob("*.journal")):
            time.sleep(0.001)
        time.sleep(random.Random(name).uniform(0, trial.seconds / 2))
        with contextlib.suppress(ProcessLookupError, FileNotFoundError, IndexError):
            os.kill(ranks_of(process)[-1], signal.SIGSTOP)
        try:
            error = process.communicate(timeout=100)[1]
        finally:
            process.terminate()
    assert Path("status").read_text().strip() == "0", error
    trial.check()
