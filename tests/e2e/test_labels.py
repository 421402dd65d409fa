"""What a table says of its own values: their units, their ages and their level."""

import re

import pytest

from harness import as_json, assert_same_bits, attributes, fadeout, run, warnings, write
from table_files import SURVEYS

MACDONALD = """
model = "macdonald"
kernel = "deterministic"
days = 200
"""
DISTRICTS = MACDONALD + "calibrate.prevalence = 0.2\npoints.file = 't.csv'\n"
TARGET = "points.columns.calibrate.prevalence = '{}'\n"
REGION = MACDONALD + """
initial.prevalence = 0.2
place = [{ name = "N", reproduction_rate = 1.5 }, { name = "S", reproduction_rate = 0.6 }]
movement.file = "t.csv"
"""
GARKI = DISTRICTS.replace("macdonald", "garki")


def result(text, content):
    write("t.csv", content)
    return run(write("s.toml", text))


@pytest.mark.parametrize("column, content", [
    ("Value", "name,Units,Value,Year\nN,per 100 Children,0.42,2020\nS,Percent,18,2020"),
    ("PR", 'name,PR,Unit of measure\nN,4.2,"per 1,000"\nS,0.18,proportion'),
    ("PR", "name,PR,PR unit\nN,0.42%,%\nS,18%,%"),
    ("PR (%)", "name,PR (%),Units\nN,0.42,per cent\nS,18,per cent"),
    ("Cas pour mille", "name,Cas pour mille\nN,4.2\nS,180")])
def test_a_unit_beside_a_column_is_used_once(column, content):
    found = result(DISTRICTS + TARGET.format(column) + "confirm = ['columns']", content)
    assert list(found["calibrate.prevalence"]) == [0.0042, 0.18]
    assert "warnings" not in attributes("out.h5")


@pytest.mark.parametrize("content, more, words", [
    ("name,population,calibrate.prevalence,Units\nN,5000,0.4,per 100", "",
     "'Units' says 'per 100'"),
    ("name,days ('000)\nN,2", "points.columns.incubation_days = \"days ('000)\"",
     "000)' states a unit")])
def test_a_unit_that_cannot_be_placed_is_named(content, more, words):
    write("t.csv", content)
    assert any(words in said for said in warnings(DISTRICTS + more))


@pytest.mark.parametrize("content, more", [
    ("from,to,pct_nights\nN,S,0.1\nS,N,2.5", "movement.columns.share = 'pct_nights'"),
    ("from,to,share (%)\nN,S,0.1\nS,N,2.5", ""),
    ("from,to,share,unit\nN,S,1,per 1000\nS,N,25,per 1000", ""),
    ("% of nights,N,S\nN,0,0.1\nS,2.5,0", "")])
def test_movement_takes_its_stated_unit(content, more):
    expected = result(REGION, "from,to,share\nN,S,0.001\nS,N,0.025")
    assert_same_bits(result(REGION + more, content), expected)
    assert "warnings" not in attributes("out.h5")


def test_what_the_scale_converts_is_not_converted_twice():
    scaled = REGION + "movement.scale = 0.01"
    expected = result(scaled, "from,to,share\nN,S,0.1\nS,N,0.5")
    assert_same_bits(result(scaled, "from,to,share (%)\nN,S,0.1\nS,N,0.5"), expected)
    assert "warnings" not in attributes("out.h5")
    assert "multiply it by 100" in warnings(REGION, "--set", "movement.scale=0.01")[-1]


def test_a_series_and_a_survey_take_percentages():
    text = """model = "imperial"\npopulation = 200\ndays = 50\nreplicates = 2\nparameters.eir = 9
        series = [{ parameter = "treatment_coverage", file = "t.csv", column = "%s" }]"""
    assert_same_bits(result(text % "treated (%)", "day,treated (%)\n0,20\n50,45"),
                     result(text % "treated", "day,treated\n0,0.2\n50,0.45"))
    fits = []
    for name, values in (("PR", (0.12, 0.31)), ("PR (%)", (12, 31))):
        write("t.csv", "day,examined,{}\n100,200,{}\n400,200,{}".format(name, *values))
        fits.append(as_json("fit", write("s.toml", SURVEYS + f"columns.prevalence = '{name}'"),
                            "--samples", 0)["estimates"])
    assert fits[0] == fits[1]


@pytest.mark.parametrize("column, content, ages", [
    *[(name, f"name,{name}\nN,0.35", ages) for name, ages in [
        ("PfPR_2_10", (2, 10)), ("PfPR2-10", (2, 10)), ("U5_PREVALENCE", (0, 5)),
        ("prevalence under 5", (0, 5)), ("RDT 6-59 months (2021)", (0.5, 5))]],
    ("PR", "name,Age,PR\nN,2-10_years,0.35", (2, 10)),
    ("PR", "name,Age group,PR\nN,0-4,0.35", (0, 5))])
def test_the_ages_of_a_prevalence_are_named_and_the_advice_works(column, content, ages):
    write("t.csv", content)
    text = GARKI + TARGET.format(column)
    [said] = warnings(text)
    advice = re.findall(r"(calibrate\.m.._age) = ([0-9.]*[0-9])", said)
    assert tuple(float(value) for _, value in advice) == ages
    assert warnings(text, *(f"--set={key}={value}" for key, value in advice)) == []
    assert len(warnings(text + "calibrate.min_age = 15")) == 1


@pytest.mark.parametrize("column, content", [
    ("PR", "name,Age,PR\nN,All ages,0.35"),
    *[(name, f"name,{name}\nN,0.35") for name in ("PR_2020_21", "PR 2021-03-15", "pr_0_99")]])
def test_years_and_all_ages_draw_nothing(column, content):
    write("t.csv", content)
    assert warnings(GARKI + TARGET.format(column)) == []


@pytest.mark.parametrize("kind", ["points", "places"])
@pytest.mark.parametrize("column, province, district", [
    ("Admin Level", "admin1", "admin2"), ("level", 1, 2), ("type", "Province", "District")])
def test_rows_of_two_levels_are_named_and_the_advice_works(column, province, district, kind):
    write("t.csv", f"name,{column},population\nA,{province},2900\nB,{district},1000\n"
                   f"C,{district},2000\nD,{district},700")
    text = DISTRICTS.replace("points", kind)
    advice = re.search(r"as in (where = .*?})", warnings(text)[0])[1]
    assert str(district) in advice and warnings(f"{text}{kind}.{advice}") == []


def test_a_row_that_is_the_sum_of_its_children_is_named_but_a_namesake_is_not():
    rows = "name,province,population\nX,Q,40\nA,,{}\nB,A,1000\nC,A,2000\nY,Q,50"
    write("t.csv", rows.format(3000))
    [said] = warnings(DISTRICTS)
    assert "'A' has as many people as the 2 rows" in said
    write("t.csv", rows.format(800))
    assert warnings(DISTRICTS) == []


def test_a_place_without_a_target_is_told_which_cell_to_fill():
    write("t.csv", "name,calibrate.prevalence\nN,0.2\nS,")
    text = MACDONALD + "places.file = 't.csv'"
    said = fadeout("check", write("s.toml", text), status=2).stderr
    assert "t.csv:3: calibrate.prevalence is missing for the place 'S'" in said
    mended = result(text, "name,calibrate.prevalence\nN,0.2\nS,0")
    assert mended["prevalence_by_place"][0, 1, -1] == 0
