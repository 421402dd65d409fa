"""`check` refuses just the pairs of features that are declared, and names the cause.

The package runs the program's own check, and does so thousands of times without starting a process.
"""

import warnings
from pathlib import Path

import pytest

import fadeout
from features import ENGINES, scenario_text, surveys_for
from pairs import PAIRS, assert_names_a_cause, causes_of_refusal


def refusal_of(text):
    """Returns why `run`, `solve` or `fit` would refuse the scenario, or an empty text."""
    Path("s.toml").write_text(text)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            fadeout.check("s.toml", threads=1)
        except fadeout.InputError as error:
            return str(error)
    return "".join(str(one.message) for one in said if "would refuse this" in str(one.message))


@pytest.mark.parametrize("engine", ENGINES, ids="-".join)
def test_check_refuses_just_the_pairs_that_are_declared(engine):
    for names in PAIRS:
        Path("seen.csv").write_text(surveys_for(names))
        refusal, causes = refusal_of(scenario_text(engine, names)), causes_of_refusal(engine, names)
        assert bool(refusal) == bool(causes), (names, causes, refusal)
        if causes:
            assert_names_a_cause(refusal, causes, names)
