"""Numbers in the units that engineers read, and text that is safe to show."""

import math
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from bedmodel.errors import InputError


class Unit(NamedTuple):
    """A unit to show numbers in: its name, and its size and its zero in SI."""

    name: str
    size: float = 1.0
    zero: float = 0.0


#: The US customary units in SI. The Btu is that of the International Table.
_INCH, _FOOT, _POUND, _HOUR, _DEGREE_F = 0.0254, 0.3048, 0.45359237, 3600.0, 5 / 9
_BTU, _POUND_FORCE = 1055.05585262, 4.4482216152605
_BTU_HR, _GALLON = _BTU / _HOUR, 231 * _INCH**3
_COEFFICIENT = _BTU_HR / (_FOOT**2 * _DEGREE_F)

#: For an SI unit: the units that it is shown in, each with the SI size from which on it is used.
#: 'K' is a temperature and 'delta K' a difference. 'head' is a pump's and 'bore' a diameter, both
#: in m, and 'shaft W' is a mechanical power.
_SI = {
    "K": [(0.0, Unit("°C", 1.0, 273.15))],
    "delta K": [(0.0, Unit("K"))],
    "m": [(1.0, Unit("m")), (0.0, Unit("mm", 1e-3))],
    "head": [(0.0, Unit("m"))],
    "W": [(1e6, Unit("MW", 1e6)), (1e3, Unit("kW", 1e3)), (0.0, Unit("W"))],
    "J": [(1e6, Unit("MJ", 1e6)), (1e3, Unit("kJ", 1e3)), (0.0, Unit("J"))],
    "W/m2": [(1e3, Unit("kW/m²", 1e3)), (0.0, Unit("W/m²"))],
    "Pa": [(1e3, Unit("kPa", 1e3)), (0.0, Unit("Pa"))],
    "Pa s": [(1.0, Unit("Pa s")), (0.0, Unit("mPa s", 1e-3))],
    "m3/s": [(0.0, Unit("L/min", 1e-3 / 60))],
}
_SI |= {"bore": _SI["m"], "shaft W": _SI["W"]}
_US = {
    "m": [(3 * _FOOT, Unit("ft", _FOOT)), (0.0, Unit("in", _INCH))],
    "W": [(1e6 * _BTU_HR, Unit("MMBtu/hr", 1e6 * _BTU_HR)), (0.0, Unit("Btu/hr", _BTU_HR))],
    "J": [(1e6 * _BTU, Unit("MMBtu", 1e6 * _BTU)), (0.0, Unit("Btu", _BTU))],
} | {
    si: [(0.0, unit)]
    for si, unit in {
        "K": Unit("°F", _DEGREE_F, 459.67 * _DEGREE_F),
        "delta K": Unit("°F", _DEGREE_F),
        "1/K": Unit("1/°F", 1 / _DEGREE_F),
        "head": Unit("ft", _FOOT),
        "bore": Unit("in", _INCH),
        "m2": Unit("ft²", _FOOT**2),
        "m3": Unit("ft³", _FOOT**3),
        "m/s": Unit("ft/s", _FOOT),
        "m2/s": Unit("ft²/s", _FOOT**2),
        "m3/s": Unit("gpm", _GALLON / 60),
        "kg": Unit("lb", _POUND),
        "kg/s": Unit("lb/hr", _POUND / _HOUR),
        "kg/m3": Unit("lb/ft³", _POUND / _FOOT**3),
        "kg/(m2 s)": Unit("lb/(hr ft²)", _POUND / _HOUR / _FOOT**2),
        "N": Unit("lbf", _POUND_FORCE),
        "Pa": Unit("psi", _POUND_FORCE / _INCH**2),
        "Pa/m": Unit("psi/ft", _POUND_FORCE / _INCH**2 / _FOOT),
        "Pa s": Unit("cP", 1e-3),
        "Pa s^n": Unit("lbf s^n/ft²", _POUND_FORCE / _FOOT**2),
        "shaft W": Unit("hp", 550 * _FOOT * _POUND_FORCE),
        "J/kg": Unit("Btu/lb", _BTU / _POUND),
        "J/K": Unit("Btu/°F", _BTU / _DEGREE_F),
        "J/(kg K)": Unit("Btu/(lb °F)", _BTU / _POUND / _DEGREE_F),
        "J/(m3 K)": Unit("Btu/(ft³ °F)", _BTU / _FOOT**3 / _DEGREE_F),
        "W/K": Unit("Btu/(hr °F)", _BTU_HR / _DEGREE_F),
        "W/m2": Unit("Btu/(hr ft²)", _BTU_HR / _FOOT**2),
        "W/(m K)": Unit("Btu/(hr ft °F)", _COEFFICIENT * _FOOT),
        "W/(m2 K)": Unit("Btu/(hr ft² °F)", _COEFFICIENT),
        "m2 K/W": Unit("hr ft² °F/Btu", 1 / _COEFFICIENT),
    }.items()
}
_SYSTEMS = {"si": _SI, "us": _US}
_system = ContextVar("units", default="si")

#: Control characters but for tab and newline, overrides of the writing direction, and non-text.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff\ufffe\uffff]")
#: Python holds a byte of a file name or an argument that is not UTF-8 as one of these.
_STRAY_BYTES = range(0xDC80, 0xDD00)


@contextmanager
def shown_in(units: str) -> Iterator[None]:
    """Word answers, warnings, figures and reports in SI or in US customary units.

    Use it in a `with` statement. It holds for this thread alone. The numbers of a result, and
    those in files, stay in SI and kelvin. An answer or a warning is worded when its result is
    computed, and keeps those words, also in a file.

    Parameters
    ----------
    units : str
        "si" for °C, m, kW and kPa, or "us" for °F, ft, Btu/hr and psi.

    Returns
    -------
    context manager
        At its end, the units are those of before.

    Raises
    ------
    InputError
        If the units are neither of these.

    Examples
    --------
    >>> with bedmodel.shown_in("us"):
    ...     figure = bedmodel.plot(bedmodel.solve(bedmodel.load_example("aghajani-water")))
    >>> figure.axes[0].get_ylabel()
    'temperature, °F'
    """
    if (name := str(units).strip().lower()) not in _SYSTEMS:
        raise InputError(f"units: '{units}' is unknown; write si or us")
    token = _system.set(name)
    try:
        yield
    finally:
        _system.reset(token)


def shown_system() -> str:
    """The units that are shown now: 'si' or 'us'."""
    return _system.get()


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


def unit_for(size: float, unit: str) -> Unit:
    """The unit in which to show SI values of a size."""
    for threshold, shown in _SYSTEMS[shown_system()].get(unit, []):
        if abs(size) >= threshold or not threshold:
            return shown
    return Unit("" if unit == "1" else unit.replace("2", "²").replace("3", "³"))


def column_unit(unit: str) -> Unit:
    """The unit of a column or an axis, whatever the size of its values: m or ft, Pa or psi."""
    return unit_for(1.0, unit)


def _in_full(value: float, count: int) -> str:
    """As `figures`, but millions are written out, as a flow in lb/hr needs."""
    rounded = float(f"{value:.{count}g}")
    return f"{rounded:.0f}" if 1e6 <= abs(rounded) < 1e9 else figures(value, count)


def show(value: float | None, unit: str, count: int = 4) -> str:
    """An SI value with its unit, to `count` figures. 'K' is a temperature, in °C or °F."""
    if value is None or not math.isfinite(value):
        return "-"
    name, scale, zero = unit_for(value, unit)
    number = f"{(value - zero) / scale:.2f}" if zero else _in_full(value / scale, count)
    return f"{number} {name}".rstrip()


def show_plain(value: float, unit: str, count: int = 3) -> str:
    """An SI value in the unit of a column, so that those of one sentence compare at a glance."""
    name, scale, zero = column_unit(unit)
    return f"{_in_full((value - zero) / scale, count)} {name}".rstrip()


def in_column(value: float | None, unit: str, count: int = 4) -> str:
    """An SI value as a bare number, for a column that `headed` names."""
    _, scale, zero = column_unit(unit)
    return "-" if value is None else _in_full((value - zero) / scale, count)


def headed(name: str, unit: str) -> str:
    """The heading of a column or the label of an axis, with its unit if it has one."""
    return ", ".join(filter(None, (name, column_unit(unit).name)))


def show_range(values: Collection[float], unit: str) -> str:
    """The lowest and the highest of some SI values."""
    return f"{show(min(values), unit)} to {show(max(values), unit)}"


def show_interval(low: float, high: float, unit: str) -> str:
    """A band, with its unit once and no more figures than a band can have."""
    name, scale, zero = unit_for(max(abs(low), abs(high)), unit)
    close = abs(high - low) < (0.5 if zero else 0.02 * abs(high))
    ends = [
        f"{(end - zero) / scale:.{1 + close}f}" if zero else _in_full(end / scale, 3 + close)
        for end in (low, high)
    ]
    return f"{ends[0]} to {ends[1]} {name}".rstrip()


def kelvin(difference: float) -> str:
    """A temperature difference with its sign."""
    name, scale, _ = column_unit("delta K")
    return f"{round(difference / scale, 3) + 0.0:+.3f} {name}"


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
