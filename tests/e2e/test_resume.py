"""Runs that are stopped, killed or starved of disk end as an uninterrupted run does."""

import os
import random
import re
import resource
import signal
from functools import cache
from pathlib import Path

import pytest

from harness import (ENDEMIC, assert_same_bits, data_sets, fadeout, ranks_of, run, sets, size_of,
                     start, wait_until, write)
from studies import CAMPAIGN, STUDIES

JOURNAL = Path("s.h5.journal")


@cache
def result_of(*words):
    return run(*words)


@pytest.fixture
def long_study():
    """The words of a run of many blocks, and its result."""
    words = ["run", write("s.toml", CAMPAIGN), *sets(replicates=60000, days=100)]
    return words, result_of(*words[1:])


def until_journal_grows(process, amount=1):
    before = max(size_of(JOURNAL), 256)
    wait_until(lambda: process.poll() is not None or size_of(JOURNAL) >= before + amount,
               "the journal grew")


def stopped_part_way(words, number=signal.SIGUSR1, amount=600_000, ranks=0):
    process = start(*words, "--threads", 1, ranks=ranks)
    until_journal_grows(process, amount)
    process.send_signal(number)
    error = process.communicate(timeout=60)[1]
    assert process.returncode == 75, error
    assert not Path("s.h5").exists() and not Path("s.h5.partial").exists()


def finish(words, expected, **options):
    done = fadeout(*words, **options)
    assert_same_bits(data_sets("s.h5"), expected)
    assert not list(Path().glob("s.h5.*"))
    return done.stderr


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_a_run_that_then_resumes(long_study, number):
    stopped_part_way(long_study[0], number)
    assert re.search(r"resuming .* [1-9]\d* runs, [\d.]+% of the work", finish(*long_study))


def test_mpirun_passes_the_signal_on(long_study):
    stopped_part_way(long_study[0], ranks=2)
    assert "resuming" in finish(*long_study)


@pytest.mark.parametrize("words", [
    sets(population=3 * 10**7), sets(population=3 * 10**7, incubation_days=0),
    sets(population=2 * 10**9, kernel="binomial", replicates=10**6),
    sets(population=10**4, estimator__method="splitting")])
def test_max_time_stops_within_a_replicate_of_a_thousand_years(words):
    done = fadeout("run", write("s.toml", ENDEMIC), *sets(days=365000), *words, "--max-time", 0.3,
                   status=75)
    assert "resume" in done.stderr


def test_sigkill_at_20_moments_loses_nothing():
    words = ["run", write("s.toml", CAMPAIGN), *sets(replicates=40000, days=100)]
    expected = run(*words[1:])
    chance = random.Random(1)
    for moment in range(20):
        process = start(*words, "--threads", chance.randint(1, 3))
        # The journal ends at about 2 MB and the file at 4.5 MB; every fifth kill aims at its end.
        path, size = (("s.h5.partial", 4_400_000) if moment % 5 == 0
                      else (JOURNAL, chance.randrange(2_000_000)))
        wait_until(lambda: process.poll() is not None or size_of(path) > size, "the moment came")
        process.kill()
        process.communicate()
        if Path("s.h5").exists():
            assert_same_bits(data_sets("s.h5"), expected)
        finish([*words, "--threads", chance.randint(1, 2)], expected,
               ranks=(0, 0, 2, 3)[moment % 4])
        os.remove("s.h5")


@pytest.mark.parametrize("name", STUDIES)
def test_every_kind_of_study_resumes_from_any_part_of_its_journal(name):
    words = ["run", write("s.toml", STUDIES[name])]
    expected = run(words[1])
    JOURNAL.touch()
    os.link(JOURNAL, "kept")  # outlives the journal's removal
    finish(words, expected)
    whole = Path("kept").read_bytes()
    saved = []
    for size in (len(whole) // 3, len(whole) - 1, len(whole)):
        os.remove("s.h5")
        write(JOURNAL, whole[:size])
        said = finish(words, expected)
        resumed = re.search(r"resuming .*: (\d+) runs", said)
        saved.append(int(resumed[1]) if resumed else 0)
    # The last record is a summary or indices, so that only the first cut is sure to lose runs.
    assert saved[0] <= saved[1] <= saved[2]
    assert saved[0] < saved[2] == int(re.search(r"wrote s.h5: (\d+) runs", said)[1])


@pytest.mark.parametrize("harm", [
    lambda content: content[:-100],
    lambda content: content[:5000] + bytes([content[5000] ^ 16]) + content[5001:]])
def test_a_torn_or_damaged_record_is_reported_and_computed_again(long_study, harm):
    stopped_part_way(long_study[0])
    write(JOURNAL, harm(JOURNAL.read_bytes()))
    said = finish(*long_study)
    assert "torn or damaged in 1 place" in said and "resuming" in said


def test_a_journal_from_another_scenario_is_refused_and_kept(long_study):
    stopped_part_way(long_study[0])
    before = JOURNAL.read_bytes()
    error = fadeout(*long_study[0], *sets(seed=9), status=2).stderr
    assert "s.h5.journal" in error and "another scenario" in error
    assert JOURNAL.read_bytes() == before


def test_a_second_process_on_the_same_output_is_refused(long_study):
    words, expected = long_study
    first = start(*words, "--threads", 1)
    until_journal_grows(first)
    first.send_signal(signal.SIGSTOP)
    try:
        assert "another process" in fadeout(*words, status=2).stderr
        assert "another process" in fadeout(*words, "--force", status=2).stderr
    finally:
        first.send_signal(signal.SIGCONT)
        first.communicate()
    assert first.returncode == 0
    assert_same_bits(data_sets("s.h5"), expected)


def test_a_killed_rank_ends_the_job_and_the_run_resumes(long_study):
    process = start(*long_study[0], "--threads", 1, ranks=3)
    until_journal_grows(process)
    os.kill(ranks_of(process)[-1], signal.SIGKILL)
    process.communicate(timeout=100)
    assert process.returncode != 0 and not Path("s.h5").exists()
    assert "resuming" in finish(*long_study)


@pytest.mark.parametrize("room", [100, 20_000, 1_000_000, 6_500_000])
def test_a_disk_without_room_gives_a_clear_error_and_the_run_resumes(long_study, room):
    done = fadeout(*long_study[0], status=1,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write s.h5." in done.stderr and "make room" in done.stderr
    assert "HDF5" not in done.stderr and not Path("s.h5").exists()
    finish(*long_study)
