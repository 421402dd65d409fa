"""The manual, followed as a new user would."""

import os
import re

import pytest

from harness import PROGRAM, ROOT, as_json, blocks, call, fadeout, write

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


def test_kankiya_fades_out_in_the_forecast_but_not_as_it_was_run():
    follow("kankiya.md")
    assert as_json("summary", "kankiya.h5")["points"][2]["fadeout_probability"] == 1
    assert as_json("summary", "as-run.h5")["points"][0]["fadeout_probability"] == 0


def test_the_scenario_page_starts_with_a_valid_scenario():
    assert "points" in fadeout("check", write("s.toml", blocks("scenario.md", "toml")[0])).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!http)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text()
