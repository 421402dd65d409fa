"""The package shares a process with other packages, threads, forks and signals."""

import os
import pty
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import pytest

import fadeout
from harness import call
from manual import assert_shows, blocks

START = """
import fadeout
small = {"model": "macdonald", "population": 1000, "days": 100, "replicates": 200,
         "parameters": {"reproduction_rate": 2}, "initial": {"prevalence": 0.3}}
endless = small | {"replicates": 10**9, "output": {"replicates": False}}
"""


@pytest.mark.parametrize("order", ["fadeout, h5py, netCDF4", "netCDF4, h5py, fadeout",
                                   "h5py, fadeout, netCDF4"])
def test_other_copies_of_hdf5_work_beside_ours_and_the_exit_is_silent(order):
    done = call(sys.executable, "-c", f"import {order}" + START + """
fadeout.run(small, output="a.h5")
with netCDF4.Dataset("a.h5") as one, h5py.File("a.h5") as other:
    assert one["new_cases"][:].sum() == other["new_cases"][:].sum() > 0
    kept = fadeout.run(small, output="b.h5")
""")
    assert (done.stdout, done.stderr) == ("", "")


@pytest.mark.parametrize("locking", [None, False, True])
def test_a_file_that_h5py_has_open_is_read(village, locking):
    expected = fadeout.run(village, output="a.h5")
    with h5py.File("a.h5", locking=locking):
        assert fadeout.open("a.h5").equals(expected)
        assert fadeout.run(village, output="a.h5").equals(expected)


def test_python_ends_in_silence_while_a_daemon_thread_runs_a_study():
    done = call(sys.executable, "-c", START + """
import threading, time
threading.Thread(target=fadeout.run, args=[endless], daemon=True).start()
time.sleep(0.5)
""")
    assert (done.stdout, done.stderr) == ("", "")


def test_threads_run_studies_at_once(village):
    def cases(seed, output=None):
        return fadeout.run(village, {"seed": seed, "replicates": 2000},
                           output=output)["new_cases"].sum().item()

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(cases, range(12), [f"{i}.h5" if i % 2 else None for i in range(12)]))
    assert found == [cases(seed) for seed in range(12)]


def test_a_forked_pool_works_after_a_threaded_run():
    call(sys.executable, "-c", START + """
import multiprocessing
def cases(seed):
    return fadeout.run(small, {"seed": seed}, threads=2)["new_cases"].sum()
expected = [cases(seed) for seed in range(4)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(cases, range(4)).get(timeout=120) == expected
""")


def test_a_terminal_shows_progress_and_ctrl_c_stops_the_run_while_python_goes_on():
    ours, theirs = pty.openpty()
    process = subprocess.Popen([sys.executable, "-c", START + """
import signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
ticks = []
def tick():
    while True:
        ticks.append(time.sleep(0.01))
threading.Thread(target=tick, daemon=True).start()
try:
    fadeout.run(endless)
except KeyboardInterrupt:
    print(len(ticks) > 5, fadeout.run(small).sizes["replicate"])
"""], stdout=subprocess.PIPE, stderr=theirs, text=True)
    os.close(theirs)
    try:
        assert b"fadeout: [" in os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "True 200\n"
    finally:
        process.kill()
        os.close(ours)


def test_the_package_brings_the_program():
    def program(*words):
        return call(sys.executable, "-m", "_fadeout_command", *words)

    with open("s.toml", "w") as scenario:
        scenario.write(program("example", "mass-treatment").stdout)
    for shard in (0, 1):
        program("run", "s.toml", "--set", "replicates=50", "--shard", f"{shard}/2")
    program("merge", "-o", "s.h5", "s.shard-0-of-2.h5", "s.shard-1-of-2.h5")
    program("report", "s.h5")
    assert fadeout.open("s.h5")["new_cases"].equals(
        fadeout.run("s.toml", {"replicates": 50})["new_cases"])


def test_the_manuals_code_gives_its_output():
    done = call(sys.executable, "-c", "".join(blocks("use-python.md", "python")))
    assert done.stderr == ""
    assert_shows("".join(blocks("use-python.md", "text")), done.stdout)


def test_the_readmes_code_prints_what_its_comment_says():
    Path("village.toml").write_text(blocks("README.md", "toml")[0])
    [code] = blocks("README.md", "python")
    assert call(sys.executable, "-c", code).stdout == code.partition("  # ")[2]
