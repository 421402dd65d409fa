"""Every reader uses a column or row that could change the meaning, or says that it did not."""

import math
import re
import unicodedata

import pytest

from harness import TABLES, attributes, fadeout, write
from table_files import SURVEYS, assert_warns, table

DRAWS = """
model = "macdonald"
kernel = "binomial"
population = 100
days = 20
replicates = 2
initial.prevalence = 0.1
[uncertainty]
method = "table"
file = "t.csv"
"""
SERIES = """
model = "garki"
kernel = "deterministic"
start_date = 2021-01-01
days = 2021-12-31
initial.equilibrium = true
[[series]]
parameter = "vectorial_capacity"
file = "t.csv"
"""
YEARLY = SERIES + "period = 365\n"
CAPACITIES = [0, 0, 0, 0, 0, 0, 0.09, 0.16, 0.14, 0.08, 0, 0]


def stored(scenario, text, *words):
    """Runs a scenario, and returns it with its table written in."""
    write("t.csv", text)
    assert_warns(fadeout("run", write("s.toml", scenario), "--force").stderr, *words)
    return attributes("s.h5")["scenario"]


CLEAN_DRAWS = "reproduction_rate,recovery_rate\n1.1,0.005\n1.4,0.006\n0.9,0.004\n"
STAN = ("# num_warmup = 2\n#  save_warmup = {}\n#  thin = 1 (Default)\n"
        "lp__,reproduction_rate,recovery_rate\n")
WARM_UP = "-400,7.3,0.1\n-90,4.6,0.1\n"
ADAPTED = "# Adaptation terminated\n# Step size = 0.9\n# 0.03, 0.04\n"
CHAIN = ["-7,1.1,0.005\n", "-8,1.4,0.006\n-7,0.9,0.004\n"]


@pytest.mark.parametrize("text", [
    '"reproduction_rate" "recovery_rate"\n"1" 1.1 0.005\n"2" 1.4 0.006\n"3" 0.9 0.004\n',
    '"reproduction_rate","recovery_rate"\n"7",1.1,0.005\n"9",1.4,0.006\n"12",0.9,0.004\n',
    "reproduction_rate\trecovery_rate\n1\t1.1\t0.005\n2\t1.4\t0.006\n3\t0.9\t0.004\n",
    '"reproduction_rate" "recovery_rate" "chain"\n"1" 1.1 0.005 "a"\n"2" 1.4 0.006 "a"\n'
    '"3" 0.9 0.004 "b"\n',
    ",reproduction_rate,recovery_rate\n0,1.1,0.005\n1,1.4,0.006\n2,0.9,0.004\n",
    "# reproduction_rate recovery_rate\n1.1e+00 5e-03\n1.4e+00 6e-03\n9e-01 4e-03\n",
    "# draws\n# reproduction_rate,recovery_rate\n1.1 0.005\n1.4 0.006\n0.9 0.004\n",
    "#" + CLEAN_DRAWS, CLEAN_DRAWS + '#it is "done\n',
    STAN.format(1) + WARM_UP + ADAPTED + "".join(CHAIN) + "#  Elapsed Time: 0.1 seconds\n",
    STAN.format("true") + WARM_UP + "".join(CHAIN),
    STAN.format(0) + ADAPTED + "".join(CHAIN),
    "".join(STAN.format(1) + WARM_UP + ADAPTED + rows for rows in CHAIN)])
def test_draws_are_read_as_their_programs_write_them(text):
    assert stored(DRAWS, text) == stored(DRAWS, CLEAN_DRAWS)


@pytest.mark.parametrize("label", ["#4", "mean", "Total", "Grand total", "std"])
def test_a_comment_or_a_summary_is_no_draw(label):
    header, *rows = CLEAN_DRAWS.splitlines()
    text = table("draw," + header, *enumerate(rows), (label, "1.15,0.005"))
    assert stored(DRAWS, text, f"'{label}'", "t.csv:5") == stored(DRAWS, CLEAN_DRAWS)


def test_rows_that_look_like_statistics_are_named():
    stored(DRAWS, ",reproduction_rate\ncount,100\nmean,1.2\nstd,0.2\n25%,1.1\n", "'count'")
    stored(DRAWS, ",reproduction_rate\n1,1.1\n2,1.3\n3,1.2\nposterior mean,1.2\n",
           "'posterior mean'")


def test_draws_take_names_and_choices_and_name_what_they_leave():
    text = table("R0,recovery_rate,warmup", (9, 0.1, "TRUE"),
                 *((row, "FALSE") for row in CLEAN_DRAWS.splitlines()[1:]))
    named = DRAWS + 'columns.reproduction_rate = "R0"\n'
    stored(named, text, "'warmup'", 'where = { warmup = "FALSE" }')
    assert stored(named + "where.warmup = false", text) == stored(DRAWS, CLEAN_DRAWS)
    stored(DRAWS, "reproduction_rate,weight\n1,0.2\n2,0.8\n", "'weight'")
    stored(DRAWS, "reproduction_rate,recovery_rte\n1,0.2\n2,0.8\n", "if it is recovery_rate")


def monthly(header, time, values=CAPACITIES):
    return table(header + ",vectorial_capacity",
                 *((time.format(month), value) for month, value in enumerate(values, 1)
                   if value is not None))


def test_a_monthly_series_lies_in_the_middle_of_its_months():
    clean = stored(YEARLY, monthly("date", "2021-{:02}-15"))
    for header, time in [("date", "2021-{:02}"), ("year,month", "2021,{}"), ("month", "{}")]:
        assert stored(YEARLY, monthly(header, time)) == clean
    assert "days = [0, 14, 45," in stored(SERIES, monthly("date", "2021-{:02}"))
    assert "days = [0, 31, 59," in stored(SERIES + "interpolation = 'step'",
                                          monthly("date", "2021-{:02}"))


def test_a_series_names_its_long_gaps_and_its_missing_codes():
    wet = [value or None for value in CAPACITIES]
    stored(YEARLY, monthly("date", "2021-{:02}-15", wet), "273 days", "2021-10-15", "2021-07-15")
    hole = [*CAPACITIES[:7], None, None, None, 0, 0]
    stored(SERIES, monthly("date", "2021-{:02}", hole), "line 8", "line 9")
    for code in (99, 999, 9999.9):
        stored(YEARLY, monthly("date", "2021-{:02}", [0, 0, code, *CAPACITIES[3:]]), "t.csv:4",
               str(code))


def test_a_series_does_not_merge_places_or_years_in_silence():
    stored(YEARLY, "village,day,vectorial_capacity\na,0,1\na,180,2\nb,90,5\nb,270,7\n", "'village'")
    years = "year,day_of_year,vectorial_capacity\n2021,1,1\n2021,200,2\n2022,100,5\n2022,300,7\n"
    stored(YEARLY, years, "'year'")
    assert "days = [0, 199, 464, 664]" in stored(SERIES, years)


@pytest.mark.parametrize("forms", ["NFD NFD NFD", "NFC NFD NFC"])
def test_an_accent_is_the_same_however_it_is_stored(forms):
    scenario = YEARLY + 'where.village = "Tolvané"'
    names = [unicodedata.normalize(form, "TOLVANÉ") for form in forms.split()]

    def text(labels):
        return table("village,day,vectorial_capacity", *zip(labels, [0, 120, 240], [0.2, 3, 1]),
                     ("Mirasu", 0, 9))
    assert stored(scenario, text(names)) == stored(scenario, text(["Tolvané"] * 3))
    stored(scenario, text([*names[:2], "Tolvane"]), "t.csv:4", "'Tolvane'")


CATCHES = "village,species,{}man_biting_rate,mosquito_survival,man_biting_habit,extrinsic_days"
CAPACITY = 20 * 0.4 * 0.85 ** 10 / -math.log(0.85)


def sums(text, *options, words=()):
    done = fadeout("estimate", write("t.csv", text), "--sum", "--format", "csv", *options)
    assert_warns(done.stderr, *words)
    return [float(line.split(",")[-1]) for line in done.stdout.splitlines()[1:]]


def test_a_total_is_not_summed_with_its_species():
    rows = [("a", species, rate, 0.85, 0.4, 10)
            for species, rate in [("gambiae", 12), ("funestus", 8)]]
    for label in ("Total", "all species"):
        text = table(CATCHES.format(""), *rows, ("a", label, 20, 0.85, 0.4, 10))
        assert sums(text, words=[f"'{label}'"]) == pytest.approx([CAPACITY])
        assert sums(text, "--confirm", label) == pytest.approx([CAPACITY])
    sums(table(CATCHES.format(""), *rows, ("a", "Anopheles", 20, 0.85, 0.4, 10)),
         words=["'Anopheles'"])


def test_a_count_that_keeps_species_apart_is_named():
    text = table(
        CATCHES.format("caught,"),
        *((village, species, caught, rate, 0.85, 0.4, 10)
          for village, species, caught, rate in [("a", "gambiae", 240,
                                                  12), ("a", "funestus", 160,
                                                        8), ("b", "gambiae", 100,
                                                             10), ("b", "funestus", 100, 10)]))
    sums(text, words=["'caught'", "--ignore=caught"])
    assert sums(text, "--ignore=caught") == pytest.approx([CAPACITY] * 2)
    assert sums(text, "--ignore=caught", "--where", "village=b") == pytest.approx([CAPACITY])
    sums(text.replace("a,g", "Tolvane,g").replace("a,f", "Tolvane.,f"), "--ignore=caught",
         words=["'Tolvane.' and 'Tolvane'"])
    sums(text.replace("species", "mosquito"),
         "--ignore=caught",
         words=["--column species=mosquito"])


def test_every_command_says_in_one_line_what_it_read():
    write("t.csv", "day,who,examined,pf,notes\n# a comment\n5,a,10,2,x\n9,b,10,3,y\n")
    write("r.csv", "day,recovery_rate\n0,0.01\n2000,0.02\n")
    scenario = write("s.toml", "parameters.reproduction_rate = 2" + SURVEYS
                     + 'columns.positive = "pf"\nwhere.who = "a"\n'
                     '[[series]]\nparameter = "recovery_rate"\nfile = "r.csv"')
    series = "read r.csv: 2 rows; columns used: day and recovery_rate; columns left out: none"
    surveys = (
        "read t.csv: 1 row; columns used: day, who, examined and pf as positive; columns left "
        "out: notes; lines left out: 1 of comment and 1 with another who")

    def lines(*words):
        return re.findall("^fadeout: (read .*)", fadeout(*words).stderr, re.MULTILINE)
    assert lines("fit", scenario, "--samples", 0) == [series, surveys]
    assert lines("check", scenario) == lines("run", scenario) == [series]
    assert attributes("s.h5")["tables_read"] == series + "\n"
    assert lines("run", scenario, "--force", "--quiet") == []
    assert lines("report", "s.h5", "--observations", "t.csv", "--column", "positive=pf",
                 "--where", "who=a") == [surveys]
    assert len(lines("estimate", TABLES / "najera-infants.csv")) == 1
    assert len(lines("mortality", TABLES / "cohen-garki.csv")) == 1
