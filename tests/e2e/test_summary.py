"""`summary` and `run` lead with the answer in words, and keep the rest behind --all."""

import re

import numpy as np
import pytest

from harness import ENDEMIC, as_json, data_sets, fadeout, run, sets, write
from studies import CAMPAIGN, DECISION, IMPERIAL, IMPERIAL_STRATEGIES

FIVE_KEYS = """
[uncertainty]
method = "{}"
samples = 32
[uncertainty.parameters]
reproduction_rate = {{ distribution = "uniform", min = 0.3, max = 1.5 }}
recovery_rate = {{ distribution = "uniform", min = 0.018, max = 0.022 }}
stability_index = {{ distribution = "uniform", min = 0.5, max = 2 }}
incubation_days = [8, 10, 12]
mda.cure = {{ distribution = "uniform", min = 0.8, max = 1 }}
"""


def paragraphs(*words):
    return [part.splitlines() for part in fadeout("summary", "out.h5", *words).stdout.split("\n\n")]


def percentages(line):
    return [float(figure) / 100 for figure in re.findall(r"([\d.]+)%", line)]


def test_the_first_lines_name_the_best_and_the_worst_point():
    printed = fadeout("run", write("s.toml", CAMPAIGN), "-o", "out.h5").stdout
    assert printed == fadeout("summary", "out.h5").stdout
    data = data_sets("out.h5")
    best, worst = paragraphs()[0]
    assert best.startswith("The chance that infection fades out by day 400 is highest with "
                           "mda.coverage = 0.3 and population = 100: ")
    assert worst.startswith("It is lowest with mda.coverage = 0 and population = 1500")
    value, low, high = (data["fadeout_probability" + end][2] for end in ("", "_low", "_high"))
    assert percentages(best) == pytest.approx([value, 0.95, low, high], abs=0.005)


@pytest.mark.parametrize("words, answer", [
    (sets(reproduction_rate=0, days=3000), "by day 3000 is 100% (95% interval 99% to 100%)."),
    (sets(recovery_rate=0, replicates=10**5), "by day 400 is 0% (95% interval 0% to 0.0038%)."),
    (sets(recovery_rate=0, kernel="deterministic"), "The prevalence on day 400 is 10%.")])
def test_one_point_is_one_sentence(words, answer):
    run(write("s.toml", ENDEMIC), *words)
    [line] = paragraphs()[0]
    assert line.endswith(answer)


def test_equal_points_keep_their_interval_and_days_are_dates():
    dated = "start_date = 2024-01-01" + CAMPAIGN.replace("mda.coverage = [0, 0.3]",
                                                         "mda.start = [2024-02-01, 2025-01-01]")
    run(write("s.toml", dated), *sets(mda__coverage=0.9))
    assert "by 2025-02-04 is highest with mda.start = 2024-02-01 and" in paragraphs()[0][0]
    run("s.toml", *sets(mda__coverage=0, recovery_rate=0))
    assert paragraphs()[0][0].endswith("is 0% (95% interval 0% to 1.3%) at every point.")


def test_a_chance_just_below_one_is_not_called_certain():
    data = run(write("s.toml", ENDEMIC), *sets(reproduction_rate=0, replicates=5000))
    assert 0.995 < data["fadeout_probability"][0] < 1
    assert " is 99." in paragraphs()[0][0]


@pytest.mark.parametrize("method, index", [
    ("lhs", "prcc"), ("sobol", "sobol_total"), ("morris", "morris_mu_star")])
def test_three_keys_are_ranked_once_and_all_has_every_ranking(method, index):
    data = run(write("s.toml", CAMPAIGN + FIVE_KEYS.format(method)), *sets(replicates=20))
    best = int(np.argmax(data["fadeout_probability"]))
    expected = [row for row in as_json("summary", "out.h5")["sensitivity"]
                if (row["point"], row["outcome"]) == (best, "fadeout_probability")]
    _, _, (title, _, *rows), notes = paragraphs()
    assert title.endswith("for the answer, with mda.coverage = 0.3 and population = 100:")
    assert [row.split()[0] for row in rows] == [row["factor"] for row in expected[:3]]
    assert [float(row.split()[1]) for row in rows] == pytest.approx(
        [row[index] for row in expected[:3]], rel=1e-3)
    assert notes[-1].startswith("`fadeout summary FILE --all` adds")
    assert not any("peak_prevalence" in note for note in notes)
    assert len(paragraphs("--all")[2]) > 60


def test_many_points_are_cut_short_except_in_csv_and_with_all():
    grid = "[grid]\nreproduction_rate = { from = 3, to = 0, count = 31 }"
    run(write("s.toml", ENDEMIC + grid))
    answer, cut, table, _ = paragraphs()
    assert "highest with reproduction_rate = 0" in answer[0] and len(table) == 1 + 24
    assert cut == ["These are the best 24 of the 31 points."] and table[-1].split()[0] == "30"
    assert len(paragraphs("--all")[1]) == len(paragraphs("--format", "csv")[0]) == 1 + 31


def test_districts_are_averaged_and_their_totals_come_first():
    data = run(write("s.toml", DECISION))
    (best, _), totals, *_ = paragraphs()
    assert best.startswith("On average over the 2 rows of [points], the chance of being free")
    assert percentages(best) == pytest.approx(
        [data["free_probability"].reshape(2, 4).mean(axis=0).max()], abs=0.005)
    assert totals[0].startswith("Over all 2 rows")


def test_far_from_elimination_the_answer_is_the_clinical_cases_averted():
    data = run(write("s.toml", IMPERIAL + IMPERIAL_STRATEGIES), *sets(replicates=8))
    answer, costs, *_ = paragraphs()
    assert answer[0] == "No strategy ends transmission in any run."
    assert f"with 'all': {data['cases_averted'][2]:.0f} (95% interval " in answer[1]
    assert costs[0].startswith("Clinical cases and costs")
