"""Pins every kernel's numbers to the results revision, which keeps old and new blocks apart."""

import hashlib

import pytest

from harness import attributes, run, sets, write
from studies import CAMPAIGN, FIELD, STUDIES, TRAITS

ROSS = """
model = "ross"
population = 300
days = 900
parameters.mosquitoes_per_person = 40
initial.prevalence = 0.1
"""
REVISION = 1
GOLDEN = {
    "macdonald": (CAMPAIGN, "individual", "G0"),
    "macdonald counts": (CAMPAIGN, "binomial", "G1"),
    "macdonald shares": (CAMPAIGN, "deterministic", "G2"),
    "garki": (FIELD, "individual", "G3"),
    "garki traits": (TRAITS, "individual", "G4"),
    "garki counts": (FIELD, "binomial", "G5"),
    "ross": (ROSS, "individual", "G6"),
    "sobol": (STUDIES["sobol"], "individual", "G7"),
    "splitting": (STUDIES["splitting"], "individual", "G8"),
}


@pytest.mark.parametrize("name", GOLDEN)
def test_results_change_only_with_the_revision(name):
    text, kernel, golden = GOLDEN[name]
    data = run(write("s.toml", text), *sets(kernel=kernel, replicates=40))
    digest = hashlib.sha256(data["outcome_mean"].tobytes()).hexdigest()[:12]
    assert (attributes("out.h5")["results_revision"], digest) == (REVISION, golden)
