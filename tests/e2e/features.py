"""Each model and each feature as a few lines of a small scenario, to be put together."""

import json

CLASSICAL = {"population": 120, "days": 240, "replicates": 40, "initial.equilibrium": True}
MODELS = {
    "macdonald": {**CLASSICAL, "parameters.reproduction_rate": 1.8,
                  "parameters.recovery_rate": 0.02, "parameters.incubation_days": 10},
    "garki": {**CLASSICAL, "parameters.vectorial_capacity": 0.5, "parameters.recovery_rate": 0.02,
              "parameters.infectivity_loss_rate": 0.01},
    "ross": {**CLASSICAL, "parameters.mosquitoes_per_person": 70},
    "imperial": {"population": 120, "days": 240, "replicates": 8, "parameters.eir": 4},
    "vivax": {"population": 120, "days": 240, "replicates": 8, "parameters.eir": 1},
}
INDIVIDUALS = ("imperial", "vivax")
# Of each model: a rate that seasons may set, and two of its values.
RATES = {"macdonald": ("recovery_rate", 0.015, 0.03), "garki": ("recovery_rate", 0.015, 0.03),
         "ross": ("monthly_recovery", 0.15, 0.25),
         **dict.fromkeys(INDIVIDUALS, ("treatment_coverage", 0.1, 0.5))}
OTHER_RATES = {"macdonald": ("stability_index", 0.5, 2), "garki": ("susceptibility", 0.08, 0.15),
               "ross": ("biting_fraction", 0.24, 0.28),
               **dict.fromkeys(INDIVIDUALS, ("rainfall", 1, 4))}
# What a cut in the mosquitoes' survival needs to know of them.
MOSQUITOES = {"macdonald": {"parameters.mosquito_survival": 0.9, "parameters.extrinsic_days": 5,
                            "parameters.stability_index": 1},
              "garki": {"parameters.mosquito_survival": 0.9}}
# The capabilities that a feature asks for, where they are not just the one of its name.
ASKS_FOR = {"calibration on a day": {"calibration"}, "follow-up": {"follow-up", "case detection"},
            "survival cuts": {"survival cuts", "vector control"}}
ENGINES = [("macdonald", "individual"), ("macdonald", "binomial"), ("macdonald", "deterministic"),
           ("garki", "individual"), ("garki", "binomial"), ("garki", "deterministic"),
           ("ross", "individual"), ("ross", "binomial"), ("imperial", "individual"),
           ("vivax", "individual")]


def features_of(model):
    """Under "mda" a feature has further keys of the mass treatment that every scenario has."""
    rate, low, high = RATES[model]
    other, *values = OTHER_RATES[model]
    control = ({"type": "bed_nets", "coverage": 0.5} if model in INDIVIDUALS
               else {"type": "vector_control", "density_cut": 0.4, "half_life": 100})
    fitted = "AL.efficacy" if model in INDIVIDUALS else "mda.cure"
    prevalence = 0.05 if model == "vivax" else 0.25
    return {
        "seasons": {"season": [{"days": 120, rate: low}, {"days": 240, rate: high}]},
        "series": {"series": [{"parameter": other, "days": [0, 180], "values": values,
                               "period": 360}]},
        "mosquito control": {"intervention": [{**control, "start": 30, "unit_cost": 3}]},
        "survival cuts": {"intervention": [{"name": "spray", "type": "vector_control", "start": 20,
                                            "survival_cut": 0.05}], **MOSQUITOES.get(model, {})},
        "case detection": {"intervention": [{"type": "case_detection", "every": 30,
                                             "coverage": 0.2, "unit_cost": 0.1, **drug_of(model)}]},
        "reported cases": {**cases_of(model), "parameters.reporting": 0.6, "intervention": [{
            "name": "near", "type": "case_detection", "coverage": 0.9, "tests_per_case": 20,
            **drug_of(model)}]},
        "follow-up": {"intervention": [{"name": "search", "type": "case_detection", "start": 90,
                                        "coverage": 0.2, "follow_up_days": 10,
                                        **drug_of(model)}]},
        "importation": {"intervention": [{"type": "importation", "rate": 0.05}]},
        "importation by cases": {"intervention": [{"name": "boat", "type": "importation",
                                                   "on": [100, 200], "cases": 3}]},
        "reactive interventions": {**cases_of(model), "intervention": [{
            "name": "response", "type": "mass_treatment", "every": 30, "coverage": 0.3,
            "trigger_cases": 2, **drug_of(model)}]},
        "protection": {"mda": {"protection_days": 20}},
        "long rounds": {"mda": {"duration": 10}},
        "suppression": {"mda": {"suppressed_share": 0.5, "suppression_days": 30}},
        "share never treated": {"mda": {"never_treated": 0.2}},
        "correlation": {"mda": {"correlation": 0.8}},
        "treatment by age": {"mda": {"max_age": 15}},
        "unequal exposure": {"parameters.exposure_cv": 0.7},
        "death rates by age": {"demography": {"age_to": [5, 90], "death_rate": [0.06, 0.02]}},
        "larval control": {"intervention": [{"type": "larval_control", "on": [20],
                                             "habitat_cut": 0.8}]},
        "age groups": {"output.age_groups": [[0, 5], [5, 50]]},
        "covert infections": {"output.covert": True},
        "places": {"place": [{"name": "a"}, {"name": "b", "population": 70}],
                   "movement": {"from": ["a", "b"], "to": ["b", "a"], "share": [0.1, 0.05]}},
        "calibration": {"calibrate.prevalence": prevalence},
        "calibration on a day": {"calibrate.prevalence": prevalence, "calibrate.on": 50},
        "districts": {"points": {"name": ["x", "y"], "population": [90, 130]}},
        "strategies": {"strategy": [{"name": "one", "mda.rounds": 1}, {"name": "all"}]},
        "grid": {"grid.mda.every": [30, 90]},
        "uncertainty": {"uncertainty": {"method": "lhs", "samples": 4, "parameters.mda.start": {
            "distribution": "uniform", "min": 55, "max": 130}}},
        "burden": {"burden": {"people": 50000, "start": 30, "discount_rate": 0.05}},
        "precision": {"estimator.precision": 0.2},
        "splitting": {"estimator.method": "splitting", "estimator.particles": 10},
        "solve": {"solve": {"key": "mda.coverage", "min": 0, "max": 0.75, "tolerance": 0.2,
                            "outcome": "final_prevalence", "target": 0.15}},
        "likelihood fit": {"fit": {"method": "likelihood", "observations": "seen.csv",
                                   f"parameters.{fitted}": {"min": 0, "max": 1}}},
        "Bayesian fit": {"fit": {"method": "bayesian", "observations": "seen.csv", "samples": 32,
                                 "particles": 8, "survey_overdispersion": 0.3,
                                 f"parameters.{fitted}": {"min": 0, "max": 1}}},
    }


def surveys_for(names):
    """The table that the fits name."""
    sites = ["x,", "y,"] if "districts" in names else [""]
    return "site," * (len(sites) > 1) + "day,examined,positive\n" + "".join(
        f"{site}70,200,35\n{site}170,200,25\n" for site in sites)


def cases_of(model):
    """Only a treated case can be reported."""
    return {"parameters.treatment_coverage": 0.5} if model in INDIVIDUALS else {}


def drug_of(model):
    return {"drug": "AL"} if model in INDIVIDUALS else {}


def as_toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(one)}" for key, one in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value)


def scenario_text(engine, names):
    model, kernel = engine
    mda = {"name": "mda", "type": "mass_treatment", "start": 60, "every": 60, "coverage": 0.6,
           "unit_cost": 1, **drug_of(model)}
    scenario = {"model": model, "kernel": kernel, **MODELS[model], "intervention": [mda]}
    for name in names:
        own = features_of(model)[name]
        mda.update(own.pop("mda", {}))
        scenario["intervention"] += own.pop("intervention", [])
        scenario.update(own)
    if {"solve", "splitting"} <= set(names):
        scenario["solve"].update(outcome="fadeout_probability", target=0.01)
    return "".join(f"{key} = {as_toml(value)}\n" for key, value in scenario.items())
