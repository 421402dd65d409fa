"""The last year of real counts, forecast from the five years before it."""

import json

import numpy as np
import pytest

from harness import THOROUGH, as_json, fadeout, field_data, write
from manual import check_figures

MINERS = """
model = "macdonald"
kernel = "binomial"
population = 10000
start_date = 2014-03-31
days = 2020-03-31
parameters.recovery_rate = {recovery}

[fit]
method = "bayesian"
observations = "earlier.csv"
samples = 256
drift = 0.2
reporting = {{ distribution = "beta", alpha = 2, beta = 10 }}
overdispersion = {{ distribution = "lognormal", meanlog = -2.5, sdlog = 1 }}
parameters.reproduction_rate = {{ distribution = "lognormal", meanlog = 0, sdlog = 0.5 }}
parameters.initial.prevalence = {{ min = 0.003, max = 0.3 }}
"""


@pytest.mark.skipif(not THOROUGH, reason="it takes a minute; FADEOUT_THOROUGH=1 runs it")
@pytest.mark.parametrize("parasite, column, recovery",
                         [("falciparum", 1, 0.02), ("vivax", 2, 0.01)])
def test_the_last_year_is_forecast_from_the_years_before(parasite, column, recovery):
    lines = field_data("french-guiana/monthly_cases.csv").read_text().split()[1:]
    rows = [f"{cells[0]},{cells[column]}\n" for cells in (line.split(",") for line in lines)]
    write("earlier.csv", "month,cases\n" + "".join(rows[:60]))
    write("all.csv", "month,cases\n" + "".join(rows))
    done = fadeout("fit", write("s.toml", MINERS.format(recovery=recovery)), "--format", "json")
    assert "converged" not in done.stderr
    inside = sum(row["low"] <= row["observed"] <= row["high"]
                 for row in json.loads(done.stdout)["observations"])

    months = as_json("track", "s-fitted.toml", "all.csv")["observations"]
    observed, expected = (np.array([row[name] for row in months])
                          for name in ("observed", "expected"))
    off_course = sum(row["verdict"] != "as expected" for row in months)
    year_before = sum(int(row.split(",")[1]) for row in rows[48:60])
    check_figures("validation.md", f"| {parasite} | # | # | # | # | # |", inside, year_before,
                  expected.sum(), observed.sum(), off_course)
