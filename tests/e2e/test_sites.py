"""Tables in which each district or place has rows of its own, and calibration to them."""

import re
from pathlib import Path

import numpy as np
import pytest

from harness import (answers, assert_same_bits, data_sets, fadeout, rows_of, run, sets, warnings,
                     write)
from report_page import report

CLASSICAL = """
model = "macdonald"
kernel = "deterministic"
start_date = 2020-01-01
days = 730
parameters.reproduction_rate = 3
initial.prevalence = 0.4
"""
DISTRICTS = '[points]\nname = ["North", "South"]\npopulation = [1000, 2000]\n'
PLACES = ('[[place]]\nname = "North"\npopulation = 1000\n'
          '[[place]]\nname = "South"\npopulation = 2000\n')
MDA = '[[intervention]]\nname = "mda"\ntype = "mass_treatment"\n'
ROUNDS = "site,date,coverage\nSouth,2020-06-01,0.5\nnorth,2020-03-01,0.8\nSouth,2020-02-01,0.3\n"
OWN_ROUNDS = ["on = [2020-03-01]\ncoverage = 0.8",
              "on = [2020-02-01, 2020-06-01]\ncoverage = [0.3, 0.5]"]

COUNTRY = """
model = "imperial"
population = 600
start_year = 2020
days = 2022-12-31
replicates = 6
initial.burn_in_days = 0
output = { every = 73, age_groups = [[2, 10]] }
points.file = "districts.csv"
demography.file = "deaths.csv"
calibrate = { file = "surveys.csv", tolerance = 0.01 }
series = [{ parameter = "rainfall", file = "rain.csv", period = 365 }]
intervention = [{ name = "nets", type = "bed_nets", file = "nets.csv" },
                { name = "smc", type = "mass_treatment", file = "smc.csv" }]
"""
TABLES = {
    "districts": "name,treatment_coverage\nNorth,0.2\nSouth,0.4\n",
    "deaths": "site,age_to,death_rate\nNorth,5,0.06\nNorth,90,0.04\nSouth,90,0.05\n",
    "rain": "site,day,rainfall\nNorth,0,1\nNorth,200,4\nSouth,50,3\nSouth,250,1\n",
    "nets": "site,date,use,product,resistance,unit_cost\n"
            "North,2021-03-01,0.5,pyrethroid_only,0.6,2\n"
            "South,2020-05-01,0.3,pyrethroid_pbo,0.4,3\n"
            "South,2022-05-01,0.6,Pyrethroid_PBO,0.7,30\n",
    "smc": "site,date,coverage,drug,max_age,unit_cost\nNorth,2021-08-01,0.8,SP,5,1\n"
           "South,2022-08-01,0.7,SP-AQ,10,1\n",
    "surveys": "site,year,age_from,age_to,prevalence\nNorth,2020,2,10,0.42\nNorth,2022,2,10,0.3\n"
               "South,2021,2,10,0.2\n"}


def country(**changes):
    for name, text in {**TABLES, **changes}.items():
        write(f"{name}.csv", text)
    return write("s.toml", COUNTRY)


def refusal(scenario, *words):
    return fadeout("check", scenario, *words, status=2).stderr


def prevalence(text):
    return run(write("one.toml", text))["prevalence_mean"][0]


@pytest.mark.parametrize("sites", [DISTRICTS, PLACES], ids=["districts", "places"])
def test_each_site_takes_its_own_rounds_and_series(sites):
    write("rounds.csv", ROUNDS)
    write("rates.csv", "site,day,reproduction_rate\nNorth,0,2\nSouth,0,4\nSouth,100,1\n")
    series = '[[series]]\nparameter = "reproduction_rate"\ninterpolation = "step"\n'
    found = run(write("s.toml", CLASSICAL + sites + series + 'file = "rates.csv"\n'
                      + MDA + 'file = "rounds.csv"'))
    ours = found["prevalence_mean"] if sites == DISTRICTS else found["prevalence_by_place"][0]
    for own, rounds, rates in zip(ours, OWN_ROUNDS, ["days = [0]\nvalues = [2]\n",
                                                     "days = [0, 100]\nvalues = [4, 1]\n"]):
        assert own == pytest.approx(prevalence(CLASSICAL + series + rates + MDA + rounds), abs=1e-8)


def test_a_table_is_not_split_if_it_has_no_sites_or_where_chooses_them():
    write("rounds.csv", ROUNDS)
    write("all.csv", "date,coverage (%)\n2020-03-01,80\n")
    expected = prevalence(CLASSICAL + MDA + OWN_ROUNDS[0])
    for table in ('file = "all.csv"', 'file = "rounds.csv"\nwhere.site = "North"'):
        for own in run(write("s.toml", CLASSICAL + DISTRICTS + MDA + table))["prevalence_mean"]:
            assert own == pytest.approx(expected, abs=1e-8)


def test_a_strategy_switches_a_table_of_rounds_off():
    write("rounds.csv", ROUNDS)
    strategies = ('[[strategy]]\nname = "a"\nmda.rounds = 0\n'
                  '[[strategy]]\nname = "b"\nmda.coverage = 0\n')
    found = run(write("s.toml", CLASSICAL + DISTRICTS + MDA + 'file = "rounds.csv"\n' + strategies))
    for own in found["prevalence_mean"]:
        assert own == pytest.approx(prevalence(CLASSICAL), abs=1e-8)


@pytest.mark.parametrize("name, old, new, words", [
    ("nets", "North,2021", "Nrth,2021", "'Nrth' is no district, but is nearly 'North'"),
    ("smc", "North,2021-08-01,0.8,SP,5,1\n", "", "no row is for the district 'North'"),
    ("rain", "South", "West", "no row is for the district 'South', but there are rows for 'West'"),
    ("deaths", "North,5", ",5", "deaths.csv:2: this row has no site"),
    ("surveys", "South", "Sud", "no row is for the district 'South'"),
    ("nets", "2022-05-01", "2020-05-01",
     "nets.csv:4: the round of 2020-05-01 (day 121) is on line 3"),
    ("nets", "pyrethroid_only", "olyset", 'nets.csv:2: product = "olyset" is unknown'),
    ("smc", "SP-AQ", "quinine", 'smc.csv:3: drug = "quinine"'),
    ("nets", "2022-05-01,0.6", "2020-06-01,0.1", "no distribution on 2020-06-01 (day 152) gives"),
    ("deaths", "0.05", "0.000137", "multiply them by 365"),
    ("deaths", "0.05", "50", "divide them by 1,000"),
    ("deaths", "North,5", "North,90", "age_to = 90 is on line 2 too"),
    ("surveys", "2022", "2023", "surveys.csv:3: this survey, of the year from 2023-01-01"),
    ("surveys", "0.42\nNorth,2022,2,10,0.3", "1\nNorth,2022,2,10,1", "no eir gives this")])
def test_bad_rows_are_refused_with_their_cause(name, old, new, words):
    assert old in TABLES[name]
    assert words in refusal(country(**{name: TABLES[name].replace(old, new)}))


@pytest.mark.parametrize("name, old, new, words", [
    ("surveys", "2021,2,10,0.2", "2021,2,10,0", "no survey of 'South' found anyone positive"),
    ("surveys", "2021,2,10", "2021,6,59", "surveys.csv:4: ages are in years"),
    ("surveys", "2021,2,10", "2021,6,24", "surveys.csv:4: ages are in years"),
    ("surveys", "2021,2,10", "2021,24,59", "surveys.csv:4: ages are in years"),
    ("smc", "SP-AQ,10", "SP-AQ,59", "smc.max_age are in years, so this is 0 to 59"),
    ("smc", "2022-08", "2202-08", "smc.csv:3: the round of 2202-08-01"),
    ("smc", "2022-08", "2023-08", "rounds after the last day are not held"),
    ("deaths", "90,0.04", "90,0.7", "deaths.csv:3: death_rate = 0.7 is for one person")])
def test_doubtful_rows_are_named(name, old, new, words):
    assert words not in fadeout("check", country()).stderr
    assert words in fadeout("check", country(**{name: TABLES[name].replace(old, new)})).stderr


def test_a_survey_of_adults_is_not_taken_for_one_in_months():
    adults = TABLES["surveys"].replace("2021,2,10", "2021,15,59")
    assert "ages are in years" not in fadeout("check", country(surveys=adults)).stderr


def test_a_column_of_any_name_may_hold_the_districts():
    expected = answers(run(country()))
    renamed = {name: TABLES[name].replace("site", "admin2")
               for name in ("surveys", "nets", "smc", "deaths")}
    assert np.array_equal(answers(run(country(**renamed)))["prevalence_mean"],
                          expected["prevalence_mean"])


def test_what_is_left_out_is_named():
    write("rounds.csv", ROUNDS.replace("coverage", "coverage,doses").replace("0.5", "0.5,7")
          + "Lakeland,2020-01-05,1\nNorth,2019-01-05,1\n")
    said = " ".join(warnings(CLASSICAL + DISTRICTS + MDA + 'file = "rounds.csv"'))
    assert all(words in said for words in ("'Lakeland' are left out", "column 'doses'",
                                           "round of 2019-01-05"))


def test_a_classical_key_that_cannot_differ_by_round_is_refused():
    write("rounds.csv", "day,coverage,cure\n10,0.5,0.9\n")
    assert "mda.cure cannot differ by round" in refusal(
        write("s.toml", CLASSICAL + MDA + 'file = "rounds.csv"\n'))
    assert "has no death rates by age" in refusal(
        write("s.toml", CLASSICAL + "[demography]\nage_to = [80]\ndeath_rate = [0.02]"))


def test_a_country_gives_the_same_bits_in_any_layout_and_from_its_stored_scenario():
    whole = run(country(), "--threads", 1)
    assert_same_bits(run("s.toml", "--threads", 3), whole)
    assert_same_bits(run("s.toml", ranks=2), whole)
    stored = write("stored.toml", fadeout("export", "out.h5", "scenario").stdout)
    assert_same_bits(run(stored), whole)
    for shard in range(2):
        fadeout("run", "s.toml", "--shard", f"{shard}/2", "-o", f"part{shard}.h5")
    fadeout("merge", "part0.h5", "part1.h5", "-o", "merged.h5")
    assert_same_bits(data_sets("merged.h5"), whole)


def test_correcting_one_districts_rows_keeps_the_work_on_the_other():
    uncertain = ('[uncertainty]\nmethod = "lhs"\nsamples = 2\n'
                 'parameters.subpatent_days = { distribution = "uniform", min = 100, max = 120 }\n')
    country()
    fadeout("run", write("s.toml", COUNTRY + uncertain), "-o", "grown.h5")
    write("nets.csv", TABLES["nets"].replace("0.5,pyr", "0.4,pyr"))
    assert "12 runs" in fadeout("run", "s.toml", "-o", "grown.h5", "--extend").stderr
    assert_same_bits(data_sets("grown.h5"), run("s.toml"))


def test_a_district_runs_alone_as_it_does_among_others():
    both = answers(run(country()))
    south = answers(run("s.toml", "--set", "points.where.name=South"))
    for name in ("transmission_factor", "prevalence_mean", "calibration_error"):
        assert np.array_equal(south[name][0], both[name][1])


def test_a_slip_in_a_chosen_districts_name_is_not_taken_for_another_district():
    scenario = country(surveys=TABLES["surveys"].replace("North,2020", "Nrth,2020"))
    said = fadeout("check", scenario, "--set", "points.where.name=North").stderr
    assert "the rows for 'Nrth' are left out" in said and "'South'" not in said


def test_posterior_draws_may_keep_the_names_of_malariasimulation():
    scenario = write("s.toml", 'model = "imperial"\npopulation = 300\ndays = 60\nreplicates = 2\n'
                     'parameters.eir = 9\nuncertainty = { method = "table", file = "draws.csv" }')
    found = []
    for header in ("b0,kb,du", "infection_chance,infection_shape,subpatent_days"):
        write("draws.csv", header + "\n0.5,2,100\n0.7,2.4,120\n")
        found.append(run(scenario)["final_prevalence"])
    assert np.array_equal(*found) and not np.array_equal(found[0][0, 0], found[0][0, 1])


def test_the_fit_is_that_of_the_studys_own_runs():
    found = run(country(), *sets(replicates=200, output__every=5, calibrate__tolerance=0.002))
    years = found["prevalence_by_age"][:, 0, 1:].reshape(2, 3, 73).mean(axis=2)
    fitted, observed = found["calibration_fitted"], found["calibration_observed"]
    assert np.array_equal(observed, [[0.42, 0.3], [0.2, np.nan]], equal_nan=True)
    assert np.nansum(fitted - observed, axis=1) == pytest.approx(0, abs=1e-12)
    assert [*years[0, ::2], years[1, 1]] == pytest.approx(fitted[~np.isnan(fitted)], abs=0.012)
    assert np.all(found["calibration_error"] <= 0.002)
    rows = rows_of(fadeout("export", "out.h5", "calibration").stdout)
    assert [(row["point_name"], row["first_date"], row["last_date"]) for row in rows][1:] == [
        ("North", "2022-01-01", "2022-12-31"), ("South", "2021-01-01", "2021-12-31")]


@pytest.mark.parametrize("sites", [DISTRICTS, PLACES], ids=["districts", "places"])
def test_a_classical_model_matches_the_weighted_surveys_under_its_history(sites):
    write("rounds.csv", ROUNDS)
    write("surveys.csv", "site,day,examined,positive\nNorth,100,100,10\nNorth,500,300,150\n"
                         "South,300,200,40\n")
    found = run(write("s.toml", CLASSICAL + sites + '[calibrate]\nfile = "surveys.csv"\n'
                      + MDA + 'file = "rounds.csv"'))
    north, south = found["prevalence_mean" if sites == DISTRICTS else "prevalence_by_place"
                         ].reshape(2, -1)
    assert (100 * north[20] + 300 * north[100], south[60]) == pytest.approx((160, 0.2), rel=1e-5)
    assert found["calibration_fitted"][0, :2] == pytest.approx(north[[20, 100]], rel=1e-5)


def test_a_district_that_one_level_cannot_fit_is_named():
    write("surveys.csv", "site,year,prevalence\nNorth,2020,0.7\nNorth,2021,0.1\n"
                         "South,2020,0.4\nSouth,2021,0.4\n")
    scenario = write("s.toml", CLASSICAL + DISTRICTS + '[calibrate]\nfile = "surveys.csv"\n')
    said = fadeout("run", scenario, "--set", "days=731", "-o", "out.h5").stderr
    assert re.search(r"does not fit the surveys of North \(by 0\.\d+\):", said)
    assert "One level of transmission does not fit North." in report(results="out.h5").text


@pytest.mark.parametrize("seed", range(1, 5))
def test_calibration_settles_in_a_small_village(seed):
    found = run(write("s.toml", f"""
        model = "imperial"
        population = 500
        days = 10
        replicates = 1
        seed = {seed}
        parameters = {{ exposure_variance = 1.259, asymptomatic_days = 214.07, \
                       subpatent_infectivity = 0.00562, treatment_coverage = 0.2527 }}
        calibrate = {{ prevalence = 0.0908, min_age = 2, max_age = 10 }}"""))
    assert found["transmission_factor"][0, 0] == pytest.approx(0.8, abs=0.04)


def test_the_stated_error_of_a_calibration_is_the_true_one():
    text = """
        model = "imperial"
        population = 2000
        days = 200
        output = { every = 200, age_groups = [[2, 10]] }
        """
    searches = [run(write("s.toml", text + "calibrate = { prevalence = 0.3, on = 200, min_age = 2, "
                          "max_age = 10, tolerance = 0.006 }"), *sets(seed=seed, replicates=1))
                ["transmission_factor"][0, 0] for seed in range(60)]
    ends = np.exp(np.log(searches).mean() + np.array([-0.1, 0.1]))
    truth = run(write("s.toml", text + f"replicates = 600\ngrid.eir = {ends.tolist()}"))
    low, high = truth["prevalence_by_age"][:, 0, -1]
    errors = low + (high - low) * np.log(searches / ends[0]) / 0.2 - 0.3
    assert 0.7 < np.sqrt(np.mean(errors**2)) / 0.006 < 1.25


def test_the_report_draws_each_districts_surveys_on_its_own_panel():
    write("surveys.csv", "site,day,examined,positive\nNorth,200,300,150\nSouth,200,300,30\n")
    run(write("s.toml", CLASSICAL + DISTRICTS))

    def dots(*words):
        page = report("--observations", "surveys.csv", "--figures", "figures", *words,
                      results="out.h5")
        assert "several sites" not in page.text
        return ["Survey" in Path(f"figures/prevalence-point-{point}.svg").read_text()
                for point in range(2)]

    assert dots() == [True, True]
    assert dots("--site", "North") == [True, False]


def test_draws_may_have_the_names_of_malariasimulation():
    text = ('model = "imperial"\npopulation = 200\ndays = 50\nreplicates = 2\nparameters.eir = 9\n'
            '[uncertainty]\nmethod = "table"\nfile = "draws.csv"')
    write("draws.csv", "draw,b0,rm\n1,0.5,60\n2,0.7,80\n")
    theirs = run(write("s.toml", text))
    write("draws.csv", "infection_chance,clinical_maternal_days\n0.5,60\n0.7,80\n")
    assert_same_bits(theirs, run("s.toml"))
