"""The same bits on any ranks, threads, SIMD target and sharding."""

import itertools
import os
import random
import shutil
from pathlib import Path

import h5py
import pytest

import harness
from harness import (ENDEMIC, assert_same_bits, attributes, call, data_sets, fadeout, launcher,
                     run, sets, simd_targets, write)
from studies import CAMPAIGN, STUDIES


@pytest.mark.parametrize("each_mpi, kernel, replicates", [
    *itertools.product(["default"], ["individual", "binomial"], [7, 10007]),
    ("mpich", "individual", 7), ("mpich", "binomial", 10007)], indirect=["each_mpi"])
def test_ranks_threads_and_simd_targets_give_the_same_bits(each_mpi, kernel, replicates):
    words = [write("s.toml", CAMPAIGN), *sets(kernel=kernel, replicates=replicates)]
    expected = run(*words, "--threads", 1)
    for ranks, threads in [(1, 1), (1, 2), (2, 1), (3, 2)]:
        assert_same_bits(run(*words, "--threads", threads, ranks=ranks), expected)
        assert (attributes("out.h5")["ranks"], attributes("out.h5")["threads"]) == (ranks, threads)
    for target in simd_targets():
        assert_same_bits(run(*words, "--simd", target), expected)
        assert attributes("out.h5")["simd"] == target


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.usefixtures("each_mpi")
def test_every_kind_of_study_has_the_same_bits_on_ranks_targets_and_shards(name):
    scenario = write("s.toml", STUDIES[name])
    expected = run(scenario, "--threads", 1)
    for shard, target in enumerate((simd_targets() * 3)[:3]):
        fadeout("run", scenario, "--shard", f"{shard}/3", "--simd", target)
    fadeout("merge", "-o", "merged.h5", *(f"s.shard-{k}-of-3.h5" for k in (2, 0, 1)))
    assert_same_bits(data_sets("merged.h5"), expected)
    assert_same_bits(run(scenario, "--threads", 2, "--simd", "portable", ranks=3), expected)


def test_32_ranks_give_the_same_bits():
    words = [write("s.toml", CAMPAIGN), *sets(replicates=30000)]
    assert_same_bits(run(*words, ranks=32), run(*words))


@pytest.mark.usefixtures("each_mpi")
def test_ranks_that_share_a_node_do_not_oversubscribe_it():
    cores = len(os.sched_getaffinity(0))
    done = fadeout("run", write("s.toml", ENDEMIC), ranks=2)
    assert attributes("s.h5")["threads"] == max(cores // 2, 1)
    assert done.stdout.count("fade-out") == 1


@pytest.mark.usefixtures("each_mpi")
def test_threads_that_are_bound_to_one_core_get_one_warning_with_the_cure():
    done = call(*launcher(1), "--bind-to", "core", harness.PROGRAM, "run",
                write("s.toml", ENDEMIC), "--threads", 4)
    assert done.stderr.count("--bind-to none") == 1


@pytest.mark.parametrize("words", [["--set", "dayz=3"], ["--bogus"], ["-o", "nowhere/out.h5"]])
@pytest.mark.usefixtures("each_mpi")
def test_bad_input_under_mpi_is_one_message(words):
    done = fadeout("run", write("s.toml", ENDEMIC), *words, ranks=3, status=2)
    assert done.stderr.count("fadeout: error") == 1


@pytest.mark.usefixtures("each_mpi")
def test_an_error_on_another_rank_ends_all_with_one_message():
    # Rank 1 alone is short of memory for the people of one replicate.
    words = [harness.PROGRAM, "run",
             write("s.toml", ENDEMIC + "[[intervention]]\ntype = 'importation'"),
             *sets(population=10**8, exposure_cv=1, days=2, replicates=100), "--threads", 1]
    done = call(*launcher(1), *words, ":", "-np", 1, "prlimit", "--data=600000000", *words,
                status=1)
    assert done.stderr.count("fadeout: error") == 1 and "rank 1: out of memory" in done.stderr


def test_tasks_without_mpi_are_refused():
    launcher(1)
    done = fadeout("run", write("s.toml", ENDEMIC), env={"SLURM_STEP_NUM_TASKS": "2"}, status=2)
    assert "srun --mpi=pmix" in done.stderr


def test_more_shards_than_blocks_still_merge():
    words = [write("s.toml", ENDEMIC), *sets(replicates=2)]
    shards = [f"{k}.h5" for k in range(5)]
    for k, name in enumerate(shards):
        fadeout("run", *words, "--shard", f"{k}/5", "-o", name)
    fadeout("merge", "-o", "merged.h5", *shards)
    assert_same_bits(data_sets("merged.h5"), run(*words))


def test_merge_says_so_and_runs_what_sound_shards_lack():
    words = [write("s.toml", ENDEMIC), *sets(replicates=2000)]
    for k in range(2):
        fadeout("run", *words, "--shard", f"{k}/2", "-o", f"{k}.h5")
    with h5py.File("1.h5", "r+") as file:
        del file["blocks"]
        file.attrs["shard_blocks"] = "0"
    assert "leave out some runs" in fadeout("merge", "-o", "m.h5", "0.h5", "1.h5").stderr
    assert_same_bits(data_sets("m.h5"), run(*words))
    assert not list(Path().glob("m.h5.*"))


def test_merge_names_every_missing_repeated_foreign_or_damaged_shard():
    scenario = write("s.toml", CAMPAIGN)
    for k in range(4):
        fadeout("run", scenario, "--shard", f"{k}/4", "-o", f"{k}.h5")
    fadeout("run", scenario, "--shard", "3/4", "-o", "other.h5", *sets(seed=5))
    shutil.copy("1.h5", "copy.h5")
    error = fadeout("merge", "-o", "m.h5", "other.h5", "0.h5", "1.h5", "copy.h5", status=2).stderr
    assert "other.h5 is foreign" in error and "repeated: 1.h5 and copy.h5" in error
    assert "missing: shard 2 and 3 of 4" in error
    assert "fadeout merge" in fadeout("summary", "0.h5", status=2).stderr

    content = bytearray(Path("2.h5").read_bytes())
    content[random.Random(1).randrange(len(content) // 2, len(content))] ^= 4
    write("2.h5", bytes(content))
    error = fadeout("merge", "-o", "m.h5", "0.h5", "1.h5", "2.h5", "3.h5", status=2).stderr
    assert "2.h5: shard 2/4 is damaged" in error and not list(Path().glob("m.h5*"))
