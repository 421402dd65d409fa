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

from harness import (ENDEMIC, ENVIRONMENT, PROGRAM, ROOT, assert_same_bits, attributes, call,
                     data_sets, launcher, run, sets, size_of, wait_until, write)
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
MaxArraySize=20
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16 RealMemory=1000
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

    command.env = env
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
    words = sets(replicates=150000, days=200)
    [job] = jobs_in(slurm(SUBMIT, scenario, "-o", output, *words, "--", "-n2", "-c2"))
    wait_until(lambda: size_of(f"{output}.journal") > 200_000, "blocks were journalled")
    slurm("scancel", "--signal=USR1", job)
    assert "Restarts=1" in until_finished(slurm, job)
    assert "stopped with" in logs() and "resuming from" in logs()
    assert (attributes(output)["ranks"], attributes(output)["threads"]) == (2, 2)
    assert_same_bits(data_sets(output), run(scenario, *words))


def test_a_job_that_loses_a_rank_is_requeued(slurm, study):
    launcher(2)
    scenario, output = study
    words = sets(replicates=150000, days=200)
    [job] = jobs_in(slurm(SUBMIT, scenario, "-o", output, *words, "--", "-n2", "-c1"))
    wait_until(lambda: size_of(f"{output}.journal") > 200_000, "blocks were journalled")
    slurm("scancel", "--signal=KILL", f"{job}.0")
    assert "Restarts=1" in until_finished(slurm, job)
    assert "resuming from" in logs()


def test_an_array_with_a_requeued_task_is_merged(slurm, study):
    scenario, output = study
    words = sets(replicates=150000, days=200)
    array, merge = jobs_in(slurm(SUBMIT, "--shards", 3, scenario, "-o", output, *words))
    journal = f"{AWKWARD}/out put.shard-2-of-3.h5.journal"
    wait_until(lambda: size_of(journal) > 50_000, "the last task had begun")
    slurm("scancel", "--signal=USR1", f"{array}_2")
    until_finished(slurm, merge)
    assert logs().count("resuming from") == 1
    assert_same_bits(data_sets(output), run(scenario, *words))


def test_an_exclusive_job_without_the_environment_finds_the_program_and_all_cpus(slurm):
    launcher(2)
    write("s.toml", ENDEMIC)
    # Open MPI's settings for these tests must reach the job, but FADEOUT and PATH must not.
    export = "--export=" + ",".join(name for name in ENVIRONMENT if name.startswith("OMPI_"))
    [job] = jobs_in(slurm(SUBMIT, "s.toml", "--", "--exclusive", "-n2", export))
    until_finished(slurm, job)
    assert (attributes("s.h5")["ranks"], attributes("s.h5")["threads"]) == (2, 8)
    assert not list(Path().glob("*.status"))

    _, merge = jobs_in(slurm(SUBMIT, "--shards=2", "s.toml", "-o", "m.h5", "--", "--exclusive",
                             "--export=NONE", "-a", "0-1%1"))
    assert "ArrayJobId" not in until_finished(slurm, merge)
    assert attributes("m.shard-1-of-2.h5")["threads"] == 16
    assert_same_bits(data_sets("m.h5"), data_sets("s.h5"))


@pytest.mark.parametrize("shards", [[], ["--shards=2"]])
def test_a_job_that_another_submits_has_its_own_cpus_and_memory(slurm, shards):
    launcher(2)
    write("s.toml", ENDEMIC)
    *_, job = jobs_in(slurm("srun", "--mpi=pmix", "-n1", "-c2", "--mem=100", "env",
                            "OMP_NUM_THREADS=2", SUBMIT, *shards, "s.toml", "--",
                            "--exclusive", "--mem-per-cpu=10"))
    until_finished(slurm, job)
    assert attributes("s.h5")["threads"] == 16


def test_a_job_whose_mpi_does_not_fit_srun_fails_once_and_runs_with_the_right_type(
        slurm, mpich_program):
    write("s.toml", ENDEMIC)
    submit = ["env", f"FADEOUT={mpich_program}", SUBMIT, "s.toml", "--", "-n2"]
    slurm(*submit, "--wait", status=2)
    assert "srun started 2 processes" in logs() and not slurm("squeue", "-h", "-t", "PD")
    assert not list(Path().glob("s.h5*"))
    [job] = jobs_in(slurm("env", "FADEOUT_MPI_TYPE=pmi2", *submit))
    until_finished(slurm, job)
    assert attributes("s.h5")["ranks"] == 2


def test_each_task_of_srun_writes_its_own_shard(slurm):
    launcher(2)
    slurm("srun", "--mpi=pmix", "-n3", "bash", "-c", '"$0" run "$1" --shard $SLURM_PROCID/3',
          PROGRAM, write("s.toml", ENDEMIC))
    slurm(PROGRAM, "merge", "-o", "m.h5", *Path().glob("s.shard-*"))
    assert_same_bits(data_sets("m.h5"), run("s.toml"))


@pytest.mark.parametrize("mpi, tasks", [("pmi2", 1), ("pmix", 2)])
def test_commands_typed_into_the_shell_of_srun_pty_run_alone(slurm, mpi, tasks):
    write("s.toml", ENDEMIC)
    keyboard, terminal = os.openpty()
    os.write(keyboard, b'for k in 1 2; do timeout 60 "$FADEOUT" run s.toml -o $k.h5; done; exit\n')
    try:
        subprocess.run(["srun", f"--mpi={mpi}", f"-n{tasks}", "--pty", "bash", "--norc"],
                       stdin=terminal, stdout=terminal, env={**ENVIRONMENT, **slurm.env},
                       timeout=150, check=True)
    finally:
        os.close(keyboard)
        os.close(terminal)
    assert [attributes(f"{k}.h5")["ranks"] for k in (1, 2)] == [1, 1]


def test_more_shards_than_an_array_may_have_are_refused(slurm, study):
    done = call(SUBMIT, "--shards=21", study[0], env=slurm.env, status=2)
    assert "MaxArraySize of 20" in done.stderr and not slurm("squeue", "-h", "-t", "PD")


@pytest.mark.parametrize("array", [["-a", "1-3:2"], ["-a1,3"], ["--array", "1,3%1"], ["--arr=3,1"]])
def test_the_users_own_array_chooses_among_the_shards(study, array):
    def submit(*words, status):
        return call(SUBMIT, "--dry-run", study[0], *words, "--", *array,
                    env={"FADEOUT": str(PROGRAM)}, status=status)
    assert "use --shards" in submit(status=2).stderr
    assert "has task 3, but the shards run from 0 to 2" in submit("--shards=3", status=2).stderr
    done = submit("--shards=4", status=0)
    assert "runs 2 of the 4 shards" in done.stderr
    assert [len(re.findall(r" -a| --ar", line)) for line in done.stdout.splitlines()] == [1, 0]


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
