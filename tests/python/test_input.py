"""Python's values as a scenario, and what bad ones raise."""

import datetime
import pickle
import random
import tomllib
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from SALib.analyze import sobol as sobol_indices
from SALib.sample import sobol as sobol_samples

import fadeout
import harness


def stored(result):
    return tomllib.loads(result.attrs["scenario"])


def test_every_example_is_a_dict_that_means_what_its_file_does():
    for name in fadeout.examples():
        assert fadeout.example(name) == tomllib.loads(harness.example(name).read_text())
    assert len(fadeout.examples()) > 20


def test_numpy_values_dates_and_large_seeds_arrive(village):
    found = stored(fadeout.run(village | {
        "start_date": pd.Timestamp("2027-01-01"), "days": datetime.date(2027, 3, 1),
        "seed": np.uint64(2**64 - 1), "output": {"replicates": np.False_},
        "grid": {"population": np.array([30]), "stability_index": pd.Series([0.1 + 0.2])},
        "intervention": [{"type": "mass_treatment", "coverage": np.float32(0.5),
                          "on": pd.date_range("2027-01-02", periods=2)}]},
        set={"title": "a = {b}", "output": {"every": 7}}))
    assert (found["days"], found["seed"], found["title"]) == (59, str(2**64 - 1), "a = {b}")
    assert found["grid"] == {"population": [30], "stability_index": [0.1 + 0.2]}
    assert found["intervention"][0]["on"] == [1, 2]
    assert (found["output"]["every"], found["output"]["replicates"]) == (7, False)


def test_generated_names_and_numbers_in_a_frame_arrive_whole(village):
    chance = random.Random(1)
    for _ in range(30):
        names = [f"p{i}" + "".join(chance.choices("\"',;\\ =#é北\x7f", k=5)) + "x" for i in range(4)]
        rates = [round(chance.uniform(1, 3), chance.choice([3, 17])) for _ in names]
        frame = pd.DataFrame({"name": names, "reproduction_rate": rates})
        result = fadeout.run(village | {"title": names[0], "points": {
            "file": frame.set_index("name") if chance.random() < 0.5 else frame}})
        assert result["point_name"].values.tolist() == names
        assert result["reproduction_rate"].values.tolist() == rates
        assert stored(result)["title"] == names[0]


def test_frames_stand_for_places_movement_and_series(village):
    del village["parameters"]["reproduction_rate"]
    found = stored(fadeout.run(village | {
        "start_date": datetime.date(2027, 1, 1),
        "places": pd.DataFrame({"name": ["001", "b"], "population": [50, 60]}),
        "movement": {"file": pd.DataFrame({"from": ["001"], "to": ["b"], "share": [0.1]})},
        "series": [{"parameter": "reproduction_rate", "file": pd.DataFrame(
            {"reproduction_rate": [1.0, 2.0]}, index=pd.DatetimeIndex(
                ["2027-01-01", "2027-12-31"], name="date"))}]}))
    assert [place["name"] for place in found["place"]] == ["001", "b"]
    assert (found["movement"]["share"], found["series"][0]["days"]) == ([0.1], [0, 364])


@pytest.mark.parametrize("change, cause", [
    ({"populaton": 5}, "did you mean 'population'"), ({"seed": None}, "leave the key out"),
    ({"days": datetime.datetime(2027, 1, 1, 12)}, "time of day"),
    ({"population": float("nan")}, "population = nan"), ({"title": "\ud800"}, "Unicode"),
    ({"points": pd.DataFrame({"name": ["a"], "incubation_days": [1.234]})}, "whole number"),
    ({"grid": pd.DataFrame({"a": [1]})}, "only for a `file`"), ({"title": {1, 2}}, "no value")])
def test_bad_input_raises_an_error_that_pickles(village, change, cause):
    with pytest.raises(fadeout.InputError, match=cause) as caught:
        fadeout.run(village | change)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy) is fadeout.InputError and str(copy) == str(caught.value)


def test_the_programs_warning_names_the_callers_line(village):
    with pytest.warns(fadeout.InputWarning, match="rounds to no case") as caught:
        fadeout.run(village, {"initial.prevalence": 0.001})
    assert caught[0].filename == __file__


def test_each_row_gives_what_a_run_with_its_values_does(village):
    village["grid"] = {"population": [10, 20]}
    samples = pd.DataFrame({"population": [80, 90, 80], "initial.cases": 5}, index=list("abc"))
    found = fadeout.evaluate(village, samples)
    assert found.index.tolist() == list("abc") and found.loc["a"].equals(found.loc["c"])
    with pytest.warns(fadeout.InputWarning, match="fixes population"):
        alone = fadeout.run(village, samples.loc["b"].to_dict())
    assert found.loc["b"].tolist() == alone["outcome_mean"].values[0].tolist()
    own = fadeout.evaluate(village, samples, independent=True)
    assert own.loc["a"].tolist() == pytest.approx(found.loc["a"].tolist(), rel=1e-9)
    assert own.loc["a", "new_cases"] != own.loc["c", "new_cases"]


@pytest.mark.parametrize("samples, cause", [
    ({"population": [50, 0.5]}, "population = 0.5 in row 1"),
    ({"population": [50, None]}, "not a finite number in row 1"),
    ({"population": ["50"]}, "hold numbers"), ({"population": []}, "at least one row"),
    ({"recovery_rate": [0.1]}, r"\[grid\] varies population"), ({"rate": [1]}, "unknown key")])
def test_bad_samples_are_refused(village, samples, cause):
    with pytest.raises(fadeout.InputError, match=cause):
        fadeout.evaluate(village | {"grid": {"population": [10, 20]}}, pd.DataFrame(samples))


def test_salib_finds_our_own_sobol_indices(village):
    bounds = {"reproduction_rate": [1, 4], "recovery_rate": [0.005, 0.03],
              "stability_index": [0, 3]}
    village |= {"kernel": "deterministic", "uncertainty": {
        "method": "sobol", "samples": 2048,
        "parameters": {key: {"distribution": "uniform", "min": low, "max": high}
                       for key, (low, high) in bounds.items()}}}
    problem = {"num_vars": 3, "names": list(bounds), "bounds": list(bounds.values())}
    samples = sobol_samples.sample(problem, 2048, calc_second_order=False, seed=1)
    found = fadeout.evaluate(village, pd.DataFrame(samples, columns=list(bounds)))
    theirs = sobol_indices.analyze(problem, found["final_prevalence"].to_numpy(),
                                   calc_second_order=False, seed=1)
    ours = fadeout.run(village).sel(point=0, outcome="final_prevalence")
    assert ours["sobol_first"].values == pytest.approx(theirs["S1"], abs=0.02)
    assert ours["sobol_total"].values == pytest.approx(theirs["ST"], abs=0.02)


def test_whole_number_codes_label_the_rows_of_a_matrix(village):
    codes = [101, 102, 103]
    study = village | {"places": pd.DataFrame({"name": codes, "population": [30, 40, 50]})}
    shares = pd.DataFrame([[0, 0, 0.1], [0, 0, 0.2], [0, 0, 0]], index=codes, columns=codes)
    trips = pd.DataFrame({"from": [101, 102], "to": [103, 103], "share": [0.1, 0.2]})
    found, expected = (fadeout.run(study | {"movement": one})
                       for one in (shares.loc[[102, 101, 103]], trips))
    assert (found["new_cases"] == expected["new_cases"]).all()
    with pytest.raises(fadeout.InputError, match="transposed"):
        fadeout.run(study | {"movement": shares.T.rename_axis(columns="origin")})


@pytest.mark.parametrize("span", [datetime.timedelta(weeks=2), pd.Timedelta(days=14),
                                  np.timedelta64(2, "W"), np.timedelta64(14 * 24, "h")])
def test_a_span_of_time_counts_as_days(village, span):
    assert stored(fadeout.run(village | {"days": span}))["days"] == 14
    with pytest.raises(fadeout.InputError, match="give days"):
        fadeout.run(village | {"days": np.timedelta64(2, "M")})


def test_arrays_of_pandas_and_dates_in_an_index_without_a_name_are_read(village):
    rates = pd.DataFrame({"recovery_rate": [0.01, 0.02]},
                         index=pd.to_datetime(["2027-01-01", "2027-12-31"]))
    found = stored(fadeout.run(village | {
        "start_date": "2027-01-01", "parameters": {"reproduction_rate": 1.2},
        "series": [{"parameter": "recovery_rate", "file": rates}],
        "points": {"name": pd.array(["N", "S"], dtype="string"),
                   "population": pd.array([50, 60], dtype="Int64")}}))
    assert found["series"][0]["values"] == [0.01, 0.02]
    assert found["points"] == {"name": ["N", "S"], "population": [50, 60]}


def test_a_path_may_begin_at_home(village, tmp_path, monkeypatch):
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "t.csv").write_text("name,population\nN,50\n")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    fadeout.run(village | {"points": {"file": "~/t.csv"}}, output="~/a.h5")
    assert (tmp_path / "home" / "a.h5").exists()
    assert list(fadeout.table("~/a.h5")["population"]) == [50]


def test_a_day_that_xarray_has_masked_is_missing_in_the_table(village):
    result = fadeout.run(village, {"population": 20, "days": 500})
    days = fadeout.table(result, "replicates")["fadeout_day"]
    decoded = fadeout.table(xr.decode_cf(result), "replicates")["fadeout_day"]
    assert list(decoded.fillna(-1)) == list(days) and 0 < decoded.isna().sum() < len(days)


def test_a_scenario_file_as_a_dict_means_the_same_from_any_folder():
    harness.fadeout("import", "--example", "-o", "examplia")
    country = fadeout.scenario("examplia/country.toml")
    assert country["days"] == datetime.date(2024, 12, 31)
    small = {"population": 100, "replicates": 1}
    with warnings.catch_warnings(action="ignore"):
        assert stored(fadeout.run(country, small)) == stored(
            fadeout.run("examplia/country.toml", small))
    with pytest.raises(fadeout.InputError, match="missing.toml"):
        fadeout.scenario("missing.toml")
