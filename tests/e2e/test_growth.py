"""Large tables and deep nesting."""

import random
import re

import pytest

from harness import ENDEMIC, assert_same_bits, fadeout, run, warnings_in, write

SERIES = ENDEMIC.replace("reproduction_rate = 1.2\n", "") + """
[[series]]
parameter = "reproduction_rate"
file = "big.csv"
where = { village = "Ségou", arm = ["a", "b"] }
"""


def lines_of(chance, delimiter, quote):
    """About 3 MB, with the wanted rows spread over all of it."""
    villages = ["Ségou", "Segou", "Kano, north" if quote else "Kano", *map(str, range(150))]
    rows = [(village, chance.choice("ab") if wanted else "c", day, 1 + day / 500, "x" * 15)
            for day in range(401) for village in villages for wanted in (True, False)]
    return [delimiter.join(f"{quote}{cell}{quote}" for cell in row)
            for row in [("village", "arm", "day", "reproduction_rate", "note"), *rows]]


def read(content):
    """What `check` says of a table, and what a run gives."""
    write("big.csv", content)
    said = fadeout("check", write("s.toml", SERIES), status=None).stderr
    return said, None if "error" in said else run("s.toml")


@pytest.mark.parametrize("delimiter, quote, end, oddity", [
    (",", "", "\n", "# a remark"), (";", '"', "\r\n", '"7";"c";"1";"1";"two\nlines"'),
    (",", '"', "\n", "village,arm,day,reproduction_rate,note"), ("\t", "", "\n", "\tc\t1\t1\tx"),
    (",", "", "\n", "7,c,1,1,x,5")])
def test_a_large_table_gives_what_it_would_if_it_were_held_whole(delimiter, quote, end, oddity):
    chance = random.Random(1)
    lines = lines_of(chance, delimiter, quote)
    lines.insert(chance.randrange(len(lines) // 2, len(lines)), oddity)
    # Only text in which a line ends with a byte of its own is thinned.
    (said, data), (expected_words, expected) = (read(end.join(lines).encode(encoding))
                                                for encoding in ("utf-8", "utf-16"))
    assert said == expected_words
    if expected:
        assert re.search(r"401 rows.* \d{6} with another village", said)
        assert "'Segou' is left out" in warnings_in(said)[0]
        assert_same_bits(data, expected)


def test_the_time_limit_covers_the_reading_of_a_table():
    write("big.csv", "\n".join(lines_of(random.Random(1), ",", "")))
    said = fadeout("run", write("s.toml", SERIES), "--max-time", 0.001, status=75).stderr
    assert "while reading" in said and "replicate" not in said


@pytest.mark.parametrize("line", [
    "a." * 101 + "b = 1", "a = " + "[" * 101 + "]" * 101, "[" + "a." * 101 + "b]",
    "a = " + ("{" + "b." * 30 + "c = ") * 4 + "1" + "}" * 4])
def test_deep_nesting_is_refused_with_its_line(line):
    dots = "." * 200
    text = f'# {dots}\ntitle = "{dots}[[["\n' + ENDEMIC
    fadeout("check", write("s.toml", text))
    assert re.search(r"s.toml:1: .* more than 100 levels of nesting",
                     fadeout("check", write("s.toml", line + "\n" + text), status=2).stderr)
