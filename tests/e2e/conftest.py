import shutil

import pytest

import harness


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mpich_program():
    """The program as linked with MPICH, for which mpirun.mpich is the launcher."""
    program = harness.PROGRAM.with_name("fadeout_with_mpich")
    if not program.exists() or not shutil.which("mpirun.mpich"):
        pytest.skip("MPICH is not installed; tools/setup installs it")
    return program


@pytest.fixture(params=["default", "mpich"])
def each_mpi(request, monkeypatch):
    """Runs a test with the build's own MPI, and again with the harness switched to MPICH."""
    if request.param == "mpich":
        monkeypatch.setattr(harness, "PROGRAM", request.getfixturevalue("mpich_program"))
        monkeypatch.setattr(harness, "MPIRUN", "mpirun.mpich")
    return request.param
