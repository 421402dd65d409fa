"""What `cmake --install` and the .deb give, used from outside the checkout."""

import fcntl
import re
import shutil
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT, assert_same_bits, call, data_sets, example, run, sets, write
from manual import blocks

BUILD = PROGRAM.parent


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after the installation, so nothing in it can lean on where it was built or put."""
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "my tools")


def check_main_job(prefix):
    program = prefix / "bin" / "fadeout"
    write("kankiya.toml", call(program, "example", "kankiya").stdout)
    call(program, "run", "kankiya.toml", *sets(replicates=200, mda__every=60))
    call(program, "report", "kankiya.h5")
    assert "<img" in Path("kankiya.html").read_text()
    submission = call(prefix / "bin" / "fadeout-submit", "--dry-run", "kankiya.toml",
                      env={"FADEOUT": ""}).stdout.replace("\\ ", " ")
    assert f"FADEOUT={program} sbatch {prefix}/share/fadeout/slurm/hybrid.sbatch" in submission
    for path in prefix.rglob("*"):
        assert path.is_dir() or f"{ROOT}/".encode() not in path.read_bytes(), path


def test_the_installed_program_runs_the_main_job_and_a_report(prefix):
    check_main_job(prefix)


def test_the_demo_builds_all_that_is_installed():
    if not (BUILD / "build.ninja").exists():
        pytest.skip("only Ninja lists what a target needs")
    target = re.search(r"tools/build (\w+)", (ROOT / "tools" / "demo").read_text())[1]
    commands = call("ninja", "-C", BUILD, "-t", "commands", target).stdout
    assert "-o fadeout " in commands and "-o src/libfadeout.so" in commands


def test_the_deb_has_its_dependencies_and_runs_the_main_job():
    if not shutil.which("dpkg-deb"):
        pytest.skip("this system has no dpkg")
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    [package] = Path().glob("fadeout_*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends").stdout
    for name in ("libhdf5", "libhwy", "libnlopt", "libgomp", "python3-matplotlib", "python3-h5py"):
        assert name in depends
    call("dpkg-deb", "--extract", package, "root")
    check_main_job(Path("root/usr").absolute())


def test_the_man_page_and_the_completion_know_every_command(prefix):
    def completions(*words):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _fadeout "$1"; '
                  'echo "${COMPREPLY[@]}"')
        return call("bash", "-c", script, prefix / "share/bash-completion/completions/fadeout",
                    prefix / "bin" / "fadeout", *words).stdout.split()
    commands = [word for word in completions("") if word[0] != "-"]
    assert {"run", "fit", "mortality"} < set(commands)
    assert completions("run", "--s") == ["--set", "--simd", "--shard", "--status-file"]
    assert completions("example", "za") == ["zakieh", "zanzibar"]
    page = (prefix / "share/man/man1/fadeout.1").read_text()
    assert all(f".BI {command} " in page or f".BR {command} " in page for command in commands)


def test_a_program_outside_the_tree_uses_the_library(prefix):
    shutil.copytree(ROOT / "tests" / "e2e" / "consumer", "source")
    call("cmake", "-S", "source", "-B", "built", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", "built")
    assert "kankiya.toml" in call("built/consumer", status=2).stderr
    shutil.copy(example("kankiya"), ".")
    # Unlike the program, the library must leave this setting as it finds it.
    locking = {"HDF5_USE_FILE_LOCKING": "TRUE"}
    printed = call("built/consumer", env=locking).stdout
    with open("library.h5") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        error = call("built/consumer", env=locking, status=2).stderr
    assert "has this file locked" in error and "damaged" not in error and "--force" not in error
    expected = run("kankiya.toml", *sets(replicates=200))
    assert_same_bits(data_sets("library.h5"), expected)
    assert list(map(float, printed.split())) == list(expected["fadeout_probability"])


def test_the_readmes_first_command_gives_an_answer_and_a_report():
    """It is in this file because it calls the build system, as the tests above do."""
    demo, test = blocks("README.md", "sh")[0].splitlines()
    assert test.split()[0] in (ROOT / ".ci" / "run").read_text().splitlines()
    report = ROOT / "build" / "demo" / "island.html"
    report.unlink(missing_ok=True)
    printed = call("bash", "-c", demo, cwd=ROOT).stdout
    assert "The chance of being free" in printed and "The least mda.coverage" in printed
    assert "<img" in report.read_text()
