"""Reading result files: with fadeout, with other tools, and in later releases."""

import json
import re
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import (ENDEMIC, ROOT, TABLES, as_json, assert_same_bits, attributes, call, data_sets,
                     example, fadeout, rows_of, run, sets, write)
from manual import blocks
from studies import CAMPAIGN, STUDIES, TRAITS

STORED = ROOT / "tests" / "data"
READERS = [["summary", "f.h5"], ["export", "f.h5", "points"], ["report", "f.h5"],
           ["merge", "-o", "m.h5", "f.h5"],
           ["mortality", TABLES / "cohen-garki.csv", "--results", "f.h5"]]


def exported(table, path="out.h5"):
    return rows_of(fadeout("export", path, table).stdout)


def numbers(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def test_the_tables_hold_the_files_numbers_exactly():
    data = run(write("s.toml", STUDIES["sobol"]), *sets(replicates=4))
    for table, column, expected in [
            ("points", "fadeout_probability_high", data["fadeout_probability_high"]),
            ("points", "population", data["population"]),
            ("series", "prevalence_q0.75", data["prevalence_quantile"][:, 3]),
            ("series", "mda.coverage", data["mda.coverage"].repeat(len(data["day"]))),
            ("replicates", "peak_prevalence", data["peak_prevalence"]),
            ("samples", "new_cases", data["new_cases"].mean(2)),
            ("samples", "reproduction_rate", np.tile(data["reproduction_rate"], 4))]:
        assert np.array_equal(numbers(exported(table), column), expected.ravel()), column
    outcomes, factors = (data[name].astype(str).tolist() for name in ("outcome", "factor"))
    rows = exported("sensitivity")
    assert len(rows) == data["sobol_total"].size
    np.testing.assert_array_equal(numbers(rows, "sobol_total"), [
        data["sobol_total"][int(row["point"]), outcomes.index(row["outcome"]),
                            factors.index(row["factor"])] for row in rows])
    fadeout("export", "out.h5", "series", "-o", "series.json")
    assert [row["prevalence_mean"] for row in json.loads(Path("series.json").read_text())] == list(
        data["prevalence_mean"].ravel())


def test_series_have_their_dates_and_ages():
    run(example("kisumu"))
    last = exported("series")[-1]
    assert last["date"] == "1975-03-31" and 0 < float(last["prevalence_age_1-5"]) < 1


@pytest.mark.parametrize("name", ["=SUM(A1)", "@a", "-2+3", '+"x", y', "a/b <i>é"])
def test_a_name_stays_text(name):
    key = json.dumps(name + ".coverage", ensure_ascii=False)
    scenario = write("s.toml", ENDEMIC + f"""
        [[intervention]]
        name = {json.dumps(name)}
        type = "mass_treatment"
        [uncertainty]
        method = "lhs"
        samples = 8
        parameters = {{ {key} = [0.1, 0.9] }}""")
    run(scenario, *sets(replicates=5))
    guarded = ("'" if name[0] in "=@-+" else "") + name + ".coverage"
    assert exported("sensitivity")[0]["factor"] == guarded and guarded in exported("samples")[0]
    assert as_json("export", "out.h5", "sensitivity")[0]["factor"] == name + ".coverage"


def test_the_exported_scenario_reproduces_the_file_without_its_tables():
    write("r.csv", "day,rate\n0,0.02\n77,0.0301\n")
    write("draws.csv", "stability_index\n0.5\n1.25\n")
    expected = run(write("s.toml", CAMPAIGN + """
        [[series]]
        parameter = "recovery_rate"
        file = "r.csv"
        column = "rate"
        period = 100
        [uncertainty]
        method = "table"
        file = "draws.csv"
        """), *sets(seed=2**64 - 1, mda__every=33))
    for table in Path().glob("*.csv"):
        table.unlink()
    again = write("again.toml", fadeout("export", "out.h5", "scenario").stdout)
    assert_same_bits(run(again, output="again.h5"), expected)
    assert attributes("again.h5")["seed"] == str(2**64 - 1)


def test_export_does_not_overwrite_a_result():
    before = run(write("s.toml", ENDEMIC))
    assert "HDF5" in fadeout("export", "out.h5", "points", "-o", "out.h5", status=2).stderr
    assert_same_bits(data_sets("out.h5"), before)


@pytest.mark.parametrize("words", READERS, ids=lambda words: words[0])
def test_a_truncated_foreign_or_newer_file_gets_a_clear_error(words):
    whole = (STORED / "format-1.h5").read_bytes()
    for content, cause in [(whole[:-500], "truncated"), (whole[:30], "truncated"),
                           (b"", "not an HDF5 file"), (b"day,value\n", "not an HDF5 file")]:
        write("f.h5", content)
        error = fadeout(*words, status=2).stderr
        assert re.fullmatch(f"fadeout: error: f.h5: .*{cause}.*\n", error)
    with h5py.File("f.h5", "w") as file:
        file["point"] = [0]
    assert "not a fadeout result" in fadeout(*words, status=2).stderr
    with h5py.File(write("f.h5", whole), "r+") as file:
        file.attrs["format_version"] = 2
    assert "format 2, which is newer" in fadeout(*words, status=2).stderr


def test_the_stored_file_of_format_1_opens_whole():
    stored = STORED / "format-1.h5"
    data = data_sets(stored)
    assert [point["fadeout_probability"] for point in as_json("summary", stored)["points"]] == list(
        data["fadeout_probability"])
    for table, name, column in [("series", "prevalence_mean", "prevalence_mean"),
                                ("replicates", "fadeout_day", "fadeout_day")]:
        assert np.array_equal(numbers(exported(table, stored), column), data[name].ravel())
    assert len(exported("sensitivity", stored)) == data["prcc"].size
    fadeout("check", write("s.toml", fadeout("export", stored, "scenario").stdout))


def test_the_stored_shards_of_format_1_merge_to_the_stored_file():
    fadeout("merge", "-o", "merged.h5", *STORED.glob("format-1.shard-*.h5"))
    merged, stored = data_sets("merged.h5"), data_sets(STORED / "format-1.h5")
    assert_same_bits({name: merged[name] for name in stored}, stored)


@pytest.mark.parametrize("text", [STUDIES["sobol"], STUDIES["splitting"], TRAITS],
                         ids=["sobol", "splitting", "ages"])
def test_xarray_and_ncdump_see_named_dimensions(text):
    xarray = pytest.importorskip("xarray")
    data = run(write("s.toml", text), *sets(replicates=3))
    with xarray.open_dataset("out.h5", engine="netcdf4") as file:
        assert set(file.variables) == set(data) and set(file.dims) <= set(data)
        assert file["fadeout_probability"].dims == ("point",)
        assert all(file[name].dtype.kind in "ifOU" for name in data)
        assert file.attrs["format_version"] == 1 and "model = " in file.attrs["scenario"]
    listing = call("ncdump", "out.h5").stdout
    assert "double outcome_mean(point, outcome)" in listing and "phony" not in listing


@pytest.mark.parametrize("language, interpreter", [("python", sys.executable), ("r", "Rscript")])
def test_the_manuals_snippets_read_a_result(language, interpreter):
    if not shutil.which(interpreter):
        pytest.skip(f"{interpreter} is not installed; tools/setup installs it")
    data = run(example("kankiya"), *sets(replicates=50), output="kankiya.h5")
    printed = call(interpreter, write("snippet", blocks("read-the-results.md", language)[0])).stdout
    found = [float(word) for word in re.findall(r"\d+\.\d+(?:e-\d+)?", printed)]
    for expected in (data["fadeout_probability"][0], data["prevalence_mean"][0, 36]):
        assert any(value == pytest.approx(expected, rel=1e-5) for value in found), printed
