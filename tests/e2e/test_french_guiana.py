"""The last year of real counts, forecast from the five years before it."""

import json
from pathlib import Path

import numpy as np
import pytest

from harness import THOROUGH, as_json, fadeout, field_data, write

# docs/explanation/validation.md gives the reasons for these assumptions.
MINERS = """
model = "{model}"
population = 2000
start_date = 2014-03-31
days = 2020-03-31
parameters.treatment_coverage = 0.5
burden.people = 10000
intervention = [{{ type = "importation", rate = 0.02 }}]

[fit]
observations = "earlier.csv"
samples = 128
drift = 0.2
overdispersion = {{ distribution = "lognormal", meanlog = -2.5, sdlog = 1 }}
parameters.eir = {{ distribution = "lognormal", meanlog = -0.7, sdlog = 1 }}
parameters.reporting = {{ distribution = "beta", alpha = 2, beta = 10 }}
"""


@pytest.mark.skipif(not THOROUGH, reason="it takes some minutes; FADEOUT_THOROUGH=1 runs it")
@pytest.mark.parametrize("model, column", [("imperial", 1), ("vivax", 2)])
def test_the_last_year_is_forecast_from_the_years_before(model, column):
    lines = field_data("french-guiana/monthly_cases.csv").read_text().split()[1:]
    rows = [f"{cells[0]},{cells[column]}\n" for cells in (line.split(",") for line in lines)]
    write("earlier.csv", "month,cases\n" + "".join(rows[:60]))
    write("all.csv", "month,cases\n" + "".join(rows))
    done = fadeout("fit", write("s.toml", MINERS.format(model=model)), "--format", "json")
    fit = json.loads(done.stdout)
    assert "converged" not in done.stderr
    inside = [row["low"] <= row["observed"] <= row["high"] for row in fit["observations"]]
    assert sum(inside) >= 54

    months = as_json("track", "s-fitted.toml", "all.csv")["observations"]
    observed, expected = (np.array([row[name] for row in months])
                          for name in ("observed", "expected"))
    write("year.csv", f"date,cases\n2019-03-31,NA\n2020-03-31,{observed.sum():.0f}\n")
    year = as_json("track", "s-fitted.toml", "year.csv")["observations"][0]
    Path("figures.json").write_text(json.dumps([fit, months, year]))
    print(model, fit["estimates"], fit["fits"], sum(inside), year, observed, expected)
    assert year["verdict"] == "as expected"
