"""One writer for each output, whatever locks the file system and HDF5 have."""

import fcntl
import os
import signal
from contextlib import contextmanager
from pathlib import Path

import h5py
import pytest

from harness import (ENDEMIC, ROOT, assert_same_bits, call, data_sets, fadeout, run, sets, size_of,
                     start, wait_until, write)
from studies import CAMPAIGN

FORCED = {"HDF5_USE_FILE_LOCKING": "TRUE"}


@pytest.fixture(scope="module")
def file_system(tmp_path_factory):
    """Gives the environment in which the program meets the locks of the named file system."""
    path = tmp_path_factory.mktemp("preload") / "file_system.so"
    call(os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-o", path,
         ROOT / "tests" / "e2e" / "file_system.cpp", "-ldl")
    return lambda name: {"LD_PRELOAD": str(path), "FILE_SYSTEM": name,
                         "ASAN_OPTIONS": "verify_asan_link_order=0"}


@contextmanager
def paused(*words, finishes=False, **options):
    """Holds a command still once it has begun its journal. Afterwards it finishes, or stops."""
    process = start(*words, "--threads", 1, **options)
    wait_until(lambda: any(map(size_of, Path().glob("*.journal"))), "the journal was begun")
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        if not finishes:
            process.send_signal(signal.SIGUSR1)
        process.send_signal(signal.SIGCONT)
        error = process.communicate()[1]
    assert process.returncode == (0 if finishes else 75), error


def has_flock(path):
    with open(path) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


@pytest.fixture
def words():
    return ["run", write("s.toml", CAMPAIGN), *sets(replicates=10**6)]


def test_a_run_on_a_node_that_sees_no_flock_is_refused(file_system):
    words = ["run", write("s.toml", CAMPAIGN), *sets(replicates=10000)]
    with paused(*words, finishes=True):
        assert "another process" in fadeout(*words, env=file_system("gpfs"), status=2).stderr
    assert_same_bits(data_sets("s.h5"), run(*words[1:]))
    assert not list(Path().glob("s.h5.*"))


def test_a_fit_on_a_node_that_sees_no_flock_is_refused(file_system):
    write("seen.csv", "day,examined,positive\n100,300,40\n300,300,50\n")
    scenario = write("s.toml", ENDEMIC + "[fit]\nobservations = 'seen.csv'\n[fit.parameters]\n"
                     "reproduction_rate = { min = 0, max = 10 }")
    words = ["fit", scenario, *sets(exposure_cv=0.5, population=400)]
    with paused(*words):
        assert "another process" in fadeout(*words, env=file_system("gpfs"), status=2).stderr
    assert not list(Path().glob("*.lock"))


def test_a_run_holds_the_flocks_that_release_1_0_looks_for(words):
    with paused(*words):
        assert has_flock("s.h5.partial") and has_flock("s.h5.journal")


def test_a_run_respects_the_flock_of_release_1_0(words):
    with open(write("s.h5.partial", "begun")) as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert "another process" in fadeout(*words, status=2).stderr
    assert [path.read_text() for path in Path().glob("s.h5*")] == ["begun"]


def test_on_smb_no_flock_keeps_hdf5_from_writing(file_system, words):
    with paused(*words, env=file_system("smb")):
        assert not has_flock("s.h5.partial")
        assert "another process" in fadeout(*words, env=file_system("smb"), status=2).stderr


def test_a_file_system_without_locks_gives_one_warning(file_system):
    done = fadeout("run", write("s.toml", ENDEMIC), env={**file_system("none"), **FORCED})
    assert done.stderr.count("has no locks") == 1
    assert_same_bits(data_sets("s.h5"), run("s.toml"))


def test_the_lock_file_of_a_killed_run_blocks_nothing_and_is_removed():
    for said in ("wrote", "already finished"):
        write("s.h5.write.lock", "")
        assert said in fadeout("run", write("s.toml", ENDEMIC)).stderr
        assert not list(Path().glob("s.h5.*"))


@pytest.mark.parametrize("value", ["TRUE", "BEST_EFFORT"])
def test_asking_hdf5_for_locks_does_not_fail_a_run_or_a_merge(value):
    env = {"HDF5_USE_FILE_LOCKING": value}
    fadeout("run", write("s.toml", ENDEMIC), "--shard", "0/1", env=env)
    fadeout("merge", "-o", "merged.h5", "s.shard-0-of-1.h5", env=env)
    assert_same_bits(data_sets("merged.h5"), run("s.toml", env=env))


def test_a_result_that_another_program_has_locked_is_read():
    table = fadeout("run", write("s.toml", ENDEMIC)).stdout
    with h5py.File("s.h5", "r+", locking=True):
        assert has_flock("s.h5")
        assert fadeout("summary", "s.h5", env=FORCED).stdout == table
        assert "already finished" in fadeout("run", "s.toml", env=FORCED).stderr
        fadeout("report", "s.h5", env=FORCED)
