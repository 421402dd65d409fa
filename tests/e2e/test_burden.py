"""[burden]: the cases, deaths, DALYs and costs of the real people."""

import io

import numpy as np
import pandas as pd
import pytest

from features import ENGINES, INDIVIDUALS, scenario_text
from harness import (as_json, assert_same_bits, data_sets, fadeout, run, sets, warnings,
                     warnings_in, write)
from pairs import causes_of_refusal

DATES = pd.date_range("2026-10-01", periods=241)
WINDOW = """
start_date = 2026-10-01
output.every = 1
burden = { people = 60000, start = 2026-11-20, end = 2027-04-10, discount_rate = 0.2 }
"""
DISCOUNT = 1.2 ** (-(np.arange(241) - 50) / 365) * (DATES >= "2026-11-20") * (DATES <= "2027-04-10")

IMPERIAL = """
model = "imperial"
population = 1500
start_year = 2020
days = 2022-12-31
replicates = 4
parameters = { eir = 25, treatment_coverage = 0.45, treatment_cost = 2 }
initial.burn_in_days = 100
output = { every = 1, age_groups = [[0, 5], [5, 15], [15, 200]] }
[[intervention]]
name = "nets"
type = "bed_nets"
on = [2021-03-01, 2022-03-01]
coverage = 0.6
unit_cost = 3
[[strategy]]
name = "none"
nets.coverage = 0
[[strategy]]
name = "nets"
[burden]
"""
COUNTRY = IMPERIAL + 'file = "people.csv"\n[points]\nname = ["North", "South"]\neir = [25, 40]\n'
PEOPLE = "site,year,people\nNorth,2020,1e6\nNorth,2022,1200000\nSouth,2020,5e4\nSouth,2022,5e4\n"


def table(name, file="out.h5"):
    return pd.read_csv(io.StringIO(fadeout("export", file, name).stdout))


def by_year(daily):
    return np.stack([daily[:, DATES.year == year].sum(axis=1) for year in (2026, 2027)], axis=1)


def refusal(text, *words):
    return fadeout("check", write("s.toml", text), *words, status=2).stderr


@pytest.mark.parametrize("engine, names", [
    pytest.param(engine, names, id="-".join([*engine, *names])) for engine in ENGINES
    for names in (["strategies"], ["mosquito control", "importation"], ["places"],
                  ["case detection", "long rounds"], ["reactive interventions"],
                  ["uncertainty", "grid"], ["unequal exposure"], ["suppression"])])
def test_the_burden_is_the_daily_series_scaled_cut_and_discounted(engine, names):
    if causes_of_refusal(engine, names):
        pytest.skip("the limits rule this out")
    text = scenario_text(engine, names)
    without = run(write("s.toml", text + "start_date = 2026-10-01\noutput.every = 1\n"))
    found = run(write("s.toml", text + WINDOW))
    daily = 60000 * found["clinical_incidence_mean" if engine[0] in INDIVIDUALS
                          else "incidence_mean"]
    assert found["year"].tolist() == [2026, 2027] and daily.sum() > 0
    assert found["cases_by_year"] == pytest.approx(by_year(daily), rel=1e-5)
    assert found["total_cases"] == pytest.approx(daily @ DISCOUNT, rel=1e-5)
    assert found["prevalence_by_year"] == pytest.approx(
        by_year(found["prevalence_mean"]) / [92, 149],
        abs=0.01 if engine[0] in INDIVIDUALS else 1e-6)
    scale = 60000 / (190 if "places" in names else 120)
    assert found["cost_by_year"].sum(axis=1) == pytest.approx(scale * found["cost_mean"], rel=1e-6)
    assert found["cost_by_year_and_item"].sum(axis=2) == pytest.approx(found["cost_by_year"])
    # It only watches, so the simulated people's results keep their bits.
    for name in ("prevalence_mean", "incidence_mean", "cost_mean", "final_prevalence"):
        assert found[name].tobytes() == without[name].tobytes(), name


@pytest.mark.parametrize("kernel", ["individual", "binomial", "deterministic"])
def test_a_cost_falls_on_its_day_and_under_its_intervention(kernel):
    run(write("s.toml", scenario_text(("macdonald", kernel), ["mosquito control"]) + WINDOW))
    rounds = np.isin(np.arange(241), [60, 120, 180, 240]) * 0.6 * 60000
    spraying = (np.arange(241) == 30) * 3 * 60000
    costs = table("costs").pivot(index="item", columns="year", values="cost")
    assert costs.loc[["mda", "vector_control"]].values == pytest.approx(
        by_year(np.stack([rounds, spraying])))
    assert table("points").total_cost[0] == pytest.approx((rounds + spraying) @ DISCOUNT)


def test_the_imperial_model_counts_by_age_and_prices_the_nets_that_are_handed_out():
    found = run(write("s.toml", IMPERIAL + "people = 3e6"))
    burden = table("burden")
    assert burden.age_group[:3].tolist() == ["0-5", "5-15", "15-100"]
    for name in ("cases", "severe_cases", "deaths", "dalys", "cost"):
        assert burden.groupby(["point", "year"])[name].sum().values == pytest.approx(
            found[name + "_by_year"].ravel())

    def yearly(name):
        return found[name][..., 1:].reshape(*found[name].shape[:-1], 3, 365).sum(axis=-1)

    assert found["severe_cases_by_year"] == pytest.approx(
        3e6 * yearly("severe_incidence_mean") * (1 - 0.42 * 0.45) / 0.958, rel=1e-4)
    assert found["cases_by_year_and_age"] / found["people_by_year_and_age"] == pytest.approx(
        yearly("clinical_incidence_by_age").transpose(0, 2, 1), rel=0.02)
    costs = table("costs").query("strategy == 'nets'").groupby("item").cost.apply(list)
    assert costs["nets"] == pytest.approx([0, 3e6 * 0.6 * 3, 3e6 * 0.6 * 3], rel=0.04)
    assert costs["treatment of cases"] == pytest.approx(0.45 * 2 * found["cases_by_year"][1],
                                                        rel=0.05)
    for name in ("cases", "deaths", "dalys"):
        none, nets = found[f"total_{name}_by_run"][:, 0]
        assert found[f"total_{name}_averted"] == pytest.approx([0, np.mean(none - nets)])


def test_the_constants_are_keys():
    found = run(write("s.toml", IMPERIAL + "value_per_daly = 50\n[grid]\n"
                      "burden.severe_fatality = [0.1, 0.3]"))
    assert found["total_deaths"][1] == pytest.approx(3 * found["total_deaths"][0])
    assert found["net_benefit"][2:] == pytest.approx(
        50 * found["total_dalys_averted"][2:] - found["total_cost"][2:] + found["total_cost"][:2])


def test_a_table_gives_the_people_by_district_year_and_age():
    write("people.csv", PEOPLE)
    whole = run(write("s.toml", COUNTRY))
    assert whole["people_by_year_and_age"].sum(axis=2)[[0, 2]] == pytest.approx(
        np.array([[1e6, 1.1e6, 1.2e6], [5e4] * 3]))
    write("people.csv", "District;Age group;Population\n" + "".join(
        f"{name};{ages};{people}\n" for name in ("north", "SOUTH")
        for ages, people in [("0-4", 3000), ("5-9", 2000), ("10-19", 4000), ("20+", 7000)]))
    by_age = run("s.toml")
    assert np.all(by_age["people_by_year_and_age"] == pytest.approx(
        np.broadcast_to([3000, 4000, 9000], (4, 3, 3))))
    assert by_age["deaths_by_year_and_age"] / [3000, 4000, 9000] == pytest.approx(
        whole["deaths_by_year_and_age"] / whole["people_by_year_and_age"], rel=0.02)


def test_a_life_table_gives_the_years_that_are_lost():
    write("life.csv", "year,age,ex\n" + "".join(
        f"{year},{age},{top - age}\n" for year, top in [(2020, 70), (2024, 78)]
        for age in (0, 1, 5, 15, 60)))
    found = run(write("s.toml", IMPERIAL + 'life_table = "life.csv"'))
    assert (found["yll_by_year_and_age"] / found["deaths_by_year_and_age"])[0] == pytest.approx(
        np.subtract.outer([70, 72, 74], [2, 10, 48]))


@pytest.mark.parametrize("keeps_runs", ["true", "false"])
def test_the_same_bits_on_any_layout_from_shards_and_by_extension(keeps_runs):
    write("people.csv", PEOPLE)
    write("life.csv", "age,life_expectancy\n0,60\n80,5\n")
    text = COUNTRY.replace("every = 1,", f"replicates = {keeps_runs}, every = 200,").replace(
        "[burden]", '[burden]\nlife_table = "life.csv"\nvalue_per_daly = 90\ndiscount_rate = 0.03')
    scenario = write("s.toml", text.replace("1500", "300") + """
        [uncertainty]
        method = "lhs"
        samples = 3
        parameters.burden.severe_fatality = { distribution = "uniform", min = 0.1, max = 0.3 }""")
    whole = run(scenario, "--threads", 1)
    assert_same_bits(run(scenario, "--threads", 2, ranks=2), whole)
    stored = write("stored.toml", fadeout("export", "out.h5", "scenario").stdout)
    for shard in range(3):
        fadeout("run", stored, "--shard", f"{shard}/3", "-o", f"part{shard}.h5")
    fadeout("merge", "part0.h5", "part1.h5", "part2.h5", "-o", "merged.h5")
    assert_same_bits(data_sets("merged.h5"), whole)
    run(scenario, *sets(replicates=2), output="grown.h5")
    fadeout("run", scenario, "-o", "grown.h5", "--extend")
    assert_same_bits(data_sets("grown.h5"), whole)
    write("people.csv", PEOPLE.replace("1200000", "1300000"))
    fadeout("run", scenario, "-o", "grown.h5", "--extend")
    assert_same_bits(data_sets("grown.h5"), run(scenario))


@pytest.mark.parametrize("outcome, target", [("total_cases", 1e4), ("total_cases_averted", 2e4)])
def test_a_total_or_a_gain_can_be_solved_for(outcome, target):
    scenario = write("s.toml", scenario_text(("macdonald", "deterministic"), []).replace(
        "intervention = [", 'intervention = [{ name = "irs", type = "vector_control" }, '
    ) + WINDOW + f"""
        strategy = [{{ name = "none", irs.rounds = 0 }}, {{ name = "irs" }}]
        [solve]
        key = "irs.density_cut"
        min = 0
        max = 0.99
        outcome = "{outcome}"
        target = {target}
        tolerance = 1e-5""")
    fadeout("solve", scenario, "-o", "solved.h5")
    cut = data_sets("solved.h5")["solved_value"][1]
    assert run(scenario, *sets(irs__density_cut=cut))[outcome][1] == pytest.approx(target, rel=1e-3)


def test_the_answer_leads_with_the_burden_only_if_the_people_are_real():
    def lead(more):
        answer = as_json("run", write("s.toml", IMPERIAL + more), "--force")["answer"]
        return " ".join(row["text"] for row in answer if row["part"] == "lead")

    assert lead("people = 3e6").startswith(
        "For 3 million people, from 2020-01-01 to 2022-12-31, the most DALYs are averted with")
    assert "million" not in lead("")
    assert "lowest" not in lead("people = 3e6\nvalue_per_daly = 0.01")


SMALL = """
model = "macdonald"
kernel = "binomial"
population = 60
days = 1500
replicates = 400
parameters = { reproduction_rate = 1.3, recovery_rate = 0.02, stability_index = 2 }
initial.equilibrium = true
"""
LATE_CHOICE = """
intervention = [{ name = "mda", type = "mass_treatment", start = 1000, coverage = 0.2 }]
strategy = [{ name = "none", mda.coverage = 0 }, { name = "mda" }]
"""


@pytest.mark.parametrize("more, words", [
    ("burden.people = 1e6", "makes the burden too low"),
    (LATE_CHOICE, "fade out before the strategies part")])
def test_runs_that_fade_out_for_being_small_are_found_with_a_population_that_would_do(more, words):
    population = 60
    for _ in range(3):
        said = fadeout("run", write("s.toml", SMALL + more), "-o", "out.h5", "--force",
                       *sets(population=population)).stderr
        if not warnings_in(said):
            break
        assert words in said and words in fadeout("summary", "out.h5").stderr
        population = int(said.partition("population = ")[2].split()[0])
    assert 60 < population <= 20000 and not warnings_in(said)


def test_a_village_that_stands_for_itself_may_fade_out():
    for more in ("burden = {}", "burden.people = 60", LATE_CHOICE.replace("1000", "0")):
        assert not warnings_in(fadeout("run", write("s.toml", SMALL + more), "--force").stderr)


@pytest.mark.parametrize("more, words", [
    ("end = 2023-06-01", "outside the run, which is from"),
    ("start = 2022-01-01\nend = 2021-01-01", "this is before `start`"),
    ("discount_rate = 3", "0.03"),
    ("discount_rate = 0.5", "for 0.5% write 0.005"),
    ("people = 0", "burden.people = 0"),
    ("value_per_case = 1\nvalue_per_daly = 2", "keep one"),
    ('people = 5000\nfile = "people.csv"', "keep one"),
    ('life_table = "life.csv"', "not only at birth"),
    ('[estimator]\nmethod = "splitting"', "splitting")])
def test_bad_keys_are_refused_with_their_cause(more, words):
    write("people.csv", "people\n5000\n")
    write("life.csv", "age,ex\n0,61\n")
    assert words in refusal(IMPERIAL + more)


@pytest.mark.parametrize("old, new, words", [
    ("South", "West", "no row is for the district 'South'"),
    ("2020,5e4", "2020,0", "people.csv:4: nobody lives here"),
    ("2020,5e4", "2020,", "people.csv:4"),
    ("2020,5e4", "2020,-4", "people.csv:4"),
    ("South,2022", "South,2020", "also counted on line 4")])
def test_a_district_without_people_is_refused(old, new, words):
    write("people.csv", PEOPLE.replace(old, new))
    assert words in refusal(COUNTRY)


def test_a_column_of_people_needs_every_district():
    write("districts.csv", "name,eir,burden.people\nNorth,5,40000\nSouth,9,\n")
    assert "districts.csv:3" in refusal(IMPERIAL + '[points]\nfile = "districts.csv"')


def test_doubtful_tables_of_people_are_named():
    for rows, words in [("people\n5000\n", "each district is given all of these people"),
                        ("age_group,people\n0-4,90\n5+,400\n", "too few children"),
                        (PEOPLE.replace("2022", "2021"), "stays as in its last year")]:
        write("people.csv", rows)
        assert words in " ".join(warnings(COUNTRY))
    write("people.csv", PEOPLE)
    assert warnings(COUNTRY) == []


@pytest.mark.parametrize("more, words", [
    ("start = 2021-06-01", "counts as free"), ("end = 2021-01-31", "so none averts anything"),
    ('people = 1e6\n[points]\nname = ["a", "b"]', "each of the 2 districts is given all")])
def test_doubtful_keys_are_named(more, words):
    assert words in " ".join(warnings(IMPERIAL + more))


@pytest.mark.parametrize("population, is_too_few", [(200, True), (20000, False)])
def test_mosquitoes_that_die_out_among_few_people_are_named(population, is_too_few):
    said = fadeout("run", write("s.toml", IMPERIAL + "people = 1e6"), *sets(
        population=population, rain_g0=0.3, rain_g1=-0.35, rainfall_floor=0.0001,
        output__every=365)).stderr
    assert ("a species of mosquito dies out" in said) == is_too_few


def test_a_model_without_severe_disease_has_no_deaths():
    assert "has no deaths or DALYs" in refusal(SMALL + "burden.value_per_daly = 100")
    assert not any("death" in name or "daly" in name
                   for name in run(write("s.toml", SMALL + "burden = {}")))
    run(write("s.toml", SMALL))
    assert "has no [burden]" in fadeout("export", "out.h5", "burden", status=2).stderr
