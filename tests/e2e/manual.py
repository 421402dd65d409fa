"""Reads the manual's pages, follows them as a user would, and checks their figures."""

import os
import re
from pathlib import Path

import harness

PAGES = [*sorted(harness.ROOT.glob("*.md")), *sorted((harness.ROOT / "docs").rglob("*.md"))]
# The last line before a block of code, its language, and the code.
BLOCK = re.compile(r"([^\n]*)\n\n```(\w+)\n(.*?)```", re.DOTALL)


def text_of(name):
    return next(page for page in PAGES if page.name == name).read_text()


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def assert_shows(shown, printed):
    """In the manual, a line of three dots stands for any lines that are left out."""
    pattern = "".join(r"(?:.*\n)*?" if line == "...\n" else re.escape(line)
                      for line in shown.splitlines(keepends=True))
    assert re.fullmatch(pattern, printed), f"the manual shows\n{shown}\nin place of\n{printed}"


def steps(page):
    """Writes the files that a page says to save, and runs its commands. Yields each block of text
    that follows commands, and what they printed."""
    for name in ("jobs", "tools"):
        os.symlink(harness.ROOT / name, name)
    os.symlink(harness.PROGRAM.parent, "build")
    path = f"{harness.PROGRAM.parent}:{os.environ['PATH']}"
    printed = None
    for before, language, code in BLOCK.findall(text_of(page)):
        if language == "text" and printed is not None:
            yield code, printed
        printed = None
        if told := re.search(r"(Save this as|Add this to) `(.+?)`:$", before):
            with Path(told[2]).open("a" if told[1].startswith("Add") else "w") as file:
                file.write(code)
        elif language == "sh" and not code.startswith("tools/demo"):  # test_install.py runs that.
            done = harness.call("bash", "-e", "-c", code, env={"PATH": path})
            # The examples must give no warning, except that --set fixes a key of their grid.
            assert all("--set fixes" in line for line in harness.warnings_in(done.stderr)), done
            printed = done.stdout


def follow(page):
    for shown, printed in steps(page):
        assert_shows(shown, printed)


def check_figures(page, passage, *values):
    """Finds a passage of the manual, in which each # stands for a number, and checks that those
    numbers are `values` to their printed digits. Bold type and thousands marks are ignored."""
    text = text_of(page).replace("**", "")
    found = re.search(r"(\d[\d,]*\.?\d+|\d*\.?\d+)".join(map(re.escape, passage.split("#"))), text)
    assert found and len(found.groups()) == len(values), passage
    for printed, value in zip(found.groups(), values):
        last_digit = 10 ** -len(printed.partition(".")[2])
        error = abs(float(printed.replace(",", "")) - value)
        assert error <= 0.500001 * last_digit, (found[0], values)
