"""What surrounds the kernels: threads, ranks, the journal, the file and the estimators."""

import os
from pathlib import Path

from kernels import ENDEMIC
from measure import (EXAMPLES, ONE_CORE, OUTPUT, PROGRAM, fadeout, foresight, line, probe, program,
                     race, scenario, timed)


def parallel() -> None:
    for name, path, kernel, replicates, target in [
            ("endemic", scenario("s.toml", ENDEMIC), "individual", 700_000, 1.8),
            ("Kankiya grid", EXAMPLES / "kankiya.toml", "individual", 600_000, 1.9),
            ("Kankiya grid", EXAMPLES / "kankiya.toml", "binomial", 2_500_000, 1.9)]:
        settings = {"kernel": kernel, "replicates": replicates}
        one = fadeout(path, settings).seconds
        line(f"{name}, {kernel}: one thread", one, "s")
        line("  2 threads", one / fadeout(path, settings, threads=2).seconds, "x", least=target)
        line("  2 ranks, with mpirun's start", one / fadeout(path, settings, ranks=2).seconds, "x",
             least=target)


def points(count: int) -> Path:
    return scenario("s.toml", ENDEMIC + "grid.reproduction_rate = "
                    f"{{ from = 1.99, to = 2.01, count = {count} }}")


def many_points() -> None:
    for kernel in ("individual", "binomial"):
        one_point = program(scenario("s.toml", ENDEMIC), kernel, 1000)
        large = race({kernel: one_point})[kernel].seconds_per_run
        for name, every, target in [("default output", 5, 0.6), ("every 25 days", 25, 0.7)]:
            settings = {"kernel": kernel, "replicates": 16, "output.every": every}
            timing = fadeout(points(100_000), settings, repeats=1)
            line(f"100,000 points of 16, {kernel}, {name}", timing.seconds, "s")
            line("  file", os.path.getsize(OUTPUT) / 1e6, "MB")
            rate = large * 1.6e6 / timing.seconds
            line("  rate, against one large point", rate, "x", least=target)


def scale() -> None:
    counts: dict[str, object] = {"kernel": "binomial"}
    path = scenario("s.toml", ENDEMIC)
    small, large = (fadeout(path, {**counts, "replicates": n}) for n in (10**5, 10**6))
    line("ten times the replicates", large.seconds / small.seconds, "x time", most=11)
    line("peak memory, 10^6 replicates", large.megabytes, "MB", most=150)
    small, large = (fadeout(points(n), {**counts, "replicates": 256}) for n in (500, 5000))
    line("ten times the points", large.seconds / small.seconds, "x time", most=11)
    for kept in ("true", "false"):
        timing = fadeout(scenario("s.toml", ENDEMIC), threads=2, repeats=1, settings={
            **counts, "days": 10, "replicates": 10**8, "output.replicates": kept})
        line(f"peak memory, 10^8 short replicates, kept: {kept}", timing.megabytes, "MB", most=500)
    foresight("200,000 samples", scenario("s.toml", ENDEMIC + """
        uncertainty.method = "random"
        uncertainty.parameters.recovery_rate = { distribution = "uniform", min = 0.01, max = 0.02 }
        """), {**counts, "days": 10, "replicates": 1, "uncertainty.samples": 200_000})


def splitting() -> None:
    rare = EXAMPLES / "rare-fadeout.toml"
    for kernel in ("individual", "binomial"):
        settings = {"kernel": kernel, "population": 100}
        timing = fadeout(rare, {**settings, "replicates": 16000}, repeats=1)
        point = timing.points()[0]
        chance = point["fadeout_probability"]
        error = point["fadeout_probability_high"] / chance - 1
        line(f"splitting, 1.25e-7, {kernel}", timing.seconds, "s", most=30)
        line("  interval, on its wider side", 100 * error, "%", most=20)
        plain = fadeout(rare, {**settings, "estimator.method": "counting", "replicates": 50_000})
        counting = plain.seconds / 50_000 * (1.96 / error) ** 2 / chance
        line("  against counting to that interval", counting / timing.seconds, "x", least=1000)


def sensitivity() -> None:
    study = EXAMPLES / "kankiya-sensitivity.toml"
    for kernel in ("individual", "binomial"):
        sobol: dict[str, object] = {"kernel": kernel, "uncertainty.samples": 1024}
        words = [f"{key}={value}" for key, value in sobol.items()]
        laps = [(probe("kernels", study, *words)[0], fadeout(study, sobol, repeats=1).seconds)
                for _ in range(7)]
        inside, whole = min(lap[0] for lap in laps), min(lap[1] for lap in laps)
        line(f"Sobol study, 6 keys, 1,024 x 32, {kernel}", whole, "s")
        line("  outside the kernels", 100 * (1 - inside / whole), "%",
             most=10 if kernel == "individual" else 20)


def fit() -> None:
    data = Path(os.environ.get("FADEOUT_FIELD_DATA", EXAMPLES.parents[2] / "shared" / "data"))
    if not (data / "garki-observed-prevalence.csv").exists():
        print("  skipped: FADEOUT_FIELD_DATA names no folder with the Garki project's tables")
        return
    series = "".join(f"""
        [[series]]
        site = "{village}"
        parameter = "vectorial_capacity"
        file = '{data.absolute()}/garki-vectorial-capacity.csv'
        column = "C"
        where.village = "{village}"
        period = 365""" for village in ("Sugungum", "Rafin Marke"))
    path = scenario("s.toml", f"""
        model = "garki"
        kernel = "deterministic"
        start_date = 1971-01-01
        days = 365
        initial.equilibrium = true
        {series}
        [fit]
        observations = '{data.absolute()}/garki-observed-prevalence.csv'
        objective = "chi_square"
        parameters.susceptibility = {{ min = 0.01, max = 0.5 }}
        parameters.immunity_rate = {{ min = 0.00005, max = 0.001 }}
        parameters.recovery_rate = {{ min = 0.0005, max = 0.01 }}""")
    seconds = timed([PROGRAM, "fit", path]).seconds
    line("two Garki villages, with intervals and draws, all cores", seconds, "s", most=10)
    line("  on one core", timed([*ONE_CORE, PROGRAM, "fit", path]).seconds, "s")
