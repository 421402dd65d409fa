"""Writes tables, and checks what the readers say of them."""

from harness import fadeout, warnings_in, write

SURVEYS = """
model = "macdonald"
kernel = "deterministic"
start_date = 2019-01-01
days = 2021-12-31
parameters.stability_index = 2
initial.prevalence = 0.05
[fit]
observations = "t.csv"
parameters.reproduction_rate = { min = 0, max = 30 }
"""


def table(header, *rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def assert_warns(said, *words):
    """With no words, there must be no warning at all."""
    found = warnings_in(said)
    assert len(found) == (1 if words else 0), said
    assert all(word in found[0] for word in words), said


def refusal(scenario, text, command="fit"):
    write("t.csv", text)
    return fadeout(command, write("s.toml", scenario), status=2).stderr
