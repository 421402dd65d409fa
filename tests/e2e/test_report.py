"""`fadeout report`, judged by the page and the figures that it writes."""
import html
import json
import os
import re
import sys
from functools import cache
from pathlib import Path

import h5py
import pytest

from browser import browse, needs_browser
from harness import ROOT, data_sets, example, fadeout, write
from report_page import report

VILLAGE = """
model = "macdonald"
kernel = "binomial"
population = 60
days = 360
replicates = 40
[parameters]
reproduction_rate = 1.5
recovery_rate = 0.01
[initial]
prevalence = 0.2
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 60
coverage = 0.5
"""

GARKI = """
model = "garki"
kernel = "deterministic"
start_date = 1971-01-01
days = 300
[parameters]
vectorial_capacity = 2
[initial]
equilibrium = true
"""

SPLITTING = VILLAGE.replace("replicates = 40", "replicates = 800").replace("0.5", "0.1") + """
[estimator]
method = "splitting"
particles = 50
"""

# The name is the longest allowed, to strain the layout.
ONE_KEY = VILLAGE.replace("mda", "w" * 100) + """
[grid]
population = [1000, 10, 100]
[output]
quantiles = [0.1, 0.3, 0.6]
trajectories = 0
"""

THREE_KEYS = SPLITTING + """
[grid]
"mda.coverage" = [0.7, 0.8, 0.9]
population = [30, 60]
reproduction_rate = [1, 2, 3]
"""

MANY_AGES = GARKI + f"[output]\nage_groups = {[[age, age + 2] for age in range(0, 40, 2)]}"


def run(scenario):
    fadeout("run", write("study.toml", scenario), "-o", "study.h5", "--quiet")


def report_on(scenario, *options):
    run(scenario)
    return report(*options)


def stored(name):
    return data_sets("study.h5")[name]


@cache
def shared(scenario):
    """The page and the data sets, made once: each start of matplotlib takes about a second."""
    return report_on(scenario), data_sets("study.h5")


def shares(cells):
    return [float(cell.rstrip("%")) / 100 for cell in cells]


def uncertain(method, samples):
    return VILLAGE + f"""
[uncertainty]
method = "{method}"
samples = {samples}
[uncertainty.parameters]
stability_index = {{ distribution = "uniform", min = 1, max = 1.01 }}
"mda.coverage" = {{ distribution = "uniform", min = 0.1, max = 0.9 }}
"""


def test_page_opens_with_the_answer_and_ends_with_the_scenario():
    page = report_on(VILLAGE)
    chance = 100 * float(f"{stored('fadeout_probability')[0]:.2g}")
    assert f"fades out by day 360 is {chance:g}% (95% interval" in page.text
    assert page.source.index("<table") < page.source.index("<img") < page.source.index("<pre")
    assert {"Prevalence (%)", "Time (days)", "Quantiles 2.5–97.5%", "Median", "10 sample runs",
            "mda: mass treatment"} <= set(page.labels("prevalence-point-0"))
    assert "95% interval" in page.labels("fadeout-over-time-1")
    assert "fadeout run" in page.text and "reproduction_rate = 1.5" in page.text
    assert not page.named("sweep")


def test_one_swept_key_gives_a_curve_and_a_row_for_each_point():
    page, data = shared(ONE_KEY)
    assert page.column("Population (people)") == ["1,000", "10", "100"]
    assert shares(page.column("Chance of fade-out")) == pytest.approx(data["fadeout_probability"])
    assert "Population (people), log scale" in page.labels("sweep-fadeout")


def test_heat_map_of_two_keys_sorts_values_and_merges_repeats():
    page = report_on(VILLAGE + '[output]\nquantiles = []\ntrajectories = 0\n'
                               '[grid]\nreproduction_rate = [2, 0.5]\n'
                               '"mda.coverage" = [0.7, 0.3, 0.7, 0.5]')
    assert page.rows[0][:2] == ["Reproduction rate", "mda coverage"]
    cells = [label for label in page.labels("sweep-fadeout") if label.endswith("%")]
    assert shares(cells) == pytest.approx(stored("fadeout_probability")[[5, 7, 4, 1, 3, 0]])


def test_three_swept_keys_give_a_facet_for_each_value_of_the_shortest():
    page, data = shared(THREE_KEYS)
    assert page.named("sweep") == ["sweep-fadeout-1", "sweep-fadeout-2"]
    labels = page.labels("sweep-fadeout-2")
    assert "population 60" in labels
    cells = [label.replace("×10⁻²", "e-2") for label in labels[labels.index("mda coverage") + 1:]]
    expected = data["fadeout_probability"].reshape(3, 2, 3)[:, 1].ravel()
    assert [float(cell) for cell in cells[:9]] == pytest.approx(expected, abs=0.0005)


def test_ten_thousand_points_give_a_short_page():
    page = report_on(VILLAGE.replace("replicates = 40", "replicates = 2") + """
[output]
every = 120
quantiles = []
trajectories = 0
[grid]
reproduction_rate = { from = 0.5, to = 4, count = 100 }
"mda.coverage" = { from = 0.1, to = 0.9, count = 100 }
""")
    assert "12 of the 10,000 points" in page.text
    assert len(page.rows) <= 15 and len(page.named("prevalence")) == 12
    assert len(page.source) < 2_000_000


def test_deterministic_run_answers_with_final_prevalence():
    page, data = shared(MANY_AGES)
    final = 100 * data["final_prevalence"].item()
    assert f"The prevalence on 1971-10-28 is {final:.2g}%." in page.text
    assert page.column("Final prevalence") == [f"{final:.3g}%"]
    assert not page.named("fadeout") and not re.search(r"\bnan\b", page.text)
    assert "Infectious people (%)" in page.labels("infectious")


def test_splitting_gives_a_logarithmic_curve_and_no_counted_fadeouts():
    page = report_on(SPLITTING + "[grid]\npopulation = [20, 40, 60]")
    assert "Prevalence over time" in page.headings and "Fade-out over time" not in page.headings
    assert {"Chance of fade-out (log scale)", "10⁻²"} <= set(page.labels("sweep-fadeout"))


def test_splitting_heat_map_survives_estimates_of_zero():
    page = report_on(SPLITTING + "[grid]\npopulation = [20, 3000]\nreproduction_rate = [1, 2]")
    assert 0 in stored("fadeout_probability")
    assert "cannot show estimates of 0" in page.text
    assert "Chance of fade-out (log scale)" in page.labels("sweep-fadeout")


@pytest.mark.parametrize("method, samples, axis", [
    ("sobol", 64, "Sobol index (share of variance)"),
    ("lhs", 64, "Partial rank correlation"),
    ("morris", 16, "Morris effect (probability)")])
def test_sensitivity_ranks_the_influential_key_first(method, samples, axis):
    page = report_on(uncertain(method, samples))
    labels = page.labels("sensitivity-fadeout-probability-point-0")
    assert axis in labels
    assert labels.index("mda coverage") < labels.index("Stability index")
    assert "mda coverage ranks first for the chance of fade-out" in page.text


def test_surveys_dates_and_missing_indices_of_kankiya_as_run():
    fadeout("run", example("kankiya-as-run"), "-o", "study.h5", "--quiet",
            "--set", "uncertainty.samples=20", "--set", "replicates=2")
    page = report("--observations", ROOT / "jobs/tables/kankiya-surveys.csv")
    assert {"Survey", "Date", "1968", "ddt: vector control"} <= set(
        page.labels("prevalence-point-0"))
    assert "no indices for the chance of fade-out" in page.text
    assert "No run faded out" in page.text


def test_surveys_go_with_their_age_group_and_strays_are_counted():
    write("surveys.csv", "date,examined,positive,age_from,age_to\n1971-03-01,100,80,1,5\n"
                         "1971-04-01,100,50,2,30\n1975-01-01,100,50,1,5\n")
    page = report_on(GARKI + "[output]\nage_groups = [[1, 5], [5, 10]]",
                     "--observations", "surveys.csv")
    assert {"1–5 years", "5–10 years", "Survey, coloured by age"} <= set(
        page.labels("ages-point-0"))
    assert "Survey of an age group" in page.labels("prevalence-point-0")
    assert "1 survey outside the days of the run" in page.text


def test_many_age_groups_are_drawn_against_age():
    page, _ = shared(MANY_AGES)
    assert "Middle of the age group (years)" in page.labels("ages-point-0")


def test_bands_are_named_by_the_users_own_quantiles():
    page, _ = shared(ONE_KEY)
    labels = page.labels("legend-of-prevalence-point-0")
    assert not {"Mean", "Quantile 30%"} & set(page.labels("prevalence-point-1"))
    assert {"Quantiles 10–60%", "Quantile 30%"} <= set(labels)
    assert not any("sample run" in label for label in labels)


def test_hostile_names_stay_text_in_the_page_and_its_svg_figures():
    name = '_$\\x$<script>"&/../蚊'
    scenario = f"title = '{name}'" + VILLAGE.replace('"mda"', f"'{name}'") + f"""
[[intervention]]
name = "bell\\u0007"
type = "importation"
rate = 0.001
[grid]
'{name}.coverage' = [0.3, 0.6]
"""
    run(scenario)
    Path("study.h5").rename("<b>.h5")
    page = report("--figures", "figures", results="<b>.h5")
    assert not {"script", "b"} & {tag for tag, _ in page.tags}
    assert page.rows[0][0] == f"{name} coverage"
    assert {f"{name}: mass treatment", "bell\ufffd: importation"} <= set(
        page.labels("legend-of-prevalence-point-0"))
    assert f"{name} coverage 0.3" in page.labels("fadeout-over-time-1")
    files = {file.stem: file.read_bytes() for file in Path("figures").iterdir()}
    assert set(files) == set(page.images) - set(page.named("legend"))
    assert files["fadeout-over-time-1"] == page.images["fadeout-over-time-1"]
    assert b"importation" in files["prevalence-point-1"]  # A file has its own legend.
    assert all(re.fullmatch("[a-z0-9-]+", image) for image in page.images)


@pytest.mark.parametrize("form, start", [("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_each_plot_is_written_in_the_chosen_format(form, start):
    page = report_on(SPLITTING + "[grid]\npopulation = [20, 30]",
                     "--figures", "paper/figures", "--figure-format", form)
    files = list(Path("paper/figures").iterdir())
    assert files and {file.name for file in files} == {
        f"{name}.{form}" for name in page.images if not name.startswith("legend-of-")}
    assert all(file.read_bytes().startswith(start) for file in files)


def test_page_refers_to_nothing_outside_itself():
    page, _ = shared(THREE_KEYS)
    assert page.images and 'src="data:' in page.source
    for text in [page.source, *(image.decode() for image in page.images.values())]:
        targets = re.findall(r"""(?:\b(?:src|href)=["']|url\(|@import)\s*(.{5})""", text)
        assert all(target.startswith(("data:", "#")) for target in targets)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}


def test_missing_python_says_what_to_install():
    run(VILLAGE)
    done = fadeout("report", "study.h5", status=1, env={"FADEOUT_PYTHON": "/nonexistent"})
    assert "python3-matplotlib" in done.stderr
    assert not Path("study.html").exists()


def test_broken_module_says_what_to_install_without_a_traceback():
    run(VILLAGE)
    write("h5py.py", "raise ValueError('built against another numpy')")
    done = fadeout("report", "study.h5", status=1,
                   env={"FADEOUT_PYTHON": sys.executable, "PYTHONPATH": os.getcwd()})
    assert "python3-h5py" in done.stderr and "Traceback" not in done.stderr


def test_figure_folder_that_is_a_file_is_bad_input():
    run(VILLAGE)
    done = fadeout("report", "study.h5", "--figures", write("taken", ""), status=2)
    assert re.fullmatch(r"fadeout: error: .*taken.*not a folder\n", done.stderr)
    assert not Path("study.html").exists()


def test_missing_data_set_is_named_and_the_earlier_page_is_kept():
    run(VILLAGE)
    with h5py.File("study.h5", "r+") as file:
        del file["prevalence_mean"]
    earlier = write("study.html", "earlier")
    done = fadeout("report", "study.h5", status=2)
    assert re.fullmatch(r"fadeout: error: .*'prevalence_mean'\n", done.stderr)
    assert earlier.read_text() == "earlier"


def test_page_never_replaces_the_results():
    run(VILLAGE)
    fadeout("report", "study.h5", "-o", "study.h5", status=2)
    assert h5py.is_hdf5("study.h5")


MEASURE_FRAMES = """<script>
onload = () => {
  document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, images = [...page.images];
    return {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      loaded: images.filter(image => image.naturalWidth > 0).length,
      scale: Math.min(...images.map(image => image.width / image.naturalWidth))};
  }));
};
</script>"""


@needs_browser
def test_browser_shows_every_plot_without_sideways_scrolling():
    page, _ = shared(ONE_KEY)
    # Headless Chromium's window cannot be as narrow as a phone, but a frame can.
    frames = [f'<iframe width="{width}" height="800" srcdoc="{html.escape(page.source)}"></iframe>'
              for width in (1280, 390)]
    wrapper = write("frames.html", f'<meta charset="utf-8">{MEASURE_FRAMES}{"".join(frames)}')
    desktop, phone = json.loads(re.search(r"<body>(.*)</body>", browse(wrapper, "--dump-dom"))[1])
    for frame in (desktop, phone):
        assert frame["overflow"] == 0
        assert frame["loaded"] == len(page.images) > 0
        assert frame["scale"] > 0.78  # keeps the plots' 9.5 pt labels at about 10 px or more
