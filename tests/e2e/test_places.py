"""Linked places as a user meets them: tables, calibration, results and errors."""

import random
import tomllib

import numpy as np
import pytest

from harness import (as_json, assert_same_bits, attributes, fadeout, rows_of, run, sets, size_of,
                     warnings_in, write)
from studies import REGION

HEAD = """
model = "macdonald"
kernel = "binomial"
days = 200
replicates = 40
parameters = { reproduction_rate = 2, recovery_rate = 0.02, incubation_days = 10 }
initial.prevalence = 0.2
"""
FROM_TABLES = HEAD + 'places.file = "places.csv"\nmovement.file = "trips.csv"\n'
PLACES = "name,population,reproduction_rate\nnorth,400,3\nsouth,900,\nwest,100,0.5\n"
TRIPS = "from,to,share\nnorth,south,0.1\nsouth,north,0.02\nsouth,west,0.03\nwest,north,0.25\n"
WRITTEN_IN = HEAD + """
place = [{ name = "north", population = 400, reproduction_rate = 3 },
         { name = "south", population = 900 },
         { name = "west", population = 100, reproduction_rate = 0.5 }]
movement.from = ["north", "south", "south", "west"]
movement.to = ["south", "north", "west", "north"]
movement.share = [0.1, 0.02, 0.03, 0.25]
"""


def region(places=PLACES, trips=TRIPS, more=""):
    write("places.csv", places)
    write("trips.csv", trips)
    return write("s.toml", FROM_TABLES + more)


def refusal(scenario, *words):
    return fadeout("check", scenario, *words, status=2).stderr


@pytest.mark.parametrize("trips", [
    TRIPS,
    TRIPS + "north,north,0\nwest,west,0.75\nnorth,west,0\n",
    "Origin;Destination;Share\nwest;NORTH;0,25\n"
    "south;west;0,03\nsouth;north;0,02\nnorth;south;0,1\n",
    ",north,south,west\nnorth,0.9,0.1,0\nsouth,0.02,0.95,0.03\nwest,0.25,0,0.75\n",
    "from,west,south,north\nsouth,0.03,,0.02\nwest,NA,0,0.25\nnorth,0,0.1,0\n",
    '"north" "south" "west"\n"north" 0 0.1 0\n"south" 0.02 0 0.03\n"west" 0.25 0 0\n',
    "north,south,west\n0.9,0.1,0\n0.02,0.95,0.03\n0.25,0,0.75\n",
], ids=["long", "home shares", "other spelling", "matrix", "shuffled", "from R", "no row names"])
def test_every_form_of_the_tables_gives_the_same_bits(trips):
    done = fadeout("run", region(trips=trips), "-o", "tables.h5")
    assert not warnings_in(done.stderr)
    assert_same_bits(run("s.toml"), run(write("in.toml", WRITTEN_IN)))


def test_a_home_share_may_be_off_by_its_rounding():
    thirds = ",north,south,west\n" + "".join(
        f"{name},0.333,0.333,0.333\n" for name in ("north", "south", "west"))
    assert as_json("check", region(trips=thirds))["share_of_time_away_on_day_0"] == pytest.approx(
        0.666)


@pytest.mark.parametrize("trips, words", [
    (TRIPS + "nort,west,0.1\n", ["trips.csv:6", "unknown place 'nort'", "did you mean 'north'"]),
    (TRIPS + "north,south,0.2\n", ["trips.csv:6", "repeated from line 2"]),
    (TRIPS + "north,west,-0.1\n", ["trips.csv:6", "cannot be negative"]),
    (TRIPS + "north,west,NA\n", ["trips.csv:6", "is missing"]),
    (TRIPS + "north,west,0.95\n", ["'north' sum to 1.05", "more than 1"]),
    (TRIPS + "north,north,1\n", ["'north' sum to 1.1", "more than 1"]),
    (TRIPS + "north,north,0.7\n", ["'north' sum to 0.8", "leave the share at home out"]),
    (",north,south,west\nnorth,0.9,0.02,0.25\nsouth,0.1,0.95,0\nwest,0,0.03,0.75\n",
     ["transposed"]),
    (",north,south,west\nnorth,90,10,0\nsouth,2,95,3\nwest,25,0,75\n", ["percentages"]),
    ("from,to,share\nnorth,south,1200\nsouth,north,340\n", ["is 1200", "trip counts"]),
    ("to,north,south\nnorth,0,0.05\nsouth,0.1,0\n", ["transposed", "headed 'to'"]),
    ("from,to,trips\nnorth,south,1\n", ["column 'trips'", "trip counts"]),
    ("from,to,percent\nnorth,south,0.5\n", ["column 'percent'", "percentages"]),
    (",north,south,Total\nnorth,0.9,0.1,1\nsouth,0.1,0.9,1\n", ["unknown place 'Total'"]),
])
def test_a_table_that_holds_no_shares_of_time_is_refused(trips, words):
    said = refusal(region(trips=trips))
    assert all(word in said for word in words), said


MDA = '[[intervention]]\nname = "mda"\ntype = "mass_treatment"\ncoverage = 0.5\n'


@pytest.mark.parametrize("places, more, settings, words", [
    (PLACES + "North,5,\n", "", {}, ["places.csv:5", "'North' is repeated from line 2"]),
    (PLACES + "east,,\n", "", {}, ["places.csv:5", "'east' has no population"]),
    (PLACES + "mda,5,\n", MDA, {}, ["'mda' is the name of another part"]),
    (PLACES, MDA + 'places = ["est"]', {}, ["unknown place 'est'", "did you mean 'west'"]),
    (PLACES, MDA + 'places = ["west", "west"]', {}, ["repeated"]),
    (PLACES, "", {"nort__population": 5}, ["did you mean 'north.population'"]),
    (PLACES, "", {"movement__scale": 5}, ["'west' sum to 1.25", "at most 4"]),
    (PLACES, "", {"movement__away": 0.1}, ['needs model = "gravity"']),
    (PLACES, "", {"north__incubation_days": 5}, ["same in every place"]),
    (PLACES, "", {"west__reproduction_rate": 500}, ["at most 1", "in the place 'west'"]),
    (PLACES, "", {"west__initial__cases": 101}, ["more than the population", "'west'"]),
    (PLACES, "", {"output__covert": "true"}, ["output.covert is not available"]),
    (PLACES, MDA + "trigger_cases = 2", {"kernel": "deterministic"}, ['use kernel = "ind']),
    (PLACES, MDA + "trigger_cases = 2\non = [5]", {}, ["leave out `on`"]),
    (PLACES, MDA + "quiet_days = 2", {}, ["no effect without trigger_cases"]),
])
def test_other_bad_input_names_its_cause(places, more, settings, words):
    said = refusal(region(places, more=more), *sets(**settings))
    assert all(word in said for word in words), said


def test_what_cannot_have_places_says_so():
    ross = 'model = "ross"\ndays = 90\ninitial.cases = 1\nplace = [{ name = "a", population = 9 }]'
    assert "use a daily model" in refusal(write("ross.toml", ross))
    write("surveys.csv", "day,positive,examined\n100,20,100\n")
    fit = '[fit]\nobservations = "surveys.csv"\nparameters.recovery_rate = { min = 0, max = 0.1 }'
    assert "without places" in fadeout("fit", region(more=fit), status=2).stderr


@pytest.mark.parametrize("more, words", [
    ("season = [{ days = 365, reproduction_rate = 2 }]", "north.reproduction_rate has no effect"),
    ("season = [{ days = 65, reproduction_rate = 2 }, { days = 300 }]", "in the season 'season1'"),
    ("grid.reproduction_rate = [1, 2]", "in the places that have a value of their own"),
    ("movement.scale = 0.1\nseason = [{ days = 9, movement.scale = 2 }]", "replace it on every"),
    ("grid.population = [5, 6]", "every place has a value of its own"),
    ("grid.north.mda.coverage = [0.1, 0.2]\n" + MDA + 'places = ["west"]', "not among the places"),
    ("grid.initial.prevalence = [0.0004]", "whole number of cases"),
])
def test_input_that_would_be_lost_draws_a_warning(more, words):
    said = warnings_in(fadeout("check", region(more=more)).stderr)
    assert any(words in line for line in said), said


@pytest.mark.parametrize("places, trips, words", [
    (PLACES, ",north,south\nnorth,0,0.1\n", "'south' has a column but no row"),
    (PLACES, "from,to,share\nnorth,south,5%\nsouth,north,0.5\n", "'0.5' is not read as a percent"),
    (PLACES, "from,to,share\nnorth,south,0.3\nnorth,west,0.7\n", "shares of their trips"),
    ("name,population,mda\nnorth,5,TRUE\nsouth,5,FALSE\nwest,5,TRUE\n", TRIPS, "'mda' is no key"),
])
def test_a_doubtful_table_draws_a_warning(places, trips, words):
    said = warnings_in(fadeout("check", region(places, trips)).stderr)
    assert any(words in line for line in said), said


def test_a_remote_place_and_a_strategy_with_its_own_equilibrium_draw_warnings():
    priced = sets(search__unit_cost=1)
    assert not warnings_in(fadeout("check", write("s.toml", REGION), *priced).stderr)
    remote = REGION.replace("latitude = 0, longitude = 30", "latitude = 0, longitude = 0")
    assert "'south' is at latitude 0" in fadeout("check", write("s.toml", remote)).stderr
    ban = REGION.replace('name = "all",', 'name = "all", movement.distance_exponent = 1,')
    assert "an equilibrium of its own" in fadeout("check", write("s.toml", ban)).stderr


def test_the_places_add_up_to_the_region():
    more = MDA + 'places = ["north"]\nunit_cost = 2\n[[intervention]]\ntype = "importation"\n'
    found = run(region(more=more + "rate = 0.05"))
    assert [name.decode() for name in found["place"]] == ["north", "south", "west"]
    people = np.array([400, 900, 100])
    assert people @ found["prevalence_by_place"][0] / 1400 == pytest.approx(
        found["prevalence_mean"][0], abs=1e-12)
    for name in ("imported_cases", "introduced_cases", "indigenous_cases", "doses", "cost"):
        assert found[f"{name}_by_place"].sum() == pytest.approx(found[f"{name}_mean"][0])
    assert found["cost_by_place"].tolist() == [[400, 0, 0]]
    places = rows_of(fadeout("export", "out.h5", "places").stdout)
    assert [(row["place"], row["residents"]) for row in places][2] == ("west", "100")
    series = rows_of(fadeout("export", "out.h5", "place_series").stdout)
    assert [float(row["prevalence"]) for row in series] == list(found["prevalence_by_place"].flat)


def test_a_place_keeps_its_numbers_beside_other_places_that_it_is_not_linked_to():
    alone = run(write("s.toml", HEAD + 'place = [{ name = "b", population = 50 }]'))
    others = HEAD + 'population = 50\nplace = [{ name = "a" }, { name = "b" }]'
    both = run(write("s.toml", others))["prevalence_by_place"][0]
    assert both[1].tolist() == alone["prevalence_by_place"][0, 0].tolist() != both[0].tolist()


@pytest.mark.parametrize("text", [WRITTEN_IN, REGION], ids=["links", "gravity"])
def test_the_stored_scenario_gives_the_same_result(text):
    first = run(write("s.toml", text), *sets(south__recovery_rate=0.03))
    stored = attributes("out.h5")["scenario"]
    assert_same_bits(run(write("again.toml", stored)), first)
    assert attributes("out.h5")["scenario"] == stored
    assert len(tomllib.loads(stored)["place"]) == 3


def test_gravity_shares_follow_population_and_distance():
    # On the equator, distance is in proportion to longitude.
    people, east = np.array([400, 900, 100, 250]), np.array([0, 1, 3, 7])
    places = "name,population,lat,lon,initial.cases\n" + "".join(
        f"v{i},{people[i]},0,{east[i]},{10 * i}\n" for i in range(4))
    distance = abs(east[:, None] - east) + np.diag([np.inf] * 4)
    for nearest in (3, 2):
        pull = people * distance ** -1.5 * (distance <= np.sort(distance)[:, [nearest - 1]])
        shares = 0.2 * pull / pull.sum(axis=1, keepdims=True)
        trips = "v0,v1,v2,v3\n" + "".join(",".join(map(str, row)) + "\n" for row in shares)
        expected = run(region(places, trips), *sets(kernel="deterministic"))
        gravity = FROM_TABLES.replace('movement.file = "trips.csv"', 'movement.model = "gravity"')
        found = run(write("g.toml", gravity), *sets(
            kernel="deterministic", movement__away=0.2, movement__distance_exponent=1.5,
            movement__nearest=nearest))
        assert found["prevalence_by_place"] == pytest.approx(expected["prevalence_by_place"])


def test_movement_and_a_place_can_follow_seasons_and_series():
    def prevalence(more):
        text = WRITTEN_IN.replace("initial.prevalence = 0.2", "initial.cases = 0") + more
        return run(write("s.toml", text), *sets(kernel="deterministic", output__every=1,
                                                north__initial__cases=40))["prevalence_by_place"][0]

    def series(key, values):
        return (f'series = [{{ parameter = "{key}", days = [0, 50, 200], values = {values}, '
                'interpolation = "step" }]')

    seasonal = prevalence("season = [{ days = 50, movement.scale = 0 }, { days = 315 }]")
    assert seasonal[1, 50] == 0 < seasonal[1, 51]
    assert seasonal.tolist() == prevalence(series("movement.scale", [0, 1, 1])).tolist()
    assert prevalence(series("south.reproduction_rate", [5, 5, 5])) == pytest.approx(
        prevalence("grid.south.reproduction_rate = [5]"))


@pytest.mark.parametrize("seed", range(16))
def test_calibration_finds_the_factors_that_made_its_targets(seed):
    rng = random.Random(seed)
    is_garki, is_seasonal, is_of_day = seed % 2, seed // 2 % 2, seed // 4 == 3
    key, unit = ("vectorial_capacity", 0.022) if is_garki else ("reproduction_rate", 1)
    text = (f'model = "{"garki" if is_garki else "macdonald"}"\nkernel = "deterministic"\n'
            "days = 365\noutput.every = 1\ninitial.equilibrium = true\n"
            f'movement = {{ model = "gravity", away = {rng.choice([0.01, 0.1, 0.4])} }}\n')
    text += (f"season = [{{ days = 200, {key} = {0.4 * unit} }}, "
             f"{{ days = 165, {key} = {2 * unit} }}]\n"
             if is_seasonal else f"parameters.{key} = {unit}\n")
    factors = [1.9, *(rng.uniform(0.5, 1.3) for _ in range(rng.choice([1, 5])))]
    places = [f'[[place]]\nname = "v{i}"\npopulation = {rng.choice([300, 2000])}\n'
              f"latitude = {rng.random()}\nlongitude = {rng.random()}\n"
              for i in range(len(factors))]

    def with_each(head, name, values):
        return run(write("s.toml", head + "".join(
            f"{place}{name} = {value}\n" for place, value in zip(places, values))))

    truth = with_each(text, "transmission_factor", factors)["prevalence_by_place"][0]
    targets = truth[:, 200] if is_of_day else truth[:, :365].mean(axis=1)
    found = with_each(text + "calibrate.on = 200\n" * is_of_day, "calibrate.prevalence", targets)
    assert found["transmission_factor_by_place"][0, 0] == pytest.approx(factors, rel=1e-5)
    assert found["prevalence_by_place"][0] == pytest.approx(truth, rel=1e-6)


def test_calibration_by_age_and_with_a_place_left_as_it_is():
    text = """model = "garki"
kernel = "deterministic"
days = 5
output.age_groups = [[2, 10]]
calibrate = { min_age = 2, max_age = 10 }
place = [{ name = "a", population = 1000, calibrate.prevalence = 0.4 },
         { name = "b", population = 1, vectorial_capacity = 3 }]
movement = { from = ["a"], to = ["b"], share = [0.001] }
"""
    found = run(write("s.toml", text))
    assert found["prevalence_by_age"][0, 0, 0] == pytest.approx(0.4, abs=0.002)
    assert found["transmission_factor_by_place"][0, 0, 1] == 1


def test_one_target_scales_all_places_by_one_factor():
    found = run(region(more="calibrate.prevalence = 0.3\n"), *sets(
        kernel="deterministic", initial__equilibrium="true"))
    assert found["baseline_prevalence"][0] == pytest.approx(0.3, abs=1e-6)
    assert found["reproduction_rate_by_place"][0, 0] == pytest.approx(
        np.array([3, 2, 0.5]) * found["transmission_factor"][0, 0])


def test_calibration_names_the_sinks_and_refuses_a_place_below_its_imports():
    places = "name,population,calibrate.prevalence\nnorth,400,0.3\nsouth,900,0.1\nwest,100,{}\n"
    scenario = region(places.format(0.12))
    assert "south and west are sinks" in fadeout("check", scenario).stdout
    assert "south and west are sinks" in fadeout("run", scenario).stdout
    sinks = [row["is_sink"] for row in rows_of(fadeout("export", "s.h5", "places").stdout)]
    assert sinks == ["false", "true", "true"]
    said = refusal(region(places.format(0.02)))
    assert "places.csv:4: west.calibrate.prevalence = 0.02: this is below what its imports" in said


@pytest.mark.parametrize("kernel", ["individual", "binomial"])
def test_splitting_agrees_with_counting(kernel):
    words = [region("name,population\nnorth,12\nsouth,10\nwest,8\n"),
             *sets(kernel=kernel, reproduction_rate=1.6)]
    counted = run(*words, *sets(replicates=40000))
    split = run(*words, *sets(estimator__method="splitting", estimator__particles=100,
                              replicates=4000))
    assert 0.001 < counted["fadeout_probability"][0] < 0.2
    assert split["fadeout_probability"][0] == pytest.approx(counted["fadeout_probability"][0],
                                                            rel=0.15)


def test_solve_finds_the_coverage_that_one_place_needs():
    more = ('solve = { key = "north.mda.coverage", min = 0, max = 1, target = 0.05, '
            'outcome = "final_prevalence" }\n' + MDA + "every = 50\n")
    words = sets(kernel="deterministic", mda__coverage=0.8)
    value = float(rows_of(fadeout("solve", region(more=more), *words, "--format", "csv").stdout)[0][
        "value"])
    assert 0 < value < 1
    found = run("s.toml", *words, *sets(north__mda__coverage=value))
    assert found["final_prevalence"].item() == pytest.approx(0.05, abs=1e-3)


def test_points_can_set_the_keys_of_a_place():
    write("points.csv", "name,west.population\nsmall,100\nlarge,5000\n")
    found = run(region(more='points.file = "points.csv"'))
    assert found["west.population"].tolist() == [100, 5000]
    write("points.csv", "name,west.population\nsmall,100\n")
    alone = run(region(more='points.file = "points.csv"'))
    assert (found["prevalence_by_place"][0] == alone["prevalence_by_place"][0]).all()


def test_check_foresees_the_size_of_the_file():
    places = "name,population\n" + "".join(f"v{i},50\n" for i in range(600))
    trips = "from,to,share\n" + "".join(f"v{i},v{(i + k) % 600},0.01\n"
                                        for i in range(600) for k in (1, 2, 5))
    words = [region(places, trips), *sets(replicates=2)]
    foreseen = as_json("check", *words)["file_bytes"]
    run(*words)
    assert size_of("out.h5") == pytest.approx(foreseen, rel=0.2)


def test_a_single_community_can_react_too():
    text = HEAD + "population = 300\n" + MDA + "every = 10\ntrigger_cases = 5\nquiet_days = 30\n"
    found = run(write("s.toml", text))
    assert "place" not in found
    assert len(np.unique(found["doses"])) > 1 and not (found["doses"] % 150).any()
