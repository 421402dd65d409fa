"""What the release with results revision 3 stored opens, merges and resumes to its numbers.

That release is commit 4df8f45. releases.py made the files with it, and they are never made again.
"""

import json
import re
import shutil
from pathlib import Path

import h5py
import pytest

from harness import ROOT, as_json, assert_same_bits, attributes, data_sets, fadeout, sets
from releases import shard_words, stop_midway, words_for

STORED = ROOT / "tests" / "data" / "revision-3"
STUDIES = ["imperial", "region", "sobol", "splitting", "solve"]
FIT_FILES = ["fit-fitted.toml", "fit-draws.csv"]


def take(*patterns):
    for pattern in patterns:
        for path in STORED.glob(pattern):
            shutil.copy(path, ".")


def assert_is_released(name):
    found, stored = data_sets(f"{name}.h5"), data_sets(STORED / f"{name}.h5")
    assert_same_bits({key: found[key] for key in stored}, stored)
    assert attributes(f"{name}.h5")["results_revision"] == 3


def assert_holds(found, released):
    """JSON may gain fields, and its notes may be reworded."""
    if isinstance(released, dict):
        for key in released.keys() - {"notes", "note"}:
            assert_holds(found[key], released[key])
    elif isinstance(released, list):
        assert len(found) == len(released)
        for pair in zip(found, released):
            assert_holds(*pair)
    else:
        assert found == released


def released_json(name):
    return json.loads((STORED / f"{name}.json").read_text())


def merge(name, **options):
    return fadeout("merge", "-o", f"{name}.h5", *Path().glob(f"{name}.shard-*.h5"), **options)


@pytest.mark.parametrize("name", STUDIES)
def test_a_result_opens_with_its_figures_and_counts_as_finished(name):
    take(f"{name}.toml", f"{name}.h5")
    assert_holds(as_json("summary", f"{name}.h5"), released_json(name))
    assert as_json("export", f"{name}.h5", "points")
    assert "already finished" in fadeout(*words_for(name)).stderr
    assert Path(f"{name}.h5").read_bytes() == (STORED / f"{name}.h5").read_bytes()


def test_the_results_make_a_report():
    fadeout("report", STORED / "imperial.h5", STORED / "solve.h5", "-o", "out.html")
    assert "<img" in Path("out.html").read_text()


@pytest.mark.parametrize("name", STUDIES)
def test_shards_merge(name):
    take(f"{name}.shard-*")
    merge(name)
    assert_is_released(name)


@pytest.mark.parametrize("name", STUDIES)
def test_a_missing_shard_is_run_now_and_merges_with_the_stored_one(name):
    take(f"{name}.toml", f"{name}.shard-0-*")
    fadeout(*shard_words(name, 1))
    merge(name)
    assert_is_released(name)


@pytest.mark.parametrize("name, ranks", [*((name, 0) for name in STUDIES), ("solve", 2)])
def test_a_journal_resumes(name, ranks):
    take(f"{name}.toml", f"{name}.h5*.journal")
    assert "resuming from" in fadeout(*words_for(name), ranks=ranks).stderr
    assert_is_released(name)
    assert not list(Path().glob("*.journal"))


def test_the_journal_of_a_fit_resumes():
    take("fit.toml", "surveys.csv", "fit-*.journal")
    done = fadeout(*words_for("fit"))
    assert "resuming from" in done.stderr and not list(Path().glob("*.journal"))
    assert_holds(json.loads(done.stdout), released_json("fit"))
    for name in FIT_FILES:
        assert Path(name).read_text() == (STORED / name).read_text()


@pytest.mark.parametrize("name", ["solve", "fit"])
def test_a_search_or_a_fit_keeps_the_revision_that_it_began_with(name):
    """With unequal exposure, revision 1 has other random numbers."""
    take(f"{name}.toml", "surveys.csv")
    words = words_for(name)
    if name == "solve":
        words += [*sets(exposure_cv=0.5, population=60, days=400, solve__tolerance=0.05), "--force"]
    latest, first = (fadeout(*words, *more).stdout for more in ([], ["--revision", 1]))
    assert latest != first
    stop_midway([*words, "--revision", 1], 500)
    done = fadeout(*words)
    assert "was begun with results revision 1" in done.stderr and "resuming from" in done.stderr
    assert done.stdout == first


def test_a_fit_says_so_if_it_cannot_use_the_journal_beside_it():
    take("fit.toml", "surveys.csv", "fit-*.journal")
    [journal] = Path().glob("*.journal")
    said = fadeout(*words_for("fit"), *sets(exposure_cv=0)).stderr
    assert f"starting from the beginning: {journal} is for another" in said
    assert journal.read_bytes() == (STORED / journal).read_bytes()


def test_the_advice_on_solved_shards_of_two_revisions_works():
    take("solve.toml")
    fadeout(*shard_words("solve", 0), "--revision", 2)
    fadeout(*shard_words("solve", 1), "--revision", 3)
    advice = merge("solve", status=2).stderr
    odd = 0 if "solve.shard-0-of-2.h5 is foreign" in advice else 1
    fadeout(*shard_words("solve", odd), *re.search("run it again with (.*)", advice)[1].split())
    merge("solve")


def test_a_solved_shard_follows_the_revision_of_the_one_beside_it():
    take("solve.toml")
    fadeout(*shard_words("solve", 0), "--revision", 2)
    assert "was begun with results revision 2" in fadeout(*shard_words("solve", 1)).stderr
    merge("solve")
    assert attributes("solve.h5")["results_revision"] == 2


@pytest.mark.parametrize("name, old, new", [
    ("sobol", "population = 1000", "population = 3e9"),
    ("sobol", 'kernel = "individual"', 'kernel = "individual"\ntitle = "two\\nlines"'),
    ("sobol", "[initial]", "[initial]\ncases = 3"),
    ("region", '"Shore"', '"movement"'),
    ("region", "0.05", "1.05"),
    ("region", "[output]", "[output]\ncovert = true"),
    ("imperial", '"nothing"', '" nothing"'),
    ("imperial", 'kernel = "individual"', 'kernel = "binomial"'),
    ("solve", "recovery_rate = 0.02", "recovery_rate = 2")])
def test_a_result_opens_although_its_scenario_would_now_be_refused(name, old, new):
    """The edit stands for a check that a later release adds."""
    take(f"{name}.h5")
    with h5py.File(f"{name}.h5", "r+") as file:
        text = file.attrs["scenario"]
        assert old in text
        file.attrs["scenario"] = text.replace(old, new)
    assert fadeout("summary", f"{name}.h5").stdout
    assert len(as_json("export", f"{name}.h5", "points")) == len(data_sets(f"{name}.h5")["point"])
    Path("s.toml").write_text(fadeout("export", f"{name}.h5", "scenario").stdout)
    fadeout("check", "s.toml", status=2)
