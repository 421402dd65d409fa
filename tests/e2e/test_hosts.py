"""A job on four hosts that talk over TCP. Each host is a network namespace of its own."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import (ENVIRONMENT, PROGRAM, assert_same_bits, call, data_sets, fadeout, launcher,
                     run, sets, size_of, wait_until, warnings_in, write)
from studies import CAMPAIGN

IP = shutil.which("ip", path=os.environ["PATH"] + ":/usr/sbin:/sbin")
JOURNAL = "s.h5.journal"


class Hosts:
    def __init__(self):
        self.prefix = f"fadeout{os.getpid()}-"
        self.switch = self.prefix + "switch"
        self.names = [f"{self.prefix}{i}" for i in range(4)]
        self.job = None

    def connect(self):
        call(IP, "-n", self.switch, "link", "add", "br0", "up", "type", "bridge")
        for i, name in enumerate(self.names):
            call(IP, "netns", "add", name)
            call(IP, "-n", self.switch, "link", "add", "name", f"v{i}", "up", "master", "br0",
                 "type", "veth", "peer", "name", "eth0", "netns", name)
            call(IP, "-n", name, "addr", "add", f"10.77.0.1{i}/24", "dev", "eth0")
            for device in ("eth0", "lo"):
                call(IP, "-n", name, "link", "set", device, "up")

    def start(self, *words):
        agent = write("agent", f"""#!/bin/bash
            host=${{1: -1}}; shift
            exec {IP} netns exec {self.prefix}$host unshare -u sh -c "hostname node$host; $*"
            """)
        agent.chmod(0o755)
        settings = {"plm_rsh_agent": agent.resolve(), "plm_rsh_no_tree_spawn": 1,
                    "btl": "self,tcp", "btl_tcp_if_include": "eth0", "oob_tcp_if_include": "eth0"}
        self.job = subprocess.Popen(
            [IP, "netns", "exec", self.names[0], "unshare", "-u", "sh", "-c",
             'hostname node0; exec "$@"', "-", *launcher(4), "--leave-session-attached",
             "-H", ",".join(f"10.77.0.1{i}" for i in range(4)), PROGRAM, "run", *map(str, words),
             "--threads", "1", "--status-file", "status"],
            env={**ENVIRONMENT, **{f"OMPI_MCA_{key}": str(one) for key, one in settings.items()}},
            stdout=subprocess.DEVNULL, stderr=open("said", "w"))
        wait_until(lambda: size_of(JOURNAL) > 100_000 or self.job.poll() is not None,
                   "blocks were journalled")

    def processes(self, host):
        return [int(one) for one in call(IP, "netns", "pids", self.names[host], status=None)
                .stdout.split()]

    def signal_rank(self, host, number):
        [rank] = [one for one in self.processes(host)
                  if Path(f"/proc/{one}/exe").resolve() == PROGRAM]
        os.kill(rank, number)

    def cut(self, host):
        call(IP, "-n", self.switch, "link", "set", f"v{host}", "down")

    def slow(self, host):
        call(IP, "netns", "exec", self.names[host], Path(IP).with_name("tc"), "qdisc", "add", "dev",
             "eth0", "root", "tbf", "rate", "8kbit", "burst", "2k", "latency", "500ms")

    def status(self):
        wait_until(lambda: size_of("status") > 0, "the job had a status", 120)
        return int(Path("status").read_text())

    def remove(self):
        for host in range(4):
            for process in self.processes(host):
                call("kill", "-KILL", process, status=None)
        if self.job:
            self.job.wait()
        for name in (*self.names, self.switch):
            call(IP, "netns", "del", name, status=None)


@pytest.fixture
def hosts():
    own = Hosts()
    if "Open MPI) 4" not in call(*launcher(1)[:1], "--version").stdout:
        pytest.skip("the stand-in for ssh is written for Open MPI 4")
    if IP is None or call(IP, "netns", "add", own.switch, status=None).returncode != 0:
        pytest.skip("network namespaces need root and iproute2")
    try:
        probe = ("-n", own.switch, "link", "add", "probe", "type", "veth")
        if call(IP, *probe, status=None).returncode or call("unshare", "-u", "true",
                                                            status=None).returncode:
            pytest.skip("this system has no virtual links, or no namespaces for host names")
        own.connect()
        yield own
    finally:
        own.remove()


@pytest.mark.parametrize("mishap", [
    lambda hosts: hosts.signal_rank(2, signal.SIGSTOP), lambda hosts: hosts.cut(2),
    lambda hosts: hosts.slow(2)], ids=["hung rank", "dead link", "slow link"])
def test_the_others_finish_the_study_and_name_the_host(hosts, mishap):
    words = [write("s.toml", CAMPAIGN), *sets(replicates=100000, days=100)]
    hosts.start(*words)
    mishap(hosts)
    assert hosts.status() == 0
    [warning] = warnings_in(Path("said").read_text())
    assert "rank 2 on the host node2" in warning
    assert_same_bits(data_sets("s.h5"), run(*words))


def test_a_stop_does_not_wait_for_a_hung_rank(hosts):
    words = [write("s.toml", CAMPAIGN), *sets(replicates=10**7, days=100)]
    hosts.start(*words)
    hosts.signal_rank(2, signal.SIGSTOP)
    time.sleep(0.2)
    hosts.signal_rank(0, signal.SIGUSR1)
    assert hosts.status() == 75
    hosts.job.wait(60)
    assert "resuming" in fadeout("run", *words, "--max-time", 1, status=75).stderr


def test_a_job_that_its_working_folders_split_says_so():
    path = write("s.toml", CAMPAIGN).resolve()
    parts = []
    for folder in ("a", "b"):
        Path(folder).mkdir()
        parts += [":", "-np", 1, "-wdir", Path(folder).resolve(), PROGRAM, "run", path]
    said = call(launcher(2)[0], *parts[1:]).stderr
    assert "working folders differ" in said and "the job is split" in said
