"""The batch scripts, on a private Slurm that listens on the loopback alone."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from harness import (ENVIRONMENT, PROGRAM, ROOT, assert_same_bits, attributes, call, data_sets,
                     launcher, run, sets, size_of, wait_until, write)
from studies import CAMPAIGN

SUBMIT = ROOT / "jobs" / "slurm" / "submit"
AWKWARD = "Ann's \"wet\" $(season) *"

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={home}/munge.sock
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/ctld.pid
SlurmdPidFile={home}/d.pid
SlurmctldLogFile={home}/ctld.log
SlurmdLogFile={home}/d.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16
PartitionName=p Nodes=ALL Default=YES State=UP
"""


def free_ports():
    with socket.socket() as one, socket.socket() as other:
        for each in (one, other):
            each.bind(("127.0.0.1", 0))
        return one.getsockname()[1], other.getsockname()[1]


@pytest.fixture(scope="module")
def slurm():
    """Runs a command against the private cluster, and returns its output."""
    if os.geteuid() != 0:
        pytest.skip("a private Slurm needs root")
    path = os.environ["PATH"] + ":/usr/sbin"
    if not shutil.which("slurmctld", path=path):
        pytest.skip("Slurm is not installed; tools/setup installs it")
    home = Path(tempfile.mkdtemp(prefix="slurm-"))
    home.chmod(0o755)
    for name in ("state", "spool"):
        (home / name).mkdir()
    (home / "slurm.conf").write_text(CONFIGURATION.format(home=home, ports=free_ports()))
    env = {"SLURM_CONF": str(home / "slurm.conf"), "FADEOUT": str(PROGRAM), "PATH": path}
    daemons = []

    def command(*words, **options):
        return call(*words, env=env, **options).stdout

    command.spool = home / "spool"

    def daemon(*words):
        daemons.append(subprocess.Popen(words, env={**ENVIRONMENT, **env},
                                        stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
    try:
        command("mungekey", "-c", "-k", home / "munge.key")
        daemon("munged", "--foreground", f"--socket={home}/munge.sock",
               *(f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "log", "seed")))
        wait_until((home / "munge.sock").exists, "munged listened")
        daemon("slurmctld", "-D", "-c")
        daemon("slurmd", "-D", "-N", "localhost")
        wait_until(lambda: "idle" in command("sinfo", "-h", status=None), "the node was idle")
        yield command
        command("scancel", "--user=root")
        wait_until(lambda: not command("squeue", "-h"), "the queue was empty")
    finally:
        for process in reversed(daemons):
            process.terminate()
            process.wait()
        print(*(path.read_text()[-4000:] for path in home.glob("*.log")))
        shutil.rmtree(home)


@pytest.fixture
def study():
    Path(AWKWARD).mkdir()
    return write(f"{AWKWARD}/my study.toml", CAMPAIGN), Path(f"{AWKWARD}/out put.h5")


def jobs_in(text):
    return re.findall(r"\d+", text)


def until_finished(slurm, job):
    def is_gone():
        waiting = slurm("squeue", "-h", "-r", "-o", "%i %A %r")
        for requeued, number in re.findall(r"(\S+) (\d+) BeginTime", waiting):
            # Slurm would hold it for two minutes. It is enough that a second has passed, for its
            # credential, and that the old step has given up its sockets.
            time.sleep(1.1)
            wait_until(lambda: not list(slurm.spool.glob(f"*[._]{number}.*")), "the step was gone")
            slurm("scontrol", "update", f"JobId={requeued}", "StartTime=now", status=None)
        return not waiting
    wait_until(is_gone, "the jobs were over", 300)
    record = slurm("scontrol", "show", "job", job)
    assert "JobState=COMPLETED" in record, logs()
    return record


def logs():
    return "".join(path.read_text() for path in Path().glob("slurm-*.out"))


def test_a_hybrid_job_of_2_ranks_is_signalled_requeued_and_finished(slurm, study):
    launcher(2)
    scenario, output = study
    words = sets(replicates=150000)
    [job] = jobs_in(slurm(SUBMIT, scenario, "-o", output, *words, "--", "-n2", "-c2"))
    wait_until(lambda: size_of(f"{output}.journal") > 200_000, "blocks were journalled")
    slurm("scancel", "--signal=USR1", job)
    assert "Restarts=1" in until_finished(slurm, job)
    assert "stopped with" in logs() and "resuming from" in logs()
    assert (attributes(output)["ranks"], attributes(output)["threads"]) == (2, 2)
    assert_same_bits(data_sets(output), run(scenario, *words))


def test_an_array_with_a_requeued_task_is_merged(slurm, study):
    scenario, output = study
    words = sets(replicates=150000)
    array, merge = jobs_in(slurm(SUBMIT, "--shards", 3, scenario, "-o", output, *words))
    journal = f"{AWKWARD}/out put.shard-2-of-3.h5.journal"
    wait_until(lambda: size_of(journal) > 50_000, "the last task had begun")
    slurm("scancel", "--signal=USR1", f"{array}_2")
    until_finished(slurm, merge)
    assert logs().count("resuming from") == 1
    assert_same_bits(data_sets(output), run(scenario, *words))


def test_a_dry_run_prints_commands_that_a_shell_reads_back(study):
    scenario, output = study
    done = call(SUBMIT, "--dry-run", "--shards=4", scenario, "-o", output, "--", "--comment", "a b",
                env={"FADEOUT": str(PROGRAM)})
    array, merge = map(shlex.split, done.stdout.splitlines())
    assert array[1:5] == ["sbatch", "--array=0-3", "--comment", "a b"]
    assert array[-3:] == [str(scenario.absolute()), str(output.absolute()), "4"]
    assert "--dependency=afterok:ARRAY_JOB" in merge and "a b" in merge


def test_a_bad_scenario_is_not_submitted(study):
    done = call(SUBMIT, "--dry-run", study[0], *sets(dayz=1), env={"FADEOUT": str(PROGRAM)},
                status=2)
    assert "dayz" in done.stderr and done.stdout == ""
