"""Every feature works with every other, or is refused for a reason that `fadeout limits` lists.

tests/python/test_pairs.py checks every pair with every model and kernel. Here a few are also run,
and each change to the source chooses others: the seed is git's name for the tree, unless
FADEOUT_SEED gives one. With FADEOUT_THOROUGH=1 all are run.
"""

import os
import random
import re
from pathlib import Path

import pytest

from features import ENGINES, scenario_text, surveys_for
from harness import ROOT, THOROUGH, as_json, assert_same_bits, call, data_sets, fadeout, write
from manual import text_of
from pairs import FITS, PAIRS, assert_names_a_cause, causes_of_refusal

COMMANDS = {"solve", *FITS}
OUTPUTS = {"age groups", "covert infections"}
SEED = os.environ.get("FADEOUT_SEED") or call("git", "-C", ROOT, "rev-parse", "HEAD^{tree}",
                                              status=None).stdout.strip()


def attempt(engine, names):
    """Returns the data sets, or those of the solution, or a fit's figures. It returns the error if
    the scenario is refused."""
    command = "fit" if FITS & set(names) else "solve" if "solve" in names else "run"
    write("seen.csv", surveys_for(names))
    write("s.toml", scenario_text(engine, names))
    for path in Path().glob("out*"):
        path.unlink()
    more = ["--samples", 0, "--format", "json"] if command == "fit" else []
    done = fadeout(command, "s.toml", "-o", "out", *more, status=None)
    assert done.returncode in (0, 2), (names, done.stderr)
    if done.returncode == 0:
        return done.stdout if command == "fit" else data_sets("out")
    assert not list(Path().glob("out*")), names
    assert re.search(r"fadeout: error: s\.toml(:\d+)?: .{25}", done.stderr), (names, done.stderr)
    return ValueError(done.stderr)


def check_what_reads_it(found, with_report):
    assert fadeout("summary", "out").stdout and fadeout("summary", "out", "--all").stdout
    assert len(as_json("export", "out", "points")) == len(found["point"])
    tables = {"series": "day", "replicates": "fadeout_day", "samples": "sample",
              "sensitivity": "factor", "places": "place",
              "place_series": "prevalence_by_place", "burden": "year", "years": "year",
              "burden_totals": "year"}
    for table, needs in tables.items():
        fadeout("export", "out", table, status=0 if needs in found else 2)
    if with_report:
        fadeout("report", "out", "-o", "out.html")


def check_shards_of_its_stored_scenario(found):
    command = "solve" if "solved_value" in found else "run"
    write("stored.toml", fadeout("export", "out", "scenario").stdout)
    for shard in range(2):
        fadeout(command, "stored.toml", "-o", f"out.{shard}", "--shard", f"{shard}/2",
                "--threads", 1 + 2 * shard)
    fadeout("merge", "-o", "out.merged", "out.0", "out.1")
    assert_same_bits(data_sets("out.merged"), found)


def differs(found, other):
    return sorted(found) != sorted(other) or any(
        values.dtype != object and values.tobytes() != other[name].tobytes()
        for name, values in found.items())


def may_change_nothing(engine, names):
    """Returns whether one feature of a pair has no part in the result, and none in the answer."""
    is_deterministic = engine[1] == "deterministic"
    return any([set(names) & COMMANDS,
                set(names) == {"calibration", "calibration on a day"},
                is_deterministic and set(names) & {"covert infections", "precision"}])


@pytest.mark.parametrize("engine", ENGINES, ids="-".join)
def test_each_pair_of_features_works_or_is_refused(engine):
    print(f"FADEOUT_SEED={SEED}")
    chance = random.Random(f"{SEED} {engine}")
    alone = {}
    for names in PAIRS if THOROUGH else chance.sample(PAIRS, 8):
        found = attempt(engine, names)
        is_refused = isinstance(found, ValueError)
        causes = causes_of_refusal(engine, names)
        is_unused = set(names) & COMMANDS and set(names) & OUTPUTS
        assert is_refused == bool(causes) or is_unused and not is_refused, (names, found)
        if is_refused:
            assert_names_a_cause(str(found), causes, names)
        if isinstance(found, dict):
            check_what_reads_it(found, with_report=THOROUGH and chance.random() < 0.05)
            check_shards_of_its_stored_scenario(found)
        if is_refused or len(names) == 1 or may_change_nothing(engine, names):
            continue
        # Neither feature may be ignored.
        for name in names:
            if name not in alone:
                alone[name] = attempt(engine, [name])
            assert differs(found, alone[name]), (names, f"is the same as {name} alone")


def test_every_model_is_paired_and_is_in_the_help_and_the_manual():
    said = fadeout("keys", "q", status=2).stderr
    models = re.split(", | or ", said.partition("expected ")[2].strip())
    assert set(models) == {model for model, _ in ENGINES}
    for text in (fadeout("keys", "--help").stdout, (ROOT / "tools" / "reference.py").read_text(),
                 (ROOT / "packaging" / "completion.bash").read_text(), text_of("scenario.md")):
        assert [model for model in models if model not in text] == []
