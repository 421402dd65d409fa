"""Work that an earlier release began ends with the numbers that that release would have given."""

import re
import shutil
from pathlib import Path

import pytest

from harness import ROOT, assert_same_bits, attributes, data_sets, fadeout, run, sets, write

STORED = ROOT / "tests" / "data" / "revision-1"
LATEST = int(re.search(r"latest_revision = (\d+)",
                       (ROOT / "src" / "scenario" / "revisions.hpp").read_text())[1])


@pytest.fixture(autouse=True)
def scenario():
    shutil.copy(STORED / "s.toml", ".")


def assert_is_the_stored_result(path):
    found, stored = data_sets(path), data_sets(STORED / "s.h5")
    assert_same_bits({name: found[name] for name in stored}, stored)
    assert attributes(path)["results_revision"] == 1


def merge():
    return ["merge", "-o", "s.h5", *sorted(Path().glob("s.shard-*.h5"))]


def test_each_revision_gives_its_own_numbers_on_request():
    fresh = run("s.toml", "--revision", 2)
    assert attributes("out.h5")["results_revision"] == 2
    assert (fresh["outcome_mean"] != data_sets(STORED / "s.h5")["outcome_mean"]).any()
    run("s.toml", "--revision", 1)
    assert_is_the_stored_result("out.h5")
    assert_same_bits(run("s.toml"), run("s.toml", "--revision", LATEST))


@pytest.mark.parametrize("share, ranks", [(0.01, 0), (0.4, 0), (0.4, 2), (1, 0)])
def test_a_stored_journal_resumes(share, ranks):
    whole = (STORED / "s.h5.journal").read_bytes()
    write("s.h5.journal", whole[:int(share * len(whole))])
    said = fadeout("run", "s.toml", ranks=ranks).stderr
    assert "s.h5.journal was begun with results revision 1" in said
    assert ("resuming" in said) == (share > 0.01)
    assert_is_the_stored_result("s.h5")


def test_a_stored_result_counts_as_finished():
    shutil.copy(STORED / "s.h5", ".")
    fadeout("run", "s.toml")
    assert Path("s.h5").read_bytes() == (STORED / "s.h5").read_bytes()


def test_stored_shards_merge():
    fadeout("merge", "-o", "s.h5", *STORED.glob("s.shard-*.h5"))
    assert_is_the_stored_result("s.h5")


@pytest.mark.parametrize("stored", [0, 1])
def test_a_missing_shard_follows_the_stored_one_beside_it(stored):
    shutil.copy(STORED / f"s.shard-{stored}-of-2.h5", ".")
    assert "revision 1" in fadeout("run", "s.toml", "--shard", f"{1 - stored}/2").stderr
    fadeout(*merge())
    assert_is_the_stored_result("s.h5")


def test_merge_says_how_to_mend_shards_of_two_revisions():
    fadeout("run", "s.toml", "--shard", "1/2")
    shutil.copy(STORED / "s.shard-0-of-2.h5", ".")
    advice = fadeout(*merge(), status=2).stderr
    assert "s.shard-1-of-2.h5" in advice and "--force --revision 1" in advice
    fadeout("run", "s.toml", "--shard", "1/2", "--force", "--revision", 1)
    fadeout(*merge())
    assert_is_the_stored_result("s.h5")


def test_a_study_whose_numbers_never_changed_keeps_its_revision():
    run("s.toml", *sets(kernel="deterministic", exposure_cv=0), "--revision", 2)
    assert attributes("out.h5")["results_revision"] == 1


@pytest.mark.parametrize("revision", [0, LATEST + 1, "x"])
def test_an_unknown_revision_is_refused(revision):
    assert "--revision" in fadeout("run", "s.toml", "--revision", revision, status=2).stderr
