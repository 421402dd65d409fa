"""The parts of a report. All their strings are plain text, never markup."""
from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Union


@dataclass(frozen=True)
class Picture:
    name: str  # becomes a file name, so it holds nothing that the user wrote
    description: str
    on_page: bytes  # as SVG
    as_file: bytes = b""  # in the format that was asked for, if any was


@dataclass(frozen=True)
class Sketch:
    """A picture small enough for a cell. Its x and y run from 0 to 1."""

    description: str
    dots: list[tuple[float, float]]
    line: list[tuple[float, float]]


@dataclass(frozen=True)
class Amount:
    """A number as it is shown, and as it is sorted."""

    text: str
    value: float
    doubt: str = ""  # a range, which stands below it


Cell = Union[str, Amount, Sketch]


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[Cell]]
    caption: str = ""
    text_columns: frozenset[int] = frozenset()  # the others hold numbers
    is_sortable: bool = False  # and searchable, where scripts run


@dataclass(frozen=True)
class Column:
    title: str
    cells: Sequence[Cell]
    is_text: bool = False


def table_of(columns: list[Column], caption: str = "", is_sortable: bool = False) -> Table:
    return Table([column.title for column in columns],
                 [list(row) for row in zip(*(column.cells for column in columns))], caption,
                 frozenset(i for i, column in enumerate(columns) if column.is_text), is_sortable)


@dataclass(frozen=True)
class Section:
    title: str
    lead: str = ""
    paragraphs: list[str] = field(default_factory=list)
    table: Table | None = None
    notes: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    legend: Picture | None = None  # stands once for all the pictures
    facts: dict[str, str] = field(default_factory=dict)
    listing: str = ""
