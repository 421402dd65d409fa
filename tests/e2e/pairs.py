"""All pairs of features, and what the program's declared limits say about each."""

import re
from functools import cache
from itertools import combinations_with_replacement

from features import ASKS_FOR, features_of
from harness import as_json

FITS = {"likelihood fit", "Bayesian fit"}
PAIRS = [list(dict.fromkeys(pair))
         for pair in combinations_with_replacement(features_of("macdonald"), 2)
         if set(pair) != FITS]


@cache
def limits():
    return as_json("limits")["limits"]


def causes_of_refusal(engine, names):
    """What the declarations rule out in a scenario, under the names that a message would use."""
    asked = {*engine, *(one for name in names for one in ASKS_FOR.get(name, [name]))}
    return [limit["cannot_use"] for limit in limits()
            if {limit["with"], limit["cannot_use"]} <= asked]


def assert_names_a_cause(message, causes, names):
    assert any(re.search(f"(has no|cannot be|not available with) {cause}", message)
               for cause in causes), (names, causes, message)
