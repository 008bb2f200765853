"""Gas flows that are counted as a volume at a reference state, such as Nm3/h, SLPM and SCFM."""

import re
from typing import NamedTuple

from bedmodel.basics import ZERO_CELSIUS
from bedmodel.display import figures


class Reference(NamedTuple):
    """A temperature at 1 atm, and the name of one m³/s at that state.

    `usual_unit` is the one that engineers write, and `usual_size` its size in m³/s.
    """

    temperature: float
    unit: str
    usual_unit: str
    usual_size: float


NORMAL = Reference(ZERO_CELSIUS, "Nm3/s", "Nm³/h", 1 / 3600)
METRIC_STANDARD = Reference(ZERO_CELSIUS + 15, "Sm3/s", "Sm³/h", 1 / 3600)
US_STANDARD = Reference(ZERO_CELSIUS + (60 - 32) / 1.8, "m3/s at 60 F", "SCFM", 0.3048**3 / 60)

#: Each spelling, the plain unit of the same size, and its state.
_SPELLINGS = [
    (r"n\.? ?(m\^?3|dm\^?3|cm\^?3|ml|l)( ?/.+)", r"\1\2", NORMAL),
    (r"(m\^?3|ml|l) ?(?:n|\(n\))( ?/.+)", r"\1\2", NORMAL),
    (r"(.+?)[ ,]*(?:\(|at |@ ?)?\b(?:stp|i\.n\.)\)?", r"\1", NORMAL),
    (r"[ns]lp?m", "L/min", NORMAL),
    (r"[ns]lph", "L/h", NORMAL),
    (r"(?:s|std\.? ?)(l|ml|cc|cm\^?3)( ?/.+)", r"\1\2", NORMAL),
    (r"sccm", "mL/min", NORMAL),
    (r"ncmh", "m3/h", NORMAL),
    (r"(?:s|std\.? ?)(m\^?3)( ?/.+)", r"\1\2", METRIC_STANDARD),
    (r"scmh", "m3/h", METRIC_STANDARD),
    (r"(m3/s) at 60 F", r"\1", US_STANDARD),
    (r"scfm", "ft3/min", US_STANDARD),
    (r"scfh", "ft3/h", US_STANDARD),
    (r"(?:scf|sft\^?3)( ?/.+)", r"ft3\1", US_STANDARD),
]


class StandardRate(float):
    """A volume rate in m³/s that is counted at a reference state, and not at the inlet."""

    reference: Reference

    def __new__(cls, rate: float, reference: Reference = NORMAL) -> "StandardRate":
        marked = super().__new__(cls, rate)
        marked.reference = reference
        return marked

    @property
    def shown(self) -> str:
        """The rate in its usual unit."""
        return f"{figures(self / self.reference.usual_size)} {self.reference.usual_unit}"

    def __eq__(self, other: object) -> bool:
        return getattr(other, "reference", None) == self.reference and super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((float(self), self.reference))


def split_reference(unit: str) -> tuple[str, Reference | None]:
    """The plain unit of the same size, and the state that the unit names, if it names one."""
    for pattern, plain, reference in _SPELLINGS:
        if found := re.fullmatch(pattern, unit, re.IGNORECASE):
            return found.expand(plain), reference
    return unit, None
