"""`fadeout allocate`, against trying every plan and against a known truth."""

from itertools import product

import numpy as np
import pytest

from harness import as_json, fadeout, rows_of, run, sets, write

NAMES = ["North", "South", "=East", "West", "Île"]
STRATEGIES = ["none", "nets", "spray", "both"]
COUNTRY = """
model = "macdonald"
kernel = "binomial"
population = 2000
days = 500
replicates = 8
parameters = { recovery_rate = 0.02, stability_index = 2 }
initial.equilibrium = true
output.elimination_days = 100
burden = { currency = "KES" }
intervention = [
  { name = "care", type = "case_detection", every = 100, coverage = 0.01, unit_cost = 1 },
  { name = "itn", type = "vector_control", every = 90, density_cut = 0.3, unit_cost = 0.3 },
  { name = "irs", type = "vector_control", start = 10, density_cut = 0.2, unit_cost = 2.3 }]
strategy = [{ name = "none", itn.rounds = 0, irs.rounds = 0 }, { name = "nets", irs.rounds = 0 },
            { name = "spray", itn.rounds = 0 }, { name = "both" }]
"""
DISTRICTS = f"""
[points]
name = {NAMES}
reproduction_rate = [1.4, 1.5, 1.35, 1.7, 1.6]
burden.people = [41e3, 52e3, 26e3, 18e3, 63e3]
"""
UNCERTAIN = """
[uncertainty]
method = "lhs"
samples = 12
parameters.itn.density_cut = { distribution = "uniform", min = 0.05, max = 0.5 }
"""
PLANS = np.array(list(product(range(4), repeat=5)))


def allocate(*words):
    return as_json("allocate", "out.h5", *words)


def refusal(*words):
    return fadeout("allocate", "out.h5", *words, status=2).stderr


def totals(by_point, plans=PLANS):
    table = by_point.reshape(plans.shape[-1], -1)
    return table[np.arange(len(table)), plans].sum(axis=-1)


def best_plan(costs, gains, budget, allowed=True):
    return PLANS[np.argmax(np.where((totals(costs) <= budget) & allowed, totals(gains), -np.inf))]


def plan_in(answer):
    return np.array([STRATEGIES.index(row["strategy"]) for row in answer["plan"]])


@pytest.fixture
def country():
    return run(write("s.toml", COUNTRY + DISTRICTS))


def test_the_plan_and_the_curve_are_the_best_of_all_plans(country):
    costs, gains = country["total_cost"], country["total_cases_averted"]
    for budget in (2e4, 1.5e5, 3.3e5, 6e5, 1e9):
        answer = allocate("--budget", budget)
        assert plan_in(answer).tolist() == best_plan(costs, gains, budget).tolist()
        assert answer["totals"][0]["gain"] == pytest.approx(totals(gains, plan_in(answer)))
        assert answer["totals"][0]["cost"] == pytest.approx(totals(costs, plan_in(answer)))
    curve = allocate("--curve", "--steps", 20)["curve"]
    assert [row["budget"] for row in curve] == pytest.approx(
        np.linspace(totals(costs).min(), totals(costs)[totals(gains).argmax()], 21))
    for row in curve:
        assert row["gain"] == pytest.approx(
            totals(gains, best_plan(costs, gains, row["budget"] * (1 + 1e-12))), abs=1e-6)


def test_csv_has_a_row_for_each_district_and_keeps_names_as_text(country):
    rows = rows_of(fadeout("allocate", "out.h5", "--budget", 3e5, "--format", "csv").stdout)
    assert list(rows[0])[:5] == ["name", "strategy", "cost", "gain", "chosen_share"]
    assert [row["name"] for row in rows] == [name.replace("=", "'=") for name in NAMES]
    assert "For 200,000 people in 5 districts" in fadeout("allocate", "out.h5", "--budget",
                                                          3e5).stdout


def test_the_next_steps_are_the_best_buy_and_the_least_loss(country):
    answer = allocate("--budget", 3.3e5)
    costs, gains = (country[name].reshape(5, 4) for name in ("total_cost", "total_cases_averted"))
    extra, gained = (one - one[np.arange(5), plan_in(answer), None] for one in (costs, gains))
    first = {row["step"]: row["gain"] / row["cost"] for row in reversed(answer["steps"])}
    assert first == pytest.approx({"add": max(gained[extra > 0] / extra[extra > 0]),
                                   "drop": min(gained[extra < 0] / extra[extra < 0])})


def test_rules_forbid_strategies_and_weigh_districts(country):
    write("rules.csv", "District,forbid,only,weight,note\nnorth,nets; both,,,resistance\n"
                       "Île,,spray,,\nWest,,,40,\n")
    weighted = country["total_cases_averted"] * np.repeat([1, 1, 1, 40, 1], 4)
    allowed = np.isin(PLANS[:, 0], [0, 2]) & (PLANS[:, 4] == 2)
    plan = plan_in(allocate("--budget", 3e5, "--rules", "rules.csv")).tolist()
    assert plan == best_plan(country["total_cost"], weighted, 3e5, allowed).tolist()
    assert plan != plan_in(allocate("--budget", 3e5)).tolist()
    assert "that the rules allow" in str(allocate("--budget", 3e5, "--rules", "rules.csv"))
    assert "rules" not in str(allocate("--budget", 3e5))


def test_without_a_budget_each_district_takes_its_greatest_net_benefit():
    found = run(write("s.toml", COUNTRY + DISTRICTS), *sets(burden__value_per_case=7))
    best = found["net_benefit"].reshape(5, 4).argmax(axis=1)
    assert plan_in(allocate()).tolist() == best.tolist() and len(set(best)) > 1


def test_it_can_maximise_the_districts_that_eliminate():
    found = run(write("s.toml", COUNTRY + DISTRICTS), *sets(population=40, replicates=300))
    answer = allocate("--budget", 3e5, "--outcome", "elimination")
    assert plan_in(answer).tolist() == best_plan(found["total_cost"],
                                                 found["elimination_probability"], 3e5).tolist()
    assert "among the simulated people" in " ".join(answer["notes"])


def test_the_chosen_share_counts_the_samples_whose_own_best_plan_agrees():
    found = run(write("s.toml", COUNTRY + DISTRICTS + UNCERTAIN))
    costs, cases = (found[f"total_{name}_by_run"].mean(axis=2).T for name in ("cost", "cases"))
    own = np.array([best_plan(cost, -case, 3.3e5) for cost, case in zip(costs, cases)])
    answer = allocate("--budget", 3.3e5)
    shares = [row["chosen_share"] for row in answer["plan"]]
    assert shares == pytest.approx((own == plan_in(answer)).mean(axis=0)) and min(shares) < 1
    total = answer["totals"][0]
    assert total["gain_q025"] < total["gain"] < total["gain_q975"]


def test_the_held_out_gain_is_not_flattered_by_noise():
    rates = np.linspace(1.4, 1.7, 300).tolist()
    scenario = write("s.toml", COUNTRY + f"""
        [points]
        name = {[f"d{i}" for i in range(300)]}
        reproduction_rate = {rates}""")
    # Two cuts in the mosquitoes are so small that chance decides which seems better.
    small = sets(population=300, days=200, output__every=200, itn__density_cut=0.02,
                 irs__density_cut=0.02, itn__unit_cost=0.02, irs__unit_cost=0.06)
    truth = run(scenario, *small, *sets(replicates=2000, seed=99))["total_cases_averted"]
    told, held_out, true = [], [], []
    for seed in range(12):
        run(scenario, *small, *sets(replicates=4, seed=seed))
        answer = allocate("--budget", 8000)
        told.append(answer["totals"][0]["gain"])
        held_out.append(answer["totals"][0]["held_out_gain"])
        true.append(totals(truth, plan_in(answer)))
    flattery = np.mean(told) - np.mean(true)
    assert flattery > 0.1 * np.mean(true) > 0
    assert abs(np.mean(held_out) - np.mean(true)) < 0.15 * flattery


def test_a_budget_below_the_cheapest_plan_is_told_its_cost(country):
    least = np.ceil(totals(country["total_cost"]).min() - 1e-6)
    assert f"below the cheapest plan, which costs KES {least:,.0f}" in refusal("--budget", 900)
    assert plan_in(allocate("--budget", least)).tolist() == [0] * 5
    assert "give a budget, from" in refusal()
    assert "has no severe disease" in refusal("--budget", 1e5, "--outcome", "dalys")
    assert "did you mean 'cases'" in refusal("--budget", 1e5, "--outcome", "case")


@pytest.mark.parametrize("rules, words", [
    ("name,only,forbid\nWest,spray,\nall,,spray\n", "leave the district 'West' no strategy"),
    ("name,forbid\nNorht,spray\n", "did you mean 'North'"),
    ("name,forbid\nNorth,spraying\n", "rules.csv:2: the study has no strategy 'spraying'"),
    ("name,forbid,wieght\nNorth,spray,2\n", "'wieght'"),
    ("name,weight\nNorth,2\nall,3\n", "another weight on line 2"),
    ("name,forbid\nNorth,spray,both\n", "more cells than the header"),
    ("name,weight\nNorth,-1\n", "rules.csv:2"),
    ("name,only\nall,both\n", "below the cheapest plan that the rules allow")])
def test_bad_rules_are_refused_with_their_cause(country, rules, words):
    assert words in refusal("--budget", 3e5, "--rules", write("rules.csv", rules))


@pytest.mark.parametrize("text, words", [
    (COUNTRY + 'place = [{ name = "a" }, { name = "b" }]', "linked places infect each other"),
    (COUNTRY + "grid.itn.every = [30, 60]", "needs one value of itn.every"),
    (COUNTRY.replace("burden =", "# "), "add [burden]"),
    (COUNTRY.partition("strategy =")[0], "nothing to choose among")])
def test_a_study_that_cannot_be_allocated_says_why(text, words):
    run(write("s.toml", text), *sets(reproduction_rate=3))
    assert words in refusal("--budget", 1e6)
