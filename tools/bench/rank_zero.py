"""How many threads one rank 0 can keep busy, and what work a layout repeats."""

import contextlib
import os
import subprocess
import time
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Callable

from measure import ENVIRONMENT, ONE_CORE, OUTPUT, PROGRAM, line, scenario

JOURNAL = Path(f"{OUTPUT}.journal")

SEASONAL = """
model = "macdonald"
kernel = "binomial"
population = 1000
days = 1095
replicates = 100
initial.prevalence = 0.3
intervention = [
  { name = "mda", type = "mass_treatment", every = 60, coverage = 0.6 },
  { name = "spray", type = "vector_control", every = 365, density_cut = 0.3, half_life = 100 }]
""" + "".join(f'[[season]]\nname = "m{i}"\ndays = 30\nreproduction_rate = 2\n' for i in range(12))

RANGES = {**{f"m{i}.reproduction_rate": (1, 3) for i in range(12)},
          "recovery_rate": (0.01, 0.02), "stability_index": (1, 3), "incubation_days": (8, 14),
          "initial.prevalence": (0.2, 0.4), "mda.coverage": (0.4, 0.8), "mda.start": (0, 50),
          "spray.density_cut": (0.1, 0.5), "spray.half_life": (50, 150)}


def grid(points: int) -> str:
    return f"[grid]\npopulation = {[1000 + i for i in range(points)]}\n"


def uncertain(method: str, samples: int) -> str:
    return (f'[uncertainty]\nmethod = "{method}"\nsamples = {samples}\n[uncertainty.parameters]\n'
            + "".join(f'"{key}" = {{ distribution = "uniform", min = {low}, max = {high} }}\n'
                      for key, (low, high) in RANGES.items()))


def country(districts: int, people: int = 2000) -> str:
    strategies = "".join(f'[[strategy]]\nname = "s{i}"\nnets.coverage = {0.15 * i}\n'
                         for i in range(6))
    return f"""
        model = "imperial"
        population = {people}
        days = 1095
        replicates = 100
        output.every = 30
        parameters.treatment_coverage = 0.4
        [calibrate]
        [[intervention]]
        name = "nets"
        type = "bed_nets"
        start = 365
        {strategies}
        [points]
        name = {[f"d{i}" for i in range(districts)]}
        "calibrate.prevalence" = {[0.4 + i / 1000 for i in range(districts)]}"""


@dataclass
class CpuTime:
    """In seconds."""
    whole: float = 0
    before: float = 0
    after: float = 0
    # Three threads work side by side during the runs.
    method: float = 0
    store: float = 0
    journal: float = 0

    def threads(self) -> float:
        return self.whole / (self.before + max(self.method, self.store, self.journal) + self.after)


DURING = {"method": "choosing tasks and gathering chunks", "store": "writing the result",
          "journal": "writing the journal"}


def seconds_of(thread: Path) -> float:
    return int((thread / "schedstat").read_text().split()[0]) * 1e-9


def seconds_to_write(size: int) -> float:
    """Under MPI, one thread of rank 0 appends to the journal, and copies tallies to send them on.
    In one process the workers do both."""
    piece, copy = bytes(1 << 18), bytearray(1 << 18)
    start = time.thread_time()
    with open("scratch", "wb", buffering=0) as file:
        for _ in range(size // len(piece)):
            copy[:] = piece
            file.write(copy)
    seconds = time.thread_time() - start
    os.remove("scratch")
    return seconds


def watch(text: str, *words: str) -> CpuTime:
    """Runs a study, and follows the clocks of its first thread and of those that it names."""
    OUTPUT.unlink(missing_ok=True)
    process = subprocess.Popen(
        [PROGRAM, "run", scenario("s.toml", text), "-o", OUTPUT, "--quiet", "--threads=1", *words],
        stdout=subprocess.DEVNULL, env=ENVIRONMENT)
    threads = Path(f"/proc/{process.pid}/task")
    first = threads / str(process.pid)
    cpu, at_end, journal_bytes = CpuTime(), 0.0, 0
    named: dict[str, Path] = {}
    while not os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        # A thread or the journal may go at any moment.
        with contextlib.suppress(OSError):
            if "store" not in named:
                named = {(one / "comm").read_text().strip(): one for one in threads.iterdir()}
            if "method" not in named:
                cpu.before = cpu.before if cpu.method else seconds_of(first)
            else:
                cpu.method, at_end = seconds_of(named["method"]), seconds_of(first)
                journal_bytes = JOURNAL.stat().st_size
            if "store" in named:
                cpu.store = seconds_of(named["store"])
        time.sleep(0.001)
    cpu.after = seconds_of(first) - at_end
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode != 0:
        raise SystemExit("the study failed")
    cpu.whole = usage.ru_utime + usage.ru_stime
    cpu.journal = seconds_to_write(journal_bytes)
    return cpu


def extrapolate(name: str, study: Callable[[int], str], sizes: tuple[int, int], full: int,
                target: float, *words: str) -> None:
    """Draws straight lines through the times at two sizes."""
    small, large = (watch(study(size), *words) for size in sizes)

    ahead = (full - sizes[1]) / (sizes[1] - sizes[0])
    # No part gets cheaper in a larger study, though noise may suggest it.
    at_full_size = CpuTime(*(many + ahead * max(many - few, 0)
                             for few, many in zip(astuple(small), astuple(large))))
    line(name, at_full_size.threads(), "threads", least=target)
    line(f"  as measured with {sizes[1]}", large.threads(), "threads")
    line("    all threads", large.whole, "s")
    for part, label in {"before": "before the runs", **DURING, "after": "after the runs"}.items():
        line(f"    rank 0: {label}", 1e3 * getattr(large, part), "ms")


def coordinator() -> None:
    extrapolate("1,000 calibrated Imperial districts, 6 strategies",
                lambda districts: country(districts, people=10_000), (2, 8), 1000, 10_000)
    for kept, most, target in (("true", 2, 400), ("false", 6, 2000)):
        extrapolate(f"Sobol, 20 keys, 100 points, single runs kept: {kept}",
                    lambda points: SEASONAL + uncertain("sobol", 1024) + grid(points), (1, most),
                    100, target, f"--set=output.replicates={kept}")
    extrapolate("lhs, 20 keys, 1,000 samples, 100 points",
                lambda points: SEASONAL + uncertain("lhs", 1000) + grid(points), (4, 40), 100, 300,
                "--set=replicates=4", "--set=days=360")
    extrapolate("1,000 points of 100 short runs", lambda points: SEASONAL + grid(points),
                (500, 1000), 1000, 25)


def cpu_seconds(*words: object) -> float:
    """All threads share one core, since cores that run side by side slow each other down."""
    before = os.times()
    subprocess.run([*ONE_CORE, *map(str, words), "-o", str(OUTPUT), "--force", "--quiet"],
                   check=True, capture_output=True, env=ENVIRONMENT)
    after = os.times()
    return (after.children_user + after.children_system
            - before.children_user - before.children_system)


def layouts() -> None:
    run = [PROGRAM, "run", scenario("s.toml", country(8))]
    one = cpu_seconds(*run, "--threads=1")
    line("8 calibrated Imperial districts: CPU time on one thread", one, "s")
    mpirun = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", 4]
    for name, seconds in [
            ("8 threads", cpu_seconds(*run, "--threads=8")),
            ("4 ranks", cpu_seconds(*mpirun, *run, "--threads=1")),
            ("4 shards", sum(cpu_seconds(*run, "--threads=1", f"--shard={k}/4")
                             for k in range(4)))]:
        line(f"  {name}", seconds / one, "x", most=1.15)
