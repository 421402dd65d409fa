"""Running, checking and solving."""
from __future__ import annotations

import os
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from . import _core
from ._errors import InputError
from ._listener import Listener, thread_count
from ._results import dataset_of, frame_of, open
from ._scenario import Scenario, Settings, source_of


def run(scenario: Scenario, set: Settings = None, *, output: str | os.PathLike[str] | None = None,
        force: bool = False, extend: bool = False, threads: int | None = None,
        progress: bool | None = None) -> xr.Dataset:
    """Runs a scenario, and returns the data sets of its result file.

    `set` replaces values by their keys, as in {"mda.coverage": 0.8}. Nothing is written unless
    `output` names a file. A run into a file resumes after an interruption, and `force` lets it
    replace the result of another scenario. With `extend` it keeps what still holds of that result,
    and runs only what is new. By default it uses every core, and shows its progress in a terminal
    or a notebook.
    """
    if extend and output is None:
        raise InputError("extend needs output, the file of the study to extend")
    source = source_of(scenario, set)
    with Listener(progress) as listener:
        if output is None:
            return dataset_of(*_core.run(source, thread_count(threads), listener))
        _core.run_into(source, os.path.expanduser(output), force, extend, thread_count(threads),
                       listener)
    return open(output)


def evaluate(scenario: Scenario, samples: pd.DataFrame, set: Settings = None, *,
             independent: bool = False, threads: int | None = None,
             progress: bool | None = None) -> pd.DataFrame:
    """Returns the mean of every outcome for each row of `samples`, whose columns are keys.

    A column replaces whatever the scenario gives for its key, in [grid] or [uncertainty] too. The
    means are over the replicates, and over any keys that stay uncertain.

    All rows use the same random numbers, so each gives what `run` would with its values, and an
    optimiser sees little noise between them. With `independent`, each row has its own, as
    approximate Bayesian computation needs.
    """
    samples = pd.DataFrame(samples)
    if samples.empty:
        raise InputError("samples needs a column for each key, and at least one row")
    for key, kind in samples.dtypes.items():
        if not isinstance(key, str) or not pd.api.types.is_numeric_dtype(kind):
            raise InputError(f"samples: the column {key!r} must be named for a key, and hold "
                             "numbers; give a day as its number")
    values = samples.to_numpy(np.float64, na_value=np.nan).T.tolist()
    with Listener(progress) as listener:
        variables, _ = _core.run_rows(source_of(scenario, set), list(samples.columns), values,
                                      independent, thread_count(threads), listener)
    found = {name: own for name, _, own, _ in variables}
    means = found["sample_mean"][0].T if independent else found["outcome_mean"]
    return pd.DataFrame(means, index=samples.index, columns=found["outcome"])


def check(scenario: Scenario, set: Settings = None, *,
          threads: int | None = None) -> dict[str, Any]:
    """Validates a scenario. Returns its size, the time and memory it needs, and its thresholds."""
    with Listener(progress=False) as listener:
        tables, notes = _core.check(source_of(scenario, set), thread_count(threads), listener)
    return {**fields_of(tables[0][2]), "notes": notes}


def solve(scenario: Scenario, set: Settings = None, *,
          output: str | os.PathLike[str] | None = None, force: bool = False,
          threads: int | None = None, progress: bool | None = None) -> pd.DataFrame:
    """Finds the value of the key that [solve] names, with a row for each point.

    The column `status` says whether the target was met, and `attrs["notes"]` what to do if not.
    `fadeout.answer` gives the values in a sentence.
    `output` keeps the answer in a file for `report`, and lets an interrupted search resume.
    """
    with Listener(progress) as listener:
        tables, notes = _core.solve(source_of(scenario, set), output and os.path.expanduser(output),
                                    force, thread_count(threads), listener)
    frame = frame_of(tables[0][2])
    frame.attrs["answer"] = "\n".join(tables[1][2]["text"])
    frame.attrs["notes"] = notes
    return frame


def fields_of(columns: dict[str, Any]) -> dict[str, Any]:
    return {name: np.asarray(values).item() for name, values in columns.items()}
