"""The report on a national plan, as an adviser reads it."""

import html
import json
import re

import numpy as np
import pytest

from browser import browse, needs_browser
from harness import TABLES, as_json, example, fadeout, run, sets, write
from report_page import report

MAP = TABLES / "examplia.geojson"
MANY = """
model = "macdonald"
kernel = "deterministic"
start_date = 2026-01-01
days = 2028-12-31
output.every = 30
parameters.recovery_rate = 0.02
calibrate.file = "surveys.csv"
points.file = "districts.csv"
intervention = [{ name = "irs", type = "vector_control", density_cut = 0.5, unit_cost = 2, \
                  start = 2027-06-01 }]
strategy = [{ name = "none", irs.rounds = 0 }, { name = "spray" }]
"""


def country(names):
    write("districts.csv", "name,burden.people\n" + "".join(
        f"{name},{900 * (i + 1)}\n" for i, name in enumerate(names)))
    write("surveys.csv", "site,date,prevalence\n" + "".join(
        f"{name},2026-0{month}-01,{0.1 + i % 30 / 100}\n" for i, name in enumerate(names)
        for month in (3, 9)))
    run(write("s.toml", MANY + "[burden]"), output="study.h5")


def borders(names, corners=4):
    turn = np.linspace(0, 2 * np.pi, corners)
    return write("map.json", json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"id": i, "ADM2": name}, "geometry": {
            "type": "Polygon", "coordinates": [np.c_[i % 32 + np.cos(turn) / 2,
                                                     i // 32 + np.sin(turn) / 2].tolist()]}}
        for i, name in enumerate(names)]}))


def test_it_opens_with_the_decision_and_shows_every_district_in_plain_words():
    found = run(example("national-plan"), *sets(population=500, uncertainty__samples=8),
                output="study.h5")
    page = report("--budget", 35e6, "--map", MAP)
    plan = as_json("allocate", "study.h5", "--budget", 35e6)
    assert [title for title in page.headings[1:] if "Check" not in title][:5] == [
        "The decision", "Year by year", "What the budget buys", "Every district", "Maps"]
    lead = html.unescape(re.search('class="lead">(.*?)</p>', page.source)[1])
    assert lead == " ".join(row["text"] for row in plan["answer"] if row["part"] == "lead")
    assert all(words in lead for words in (
        "7.54 million people in 12 districts", "USD 35 million", "the uncertain keys allow"))
    assert page.column("In the plan") == [row["strategy"] for row in plan["plan"]]
    assert {"deaths-by-year", "budget-curve", "map-burden", "map-plan"} <= set(page.images)
    assert {"The plan", *map(bytes.decode, found["strategy"])} <= {
        label for image in page.images for label in page.labels(image)}
    shown = page.text.partition("A fadeout report on")[2].partition("Scenario and provenance")[0]
    shown += " ".join(label for image in page.images for label in page.labels(image))
    assert "chance that infection fades out" not in shown
    assert re.findall(r"[a-z]+[._][a-z]{2,}", re.sub("`.*?`|population = .*", "", shown)) == []


def test_a_thousand_districts_with_their_fits_and_borders_stay_under_ten_megabytes():
    names = [f"District {i}" for i in range(1000)]
    country(names)
    page = report("--budget", 4e8, "--map", borders(names, 300))
    assert len(page.source.encode()) < 10e6
    assert [len(table) for table in page.tables].count(1001) == 2
    assert sum(tag == "polyline" for tag, _ in page.tags) == 1000


@pytest.mark.parametrize("names, words, cause", [
    (["North", "Sud"], [], "it has no area for 'South', while its property 'ADM2' has 'Sud'"),
    (["North", "South"], ["--map-names", "NAME_1"], "no property 'NAME_1', only 'id' and 'ADM2'")])
def test_a_map_whose_names_do_not_match_is_refused(names, words, cause):
    country(["North", "South"])
    assert cause in fadeout("report", "study.h5", "--map", borders(names), *words, status=2).stderr


USE_THE_TABLE = """<script>
onload = () => {
  const [live, still] = [...document.querySelectorAll("iframe")].map(one => one.contentDocument);
  const table = live.querySelector("table.sortable"), box = live.querySelector("input");
  const names = own => [...own.tBodies[0].rows].map(row => row.cells[0].textContent);
  const after = action => (action(), names(table));
  const sort = column => after(() => table.querySelectorAll("th button")[column].click());
  document.body.textContent = JSON.stringify({
    by_name: sort(0), rising: sort(2), falling: sort(2),
    found: after(() => { box.value = "SEGOU"; box.dispatchEvent(new Event("input")); }),
    overflow: live.documentElement.scrollWidth - live.documentElement.clientWidth,
    without_scripts: names(still.querySelector("table.sortable")),
    dead_controls: still.querySelectorAll("input, button").length});
};
</script>"""


@needs_browser
def test_the_table_sorts_and_searches_in_a_browser_and_is_whole_without_scripts():
    names = ["Zone 10", "Ségou", "<b>Zone 9</b>", "Zone 2", *(f"Area {i}" for i in range(9))]
    country(names)
    source = html.escape(report("--budget", 5e4).source)
    wrapper = write("frames.html", f'<meta charset="utf-8">{USE_THE_TABLE}'
                    f'<iframe width="390" srcdoc="{source}"></iframe>'
                    f'<iframe sandbox="allow-same-origin" srcdoc="{source}"></iframe>')
    body = re.search("<body>(.*)</body>", browse(wrapper, "--dump-dom"))[1]
    seen = json.loads(html.unescape(body))
    assert seen.pop("by_name")[-3:] == ["Ségou", "Zone 2", "Zone 10"]
    assert seen == {"rising": names, "falling": names[::-1], "found": ["Ségou"], "overflow": 0,
                    "without_scripts": names, "dead_controls": 0}
