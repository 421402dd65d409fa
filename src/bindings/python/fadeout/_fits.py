"""Learning from field data: fitting a scenario, and tracking a plan."""
from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from . import _core
from ._errors import InputError
from ._listener import Listener, thread_count
from ._results import dataset_of, frame_of
from ._scenario import Scenario, Settings, csv_text, source_of
from ._studies import fields_of


@dataclass(frozen=True)
class Fit:
    """What `fit` found. The last two are None unless the fit is Bayesian."""

    estimates: pd.DataFrame
    """Each fitted key with its 95% interval."""
    observations: pd.DataFrame
    """The observed figures beside the fitted ones."""
    goodness: dict[str, float]
    """The deviance, the chi-square, their degrees of freedom and the p-value. A Bayesian fit has
    `log_evidence` and `free_now_probability` instead."""
    draws: pd.DataFrame
    """Draws of the keys, which can be the `file` of [uncertainty] with method = "table"."""
    scenario: dict[str, Any]
    """The scenario with the estimates written in. After a Bayesian fit, running it is the
    forecast."""
    notes: list[str]
    posterior: xr.Dataset | None = None
    """The draws by chain, as ArviZ reads them."""
    result: xr.Dataset | None = None
    """All that the posterior's file has, for `answer`, `table` and `report`."""


def _chains_of(result: xr.Dataset) -> xr.Dataset:
    keys = {name: (own.dims, own.values) for name, own in result.variables.items()
            if "key" in own.attrs}
    return xr.Dataset(keys, {name: result[name].values for name in ("chain", "draw", "district")
                             if name in result.dims})


def fit(scenario: Scenario, set: Settings = None, *, samples: int | None = None,
        output: str | os.PathLike[str] | None = None, threads: int | None = None,
        progress: bool | None = None) -> Fit:
    """Fits the keys under [fit.parameters] to the observations.

    `samples` is the number of rows in `draws`: by default 500, or all of a posterior, whose own
    size is the key fit.samples. `output` keeps a posterior in a file, and lets an interrupted
    Bayesian fit resume. The fitted scenario then names that file, and follows any later fit to it.
    """
    if samples is not None and not 0 <= samples <= 10**6:
        raise InputError(f"samples = {samples}: expected a whole number from 0 to 1000000")
    path = None if output is None else os.path.abspath(os.path.expanduser(output))
    with Listener(progress) as listener:
        tables, notes, text, arrays = _core.fit(source_of(scenario, set), samples, path,
                                                thread_count(threads), listener)
    found = {name: columns for name, _, columns in tables}
    result = None if arrays is None else dataset_of(*arrays)
    return Fit(pd.DataFrame(found["estimates"]), frame_of(found["observations"]),
               fields_of(found[""]), pd.DataFrame(found["draws"]), tomllib.loads(text), notes,
               None if result is None else _chains_of(result), result)


def track(scenario: Scenario, observations: pd.DataFrame | pd.Series[Any] | str | os.PathLike[str],
          set: Settings = None, *, strategy: str | None = None,
          columns: Mapping[str, str] | None = None, threads: int | None = None,
          progress: bool | None = None) -> pd.DataFrame:
    """Checks surveys or counts of cases against the range that a plan expected.

    Each observation has a row, whose `verdict` is "as expected", "above" or "below".
    `attrs["answer"]` names the first that is off course. A programme that goes as planned raises a
    false alarm in at most 5% of whole series. `columns` gives the table's own names, as in [fit].
    """
    if isinstance(observations, (pd.DataFrame, pd.Series)):
        path, text = "observations", csv_text(pd.DataFrame(observations), is_movement=False)
    elif isinstance(observations, (str, os.PathLike)):
        path, text = os.path.expanduser(observations), None
    else:
        raise InputError("the observations are a DataFrame, a Series or a path, not a "
                         + type(observations).__name__)
    with Listener(progress) as listener:
        tables = _core.track(source_of(scenario, set), path, text, dict(columns or {}), strategy,
                             thread_count(threads), listener)
    frame = frame_of(tables[0][2])
    frame.attrs["answer"] = fields_of(tables[1][2])["answer"]
    return frame
