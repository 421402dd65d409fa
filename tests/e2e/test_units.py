"""Values in a programme's own units, and tables as programmes keep them."""

import re

import pytest

from harness import (ENDEMIC, TABLES, as_json, assert_same_bits, attributes, fadeout, run, sets,
                     warnings, write)

IMPERIAL = """
model = "imperial"
population = 1000
days = 1000
replicates = 4
parameters.eir = 10
"""
DISTRICTS = """
model = "macdonald"
kernel = "binomial"
population = 1000
days = 200
replicates = 4
calibrate.prevalence = 0.2
"""
SMC = 'type = "mass_treatment", drug = "SP-AQ", coverage = 0.9'


def with_one(keys):
    return IMPERIAL + f'intervention = [{{ name = "one", {keys} }}]\n'


@pytest.mark.parametrize("key, years, days", [
    ("insecticide_days", 3.3, 1204), ("gambiae.insecticide_days", 2, 730), ("every", 3, 1095),
    ("retention_half_life", 2.5, 912), ("retention_days", 5, 1825)])
def test_a_time_of_nets_in_years_draws_its_days_and_those_draw_nothing(key, years, days):
    nets = f'type = "bed_nets", coverage = 0.8, {key} = '
    [said] = warnings(with_one(nets + str(years)))
    assert f"one.{key} = {years} is in days; for {years} years write {days}" in said
    assert warnings(with_one(nets + str(days))) == []


@pytest.mark.parametrize("text, ages, meant", [
    (with_one(SMC + ", ?"), (3, 59), "min_age = 0.25 and max_age = 5"),
    (with_one(SMC + ", ?"), (3, 120), "min_age = 0.25 and max_age = 10"),
    (ENDEMIC.replace('"macdonald"', '"garki"').partition("[parameters]")[0]
     + "calibrate = { prevalence = 0.2, ? }", (6, 59), "min_age = 0.5 and max_age = 5")])
def test_a_band_of_months_draws_its_years_and_those_draw_nothing(text, ages, meant):
    [said] = warnings(text.replace("?", "min_age = {}, max_age = {}".format(*ages)))
    assert f"for {ages[0]} to {ages[1]} months write {meant}" in said
    for usual in (meant.replace(" and", ","), "min_age = 6, max_age = 12", "min_age = 15"):
        assert warnings(text.replace("?", usual)) == []


def test_an_age_of_vaccination_in_months_draws_its_years():
    vaccine = 'type = "vaccine", vaccine = "R21", coverage = 0.8, at_age = '
    assert "for 6 months write 0.5" in warnings(with_one(vaccine + "6"))[0]
    assert warnings(with_one(vaccine + "0.5")) == []


def test_an_intervention_without_a_price_beside_one_with_it_is_named():
    text = ENDEMIC + """
        [[intervention]]
        type = "vector_control"
        density_cut = 0.5
        unit_cost = 4
        [[intervention]]
        name = "mda"
        type = "mass_treatment"
        coverage = 0.8"""
    [said] = warnings(text)
    assert "mda.unit_cost is missing" in said
    assert warnings(text + "\nunit_cost = 0") == warnings(text + "\nrounds = 0") == []


def from_table(content, kind="points"):
    write("t.csv", content)
    return run(write("s.toml", DISTRICTS + f"{kind}.file = 't.csv'"))


@pytest.mark.parametrize("kind", ["points", "places"])
@pytest.mark.parametrize("content, explanation", [
    ("name,population,calibrate.prevalence\nN,75049.5636,0.312\nS,21000.4,0.125", "rounded"),
    ("name,Population (thousands),calibrate.prevalence\nN,75.050,0.312\nS,21,0.125", "thousands"),
    ("name,population ('000),calibrate.prevalence\nN,75.05,0.312\nS,21,0.125", "thousands"),
    ("name,population,calibrate.prevalence (%)\nN,75050,31.2\nS,21000,12.5", "percent"),
    ("name,population,calibrate.prevalence %\nN,75050,31.2\nS,21000,12.5", "percent"),
    ('name,population,"calibrate.prevalence (per 1,000)"\nN,75050,312\nS,21000,125', "counted per")
])
def test_a_unit_in_the_name_of_a_keys_column_is_used_and_said(content, explanation, kind):
    expected = from_table("name,population,calibrate.prevalence\nN,75050,0.312\nS,21000,0.125",
                          kind)
    assert_same_bits(from_table(content, kind), expected)
    assert explanation in attributes("out.h5")["tables_read"]
    assert "warnings" not in attributes("out.h5")


def test_a_year_in_the_name_of_a_population_is_no_unit():
    write("t.csv", "name,pop 2000\nN,700\nS,900")
    text = DISTRICTS + "points = { file = 't.csv', columns.population = 'pop 2000' }"
    assert list(run(write("s.toml", text))["population"]) == [700, 900]


def test_small_populations_with_decimals_may_be_thousands_and_the_advice_works():
    from_table("name,population\nN,212.4\nS,87.5")
    name = re.search("call it '(.*?)'", attributes("out.h5")["warnings"])[1]
    assert list(from_table(f"name,{name}\nN,212.4\nS,87.5")["population"]) == [212400, 87500]


def test_a_percentage_above_100_is_quoted_as_it_stands():
    write("t.csv", "name,calibrate.prevalence\nN,103.2%\nS,12%")
    said = fadeout("check", write("s.toml", DISTRICTS + "points.file = 't.csv'"), status=2).stderr
    assert "= 103.2%: expected 0% to 100%" in said


@pytest.mark.parametrize("model", [DISTRICTS, IMPERIAL.replace("parameters.eir = 10", "")])
def test_a_district_without_malaria_runs_with_no_cases(model):
    text = model + "points = { name = ['N', 'S'], calibrate.prevalence = [0.2, 0] }\n[calibrate]"
    found = run(write("s.toml", text.replace("calibrate.prevalence = 0.2\n", "")), *sets(days=100))
    assert found["new_cases"][0].min() > 0 and found["new_cases"][1].max() == 0
    assert found["transmission_factor"][1, 0] == 0 and "warnings" not in attributes("out.h5")


def test_a_value_that_misses_a_bound_or_a_whole_number_by_its_last_bit_is_taken_as_that():
    exact = run(write("s.toml", ENDEMIC), *sets(population=700, initial__prevalence=1))
    assert_same_bits(run("s.toml", *sets(population=0.07 * 10000,
                                         initial__prevalence=1.0000000000000002)), exact)
    fadeout("check", "s.toml", *sets(population=700.0001), status=2)
    fadeout("check", "s.toml", *sets(initial__prevalence=1.000001), status=2)


@pytest.mark.parametrize("base, drug", [(ENDEMIC, ""), (IMPERIAL, "drug = 'AL'")])
@pytest.mark.parametrize("rounds", ["on = [10, 40]", "on = [10, 40]\ncoverage = [0.5, 0.7]"])
def test_a_strategy_switches_off_listed_rounds(base, drug, rounds):
    coverage = "" if "coverage" in rounds else "coverage = 0.6"
    text = base + f"""
        [[strategy]]
        name = "nothing"
        mda.rounds = 0
        [[strategy]]
        name = "treatment"
        [[intervention]]
        name = "mda"
        type = "mass_treatment"
        unit_cost = 1
        {drug}
        {rounds}
        {coverage}"""
    costs = run(write("s.toml", text), *sets(days=50, population=1000))["cost_mean"]
    assert costs[0] == 0 and costs[1] == pytest.approx(1200, rel=0.05)


def test_no_deaths_are_averted_by_a_burn_in_with_seasons():
    text = IMPERIAL + """initial.burn_in_days = 1095
        parameters.rain_g0 = 0.3
        parameters.rain_g1 = -0.35"""
    run(write("s.toml", text), *sets(days=365, population=4000, replicates=8))
    rows = as_json("mortality", TABLES / "cohen-garki.csv", "--results", "out.h5")
    assert [abs(row["success"]) < 0.05 for row in next(iter(rows.values()))] == [True] * 3


def test_a_spreadsheets_number_for_a_date_is_named_and_its_date_draws_nothing():
    text = DISTRICTS + """start_date = 2027-01-01
        points.file = 't.csv'
        intervention = [{ name = "mda", type = "mass_treatment", coverage = 0.8 }]"""
    write("t.csv", "name,mda.start\nN,46460\nS,46497")
    assert "format the column as dates" in warnings(text)[0]
    write("t.csv", "name,mda.start\nN,2027-03-14\nS,2027-04-20")
    assert warnings(text) == []


@pytest.mark.parametrize("place, hint", [("416999,39", "metres"), ("120,-6", "swapped")])
def test_the_hint_on_a_coordinate_suits_its_size(place, hint):
    write("t.csv", f"name,population,latitude,longitude\nN,500,{place}")
    text = DISTRICTS + "places.file = 't.csv'"
    assert hint in fadeout("check", write("s.toml", text), status=2).stderr
