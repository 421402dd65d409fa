"""Runs the built program as a user would."""

import csv
import io
import json
import os
import re
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("FADEOUT", ROOT / "build" / "fadeout")).resolve()
MPIRUN = "mpirun"
TABLES = ROOT / "jobs" / "tables"
THOROUGH = bool(os.environ.get("FADEOUT_THOROUGH"))
FIELD_DATA = Path(os.environ.get("FADEOUT_FIELD_DATA", ROOT.parent / "shared" / "data"))

# Open MPI 4 removes its temporary folder as it ends, even while another job is starting there. So
# tests that run side by side each need their own.
MPI_FOLDER = tempfile.TemporaryDirectory(prefix="mpi-")

# Open MPI and MPICH, held to this machine's loopback and allowed more ranks than cores.
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items()
       if not name.startswith(("SLURM_", "OMP_"))},
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_orte_tmpdir_base": MPI_FOLDER.name,
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    # Open MPI 5 takes those two under other names.
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "HYDRA_IFACE": "lo",
    "HYDRA_LAUNCHER": "fork",
    "UCX_TLS": "self,posix",
}

ENDEMIC = """
model = "macdonald"
population = 100
days = 400
replicates = 300
[parameters]
reproduction_rate = 1.2
recovery_rate = 0.02
incubation_days = 10
[initial]
prevalence = 0.1
"""


def call(*words, status=0, env=None, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True,
                          env={**ENVIRONMENT, **(env or {})}, timeout=900, **options)
    assert status is None or done.returncode == status, done.stdout[-2000:] + done.stderr[-4000:]
    return done


def launcher(ranks):
    if not ranks:
        return []
    if "without MPI" in call(PROGRAM, "--version").stdout:
        pytest.skip("this build has no MPI")
    return [MPIRUN, "-np", str(ranks)]


def fadeout(*words, ranks=0, **options):
    return call(*launcher(ranks), PROGRAM, *words, **options)


def start(*words, ranks=0, env=None):
    return subprocess.Popen([*launcher(ranks), PROGRAM, *map(str, words)],
                            env={**ENVIRONMENT, **(env or {})},
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def ranks_of(process):
    """The ids of the processes that a launcher has started."""
    children = [child for path in Path(f"/proc/{process.pid}/task").glob("*/children")
                for child in path.read_text().split()]
    return sorted(map(int, children))


def run(scenario, *words, output="out.h5", **options):
    """Runs afresh, and returns the data sets."""
    fadeout("run", scenario, "-o", output, "--force", *words, **options)
    return data_sets(output)


def sets(**values):
    return [word for key, value in values.items()
            for word in ("--set", f"{key.replace('__', '.')}={value}")]


def as_json(*words, **options):
    return json.loads(fadeout(*words, "--format", "json", **options).stdout)


def warnings_in(text):
    return [line for line in text.splitlines() if line.startswith("fadeout: warning:")]


def warnings(text, *words):
    """The warnings that `check` gives for a scenario."""
    return warnings_in(fadeout("check", write("s.toml", text), *words).stderr)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def example(name):
    return ROOT / "jobs" / "scenarios" / f"{name}.toml"


def field_data(name):
    if not (FIELD_DATA / name).exists():
        pytest.skip(f"the field data {name} are absent; FADEOUT_FIELD_DATA names its folder")
    return FIELD_DATA / name


def write(name, text):
    path = Path(name)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def data_sets(path):
    with h5py.File(path, "r") as file:
        return {name: file[name][...] for name in file}


def answers(data):
    """Leaves out the sums for --extend, which are not by point and differ with what is reported."""
    return {name: values for name, values in data.items() if not name.startswith("tall")}


def shared_answers(later, earlier):
    """The data sets of two revisions, without the outcomes that the later one has added."""
    names = set(answers(earlier)) - {"outcome", "outcome_mean"}
    return [{name: data[name] for name in names} for data in (later, earlier)]


def attributes(path):
    with h5py.File(path, "r") as file:
        return dict(file.attrs)


def assert_same_bits(found, expected):
    assert sorted(found) == sorted(expected)
    for name, values in expected.items():
        assert found[name].shape == values.shape, name
        if values.dtype == object:
            assert found[name].tolist() == values.tolist(), name
        else:
            assert found[name].tobytes() == values.tobytes(), name


def simd_targets():
    targets = ["portable", "avx2", "avx512"]
    best = re.search(r"(\w+)\)", fadeout("--version").stdout)[1]
    return targets[:targets.index(best) + 1]


def wait_until(holds, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.002)


def size_of(path):
    try:
        return os.path.getsize(path)
    except FileNotFoundError:
        return 0


def records_in(journal):
    """The kind and the name of each record in a study's journal."""
    kinds = ["calibration", "calibration run", "preflight", "runs", "tally", "summary", "indices"]
    content, at, found = Path(journal).read_bytes(), 256, []
    while at < len(content):
        _, *name, size = struct.unpack_from("<8Q", content, at)
        found.append((kinds[name[0] >> 60 & 7], tuple(name)))
        at += 80 + size
    return found


def journal_of(*words, output="out.h5", **options):
    """Runs the program, and returns what it said and the records that its journal ended with."""
    journal, kept = Path(output + ".journal"), Path("kept.journal")
    journal.touch()
    kept.unlink(missing_ok=True)
    os.link(journal, kept)  # outlives the journal's removal
    said = fadeout(*words, "-o", output, **options).stderr
    return said, records_in(kept)
