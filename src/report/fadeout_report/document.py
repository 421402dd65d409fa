"""The parts of a report. All their strings are plain text, never markup."""
from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Picture:
    name: str  # becomes a file name, so it holds nothing that the user wrote
    description: str
    on_page: bytes  # as SVG
    as_file: bytes = b""  # in the format that was asked for, if any was


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    caption: str = ""
    text_columns: frozenset[int] = frozenset()  # the others hold numbers


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]
    is_text: bool = False


def table_of(columns: list[Column], caption: str = "") -> Table:
    return Table([column.title for column in columns],
                 [list(row) for row in zip(*(column.cells for column in columns))], caption,
                 frozenset(i for i, column in enumerate(columns) if column.is_text))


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
