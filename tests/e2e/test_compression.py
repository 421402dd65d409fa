"""`output.compression` changes the size of the result file, and nothing that is read from it."""

import os
import re
import resource
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import (ENDEMIC, ENVIRONMENT, PROGRAM, TABLES, as_json, assert_same_bits, attributes,
                     call, data_sets, fadeout, rows_of, run, sets, size_of, start, wait_until,
                     write)
from studies import CAMPAIGN, STUDIES

ON = sets(output__compression=1)

# It computes in a moment, and gives 40 MB of series, which take seconds at level 9.
LONG_SERIES = ENDEMIC.replace("days = 400", 'days = 2000\nkernel = "binomial"').replace(
    "[initial]", "stability_index = 4\n[initial]") + """
[output]
every = 1
trajectories = 300
[grid]
reproduction_rate = { from = 2, to = 3, count = 8 }
"""

# Each round adds to all 40 samples, whose runs take 67 MB, twice the memory for incomplete chunks.
WIDE_ROUNDS = ENDEMIC.replace("days = 400", 'days = 3\nkernel = "binomial"').replace(
    "replicates = 300", "replicates = 60000") + """
[estimator]
precision = 1e-9
[uncertainty]
method = "lhs"
samples = 40
parameters.recovery_rate = { distribution = "uniform", min = 0.01, max = 0.02 }
"""


def levels(path):
    """The deflate levels of the numeric data sets."""
    with h5py.File(path, "r") as file:
        return {data.compression_opts for data in file.values() if data.dtype != object}


@pytest.mark.parametrize("name", STUDIES)
def test_every_kind_of_study_keeps_its_bits_alone_on_ranks_and_in_shards(name):
    scenario = write("s.toml", STUDIES[name])
    expected = run(scenario)
    assert_same_bits(run(scenario, *ON), expected)
    assert levels("out.h5") == {1} and attributes("out.h5")["format_version"] == 1
    for shard in range(2):
        fadeout("run", scenario, *sets(output__compression=4), "--shard", f"{shard}/2")
    fadeout("merge", "-o", "merged.h5", "s.shard-0-of-2.h5", "s.shard-1-of-2.h5")
    assert_same_bits(data_sets("merged.h5"), expected)
    assert levels("merged.h5") == {4} and levels("s.shard-0-of-2.h5") == {None}
    assert_same_bits(run(scenario, *sets(output__compression=9), "--threads", 2, ranks=2), expected)
    assert levels("out.h5") == {9}


def test_rounds_over_more_samples_than_fit_in_memory_keep_their_bits():
    scenario = write("s.toml", WIDE_ROUNDS)
    expected = run(scenario)
    assert expected["replicates_run"] == [60000]
    assert_same_bits(run(scenario, *ON), expected)
    assert sorted(os.listdir()) == ["out.h5", "s.toml"]


def test_series_shrink_to_a_quarter_and_more_at_a_higher_level():
    words = [write("s.toml", LONG_SERIES), *sets(output__trajectories=50)]
    sizes = []
    for level in (0, 1, 6):
        run(*words, *sets(output__compression=level))
        sizes.append(size_of("out.h5"))
    assert sizes[1] < sizes[0] / 4 and sizes[2] < 0.9 * sizes[1]


@pytest.mark.parametrize("kernel", ["binomial", "deterministic"])
def test_only_fractions_that_recur_are_left_unshuffled(kernel):
    run(write("s.toml", ENDEMIC), *ON, *sets(kernel=kernel))
    with h5py.File("out.h5", "r") as file:
        assert file["new_cases"].shuffle and file["prevalence_sd"].shuffle
        assert file["prevalence_trajectory"].shuffle == (kernel == "deterministic")


def test_level_0_is_the_same_as_no_setting():
    scenario = write("s.toml", ENDEMIC)
    run(scenario, output="plain.h5")
    run(scenario, *sets(output__compression=0))
    assert attributes("out.h5")["scenario"] == attributes("plain.h5")["scenario"]
    assert "compression" not in attributes("out.h5")["scenario"]
    with h5py.File("out.h5", "r") as file:
        assert {(data.compression, data.shuffle) for data in file.values()} == {(None, False)}


@pytest.mark.parametrize("value", ["10", "-1", "1.5", "true", '"gzip"', "[1]", "nan"])
def test_a_bad_level_is_refused_with_its_key(value):
    in_file = write("bad.toml", ENDEMIC + f"[output]\ncompression = {value}")
    for words, place in [([in_file], "bad.toml:13"),
                         ([write("s.toml", ENDEMIC), *sets(output__compression=value)], "--set")]:
        error = fadeout("run", *words, status=2).stderr
        assert place in error and "output.compression" in error and "0 to 9" in error
    assert not list(Path().glob("*.h5*"))


@pytest.fixture
def both_files():
    """One study in plain.h5 and packed.h5, large enough for several chunks in a data set."""
    words = [write("s.toml", STUDIES["sobol"]),
             *sets(replicates=200, kernel="binomial", days=120, output__every=1)]
    run(*words, *ON, output="packed.h5")
    return run(*words, output="plain.h5")


def test_fadeouts_own_commands_print_the_same(both_files):
    for words in [["summary", "{}"], ["mortality", TABLES / "cohen-garki.csv", "--results", "{}"],
                  *(["export", "{}", table] for table in
                    ("points", "series", "replicates", "samples", "sensitivity"))]:
        plain, packed = (fadeout(*(str(word).replace("{}", path) for word in words),
                                 "--format", "csv").stdout for path in ("plain.h5", "packed.h5"))
        assert len(rows_of(plain)) > 1 and packed.splitlines() == plain.splitlines(), words
    for name in ("plain", "packed"):
        fadeout("report", f"{name}.h5")
    plain, packed = (re.findall(r"data:image/[^\"]+", Path(f"{name}.html").read_text())
                     for name in ("plain", "packed"))
    assert len(plain) > 2 and packed == plain
    again = write("again.toml", fadeout("export", "packed.h5", "scenario").stdout)
    assert_same_bits(run(again), both_files)
    assert levels("out.h5") == {1}


def test_xarray_and_ncdump_need_no_plugin(both_files, monkeypatch):
    xarray = pytest.importorskip("xarray")
    monkeypatch.setitem(ENVIRONMENT, "HDF5_PLUGIN_PRELOAD", "::")
    with xarray.open_dataset("plain.h5", engine="netcdf4") as plain, \
            xarray.open_dataset("packed.h5", engine="netcdf4") as packed:
        xarray.testing.assert_equal(packed, plain)
        assert packed["new_cases"].encoding["complevel"] == 1
    plain, packed = (call("ncdump", path).stdout.split("\ndata:\n")[1].splitlines()
                     for path in ("plain.h5", "packed.h5"))
    assert packed == plain


def test_r_needs_no_plugin(both_files):
    if not shutil.which("Rscript"):
        pytest.skip("Rscript is not installed; tools/setup installs it")
    names = ["fadeout_day", "new_cases", "final_prevalence", "prevalence_quantile"]
    call("Rscript", write("read.r", 'study <- ncdf4::nc_open("packed.h5")\n' + "".join(
        f'writeBin(as.double(ncdf4::ncvar_get(study, "{name}", raw_datavals = TRUE)), "{name}")\n'
        for name in names)),
         env={"HDF5_PLUGIN_PRELOAD": "::"})
    for name in names:
        assert np.array_equal(np.fromfile(name), both_files[name].ravel()), name


def test_a_damaged_chunk_gets_a_clear_error():
    run(write("s.toml", ENDEMIC), *ON)
    with h5py.File("out.h5", "r") as file:
        chunk = file["new_cases"].id.get_chunk_info(0)
    content = bytearray(Path("out.h5").read_bytes())
    content[chunk.byte_offset + chunk.size // 2] ^= 4
    error = fadeout("export", write("out.h5", bytes(content)), "replicates", status=2).stderr
    assert "cannot read 'new_cases': the file is damaged" in error


def test_comparing_points_reads_the_first_only_once():
    run(write("s.toml", ENDEMIC + "[grid]\nstability_index = [1, 2, 3, 4, 5, 6]"), *ON,
        *sets(kernel="binomial", days=20, replicates=400_000))

    def bytes_read(*words):
        # A shell's counts include those of the commands that it has run.
        counts = call("bash", "-c", '"$@" > /dev/null; cat /proc/$$/io', "-", PROGRAM, *words)
        return int(counts.stdout.split()[1])

    with h5py.File("out.h5", "r") as file:
        stored = sum(file[name].id.get_storage_size() for name in ("new_cases", "fadeout_day"))
    read = bytes_read("summary", "out.h5", "--format", "csv") - bytes_read("--version")
    assert 0.9 * stored < read < 1.25 * stored


def test_a_signal_stops_compression_within_2_s_and_the_run_resumes_at_another_level():
    scenario = write("s.toml", LONG_SERIES)
    expected = run(scenario)
    process = start("run", scenario, *sets(output__compression=9), "--threads", 1)
    wait_until(lambda: process.poll() is not None or size_of("s.h5.partial") > 200_000,
               "chunks were stored")
    sent = time.monotonic()
    process.send_signal(signal.SIGTERM)
    error = process.communicate(timeout=60)[1]
    assert process.returncode == 75 and time.monotonic() - sent < 2, error
    assert [path.name for path in Path().glob("s.h5*")] == ["s.h5.journal"]
    assert "resuming" in fadeout("run", scenario, *ON).stderr
    assert_same_bits(data_sets("s.h5"), expected)
    assert levels("s.h5") == {1}


def test_max_time_stops_compression_within_2_s():
    # The whole study is one point of 160 MB, which reaches the file in a single write.
    words = [write("s.toml", LONG_SERIES), "--threads", 1, "--max-time", 2,
             *sets(reproduction_rate=2, replicates=10_000, output__trajectories=10_000,
                   output__compression=9)]
    # This puts the runs into the journal, so that the next stop finds the compression under way.
    fadeout("run", *words, status=75)
    began = time.monotonic()
    assert "resume" in fadeout("run", *words, status=75).stderr
    assert time.monotonic() - began < 4


def test_shards_of_different_levels_merge_at_the_level_of_the_first():
    scenario = write("s.toml", CAMPAIGN)
    for shard, level in enumerate((0, 3)):
        fadeout("run", scenario, *sets(output__compression=level), "--shard", f"{shard}/2",
                "-o", f"{shard}.h5")
    fadeout("merge", "-o", "merged.h5", "1.h5", "0.h5")
    assert_same_bits(data_sets("merged.h5"), run(scenario))
    assert levels("merged.h5") == {3}


@pytest.mark.parametrize("text, room", [(LONG_SERIES, 100_000), (LONG_SERIES, 2_000_000),
                                        (WIDE_ROUNDS, 2_000_000)],
                         ids=["first chunks", "later chunks", "scratch file"])
def test_a_disk_without_room_gives_a_clear_error_and_the_run_resumes(text, room):
    # With the whole journal at hand, only the result is left to write.
    scenario = write("s.toml", text)
    Path("s.h5.journal").touch()
    os.link("s.h5.journal", "kept")
    expected = run(scenario, output="s.h5")
    os.remove("s.h5")
    os.rename("kept", "s.h5.journal")
    error = fadeout("run", scenario, *ON, status=1, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (room, room))).stderr
    assert "cannot write s.h5.partial" in error and "make room" in error and "HDF5" not in error
    assert sorted(os.listdir()) == ["s.h5.journal", "s.toml"]
    assert "resuming" in fadeout("run", scenario, *ON).stderr
    assert_same_bits(data_sets("s.h5"), expected)


def test_compressing_threads_are_not_bound_to_the_main_threads_core(monkeypatch):
    cores = os.sched_getaffinity(0)
    if len(cores) < 2:
        pytest.skip("this needs two cores")
    monkeypatch.setitem(ENVIRONMENT, "OMP_PROC_BIND", "true")
    process = start("run", write("s.toml", LONG_SERIES), *sets(output__compression=9),
                    "--threads", 2)
    try:
        wait_until(lambda: size_of("s.h5.partial") > 200_000, "chunks were stored")
        process.send_signal(signal.SIGSTOP)
        unbound = [(task / "comm").read_text().strip()
                   for task in Path(f"/proc/{process.pid}/task").iterdir()
                   if os.sched_getaffinity(int(task.name)) == cores]
    finally:
        process.kill()
        process.communicate()
    assert sorted(unbound) == ["compress", "compress", "store"]


def test_check_suggests_compression_above_1_gb_in_every_format():
    scenario = write("s.toml", ENDEMIC)
    small, large = sets(replicates=27_000_000), sets(replicates=28_000_000)
    below, above = as_json("check", scenario, *small), as_json("check", scenario, *large)
    assert below["file_bytes"] < 1e9 < above["file_bytes"]
    assert below["notes"] == [] and "output.compression = 1" in above["notes"][0]
    assert "output.compression = 1" in fadeout("check", scenario, *large).stdout
    as_csv = fadeout("check", scenario, *large, "--format", "csv")
    assert "output.compression = 1" in as_csv.stderr
    assert [row["compression"] for row in rows_of(as_csv.stdout)] == ["0"]

    packed = as_json("check", scenario, *large, *sets(output__compression=5))
    assert packed["compression"] == 5 and packed["file_bytes"] == above["file_bytes"]
    assert packed["memory_bytes"] > above["memory_bytes"]
    assert len(packed["notes"]) == 1 and "before compression" in packed["notes"][0]
    assert "before compression" in fadeout("check", scenario, *small, *ON).stdout
