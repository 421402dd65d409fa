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
GARKI = FIELD[:FIELD.index("[[intervention]]")]
# The digests of revision 1, and those of the scenarios that revision 2 gives other numbers.
GOLDEN = {
    "macdonald": (CAMPAIGN, "individual", "5168ff51388a"),
    "macdonald counts": (CAMPAIGN, "binomial", "a5634362380b"),
    "macdonald shares": (CAMPAIGN, "deterministic", "1c009368abbe"),
    "garki": (FIELD, "individual", "3d914185101c"),
    "garki traits": (TRAITS, "individual", "89238ad94079"),
    "garki counts": (FIELD, "binomial", "9306fb701d75"),
    "garki swept": (GARKI, "individual", "c8445cdd7b3f"),
    "ross": (ROSS, "individual", "a99ada3884dd"),
    "sobol": (STUDIES["sobol"], "individual", "0a03f5322be2"),
    "splitting": (STUDIES["splitting"], "individual", "bb5b3bb71145"),
}
REVISION_2 = {
    "garki": "5558f15c40b4",
    "garki traits": "e193d1d668a9",
    "sobol": "82b761a84a54",
    "splitting": "0683f657487c",
}


@pytest.mark.parametrize("name", GOLDEN)
@pytest.mark.parametrize("words", [[], ["--revision", 1]], ids=["latest", "first"])
def test_results_change_only_with_the_revision(name, words):
    text, kernel, golden = GOLDEN[name]
    expected = (2, REVISION_2[name]) if name in REVISION_2 and not words else (1, golden)
    data = run(write("s.toml", text), *sets(kernel=kernel, replicates=40), *words)
    digest = hashlib.sha256(data["outcome_mean"].tobytes()).hexdigest()[:12]
    assert (attributes("out.h5")["results_revision"], digest) == expected
