"""What `fadeout report` shows of a region."""

import re

from harness import example, fadeout, rows_of, run, sets, write
from report_page import report
from studies import STUDIES

HEAD = """
model = "macdonald"
kernel = "binomial"
days = 100
replicates = 5
population = 200
parameters.reproduction_rate = 2
initial.prevalence = 0.2
places.file = "places.csv"
"""


def test_zanzibar_has_a_table_a_curve_for_each_place_and_a_map():
    data = run(example("zanzibar"), *sets(days=3650, replicates=20), output="study.h5")
    page = report()
    assert {"Each place", "Each place over time", "Map"} <= set(page.headings)
    assert "Pemba and Unguja are sinks" in page.text and not re.search(r"\bnan\b", page.text)
    assert page.column("Place") == ["Pemba", "Unguja", "Mainland"] * 3
    assert page.column("Final prevalence")[1] == (
        f"{100 * data['prevalence_by_place'][0, 1, -1]:.3g}%")
    assert page.column("Own reproduction rate")[:3] == ["0.956", "0.738", "1.09"]
    assert {"Pemba", "Unguja", "Mainland"} <= set(page.labels("map-point-2"))
    assert "Unguja" in page.labels("legend-of-places-point-0")


def test_many_places_are_rows_of_colour_and_only_some_are_listed():
    write("places.csv", "name,lat,lon\n" + "".join(f"v{i},{i % 25},{i // 25}\n" for i in range(500))
          + "nowhere,,\n")
    run(write("s.toml", HEAD), output="study.h5")
    page = report()
    assert len(page.column("Place")) == 40 and "40 of 501 places" in page.text
    assert "Places" in page.labels("places-point-0")
    assert "for want of coordinates: 1 of 501" in page.text
    assert len(page.source) < 1e6


def test_names_stay_text_and_there_is_no_map_without_coordinates():
    names = ["<script>alert(1)</script>", "=1+1", "$x^2$", "St. Jean/Kédougou", *"abcdef"]
    write("places.csv", "name\n" + "".join(f"{name}\n" for name in names))
    run(write("s.toml", HEAD), "--set", "St. Jean/Kédougou.population=7", output="study.h5")
    page = report()
    assert page.column("Place") == names and "script" not in [tag for tag, _ in page.tags]
    assert "$x^2$" in page.labels("places-point-0") and "Map" not in page.headings
    rows = rows_of(fadeout("export", "study.h5", "places").stdout)
    assert rows[1]["place"] == "'=1+1" and rows[3]["residents"] == "7"


def test_every_kind_of_region_can_be_reported():
    for name in ("uncertain region", "garki region", "region splitting"):
        run(write("s.toml", STUDIES[name]), output="study.h5")
        assert "Each place" in report().headings
