"""Rain as programmes have it: by day, dekad or month, with dry days and in several languages."""

import calendar
import datetime
import math
import random
from itertools import groupby

import pytest

from harness import (assert_same_bits, attributes, fadeout, run, sets, shared_answers, warnings,
                     warnings_in, write)

YEAR = [datetime.date(2021, 1, 1) + datetime.timedelta(days) for days in range(365)]
SCENARIO = """
model = "imperial"
population = 1000
days = 730
replicates = 8
start_date = 2021-01-01
parameters.eir = 20
initial.burn_in_days = 365
[[series]]
name = "rain"
parameter = "rainfall"
file = "rain.csv"
"""
YEARLY = SCENARIO + "period = 365\n"
MONTHLY = [0, 3, 8, 25, 70, 120, 190, 230, 150, 60, 10, 2]
FRENCH = "Janvier Février Mars Avril Mai Juin Juillet Août Septembre Octobre Novembre Décembre"
PORTUGUESE = "jan. fev. mar. abr. mai. jun. jul. ago. set. out. nov. dez."


def showers(seed):
    """A year with one rainy season, in which even the wettest month has dry days."""
    chance = random.Random(seed)
    return [round(chance.expovariate(0.1), 1)
            * (chance.random() < 0.33 - 0.25 * math.cos(2 * math.pi * day / 365))
            for day in range(365)]


def table(header, rows):
    write("rain.csv", "".join(",".join(map(str, row)) + "\n" for row in [[header], *rows]))


def totals(rain, period_of):
    return [[*period, round(sum(one for _, one in days), 1)]
            for period, days in groupby(zip(YEAR, rain), lambda day: period_of(day[0]))]


def dekad_of(date):
    return min((date.day - 1) // 10, 2) + 1


def by_month(labels, values=MONTHLY):
    table("period,rainfall", zip(labels, values))


def iso_months():
    return [f"2021-{month:02}" for month in range(1, 13)]


def result(text=YEARLY, *words):
    found = run(write("s.toml", text), *words)
    assert attributes("out.h5").get("warnings", "") == ""
    return found


@pytest.mark.parametrize("seed", range(3))
def test_days_dekads_and_months_of_one_year_give_about_the_same(seed):
    rain = showers(seed)
    table("year,month,rainfall", totals(rain, lambda date: (2021, date.month)))
    monthly = result()
    for header, rows in [
            ("date,rainfall", zip(YEAR, rain)),
            ("year,month,dekad,rainfall", totals(rain, lambda d: (2021, d.month, dekad_of(d))))]:
        table(header, rows)
        found = result()
        assert found["fadeout_probability"][0] == 0
        assert found["eir_mean"].mean() == pytest.approx(monthly["eir_mean"].mean(), rel=0.1)
        assert found["clinical_cases"].mean() == pytest.approx(monthly["clinical_cases"].mean(),
                                                               rel=0.1)


def test_daily_rain_can_be_calibrated():
    table("date,rainfall", zip(YEAR, showers(1)))
    found = result(YEARLY.replace("parameters.eir = 20", "calibrate.prevalence = 0.3"))
    assert found["prevalence_mean"][0].mean() == pytest.approx(0.3, abs=0.02)


def test_without_memory_dry_days_end_transmission_as_in_revision_3_and_the_user_is_told():
    table("date,rainfall", [[date, 20 * (day % 7 == 0)] for day, date in enumerate(YEAR)])
    result()
    assert attributes("out.h5")["results_revision"] == 4
    done = fadeout("run", "s.toml", "--force", "--revision", 3, *sets(days=1825))
    assert "rain" in warnings_in(done.stderr)[0]
    assert "starts endemic, and yet fades out" in done.stdout
    assert_same_bits(*shared_answers(run("s.toml", *sets(rain_memory_days=1)),
                                     run("s.toml", "--revision", 3)))


def test_a_memory_can_be_given_for_any_rain_and_delays_the_peak():
    waves = SCENARIO.partition("[[series]]")[0]
    waves += "parameters.rain_g0 = 1\nparameters.rain_g1 = -0.9"
    peaks = [result(waves, *sets(rain_memory_days=days, days=365, output__every=1))["eir_mean"][0]
             .argmax() for days in (1, 61)]
    assert peaks[1] - peaks[0] == pytest.approx(30, abs=10)


@pytest.mark.parametrize("factor, words", [(0.3, "far fewer"), (3, "far more"), (1.2, None)])
def test_years_that_are_unlike_the_first_draw_a_warning(factor, words):
    table("year,month,rainfall", [[year, month + 1, (rain + 20) * (factor if year > 2021 else 1)]
                                  for year in range(2021, 2027)
                                  for month, rain in enumerate(MONTHLY)])
    said = warnings(SCENARIO, *sets(days=1825))
    assert [words in line for line in said] == [True] if words else said == []


def test_rain_that_is_held_past_its_table_is_named_and_the_advice_works():
    by_month(iso_months())
    refusal = fadeout("check", write("s.toml", SCENARIO), status=2).stderr
    assert "period = 365" in refusal and "step" not in refusal
    held = SCENARIO + "interpolation = 'step'\n"
    assert "the last row of series 'rain' is for 2021-12-01" in warnings(held)[0]
    assert "2021-12-01" in warnings(held, *sets(start_date="2022-01-01", days=40))[0]
    assert warnings(held, *sets(days=400)) == warnings(held + "period = 365") == []


@pytest.mark.parametrize("labels, values", [
    ([f"{name} 2021" for name in FRENCH.split()], MONTHLY),
    ([f"{name} de 2021" for name in PORTUGUESE.split()], MONTHLY),
    (iso_months(), [-1.2e-8, *MONTHLY[1:]])])
def test_other_spellings_of_a_monthly_table_give_its_bits(labels, values):
    by_month(iso_months())
    expected = result(YEARLY, *sets(replicates=1))
    by_month(labels, values)
    assert_same_bits(result(YEARLY, *sets(replicates=1)), expected)


@pytest.mark.parametrize("labels, values, words", [
    (["Januar 2021 (est.)", *iso_months()[1:]], MONTHLY, "holds 'Januar 2021 (est.)'"),
    ([*iso_months()[:5], "jui 2021", *iso_months()[6:]], MONTHLY, "holds 'jui 2021'"),
    (iso_months(), [-0.5, *MONTHLY[1:]], "rainfall = -0.5")])
def test_a_cell_that_cannot_be_read_is_quoted(labels, values, words):
    by_month(labels, values)
    assert words in fadeout("check", write("s.toml", YEARLY), status=2).stderr


def test_every_spelling_of_dekads_gives_the_same_days():
    rows = totals(showers(2), lambda date: (date.month, dekad_of(date)))
    table("date,rainfall", [[f"2021-{month:02}-{10 * dekad - 5:02}", rain]
                            for month, dekad, rain in rows])
    expected = result(YEARLY, *sets(replicates=1))
    for header, spelt in [
            ("year,month,dekad", lambda month, dekad: [2021, month, dekad]),
            ("year,dekad", lambda month, dekad: [2021, 3 * month - 3 + dekad]),
            ("month,Décade", lambda month, dekad: [calendar.month_abbr[month], dekad])]:
        table(header + ",rainfall", [[*spelt(month, dekad), rain] for month, dekad, rain in rows])
        assert_same_bits(result(YEARLY, *sets(replicates=1)), expected)
    table("year,month,dekad,rainfall", [[2021, 1, 1, 5], [2021, 1, 7, 5]])
    assert "dekad 7 is not in month 1" in fadeout("check", "s.toml", status=2).stderr
