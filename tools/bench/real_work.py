"""Whole commands on the shipped examples, on two cores, as a user would give them."""

from measure import EXAMPLES, OUTPUT, PROGRAM, line, timed


def examples() -> None:
    def time_of(what: str, *words: object) -> None:
        line(what, timed([PROGRAM, *words], repeats=2).seconds, "s")

    into = ["-o", OUTPUT, "--threads", 2, "--quiet"]
    for name in ("island", "kankiya-sensitivity", "low-eir-village", "seasonal-district",
                 "vivax-villages"):
        time_of(f"run {name}", "run", EXAMPLES / f"{name}.toml", *into)
    time_of("solve island", "solve", EXAMPLES / "island.toml", *into)
    timed([PROGRAM, "import", "--example", "-o", "examplia", "--calibrate", "--project-to", 2027])
    time_of("run the imported example, calibrated and projected", "run", "examplia/country.toml",
            *into)
    time_of("run national-plan", "run", EXAMPLES / "national-plan.toml", *into)
    plan = OUTPUT.rename("plan.h5")
    time_of("  allocate", "allocate", plan, "--budget", 35e6)
    time_of("  report, with maps", "report", plan, "--budget", 35e6, "--map",
            EXAMPLES.parent / "tables" / "examplia.geojson")
