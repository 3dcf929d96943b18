"""Unit names, and numbers written with them."""

import math

PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
# Only plain SI units take a prefix: "µV²" would be wrong by a factor of a million.
_PREFIXABLE = frozenset({"s", "Hz", "rad/s", "V", "A", "W", "m", "Pa", "N", "T", "J", "Ω"})


def frequency_unit(time_unit: str, angular: bool = False) -> str:
    if angular:
        return f"rad/{time_unit}"
    return "Hz" if time_unit == "s" else f"cycles/{time_unit}"


def grouped(unit: str) -> str:
    """The unit in brackets if it is compound, ready to be raised to a power or divided by."""
    return unit if unit.isalpha() or len(unit) <= 1 else f"({unit})"


def squared(unit: str) -> str:
    return f"{grouped(unit)}²" if unit else ""


def prefix_for(size: float, unit: str) -> tuple[float, str]:
    """The multiplier and prefixed unit that suit a number of this size: (1e-3, "ms") for 0.02 s."""
    if unit not in _PREFIXABLE or size == 0 or not math.isfinite(size):
        return 1.0, unit
    exponent = 3 * math.floor(math.log10(abs(size)) / 3 + 1e-9)
    if exponent not in PREFIXES or (unit == "s" and exponent > 0):
        return 1.0, unit
    if exponent == -3 and unit in ("Hz", "rad/s") and abs(size) >= 0.01:
        return 1.0, unit  # People say 0.25 Hz, not 250 mHz.
    return 10.0**exponent, PREFIXES[exponent] + unit


def number_text(value: float, digits: int = 4) -> str:
    """At most `digits` significant digits, but whole numbers below ten million in full."""
    if 10**digits <= abs(value) + 0.5 < 1e7:
        return f"{value:.0f}"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def quantity_text(value: float, unit: str, digits: int = 4) -> str:
    """A number with its unit: "5 µs", "1.25 kHz", "11.2 years"."""
    multiplier, shown = prefix_for(float(f"{value:.{digits}g}"), unit)
    number = number_text(value / multiplier, digits)
    if unit in ("day", "year", "sample") and number != "1":
        shown += "s"
    return f"{number} {shown}".strip()


def period_text(period: float, time_unit: str, digits: int = 4) -> str:
    """A time span in the unit people use for its size: hours for tides and for variable stars."""
    seconds = {"s": period, "day": period * 86400}.get(time_unit)
    if seconds is None or (time_unit == "s" and abs(seconds) < 3600):
        return quantity_text(period, time_unit, digits)
    if abs(seconds) < 2 * 86400:
        return quantity_text(seconds / 3600, "h", digits)
    return quantity_text(seconds / 86400, "day", digits)
