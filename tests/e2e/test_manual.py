"""The manual, followed as a new user would."""

import os
import re
from functools import partial
from itertools import product

import pytest

from harness import (PROGRAM, ROOT, as_json, blocks, call, check_figures, data_sets, fadeout, run,
                     sets, write)

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def follow(name):
    os.symlink(ROOT / "jobs", "jobs")
    call("bash", "-e", write("page.sh", "".join(blocks(name, "sh"))),
         env={"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"})


def test_the_tutorial_gives_its_table():
    follow("tutorial.md")
    printed = re.findall(r"^\| \d+ \| [\d.]+ \| ([\d.]+) \|$",
                         (ROOT / "docs" / "tutorial.md").read_text(), re.MULTILINE)
    assert [f"{point['fadeout_probability']:.2f}"
            for point in as_json("summary", "campaign.h5")["points"]] == printed


def test_the_kankiya_page_gives_its_figures():
    follow("kankiya.md")
    check = partial(check_figures, "kankiya.md")
    check("within 720 days | #% | #% | #% | #% |",
          *100 * data_sets("plan.h5")["fadeout_probability"])
    endless = run("kankiya.toml", *sets(mda__every=60, mda__coverage=0.8))
    assert endless["fadeout_probability"][0] == 1
    check("all 10,000 runs fade out, half of them by day #;", *endless["fadeout_day_median"])

    as_run = data_sets("as-run.h5")
    assert as_run["fadeout_probability"][0] == 0 and as_run["fadeout_day"].size == 4000
    ranked = [row["factor"] for row in as_json("summary", "as-run.h5")["sensitivity"]
              if row["outcome"] == "final_prevalence"]
    assert ranked[:2] == ["wet.reproduction_rate", "mda.never_treated"]
    ideal = 100 * data_sets("ideal.h5")["prevalence_mean"][0]
    low, median, high = 100 * as_run["prevalence_quantile"][0, ::2]
    surveys = {30: 19.0, 212: 1.0, 273: 16.7, 379: 19.1, 578: 2.0, 639: 23.5}
    for day, seen in surveys.items():
        check(f"| {seen}% | #% | #% | #% to #% |", ideal[day], median[day], low[day], high[day])
    check("factor of # in August 1967 and # in", 16.7 / ideal[273], 23.5 / ideal[639])
    check("the paper's at #% and the campaign as it was run at #%", ideal[0], median[0])
    among_neighbours = 100 * data_sets("neighbours.h5")["prevalence_by_place"][:, 0]
    for day, seen in list(surveys.items())[1:]:
        check(f"| {seen}% | #% | #% | #% | #% |", *among_neighbours[:, day])


def test_the_page_on_places_gives_its_figures():
    found = run(write("s.toml", blocks("places.md", "toml")[0]))
    check_figures("places.md", "fades out in #% of runs if north alone is treated, and in #% if",
                  *100 * found["fadeout_probability"])
    check_figures("places.md", "own reproduction rate is #, so",
                  found["reproduction_rate_by_place"][0, 0, 1])


def test_the_imperial_examples_give_their_figures():
    follow("imperial-how-to.md")
    check = partial(check_figures, "imperial-how-to.md")
    district = data_sets("district.h5")
    cases, severe = (district[name].mean(axis=(1, 2))
                     for name in ("clinical_cases", "severe_cases"))
    cost = district["cost_mean"]
    check("| treatment only | # | # | # |", cases[0], severe[0], cost[0])
    for i in (1, 2, 3):
        check(f"| {district['strategy'][i].decode()} | # | # | # | # |", cases[i], severe[i],
              cost[i], (cost[i] - cost[i - 1]) / (cases[i - 1] - cases[i]))
    village = data_sets("village.h5")
    for point, (campaign, imports) in enumerate(product(
            ["none", "mass treatment"], ["none", "about one a year", "about one a month"])):
        check(f"| {imports} | {campaign} | #% | #% | #% |",
              *(100 * village[name + "_probability"][point]
                for name in ("fadeout", "free", "elimination")))


def test_the_imperial_page_has_valid_tables():
    text = "".join(blocks("imperial.md", "toml"))
    assert "points" in fadeout("check", write("s.toml", text)).stdout


def test_the_scenario_page_starts_with_a_valid_scenario():
    assert "points" in fadeout("check", write("s.toml", blocks("scenario.md", "toml")[0])).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!http)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text()
