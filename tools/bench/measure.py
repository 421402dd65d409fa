"""Runs the program and the baselines, and times them."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "fadeout"
TOOLS = ROOT / "build" / "tools" / "bench"
EXAMPLES = ROOT / "jobs" / "scenarios"
OUTPUT = Path("bench.h5")
ONE_CORE = ["taskset", "-c", str(max(os.sched_getaffinity(0)))]
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
               "OMPI_MCA_pml": "ob1"}


@dataclass
class Timing:
    seconds: float
    megabytes: float
    printed: str

    def points(self) -> list[dict[str, Any]]:
        return list(json.loads(self.printed)["points"])

    def figures(self) -> list[float]:
        return [float(word) for word in self.printed.split()]


def timed(words: Sequence[object], repeats: int = 1) -> Timing:
    """The fastest of some runs, from the start of the process to its end."""
    timings = []
    for _ in range(repeats):
        OUTPUT.unlink(missing_ok=True)
        with open("printed", "w+") as printed:
            start = time.perf_counter()
            done = subprocess.run(["time", "-f", "%M", "-o", "peak", *map(str, words)], text=True,
                                  stdout=printed, stderr=subprocess.PIPE, env=ENVIRONMENT)
            seconds = time.perf_counter() - start
            if done.returncode != 0:
                raise SystemExit(done.stderr)
            printed.seek(0)
            timings.append(Timing(seconds, int(Path("peak").read_text()) * 1024e-6, printed.read()))
    return min(timings, key=lambda timing: timing.seconds)


def fadeout(scenario: Path, settings: dict[str, object], threads: int = 1, ranks: int = 0,
            simd: Optional[str] = None, repeats: int = 2, revision: int = 0) -> Timing:
    """With one thread, the threads that journal and write share its core."""
    launcher = ["mpirun", "-np", str(ranks)] if ranks else ONE_CORE if threads == 1 else []
    return timed([*launcher, PROGRAM, "run", scenario, "-o", OUTPUT, "--quiet", "--format", "json",
                  "--threads", threads, "--simd", simd or "auto",
                  *(["--revision", revision] if revision else []),
                  *(f"--set={key}={value}" for key, value in settings.items())], repeats)


def probe(*words: object) -> list[float]:
    return timed([*ONE_CORE, TOOLS / "bench_probes", *words]).figures()


@dataclass
class Lap:
    """One timing of some replicates, with their means: by point, or summed over points."""
    seconds_per_run: float
    runs: int
    prevalence: list[float]
    faded: list[float]
    days_lived: float = 0
    new_cases: float = 0


Contender = Callable[[int], Lap]


def race(contenders: dict[str, Contender], seconds: float = 0.8, laps: int = 5) -> dict[str, Lap]:
    """Each one's fastest lap. They take turns, so a slow spell of the machine hits them all."""
    def calibrate(run: Contender) -> int:
        runs = 2
        while (each := run(runs).seconds_per_run) * runs < seconds / 4:
            runs *= 4
        return max(round(seconds / each), 2)
    runs = {name: calibrate(run) for name, run in contenders.items()}
    rounds = [{name: run(runs[name]) for name, run in contenders.items()} for _ in range(laps)]
    return {name: min((one[name] for one in rounds), key=lambda lap: lap.seconds_per_run)
            for name in contenders}


def program(path: Path, kernel: str, people: int, simd: Optional[str] = None) -> Contender:
    def run(runs: int) -> Lap:
        settings = {"kernel": kernel, "population": people, "replicates": runs}
        timing = fadeout(path, settings, simd=simd, repeats=1)
        points = timing.points()
        return Lap(timing.seconds / runs, runs, [point["final_prevalence"] for point in points],
                   [point["fadeout_probability"] for point in points],
                   sum(point["fadeout_time"] for point in points),
                   sum(point["new_cases"] for point in points))
    return run


def baseline(kind: str, model: str, people: int,
             arms: Sequence[Sequence[float]] = ((),)) -> Contender:
    def run(runs: int) -> Lap:
        words = [*ONE_CORE, TOOLS / "bench_baselines", kind, model, people, runs]
        seconds, prevalence, faded = zip(*(timed([*words, *arm]).figures() for arm in arms))
        return Lap(sum(seconds) / runs, runs, list(prevalence), list(faded))
    return run


def line(what: str, figure: float, unit: str, least: Optional[float] = None,
         most: Optional[float] = None) -> None:
    target = f"at least {least:g}" if least else f"at most {most:g}" if most else ""
    missed = (least is not None and figure < least) or (most is not None and figure > most)
    verdict = "MISSED" if missed else ""
    print(f"  {what:<62}{figure:>10.4g} {unit:<9}{target:<15}{verdict}".rstrip(), flush=True)


def foresight(name: str, path: Path, settings: dict[str, object]) -> None:
    """Sets what `fadeout check` foresees beside what a run then takes."""
    foreseen = json.loads(timed([*ONE_CORE, PROGRAM, "check", path, "--format", "json", "--threads",
                                 1, *(f"--set={key}={value}" for key, value in settings.items())
                                 ]).printed)
    true = fadeout(path, settings, repeats=1)
    line(f"  check's time for {name}, over the true one", foreseen["seconds"] / true.seconds, "x")
    line("  and its memory", foreseen["memory_bytes"] / 1e6 / true.megabytes, "x", least=0.8)
    line("  and its file size", foreseen["file_bytes"] / OUTPUT.stat().st_size, "x")


def scenario(name: str, text: str) -> Path:
    Path(name).write_text(text)
    return Path(name)
