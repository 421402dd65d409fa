"""What the package returns, against what the program writes."""

import os
import pickle
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import rcParams
from matplotlib.figure import Figure

import fadeout
import harness
from harness import assert_same_bits, write
from studies import STUDIES

pytestmark = pytest.mark.filterwarnings("ignore::fadeout.InputWarning")
KINDS = ["imperial", "uncertain region", "decision", "sobol", "precision", "splitting", "traits"]


def arrays_of(result):
    return {name: (np.array([text.encode() for text in own.values], dtype=object)
                   if own.dtype.kind in "OUT" else own.values)
            for name, own in result.variables.items()}


@pytest.mark.parametrize("name", KINDS)
def test_a_dict_gives_the_bits_and_the_tables_of_the_program(name):
    result = fadeout.run(tomllib.loads(STUDIES[name]))
    assert os.listdir() == []
    assert_same_bits(arrays_of(result), harness.run(write("s.toml", STUDIES[name])))
    xr.testing.assert_identical(fadeout.open("out.h5").assign_attrs(result.attrs), result)
    said = [row["text"] for row in harness.as_json("summary", "out.h5")["answer"]]
    assert fadeout.answer(result).splitlines() == said
    for table in ["points", "samples", "series"] + ["replicates"] * (name != "splitting"):
        harness.fadeout("export", "out.h5", table, "-o", "table.csv")
        pd.testing.assert_frame_equal(
            fadeout.table(result, table).replace("", np.nan),
            pd.read_csv("table.csv"), check_dtype=False, rtol=1e-12, atol=0)


def test_keys_and_names_are_coordinates(village):
    village |= {"strategy": [{"name": "a/b"}, {"name": "c", "recovery_rate": 0.1}],
                "grid": {"stability_index": [0, 1, 2], "population": [50, 60]}}
    result = fadeout.run(village)
    assert {"strategy", "population", "day", "outcome"} <= set(result.coords)
    assert result["population"].values[:2].tolist() == [50, 60]
    assert result["prevalence_mean"].dims == ("point", "day")
    assert xr.decode_cf(result)["fadeout_day"].min() >= 0


def test_an_output_is_kept_and_protected(village):
    kept = fadeout.run(village, output="a.h5")
    assert_same_bits(arrays_of(kept), arrays_of(fadeout.run(village)))
    with pytest.raises(fadeout.InputError, match="another scenario"):
        fadeout.run(village, {"seed": 2}, output="a.h5")
    with pytest.raises(fadeout.InputError, match="HDF5 file"):
        fadeout.report(kept, "a.h5")
    assert fadeout.run(village, {"seed": 2}, output="a.h5", force=True).attrs["seed"] == "2"
    with pytest.raises(fadeout.InputError, match="text.h5"):
        fadeout.open(write("text.h5", "no result"))


def test_a_result_survives_pickling_and_transposing_but_not_cutting(village):
    result = fadeout.run(village | {"grid": {"population": [50, 60]}})
    expected = fadeout.table(result, "series")
    for same in (pickle.loads(pickle.dumps(result)), result.transpose(),
                 result.assign(own=2 * result["new_cases"])):
        pd.testing.assert_frame_equal(fadeout.table(same, "series"), expected)
    for other in (result.isel(point=[1, 0]), result.isel(day=slice(3)), result.isel(point=0)):
        with pytest.raises(fadeout.InputError, match="whole result"):
            fadeout.table(other, "series")


def test_check_and_solve_give_the_programs_figures():
    path = harness.example("island")
    found, printed = fadeout.check(path), harness.as_json("check", path)
    assert set(found) == set(printed) and found["runs"] == printed["runs"]
    solved = fadeout.solve(fadeout.example("island"), {"solve.tolerance": 0.05})
    assert os.listdir() == []
    document = harness.as_json("solve", path, "--set", "solve.tolerance=0.05")
    assert fadeout.answer(solved) == document["answer"][0]["text"]
    with pytest.raises(fadeout.InputError, match="no answer"):
        fadeout.answer(pd.DataFrame())
    printed = document["points"]
    assert solved["status"].tolist() == [row["status"] for row in printed]
    assert solved["value"].dropna().tolist() == [
        row["value"] for row in printed if row["value"] is not None]


def test_a_fit_takes_a_frame_and_gives_a_scenario_and_draws_that_run(village):
    truth = fadeout.run(village, {"kernel": "deterministic", "reproduction_rate": 3})
    surveys = pd.DataFrame({"day": truth["day"][4::4], "examined": 1000,
                            "prevalence": truth["prevalence_mean"][0, 4::4]})
    fit = fadeout.fit(village | {"fit": {"observations": surveys, "parameters": {
        "reproduction_rate": {"min": 1, "max": 6}}}}, samples=30)
    assert os.listdir() == [] and len(fit.observations) == 5 and fit.goodness["deviance"] < 1e-3
    assert fit.estimates["value"].tolist() == pytest.approx([3], rel=1e-3)
    carried = fadeout.run(fit.scenario | {"uncertainty": {"method": "table", "file": fit.draws}})
    assert np.array_equal(carried["reproduction_rate"], fit.draws["reproduction_rate"])


def test_the_report_is_the_programs_and_leaves_matplotlib_alone():
    style = dict(rcParams)
    result = fadeout.run(harness.example("island"), {"replicates": 20}, output="a.h5")
    fadeout.solve(harness.example("island"), {"solve.tolerance": 0.1}, output="b.h5")
    fadeout.report(["b.h5", result], "own.html")
    harness.fadeout("report", "a.h5", "b.h5", "-o", "its.html",
                    env={"FADEOUT_PYTHON": sys.executable})
    assert open("own.html").read() == open("its.html").read()
    figure, = fadeout.plots.cost_against_effect(result)
    assert isinstance(figure, Figure) and figure.axes[0].get_xlabel() == "Cases averted"
    assert fadeout.plots.ages(result) == []
    assert dict(rcParams) == style


def test_each_plot_is_drawn_for_a_study_that_has_it():
    region, grid = (fadeout.run(tomllib.loads(STUDIES[name]))
                    for name in ("uncertain imperial region", "sobol"))
    plots = fadeout.plots
    for plot in (plots.prevalence, plots.fadeout_over_time, plots.strategies, plots.ages,
                 plots.places, plots.transmission, plots.sensitivity):
        assert plot(region) or plot(grid), plot.__name__
    assert len(plots.figures(grid)) > len(plots.grid(grid)) > 0


def test_a_result_can_be_extended_to_that_of_a_larger_study(village):
    fadeout.run(village, {"replicates": 70}, output="a.h5")
    larger = fadeout.run(village, {"replicates": 150}, output="a.h5", extend=True)
    assert_same_bits(arrays_of(larger), arrays_of(fadeout.run(village, {"replicates": 150})))
    with pytest.raises(fadeout.InputError, match="needs output"):
        fadeout.run(village, extend=True)
