"""Numbers in the units that engineers read, and text that is safe to show."""

import math
import re
from collections.abc import Collection

from bedmodel.basics import ZERO_CELSIUS

#: For an SI unit: from which size on which unit is shown, and that unit's size in SI.
_LADDERS = {
    "m": [(1.0, "m", 1.0), (0.0, "mm", 1e-3)],
    "W": [(1e6, "MW", 1e6), (1e3, "kW", 1e3), (0.0, "W", 1.0)],
    "J": [(1e6, "MJ", 1e6), (1e3, "kJ", 1e3), (0.0, "J", 1.0)],
    "W/m2": [(1e3, "kW/m²", 1e3), (0.0, "W/m²", 1.0)],
    "Pa": [(1e3, "kPa", 1e3), (0.0, "Pa", 1.0)],
    "Pa s": [(1.0, "Pa s", 1.0), (0.0, "mPa s", 1e-3)],
    "m3/s": [(0.0, "L/min", 1e-3 / 60)],
}
#: Control characters but for tab and newline, overrides of the writing direction, and non-text.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff\ufffe\uffff]")
#: Python holds a byte of a file name or an argument that is not UTF-8 as one of these.
_STRAY_BYTES = range(0xDC80, 0xDD00)


def printable(text: str) -> str:
    r"""Text for a terminal, a figure or a file, with anything else spelled out, such as `\x1b`."""

    def spelled(match: re.Match[str]) -> str:
        code = ord(match[0])
        if code in _STRAY_BYTES:
            code -= 0xDC00
        return f"\\x{code:02x}" if code <= 0xFF else f"\\u{code:04x}"

    return _UNPRINTABLE.sub(spelled, text.replace("\r\n", "\n"))


def figures(value: float, count: int = 4) -> str:
    """A number to some significant figures, with an exponent only if it is extreme."""
    if not math.isfinite(value):
        return "-"
    return f"{float(f'{value:.{count}g}') + 0.0:g}"


def unit_for(size: float, unit: str) -> tuple[str, float, float]:
    """The unit in which to show SI values of a size: its name, its size and its zero in SI."""
    if unit == "K":
        return "°C", 1.0, ZERO_CELSIUS
    for threshold, name, scale in _LADDERS.get(unit, []):
        if abs(size) >= threshold:
            return name, scale, 0.0
    return "" if unit == "1" else unit.replace("2", "²").replace("3", "³"), 1.0, 0.0


def show(value: float | None, unit: str) -> str:
    """An SI value with its unit. 'K' is a temperature, shown in °C."""
    if value is None or not math.isfinite(value):
        return "-"
    name, scale, zero = unit_for(value, unit)
    number = f"{value - zero:.2f}" if zero else figures(value / scale)
    return f"{number} {name}".rstrip()


def show_range(values: Collection[float], unit: str) -> str:
    """The lowest and the highest of some SI values."""
    return f"{show(min(values), unit)} to {show(max(values), unit)}"


def show_interval(low: float, high: float, unit: str) -> str:
    """A band, with its unit once and no more figures than a band can have."""
    name, scale, zero = unit_for(max(abs(low), abs(high)), unit)
    close = abs(high - low) < (0.5 if zero else 0.02 * abs(high))
    ends = [
        f"{(end - zero) / scale:.{1 + close}f}" if zero else figures(end / scale, 3 + close)
        for end in (low, high)
    ]
    return f"{ends[0]} to {ends[1]} {name}".rstrip()


def kelvin(difference: float) -> str:
    """A temperature difference with its sign."""
    return f"{round(difference, 3) + 0.0:+.3f} K"


def percent(share: float, signed: bool = False) -> str:
    """A share as a percentage."""
    rounded = round(100 * share, 1) + 0.0
    return f"{rounded:+.1f} %" if signed else f"{rounded:.1f} %"


def chance(share: float) -> str:
    """A chance in whole percent. Only what is impossible or certain reads as 0 or 100."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return "under 1 %" if share < 0.5 else "over 99 %"
    return f"{100 * share:.0f} %"


def shortened(items: list[str], most: int) -> list[str]:
    """The first few items, and a last one that counts the rest."""
    return items if len(items) <= most else [*items[:most], f"and {len(items) - most} more"]
