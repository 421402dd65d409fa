"""Processes that a launcher starts work together, work alone, or stop with the reason."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

import harness
from harness import (ENDEMIC, ENVIRONMENT, PROGRAM, assert_same_bits, attributes, call, data_sets,
                     fadeout, launcher, run, sets, size_of, start, wait_until, write)
from studies import CAMPAIGN

CORES = len(os.sched_getaffinity(0))
RANK = "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"


@pytest.fixture(autouse=True)
def scenario(own_folder):
    write("s.toml", ENDEMIC)


def on_each_rank(ranks, script, **options):
    """Runs a shell script on every rank, with the program as $0 and the rank as $r."""
    return call(*launcher(ranks), "bash", "-c", f"r={RANK}; {script}", harness.PROGRAM, **options)


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("more", [[], ["-pmi-port"]])
def test_open_mpi_under_mpichs_launcher_stops_before_any_work(mpich_program, more):
    launcher(2)
    done = call("mpirun.mpich", *more, "-np", 2, PROGRAM, "run", "s.toml", status=2)
    assert re.search(r"mpiexec of MPICH .* 2 processes.*\(Open MPI v", done.stderr)
    assert files() == ["s.toml"]


def test_mpich_under_open_mpis_launcher_stops_before_any_work(mpich_program):
    done = call(*launcher(2), mpich_program, "run", "s.toml", status=2)
    assert re.search(r"Open MPI's mpirun started 2 processes.*\(MPICH", done.stderr)
    assert files() == ["s.toml"]


def test_ranks_are_found_through_pmi_port(mpich_program):
    call("mpirun.mpich", "-pmi-port", "-np", 2, mpich_program, "run", "s.toml")
    assert attributes("s.h5")["ranks"] == 2


@pytest.mark.parametrize("env", [{"PALS_RANKID": "0", "PALS_LOCAL_SIZE": "4"}, {"PALS_RANKID": "3"},
                                 {"ALPS_APP_PE": "1"}])
def test_crays_launchers_are_noticed(env):
    error = fadeout("run", "s.toml", env=env, status=2).stderr
    assert "Cray's launcher" in error and "--no-mpi" in error and files() == ["s.toml"]


@pytest.mark.usefixtures("each_mpi")
@pytest.mark.parametrize("env", [
    {"PMI_RANK": "0", "PMI_SIZE": "1", "PMI_FD": "99"},
    {"OMPI_COMM_WORLD_SIZE": "1", "PMI_SIZE": "4", "PMI_FD": "99"},
    {"PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.1.0", "SLURM_STEP_NUM_TASKS": "1"}])
def test_a_single_process_does_not_start_mpi(env):
    # Open MPI would fail on this component, and MPICH on the closed descriptor.
    fadeout("run", "s.toml", env={**env, "OMPI_MCA_pml": "absent"})
    assert attributes("s.h5")["ranks"] == 1


@pytest.mark.usefixtures("each_mpi")
def test_no_mpi_runs_a_process_that_cannot_reach_its_launcher():
    env = {"PMI_RANK": "0", "PMI_SIZE": "4", "PMI_FD": "99"}
    assert "--no-mpi" in fadeout("run", "s.toml", env=env, status=2).stderr
    assert_same_bits(run("s.toml", "--no-mpi", env=env), run("s.toml"))


def test_a_rank_that_waits_for_absent_ranks_says_so():
    script = '((r == 0)) || until [[ -s said ]]; do sleep 0.1; done; exec "$0" run s.toml 2>> said'
    on_each_rank(2, script)
    assert re.search("still waiting for the other ranks.*--no-mpi", Path("said").read_text())
    assert attributes("s.h5")["ranks"] == 2


@pytest.mark.usefixtures("each_mpi")
@pytest.mark.parametrize("ranks, more", [(2, ""), (2, "--no-mpi"), (4, "")])
def test_ranks_with_shards_of_their_own_write_them_all(ranks, more):
    on_each_rank(ranks, f'exec "$0" run s.toml --shard $((r % 2))/2 {more}')
    shards = [f"s.shard-{k}-of-2.h5" for k in range(2)]
    assert [attributes(name)["ranks"] for name in shards] == [ranks // 2] * 2
    assert [attributes(name)["threads"] for name in shards] == [max(CORES // ranks, 1)] * 2
    fadeout("merge", "-o", "merged.h5", *shards)
    assert_same_bits(data_sets("merged.h5"), run("s.toml"))


def test_ranks_in_folders_of_their_own_run_the_scenarios_there():
    for rank in range(2):
        Path(str(rank)).mkdir()
        write(f"{rank}/s.toml", f"seed = {rank + 7}" + ENDEMIC)
    on_each_rank(2, 'cd $r && exec "$0" run s.toml')
    for rank in range(2):
        assert_same_bits(data_sets(f"{rank}/s.h5"), run(f"{rank}/s.toml"))


def test_a_rank_without_the_files_or_with_other_threads_still_helps_rank_0():
    Path("empty").mkdir()
    done = on_each_rank(2, '((r == 0)) || cd empty; exec "$0" run s.toml --threads $((1 + r * 99))')
    assert attributes("s.h5")["ranks"] == 2 and "rank 1 runs 100 threads" in done.stderr


@pytest.mark.usefixtures("each_mpi")
def test_different_studies_for_one_output_are_refused():
    done = on_each_rank(3, 'exec "$0" run s.toml --force --set seed=$((r / 2))', status=2)
    assert done.stderr.count("ranks 0 and 2 were given different studies") == 1
    assert files() == ["s.toml"]


@pytest.mark.usefixtures("each_mpi")
def test_one_ranks_error_outweighs_anothers_stop_and_spares_the_rest():
    done = on_each_rank(3, 'more=(--set=replicates=1e8 --set=dayz=1 --quiet); '
                        'exec "$0" run s.toml -o $r.h5 ${more[r]} --max-time $((r ? 100 : 1))',
                        status=2)
    assert "dayz" in done.stderr and files() == ["0.h5.journal", "2.h5", "s.toml"]


def test_the_status_file_has_the_status_that_mpirun_loses():
    process = start("run", write("s.toml", CAMPAIGN), *sets(replicates=10**7), "--status-file",
                    write("status", "0\n"), ranks=2)
    wait_until(lambda: size_of("s.h5.journal") > 0, "the run had begun")
    assert not Path("status").exists()
    process.send_signal(signal.SIGTERM)
    process.communicate(timeout=60)
    assert Path("status").read_text() == "75\n"


def test_the_status_file_reports_errors_and_replaces_nothing_else():
    fadeout("run", "s.toml", *sets(dayz=1), "--status-file", "status", status=2)
    assert Path("status").read_text() == "2\n"
    assert "--status-file" in fadeout("run", "s.toml", "--status-file", "s.toml", status=2).stderr
    assert "warning" in fadeout("run", "s.toml", "--status-file", "s.h5").stderr
    assert_same_bits(data_sets("s.h5"), run("s.toml"))


def cores_of_threads(process):
    return [os.sched_getaffinity(int(task)) for task in os.listdir(f"/proc/{process}/task")]


@pytest.mark.skipif(CORES < 2, reason="it needs two cores")
@pytest.mark.parametrize("ranks, more", [(0, ""), (2, ""), (2, "--no-mpi")])
def test_omp_proc_bind_holds_only_where_no_other_rank_shares_the_cores(ranks, more):
    script = (f'r={RANK}; echo $$ > pid$r; '
              f'exec "$0" run s.toml --set replicates=2e6 -o out$r.h5 {more}')
    process = subprocess.Popen([*launcher(ranks), "bash", "-c", script, PROGRAM],
                               env={**ENVIRONMENT, "OMP_PROC_BIND": "true"})
    try:
        names = [str(rank) for rank in range(ranks)] or [""]
        wait_until(lambda: all(size_of(f"out{name}.h5.journal") > 256 for name in names),
                   "blocks were journalled")
        for name in names:
            main = int(Path(f"pid{name}").read_text())
            assert len(os.sched_getaffinity(main)) == (CORES if ranks else 1)
            if ranks:
                # Of a rank's threads, only MPI's and the one that watches the clock stay bound.
                assert sum(len(cores) == CORES for cores in cores_of_threads(main)) >= 2
    finally:
        process.send_signal(signal.SIGUSR1)
        process.wait()


@pytest.mark.parametrize("node, tasks", [(0, 1), (2, CORES), (3, 1)])
def test_tasks_without_mpi_divide_their_own_node(node, tasks):
    env = {"SLURM_STEP_NUM_TASKS": str(2 * CORES + 2), "SLURM_NODEID": str(node),
           "SLURM_STEP_TASKS_PER_NODE": f"1,{CORES}(x2),1", "SLURM_CPUS_ON_NODE": str(CORES)}
    run("s.toml", "--no-mpi", env=env)
    assert attributes("out.h5")["threads"] == CORES // tasks


def test_a_control_groups_quota_caps_the_threads_unless_they_are_asked_for():
    mounts = re.findall(r"^\S+ \S+ \S+ \S+ (\S+) .* - (?:cgroup2 |cgroup \S+ \S*\bcpu\b)",
                        Path("/proc/self/mountinfo").read_text(), re.MULTILINE)
    if not mounts or call("unshare", "--mount", "true", status=None).returncode != 0:
        pytest.skip("imitating a quota needs cgroups and a private mount namespace")
    Path("group").mkdir()
    for name, text in [("max", "50 100"), ("cfs_quota_us", "50"), ("cfs_period_us", "100")]:
        write(f"group/cpu.{name}", text)
    for more, threads in [([], 1), (["--threads", 2], 2)]:
        call("unshare", "--mount", "sh", "-c", 'mount --bind group "$0" && exec "$@"', mounts[0],
             PROGRAM, "run", "s.toml", "--force", *more)
        assert attributes("s.h5")["threads"] == threads
