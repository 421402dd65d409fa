"""The parts of a report. All their strings are plain text, never markup."""
from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Picture:
    name: str  # becomes a file name, so it holds nothing that the user wrote
    description: str
    images: dict[str, bytes]  # by format


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    caption: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    lead: str = ""
    paragraphs: list[str] = field(default_factory=list)
    table: Table | None = None
    notes: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    listing: str = ""
