"""Numbers and names as a reader sees them."""
from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence

from .analysis import Interval
from .results import Key, Results

ABSENT = "–"

_KEY_WORDS = {
    "every": "days between rounds", "start": "first day", "end": "last day", "on": "day",
    "cure": "chance of cure", "never_treated": "share never treated", "days": "length",
    "exposure_cv": "variation in exposure", "min_age": "youngest age", "max_age": "age limit",
    "half_life": "half-life", "man_biting_habit": "man-biting habit", "eir": "EIR",
    "severe_fatality": "deaths per severe case", "value_per_daly": "value of a DALY",
    "severe_averted": "severe cases averted by treatment", "people": "real people"}
_OUR_TABLES = ("initial.", "fit.", "calibrate.", "burden.")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One control character in a name would make a browser refuse the whole SVG."""
    return _NOT_IN_XML.sub("\ufffd", text)


def _short_of(limit: float, value: float, digits: int) -> str:
    """Rounds a value, with as many more digits as keep it from reaching the limit."""
    while value < limit and digits < 17 and float(f"{value:.{digits}g}") == limit:
        digits += 1
    return f"{value:.{digits}g}"


def scientific(value: float, more_digits: int = 0) -> str:
    if value == 0 or not math.isfinite(value):
        return number(value)
    mantissa, exponent = f"{value:.{1 + more_digits}e}".split("e")
    if int(exponent) >= -1:
        return _short_of(1, value, 3 + more_digits)
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if mantissa == "1.0" else f"{mantissa}×{power}"


def number(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return ABSENT
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:.{digits}g}"


def percent(share: float, more_digits: int = 0) -> str:
    """Never rounds to 0% or 100%, which would claim a certainty."""
    if math.isnan(share):
        return ABSENT
    if 0 < share < 1e-6:
        return "<0.0001%"
    return _short_of(100, 100 * share, (2 if share < 0.01 else 3) + more_digits) + "%"


def interval(low: float, high: float, text: Callable[[float, int], str]) -> str:
    """Takes more digits until the ends differ. Ends that are both tiny stay as they are."""
    if math.isinf(low) or math.isinf(high):
        return f"{text(low, 0)} or more" if math.isinf(high) else f"{text(high, 0)} or less"
    more = next((more for more in range(12) if text(low, more) != text(high, more)), 0)
    return f"{text(low, more)} to {text(high, more)}"


def level(key: Key, value: float) -> str:
    """A key's value, with enough digits to tell it from its neighbours."""
    if key.products:
        return key.products[int(value)]
    at = int(key.levels.searchsorted(value))
    near = key.levels[max(at - 1, 0):at + 2]
    digits = 4
    while digits < 17 and len({number(one, digits) for one in near}) < len(near):
        digits += 1
    return number(value, digits)


def key_label(key: str) -> str:
    """A key in words, as "mda days between rounds" is for "mda.every"."""
    owner, _, name = key.rpartition(".")
    words = _KEY_WORDS.get(name, name.replace("_", " "))
    owner = {"calibrate": "calibrated", "burden": "", "fit": ""}.get(owner, owner)
    owner = re.sub(r"(?<=\w)_(?=\w)", " ", owner)
    return f"{owner} {words}".strip()


def in_plain_words(text: str, labels: dict[str, str]) -> str:
    """Puts the labels in the place of their keys, except in names, which stand in quotes."""
    keys = "|".join(map(re.escape, sorted(labels, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)'.*?'(?!\w)|`.*?`|(?<![\w.])({keys})(?!\w|\.\w)",
                  lambda found: labels.get(found[1], found[0]), text)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def key_title(key: str, unit: str = "") -> str:
    """For an axis or a column. A name that the user gave keeps its case."""
    label = key_label(key)
    label = capitalised(label) if "." not in key or key.startswith(_OUR_TABLES) else label
    return f"{label} ({unit})" if unit and unit not in label.split() else label


def with_unit(key: Key) -> str:
    return key_title(key.name, key.unit)


def setting(keys: Sequence[Key], point: int) -> str:
    return ", ".join(f"{key_label(key.name)}\u00a0{level(key, key.values[point])}" for key in keys)


def point_label(results: Results, point: int, keys: Sequence[Key] | None = None) -> str:
    """A point's names, and its values of the keys, which by default are those of the grid."""
    names = [names[point] for names in (results.point_names, results.strategy_names) if names]
    return ", ".join(filter(None, [*names,
                                   setting(results.swept if keys is None else keys, point)]))


def quoted(name: str) -> str:
    return f"“{name}”"


def with_interval(estimate: Interval, text: Callable[[float, int], str]) -> str:
    value, low, high = estimate
    if math.isnan(low + high) or low == high:
        return text(value, 0)
    return f"{text(value, 0)} ({interval(low, high, text)})"


def amount(value: float, more_digits: int = 0) -> str:
    return number(value, 3 + more_digits).replace("-", "−", int(value < 0))


def rough(value: float, more_digits: int = 0) -> str:
    """For the real people, whose figures are never known to the last digit."""
    return amount(float(f"{value:.{3 + more_digits}g}") + 0.0, more_digits)


def short_amount(value: float) -> str:
    """For an axis."""
    size, letter = next((unit for unit in ((1e9, "bn"), (1e6, "m"), (1e3, "k"))
                         if abs(value) >= unit[0]), (1, ""))
    return f"{round(value / size, 9):g}{letter}".replace("-", "−", int(value < 0))


def in_currency(title: str, currency: str) -> str:
    return f"{title} ({currency})" if currency else title


def signed_amount(value: float, more_digits: int = 0) -> str:
    return ("+" if value > 0 else "") + amount(value, more_digits)


def points_of_percent(difference: float, more_digits: int = 0) -> str:
    return signed_amount(round(100 * difference, 2 + more_digits) + 0.0, more_digits)


def day_name(results: Results, day: float) -> str:
    date = results.date(day)
    return f"{date.day} {date:%B} {date.year}" if date else f"day {day:,.0f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
