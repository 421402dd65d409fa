"""The rules of docs/architecture.md that a compiler does not hold the tree to."""

import graphlib
import re

from harness import ROOT

ROWS = [{"scenario", "random"}, {"model", "design", "stats"}, {"ensemble", "store"},
        {"study", "field"}, {"cli"}]
SOURCES = {path.relative_to(ROOT / "src").as_posix(): path.read_text()
           for path in (ROOT / "src").rglob("*.[ch]pp")}
INCLUDES = {name: [found.removeprefix("fadeout/")
                   for found in re.findall(r'^#include "(\w+/.*)"', text, re.MULTILINE)]
            for name, text in SOURCES.items()}


def part_of(name):
    return name.split("/")[0]


def row_of(name):
    return next(i for i, row in enumerate(ROWS) if part_of(name) in row)


def test_a_part_includes_only_parts_below_it():
    assert [(name, other) for name, others in INCLUDES.items() for other in others
            if part_of(other) != part_of(name) and row_of(other) >= row_of(name)] == []


def test_includes_have_no_cycle():
    assert set(graphlib.TopologicalSorter(INCLUDES).static_order()) >= set(SOURCES)


def test_each_library_is_known_in_one_place():
    for header, home in [("mpi.h", "ensemble/network.cpp"), ("hdf5", "store/"),
                         ("toml++", "scenario/"), ("nlopt", "field/search.cpp")]:
        users = [name for name, text in SOURCES.items() if f"#include <{header}" in text]
        assert users and all(name.startswith(home) for name in users)
    assert not [name for name, text in SOURCES.items() if "#include <random>" in text]
