"""Records what a release stores, so that test_releases.py can hold every later one to it.

    FADEOUT=PROGRAM python3 tests/e2e/releases.py FOLDER

FOLDER holds the scenarios, which a new release copies from the last one and may add to.
"""

import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path

from harness import fadeout, size_of, start, wait_until, write

JOURNAL_HEADER_BYTES = 256


def words_for(name):
    """The command of a scenario, which writes NAME.h5 or the files of a fit."""
    if name == "fit":
        return ["fit", "fit.toml", "--samples", 20, "--format", "json"]
    return ["solve" if name == "solve" else "run", f"{name}.toml", "-o", f"{name}.h5"]


def shard_words(name, index):
    return [*words_for(name)[:3], f"{name}.shard-{index}-of-2.h5", "--shard", f"{index}/2"]


def stop_midway(words, saved_bytes):
    """Runs a command until its journal has that many bytes of work, and returns the journal."""
    earlier = set(Path().glob("*.journal"))

    def journals():
        return set(Path().glob("*.journal")) - earlier

    process = start(*words, "--threads", 1)
    wait_until(lambda: any(size_of(one) > JOURNAL_HEADER_BYTES + saved_bytes for one in journals()),
               "some work was saved")
    process.send_signal(signal.SIGUSR1)
    said = process.communicate()[1]
    assert process.returncode == 75, said
    return journals().pop()


def record(name, folder):
    words = words_for(name)
    shutil.move(stop_midway(words, 3000), folder)
    printed = fadeout(*words).stdout
    if name == "fit":
        write("fit.json", printed)
        return
    for index in range(2):
        fadeout(*shard_words(name, index))
    write(f"{name}.json", fadeout("summary", f"{name}.h5", "--format", "json").stdout)


def main(folder):
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(folder, scratch, dirs_exist_ok=True)
        os.chdir(scratch)
        for scenario in sorted(folder.glob("*.toml")):
            record(scenario.stem, folder)
        shutil.copytree(scratch, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
