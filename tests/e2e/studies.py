"""Scenarios that between them take every path through the driver."""

from harness import ENDEMIC

CAMPAIGN = ENDEMIC + """
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 100
[grid]
mda.coverage = [0, 0.3]
population = [100, 1500]
"""

FIELD = """
model = "garki"
population = 120
days = 300
replicates = 300
initial.equilibrium = true
season = [{ days = 200, vectorial_capacity = 0.05 }, { days = 165, vectorial_capacity = 2 }]
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 60
duration = 10
coverage = 0.7
protection_days = 15
never_treated = 0.1
[[intervention]]
type = "vector_control"
start = 100
density_cut = 0.9
half_life = 50
[[intervention]]
type = "case_detection"
every = 30
coverage = 0.3
follow_up_days = 5
[[intervention]]
type = "importation"
on = [50, 250]
"""

TRAITS = FIELD.replace("never_treated", "correlation = 0.5\nmin_age = 1\nnever_treated") + """
[parameters]
exposure_cv = 1
[output]
age_groups = [[0, 5], [5, 50]]
"""

UNCERTAIN = """
[uncertainty]
method = "sobol"
samples = 16
[uncertainty.parameters]
reproduction_rate = { distribution = "gamma", shape = 10, scale = 0.12 }
incubation_days = { distribution = "uniform", min = 2, max = 12 }
"""

DECISION = """
model = "macdonald"
kernel = "binomial"
days = 300
replicates = 200
parameters.recovery_rate = 0.02
output.elimination_days = 100
calibrate.on = 20
points = { name = ["north", "south"], population = [80, 150], calibrate.prevalence = [0.1, 0.2] }
strategy = [{ name = "one", mda.rounds = 1 }, { name = "all" }]
grid.mda.every = [30, 45]
[[intervention]]
name = "mda"
type = "mass_treatment"
coverage = 0.7
unit_cost = 1.5
[[intervention]]
type = "case_detection"
every = 30
coverage = 0.2
follow_up_days = 5
unit_cost = 0.1
[[intervention]]
type = "importation"
rate = 0.004
"""

REGION = """
model = "macdonald"
kernel = "binomial"
days = 300
replicates = 150
parameters = { recovery_rate = 0.02, incubation_days = 10 }
movement.model = "gravity"
season = [{ days = 100, reproduction_rate = 1, movement.scale = 2 },
          { days = 80, reproduction_rate = 2 }]
place = [
  { name = "north", population = 60, latitude = 1, longitude = 30, calibrate.prevalence = 0.2 },
  { name = "east", population = 90, latitude = 0.5, longitude = 31, calibrate.prevalence = 0.05 },
  { name = "south", population = 40, latitude = 0, longitude = 30, calibrate.prevalence = 0.1 }]
strategy = [{ name = "north", north.mda.coverage = 0.8 }, { name = "all", mda.coverage = 0.8 }]
grid.movement.away = [0.01, 0.05]
[[intervention]]
name = "mda"
type = "mass_treatment"
every = 40
coverage = 0
unit_cost = 2
[[intervention]]
name = "search"
type = "case_detection"
places = ["north", "east"]
trigger_cases = 2
quiet_days = 20
every = 7
coverage = 0.5
"""

IMPERIAL = """
model = "imperial"
population = 300
days = 300
replicates = 60
initial.burn_in_days = 50
output = { every = 20, age_groups = [[0, 5], [2, 10]] }
vector = [{ species = "gambiae", share = 0.7 }, { name = "local", species = "funestus" }]
season = [{ days = 100, rainfall = 5 }, { days = 265, rainfall = 1 }]
drug = [{ name = "new", preset = "DHA-PQP", efficacy = 0.9 }]
[parameters]
eir = 8
treatment_coverage = 0.3
treatment_cost = 2
[[intervention]]
name = "nets"
type = "bed_nets"
on = [60, 200]
coverage = 0.5
death_chance = [0.4, 0.2]
local.repel_chance = [0.3, 0.25]
correlation = 0.5
[[intervention]]
name = "mda"
type = "mass_treatment"
drug = "new"
start = 120
coverage = 0.7
unit_cost = 1
[[intervention]]
name = "vaccine"
type = "vaccine"
vaccine = "R21"
coverage = 0.6
booster_coverage = 0.5
booster_days = 60
[[intervention]]
name = "imports"
type = "importation"
start = 150
rate = 0.05
"""
IMPERIAL_STRATEGIES = """
[[strategy]]
name = "vaccine alone"
nets.coverage = 0
mda.coverage = 0
[[strategy]]
name = "nets"
mda.coverage = 0
[[strategy]]
name = "all"
"""
IMPERIAL_PLACES = """
[[place]]
name = "a"
[[place]]
name = "b"
population = 120
eir = 2
nets.coverage = 0.9
[movement]
from = ["a", "b"]
to = ["b", "a"]
share = [0.02, 0.2]
"""
STUDIES = {
    "imperial": IMPERIAL + IMPERIAL_STRATEGIES + '[grid]\n"imports.rate" = [0, 0.05]',
    "uncertain imperial region": IMPERIAL.replace("replicates = 60", "replicates = 2")
    + IMPERIAL_STRATEGIES + IMPERIAL_PLACES + """
[uncertainty]
method = "lhs"
samples = 12
parameters."a.eir" = { distribution = "uniform", min = 1, max = 20 }
parameters."R21.max_efficacy" = { distribution = "uniform", min = 0.5, max = 0.9 }
""",
    "imperial splitting": """
model = "imperial"
population = 40
days = 500
parameters.eir = 0.3
estimator = { method = "splitting", particles = 10 }
replicates = 160
""",
    "region": REGION,
    "uncertain region": REGION.replace("replicates = 150", "replicates = 4")
    + UNCERTAIN.replace("reproduction_rate", "north.stability_index"),
    "garki region": TRAITS.replace("replicates = 300", "replicates = 60") + """
[[place]]
name = "a"
[[place]]
name = "b"
population = 50
initial.cases = 0
[movement]
from = ["a", "b"]
to = ["b", "a"]
share = [0.02, 0.2]
""",
    "region splitting": REGION.replace("unit_cost = 2", "").replace("days = 300", "days = 150")
    + '[estimator]\nmethod = "splitting"\nparticles = 10',
    "decision": DECISION,
    "uncertain decision": DECISION.replace("replicates = 200", "replicates = 8")
    .replace("calibrate.on = 20", "calibrate = {}")
    + UNCERTAIN.replace("reproduction_rate", "stability_index"),
    "garki": FIELD.replace("days = 300", 'days = 300\nkernel = "binomial"'),
    "traits": TRAITS,
    "sobol": CAMPAIGN.replace("replicates = 300", "replicates = 30") + UNCERTAIN,
    "precision": CAMPAIGN.replace("replicates = 300", "replicates = 9000")
    + "[estimator]\nprecision = 0.01",
    "uncertain precision": CAMPAIGN.replace("replicates = 300", "replicates = 40") + UNCERTAIN
    + "[estimator]\nprecision = 0.1",
    "splitting": CAMPAIGN.replace("[100, 1500]", "[40, 100]")
    + '[estimator]\nmethod = "splitting"\nparticles = 30',
    "many points": ENDEMIC.replace("replicates = 300", "replicates = 5")
    + "[grid]\nstability_index = { from = 0, to = 3, count = 400 }",
}
