"""The vivax model against falciparum, and what surveillance costs."""

from imperial import VILLAGE, contender
from measure import fadeout, line, race, scenario

VIVAX = VILLAGE.replace("imperial", "vivax").replace("eir = 20", "eir = 5")
SEARCHES = """
parameters.treatment_coverage = 0.5
drug = [{ name = "useless", preset = "AL", efficacy = 0 }]
intervention = [{ name = "search", type = "case_detection", drug = "useless", coverage = 1, \
tests_per_case = 200, targeting_ratio = 3 }]
"""


def vivax() -> None:
    village = scenario("vivax.toml", VIVAX)
    laps = race({"falciparum": contender(scenario("village.toml", VILLAGE)),
                 "vivax": contender(village),
                 "large": contender(village, {"population": 10**5})}, seconds=2, laps=3)
    seconds = {name: lap.seconds_per_run for name, lap in laps.items()}
    line("10,000 people at EIR 5, five years", seconds["vivax"] * 1e3, "ms")
    line("  against falciparum at EIR 20", seconds["vivax"] / seconds["falciparum"], "x", most=2)
    line("ten times the people", seconds["large"] / seconds["vivax"], "x", most=13)
    line("peak memory of the whole program, with 10^6 people",
         fadeout(village, {"population": 10**6, "replicates": 1}, repeats=1).megabytes, "B each",
         most=150)
    few, many = (fadeout(scenario("starts.toml", VIVAX + (
        f"grid.eir = {{ from = 1, to = 9, count = {count} }}")),
        {"population": 10, "days": 1, "replicates": 1}).seconds for count in (20, 120))
    line("solving the start, against one such run", (many - few) / 100 / seconds["vivax"], "x",
         most=1)


def surveillance() -> None:
    """The drug does nothing, so that the runs differ only in their tests."""
    for name, text in (("falciparum", VILLAGE), ("vivax", VIVAX)):
        path = scenario("searches.toml", text + SEARCHES)
        laps = race({
            "without": contender(scenario("s.toml", text + "parameters.treatment_coverage = 0.5")),
            **{str(tests): contender(path, {"search.tests_per_case": tests})
               for tests in (200, 800)},
            "off": contender(path, {"search.coverage": 0})}, seconds=1.5, laps=3)
        without, few, many, off = (lap.seconds_per_run for lap in laps.values())
        tests = fadeout(path, {"replicates": 4}, repeats=1).points()[0]["tests_mean"]
        line(f"{name}: a test near a case", (few - without) / tests * 1e9, "ns")
        line("  four times the tests", (many - without) / (few - without), "x", most=4.5)
        line("  switched off, against none", off / without, "x", most=1.03)
