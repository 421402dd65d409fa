"""This tree against the last release: the time that it takes to build, and its work."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import campaigns
import driver
import imperial
import regions
from kernels import ENDEMIC, GARKI
from measure import ENVIRONMENT, EXAMPLES, PROGRAM, ROOT, line, scenario

RELEASE = "4df8f45"
RELEASED = ROOT / "build" / "released"


def clone(commit: str, folder: Path) -> Path:
    subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    subprocess.run(["git", "-C", folder, "checkout", "--quiet", commit], check=True)
    return folder


def processor_seconds(words: list[str], folder: Path) -> float:
    """The time that a command and all its children spend on a core, without a compiler cache."""
    subprocess.run(["time", "-f", "%U %S", "-o", "seconds", *words], cwd=folder, check=True,
                   env={**os.environ, "CCACHE_DISABLE": "1"}, capture_output=True)
    return sum(map(float, (folder / "seconds").read_text().split()))


def build() -> None:
    pip = [sys.executable, "-m", "pip", "wheel", "--no-deps", "."]
    for number, (name, words) in enumerate([("tools/demo", ["tools/demo"]), ("pip", pip)]):
        before, now = (processor_seconds(words, clone(commit, Path(f"{commit}-{number}")))
                       for commit in (RELEASE, "HEAD"))
        line(f"{name} in a clean clone, on all cores together", now, "s")
        line("  against the release", now / before, "x", most=0.4)


def released_program() -> Path:
    """FADEOUT_RELEASED may name it. Otherwise it is built once, and kept."""
    if "FADEOUT_RELEASED" in os.environ:
        return Path(os.environ["FADEOUT_RELEASED"])
    if not RELEASED.exists():
        clone(RELEASE, RELEASED)
    subprocess.run([RELEASED / "tools/build", "fadeout_program"], check=True, capture_output=True)
    return RELEASED / "build" / "fadeout"


def instructions(program: Path, words: list[object], output: str) -> int:
    """Unlike a time, this count is the same on a busy machine, so it can show a change of 1%."""
    command, path, *settings = map(str, words)
    more = ([path, *settings] if command == "export" else
            [path, "--threads=1", "--quiet", *(f"--set={one}" for one in settings),
             *(["-o", f"{output}.h5", "--force"] if command != "fit" else
               ["-o", f"{output}.toml", f"--draws={output}.csv"])])
    done = subprocess.run(["valgrind", "--tool=cachegrind", "--cache-sim=no",
                           "--cachegrind-out-file=/dev/null", program, command, *more],
                          env=ENVIRONMENT, capture_output=True, text=True, check=True)
    return int(re.findall(r"I\s+refs:\s+([\d,]+)", done.stderr)[0].replace(",", ""))


def workloads() -> dict[str, list[object]]:
    """Small versions of the other sections' studies, as a command, a file and its settings."""
    endemic, garki = scenario("endemic.toml", ENDEMIC), scenario("garki.toml", GARKI)
    village = scenario("village.toml", imperial.VILLAGE)
    linked = regions.villages(200)["linked"]
    stored = ROOT / "tests" / "data" / "revision-3"
    work: dict[str, list[object]] = {
        name: ["run", scenario(f"{name}-.toml", campaigns.COMMON + text), "replicates=600"]
        for name, (text, _) in campaigns.WORKLOADS.items()}
    for kernel, runs in (("individual", 2000), ("binomial", 6000)):
        own = f"kernel={kernel}"
        work |= {
            f"endemic, {kernel}": ["run", endemic, own, f"replicates={runs}"],
            f"Garki, {kernel}": ["run", garki, own, f"replicates={runs // 3}"],
            f"Kankiya grid, {kernel}": ["run", EXAMPLES / "kankiya.toml", own,
                                        f"replicates={runs // 4}"],
            f"200 points of 16, {kernel}": ["run", driver.points(200), own, "replicates=16"],
            f"Sobol study, {kernel}": ["run", EXAMPLES / "kankiya-sensitivity.toml", own,
                                       "uncertainty.samples=32"],
            f"splitting, {kernel}": ["run", stored / "splitting.toml", own, "population=60"],
            f"200 linked places, {kernel}": ["run", linked, own, "replicates=16"]}
    subprocess.run([PROGRAM, "run", driver.points(200), "-o", "points.h5", "--set=replicates=16"],
                   check=True, capture_output=True)
    return work | {
        "plain kernel": ["run", EXAMPLES / "ross-village.toml"],
        "calibrated strategies": ["run", EXAMPLES / "island.toml", "replicates=200"],
        "deterministic Garki": ["run", EXAMPLES / "garki-sugungum.toml"],
        "Imperial, 10,000 people": ["run", village, "replicates=3"],
        "Imperial, 300 people": ["run", village, "population=300", "eir=2", "replicates=100"],
        "Imperial, a programme": ["run", scenario("programme.toml", imperial.PROGRAMME),
                                  "replicates=8"],
        "Imperial, calibrated strategies": ["run", stored / "imperial.toml"],
        "solve": ["solve", stored / "solve.toml"],
        "fit": ["fit", stored / "fit.toml", "exposure_cv=0"],
        "export of series": ["export", "points.h5", "series"]}


def work() -> None:
    programs = [released_program(), PROGRAM]
    with ThreadPoolExecutor(len(programs)) as pool:
        for name, words in workloads().items():
            before, now = pool.map(instructions, programs, [words, words], ["before", "now"])
            line(f"instructions against the release: {name}", now / before, "x", most=1.03)
