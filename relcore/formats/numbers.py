"""Numbers as people write them: either decimal mark, thousands separators, exponents and percentages."""

import re
from collections.abc import Iterable
from decimal import Decimal

from relcore.errors import quoted

POINT, COMMA = ".", ","

WITH_UNIT = re.compile(r"(.{0,99}\d)\s*([^\W\d]\D{0,12}|/\D{1,12})")  # such as "40 MW" or "0.1/yr"

_TIDY = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\u2013": "-", "\u2019": "'"})
_PARTS = re.compile(r"(%?) ?([-+]?) ?([\d.,' ]*\d[.,]?)([eE][-+]?\d{1,3})? ?(%?)", re.ASCII)
_SHAPES = {
    POINT: re.compile(r"(?:\d*|[1-9]\d{0,2}(?:([,' ])\d{3})(?:\1\d{3})*)(?:\.\d*)?"),
    COMMA: re.compile(r"(?:\d*|[1-9]\d{0,2}(?:([.' ])\d{3})(?:\1\d{3})*)(?:,\d*)?"),
}
_PLAIN = re.compile(r"-?(?:\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,}))", re.ASCII)


def readings(text: str) -> dict[str, str]:
    """The number in plain notation, under each decimal mark that makes sense of it."""
    if _PLAIN.fullmatch(text):
        return {POINT: text} if POINT in text else {POINT: text, COMMA: text}
    if len(text) > 100 or not (parts := _PARTS.fullmatch(text.translate(_TIDY).strip().lstrip("'"))):
        return {}
    before, sign, digits, exponent, after = parts.groups("")
    found = {}
    for mark, shape in _SHAPES.items():
        if (match := shape.fullmatch(digits)) and not (exponent and match[1]):
            plain = sign + re.sub(rf"[^\d{mark}]", "", digits).replace(mark, POINT) + exponent
            found[mark] = percent(plain) if before or after else plain
    return found


def percent(plain: str) -> str:
    """The share that a percentage stands for, without rounding: 1.5 gives 0.015."""
    return str(Decimal(plain).scaleb(-2))


def marks_shown(cells: Iterable[dict[str, str]]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    return {next(iter(found)) for found in cells if len(found) == 1}


def settled(text: str, found: dict[str, str], marks: set[str], whole: bool) -> str:
    """The one reading, given the marks that the other cells show. Raises ValueError if there are still two."""
    if len(set(found.values())) <= 1:
        return next(iter(found.values()), text)  # what is no number at all, the column's own check reports
    if len(marks) == 1:
        return found[next(iter(marks))]
    integers = [value for value in found.values() if Decimal(value) % 1 == 0]
    if whole and len(integers) == 1:
        return integers[0]
    small, large = sorted(found.values(), key=lambda value: abs(Decimal(value)))
    raise ValueError(
        f"{quoted(text)} is ambiguous: it may be {large}, or {small} with three decimals, and the other cells do not "
        f"say which. Write {large}, or {small}0."
    )
