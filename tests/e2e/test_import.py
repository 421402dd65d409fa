"""`fadeout import`, on the made-up country in each layout of a site file."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from harness import ROOT, as_json, fadeout, field_data, run, sets

EXAMPLE = ROOT / "jobs" / "site-file"
KEYS = ["iso3c", "name_1", "urban_rural"]


def tables():
    return {path.stem: pd.read_csv(path) for path in EXAMPLE.glob("*.csv")}


def imported(source, *words, status=0):
    """Returns what the command said."""
    shutil.rmtree("in", ignore_errors=True)
    Path("in").mkdir()
    for name, table in source.items():
        table.to_csv(f"in/{name}.csv", index=False)
    return fadeout("import", "in", "-o", "out", "--force", *words, status=status).stderr


def rounds(name, site):
    """With the days of years that have 365, from 2015."""
    table = pd.read_csv(f"out/{name}.csv").query("site == @site")
    years, within = table.date.str[:4].astype(int), pd.to_datetime("2001" + table.date.str[4:])
    return table.assign(day=365 * (years - 2015) + within.dt.dayofyear)


def runs():
    return run("out/country.toml", *sets(population=2000, replicates=2))


def nested():
    source = tables()
    flat = source.pop("interventions")
    sites = source["sites"][KEYS]

    def each_site(**columns):
        return sites.merge(pd.DataFrame(columns), how="cross")

    return {
        **source,
        "interventions_treatment_implementation":
            flat[[*KEYS, "year", "tx_cov", "prop_act"]].assign(day_of_year=1),
        "interventions_itn_implementation": each_site(
            year=range(2015, 2019), distribution_day_of_year=1, net_type="pyrethroid_pbo",
            distribution_lower=0, distribution_upper=1),
        "interventions_itn_use": each_site(year=range(2015, 2019), usage_day_of_year=183,
                                           itn_use=[0.5, 0.6, 0.3, 0.6]),
        "interventions_itn_retention_half_life": pd.DataFrame({"value": [577]}),
        "vectors_pyrethroid_resistance": each_site(year=range(2015, 2019),
                                                   pyrethroid_resistance=0.456),
        "irs": each_site(year=[2016], spray_day_of_year=40, irs_cov=0.8, insecticide="ddt"),
        "smc": each_site(year=[2017, 2017], round_day_of_year=[200, 230], smc_cov=0.9,
                         smc_min_age=91, smc_max_age=1825, drug="sp_aq"),
        "pmc": each_site(year=[2018], day_of_year=5, pmc_cov=0.4, drug="sp", age="70;100;270"),
        "lsm": each_site(year=[2019], day_of_year=9, lsm_cov=0.2),
        "vaccine": each_site(year=[2020], day_of_year=1, r21_primary_cov=0.8, r21_booster1_cov=0.6,
                             r21_booster2_cov=0.4, peak_season=60),
        "vaccine_delivery": pd.DataFrame({"value": ["hybrid"]}),
        "vaccine_primary_schedule": pd.DataFrame({"value": [150, 180, 210]}),
        "vaccine_booster_spacing": pd.DataFrame({"value": [365, 730]})}


def test_the_example_imports_calibrates_and_runs():
    said = fadeout("import", "--example", "-o", "out", "--calibrate").stderr
    assert "4 sites from 2015 to 2024, in the layout of 2025" in said and "no use here: eir" in said
    found = runs()
    assert np.mean(found["calibration_fitted"] - found["calibration_observed"]) == pytest.approx(0)
    assert np.argsort(found["transmission_factor"][:, 0]).tolist()[:2] == [0, 2]
    assert "exists; choose another" in fadeout("import", "--example", "-o", "out", status=2).stderr


def test_the_flat_layout_times_its_rounds_from_the_peak_of_the_rain():
    source = tables()
    source["interventions"]["irs_spray_rounds"] = 2
    imported(source)
    rain = source["seasonality_parameters"].set_index("name_1")
    angle = 2 * np.pi * np.arange(1, 366) / 365

    def peak(name, year):
        own = rain.loc[name]
        series = sum(own[f"g{k}"] * np.cos(k * angle) + own[f"h{k}"] * np.sin(k * angle)
                     for k in (1, 2, 3))
        return 365 * (year - 2015) + 2 + np.argmax(series)

    smc, sprays = rounds("smc", "Savanna rural"), rounds("spraying", "Highlands rural")
    assert list(smc.day[:4] - peak("Savanna", 2020)) == [-61, -20, 20, 61]
    assert list(sprays.day[:2] - peak("Highlands", 2019)) == [-91, 91]
    assert list(rounds("spraying", "Savanna rural").coverage) == [0]
    assert list(rounds("nets", "Savanna rural").day[:2]) == [120, 485]
    treated = [rounds(name, "Savanna rural").coverage.iloc[1]
               for name in ("treatment_act", "treatment_other")]
    assert treated == pytest.approx([0.27 * 0.55, 0.27 * 0.45])
    assert as_json("check", "out/country.toml")["eir"] == 4


def test_a_burn_in_has_no_interventions_but_in_the_layout_of_2022():
    source = tables()
    imported(source, "--burn-in", 2)
    assert "start_year = 2013" in Path("out/country.toml").read_text()
    assert rounds("nets", "Savanna rural").day.min() == 120
    assert not pd.read_csv("out/districts.csv").eir_treatment_coverage.any()

    source["vectors"] = source.pop("vector_species")
    source["seasonality"] = source.pop("seasonality_parameters")
    source["eir"] = source["eir"].rename(columns={"sp": "spp"})
    source["demography"].columns = ["iso3c", "year", "age_upper", "mortality_rate"]
    said = imported(source, "--burn-in", 2)
    assert "layout of 2022" in said and "too old" in said
    nets = rounds("nets", "Savanna rural")
    assert list(nets.day[:3]) == [-729, -364, 1] and set(nets.retention_days) == {1825}
    assert "larval_control" not in Path("out/country.toml").read_text()
    assert runs()["prevalence_mean"][1:].min() > 0


@pytest.mark.parametrize("words, coverages", [([], [0.534779, 0.482950, 0.606827]),
                                              (["--netz"], [0.534581, 0.395049, 0.548150])])
def test_the_nested_layout_turns_use_into_distributions(words, coverages):
    said = imported(nested(), *words)
    nets = rounds("nets", "Savanna rural")
    assert list(nets.day) == [1, 366, 1096] and set(nets.resistance) == {0.46}
    assert list(nets.coverage) == pytest.approx(coverages, abs=1e-6)
    assert all(one in said for one in ("never wears off", "0.75 of irs_cov", "netz", "hybrid"))
    assert rounds("spraying", "Savanna rural").coverage.tolist() == pytest.approx([0.6])
    vaccine = rounds("r21", "Savanna rural").iloc[0]
    assert (vaccine.booster_coverage_2, vaccine.booster_day_of_year, vaccine.booster_days) == (
        0.5, 335, 395)
    assert runs()["vaccine_doses"].min() > 0


def test_a_workbook_gives_the_same_scenario_as_a_folder():
    imported(tables())
    with pd.ExcelWriter("site.xlsx") as book:
        for name, table in tables().items():
            table.to_excel(book, sheet_name=name, index=False)
    fadeout("import", "site.xlsx", "-o", "book")
    for path in Path("out").iterdir():
        assert (Path("book") / path.name).read_text() == path.read_text()


def test_surprises_are_named_with_their_sites():
    source = tables()
    source["eir"]["eir"] = 5
    source["interventions"][["smc_n_rounds", "ms_gamma", "rtss_cov"]] = 0, 0.004, 0.1
    said = imported({**source, "notes": source["sites"]})
    for words in ("EIRs are all alike", "effect_days. This is so in Highlands rural.",
                  "nobody is dosed in it. This is so in Savanna rural.",
                  "the two. This is so in Lakeside rural.", "no use here: notes and prevalence"):
        assert words in said


@pytest.mark.parametrize("name, change, words", [
    ("interventions", lambda table: table.drop(3), "'Highlands rural' has no row for 2018"),
    ("interventions", lambda table: pd.concat([table, table[:1]]), "has the year 2015 on line 2"),
    ("interventions", lambda table: table.drop(columns="dn0"), "there is no column 'dn0'"),
    ("interventions", lambda table: table.assign(tx_cov=40), "interventions.csv:2: tx_cov = 40"),
    ("interventions", lambda table: table.assign(irs_spray_rounds=3), "irs_spray_rounds = 3"),
    ("interventions", lambda table: table.assign(smc_drug="dp"), "the drug 'dp' is unknown"),
    ("eir", lambda table: table.replace("Savanna", "Savana"),
     "no row is for the site 'Savanna rural'"),
    ("demography", lambda table: table.iloc[:, :3], "this is no layout of 2022, 2025 or 2026"),
    ("demography", lambda table: table.assign(adjusted_mortality_rates=40), "per 1,000")])
def test_a_bad_site_file_is_refused_with_the_cause(name, change, words):
    source = tables()
    assert words in imported({**source, name: change(source[name])}, status=2)


@pytest.mark.parametrize("source, last", [(tables, 2024), (nested, 2018)])
def test_a_projection_repeats_the_last_rounds_and_leaves_the_past_alone(source, last):
    imported(source(), "--last-year", last)
    past = runs()["cases_by_year"]
    imported(source(), "--last-year", last, "--project-to", last + 5)
    end = 365 * (last - 2014)
    before, after = rounds("nets", "Savanna rural"), rounds("future_nets", "Savanna rural")
    expected = sorted((day + shift, coverage) for day, coverage in zip(before.day, before.coverage)
                      for shift in (1095, 2190) if end - 1095 < day <= end + 1825 - shift
                      and day <= end)
    assert len(expected) > 1 and list(zip(after.day, after.coverage)) == expected
    assert not Path("out/future_treatment_act.csv").exists()
    found = runs()
    assert found["cases_by_year"][:, :-5] == pytest.approx(past)
    assert found["total_cases"] == pytest.approx(found["cases_by_year"][:, -5:].sum(axis=1))
    assert "a year after the last" in imported(source(), "--project-to", 2016, status=2)


def test_what_is_no_site_file_is_refused():
    assert "has no table 'interventions'" in imported({"sites": tables()["sites"]}, status=2)
    source = nested()
    source["irs"]["insecticide"] = "paris green"
    assert '"paris green" is unknown' in imported(source, status=2)


def test_the_people_at_risk_fill_in_the_burden():
    source = tables()
    imported(source)
    found, sites = runs(), source["population_total"].groupby(KEYS[1:], sort=False)
    assert found["people_by_year_and_age"].sum(axis=2)[:, -1] == pytest.approx(
        [np.interp(2024, own.year, own.par_pf) for _, own in sites])
    assert np.all(found["total_deaths"] > 0)
    del source["population_total"]
    assert "has no table of population" in imported(source)
    assert runs()["people_by_year_and_age"].sum(axis=2) == pytest.approx(2000)


def test_deaths_and_dalys_in_burkina_faso_are_those_of_site_malariasimulation_and_postie():
    """The reference has two runs of 5,000 people in each site, at EIRs that were chosen for it."""
    fadeout("import", field_data("site-burkina-faso"), "-o", "out")
    eirs = {"Sahel rural": 15, "Sud-Ouest urban": 50}
    districts = pd.read_csv("out/districts.csv", index_col="name").loc[list(eirs)]
    districts.assign(eir=eirs).to_csv("out/districts.csv")
    found = run("out/country.toml", *sets(population=5000, replicates=48, output__every=9125))
    reference = pd.read_csv(ROOT / "tests" / "data" / "site-burden-reference.csv",
                            index_col="measure")
    people = found["people_by_year_and_age"]
    for name in ("deaths", "dalys"):
        theirs, under_5 = (reference["mean"][f"{name}_{ages}"].values.reshape(2, 25)
                           for ages in ("all", "under_5"))
        ours, high = (found[f"{name}_by_year{end}"] / people.sum(axis=2) for end in ("", "_high"))
        sd = (high - ours) / 2.01 * np.sqrt(48)
        z = (ours - theirs) / np.hypot(sd * np.sqrt(1 / 2 + 1 / 48), 0.03 * ours)
        children = (found[f"{name}_by_year_and_age"] / people)[..., 0]
        ratios = [ours.sum() / theirs.sum(), children.sum() / under_5.sum()]
        assert np.sqrt(np.mean(z**2)) < 1.5
        assert ratios == pytest.approx([1, 1], abs=0.03)


def test_vivax_takes_its_own_columns_and_leaves_out_what_is_for_falciparum():
    source = tables()
    assert "has no EIR of vivax" in imported(source, "--parasite", "vivax", status=2)
    source["eir"] = pd.concat([source["eir"], source["eir"].assign(sp="pv", eir=0.7)])
    source["prevalence"]["pvpr"] = 0.04
    source["population_total"]["par_pv"] = 5e4
    assert "Vaccines and chemoprevention are against falciparum, and are left out: " in imported(
        source, "--parasite", "vivax")
    found = runs()
    assert np.all(found["eir"] == 0.7) and "relapse_incidence_mean" in found
    assert found["people_by_year_and_age"].sum(axis=2) == pytest.approx(5e4)
    assert "smc" not in Path("out/country.toml").read_text()
    assert rounds("treatment", "Highlands rural").coverage.max() == pytest.approx(
        source["interventions"].query("name_1 == 'Highlands'").tx_cov.max())
    imported(source, "--parasite", "vivax", "--calibrate")
    assert np.mean(runs()["calibration_fitted"]) == pytest.approx(0.04)
