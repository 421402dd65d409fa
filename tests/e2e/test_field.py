"""fit, estimate and mortality, against the papers' figures."""

import math
from pathlib import Path

import numpy as np
import pytest

from harness import (ENDEMIC, TABLES, as_json, example, fadeout, field_data, rows_of, run, sets,
                     write)
from manual import check_figures
from studies import CAMPAIGN

COHEN = TABLES / "cohen-garki.csv"


def column(rows, name):
    return [row[name] for row in rows]


def garki_villages(*villages):
    text = 'model = "garki"\nkernel = "deterministic"\nstart_date = 1971-01-01\ndays = 365\n'
    text += "initial.equilibrium = true\n"
    for village in villages:
        text += f"""
            [[series]]
            site = "{village}"
            parameter = "vectorial_capacity"
            file = "{field_data('garki-vectorial-capacity.csv')}"
            column = "C"
            where = {{ village = "{village}" }}
            period = 365
            """
    return text


def test_sugungum_follows_the_authors_age_curves():
    curves = {3: (0.826, 0.929), 7: (0.690, 0.818), 12: (0.559, 0.720), 19: (0.425, 0.612),
              32: (0.265, 0.488)}
    data = run(write("s.toml", garki_villages("Sugungum")),
               *sets(days=364, output__every=1, output__age_groups=[[a, a] for a in curves]))
    by_age = data["prevalence_by_age"][0]
    np.testing.assert_allclose(np.column_stack([by_age.min(1), by_age.max(1)]),
                               list(curves.values()), atol=0.03)
    check_figures("validation.md", "| Ours" + 5 * " | #–#",
                  *np.column_stack([by_age.min(1), by_age.max(1)]).ravel())


def test_the_two_village_garki_fit_reaches_the_flat_minimum():
    fit = as_json("fit", write("s.toml", garki_villages("Sugungum", "Rafin Marke") + f"""
        [fit]
        observations = "{field_data('garki-observed-prevalence.csv')}"
        objective = "chi_square"
        [fit.parameters]
        susceptibility = {{ min = 0.01, max = 0.5 }}
        immunity_rate = {{ min = 0.00005, max = 0.001 }}
        recovery_rate = {{ min = 0.0005, max = 0.01 }}
        """), "--samples", 0)
    assert fit["chi_square"] == pytest.approx(58.6, abs=0.3) and len(fit["observations"]) == 50
    for key, published in [("susceptibility", 0.097), ("immunity_rate", 0.00019),
                           ("recovery_rate", 0.0023)]:
        assert fit["estimates"][key]["low"] < published < fit["estimates"][key]["high"]
    check_figures("validation.md", "our best fit | | # |", fit["chi_square"])
    for row, key in [("g | 0.097", "susceptibility"), ("a2 | 0.00019", "immunity_rate"),
                     ("r1 | 0.0023 ± 0.0005", "recovery_rate")]:
        check_figures("validation.md", f"Fitted {row} | # (# to #)",
                      *(fit["estimates"][key][end] for end in ("value", "low", "high")))


def test_the_chi_square_of_the_two_villages_at_the_chapters_values():
    fit = as_json("fit", write("s.toml", garki_villages("Sugungum", "Rafin Marke") + f"""
        [fit]
        observations = "{field_data('garki-observed-prevalence.csv')}"
        objective = "chi_square"
        parameters.susceptibility = {{ min = 0.097, max = 0.0970001 }}
        """), "--samples", 0)
    check_figures("validation.md", "53.5, on 52 points | #, on # |", fit["chi_square"],
                  len(fit["observations"]))


def test_a_fit_hands_its_scenario_and_its_draws_to_a_run():
    write("seen.csv", "day,examined,positive\n100,400,70\n400,400,130\n")
    scenario = write("s.toml", ENDEMIC + '[fit]\nobservations = "seen.csv"\n'
                     "parameters.reproduction_rate = { min = 0, max = 10 }")
    fit = as_json("fit", scenario)
    assert as_json("fit", scenario, "--threads", 1) == fit
    data = run("s-fitted.toml", *sets(kernel="deterministic"))
    assert data["prevalence_mean"][0, -1] == pytest.approx(fit["observations"][1]["fitted"])

    text = Path("s-fitted.toml").read_text()
    head, hint = text.split("add:\n")
    data = run(write("next.toml", head + "\n" + hint.replace("# ", "")), *sets(replicates=2))
    estimate = fit["estimates"]["reproduction_rate"]
    np.testing.assert_allclose(np.quantile(data["reproduction_rate"], [0.025, 0.975]),
                               [estimate["low"], estimate["high"]], rtol=0.03)


def test_an_outbreak_is_checked_by_incubation_interval():
    cases = [0, 2, 3, 7, 15, 28]
    write("seen.csv", "day,cases\n" + "".join(f"{17 * (i + 1)},{n}\n" for i, n in enumerate(cases)))
    fit = as_json("fit", write("s.toml", ENDEMIC + '[fit]\nobservations = "seen.csv"\n'
                               "parameters.reproduction_rate = { min = 0, max = 80 }"),
                  *sets(population=1000, initial__cases=1, incubation_days=17, recovery_rate=0.005,
                        stability_index=4))
    later = fit["incubation_intervals"][1:]
    assert column(later, "observed") == cases[1:] and fit["degrees_of_freedom"] == 4
    assert fit["chi_square"] == pytest.approx(
        sum((row["observed"] - row["fitted"]) ** 2 / row["fitted"] for row in later))
    assert fit["estimates"]["reproduction_rate"]["low"] < 22
    assert fit["estimates"]["reproduction_rate"]["high"] > 22


@pytest.mark.parametrize("table, words", [
    ("day,examined,positive\n5,10,11\n", "seen.csv:2: 11 positive is more than the 10"),
    ("day,prevalence\n5,42\n", "write 0.42"),
    ("day,prevalence\n500,0.4\n", "after the scenario's last day"),
    ("day,cases\n5,1\n5,2\n", "seen.csv:3: day 5 is repeated"),
    ("day,count\n5,1\n", "expected the columns")])
def test_impossible_observations_are_named(table, words):
    write("seen.csv", table)
    scenario = write("s.toml", ENDEMIC + '[fit]\nobservations = "seen.csv"\n'
                     "parameters.reproduction_rate = { min = 0, max = 10 }")
    assert words in fadeout("fit", scenario, status=2).stderr


def test_najeras_table_1():
    rows = as_json("estimate", TABLES / "najera-infants.csv")["rows"]
    printed = [0, 0.0021, 0.0016, 0.0027, 0.00042, 0.00039, 0.00018, 0.0031]
    assert column(rows, "inoculation_rate") == pytest.approx(printed, rel=0.025)
    assert all(row["inoculation_rate_low"] <= row["inoculation_rate"] < row["inoculation_rate_high"]
               for row in rows)


def test_najeras_table_2_and_its_disagreement():
    rows = as_json("estimate", TABLES / "najera-mosquitoes.csv")["rows"]
    assert column(rows[:4], "z0_from_inoculation") == pytest.approx(
        [11.53, 3.07, 2.63, 3.54], abs=0.005)
    assert column(rows, "z0_from_sporozoites") == pytest.approx(
        [1, 1.017, 1.065, 1, 1, 1.032, 1.102, 1.069], abs=0.001)
    assert column(rows[:4], "z0_from_biting") == pytest.approx(
        [97.52, 135.72, 75.41, 50.88], abs=0.005)
    assert column(rows[4:], "z0_from_biting") == pytest.approx(
        [2429.80, 4782.16, 4107.01, 612.20], rel=0.002)
    said = fadeout("estimate", TABLES / "najera-mosquitoes.csv").stderr
    assert said.count("disagree widely") == 8


def test_the_garki_chapters_species_factors():
    rows = as_json("estimate", TABLES / "garki-species.csv")["rows"]
    assert column(rows, "capacity_per_bite") == pytest.approx(
        [0.206, 0.308, 0.328, 0.351, 0.523, 0.558, 0.197, 0.138], abs=0.001)


def test_monthly_biting_rates_become_a_series():
    done = fadeout("estimate", field_data("garki-biting-rates.csv"), "--sum", "--format", "csv",
                   "--column", "species=Channel", "--column", "man_biting_rate=Counts",
                   *sets(mosquito_survival=0.819, extrinsic_days=10, man_biting_habit=0.45),
                   "--set", "A.Funestus.man_biting_habit=0.48")
    assert "Ajura: months 1, 2, 3, 4 and 12 are missing" in done.stderr
    september = next(row for row in rows_of(done.stdout)
                     if (row["Village"], row["Month"]) == ("Ajura", "9"))
    assert float(september["vectorial_capacity"]) == pytest.approx(
        (41.875 * 0.45 + 1.25 * 0.48) * 0.819 ** 10 / -math.log(0.819))
    write("capacity.csv", done.stdout)
    data = run(write("s.toml", garki_villages() + """
        [[series]]
        parameter = "vectorial_capacity"
        file = "capacity.csv"
        where = { village = "Ajura" }
        period = 365"""))
    assert 230 < data["day"][data["inoculation_rate_mean"][0].argmax()] < 290


def test_an_impossible_row_is_named_and_the_others_are_kept():
    table = write("t.csv", "site,negative,converted,days,parous\n"
                  "=A1,10,12,60,\nb,10,5,60,\nc,,,,66\n")
    done = fadeout("estimate", table, "--format", "csv", status=2)
    assert "t.csv:2: 12 converted is more than the 10" in done.stderr
    assert "t.csv:4: parous = 66" in done.stderr
    rows = rows_of(done.stdout)
    assert rows[0]["site"] == "'=A1" and rows[0]["inoculation_rate"] == ""
    assert float(rows[1]["inoculation_rate"]) == pytest.approx(math.log(2) / 60)


def programme(table, name, *words):
    rows = as_json("mortality", table, *words)["programmes"]
    return [row for row in rows if row["programme"] == name]


def test_cohens_table_2():
    rows = programme(COHEN, "multifaceted")
    assert column(rows, "death_rate") == pytest.approx(
        [0.12561, 0.11245, 0.10807, 0.00702, 0.00626, 0.00600, 0.01149, 0.01119, 0.01134], abs=6e-6)
    assert column(programme(COHEN, "eradication"), "death_rate") == pytest.approx(
        [0.108, 0.006, 0.009], abs=0.0005)
    cured = programme(COHEN, "chemotherapy", "--success", 1)[0]
    assert cured["death_rate_c0"] == rows[0]["death_rate"]
    assert cured["death_rate_c1"] == pytest.approx(0.12561 - 0.663 * 0.11 * 0.09, abs=6e-6)


def test_cohens_sensitivity_example_and_the_checks_on_a_table():
    head = "age_group,d,p0,pf,pb,pi,d0,df,db,di,F\n"
    table = write("t.csv", head + "0-4,0.190,0.10,0.11,0.74,0.05,0.163,0.253,0.187,0.012,0.663\n")
    assert column(programme(table, "multifaceted"), "death_rate") == pytest.approx(
        [0.121, 0.108, 0.103], abs=0.0005)
    assert "death rate of 0.1831, but the table states 0.19" in fadeout("mortality", table).stderr
    assert "warning" not in fadeout("mortality", COHEN).stderr
    table = write("t.csv", head + "0-4,0.190,0.20,0.11,0.74,0,0.163,0.253,0.187,,1\n")
    assert "t.csv:2: the shares" in fadeout("mortality", table, status=2).stderr


def test_the_projection_loses_its_excess_mortality_by_death_birth_and_decay():
    rows = as_json("mortality", COHEN, "--project", 80, "--decay", 0.1)["projection"]
    at = {(row["year"], row["age_from"]): row for row in rows}
    assert at[0, 30]["death_rate"] == pytest.approx(0.018 * 0.63)
    assert at[10, 40]["death_rate"] == pytest.approx((0.015 + 0.003 * math.exp(-1)) * 0.63)
    assert at[10, 5]["previously_infected"] == 0 and at[10, 10]["previously_infected"] == 0.8
    assert at[80, 75]["death_rate"] == pytest.approx(0.015 * 0.63)


def test_deaths_averted_come_from_each_replicates_success():
    data = run(write("s.toml", CAMPAIGN), *sets(population=200, initial__prevalence=0.8))
    table = write("t.csv", "age_group,p0,pf,pb,pi,d0,df,db,di,population\n"
                  "0-4,0.2,0.1,0.7,0,0.16,0.26,0.18,,1500\n")
    rows = as_json("mortality", table, "--results", "out.h5")["policies"]
    for point, row in enumerate(rows[::2]):
        averted = 1500 * (0.1 * 0.1 + 0.7 * 0.02) * (1 - data["final_prevalence"][point, 0] / 0.8)
        assert row["deaths_averted"] == pytest.approx(averted.mean())
        assert row["deaths_averted_high"] == pytest.approx(
            averted.mean() + 1.968 * averted.std(ddof=1) / math.sqrt(300), abs=1e-3)
    assert column(rows, "mda.coverage") == [0, 0, 0.3, 0.3]


def test_mortality_warns_of_a_change_of_season_and_of_a_rise():
    def warnings(**settings):
        run(example("kankiya"), *sets(replicates=5, mda__coverage=0, **settings))
        return fadeout("mortality", COHEN, "--results", "out.h5").stderr
    assert "another season" in warnings(days=570)
    assert "another season" not in warnings(days=720)
    assert "success is negative" in warnings(days=720, initial__prevalence=0.1)


def test_a_measurement_without_its_partner_is_named():
    table = write("t.csv", "negative,converted,days,parous\n10,5,60,0.6\n")
    assert "parous without gonotrophic_days" in fadeout("estimate", table).stderr


def test_surveys_of_several_sites_are_not_drawn_as_one():
    run(write("s.toml", ENDEMIC))
    words = ["report", "out.h5", "--observations",
             write("t.csv", "site,day,prevalence\na,5,0.1\nb,5,0.2\n")]
    assert "several sites" in fadeout(*words, status=2).stderr
    assert "no survey is from the site 'c'" in fadeout(*words, "--site", "c", status=2).stderr
    fadeout(*words, "--site", "B")
