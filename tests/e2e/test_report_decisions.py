"""What `fadeout report` shows a decision maker: strategies, costs, solved values and files."""

import json
import re

import pytest

from harness import ENDEMIC, as_json, example, fadeout, run, sets, write
from report_page import report
from studies import DECISION, UNCERTAIN

SMALL = sets(replicates=300, output__every=30)


def test_the_island_opens_with_its_answer_and_goes_on_to_costs_and_the_solved_value():
    data = run(example("island"), *SMALL, output="study.h5")
    fadeout("solve", example("island"), "-o", "solved.h5", *sets(solve__tolerance=0.03))
    page = report("solved.h5")
    assert page.headings[:6] == [
        "Ending malaria on an island of 2,000 people", "Answer", "Strategies side by side",
        "Cost against effect", "The solved value", "Where the cases come from"]
    best = 100 * data["free_probability"][5]
    assert ("being free of infection on 2031-12-31 is highest with '6 rounds and spraying': "
            f"{best:.2g}% (95% interval") in page.text
    assert "scaled to a prevalence of 20%" in page.text and "Check the input" not in page.text
    points = as_json("summary", "study.h5")["points"]
    assert page.column("Frontier") == [point["frontier"] for point in points]
    assert page.column("Difference from the first strategy (% points)")[5].startswith(
        f"+{100 * points[5]['free_probability_difference']:.3g} (")
    assert page.column("Status") == [row["status"] for row in
                                     as_json("summary", "solved.h5")["points"]]
    assert {"6 rounds", "Efficient frontier"} <= set(page.labels("cost-and-effect-1"))
    assert "Prevalence (%, log scale)" in page.labels("prevalence-point-0")
    assert not re.search(r"\bnan\b", page.text)
    assert "The least mda coverage that brings" in report(results="solved.h5").text

    run(example("island"), *SMALL, *sets(population=500), output="study.h5")
    page = report("solved.h5")
    assert "solved for another scenario" in page.text
    assert page.text.count("The least mda coverage") == 1


@pytest.mark.parametrize("words, more", [
    ([], ""), (sets(kernel="deterministic", case_detection__follow_up_days=0), ""),
    (sets(estimator__method="splitting", estimator__particles=10, replicates=10), ""),
    (sets(replicates=4), UNCERTAIN.replace("reproduction_rate", "stability_index"))])
def test_places_strategies_and_a_grid_are_named_in_tables_and_plots(words, more):
    text = DECISION.replace("grid.mda.every = [30, 45]",
                            "grid.mda.every = [30, 45]" + "\ngrid.mda.cure = [0.5, 1]" * bool(more))
    run(write("s.toml", text + more), *words, output="study.h5")
    page = report()
    assert "On average over the 2 rows of [points]" in page.text
    assert not re.search(r"\bnan\b", page.text)
    assert page.column("Strategy") == ["one", "all"] and "south" in page.column("Name")
    assert any("south" in label for label in page.labels(page.named("sweep")[-1]))


def test_with_importation_the_page_says_which_chance_it_gives():
    data = run(write("s.toml", ENDEMIC + "[[intervention]]\ntype = 'importation'\nrate = 0.01"),
               output="study.h5")
    page = report()
    assert page.headings[0] == "Will malaria stay away?"
    assert f"free of infection on day 400 is {100 * data['free_probability'][0]:.2g}%" in page.text
    assert f"ever being free is {100 * data['fadeout_probability'][0]:.3g}%" in page.text


def test_the_band_ends_at_the_headlines_interval_and_idle_rounds_are_not_drawn():
    data = run(write("s.toml", ENDEMIC + "[[intervention]]\ntype = 'mass_treatment'\n"
                     "on = [0, 50, 90]\ncoverage = [0.5, 0, 0.5]\n" + UNCERTAIN), output="study.h5")
    spy = write("python", "#!/bin/sh\ncat > sent.json\n")
    spy.chmod(0o755)
    fadeout("report", "study.h5", env={"FADEOUT_PYTHON": str(spy.resolve())})
    with open("sent.json") as file:
        sent = json.load(file)[0]
    assert [row["first_day"] for row in sent["rounds"]] == [0, 90]
    assert [sent["fadeout_bands"][-1][end] for end in ("low", "high")] == pytest.approx(
        [data["fadeout_probability_low"][0], data["fadeout_probability_high"][0]])


def test_long_names_of_bars_keep_their_words_whole():
    path = write("s.toml", ENDEMIC + "[[intervention]]\nname = 'mda'\ntype = 'mass_treatment'\n"
                 "[grid]\nmda.every = [45, 70]\nmda.coverage = [0.6, 0.8]")
    run(path, output="study.h5")
    run(path, *sets(population=300), output="larger.h5")
    labels = " ".join(report("larger.h5").labels("studies"))
    assert "larger, mda days between rounds 70, mda coverage 0.6" in labels


def test_several_files_open_with_their_difference():
    path = write("s.toml", ENDEMIC)
    first = run(path, output="study.h5")["fadeout_probability"][0]
    other = run(path, *sets(title="Fewer mosquitoes", reproduction_rate=0.6),
                output="b.h5")["fadeout_probability"][0]
    page = report("b.h5", "--figures", "figures")
    assert f"is highest in 'Fewer mosquitoes': {100 * other:.2g}% (" in page.text
    assert f"The next best study is 'study': {100 * first:.2g}% (" in page.text
    assert f"a difference of {100 * (other - first):.3g} (" in page.text
    assert page.column("Study") == ["study", "Fewer mosquitoes"]
    assert {"studies", "file-1-prevalence-point-0", "file-2-prevalence-point-0"} <= set(page.images)
