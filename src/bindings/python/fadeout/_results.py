"""Results as xarray's Datasets, and their tidy tables as pandas' DataFrames."""
from __future__ import annotations

import contextlib
import os
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from . import _core
from ._errors import InputError
from ._listener import Listener

if TYPE_CHECKING:
    import h5py

Result = xr.Dataset | str | os.PathLike[str]

_LABELS = ("point_name", "strategy", "age_from", "age_to")
_ATTRIBUTES = ("long_name", "unit", "key", "missing_value", "_FillValue")
_WHOLE_COLUMNS = ("point", "sample", "replicate", "day", "fadeout_day", "replicates_run", "year",
                  "days_in_year")


def dataset_of(variables: Iterable[tuple[str, Sequence[str], Any, dict[str, Any]]],
               attributes: dict[str, Any]) -> xr.Dataset:
    """Dimensions, the scenario's keys and the points' names become coordinates."""
    data: dict[str, Any] = {}
    coordinates: dict[str, Any] = {}
    for name, dimensions, values, own in variables:
        is_coordinate = name in dimensions or name in _LABELS or "key" in own
        array = np.array(values, dtype=object) if isinstance(values, list) else values
        (coordinates if is_coordinate else data)[name] = (
            tuple(dimensions), array, {**own, "dimensions": " ".join(dimensions)})
    result = xr.Dataset(data, coordinates, attributes)
    result.attrs["layout_checksum"] = _layout_checksum(result)
    return result


def _layout_checksum(result: xr.Dataset) -> int:
    """It changes if the result is cut or sorted along any dimension."""
    checksum = 0
    for name in sorted(map(str, result.dims)):
        labels = result.variables[name].values if name in result.variables else np.empty(0)
        own = repr(labels.tolist()).encode() if labels.dtype.kind in "OUT" else labels.tobytes()
        checksum = zlib.crc32(name.encode() + own, checksum)
    return checksum


def _plain(attribute: Any) -> Any:
    if isinstance(attribute, bytes):
        return attribute.decode("utf-8", "replace")
    return attribute.item() if isinstance(attribute, np.generic) else attribute


def _opened(path: str) -> h5py.File:
    """HDF5 opens a file a second time only with the same locking, and the user may have it open."""
    import h5py  # It is slow to load, and a run in memory does not need it.

    with Listener(progress=False):
        _core.check_result_file(path)
    for locking in (False, True):
        with contextlib.suppress(OSError):
            return h5py.File(path, "r", locking=locking)
    return h5py.File(path, "r")


def is_hdf5(path: str) -> bool:
    with contextlib.suppress(OSError), Path(path).open("rb") as file:
        return file.read(4) == b"\x89HDF"
    return False


def stored_scenario(path: str) -> str:
    with _opened(path) as file:
        return str(_plain(file.attrs["scenario"]))


def open(path: str | os.PathLike[str]) -> xr.Dataset:
    """Reads a file from `run`, `solve` or `fit` whole, and closes it."""
    path = os.path.expanduser(path)
    variables = []
    with _opened(path) as file:
        for link, data in file.items():
            own = {name: _plain(data.attrs[name]) for name in _ATTRIBUTES if name in data.attrs}
            dimensions = [link] if data.is_scale else [axis[0].name[1:] for axis in data.dims]
            try:
                values = data.asstr()[...].tolist() if data.dtype == object else data[...]
            except OSError as error:
                raise InputError(f"{path}: cannot read '{link}': the file is damaged") from error
            variables.append((own.get("key", link), dimensions, values, own))
        result = dataset_of(variables, {name: _plain(own) for name, own in file.attrs.items()})
    result.encoding["source"] = path
    return result


def whole(result: Result) -> xr.Dataset:
    """Returns a result with its dimensions in their first order. The library reads by position, so
    one that was cut or sorted is refused."""
    if isinstance(result, (str, os.PathLike)):
        return open(result)
    if not isinstance(result, xr.Dataset):
        raise InputError(f"a result is a Dataset or a path, not a {type(result).__name__}; that of "
                         "a Bayesian fit is its `result`")
    variables = []
    for name, variable in result.variables.items():
        if "dimensions" not in variable.attrs:
            continue  # The user added it.
        dimensions = variable.attrs["dimensions"].split()
        if set(dimensions) == set(variable.dims):
            variables.append((str(name), dimensions, variable.transpose(*dimensions).values,
                              variable.attrs))
    if _layout_checksum(result) != result.attrs.get("layout_checksum"):
        raise InputError("this needs a whole result from fadeout.run or fadeout.open, not one that "
                         "was cut, sorted or reduced; select rows from the table instead")
    own = dataset_of(variables, result.attrs)
    own.encoding = result.encoding
    return own


def name_of(result: xr.Dataset) -> str:
    return str(result.encoding.get("source", "result"))


def for_library(result: xr.Dataset) -> _core.Result:
    variables = {str(name): (variable.values.tolist() if variable.dtype.kind in "OUT"
                             else np.ascontiguousarray(variable.values, dtype=np.float64))
                 for name, variable in result.variables.items() if name != "tallies"}
    return _core.Result(name_of(result), variables, result.attrs)


def frame_of(columns: dict[str, Any]) -> pd.DataFrame:
    """A whole number can be missing in a result that xarray has decoded."""
    frame = pd.DataFrame(columns)
    return frame.astype({name: "Int64" if frame[name].hasnans else np.int64
                         for name in _WHOLE_COLUMNS if name in frame})


def table(result: Result, name: str = "points") -> pd.DataFrame:
    """Returns a tidy table of a result, or of the result in a file, as `fadeout export` does.

    The tables are points, series, replicates, samples, sensitivity, places, place_series,
    calibration, burden, years, costs, burden_totals, information and answer. A posterior has
    estimates, fits, observations, quiet_months, transmission, draws and answer.
    """
    with Listener(progress=False):
        (_, _, columns), = _core.table(for_library(whole(result)), name)
    return frame_of(columns)


def answer(result: Result | pd.DataFrame) -> str:
    """Returns the answer of a result from `run`, `open` or `solve`, or of the result in a file.

    It has a sentence on each line, in the words of `fadeout summary` and of the report.
    """
    if not isinstance(result, pd.DataFrame):
        return "\n".join(table(result, "answer")["text"])
    if "answer" not in result.attrs:
        raise InputError("this DataFrame has no answer; give the result of fadeout.run or of "
                         "fadeout.solve")
    return str(result.attrs["answer"])
