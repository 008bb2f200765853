"""The inputs that matter for a kind of case, and how far their sliders reach."""

import math
from contextlib import suppress
from dataclasses import dataclass

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.display import Unit, figures, unit_for
from bedmodel.errors import BedModelError
from bedmodel.materials.particles import MATERIALS
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import bed_velocities
from bedmodel.studies.semifluid.column import onset_velocity

FLOWS = keys.FORMS[0]
_JACKET = "temperature steam_pressure inlet_temperature mass_rate volume_rate fouling"
#: A key gets a slider if the case gives it a number.
KEYS = (
    *FLOWS,
    *("flow.inlet_temperature", "transient.initial_temperature"),
    *("wall.heat_flux", "wall.temperature", *(f"wall.jacket.{key}" for key in _JACKET.split())),
    *("particles.diameter", "particles.density"),
    *("bed.static_height", "bed.mass", "bed.total_mass", "bed.restraint_height"),
    *("bed.circulation.voidage", "bed.circulation.solids_rate"),
    *("tube.outer_diameter", "tube.diameter", "tube.heated_length", "tube.height", "tube.count"),
)
#: A slider reaches this factor from the case's own value, or this many kelvin.
REACH, KELVIN_REACH = 4.0, 40.0


@dataclass(frozen=True)
class Control:
    """A field and its slider, in the `unit` that is shown. An optional key may have no `value`."""

    key: str
    unit: str
    value: float | None
    low: float
    high: float
    logarithmic: bool

    @property
    def text(self) -> str:
        """The value as one would type it."""
        return "" if self.value is None else f"{figures(self.value, 6)} {self.unit}".strip()

    def place(self, value: float) -> float:
        """Where a value lies on the slider, from 0 to 1."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def _unit(key: str, value: float) -> Unit:
    if isinstance(value, StandardRate):
        return Unit(value.reference.usual_unit, value.reference.usual_size)
    return unit_for(value, keys.unit_of(key))


def _flow_span(case: Case, flow: float) -> list[float]:
    """From below u_mf to above u_t, in the form in which the case gives its flow."""
    if case.bed.fixed:
        return []
    with suppress(BedModelError):
        steady = case.steady()
        lifted, terminal = bed_velocities(steady)
        per_velocity = flow / resolve(steady).velocity
        return [0.5 * lifted * per_velocity, 1.3 * terminal * per_velocity]
    return []


def _span(key: str, first: float) -> tuple[float, float]:
    if keys.unit_of(key) == "K":
        return first - KELVIN_REACH, first + KELVIN_REACH
    if key.endswith("voidage"):
        return 0.5, 0.99
    if key.endswith("fouling"):
        return 0.0, max(REACH * first, 1e-3)
    if first <= 0:
        return (REACH * first, 0.0) if first else (0.0, 1e5)
    return max(first / REACH, 1) if key == "tube.count" else first / REACH, REACH * first


def _control(key: str, case: Case, first: float) -> Control:
    """`first` is the value before any setting, so that a slider stays put as it is dragged."""
    value, ends = keys.lookup(case, key), list(_span(key, first))
    value = value if isinstance(value, int | float) else None
    if key in FLOWS and value and (span := _flow_span(case, value)):
        ends = [*span, first / 2, 2 * first]
    ends += [] if value is None else [value]
    name, size, zero = _unit(key, first)
    low, high = ((end - zero) / size for end in (min(ends), max(ends)))
    shown = None if value is None else (value - zero) / size
    return Control(key, name, shown, low, high, low > 0 and not zero and "voidage" not in key)


def controls_of(case: Case, original: Case) -> list[Control]:
    """A control for each number of the original, and for a size, charge or restraint it lacks."""
    firsts = {key: keys.lookup(original, key) for key in KEYS}
    if original.tube.outer_diameter:
        del firsts["tube.diameter"]
    if original.particles and (material := MATERIALS.get(original.particles.material or "")):
        # Another material may bring no size of its own.
        firsts["particles.diameter"] = original.particles.diameter or material.diameter
    if original.particles and not (original.bed.fixed or original.bed.circulation):
        firsts["bed.restraint_height"] = original.bed.restraint_height or original.height
        if not original.bed.has_stock:
            firsts["bed.static_height"] = original.height / REACH
    return [_control(key, case, x) for key, x in firsts.items() if isinstance(x, int | float)]


def flow_marks(case: Case, flow: Control) -> dict[str, float]:
    """Where u_mf, the onset of packing and u_t lie on the flow's slider."""
    velocities: dict[str, float] = {}
    with suppress(BedModelError):
        velocities["u_mf"], velocities["u_t"] = bed_velocities(case := case.steady())
        if case.bed.restraint_height:
            velocities["packs"] = onset_velocity(case, velocities["u_mf"], velocities["u_t"], 1e-3)
    if not velocities or flow.value is None:
        return {}
    per_velocity = flow.value / resolve(case).velocity
    places = {name: flow.place(u * per_velocity) for name, u in velocities.items()}
    return {name: place for name, place in places.items() if 0 <= place <= 1}
