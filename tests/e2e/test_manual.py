"""The manual, followed as a new user would."""

import re
import sys
from functools import partial
from itertools import product
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT, as_json, call, data_sets, fadeout, run, sets, write
from manual import PAGES, blocks, check_figures, follow, text_of

REFERENCE = ROOT / "docs" / "reference"


@pytest.mark.parametrize("page", [
    "README.md", "start-from-a-prevalence.md", "compare-strategies.md", "link-places.md",
    "find-the-least-coverage.md", "find-what-matters.md", "estimate-a-small-chance.md",
    "fit-field-data.md", "estimate-r0.md", "estimate-deaths-averted.md", "read-the-results.md",
    "plan-within-a-budget.md", "eliminate-vivax.md", "learn-from-surveillance.md",
    "track-a-programme.md", "tutorial-country.md", "come-from-malariasimulation.md"])
def test_a_page_shows_what_its_commands_print(page):
    follow(page)


def test_the_tutorial_shows_what_its_commands_print_and_reads_it_rightly():
    follow("tutorial.md")
    assert "<img" in Path("island.html").read_text()
    check = partial(check_figures, "tutorial.md")
    _, _, treatment, both = as_json("summary", "island.h5")["points"]
    check("alone now has only a #% chance", 100 * treatment["fadeout_probability"])
    check("reach about #% of people", 100 * data_sets("solved.h5")["solved_value"][3])
    check("costs # over five years, or about # a person, and has a #% chance", both["cost_mean"],
          both["cost_mean"] / 2000, 100 * both["fadeout_probability"])
    check("alone costs # and still averts #% as many", treatment["cost_mean"],
          100 * treatment["cases_averted"] / both["cases_averted"])

    write("certain.toml", "".join(blocks("tutorial.md", "toml")[:2]))
    _, _, treatment, both = as_json("run", "certain.toml")["points"]
    check("has an #% chance, and costs about # for each case averted. Adding spraying costs # for",
          100 * treatment["fadeout_probability"], treatment["cost_per_case_averted"],
          both["cost_per_case_averted"])


def test_the_readme_repeats_the_measured_speeds():
    cells = text_of("performance.md").partition("\n| 10,000 |")[2].split("|")
    ours, _, theirs = (float(cell.split()[0]) for cell in cells[:3])
    check_figures("README.md", "10,000 people take # s on one core, where the R package "
                  "malariasimulation takes # s", ours, theirs)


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


def test_the_page_on_nets_and_vaccines_gives_its_figures():
    follow("add-nets-drugs-and-vaccines.md")
    check = partial(check_figures, "add-nets-drugs-and-vaccines.md")
    district = data_sets("district.h5")
    cases, severe = (district[name].mean(axis=(1, 2))
                     for name in ("clinical_cases", "severe_cases"))
    cost = district["cost_mean"]
    check("| treatment only | # | # | # |", cases[0], severe[0], cost[0])
    for i in (1, 2, 3):
        check(f"| {district['strategy'][i].decode()} | # | # | # | # |", cases[i], severe[i],
              cost[i], (cost[i] - cost[i - 1]) / (cases[i - 1] - cases[i]))


def test_the_page_on_imported_cases_gives_its_figures():
    follow("allow-for-imported-cases.md")
    village = data_sets("village.h5")
    for point, (campaign, imports) in enumerate(product(
            ["none", "mass treatment"], ["none", "about one a year", "about one a month"])):
        check_figures("allow-for-imported-cases.md", f"| {imports} | {campaign} | #% | #% | #% |",
                      *(100 * village[name + "_probability"][point]
                        for name in ("fadeout", "free", "elimination")))


def test_the_page_for_users_of_malariasimulation_pairs_its_names_with_real_keys():
    page = text_of("come-from-malariasimulation.md").partition("## Parameters")[2]
    rows = [[re.findall(r"`(\w+)`", cell) for cell in line.split("|")[1:3]]
            for line in page.partition("\n## ")[0].splitlines() if "`" in line and line[0] == "|"]
    keys = {key["key"] for model in ("imperial", "vivax") for key in as_json("keys", model)["keys"]}
    assert len(rows) > 15 and {key for _, ours in rows for key in ours} <= keys
    assert [theirs for theirs, ours in rows if len(theirs) != len(ours)] == [["g0", "g", "h"]]


def test_the_imperial_page_has_valid_tables():
    text = "".join(blocks("imperial.md", "toml"))
    assert "points" in fadeout("check", write("s.toml", text)).stdout


def test_the_scenario_page_starts_with_a_valid_scenario():
    assert "points" in fadeout("check", write("s.toml", blocks("scenario.md", "toml")[0])).stdout


def test_the_pages_on_commands_keys_and_limits_are_those_of_the_program():
    call(sys.executable, ROOT / "tools" / "reference.py", PROGRAM, ".")
    pages = list(Path().iterdir())
    assert len(pages) == 5
    for page in pages:
        assert page.read_text() == (REFERENCE / page.name).read_text(), "run tools/reference.py"


@pytest.mark.parametrize("table", [
    "", "[output]", "[estimator]", "[uncertainty]", "[solve]", "[fit]", "[initial]", "[calibrate]",
    "[burden]", "[[series]]", "[[intervention]]\ntype = 'vector_control'"])
def test_the_manual_names_every_key_that_a_table_accepts(table):
    text = f"model = 'garki'\ndays = 9\n{table}\nqqqqq = 1"
    error = fadeout("check", write("s.toml", text), status=2).stderr
    known = re.split(", | or ", error.partition("; expected ")[2].strip())
    manual = "".join(page.read_text() for page in PAGES)
    assert len(known) > 2, error
    assert [key for key in known if not re.search(rf"`\[*(\w+\.)?{key}\b", manual)] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def prose_of(page):
    return re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose_of(page)):
            target = page.parent / path if path else page
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_the_index_lists_every_page():
    docs = ROOT / "docs"
    index = (docs / "README.md").read_text()
    assert [page.name for page in docs.rglob("*.md")
            if f"({page.relative_to(docs)})" not in index] == ["README.md"]


def test_the_citation_has_the_version_of_the_program():
    version = fadeout("--version").stdout.split()[1]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
