"""Measures fadeout against its speed and memory targets. Start it with tools/bench/run."""

import contextlib
import os
import sys
import tempfile

import bayesian
import campaigns
import compressed
import decisions
import driver
import gains
import histories
import imperial
import kernels
import packages
import peers
import planning
import rank_zero
import real_work
import regions
import release
import vivax
from measure import ROOT

SECTIONS = {section.__name__: section for section in (
    kernels.endemic, kernels.campaign, kernels.garki, campaigns.workloads, campaigns.populations,
    campaigns.kankiya_as_run, driver.parallel, driver.many_points, driver.scale,
    rank_zero.coordinator, rank_zero.layouts, driver.splitting, driver.sensitivity, driver.fit,
    decisions.solve, decisions.districts, histories.histories, regions.places, imperial.imperial,
    imperial.shared_past, compressed.compression, packages.python, planning.burden,
    planning.allocate, planning.r_series, vivax.vivax, vivax.surveillance,
    bayesian.filters, bayesian.posterior, real_work.examples, peers.peers)}
# These build the last release, so they run only when they are named.
ON_REQUEST = {"build": release.build, "work": release.work, "gains": gains.gains}


def main(names: list[str]) -> None:
    known = SECTIONS | ON_REQUEST
    if not set(names) <= set(known):
        raise SystemExit(f"usage: tools/bench/run [{'] ['.join(known)}]")
    with contextlib.suppress(OSError, StopIteration), open("/proc/cpuinfo") as about:
        print(next(text for text in about if text.startswith("model name")).split(":")[1].strip())
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        os.chdir(folder)
        for name in names or SECTIONS:
            print(name, flush=True)
            known[name]()


main(sys.argv[1:])
