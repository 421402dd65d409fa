"""The commands, their messages and their exit statuses."""

import json
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import (ENDEMIC, PROGRAM, ROOT, answers, as_json, assert_same_bits, attributes,
                     data_sets, example, fadeout, rows_of, run, sets, write)

COMMANDS = ["run", "check", "example", "keys", "summary", "export", "report", "merge", "fit",
            "estimate", "mortality", "solve", "convert", "track", "limits", "allocate", "import"]
EXAMPLES = sorted(path.stem for path in (ROOT / "jobs" / "scenarios").glob("*.toml"))
TREATMENT = '[[intervention]]\nname = "mda"\ntype = "mass_treatment"\nevery = 50\n'


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_of_each_command(command):
    assert f"fadeout {command} " in fadeout("--help").stdout
    assert f"Example:\n  fadeout {command} " in fadeout(command, "--help").stdout


@pytest.mark.parametrize("words, hint", [
    (["rnu"], "did you mean 'run'"),
    (["run"], "usage: fadeout run SCENARIO"),
    (["run", "s.toml", "--thread", "2"], "did you mean '--threads'"),
    (["run", "s.toml", "--threads", "0"], "from 1 to"),
    (["run", "s.toml", "--shard", "4/4"], "K from 0 to N - 1"),
    (["run", "s.toml", "--simd", "neon"], "portable, avx2, avx512 or auto"),
    (["run", "s.toml", "--max-time", "soon"], "--max-time"),
    (["run", "s.toml", "--set", "population=1e9"], "binomial"),
    (["run", "s.toml", "-o", "nowhere/out.h5"], "cannot write in the folder 'nowhere'"),
    (["run", "s.toml", "-o", "."], "not a plain file"),
    (["run", "s.toml", "-o", "s.toml", "--force"], "an input of the command"),
    (["run", "absent.toml"], "absent.toml"),
    (["example", "kankya"], "did you mean 'kankiya'"),
])
def test_bad_usage_is_status_2_and_leaves_nothing_behind(words, hint):
    write("s.toml", ENDEMIC)
    done = fadeout(*words, status=2)
    assert hint in done.stderr and done.stdout == ""
    assert os.listdir() == ["s.toml"] and Path("s.toml").read_text() == ENDEMIC


@pytest.mark.parametrize("old, new, hint", [
    ('"macdonald"', "macdonald", "put text in quotes"),
    ("prevalence = 0.1", "equilibrium = T  # as in R", "in small letters"),
    ("= 1.2", "= NA", "leave out a key"),
    ("= 1.2", "= c(1, 2)", "write a list as"),
    ("[initial]", "[season]\n[season]\n[initial]", "write [[season]] for each"),
    ("[initial]", "seed = 2\n[initial]", "at the top of the file"),
    ("[initial]\nprevalence = 0.1", "", "does not say how runs start; add [calibrate]"),
    ("[initial]", "[[intervention]]\ntype = 'bed_nets'\n[initial]", 'model, such as "imperial"')])
def test_a_newcomers_mistake_is_met_with_its_cure(old, new, hint):
    assert hint in fadeout("check", write("s.toml", ENDEMIC.replace(old, new)), status=2).stderr


def test_a_single_value_is_a_list_of_one():
    text = (ENDEMIC + "[[intervention]]\ntype = 'mass_treatment'\ncoverage = 0.5\non = <5>\n"
            "[[series]]\nname = 'rain'\nparameter = 'stability_index'\ninterpolation = 'step'\n"
            "days = <0>\nvalues = <1>\n[grid]\nrain.scale = <2>\n[output]\nquantiles = <0.5>\n"
            "[points]\nname = <'a'>\npopulation = <50>\n"
            "[uncertainty]\nmethod = 'random'\nsamples = 2\nparameters.incubation_days = <9>")
    bare, listed = (run(write("s.toml", text.translate(brackets)), *sets(replicates=2))
                    for brackets in ({60: "", 62: ""}, {60: "[", 62: "]"}))
    assert_same_bits(bare, listed)


def test_convert_keeps_the_order_of_keys_and_every_digit():
    path = write("s.toml", 'seed = 9007199254740993\nstart_date = 2027-01-01\nfit.samples = 2\n'
                 '[grid]\nb.z = [0.1, 1e-300]\n"a\\t" = { to = true }\nb.a = []\n[[x.y]]')
    assert fadeout("convert", path).stdout == (
        '{"seed": "9007199254740993", "start_date": {"$date": "2027-01-01"}, '
        '"fit": {"samples": 2}, "grid": {"b.z": [0.1, 1e-300], "a\\u0009": {"to": true}, '
        '"b.a": []}, "x": {"y": [{}]}}\n')
    inner = '[fit]\nwhere.site = "a"\nparameters.mda.cure = 1\nrows.points."b.c" = "1"'
    assert json.loads(fadeout("convert", write(path, inner)).stdout) == {"fit": {
        "where": {"site": "a"}, "parameters": {"mda.cure": 1}, "rows": {"points": {"b.c": "1"}}}}
    converted = fadeout("convert", write(path, "[uncertainty]\nposterior.keys = []")).stdout
    assert json.loads(converted) == {"uncertainty": {"posterior": {"keys": []}}}
    assert "s.toml:1: days = inf" in fadeout("convert", write(path, "days = inf"), status=2).stderr


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_built_in_and_runs_from_any_folder(name):
    text = fadeout("example", name).stdout
    assert text == example(name).read_text()
    assert name in fadeout("example").stdout
    small = sets(replicates=2, estimator__particles=10)
    done = fadeout("run", write("s.toml", text), *small, "--format", "csv")
    assert "warning" not in done.stderr
    assert len(rows_of(done.stdout)) == as_json("check", "s.toml", *small)["points"]


def test_an_invalid_grid_point_is_named_before_any_work():
    scenario = write("s.toml", ENDEMIC + "[grid]\nreproduction_rate = [1, 2, 900, 901]")
    assert "grid point 2 (reproduction_rate = 900)" in fadeout("run", scenario, status=2).stderr
    assert os.listdir() == ["s.toml"]


def test_an_intervention_after_the_last_day_gets_a_warning():
    scenario = write("s.toml", ENDEMIC + TREATMENT + "coverage = 0.5\nstart = 401")
    assert "'mda' starts after the last day" in fadeout("run", scenario, "--quiet").stderr


def test_the_stated_limits_are_accepted():
    scenario = write("s.toml", ENDEMIC)
    short = sets(days=3, replicates=1)
    for words in (sets(population=10**7), sets(population=2 * 10**9, kernel="binomial")):
        assert run(scenario, *short, *words)["prevalence_mean"][0, 0] == 0.1
    assert run(scenario, *sets(days=365250, replicates=2))["day"][-1] == 365250
    grid = "[grid]\nstability_index = { from = 1, to = 2, count = 1000000 }"
    assert as_json("check", write("s.toml", ENDEMIC + grid))["points"] == 10**6


def test_another_file_is_never_overwritten_without_force():
    scenario = write("s.toml", ENDEMIC)
    fadeout("run", scenario)
    before = Path("s.h5").read_bytes()
    assert "another scenario" in fadeout("run", scenario, *sets(seed=2), status=2).stderr
    assert Path("s.h5").read_bytes() == before
    notes = write("notes.h5", "my notes")
    assert "--force" in fadeout("run", scenario, "-o", notes, status=2).stderr
    assert notes.read_text() == "my notes"
    fadeout("run", scenario, *sets(seed=0), "--force")
    assert attributes("s.h5")["seed"] == "0"


def test_a_finished_run_is_left_untouched():
    first = fadeout("run", write("s.toml", ENDEMIC))
    before = os.stat("s.h5")
    again = fadeout("run", write("s.toml", "# reworded\n" + ENDEMIC))
    assert "already finished" in again.stderr and again.stdout == first.stdout
    assert os.stat("s.h5").st_mtime_ns == before.st_mtime_ns
    assert sorted(os.listdir()) == ["s.h5", "s.toml"]


@pytest.mark.parametrize("kernel", ["individual", "binomial"])
@pytest.mark.parametrize("replicates", [7, 300])
def test_the_tallies_are_those_of_the_replicates(kernel, replicates):
    data = run(write("s.toml", ENDEMIC), *sets(
        kernel=kernel, replicates=replicates, reproduction_rate=0.7, output__trajectories=1000,
        output__every=7))
    days, paths = data["fadeout_day"][0, 0], data["prevalence_trajectory"][0]
    assert data["day"].tolist() == [*range(0, 400, 7), 400] and days.dtype == np.int32
    assert np.array_equal(paths[:, -1], data["final_prevalence"][0, 0])
    np.testing.assert_allclose(data["prevalence_mean"][0], paths.mean(0), atol=1e-15)
    np.testing.assert_allclose(data["prevalence_sd"][0], paths.std(0, ddof=1), atol=1e-15)
    np.testing.assert_allclose(data["prevalence_quantile"][0],
                               np.quantile(paths, data["quantile"], axis=0), atol=1e-14)
    faded = days[days >= 0]
    assert data["fadeout_by_day"][0].tolist() == [
        np.sum(faded <= day) / replicates for day in data["day"]]
    assert data["fadeout_probability"][0] == len(faded) / replicates
    assert data["fadeout_day_median"][0] == np.median(faded)
    cases = 100 * np.sum(data["incidence_mean"][0, 1:] * np.diff(data["day"]))
    assert cases == pytest.approx(data["new_cases"].mean())


def test_the_deterministic_kernel_has_one_replicate_and_no_probability():
    data = run(write("s.toml", ENDEMIC), *sets(kernel="deterministic"))
    assert data["fadeout_day"].tolist() == [[[-1]]] and np.isnan(data["fadeout_probability"][0])
    assert as_json("summary", "out.h5")["points"][0]["fadeout_probability"] is None


@pytest.mark.parametrize("kernel", ["individual", "binomial", "deterministic"])
@pytest.mark.parametrize("idle", [
    TREATMENT + "protection_days = 20\nduration = 5\nnever_treated = 0.1",
    '[[intervention]]\nname = "mda"\ntype = "vector_control"\ndensity_cut = 0.5',
    '[[intervention]]\nname = "mda"\ntype = "case_detection"\nevery = 10'])
def test_an_arm_with_coverage_0_is_the_run_without_it(kernel, idle):
    plain = run(write("s.toml", ENDEMIC), *sets(kernel=kernel))
    arms = run(write("s.toml", ENDEMIC + idle + "\n[grid]\nmda.coverage = [0.5, 0]"),
               *sets(kernel=kernel))
    by_point = [name for name in answers(plain)
                if arms[name].shape != plain[name].shape and name != "point"]
    assert_same_bits({name: arms[name][1:] for name in by_point},
                     {name: plain[name] for name in by_point})
    assert not np.array_equal(arms["prevalence_mean"][0], plain["prevalence_mean"][0])


@pytest.mark.parametrize("kernel", ["individual", "binomial"])
def test_more_points_and_replicates_change_no_earlier_replicate(kernel):
    few = run(write("s.toml", ENDEMIC), *sets(kernel=kernel, replicates=37))
    many = run(write("s.toml", ENDEMIC + "[grid]\npopulation = [5000, 100]"),
               *sets(kernel=kernel, replicates=1000))
    for name in ("fadeout_day", "new_cases", "peak_prevalence"):
        assert np.array_equal(many[name][1, 0, :37], few[name][0, 0])


def test_leaving_out_the_replicates_changes_nothing_else():
    full = run(write("s.toml", ENDEMIC))
    lean = run("s.toml", *sets(output__replicates="false"))
    assert "fadeout_day" not in lean and "replicate" not in lean
    assert_same_bits(lean, {name: full[name] for name in lean})


def test_check_foresees_the_size_of_the_file_and_prints_thresholds():
    check = as_json("check", example("fadeout-curves"))
    fadeout("run", example("fadeout-curves"), "-o", "out.h5")
    assert check["runs"] == data_sets("out.h5")["fadeout_day"].size
    assert check["file_bytes"] == pytest.approx(os.path.getsize("out.h5"), rel=0.05)
    critical = as_json("check", example("kisumu"))["critical_vectorial_capacity"]
    assert critical == pytest.approx(0.022, abs=0.0005)
    ross = as_json("check", example("ross-village"))
    assert ross["limit_of_prevalence"] == pytest.approx(0.6)
    assert ross["threshold_of_mosquitoes_per_person"] == pytest.approx(40)


def test_a_terminal_gets_a_bar_and_a_log_gets_none():
    words = ["run", write("s.toml", ENDEMIC), *sets(replicates=10**9, output__replicates="false"),
             "--max-time", "1"]
    assert "\r" not in fadeout(*words, status=75).stderr
    ours, theirs = pty.openpty()
    assert subprocess.run([PROGRAM, *words], stderr=theirs).returncode == 75
    shown = os.read(ours, 65536).decode()
    assert "\r[" in shown and "runs/s" in shown and " left" in shown


@pytest.mark.parametrize("env, words, threads", [
    ({"OMP_NUM_THREADS": "3", "SLURM_CPUS_PER_TASK": "5"}, ["--threads", "4"], 4),
    ({"OMP_NUM_THREADS": "3", "SLURM_CPUS_PER_TASK": "5"}, [], 3),
    ({"SLURM_CPUS_PER_TASK": "5", "SLURM_NTASKS": "4"}, [], 5),
    ({}, [], 1)])
def test_the_thread_count_follows_option_environment_and_mask(env, words, threads):
    one_core = {min(os.sched_getaffinity(0))}
    done = fadeout("run", write("s.toml", ENDEMIC), *words, env=env,
                   preexec_fn=lambda: os.sched_setaffinity(0, one_core))
    assert attributes("s.h5")["threads"] == threads
    assert ("bound to 1 core" in done.stderr) == (threads > 1)


SPECIES = """
model = "garki"
kernel = "deterministic"
days = 400
initial.equilibrium = true
vector = [{ name = "a g", mosquito_density = 20, man_biting_habit = 0.4, mosquito_survival = 0.8 }]
"""


@pytest.mark.parametrize("key", ['"a g".mosquito_density', '"a g.mosquito_density"'])
def test_a_season_sets_the_rate_of_a_species_as_a_series_would(key):
    expected = run(write("s.toml", SPECIES + """
        [[series]]
        parameter = "a g.mosquito_density"
        interpolation = "step"
        period = 365
        days = [0, 240]
        values = [2, 20]"""))["prevalence_mean"]
    seasons = write("s.toml", SPECIES + f"""
        season = [{{ name = "dry", days = 240, {key} = 2 }}, {{ days = 125 }}]""")
    assert np.array_equal(run(seasons)["prevalence_mean"], expected)
    again = write("again.toml", fadeout("export", "out.h5", "scenario").stdout)
    assert np.array_equal(run(again)["prevalence_mean"], expected)
    assert np.ptp(run(seasons, "--set", "dry.a g.mosquito_density=20")["prevalence_mean"]) < 1e-6


def test_check_allows_for_unequal_exposure():
    facts = as_json("check", write("s.toml", ENDEMIC), *sets(reproduction_rate=0.8, exposure_cv=1))
    assert facts["reproduction_rate_with_unequal_exposure"] == 1.6
    assert "limit_of_prevalence_at_those_rates" not in facts


def test_a_run_says_what_fadeout_means_with_importation():
    scenario = write("s.toml", ENDEMIC + '[[intervention]]\ntype = "importation"\nrate = 0.1')
    assert "first day without infection" in fadeout("run", scenario).stdout


def test_a_key_of_endless_parts_is_bad_input():
    said = fadeout("check", write("s.toml", ".".join("a" * 100_000) + " = 1"), status=2).stderr
    assert "s.toml:1: a key has more than" in said


def test_a_link_to_a_file_that_is_not_there_yet_stays_a_link():
    Path("store").mkdir()
    Path("out.h5").symlink_to("store/real.h5")
    run(write("s.toml", ENDEMIC), *sets(replicates=2))
    assert Path("out.h5").is_symlink() and Path("store/real.h5").is_file()
    Path("circle.h5").symlink_to("circle.h5")
    assert "circle" in fadeout("run", "s.toml", "-o", "circle.h5", status=2).stderr


@pytest.mark.parametrize("table, named, plain", [
    ("vector", "[[vector]]\nname = 'a'\nspecies = '{}'", "[[vector]]\nname = 'a'"),
    ("spraying", "[[intervention]]\ntype = 'spraying'\ncoverage = 0.5\nproduct = '{}'",
     "[[intervention]]\ntype = 'spraying'\ncoverage = 0.5"),
    ("bed_nets", "[[intervention]]\ntype = 'bed_nets'\ncoverage = 0.5\nproduct = '{}'",
     "[[intervention]]\ntype = 'bed_nets'\ncoverage = 0.5")], ids=["species", "sprays", "nets"])
def test_a_presets_listed_values_give_what_its_name_does(table, named, plain):
    head = "model = 'imperial'\npopulation = 200\ndays = 60\nreplicates = 2\nparameters.eir = 20\n"
    rows = as_json("keys", "imperial")[f"{table}_presets"]
    for name in list(rows[0])[1:]:
        values = "".join(f"\n{row['key']} = {row[name]!r}" for row in rows)
        by_name, by_values = (run(write("s.toml", head + text))["eir_mean"]
                              for text in (named.format(name), plain + values))
        assert by_name.tolist() == by_values.tolist(), name
