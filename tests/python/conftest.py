"""These tests run in an environment that has the Python package installed."""

import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def village():
    return {"model": "macdonald", "population": 100, "days": 100, "replicates": 20,
            "parameters": {"reproduction_rate": 1.2, "recovery_rate": 0.02},
            "initial": {"prevalence": 0.1}}
