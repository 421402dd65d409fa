"""A small village with half a year of counts, for the tests of Bayesian fits."""

from harness import fadeout, write

VILLAGE = """
model = "macdonald"
kernel = "binomial"
population = 300
days = 720
parameters = { recovery_rate = 0.02, incubation_days = 10 }
initial.cases = 15
[fit]
method = "bayesian"
observations = "cases.csv"
samples = 64
[fit.parameters]
reproduction_rate = { distribution = "lognormal", meanlog = 0.3, sdlog = 0.5 }
"""
COUNTS = [12, 15, 11, 19, 17, 22]


def counts_table(counts):
    return "day,cases\n" + "".join(f"{30 * (i + 1)},{found}\n" for i, found in enumerate(counts))


def fit(text=VILLAGE, *words, counts=COUNTS, **options):
    if counts:
        write("cases.csv", counts_table(counts))
    return fadeout("fit", write("s.toml", text), "--format", "json", *words, **options)
