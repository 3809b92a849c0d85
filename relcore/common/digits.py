"""Numbers as text, with only the digits that their error supports."""

import math

_EXACT_DIGITS = 6


def format_number(value: float, std_error: float | None = None) -> str:
    """`value` down to the second digit of its error. Without one, six digits, and more for a probability near 1."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if std_error and math.isfinite(std_error):
        return _down_to(value, magnitude, max(min(math.floor(math.log10(std_error)) - 1, magnitude), magnitude - 14))
    if value == round(value) and magnitude < 15:
        return f"{value:,.0f}"
    last = magnitude + 1 - _EXACT_DIGITS
    if 0.999 < value < 1:
        last = max(math.floor(math.log10(1 - value)) - 3, -14)
    digits, mark, exponent = _down_to(value, magnitude, min(last, 0) if magnitude < 9 else last).partition("e")
    return (digits.rstrip("0").rstrip(".") if "." in digits else digits) + mark + exponent


def format_estimate(value: float, std_error: float | None) -> str:
    if not std_error or not math.isfinite(value) or math.isnan(std_error):
        return format_number(value)
    shown, error = format_number(value, std_error), format_number(std_error, std_error)
    if "e" in error and "e" not in shown and "." in shown and std_error >= 1e-8:  # one notation for both
        error = f"{std_error:.{len(shown.partition('.')[2])}f}"
    return f"{shown} ± {error}"


def format_interval(low: float, high: float, std_error: float | None) -> str:
    return f"{format_number(low, std_error)} to {format_number(high, std_error)}"


def _down_to(value: float, magnitude: int, last: int) -> str:
    """`value` rounded to the decimal place 10**last."""
    if not -4 <= magnitude < 9:
        return f"{value:.{magnitude - last}e}"
    return f"{round(value, -last):,.{max(-last, 0)}f}"
