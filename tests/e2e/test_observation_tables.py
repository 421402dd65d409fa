"""Surveys and counts of cases are read as they were meant, or the reader says that it is unsure."""

import json

import numpy as np
import pytest

from harness import as_json, fadeout, run, write
from table_files import SURVEYS, assert_warns, refusal, table

AGES = """
model = "garki"
kernel = "deterministic"
days = 365
initial.equilibrium = true
[fit]
observations = "t.csv"
parameters.vectorial_capacity = { min = 0.01, max = 20 }
"""
OUTBREAK = """
model = "macdonald"
kernel = "binomial"
population = 2000
start_date = 2019-01-01
days = 210
parameters = { stability_index = 4, incubation_days = 17 }
initial.cases = 5
[fit]
observations = "t.csv"
parameters.reproduction_rate = { min = 1, max = 40 }
"""
COUNTS = [0, 3, 5, 7, 12, 18, 29, 43]


def fit(scenario, text, *words, more=""):
    write("t.csv", text)
    done = fadeout("fit", write("s.toml", scenario + more), "--samples", 0, "--format", "json")
    assert_warns(done.stderr, *words)
    return json.loads(done.stdout)


def estimate_of(result):
    return next(iter(result["estimates"].values()))["value"]


def days_of(result):
    return [row["day"] for row in result["observations"]]


@pytest.mark.parametrize("header, times, days", [
    ("date", ["2019-03", "2020-03"], [73, 439]),
    ("date", ["Mar 2019", "March 2020"], [73, 439]),
    ("period", [201903, 202003], [73, 439]),
    ("month", ["Mar-19", "Mar-20"], [73, 439]),
    ("date", ["2019W07", "2020-W07"], [44, 408]),
    ("week", [201907, 202007], [44, 408]),
    ("year,month", ["2019,3", "2020,Mar"], [73, 439]),
    ("year,week", ["2019,7", "2020,W07"], [44, 408]),
    ("year,month,day", ["2019,3,15", "2020,3,15"], [73, 439]),
    ("year,day_of_year", ["2019,74", "2020,75"], [73, 439]),
    ("year,day", ["2019,73", "2020,439"], [73, 439])])
def test_a_survey_has_its_day_however_the_time_is_spelt(header, times, days):
    text = table(header + ",examined,positive", (times[0], 400, 29), (times[1], 400, 111))
    assert days_of(fit(SURVEYS, text)) == days


def test_three_years_of_surveys_are_not_put_into_one():
    rows = [(2019, 100, 400, 32), (2020, 130, 400, 127), (2021, 160, 400, 226)]
    right = fit(SURVEYS, table("year,day_of_year,examined,positive", *rows))
    assert estimate_of(right) == pytest.approx(2.5, abs=0.001)
    assert fit(SURVEYS, table("year,day,examined,positive", *rows), "'year'") == right
    own_name = table("annee,day_of_year,examined,positive", *rows)
    fit(SURVEYS, own_name, "'annee'", 'columns = { year = "annee" }')
    assert fit(SURVEYS, own_name, more='columns.year = "annee"') == right


@pytest.mark.parametrize("header, ages, read", [
    ("age_min,age_max", ["5,10", "20,40"], [5, 10, 20, 40]),
    ("Lower Age,Upper Age", ["0,4", "5,14"], [0, 5, 5, 15]),
    ("age_from,max_age", ["2,10", "10,20"], [2, 10, 10, 20]),
    ("age_bin", ["5-10", "20-40"], [5, 10, 20, 40]),
    ("age_group", ["<5", "15+"], [0, 5, 15, 120]),
    ("age", ["6-59 months", "5 to 9 years"], [0.5, 5, 5, 10]),
    ("AgeGroup", ['"[1,5)"', '"[5,9)"'], [1, 5, 5, 9])])
def test_age_groups_are_used_under_their_usual_names(header, ages, read):
    result = fit(AGES, table(f"day,{header},examined,positive", (180, ages[0], 100, 74),
                             (180, ages[1], 300, 106)))
    assert [row[end] for row in result["observations"] for end in ("age_from", "age_to")] == read


def test_an_age_that_cannot_be_used_is_named():
    rows = [(180, "young", 100, 74), (180, "old", 300, 106)]
    fit(AGES, table("day,tranche_d'âge,examined,positive", *rows), "tranche_d'âge")
    assert "'young'" in refusal(AGES, table("day,age_group,examined,positive", *rows))
    bands = [(180, 0, 4, 100, 74), (180, 5, 9, 300, 106)]
    fit(AGES, table("day,age_from,age_to,examined,positive", *bands), "'age_to'", "age_hi")
    fit(SURVEYS, table("day,age_min,examined,positive", (9, 5, 100, 7)), "'age_min'",
        "no difference")


def test_a_scenario_names_its_own_columns():
    text = table("day,lower_age,upper_age,examined,pf_pos", (180, 2, 10, 300, 210),
                 (180, 10, 20, 200, 118))
    assert 'columns = { positive = "NAME" }' in refusal(AGES, text)
    result = fit(AGES, text, more='columns.positive = "pf_pos"')
    assert estimate_of(result) == pytest.approx(0.1996, abs=1e-4)
    assert "did you mean 'positive'" in refusal(AGES + 'columns.positiv = "pf_pos"', text)
    assert "no column 'pv_pos'" in refusal(AGES + 'columns.positive = "pv_pos"', text)


@pytest.mark.parametrize("name, first, second", [
    ("species", "P. falciparum", "P. vivax"), ("method", "slide", "strip"), ("kind", "a", "b"),
    ("code", 1, 2), ("site", "north", "south")])
def test_rows_of_two_kinds_are_not_pooled_in_silence(name, first, second):
    header = f"day,{name},examined,positive"
    rows = [(70, first, 400, 120), (70, second, 400, 8), (250, first, 400, 124),
            (250, second, 400, 6)]
    pooled = fit(SURVEYS, table(header, *rows), name)
    assert fit(f'confirm = ["{name}"]' + SURVEYS, table(header, *rows)) == pooled
    chosen = fit(SURVEYS, table(header, *rows), more=f'where.{name} = "{first}"')
    assert chosen == fit(SURVEYS, table(header, *rows[::2])) != pooled


def test_a_test_that_changes_over_the_years_is_named_and_notes_are_not():
    rows = [(70, "microscopy", 400, 20), (500, "RDT", 400, 124)]
    fit(SURVEYS, table("day,tool,examined,positive", *rows), "'tool'")
    fit(SURVEYS, table("day,notes,examined,positive", *rows))


def test_a_surveys_total_is_not_counted_twice():
    header, rows = "day,age_group,examined,positive", [(9, "0-4", 100, 60), (9, "5-9", 200, 150)]
    assert fit(AGES, table(header, *rows, (9, "Total", 300, 210)), "'Total'") == fit(
        AGES, table(header, *rows))
    fit(AGES, table(header, *rows, (9, "", 300, 210)), "t.csv:4", "sum of the others")


@pytest.mark.parametrize("yes, no", [(1, 0), ("TRUE", "FALSE"), ("pos", "neg")])
def test_a_survey_may_have_a_row_for_each_person(yes, no):
    people = [("2019-06-15", i, yes if i < 30 else no if i < 100 else "NA") for i in range(103)]
    assert fit(SURVEYS, table("date,id,positive", *people)) == fit(
        SURVEYS, "date,examined,positive\n2019-06-15,100,30\n")


def test_people_are_grouped_by_their_year_of_life():
    result = fit(AGES, table("day,age,positive", (9, 3.2, 1), (9, 3.9, 0), (9, 30, 0), (9, 3, 1)))
    assert [(row["age_from"], row["age_to"], row["examined"])
            for row in result["observations"]] == [(3, 4, 3), (30, 31, 1)]


@pytest.mark.parametrize("text", ["day,positive\n5,12\n5,3\n", "day,positive\n5,1\n50,0\n",
                                  "day,people,positive\n5,40,1\n5,30,0\n"])
def test_counts_without_a_denominator_are_not_taken_for_people(text):
    assert 'columns = { examined = "NAME" }' in refusal(SURVEYS, text)


def fortnights(counts):
    return [(14 * (i + 1), count) for i, count in enumerate(counts)]


def test_a_missing_count_is_unobserved_and_not_zero():
    whole = fit(OUTBREAK, table("day,cases", *fortnights(COUNTS)))
    rows = fortnights([*COUNTS[:6], "NA", COUNTS[7]])
    gap = fit(OUTBREAK, table("day,cases", *rows))
    assert estimate_of(whole) == pytest.approx(13.8, abs=0.01)
    assert estimate_of(gap) == pytest.approx(13.7, abs=0.15)
    assert gap["observations"][-1]["first_day"] == 99
    fit(OUTBREAK, table("day,cases", *rows[:6], rows[7]), "t.csv:8", "28 days", "NA")
    fit(OUTBREAK, table("day,cases", *fortnights([*COUNTS[:6], 999, 43])), "t.csv:8", "999")


@pytest.mark.parametrize("name, cells", [
    ("hospital_admissions", [2, 0, 1, 2, 0, 1, 2, 0]), ("deaths", [0, 1] * 4),
    ("school_holiday", ["no", "yes"] * 4), ("test_kit_lot", ["A"] * 4 + ["B"] * 4),
    ("notes", ["all present", "", "total of two days", "late"] * 2)])
def test_a_harmless_column_changes_nothing(name, cells):
    rows = [(*row, cell) for row, cell in zip(fortnights(COUNTS), cells)]
    assert fit(OUTBREAK, table(f"day,cases,{name}", *rows)) == fit(
        OUTBREAK, table("day,cases", *fortnights(COUNTS)))


def test_a_running_total_is_noticed_by_its_name_or_despite_an_impossible_count():
    scenario = OUTBREAK.replace("cases = 5", "cases = 20").replace("2000", "5000")
    new = [8, 11, 15, 20, 27, 36, 47, 61, 78, 98, 121]
    fit(scenario, table("day,cases", *fortnights(np.cumsum(new))), "running total")
    fit(scenario, table("day,cum_cases", *fortnights(new[:3])), "'cum_cases'",
        more='columns.cases = "cum_cases"')


def test_tables_of_frequencies_and_of_findings_are_not_misread_in_silence():
    rows = [(180, 0, 60), (180, 1, 40), (360, 0, 58), (360, 1, 42)]
    for name in ("n", "effectif"):
        fit(SURVEYS, table(f"day,positive,{name}", *rows), "a row with 0 and a row with 1")
    people = [(9, 1, "Pf"), (9, 1, "Pv"), (9, 0, "none")] * 3
    fit(SURVEYS, table("day,positive,species", *people), "'species'", "1 for it alone")


@pytest.mark.parametrize("name, cells, role", [
    ("Altersgruppe", ["5-10", "20-40"], "age_group"), ("band", ["<5", "5+"], "age_group"),
    ("age_in_months", [6, 30], "age_months"), ("mean_age", [3, 30], "age")])
def test_the_advice_on_an_age_suits_its_column(name, cells, role):
    text = table(f"day,{name},examined,positive", (90, cells[0], 100, 74), (180, cells[1], 99, 50))
    fit(AGES, text, f'columns = {{ {role} = "{name}" }}')
    assert fit(AGES, text, more=f'columns.{role} = "{name}"')["observations"][0]["age_to"] > 0


def test_a_monthly_count_stands_for_its_own_month():
    result = fit(OUTBREAK, "period,cases\n201901,3\n201902,12\n201904,80\n")
    assert [(row["first_day"], row["last_day"]) for row in result["observations"]] == [
        (1, 30), (31, 58), (90, 119)]
    fit(OUTBREAK, "date,cases\n2019-02-01,3\n2019-03-01,12\n2019-04-01,40\n", "2019-02")


@pytest.mark.parametrize("name, first, second", [
    ("site", "Tolvane", "Mirasu"), ("hf", "Tolvane", "Mirasu"), ("unit", 17, 4)])
@pytest.mark.parametrize("by_day", [False, True])
def test_two_outbreaks_are_not_merged(name, first, second, by_day):
    rows = [(first, 28 * i, n) for i, n in enumerate([3, 12, 30, 72], 1)]
    both = rows + [(second, 28 * i + 7, n) for i, n in enumerate([1, 4, 6, 9], 1)]
    text = table(f"{name},day,cases", *(sorted(both, key=lambda row: row[1]) if by_day else both))
    assert f'where = {{ {name} = "{first}" }}' in refusal(OUTBREAK, text)
    chosen = as_json("fit", "s.toml", "--samples", 0, "--set", f"fit.where.{name}={first}")
    assert estimate_of(chosen) == pytest.approx(13.86, abs=0.01)


def test_a_running_total_is_noticed_and_can_be_declared():
    new = [0, 8, 11, 15, 20, 27, 36, 47, 61, 78, 98, 121]
    totals = fortnights(np.cumsum(new))
    scenario = OUTBREAK.replace("cases = 5", "cases = 20").replace("2000", "5000")
    right = fit(scenario, table("day,cases", *fortnights(new)))
    fit(scenario, table("day,cases", *totals), "running total", "cumulative = true")
    assert fit(scenario, table("day,cases", *totals), more="cumulative = true") == right
    assert fit(scenario, table("day,cumulative_cases", *totals)) == right
    assert "falls from 8 to 7" in refusal(scenario + "cumulative = true", "day,cases\n9,8\n20,7\n")


def test_infant_conversions_give_the_inoculation_rate():
    # At equilibrium, Macdonald's inoculation rate h is z0 r x / (1 + s x), with x = (z0 - 1) / s.
    converted = round(10**6 * (1 - (1 - 0.005) ** 60))
    scenario = SURVEYS.replace("initial.prevalence = 0.05", "initial.equilibrium = true").replace(
        "reproduction_rate = { min = 0, max = 30 }", "recovery_rate = { min = 0.001, max = 0.1 }"
    ).replace("days = 2021-12-31", "days = 200\nparameters.reproduction_rate = 2")
    result = fit(scenario, f"day,negative,converted,days\n100,1000000,{converted},60\n")
    assert estimate_of(result) == pytest.approx(0.005 / 0.5, rel=1e-4)
    assert "from before day 0" in refusal(scenario, "day,negative,converted,days\n10,100,5,60\n")


def test_garkis_conversions_are_those_of_its_series():
    seasons = ("[[season]]\ndays = 200\nvectorial_capacity = 0.1\n"
               "[[season]]\nname = 'wet'\ndays = 165\nvectorial_capacity = 4\n")
    scenario = AGES.replace("parameters.vectorial", "parameters.wet.vectorial") + seasons
    rates = run(write("s.toml", scenario), "--set",
                "output.every=1")["infant_conversion_rate_mean"][0]
    rows = [(day, 10**7, round(10**7 * (1 - np.prod(1 - rates[day - 70:day]))), 70)
            for day in (70, 250)]
    result = fit(scenario, table("day,negative,converted,days", *rows))
    assert estimate_of(result) == pytest.approx(4, rel=1e-3) and result["deviance"] < 0.01
