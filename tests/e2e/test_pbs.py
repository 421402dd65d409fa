"""The PBS script, with a real launcher and a qsub that only records its arguments."""

import os
from pathlib import Path

import pytest

import harness
from harness import ROOT, assert_same_bits, call, data_sets, launcher, run, write
from studies import CAMPAIGN

pytestmark = pytest.mark.usefixtures("each_mpi")


def job(seconds, status, restarts=0):
    """Runs the script as PBS would, and returns what it submitted."""
    folder = Path("bin").absolute()
    if not folder.exists():
        folder.mkdir()
        (folder / "fadeout").symlink_to(harness.PROGRAM)
        write(folder / "qsub", '#!/bin/sh\necho "$@" > submitted\n').chmod(0o755)
        # This launcher always reports failure, as mpirun does once it has been signalled.
        write(folder / "launch", f'#!/bin/sh\n{" ".join(launcher(2))} "$@"\nexit 1\n').chmod(0o755)
    script = (ROOT / "jobs" / "pbs" / "hybrid.pbs").read_text()
    write("hybrid.pbs", script.replace("seconds=7000", f"seconds={seconds}")
          .replace("mpirun --bind-to none", "launch"))
    write("submitted", "")
    call("bash", "hybrid.pbs", status=status,
         env={"PATH": f"{folder}:{os.environ['PATH']}", "PBS_O_WORKDIR": str(Path.cwd()),
              "PBS_JOBID": "7.server", "FADEOUT_RESTARTS": str(restarts)})
    assert not list(Path().glob("*.status"))
    return Path("submitted").read_text()


def test_the_job_submits_itself_until_the_run_is_finished():
    write("study.toml", CAMPAIGN.replace("replicates = 300", "replicates = 1000"))
    assert job(0.001, status=75, restarts=4) == "-v FADEOUT_RESTARTS=5 hybrid.pbs\n"
    assert job(0.001, status=75, restarts=100) == ""
    assert job(600, status=0) == ""
    assert_same_bits(data_sets("study.h5"), run("study.toml"))


def test_a_failed_job_is_not_submitted_again():
    write("study.toml", "dayz = 3")
    assert job(600, status=2) == ""
