"""The rules of the architecture that a compiler does not hold the tree to."""

import graphlib
import re

from harness import ROOT
from manual import text_of

ROWS = [{"scenario", "random"}, {"simulation", "design", "stats"}, {"compartments", "individuals"},
        {"models"}, {"parallel", "results"}, {"methods", "analysis", "field"}, {"study"},
        {"cli", "bindings"}]
SOURCES = {path.relative_to(ROOT / "src").as_posix(): path.read_text()
           for path in (ROOT / "src").rglob("*.[ch]pp")}
INCLUDES = {name: [found for found in re.findall(r'^#include "(\w+/.*)"', text, re.MULTILINE)
                   if not found.startswith("fadeout/")]
            for name, text in SOURCES.items()}


def part_of(name):
    return name.split("/")[0]


def row_of(name):
    return next(i for i, row in enumerate(ROWS) if part_of(name) in row)


def included_by(part):
    return {other for name, others in INCLUDES.items() if part_of(name) == part
            for other in others if part_of(other) != part}


def test_a_part_includes_only_parts_below_it():
    assert [(name, other) for name, others in INCLUDES.items() for other in others
            if part_of(other) != part_of(name) and row_of(other) >= row_of(name)] == []


def test_includes_have_no_cycle():
    assert set(graphlib.TopologicalSorter(INCLUDES).static_order()) >= set(SOURCES)


def test_each_library_is_known_in_one_place():
    for header, home in [("mpi.h", "parallel/communicator.cpp"), ("hdf5", "results/hdf5/"),
                         ("toml++", "scenario/"), ("nlopt", "methods/fit/search.cpp")]:
        users = [name for name, text in SOURCES.items() if f"#include <{header}" in text]
        assert users and all(name.startswith(home) for name in users)
    assert not [name for name, text in SOURCES.items() if "#include <random>" in text]


def test_models_are_reached_through_the_registry_alone():
    for part in set().union(*ROWS[4:]):
        assert {name for name in included_by(part)
                if part_of(name) in ROWS[2] | ROWS[3]} <= {"models/registry.hpp"}


def test_the_executor_knows_no_malaria():
    assert included_by("parallel") <= {
        "random/simd.hpp", "scenario/diagnostics.hpp", "simulation/interrupt.hpp",
        "simulation/start_thread.hpp", "stats/fixed_point_scale.hpp", "stats/histogram.hpp"}


def test_the_command_line_does_no_statistics():
    assert not [name for name in included_by("cli") if part_of(name) in ("stats", "simulation")]


def test_the_map_names_only_files_that_exist():
    page = text_of("architecture.md")
    named = re.findall(r"`([\w/]+/[\w/]+\.(?:[ch]pp|py|jsonl))`", page)
    assert len(named) > 20
    assert [name for name in named if name not in SOURCES and not (ROOT / name).exists()] == []
