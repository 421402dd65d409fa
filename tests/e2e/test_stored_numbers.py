"""A result's numbers are not misread: not after damage, and not as codes. Nor is one begun that
cannot be stored."""

import os
import random
import re
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

from harness import (ENDEMIC, PROGRAM, call, fadeout, run, sets, start, wait_until, warnings,
                     warnings_in, write)


def flip(at, bit=0):
    data = bytearray(Path("out.h5").read_bytes())
    data[at] ^= 1 << bit
    write("damaged.h5", bytes(data))


@pytest.mark.parametrize("level", [0, 1])
def test_a_flipped_bit_in_any_numbers_stops_h5py_and_the_export(level):
    found = run(write("s.toml", ENDEMIC), *sets(output__compression=level, replicates=40_001))
    draw = random.Random(level)
    with h5py.File("out.h5") as file:
        chunks = {name: file[name].id.get_chunk_info(file[name].id.get_num_chunks() - 1)
                  for name, values in found.items() if values.dtype != object}
    for name, chunk in chunks.items():
        flip(chunk.byte_offset + draw.randrange(chunk.size), draw.randrange(8))
        with h5py.File("damaged.h5") as file, pytest.raises(OSError):
            file[name][...]
        table = {"prevalence_mean": "series", "new_cases": "replicates"}.get(name)
        if table:
            assert "damaged" in fadeout("export", "damaged.h5", table, status=2).stderr


def test_no_flipped_bit_changes_an_export_in_silence():
    run(write("s.toml", ENDEMIC), *sets(replicates=20))
    data = Path("out.h5").read_bytes()
    expected = fadeout("export", "out.h5", "series").stdout
    draw = random.Random(1)
    used = [at for at, byte in enumerate(data) if byte]
    for at in [data.index(b"days = 400") + 7, *draw.sample(used, 60)]:
        flip(at, draw.randrange(3))
        done = fadeout("export", "damaged.h5", "series", status=None)
        assert done.returncode == 2 or done.stdout == expected or warnings_in(done.stderr)


def test_every_reader_averages_only_the_days_of_runs_that_faded_out():
    found = run(write("s.toml", ENDEMIC + "[grid]\nreproduction_rate = [0.1, 1]"),
                *sets(estimator__precision=0.03, replicates=2000))
    days = found["fadeout_day"]
    assert (days == -1).any() and (days == -2).any()
    means = [own[own >= 0].mean() for own in days]
    with xarray.open_dataset("out.h5") as result:
        assert np.allclose(result["day_faded_out"].mean(["sample", "replicate"]), means)
        result.to_netcdf("again.nc")
    printed = call("Rscript", "-e", 'cat(colMeans(ncdf4::ncvar_get(ncdf4::nc_open("out.h5"), '
                                    '"day_faded_out"), na.rm = TRUE))').stdout
    assert np.allclose([float(word) for word in printed.split()], means)


def test_a_result_too_large_for_the_disk_is_refused_before_any_work_and_the_advice_works():
    text = ENDEMIC.replace("300", "2e9") + "[grid]\nrecovery_rate = {from=0.1, to=0.2, count=9000}"
    assert any("B free" in said for said in warnings(text))
    said = fadeout("run", "s.toml", status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["s.toml"]
    advice = re.search(r"output.replicates = \w+", said)[0]
    assert not any("B free" in said for said in warnings(text, "--set", advice))


def test_check_warns_of_more_memory_than_there_is():
    text = "model = 'imperial'\npopulation = 5e8\ndays = 10\nreplicates = 500\nparameters.eir = 1"
    assert any("TB of memory" in said for said in warnings(text, "--threads", 500))


def test_a_report_that_cannot_be_written_is_a_failure_and_no_bad_input():
    run(write("s.toml", ENDEMIC), *sets(replicates=4))
    done = call("bash", "-c", 'trap "" XFSZ; ulimit -f 8; exec "$@"', "-",
                PROGRAM, "report", "out.h5", "-o", "page.html", status=1)
    assert "cannot write" in done.stderr and not Path("page.html").exists()


def test_the_start_of_a_large_imperial_population_is_not_finished_after_a_stop():
    write("s.toml", "model = 'imperial'\npopulation = 2e7\ndays = 9\nreplicates = 1\n"
                    "parameters.eir = 9")
    process = start("run", "s.toml", "--threads", 1)
    wait_until(lambda: int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) > 40_000,
               "people were being drawn")
    process.send_signal(signal.SIGTERM)
    _, status, usage = os.wait4(process.pid, 0)
    process.communicate()
    # All the people would take 2 GB.
    assert os.waitstatus_to_exitcode(status) == 75 and usage.ru_maxrss < 1_500_000
