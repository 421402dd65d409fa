"""How tools/setup chooses conda-forge, on a system without apt and with a stand-in for conda."""

import shutil
from pathlib import Path

import pytest

from harness import ROOT, call, write

CONDA = """#!/bin/sh
echo "$*" >> calls
[ ! -e broken ] && mkdir "$5"
"""


@pytest.fixture
def setup():
    shutil.copytree(ROOT / "tools", "tools")
    shutil.copy(ROOT / "environment.yml", ".")
    Path("bin").mkdir()
    for name in ("dirname", "cmp", "head", "rm", "cp", "mkdir"):
        Path("bin", name).symlink_to(shutil.which(name))
    without = {"PATH": str(Path("bin").resolve()), "MAMBA_EXE": "", "CONDA_EXE": ""}
    return lambda *groups, status=0: call("tools/setup", *groups, env=without, status=status)


def calls():
    return Path("calls").read_text().splitlines()


@pytest.mark.parametrize("program", ["micromamba", "mamba", "conda"])
def test_the_environment_is_made_once_and_again_when_its_file_changes(setup, program):
    write(f"bin/{program}", CONDA).chmod(0o755)
    setup("build", "report")
    assert setup("build").stderr == ""
    assert calls() == [f"env create --quiet --prefix {Path.cwd()}/build-environment "
                       "--file environment.yml"]
    write("environment.yml", "dependencies: []")
    setup("build")
    assert len(calls()) == 2
    assert "catch2" in setup("build", "test").stderr
    found = call("bash", "-c", 'source tools/activate; echo "$CXX"').stdout
    assert found == f"{Path.cwd()}/build-environment/bin/g++\n"


def test_a_failed_installation_is_an_error_and_is_tried_again(setup):
    write("bin/micromamba", CONDA).chmod(0o755)
    write("broken", "")
    setup("build", status=1)
    Path("broken").unlink()
    setup("build")
    assert len(calls()) == 2


def test_without_conda_the_packages_and_the_way_to_conda_are_named(setup):
    advice = setup("build").stderr
    assert "micromamba" in advice and "libhdf5-dev" in advice
    setup("conda", status=1)
