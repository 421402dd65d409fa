"""A finished study grows, and has the bits of a fresh run."""

import random
import re
import shutil
from pathlib import Path

import pytest

from harness import (ENDEMIC, ROOT, assert_same_bits, attributes, data_sets, fadeout, journal_of,
                     run, sets, size_of, write)
from studies import CAMPAIGN, STUDIES

MDA = "[[intervention]]\nname = 'mda'\ntype = 'mass_treatment'\nevery = 100\nunit_cost = 1\n"


def uncertain(method, samples):
    return (f"[uncertainty]\nmethod = '{method}'\nsamples = {samples}\n"
            "parameters.recovery_rate = { distribution = 'uniform', min = 0.01, max = 0.03 }\n"
            "parameters.mean_age = { distribution = 'uniform', min = 20, max = 30 }\n")


def country(rows, coverages, more=""):
    strategies = "".join(f"[[strategy]]\nname = 'at {one}'\nmda.coverage = {one}\n"
                         for one in coverages)
    return (ENDEMIC + MDA + strategies + more
            + f"[points]\nname = {list(rows)}\npopulation = {list(rows.values())}\n")


def extend(text, *words, **options):
    """Extends out.h5, checks it against a fresh run, and returns the runs that were kept."""
    path = write("s.toml", text)
    said = fadeout("run", path, "-o", "out.h5", "--extend", *words, **options).stderr
    assert_same_bits(data_sets("out.h5"), run(path, *words, output="fresh.h5"))
    for name in ("scenario", "results_revision", "warnings"):
        assert attributes("out.h5").get(name) == attributes("fresh.h5").get(name)
    assert not list(Path().glob("out.h5.*"))
    return int(re.search(r"extending out.h5: (\d+) runs", said)[1])


@pytest.mark.parametrize("name", STUDIES)
def test_every_kind_of_study_takes_more_replicates(name):
    before = run(write("s.toml", STUDIES[name]))
    replicates = int(re.search(r"replicates = (\d+)", STUDIES[name])[1])
    particles = re.search(r"particles = (\d+)", STUDIES[name])
    more = max(replicates + replicates // 2, 20 * int(particles[1]) if particles else 0)
    runs = before["replicates_run"].sum() * len(before["sample"])
    assert extend(STUDIES[name], *sets(replicates=more)) * (int(particles[1]) if particles else 1) \
        == runs


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_more_samples_keep_the_earlier_ones(method):
    before = run(write("s.toml", CAMPAIGN + uncertain(method, 16)), *sets(replicates=6))
    kept = extend(CAMPAIGN + uncertain(method, 32), *sets(replicates=9), ranks=2)
    assert kept == before["fadeout_day"].size


def test_a_table_of_draws_may_grow():
    text = CAMPAIGN + "[uncertainty]\nmethod = 'table'\nfile = 'draws.csv'\n"
    draws = [f"{0.01 + i / 1000}\n" for i in range(12)]
    write("draws.csv", "recovery_rate\n" + "".join(draws[:7]))
    run(write("s.toml", text), *sets(replicates=20))
    write("draws.csv", "recovery_rate\n" + "".join(draws))
    assert extend(text, *sets(replicates=20)) == 4 * 7 * 20


@pytest.mark.parametrize("seed", range(6))
def test_rows_and_strategies_may_come_go_and_change(seed):
    chance = random.Random(seed)
    more = chance.choice(["", uncertain("random", 5)])
    words = sets(kernel=chance.choice(["individual", "binomial"]),
                 output__replicates=chance.choice(["true", "false"]))
    samples = 5 if more else 1
    before = {}
    for replicates in sorted(chance.choices([3, 12, 64, 65, 140], k=3)):
        rows = {name: chance.choice([80, 80, 80, 120]) for name in chance.sample("abcde", 3)}
        coverages = chance.sample([0, 0.2, 0.5, 0.8], chance.randint(2, 3))
        points = {(*row, coverage): replicates for row in rows.items() for coverage in coverages}
        kept = extend(country(rows, coverages, more), *words, *sets(replicates=replicates))
        assert kept == samples * sum(before.get(point, 0) for point in points)
        before = points


def test_a_corrected_district_is_the_only_one_calibrated_and_run_again():
    text = ("model = 'garki'\npopulation = 200\ndays = 100\nreplicates = 70\n[calibrate]\n"
            "[points]\nname = ['a', 'b', 'c']\n'calibrate.prevalence' = [0.2, %s, 0.4]")
    run(write("s.toml", text % 0.3))
    said, records = journal_of("run", write("s.toml", text % 0.35), "--extend")
    assert "140 runs" in said
    # The three factors of the file come first.
    assert [kind for kind, _ in records].count("calibration") == 3 + 1
    assert_same_bits(data_sets("out.h5"), run("s.toml", output="fresh.h5"))


def test_a_merged_or_compressed_file_can_be_extended():
    words = [write("s.toml", CAMPAIGN), *sets(output__compression=3)]
    for k in range(3):
        fadeout("run", *words, "--shard", f"{k}/3", "-o", f"{k}.h5")
    fadeout("merge", "-o", "out.h5", "0.h5", "1.h5", "2.h5")
    assert extend(CAMPAIGN, *sets(replicates=400)) == 4 * 300


def test_the_journal_of_a_stopped_study_is_extended_only_if_asked():
    journal_of("run", write("s.toml", CAMPAIGN))
    Path("out.h5").unlink()
    shutil.copy("kept.journal", "out.h5.journal")
    assert "--extend" in fadeout("run", "s.toml", "-o", "out.h5", *sets(replicates=400),
                                 status=2).stderr
    assert extend(CAMPAIGN, *sets(replicates=400)) == 4 * 300


def test_a_stopped_extension_leaves_the_result_and_resumes():
    before = run(write("s.toml", CAMPAIGN))
    words = sets(replicates=30000)
    fadeout("run", "s.toml", "-o", "out.h5", "--extend", *words, "--threads", 1, "--max-time", 0.3,
            status=75)
    assert_same_bits(data_sets("out.h5"), before)
    assert extend(CAMPAIGN, *words) >= 4 * 300


@pytest.mark.parametrize("words, cause", [
    (sets(seed=2), "another seed"), (sets(days=300), "length"), (sets(replicates=2), "fewer"),
    (sets(output__every=7), "[output]"), (sets(uncertainty__samples=20), "random, sobol and table"),
    ([*sets(replicates=9), "--force"], "only one"),
    ([*sets(replicates=9), "--shard", "0/2"], "merge the shards")])
def test_what_cannot_be_extended_is_refused_and_left_as_it_is(words, cause):
    text = ENDEMIC.replace("replicates = 300", "replicates = 4") + uncertain("lhs", 10)
    run(write("s.toml", text))
    before = Path("out.h5").read_bytes()
    assert cause in fadeout("run", "s.toml", "-o", "out.h5", "--extend", *words, status=2).stderr
    assert Path("out.h5").read_bytes() == before and not list(Path().glob("out.h5.*"))


def test_a_released_file_is_told_that_it_lacks_the_sums():
    released = ROOT / "tests" / "data" / "revision-3" / "sobol.h5"
    shutil.copy(released, "out.h5")
    path = write("s.toml", attributes("out.h5")["scenario"])
    error = fadeout("run", path, "-o", "out.h5", "--extend", *sets(replicates=99), status=2).stderr
    assert "did not keep the sums" in error
    assert Path("out.h5").read_bytes() == released.read_bytes()


@pytest.mark.parametrize("words", [sets(replicates=1), sets(replicates=64), sets(replicates=65),
                                   sets(replicates=3000, population=100000, kernel="binomial")])
def test_the_sums_at_most_double_a_default_file(words):
    data = run(write("s.toml", ENDEMIC + "[grid]\nreproduction_rate = [1, 1.5, 2, 3, 5]"), *words)
    assert data["tallies"].nbytes < size_of("out.h5") / 2
