"""The R package, installed and used as an epidemiologist would."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness import (ENDEMIC, ENVIRONMENT, PROGRAM, ROOT, assert_same_bits, attributes, call,
                     data_sets, example, fadeout, launcher, run, sets, size_of, wait_until, write)
from manual import blocks

PACKAGE = ROOT / "src" / "bindings" / "r"

pytestmark = pytest.mark.skipif(not shutil.which("Rscript"),
                                reason="R is not installed; tools/setup installs it")


def r_environment(library):
    """Gives R this library, the built program, and an empty local repository as its only one."""
    repository = Path("repository").resolve()
    (repository / "src" / "contrib").mkdir(parents=True, exist_ok=True)
    write(repository / "src" / "contrib" / "PACKAGES", "")
    names = ", ".join(f'{name} = "file://{repository}"'
                      for name in ("CRAN", "BioCsoft", "BioCann", "BioCexp"))
    return {"R_LIBS": str(library), "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}",
            "R_PROFILE_USER": str(write("profile.R", f"options(repos = c({names}))\n").resolve()),
            "TMPDIR": os.getcwd(), "LC_ALL": "C.UTF-8", "TZ": "UTC"}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    call("R", "CMD", "INSTALL", "--no-byte-compile", "--no-docs", "-l", folder, PACKAGE)
    return folder


def script(code):
    return ["Rscript", write("script.R", "options(warn = 2)\nlibrary(fadeout)\n" + code)]


def r(library, code, **env):
    return call(*script(code), env={**r_environment(library), **env})


def test_r_cmd_check_is_clean_and_runs_the_packages_tests(tmp_path):
    env = r_environment(tmp_path)
    call("R", "CMD", "build", PACKAGE, env=env)
    [archive] = Path().glob("fadeout_*.tar.gz")
    done = call("R", "CMD", "check", "--no-manual", "--install-args=--no-byte-compile", archive,
                env=env)
    assert "Status: OK" in done.stdout, done.stdout
    assert "unable to access" not in done.stdout + done.stderr
    tests = Path("fadeout.Rcheck/tests/testthat.Rout").read_text()
    assert re.search(r"FAIL 0 \| WARN 0 \| SKIP 0 \| PASS [1-9]", tests), tests


def test_it_installs_from_a_subdirectory_of_a_git_repository(tmp_path):
    shutil.copytree(PACKAGE, "checkout/src/bindings/r")
    git = ["git", "-C", "checkout", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Add the package"]):
        call(*git, *words)
    Path("library").mkdir()
    done = call("Rscript", write("install.R", f"""
        remotes::install_git("file://{tmp_path}/checkout", subdir = "src/bindings/r", quiet = TRUE,
                             upgrade = "never", INSTALL_opts = "--no-byte-compile")
        cat(fadeout::fadeout_example("kankiya")$model, format(packageVersion("fadeout")),
            find.package("fadeout"))
        """), env=r_environment(tmp_path / "library"))
    version = fadeout("--version").stdout.split()[1]
    assert done.stdout.endswith(f"macdonald {version} {tmp_path}/library/fadeout")


def test_an_example_as_a_list_gives_the_bits_of_its_file(library):
    names = ["kankiya", "island", "zanzibar", "garki-ajura"]
    r(library, "".join(f'fadeout_run(fadeout_example("{name}"), list(replicates = 1), "{name}.h5",'
                       " threads = 1)\n" for name in names))
    for name in names:
        assert_same_bits(data_sets(f"{name}.h5"),
                         run(example(name), *sets(replicates=1), "--threads", 1))


def test_mpirun_gives_the_same_bits_and_the_same_errors(library):
    launcher(2)
    expected = run(write("s.toml", ENDEMIC))
    done = r(library, """
        result <- fadeout_run("s.toml", output = "s.h5", ranks = 2, threads = 1)
        tryCatch(fadeout_run("s.toml", list(population = -1), ranks = 2),
                 fadeout_input_error = function(error) cat(conditionMessage(error)))
        """)
    assert attributes("s.h5")["ranks"] == 2
    assert_same_bits(data_sets("s.h5"), expected)
    assert re.fullmatch("--set: population = -1: .*", done.stdout)
    assert not list(Path().glob("fadeout-*"))


LONG_RUN = """
    study <- fadeout_example("kankiya")
    study$output <- list(replicates = FALSE, every = 365)
    study$grid <- NULL
    study$points <- data.frame(name = "Kankiya", population = 1000)
    attempt <- function(runs, ...) fadeout_run(study, list(replicates = runs), threads = 1, ...)
    """
RESUMED = r"resuming .* [1-9]\d* runs"


def interrupted(library, code, journals):
    process = subprocess.Popen(script(LONG_RUN + code), text=True, stdout=subprocess.PIPE,
                               stderr=subprocess.PIPE, env=ENVIRONMENT | r_environment(library))
    try:
        wait_until(lambda: process.poll() is not None
                   or any(size_of(path) > 1000 for path in Path().glob(journals)), "work is saved")
    finally:
        process.send_signal(signal.SIGINT)
        said = process.communicate(timeout=300)[1]
    assert "give the same call again to resume" in said, said
    return said


def test_an_interrupted_call_resumes_without_an_output_and_gives_the_same_answer(library):
    said = interrupted(library, """
        tryCatch(attempt(1e5), interrupt = function(condition) message("caught"))
        message("the same: ", identical(attempt(1e5)$points, attempt(1e5, quiet = TRUE)$points))
        tryCatch(attempt(1e8, max_time = 0.1), fadeout_stopped = function(error) message("late"))
        """, "Rtmp*/fadeout-unsaved-*/*.journal")
    assert re.search(f"caught.*{RESUMED}.*the same: TRUE.*\nlate", said, re.DOTALL), said


def test_an_interrupt_under_mpirun_ends_r_and_a_new_process_resumes(library):
    launcher(2)
    said = interrupted(library, 'attempt(1e7, output = "s.h5", ranks = 2)\nmessage("went on")',
                       "s.h5.journal")
    assert "went on" not in said
    done = r(library, LONG_RUN + """
        give_up <- function(said) if (grepl("resuming", said$message)) stop(said$message)
        cat(try(withCallingHandlers(attempt(1e7, output = "s.h5"), message = give_up)))
        """)
    assert re.search(RESUMED, done.stdout), done.stdout


def test_a_result_survives_saverds_and_the_loss_of_its_file(library):
    write("s.toml", ENDEMIC)
    r(library, """
        go <- function(...) fadeout_run("s.toml", list(points.file = table), threads = 1, ...)
        table <- data.frame(name = c("S\\u00e3o \\"T\\"", "001"), population = 50)
        results <- list(go(), go(output = "small.h5"))
        options(fadeout.max_bytes = 0)
        results <- c(results, list(go(output = tempfile()), go(output = "large.h5")))
        saveRDS(list(results, as.data.frame(results[[1]], table = "series")), "kept.rds")
        """)
    assert not list(Path().glob("Rtmp*"))
    Path("small.h5").unlink()
    os.utime("large.h5", (0, 0))
    done = r(library, """
        kept <- readRDS("kept.rds")
        series <- function(result) as.data.frame(result, table = "series")
        for (result in kept[[1]]) writeLines(format(identical(series(result), kept[[2]])))
        writeLines(unique(kept[[2]]$point_name), useBytes = TRUE)
        for (spoil in c(file.create, file.remove)) {
          spoil("large.h5")
          writeLines(tryCatch(series(result), fadeout_input_error = conditionMessage))
        }
        """, LC_ALL="C")
    assert re.fullmatch('(TRUE\n){4}São "T"\n001\n.* has changed .*\n.* is gone.*\n', done.stdout)


def test_the_manual_page_runs_and_gives_its_output(library):
    os.symlink(ROOT / "jobs", "jobs")
    done = r(library, "options(warn = 1)\n" + "".join(blocks("use-r.md", "r")) + """
        stopifnot(setequal(as.data.frame(plan)$strategy, c("as before", "new nets")))
        surveys <- data.frame(day = 100, examined = 300, pf = 81, village = c("a b", "c"))
        fadeout_report(list(`a <forecast>` = forecast, again = forecast), "surveys.html", surveys,
                       columns = c(positive = "pf"), where = list(village = "a b"))
        """, OMP_NUM_THREADS="1")
    assert blocks("use-r.md", "text")[0] in done.stdout
    assert "read observations.csv: 1 row" in done.stderr
    assert done.stderr.count("Warning") == 2, done.stderr
    assert "a &lt;forecast&gt;" in Path("surveys.html").read_text()


def test_the_readmes_code_prints_what_its_comment_says(library):
    write("village.toml", blocks("README.md", "toml")[0])
    [code] = blocks("README.md", "r")
    assert r(library, code).stdout == "[1] " + code.partition("  # ")[2]


def test_the_page_for_users_of_malariasimulation_runs(library):
    [code] = blocks("come-from-malariasimulation.md", "r")
    printed = r(library, code + "cat(series$net_use_mean)").stdout
    assert list(map(float, printed.split()))[:2] == pytest.approx([0, 0.8], abs=0.01)
