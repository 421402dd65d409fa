"""What `output.compression` costs and saves, against the same study without it."""

import os
import resource
from typing import NamedTuple

from driver import points
from measure import EXAMPLES, ONE_CORE, OUTPUT, PROGRAM, fadeout, line, timed

LEVELS = (1, 6)


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    file_bytes: int
    export_seconds: float


def processor_seconds() -> float:
    """The time that all finished commands have spent on a core."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compression() -> None:
    threads = len(os.sched_getaffinity(0))
    for name, path, kernel, replicates, table in [
            ("5,000 points of 16", points(5000), "binomial", 16, "series"),
            ("Kankiya grid", EXAMPLES / "kankiya.toml", "individual", 100_000, "replicates")]:
        def cost(level: int) -> Cost:
            before = processor_seconds()
            timing = fadeout(path, threads=threads, repeats=1, settings={
                "kernel": kernel, "replicates": replicates, "output.compression": level})
            spent = processor_seconds() - before
            kept = OUTPUT.replace("kept.h5")
            export = timed([*ONE_CORE, PROGRAM, "export", kept, table])
            return Cost(timing.seconds, spent, os.path.getsize(kept), export.seconds)

        # The levels take turns, so a slow spell of the machine hits them all.
        laps = [{level: cost(level) for level in (0, *LEVELS)} for _ in range(2)]
        plain = min(lap[0] for lap in laps)
        line(f"{name}, {kernel}, threads: {threads}, not compressed", plain.seconds, "s")
        line("  file", plain.file_bytes / 1e6, "MB")
        for level in LEVELS:
            packed = min(lap[level] for lap in laps)
            line(f"  level {level}: file", packed.file_bytes / plain.file_bytes, "x size")
            line("    run", packed.seconds / plain.seconds, "x time")
            line("    run, processor time", packed.processor_seconds / plain.processor_seconds,
                 "x time")
            line(f"    export of {table}", packed.export_seconds / plain.export_seconds, "x time")
