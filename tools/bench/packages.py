"""The fixed cost of a study in the Python package, which tools/test must have installed."""

from measure import ROOT, line, timed

TINY = """
import timeit
import fadeout
scenario = {"model": "macdonald", "population": 100, "days": 100, "replicates": 10,
            "parameters": {"reproduction_rate": 2}, "initial": {"prevalence": 0.1}}
print(sorted(timeit.repeat(lambda: fadeout.run(scenario), number=1, repeat=201))[100])
"""


def python() -> None:
    interpreter = ROOT / "build-python" / "bin" / "python"
    if not list(ROOT.glob("build-python/lib/*/site-packages/fadeout")):
        print("  skipped: tools/test has not installed the package")
        return
    line("fadeout.run of 10 runs of 100 people for 100 days, the median",
         timed([interpreter, "-c", TINY]).figures()[0] * 1e3, "ms", most=5)
