"""A thread that cannot start ends the run with an error, and the run can be tried again."""

import os

import pytest

from harness import (ENDEMIC, PROGRAM, ROOT, assert_same_bits, call, data_sets, fadeout, launcher,
                     run, write)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("preload") / "failing_thread.so"
    call(os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-o", path,
         ROOT / "tests" / "e2e" / "failing_thread.cpp", "-ldl")
    return path


@pytest.mark.parametrize("ranks, failing_rank", [(0, 0), (2, 0), (2, 1)])
def test_each_thread_that_fails_to_start_gives_one_clear_error(library, ranks, failing_rank):
    scenario = write("s.toml", ENDEMIC)
    expected = run(scenario)
    words = [PROGRAM, "run", scenario, "--threads", 1]
    for thread in range(20):
        failing = ["env", f"LD_PRELOAD={library}", f"FAILING_THREAD={thread}",
                   "ASAN_OPTIONS=verify_asan_link_order=0", *words]
        if ranks:
            first, second = (words, failing) if failing_rank else (failing, words)
            failing = [*launcher(1), *first, ":", "-np", 1, *second]
        done = call("timeout", 40, *failing, status=None)
        if done.returncode == 0:
            break
        assert done.returncode == 1, done.stderr
        assert done.stderr.count("fadeout: error") == 1 and "cannot start a thread" in done.stderr
        fadeout(*words[1:])
        assert_same_bits(data_sets("s.h5"), expected)
        os.remove("s.h5")
    assert 0 < thread < 19
