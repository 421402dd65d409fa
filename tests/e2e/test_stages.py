"""Each stage of a study is done once, whatever the threads, ranks, shards and resumes."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from harness import (ENDEMIC, as_json, assert_same_bits, data_sets, fadeout, journal_of, records_in,
                     run, sets, write)
from studies import CAMPAIGN, UNCERTAIN


def districts(targets, model="imperial"):
    return write("s.toml", f"""
        model = '{model}'
        population = 1000
        days = 60
        replicates = 8
        [calibrate]
        [[intervention]]
        name = 'mda'
        type = 'mass_treatment'
        start = 20
        coverage = 0.5
        {"drug = 'AL'" if model == "imperial" else ""}
        [[strategy]]
        name = 'nothing'
        mda.coverage = 0
        [[strategy]]
        name = 'treat'
        [points]
        name = {[f"district {i}" for i in range(len(targets))]}
        'calibrate.prevalence' = {targets}""")


def kinds(records):
    return Counter(kind for kind, _ in records)


@pytest.mark.parametrize("threads, ranks", [(8, 0), (1, 3)])
def test_no_record_is_computed_twice_on_any_layout(threads, ranks):
    path = districts([0.2, 0.3])
    alone = journal_of("run", path, "--threads", 1, output="alone.h5")[1]
    records = journal_of("run", path, "--threads", threads, ranks=ranks)[1]
    assert len(set(records)) == len(records) and kinds(records)["calibration"] == 2
    # The runs of a search are spread over the threads, and few of them are started in vain.
    assert 2 < kinds(records)["calibration run"] <= 1.15 * kinds(alone)["calibration run"]
    assert_same_bits(data_sets("out.h5"), data_sets("alone.h5"))


def test_a_shard_prepares_only_its_own_districts():
    path = districts([0.1 + i / 50 for i in range(8)], "garki")
    for k in range(4):
        counts = kinds(journal_of("run", path, "--shard", f"{k}/4", output=f"{k}.h5")[1])
        assert (counts["calibration"], counts["preflight"], counts["summary"]) == (2, 4, 4)
    assert "warning" not in fadeout("merge", "-o", "m.h5", *(f"{k}.h5" for k in range(4))).stderr
    assert_same_bits(data_sets("m.h5"), run(path))


@pytest.mark.parametrize("study", ["calibration", "indices"])
def test_a_resume_repeats_no_task_of_any_stage(study):
    path = (districts([0.25]) if study == "calibration" else
            write("s.toml", CAMPAIGN.replace("replicates = 300", "replicates = 4") + UNCERTAIN))
    whole = journal_of("run", path, "--threads", 1, output="whole.h5")[1]
    assert kinds(whole)["calibration run" if study == "calibration" else "indices"] > 2
    content = Path("kept.journal").read_bytes()
    for size in (600, len(content) - 1):
        write("out.h5.journal", content[:size])
        resumed = journal_of("run", path, "--threads", 1, "--force")[1]
        # A block whose last record is torn is run again.
        assert kinds(resumed) - kinds(whole) <= Counter(runs=1)
        assert_same_bits(data_sets("out.h5"), data_sets("whole.h5"))


@pytest.mark.parametrize("ranks", [0, 2])
def test_all_districts_that_cannot_be_calibrated_are_named_and_the_others_kept(ranks):
    path = districts([0.2, 0.9999, 0.3, 0.9998], "garki")
    error = fadeout("run", path, "-o", "out.h5", status=2, ranks=ranks).stderr
    assert re.findall(r"at (district \d)", error) == ["district 1", "district 3"]
    assert "2 of 4 settings cannot be calibrated" in error and "s.toml" in error
    assert set(kinds(records_in("out.h5.journal"))) == {"calibration"}
    records = journal_of("run", districts([0.2, 0.25, 0.3, 0.35], "garki"))[1]
    assert kinds(records)["calibration"] == 4 + 2
    assert_same_bits(data_sets("out.h5"), run(path, output="fresh.h5"))


def test_check_gives_the_time_of_calibration_and_of_solving():
    figures = as_json("check", districts([0.2, 0.3, 0.4]))
    assert 0.5 * figures["seconds"] < figures["calibration_seconds"] < figures["seconds"]
    words = sets(solve__key="reproduction_rate", solve__min=0, solve__max=2, solve__target=0.5,
                 solve__outcome="fadeout_probability")
    assert as_json("check", write("s.toml", ENDEMIC), *words)["solve_seconds"] > 0


def like_districts(count, more=""):
    return write("s.toml", ENDEMIC.replace("days = 400", "days = 100\nkernel = 'binomial'") + f"""
        [[intervention]]
        name = 'mda'
        type = 'mass_treatment'
        start = 20
        [[strategy]]
        name = 'nothing'
        mda.coverage = 0
        [[strategy]]
        name = 'treat'
        mda.coverage = 0.6
        [points]
        name = {[f"district {i}" for i in range(count)]}
        population = {[300] * count}
        """ + more)


def total_averted(*words):
    run(*words)
    row = as_json("summary", "out.h5")["strategies"][1]
    return [float(row["cases_averted" + end]) for end in ("_low", "", "_high")]


def test_a_district_keeps_its_streams_wherever_its_row_is():
    data = run(like_districts(3), *sets(replicates=20))
    assert len({cases.tobytes() for cases in data["new_cases"][::2]}) == 3
    text = Path("s.toml").read_text().replace("'district 0', 'district 1', 'district 2'",
                                              "'district 2', 'other', 'district 0'")
    moved = run(write("s.toml", text), *sets(replicates=20))
    assert np.array_equal(moved["new_cases"][:2], data["new_cases"][4:])


def test_a_total_of_100_like_districts_is_ten_times_as_precise():
    def error(*words):
        low, value, high = total_averted(like_districts(100), *sets(replicates=100), *words)
        return (high - low) / value
    assert error("--revision", 3) / error() == pytest.approx(10, rel=0.2)


@pytest.mark.parametrize("more, small, large", [
    ("", sets(replicates=10), sets(replicates=20000)),
    ("[uncertainty]\nmethod = 'random'\n"
     "parameters.recovery_rate = { distribution = 'uniform', min = 0.018, max = 0.022 }",
     sets(replicates=2, uncertainty__samples=12), sets(replicates=2, uncertainty__samples=10000))],
    ids=["replicates", "samples"])
def test_the_interval_of_a_total_covers_the_truth(more, small, large):
    path = like_districts(12, more)
    truth = total_averted(path, *large, *sets(output__replicates="false"))[1]
    intervals = [total_averted(path, *small, *sets(seed=seed)) for seed in range(2, 102)]
    assert sum(low <= truth <= high for low, _, high in intervals) >= 90
    spread = np.std([value for _, value, _ in intervals])
    assert np.mean([high - low for low, _, high in intervals]) < 5.2 * spread
