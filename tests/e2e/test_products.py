"""Keys that name a product, and strategies that switch an intervention off."""

import pytest

from harness import (as_json, assert_same_bits, attributes, fadeout, rows_of, run, sets, warnings,
                     write)

BASE = """
model = "imperial"
population = 500
days = 200
replicates = 4
parameters = { eir = 10, treatment_coverage = 0.4 }
drug = [{ name = "weak", preset = "AL", efficacy = 0.5 }]
confirm = ["weak"]
[[intervention]]
name = "mda"
type = "mass_treatment"
drug = "AL"
every = 60
coverage = 0.8
[[intervention]]
name = "shots"
type = "vaccine"
vaccine = "R21"
coverage = 0.8
"""
WAYS = {
    "grid": "[grid]\n'{key}' = ['{a}', '{b}']",
    "strategy": "[[strategy]]\nname = 'a'\n'{key}' = '{a}'\n"
                "[[strategy]]\nname = 'b'\n'{key}' = '{b}'",
    "lists": "[points]\nname = ['N', 'S']\n'{key}' = ['{a}', '{b}']",
    "table": "[points]\nfile = 't.csv'"}


def varied(way, key="mda.drug", a="weak", b="DHA-PQP"):
    write("t.csv", f"name,{key}\nN,{a}\nS,{b.lower()}")
    return write("s.toml", BASE + WAYS[way].format(key=key, a=a, b=b))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("key, names", [("mda.drug", ["weak", "DHA-PQP"]),
                                        ("drug", ["SP-AQ", "AL"]),
                                        ("shots.vaccine", ["R21", "RTSS"])])
def test_each_point_gets_the_runs_that_setting_its_product_gives(way, key, names):
    found = run(varied(way, key, *names))
    assert "warnings" not in attributes("out.h5")
    assert [row[key] for row in rows_of(fadeout("export", "out.h5", "points").stdout)] == names
    for point, name in enumerate(names):
        alone = run("s.toml", "--set", f"{key}={name}")
        assert (found["new_cases"][point] == alone["new_cases"][point % len(alone["point"])]).all()
    assert (found["new_cases"][0] != found["new_cases"][1]).any()


def test_products_reach_ranks_shards_the_stored_scenario_and_the_report():
    whole = run(varied("grid"))
    write("stored.toml", attributes("out.h5")["scenario"])
    assert "DHA-PQP" in fadeout("summary", "out.h5").stdout
    fadeout("report", "out.h5", "-o", "page.html")
    assert "DHA-PQP" in open("page.html").read()
    assert_same_bits(run("stored.toml", ranks=2), whole)
    for index in range(2):
        fadeout("run", "s.toml", "--shard", f"{index}/2", "-o", f"{index}.h5")
    fadeout("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert as_json("summary", "merged.h5")["points"] == as_json("summary", "out.h5")["points"]


def test_a_place_has_a_drug_of_its_own():
    write("t.csv", "name,mda.drug\nN,\nS,DHA-PQP")
    found = run(write("s.toml", BASE + "[places]\nfile = 't.csv'"))["new_cases_by_place"][0]
    for place, drug in enumerate(["AL", "DHA-PQP"]):
        write("t.csv", "name\nN\nS")
        assert run("s.toml", *sets(mda__drug=drug))["new_cases_by_place"][0, place] == found[place]


@pytest.mark.parametrize("more, why", [
    ("[grid]\nmda.drug = ['AL', 'DHA-PPQ']", "did you mean 'DHA-PQP'"),
    ("[grid]\nmda.drug = { from = 0, to = 1, count = 2 }", "list the names"),
    ("[uncertainty]\nmethod = 'lhs'\nsamples = 4\nparameters.mda.drug = ['AL']", "list the names"),
    ("[solve]\nkey = 'drug'\nmin = 0\nmax = 1\noutcome = 'cost'\ntarget = 1", "list the names")])
def test_a_product_takes_only_names(more, why):
    assert why in fadeout("check", write("s.toml", BASE + more), status=2).stderr


def test_a_column_that_is_only_called_drug_may_be_free_text():
    write("t.csv", "name,eir,Drug\nN,5,artemether-lumefantrine")
    [said] = warnings(BASE + WAYS["table"])
    assert "column 'Drug' is no key and is not used" in said


CLASSICAL = 'model = "macdonald"\nparameters.reproduction_rate = 2\ninitial.prevalence = 0.3\n'
IMPERIAL = 'model = "imperial"\nparameters.eir = 10\n'


@pytest.mark.parametrize("setter", [
    "points = {{ name = ['N', 'S'], 'one.{}' = [{}, {}] }}", "grid = {{ 'one.{}' = [{}, {}] }}",
    "uncertainty = {{ method = 'table', parameters = {{ 'one.{}' = [{}, {}] }} }}"])
@pytest.mark.parametrize("model, keys, key, values", [
    (CLASSICAL, "type = 'mass_treatment', on = [10, 40]", "coverage", (0.6, 0.7)),
    (CLASSICAL, "type = 'vector_control', density_cut = 0.5, every = 30, half_life = 9",
     "rounds", (1, 2)),
    (CLASSICAL, "type = 'importation'", "rate", (0.5, 1)),
    (IMPERIAL, "type = 'bed_nets'", "coverage", (0.6, 0.7))])
def test_a_strategy_switches_an_intervention_off_whatever_else_sets_its_key(
        setter, model, keys, key, values):
    text = model + f"""population = 300\ndays = 100\nreplicates = 4
        intervention = [{{ name = "one", {keys} }}]
        {setter.format(key, *values)}
        [[strategy]]\nname = "nothing"\none.{key} = 0
        [[strategy]]\nname = "something"
        """
    found = run(write("s.toml", text))
    assert attributes("out.h5").get("warnings") is None
    without = run(write("s.toml", text.replace(setter.format(key, *values),
                                               setter.format(key, 0, 0))))
    is_off = found["strategy"] == b"nothing"
    assert (found["new_cases"][is_off] == without["new_cases"][is_off]).all()
    assert (found["new_cases"][~is_off] != without["new_cases"][~is_off]).any()


@pytest.mark.parametrize("model, keys", [
    *[(CLASSICAL, keys) for keys in (
        "type = 'mass_treatment', coverage = 0.5, every = 20, trigger_cases = 1",
        "type = 'case_detection', coverage = 0.5, every = 20",
        "type = 'vector_control', density_cut = 0.5", "type = 'importation', cases = 9")],
    *[(IMPERIAL, keys) for keys in (
        "type = 'case_treatment', coverage = 0.5, drug = 'AL'", "type = 'spraying', coverage = 0.5",
        "type = 'vaccine', vaccine = 'R21', coverage = 0.9, at_age = 0.5",
        "type = 'importation', rate = 1")]])
def test_no_rounds_are_none_in_places_that_have_rounds_of_their_own(model, keys):
    text = model + f"""population = 2000\ndays = 100\nreplicates = 2
        intervention = [{{ name = "one", {keys} }}]
        place = [{{ name = "N", one.rounds = 1 }}]
        strategy = [{{ name = "nothing", one.rounds = 0 }}, {{ name = "something" }}]"""
    found = run(write("s.toml", text))
    assert "no effect" not in attributes("out.h5").get("warnings", "")
    figures = [found[name] for name in ("doses_mean", "imported_cases_mean")]
    assert [one[0] for one in figures] == [0, 0]
    assert (found["outcome_mean"][0] != found["outcome_mean"][1]).any()
    earlier = run("s.toml", "--revision", 3)["outcome_mean"]
    assert earlier[0].tobytes() == earlier[1].tobytes()


def test_no_coverage_spares_places_with_their_own_and_the_advice_works():
    text = CLASSICAL + """population = 300\ndays = 100
        intervention = [{ name = "one", type = "mass_treatment", coverage = 0.5 }]
        place = [{ name = "N", one.coverage = 0.7 }]
        strategy = [{ name = "nothing", one.coverage = 0 }, { name = "more", one.start = 9 }]"""
    [said] = warnings(text)
    assert "set one.rounds = 0" in said
    assert run(write("s.toml", text.replace("coverage = 0 ", "rounds = 0 ")))["doses_mean"][0] == 0
