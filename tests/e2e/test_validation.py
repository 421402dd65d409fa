"""Holds the figures that the manual sets beside the papers' to what the program gives."""

from datetime import date
from functools import partial

import numpy as np
import pytest

from harness import TABLES, as_json, example, fadeout, run, sets, write
from manual import check_figures

check = partial(check_figures, "validation.md")


def daily(scenario, **settings):
    return run(scenario, *sets(kernel="deterministic", output__every=1, **settings))


def percent(scenario, **settings):
    """Returns the prevalence in per cent, by point and day."""
    return 100 * daily(scenario, **settings)["prevalence_mean"]


def kankiya(coverage=0, **settings):
    return percent(example("kankiya"), days=360, mda__every=60, mda__coverage=coverage,
                   **settings)[0]


def test_kankiyas_seasons():
    check("180 dry days | 42% | #%", kankiya(initial__prevalence=0.68)[180])
    check("90 wet days | 94% | #% | #%",
          *(kankiya(initial__prevalence=0.82, dry__reproduction_rate=z0)[90] for z0 in (8, 6)))
    at_8, at_6 = kankiya(), kankiya(wet__reproduction_rate=6)
    check("48% to 89% | #% to #% | #% to #%", at_8.min(), at_8.max(), at_6.min(), at_6.max())


def test_kankiya_is_under_1_per_cent_only_just_after_a_round():
    at_8, at_6 = kankiya(0.8), kankiya(0.8, wet__reproduction_rate=6)
    check('"in 6 months" | #% | #%', at_8[179], at_6[179])
    check("just after it | | #% | #%", at_8[180], at_6[180])


def test_kankiyas_first_three_rounds_give_the_papers_prediction():
    planned = kankiya(0.8, initial__prevalence=0.242)
    assert planned[[150, 179]] == pytest.approx(0.5, abs=0.05)
    check("1.0% observed | #% and #%", planned[150], planned[179])
    text = example("kankiya").read_text().split("coverage = 0.8")[0]
    reached = percent(write("s.toml", text + "rounds = 3\ncoverage = [0.872, 0.844, 0.777]"),
                      initial__prevalence=0.242)[0]
    check_figures("kankiya.md", "we get #% a month after the third round and #% on the day before "
                  "the fourth. With the coverages that were reached, the second figure is #%",
                  planned[150], planned[179], reached[179])


def test_zakieh_has_more_overt_cases_than_the_paper():
    data = daily(example("zakieh"), days=100, search__coverage=0, search__follow_up_days=0)
    overt, covert = 1000 * data["prevalence_mean"][0, 90], data["covert_mean"][0, 90]
    check("end of August | 52 | # |", data["new_cases"].item())
    check("21 August | 34 | # |", covert)
    check("21 August | 21 | # |", overt)
    check("We have #% more overt cases than the paper. It has # covert infections for each overt "
          "one, and we have #.", 100 * (overt / 21 - 1), 34 / 21, covert / overt)


def test_only_a_daily_search_ends_the_zakieh_outbreak():
    days = run(example("zakieh"), *sets(output__covert="false"))["fadeout_day"][:, 0]
    ended = 100 * (days > 90).sum(1) / ((days > 90) | (days < 0)).sum(1)
    check("ends #%, #% and #% of outbreaks", *ended[:3])
    assert ended[3:].tolist() == [100, 100, 100]


def test_figure_83():
    for window in (5, 1):
        facts = as_json("check", example("endemic-garki"), *sets(contact_window_days=window))
        check("capacity | 0.022 | # | the same", facts["critical_vectorial_capacity"])
    data = daily(example("endemic-macdonald-fig83"))
    s, z0, level = data["stability_index"], data["reproduction_rate"], data["final_prevalence"]
    level = level.ravel()
    # This is the chapter's formula for Macdonald's endemic level, where z0 is C / 0.0125.
    np.testing.assert_allclose(level, np.clip((z0 - 1) / s, 0, 1), atol=1e-9)
    check("critical capacity | 0.0125 | # |", 0.0125 * z0[level == 0].max())
    check("(1 + s) r | # and # |",
          *(0.0125 * z0[(s == own) & (level > 1 - 1e-9)].min() for own in (0.4, 4)))


def test_the_villages_and_kisumu_at_three_capacities():
    changes = []
    for name, sprayed in [("garki-kwaru", "no"), ("garki-ajura", "no"),
                          ("garki-sugungum", "1972 and 1973"),
                          ("garki-ungwar-bako", "1972 and 1973"),
                          ("kisumu", "from August 1973"), ("kisumu-comparison", "no")]:
        data = daily(example(name))
        years = [0, 365, 730, 1095] if "kisumu" in name else [0, 365, 731, 1096]
        means = np.array([100 * data["prevalence_mean"][:, first:end].mean(1)
                          for first, end in zip(years, years[1:])])
        check(f"| `{name}` | {sprayed}" + 3 * " | #, #, #", *means.ravel())
        changes.append(np.abs(np.diff(means)).max())
        if name == "kisumu":
            check("#% positive at ages 1 to 4, #% at 5 to 9, #% at 10 to 19 and #% at 20 to 59",
                  *100 * data["prevalence_by_age"][1, :, :365].mean(1))
    check("by # points at most", max(changes))


@pytest.mark.parametrize("village, table_32", [
    ("kwaru", [0.25, 3.52, 0.19, 1.08, 0.084, 4.20, 0.084]),
    ("ajura", [0.084, 3.34, 0.13, 1.57, 0.008, 3.40, 0.008]),
    ("sugungum", [1.52, 21.74, 1.63, 0.66, 0.044, 2.83, 0.044]),
    ("ungwar-bako", [0.23, 3.43, 0.49, 0.068, 0, 0.24, 0])])
def test_each_village_has_the_seasonal_capacities_of_table_32(village, table_32):
    data = daily(example(f"garki-{village}"), capacity__scale=0.001,
                 initial__prevalence=0.5, output__age_groups=[])
    # The inoculation rate of ten days later reveals each day's capacity.
    contacts = -np.log1p(-5 * data["inoculation_rate_mean"][0, 10:] / 0.097) / 5
    capacity = 1000 * contacts / data["infectious_mean"][0, :-10]
    starts = [(date(*day) - date(1971, 1, 1)).days for day in [
        (1971, 6, 21), (1971, 11, 8), (1972, 5, 22), (1972, 10, 23), (1973, 6, 18), (1973, 11, 5)]]
    assert [season.mean() for season in np.split(capacity, starts)] == pytest.approx(
        table_32, rel=0.01)


def test_people_who_never_take_part_keep_infection_going():
    check("second year | #% | #% | #% | #% |",
          *percent(example("garki-mass-treatment"))[:, 365:730].mean(1))


@pytest.mark.parametrize("mosquitoes, book", [
    (100, [525, 544, 560, 571]), (60, [475, 455, 438, 424]), (40, [450, 409, 376, 348]),
    (1, [401, 322, 259, 207]), (0, [400, 320, 256, 205])])
def test_rosss_tables(mosquitoes, book):
    cases = 10 * percent(example("ross-village"), mosquitoes_per_person=mosquitoes)[0, 30:121:30]
    assert cases == pytest.approx(book, abs=1.1)
    facts = as_json("check", example("ross-village"), *sets(mosquitoes_per_person=mosquitoes))
    check(f"| {mosquitoes} | {', '.join(map(str, book))} | #, #, #, # | # |", *cases,
          1000 * facts["limit_of_prevalence"])


def test_rosss_limit_without_his_rounding():
    facts = as_json("check", example("ross-village"), *sets(infectious_fraction=0.25))
    check("the first limit at #.", 1000 * facts["limit_of_prevalence"])


def estimates(table, name):
    return [row[name] for row in as_json("estimate", table)["rows"]]


def test_najeras_tables_to_their_digits():
    rates = estimates(TABLES / "najera-infants.csv", "inoculation_rate")
    check("the sixth is # against", rates.pop(5))
    assert [float(f"{rate:.2g}") for rate in rates] == [
        0, 0.0021, 0.0016, 0.0027, 0.00042, 0.00018, 0.0031]
    table = TABLES / "najera-mosquitoes.csv"
    check("612.2 | #, #, #, # |", *estimates(table, "z0_from_biting")[4:])
    other = table.read_text().replace(",0.0021,", ",0.0022,").replace(",0.0016,", ",0.0015,")
    assert estimates(write("t.csv", other), "z0_from_inoculation")[:2] == pytest.approx(
        [12.08, 2.88], abs=0.005)


def death_rates(name, *words):
    rows = as_json("mortality", TABLES / "cohen-garki.csv", *words)["programmes"]
    return [row["death_rate"] for row in rows if row["programme"] == name]


def test_cohens_table_2_to_its_digits():
    controlled, eradicated = death_rates("multifaceted"), death_rates("eradication")
    for i, paper in enumerate([".108; .108", ".006; .006", ".011; .009"]):
        check(paper + " | #, #, #; # |", *controlled[3 * i:3 * i + 3], eradicated[i])


def test_chemotherapy_treats_fever_cases_alone():
    none, cured = ["--success", 0], ["--success", 0, "--infection-cure", 1]
    assert death_rates("chemotherapy", *cured) == death_rates("chemotherapy", *none)
    assert death_rates("multifaceted", *cured)[0] == pytest.approx(
        death_rates("multifaceted", *none)[0] - 0.663 * 0.69 * (0.187 - 0.163))


def test_cohens_ta1_to_ta4_give_his_table_1():
    table = TABLES / "cohen-garki-overall.csv"
    assert "warning" not in fadeout("mortality", table).stderr
    result = as_json("mortality", table)
    young, school, adult = ([row[name] for name in ("d0", "df", "db", "di")]
                            for row in result["derived_rates"])
    assert young.pop() is None
    assert young + school + adult == pytest.approx(
        [0.163, 0.253, 0.187, 0.012, 0.019, 0.014, 0.012, 0.015, 0.024, 0.018, 0.018], abs=0.00075)
    check("unknown | #, #, #, unknown", *young)
    check(".014, .012 | #, #, #, # |", *school)
    check(".018, .018 | #, #, #, # |", *adult)
    check("di is #% above d0", 100 * (school[3] / school[0] - 1))
    assert round(1.15 * round(young[0], 3), 3) == 0.187
    fever, infected = round(school[1], 3), round(school[2], 3)
    assert round((0.014 - 0.07 * fever - 0.78 * infected) / 0.15, 3) == 0.012
    # Ta1 makes the rates add up to d exactly, so no success leaves d times F.
    assert [row["death_rate"] for row in result["programmes"]
            if (row["programme"], row["success"]) == ("multifaceted", 0)] == pytest.approx(
        [0.190 * 0.663, 0.014 * 0.5, 0.018 * 0.630])


def test_derived_rates_follow_the_youngest_group_and_any_given_ratio_or_di():
    table = write("t.csv", "age_group,d,p0,pf,pb,pi,di,fever_ratio\n"
                  "40+,0.03,0,0.1,0.4,0.5,0.02,3\n5-39,0.01,0.1,0.1,0.4,0.4,,2\n"
                  "0-4,0.1,0.5,0.1,0.4,0,,2\n")
    said = fadeout("mortality", table).stderr
    assert "db / d0 is taken as 1.15" in said and "df / d0" not in said
    rows = as_json("mortality", table)["derived_rates"]
    assert [row["d0"] for row in rows] == pytest.approx([0.1 / 1.16, 0.01 / 1.16, 0.02 / 0.76])
    assert (rows[2]["df"], rows[2]["di"]) == pytest.approx((0.06 / 0.76, 0.02))


@pytest.mark.parametrize("rows, words", [
    ("5-18,0.014,0,0.07,0.78,0.15\n", "t.csv:2: d does not determine"),
    ("0-4,0.1,1,0,0,0\n5+,0.01,0,0.5,0.4,0.1\n", "t.csv:3: Cohen's assumptions give"),
    ("0-4,0.1,0.2,0.1,0.7,0\n5+,0.01,0.2,0.1,0.7,0\n", "t.csv:3: di is missing"),
    ("0-4,0.1,0.2,0.1,0.9,0\n", "t.csv:2: the shares"),
    ("0-4,,0.2,0.1,0.7,0\n", "t.csv:2")])
def test_rates_that_cannot_be_derived_are_refused(rows, words):
    table = write("t.csv", "age_group,d,p0,pf,pb,pi\n" + rows)
    assert words in fadeout("mortality", table, status=2).stderr


def test_a_ratio_beside_given_rates_is_reported_as_unused():
    table = write("t.csv", "age_group,p0,pf,pb,pi,d0,df,db,fever_ratio\n"
                  "0-4,0.2,0.1,0.7,0,0.16,0.26,0.18,2\n")
    assert "'fever_ratio' is not used" in fadeout("mortality", table).stderr


def test_zanzibar():
    names, people = ["Pemba", "Unguja", "Mainland"], np.array([406848, 896721, 43625354])
    surveyed, published = [0.01364, 0.01175, 0.0779], [0.00478228, 0.00368988, 0.00542793]
    calibrated = daily(example("zanzibar"), days=365)
    rates = 0.005 * calibrated["reproduction_rate_by_place"][0, 0]
    assert rates == pytest.approx(published, abs=5e-9)

    text = example("zanzibar").read_text().replace("initial.prevalence", "# ")
    for prevalence, rate in zip(surveyed, published):
        text = text.replace(f"calibrate.prevalence = {prevalence}",
                            f"reproduction_rate = {rate / 0.005}")
    at_theirs = daily(write("s.toml", text), days=365, initial__equilibrium="true")
    equilibrium = at_theirs["prevalence_by_place"][0, :, -1]
    assert equilibrium == pytest.approx(surveyed, abs=1e-6)
    imported = 1000 * at_theirs["imported_cases_by_place"][0] / people
    for i, name in enumerate(names):
        check(f"| {name} | {surveyed[i]} | {published[i]} | # | # | # |", rates[i], equilibrium[i],
              imported[i])

    for years, free in ((40, [0, 1, 0]), (200, [1, 1, 0])):
        found = run(example("zanzibar"), *sets(days=365 * years, output__every=3650))
        assert found["free_probability_by_place"][2].tolist() == free
