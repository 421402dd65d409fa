"""Runs the program and the baselines, and times them."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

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
            subprocess.run(["time", "-f", "%M", "-o", "peak", *map(str, words)], check=True,
                           stdout=printed, env=ENVIRONMENT)
            seconds = time.perf_counter() - start
            printed.seek(0)
            timings.append(Timing(seconds, int(Path("peak").read_text()) * 1024e-6, printed.read()))
    return min(timings, key=lambda timing: timing.seconds)


def fadeout(scenario: Path, settings: dict[str, object], threads: int = 1, ranks: int = 0,
            simd: Optional[str] = None, repeats: int = 2) -> Timing:
    """With one thread, the threads that journal and write share its core."""
    launcher = ["mpirun", "-np", str(ranks)] if ranks else ONE_CORE if threads == 1 else []
    return timed([*launcher, PROGRAM, "run", scenario, "-o", OUTPUT, "--quiet", "--format", "json",
                  "--threads", threads, "--simd", simd or "auto",
                  *(f"--set={key}={value}" for key, value in settings.items())], repeats)


def probe(*words: object) -> list[float]:
    return timed([*ONE_CORE, TOOLS / "bench_probes", *words]).figures()


@dataclass
class Baseline:
    seconds_per_run: float
    prevalence: float
    faded: float
    runs: int


def baseline(kind: str, model: str, people: int, *campaign: float, seconds: float = 0.7) -> Baseline:
    def run(runs: int) -> Baseline:
        words = [*ONE_CORE, TOOLS / "bench_baselines", kind, model, people, runs, *campaign]
        total, prevalence, faded = timed(words).figures()
        return Baseline(total / runs, prevalence, faded, runs)
    runs = max(round(seconds / run(2).seconds_per_run), 2)
    return min(run(runs), run(runs), key=lambda one: one.seconds_per_run)


def line(what: str, figure: float, unit: str, least: Optional[float] = None,
         most: Optional[float] = None) -> None:
    target = f"at least {least:g}" if least else f"at most {most:g}" if most else ""
    missed = (least is not None and figure < least) or (most is not None and figure > most)
    print(f"  {what:<62}{figure:>10.4g} {unit:<9}{target:<15}{'MISSED' if missed else ''}".rstrip(),
          flush=True)


def scenario(name: str, text: str) -> Path:
    Path(name).write_text(text)
    return Path(name)
