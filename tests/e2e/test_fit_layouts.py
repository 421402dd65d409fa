"""A fit gives the same files on any threads and ranks, and after a stop."""

import signal
from pathlib import Path

import pytest

from harness import fadeout, sets, size_of, start, wait_until, write

SCENARIO = """
model = "macdonald"
population = 400
days = 180
replicates = 60
parameters = { reproduction_rate = 3, recovery_rate = 0.02 }
[initial]
cases = 20
[fit]
observations = "seen.csv"
[fit.parameters]
reproduction_rate = { min = 0, max = 10 }
incubation_days = { min = 5, max = 40 }
"""
TABLES = {"surveys": "day,examined,positive\n40,300,40\n90,300,110\n180,300,220\n",
          "outbreak": "day,cases\n30,9\n60,31\n90,52\n120,80\n"}
SLOW = sets(exposure_cv=0.5, replicates=15)


def fit(*words, **options):
    done = fadeout("fit", "s.toml", "--format", "json", *words, **options)
    return done.stdout, Path("s-fitted.toml").read_text(), Path("s-draws.csv").read_text()


def journals():
    return list(Path().glob("*.journal"))


def prepare(table):
    write("s.toml", SCENARIO)
    write("seen.csv", TABLES[table])


@pytest.mark.parametrize("table, more", [("surveys", []), ("outbreak", []), ("surveys", SLOW)])
def test_ranks_and_threads_do_not_change_a_fit(table, more):
    prepare(table)
    assert fit(*more, "--threads", 1, ranks=3) == fit(*more, "--threads", 2)
    assert journals() == []


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_stopped_fit_resumes_to_the_same_files(ranks):
    prepare("surveys")
    expected = fit(*SLOW)
    Path("s-fitted.toml").unlink()
    process = start("fit", "s.toml", *SLOW, "--threads", 1, ranks=ranks)
    wait_until(lambda: any(size_of(path) > 2000 for path in journals()), "steps are saved")
    process.send_signal(signal.SIGUSR1)
    assert "run the same command again" in process.communicate()[1]
    assert process.returncode == 75 and not Path("s-fitted.toml").exists()

    # Another fit to the same output neither uses that journal nor removes it.
    assert "resuming" not in fadeout("fit", "s.toml").stderr and len(journals()) == 1
    assert "resuming from" in fadeout("fit", "s.toml", *SLOW, "--max-time", 0.1, status=75).stderr
    assert fit(*SLOW) == expected and journals() == []


def test_a_long_fit_shows_its_progress():
    prepare("surveys")
    done = fadeout("fit", "s.toml", *SLOW, *sets(population=40000), "--max-time", 5.5, status=75)
    assert "steps/s" in done.stderr


def test_bad_input_under_mpi_gives_one_error():
    prepare("surveys")
    done = fadeout("fit", "s.toml", *sets(days=20), ranks=2, status=2)
    assert done.stderr.count("fadeout: error") == 1 and journals() == []


@pytest.mark.usefixtures("each_mpi")
def test_a_fit_gives_the_same_files_under_each_mpi():
    prepare("surveys")
    assert fit(ranks=2) == fit("--no-mpi")
