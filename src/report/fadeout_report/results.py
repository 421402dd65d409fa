"""Reads a result file, a slice at a time."""
from __future__ import annotations

import datetime
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class InputError(Exception):
    """A fault in what the user gave, as opposed to one in the program."""


@dataclass(frozen=True)
class Key:
    """A key of the grid, with its value at each point."""

    name: str
    meaning: str
    unit: str
    values: Floats
    products: tuple[str, ...] = ()
    """The names that a key such as mda.drug takes. Its values are then positions in these."""

    @cached_property
    def levels(self) -> Floats:
        return np.unique(self.values)


@dataclass(frozen=True)
class Estimates:
    """Values with the ends of their 95% intervals, which are NaN if there are none."""

    value: Floats
    low: Floats
    high: Floats

    def __getitem__(self, index: int) -> tuple[float, float, float]:
        return self.value[index], self.low[index], self.high[index]


def spread(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices below `count`, the first and last among them."""
    return [round(index) for index in np.linspace(0, count - 1, min(count, most)).tolist()]


def _text(value: object) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


class Results:
    def __init__(self, path: Path, grid: list[str], drawn_days: list[int],
                 dataset: Any = None) -> None:
        """An xarray Dataset may stand for the file, which `path` then only names."""
        self.path = path
        self._grid = grid
        self._drawn_days = drawn_days
        try:
            self._file = h5py.File(path, "r") if dataset is None else dataset
        except OSError as error:
            raise InputError(f"{path}: cannot read it as a result file") from error

    def close(self) -> None:
        self._file.close()

    def has(self, name: str) -> bool:
        return name in self._file

    def length(self, name: str) -> int:
        return len(self._data(name))

    def numbers(self, name: str, *where: int | slice) -> Floats:
        data = self._data(name)
        try:
            return np.asarray(data[where], dtype=np.float64)
        except (OSError, IndexError, TypeError, ValueError) as error:
            raise InputError(f"{self.path}: the data set '{name}' is damaged") from error

    def texts(self, name: str) -> list[str]:
        return [_text(value) for value in np.asarray(self._data(name)[()])]

    def estimates(self, name: str, *where: int) -> Estimates:
        return Estimates(*(self.numbers(name + end, *where) for end in ("", "_low", "_high")))

    def series(self, name: str, *where: int | slice) -> Floats:
        """A data set whose last dimension is the day, on the days of `self.days`."""
        return self.numbers(name, *where)[..., self._drawn_days]

    def outcome_mean(self, outcome: str) -> Floats:
        return self.numbers("outcome_mean", slice(None), self.texts("outcome").index(outcome))

    def attribute(self, name: str) -> str:
        return _text(self._file.attrs.get(name, ""))

    def meaning(self, name: str) -> str:
        return _text(self._data(name).attrs.get("long_name", ""))

    def date(self, day: float) -> datetime.date | None:
        """None if the scenario has no dates, or the day lies beyond the calendar."""
        try:
            if first := self.attribute("start_year"):
                years, within = divmod(int(day) - 1, 365)
                in_common_year = datetime.date(1970, 1, 1) + datetime.timedelta(days=within)
                return in_common_year.replace(year=int(first) + years)
            start = datetime.date.fromisoformat(self.attribute("start_date"))
            return start + datetime.timedelta(days=day)
        except (ValueError, OverflowError):
            return None

    @cached_property
    def points(self) -> int:
        return self.length("point")

    @cached_property
    def days(self) -> Floats:
        return self.series("day")

    @cached_property
    def swept(self) -> list[Key]:
        """The grid's keys that take several values, in the scenario's order."""
        links = {_text(data.attrs["key"]): name for name, data in self._file.items()
                 if "key" in data.attrs}
        keys = [self._key(key, links.get(key, key)) for key in self._grid]
        return [key for key in keys if len(key.levels) > 1]

    @cached_property
    def point_names(self) -> list[str]:
        """By point; empty without [points]."""
        return self.texts("point_name") if self.has("point_name") else []

    @cached_property
    def strategy_names(self) -> list[str]:
        """By point; empty without strategies."""
        return self.texts("strategy") if self.has("strategy") else []

    def _key(self, name: str, link: str) -> Key:
        data = self._data(link)
        if data.dtype.kind not in "OUT":
            return Key(name, self.meaning(link), _text(data.attrs.get("unit", "")),
                       self.numbers(link))
        texts = self.texts(link)
        products = tuple(dict.fromkeys(texts))
        return Key(name, self.meaning(link), "",
                   np.array([products.index(text) for text in texts], dtype=np.float64), products)

    def _data(self, name: str) -> Any:
        if not self.has(name):
            raise InputError(f"{self.path}: the file lacks the data set '{name}'")
        return self._file[name]
