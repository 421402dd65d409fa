"""Numbers and names as a reader sees them."""
from __future__ import annotations

import math
import re
from collections.abc import Sequence

from .results import Key, Results

ABSENT = "–"

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One control character in a name would make a browser refuse the whole SVG."""
    return _NOT_IN_XML.sub("\ufffd", text)


def scientific(value: float) -> str:
    if value == 0 or not math.isfinite(value):
        return number(value)
    mantissa, exponent = f"{value:.1e}".split("e")
    if int(exponent) >= -1:
        return f"{value:.3g}"
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if mantissa == "1.0" else f"{mantissa}×{power}"


def number(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return ABSENT
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:.{digits}g}"


def percent(share: float) -> str:
    """Never rounds to 0% or 100%, which would claim a certainty."""
    if math.isnan(share):
        return ABSENT
    if 0 < share < 1e-6:
        return "<0.0001%"
    digits = 2 if share < 0.01 else 3
    while share < 1 and digits < 17 and float(f"{100 * share:.{digits}g}") == 100:
        digits += 1
    return f"{100 * share:.{digits}g}%"


def level(key: Key, value: float) -> str:
    """A key's value, with enough digits to tell it from its neighbours."""
    at = int(key.levels.searchsorted(value))
    near = key.levels[max(at - 1, 0):at + 2]
    digits = 4
    while digits < 17 and len({number(one, digits) for one in near}) < len(near):
        digits += 1
    return number(value, digits)


def setting(keys: Sequence[Key], point: int) -> str:
    return ", ".join(f"{key.name}\u00a0=\u00a0{level(key, key.values[point])}" for key in keys)


def with_unit(key: Key) -> str:
    return f"{key.name} ({key.unit})" if key.unit else key.name


def day_name(results: Results, day: float) -> str:
    date = results.date(day)
    return f"{date.day} {date:%B} {date.year}" if date else f"day {day:,.0f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
