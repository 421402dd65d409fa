"""Turns Python's values into the TOML and the tables that the library reads."""
from __future__ import annotations

import csv
import datetime
import json
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from . import _core
from ._errors import InputError
from ._results import is_hdf5, stored_scenario

Scenario = Mapping[str, Any] | str | os.PathLike[str]
Settings = Mapping[str, Any] | None

_FILE_KEYS = ("file", "observations", "life_table")
_TABLES_WITH_A_FILE = ("points", "places", "movement", "demography", "burden")
_LISTS = (Sequence, np.ndarray, pd.Series, pd.Index, pd.api.extensions.ExtensionArray)
_DAY = pd.Timedelta(days=1)


def examples() -> dict[str, str]:
    """Returns the names of the worked examples, each with a line on what it is."""
    return _core.examples()


def example(name: str) -> dict[str, Any]:
    """Returns a worked example as a plain dict, which you may change and then run."""
    return tomllib.loads(_core.example(name))


def scenario(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Returns a scenario file as a plain dict, which names its tables by their full paths.

    A result file gives the scenario that it stores, and a posterior gives its forecast.
    """
    path = os.path.abspath(os.path.expanduser(path))
    if is_hdf5(path):
        return tomllib.loads(stored_scenario(path))

    def restored(key: str, value: Any) -> Any:
        if isinstance(value, list):
            return [restored(key, own) for own in value]
        if isinstance(value, dict) and list(value) == ["$date"]:
            return datetime.date.fromisoformat(value["$date"])
        if isinstance(value, dict):
            return {name: restored(f"{key}.{name}", own) for name, own in value.items()}
        *_, table, name = key.split(".")
        if isinstance(value, str) and name in _FILE_KEYS and table not in ("columns", "where"):
            return os.path.join(os.path.dirname(path), value)
        return value

    return {name: restored(f".{name}", own)
            for name, own in json.loads(_core.as_json(path)).items()}


def source_of(scenario: Scenario, settings: Settings) -> _core.Source:
    writer = _Writer()
    # An equals sign in a text would be taken for the end of the key.
    overrides = [f"{key}={writer.literal(key, value, escape_equals=True)}"
                 for key, value in _flat(settings or {}).items()]
    if isinstance(scenario, (str, os.PathLike)):
        return _core.Source(os.path.expanduser(scenario), None, overrides, writer.tables)
    if not isinstance(scenario, Mapping) or isinstance(scenario, xr.Dataset):
        raise InputError(f"a scenario is a dict or a path, not a {type(scenario).__name__}")
    text = "".join(f"{_quoted(key)} = {writer.literal(key, value)}\n"
                   for key, value in scenario.items())
    return _core.Source("scenario", text, overrides, writer.tables)


def _flat(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Joins the keys of nested dicts with dots."""
    flat: dict[str, Any] = {}
    for name, value in settings.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and not key.startswith(("uncertainty.parameters.",
                                                              "fit.parameters.")):
            flat.update(_flat(value, key + "."))
        elif isinstance(value, pd.DataFrame) and key in _TABLES_WITH_A_FILE:
            flat[key + ".file"] = value
        else:
            flat[key] = value
    return flat


def _quoted(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"the key {text!r} is not a text")
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"the text {text!r} is not valid Unicode") from error
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


class _Writer:
    """Spells values as TOML, and collects the DataFrames among them as CSV."""

    def __init__(self) -> None:
        self.tables: dict[str, str] = {}

    def literal(self, key: str, value: Any, escape_equals: bool = False) -> str:
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        if isinstance(value, (datetime.timedelta, np.timedelta64)):
            value = _days(key, value)
        if isinstance(value, str):
            if key.rpartition(".")[2] in _FILE_KEYS:
                value = os.path.expanduser(value)
            return _quoted(value).replace("=", "\\u003d") if escape_equals else _quoted(value)
        if isinstance(value, (bool, np.bool_)):
            return "true" if value else "false"
        if isinstance(value, (int, np.integer)):
            # TOML's integers end at 2^63, and a larger seed is given as text.
            return str(value) if abs(int(value)) < 2**63 else f'"{value}"'
        if isinstance(value, (float, np.floating)):
            return repr(float(value))
        if isinstance(value, (datetime.date, np.datetime64)):
            return _date(key, value)
        if isinstance(value, pd.Series) and key.rpartition(".")[2] in _FILE_KEYS:
            value = value.to_frame()
        if isinstance(value, pd.DataFrame):
            return self._table(key, value)
        if isinstance(value, Mapping):
            return "{" + ", ".join(
                f"{_quoted(name)} = {self.literal(f'{key}.{name}', own, escape_equals)}"
                for name, own in value.items()) + "}"
        if isinstance(value, np.ndarray) and value.ndim == 0:
            return self.literal(key, value[()], escape_equals)
        if isinstance(value, _LISTS) and not isinstance(value, bytes):
            return "[" + ", ".join(self.literal(key, own, escape_equals) for own in value) + "]"
        advice = "leave the key out" if value is None else "give a number, a text, a date or a list"
        raise InputError(f"{key} = {value!r}: this is no value of a scenario; {advice}")

    def _table(self, key: str, frame: pd.DataFrame) -> str:
        if key in _TABLES_WITH_A_FILE:
            return f"{{file = {self._table(key + '.file', frame)}}}"
        if key.rpartition(".")[2] not in _FILE_KEYS:
            raise InputError(f"{key}: a DataFrame can stand only for a `file`, `observations` or "
                             "a `life_table`")
        name = f"DataFrame {len(self.tables) + 1} ({key})"
        self.tables[name] = csv_text(frame, is_movement=key == "movement.file")
        return _quoted(name)


def csv_text(frame: pd.DataFrame, is_movement: bool) -> str:
    frame = frame.copy()
    for column, kind in enumerate(frame.dtypes):
        if kind.kind == "m":
            frame.isetitem(column, frame.iloc[:, column] / _DAY)
    if isinstance(frame.index, pd.TimedeltaIndex):
        frame.index = (frame.index / _DAY).rename(frame.index.name or "day")
    # Row numbers are no part of the table, but names, dates or the places' codes in the index are.
    has_labels = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index) or (
        is_movement and not set(map(str, frame.index)).isdisjoint(map(str, frame.columns)))
    if not any(frame.index.names):
        if frame.index.inferred_type in ("datetime64", "datetime", "date", "period"):
            frame = frame.rename_axis(None if "date" in frame.columns else "date")
        elif is_movement and str(frame.columns.name).lower() in ("from", "origin"):
            frame = frame.rename_axis("destination")
    return str(frame.to_csv(index=has_labels, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n",
                            float_format=_decimal))


def _days(key: str, span: datetime.timedelta | np.timedelta64) -> float:
    if isinstance(span, np.timedelta64) and np.datetime_data(span.dtype)[0] in ("Y", "M"):
        raise InputError(f"{key} = {span}: months and years differ in length; give days")
    if pd.isna(span):
        raise InputError(f"{key} = {span}: this is no value of a scenario; leave the key out")
    return float(pd.Timedelta(span) / _DAY)


def _decimal(number: float) -> str:
    """The added zero keeps the library from reading 1.234 as a count of 1,234."""
    text = repr(float(number))
    return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _date(key: str, value: datetime.date | np.datetime64) -> str:
    time = pd.Timestamp(value)
    if pd.isna(time) or time != time.normalize():
        raise InputError(f"{key} = {value}: expected a date, without a time of day")
    return str(time.date().isoformat())
