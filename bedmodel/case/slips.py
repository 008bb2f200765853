"""Slips of unit, and sizes that cannot be built: refused if impossible, else a warning.

They stop a run, and not the reading of a case, so that any stored result still opens.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from bedmodel.case import codes, keys
from bedmodel.case.faults import ROUNDING, Fault
from bedmodel.case.schema import CaseError
from bedmodel.case.sections import Sections
from bedmodel.case.usual_values import ANY, RANGES, Range, Setting
from bedmodel.case.values import Table, quantity_of, values_of
from bedmodel.closures.conditions import System
from bedmodel.display import figures, show, shown_in, unit_for
from bedmodel.notices import Notice

PITCH = "wall.jacket.shell.pitch"
_LIMITED = tuple(row for row in RANGES if row.possible != (0, ANY))


class Slip(NamedTuple):
    """A value outside a range, whose ends are multiples of `scale`."""

    key: str
    value: float
    row: Range
    scale: float

    def within(self, value: float, ends: tuple[float, float]) -> bool:
        """Whether a value lies between two multiples of the scale."""
        return ends[0] / ROUNDING <= abs(value) / self.scale <= ends[1] * ROUNDING


def _judged_value(given: object) -> float:
    """The number that stands for a key: of a table or a sieve the largest, and of a name 0."""
    if isinstance(given, Table):
        return max(values_of(given), key=abs)
    if isinstance(given, tuple):
        return float(max(max(cut[:2]) for cut in given))
    return given if isinstance(given, float) else 0.0


def _slips(case: Sections, system: System | None, impossible: bool) -> Iterator[Slip]:
    setting, told = Setting(case, system), set[str]()
    values = dict(keys.given_values(case))
    for row in _LIMITED if impossible else RANGES:
        for key in row.keys.split():
            given = values.get(key)
            if given is None or key in told or not (value := _judged_value(given)):
                continue
            slip = Slip(key, value, row, float(row.scale(setting, key)))
            if slip.scale and not slip.within(value, row.possible if impossible else row.usual):
                told.add(key)
                yield slip


def _unit(key: str) -> str:
    return "m" if key == "particles.sieve" else keys.unit_of(key)


@shown_in("si")
def _meant(slip: Slip) -> str | None:
    """The same number with a unit that makes it usual. It was written in SI, or as it is shown."""
    reader = quantity_of(keys.all_keys()[slip.key.replace("sieve", "diameter")])
    assert reader is not None
    _, size, zero = unit_for(slip.value, _unit(slip.key))
    for number in (slip.value, (slip.value - zero) / size):
        for unit in slip.row.meant:
            with suppress(ValueError):
                if slip.within(reader(text := f"{number:.6g} {unit}"), slip.row.usual):
                    return text
    return None


def _worded(slip: Slip, verdict: str) -> str:
    unit = _unit(slip.key)
    low, high = (end * slip.scale for end in slip.row.usual)
    usual = f"{show(low, unit)} to {show(high, unit)}"
    if low == 0 or math.isinf(high):
        usual = f"at most {show(high, unit)}" if low == 0 else f"at least {show(low, unit)}"
    cure = "check it and its unit"
    if slip.key == PITCH and slip.row.usual[0] <= slip.value <= slip.row.usual[1]:
        length = show(slip.value * slip.scale, "m")
        cure = f'it is a length, so for {figures(slip.value)} outer diameters write "{length}"'
    elif meant := _meant(slip):
        cure = f'if you meant "{meant}", write it so, and else check it'
    found = f"{show(slip.value, unit)} is {verdict} {slip.row.where}".rstrip()
    return f"{found} (usually {usual}); {cure}"


def _cut_heater(case: Sections) -> Iterator[Fault]:
    bottom, top = case.heated_span
    if case.wall.immersed and bottom < (case.bed.restraint_height or 0.0) < top:
        text = "the heater cuts the restraint; move its axis, or bed.restraint_height"
        yield Fault("wall.immersed.height", text)


def refuse_impossible(case: Sections) -> None:
    """Raise CaseError with each value that cannot be."""
    faults = [Fault(s.key, _worded(s, "not possible")) for s in _slips(case, None, impossible=True)]
    if faults := [*faults, *_cut_heater(case)]:
        raise CaseError(faults)


def slip_warnings(case: Sections, system: System) -> Iterator[Notice]:
    """A warning for each value that is unlikely. Its quantity is the key."""
    for slip in _slips(case, system, impossible=False):
        yield codes.UNUSUAL_VALUE(f"{slip.key}: {_worded(slip, 'unusual')}", slip.key)
