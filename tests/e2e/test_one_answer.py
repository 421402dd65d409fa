"""The library decides and words the answer, and the terminal and the report only show it."""

import html
import random
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, as_json, call, fadeout, rows_of, run, sets, write
from report_page import report
from studies import IMPERIAL, IMPERIAL_STRATEGIES, UNCERTAIN

CAMPAIGN = """
model = "macdonald"
kernel = "binomial"
population = 300
days = 900
replicates = 400
calibrate.prevalence = 0.1
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 60
rounds = 6
coverage = 0.5
[[intervention]]
name = "spray"
type = "vector_control"
density_cut = 0.9
"""
STRATEGIES = """
[[strategy]]
name = "drugs"
spray.coverage = 0
[[strategy]]
name = "spraying"
mda.rounds = 0
"""
GRID = "[grid]\nmda.coverage = [0.1, 0.2, 0.95]\n"
# Drugs are best at their best coverage, and spraying is best on average over the grid.
TWO_WINNERS = CAMPAIGN + STRATEGIES + GRID
DISTRICTS = "[points]\nname = ['north', 'south']\npopulation = [60, 200]\n"
SOLVE = "[solve]\nkey = 'mda.coverage'\nmin = 0\nmax = 1\noutcome = 'fadeout_probability'\n"


def sentences(part, *files):
    return [row["text"] for row in as_json("summary", *files)["answer"] if row["part"] == part]


def lead_of(source):
    return html.unescape(re.search('<p class="lead">(.*?)</p>', source)[1])


def in_words(lines):
    """The report shows no raw key."""
    return " ".join(lines).replace("mda.coverage", "mda coverage")


def test_a_grid_holds_choices_and_is_not_averaged():
    data = run(write("s.toml", TWO_WINNERS), *sets(mda__unit_cost=1, spray__unit_cost=10),
               output="study.h5")
    drugs, spraying = data["fadeout_probability"].reshape(2, 3)
    assert drugs.max() > spraying.max() and drugs.mean() < spraying.mean()
    lead = sentences("lead", "study.h5")
    assert "is highest with 'drugs' and mda.coverage = 0.95: 100% (95% interval" in lead[0]
    page = report()
    assert lead_of(page.source) == in_words(lead)
    costs, = sentences("costs", "study.h5")
    assert costs.startswith("With mda.coverage = 0.95, starting from 'drugs', each further case")
    assert in_words([costs]) in page.text
    for words in ([], ["--all"]):
        lines = fadeout("summary", "study.h5", *words).stdout.splitlines()
        assert lines[:2] == lead and costs in lines
    for plot in ("strategies", "strategies-prevalence", "cost-and-effect-1"):
        assert "mda coverage 0.95" in " ".join(page.labels(plot))
    assert [row["text"] for row in rows_of(fadeout("export", "study.h5", "answer").stdout)] == [
        row["text"] for row in as_json("summary", "study.h5")["answer"]]


# Writes the report's pages in one process and without their plots, which take seconds.
WITHOUT_PLOTS = """
import sys
from pathlib import Path
from unittest import mock
from fadeout_report import analysis, outline, page, results

def nothing(*arguments):
    return None

plots = dict.fromkeys(["side_by_side", "prevalence", "fadeout_over_time", "sweep", "sensitivity",
                       "ages", "cases_by_age", "other_series", "cost_against_effect"], nothing)
renderer = mock.Mock(**{"panels.return_value": ([], None)})
renderer.prefixed.return_value = renderer
with mock.patch.multiple(outline, **plots):
    for name in sys.argv[1:]:
        files = name.split("+")
        contents = outline.contents_of(
            analysis.parse_analyses(Path(name + ".json").read_bytes()),
            lambda i, grid, days: results.Results(Path(files[i]), grid, days))
        sections = [one for one in contents.sections(renderer) if one.lead][:1]
        Path(name + ".html").write_text(page.page("", "", [
            outline.replace(one, pictures=[]) for one in sections]), encoding="utf-8")
"""


def test_the_terminal_and_the_report_lead_with_the_best_choice_in_every_kind_of_study():
    draw = random.Random(7)
    kinds = {
        "one": ("", []), "grid": (GRID, []), "districts": (DISTRICTS, []),
        "strategies": (STRATEGIES, []), "choices": (STRATEGIES + GRID + DISTRICTS, []),
        "uncertain": (STRATEGIES + GRID + UNCERTAIN.replace("reproduction_rate", "stability_index"),
                      sets(replicates=4)),
        "imports": ("[[intervention]]\ntype = 'importation'\nrate = 0.002\n" + STRATEGIES + GRID,
                    []),
        "splitting": (STRATEGIES + GRID, sets(estimator__method="splitting", replicates=20,
                                              estimator__particles=10)),
        "deterministic": (STRATEGIES + GRID + DISTRICTS, sets(kernel="deterministic"))}
    for kind, (more, words) in kinds.items():
        coverages = [round(draw.uniform(0.1, 0.9), 2) for _ in range(3)]
        text = CAMPAIGN + more.replace("[0.1, 0.2, 0.95]", str(coverages))
        data = run(write("s.toml", text), *sets(replicates=60, seed=draw.randrange(1000), days=500),
                   *words, output=f"{kind}.h5")
        if "grid" not in more:
            continue
        figures = (-data["final_prevalence"] if kind == "deterministic"
                   else data["free_probability" if kind == "imports" else "fadeout_probability"])
        means = figures.reshape(2 if "points" in more else 1, -1).mean(axis=0)
        names = ["'drugs' and ", "'spraying' and "] if "strategy" in more else [""]
        choices = [f"{name}mda.coverage = {coverage}" for name in names for coverage in coverages]
        named = re.search(r"est with (.*?\d)[:,]", sentences("lead", f"{kind}.h5")[0])[1]
        assert means[choices.index(named)] == means.max(), kind
    fadeout("solve", write("s.toml", CAMPAIGN + STRATEGIES + SOLVE + "target = 0.7"), "-o",
            "solved.h5", *sets(replicates=20, solve__tolerance=0.1))

    reports = [[f"{kind}.h5"] for kind in [*kinds, "solved"]]
    reports.append(["one.h5", "grid.h5", "choices.h5"])
    keeper = write("python", '#!/bin/sh\ncat > "$KEPT"\n').resolve()
    keeper.chmod(0o755)
    for files in reports:
        fadeout("report", *files,
                env={"FADEOUT_PYTHON": str(keeper), "KEPT": "+".join(files) + ".json"})
    call(sys.executable, "-B", "-c", WITHOUT_PLOTS, *map("+".join, reports),
         env={"PYTHONPATH": str(ROOT / "src" / "report")})
    for files in reports:
        lead = sentences("lead", *files)
        assert fadeout("summary", *files).stdout.splitlines()[:len(lead)] == lead
        assert lead_of(Path("+".join(files) + ".html").read_text()) == in_words(lead)


def test_among_equal_chances_the_fewest_cases_lead():
    data = run(write("s.toml", CAMPAIGN + "[grid]\nmda.coverage = [0.9, 1, 0.95, 0]"),
               *sets(replicates=20, spray__coverage=0))
    assert data["fadeout_probability"][:3].tolist() == [1, 1, 1]
    assert data["new_cases"].mean(axis=(1, 2)).argmin() == 1
    assert "highest with mda.coverage = 1, and at 2 more" in sentences("lead", "out.h5")[0]


@pytest.mark.parametrize("more", ["", DISTRICTS])
def test_a_lead_within_the_monte_carlo_error_is_said_to_be(more):
    path = write("s.toml", CAMPAIGN + more + "[grid]\nmda.coverage = [0.3, 0.31]")
    # With the default seed the districts give both values the very same chance.
    run(path, *sets(replicates=200, spray__coverage=0.5, seed=2 if more else 1))
    assert "is within the Monte Carlo error of the best" in sentences("lead", "out.h5")[2]
    run(write("s.toml", path.read_text().replace("0.31", "0.9")), *sets(spray__coverage=0.5))
    assert len(sentences("lead", "out.h5")) == 2


def test_far_from_elimination_a_grid_is_judged_by_cases_and_not_by_cases_averted():
    data = run(write("s.toml", IMPERIAL + IMPERIAL_STRATEGIES + "[grid]\neir = [30, 3]"),
               *sets(replicates=4))
    assert np.argmax(data["cases_averted"]) == 4
    assert data["clinical_cases"].mean(axis=(1, 2)).argmin() == 5
    assert "clinical cases is lowest with 'all' and eir = 3: " in sentences("lead", "out.h5")[1]


def test_several_files_are_compared_by_the_best_choice_of_each():
    path = write("s.toml", CAMPAIGN + GRID)
    spraying = run(path, *sets(mda__rounds=0), output="spraying.h5")["fadeout_probability"]
    drugs = run(path, *sets(spray__coverage=0, title="Only drugs"),
                output="drugs.h5")["fadeout_probability"]
    best, next_best, difference = sentences("lead", "spraying.h5", "drugs.h5")
    assert "is highest in 'Only drugs' with mda.coverage = 0.95: 100%" in best
    assert next_best.startswith("The next best study is 'spraying'")
    assert float(re.search(r"of ([\d.]+) \(", difference)[1]) == pytest.approx(
        100 * (drugs.max() - spraying.max()), abs=0.051)
