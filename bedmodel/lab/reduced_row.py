"""One run reduced: its coefficient, its groups, its voidage, and the doubts about them."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from bedmodel.closures.conditions import Conditions
from bedmodel.display import show_range
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import codes, hydraulics, methods
from bedmodel.lab.doubts import SIZE, beside, sized
from bedmodel.lab.methods import HeatedSpan
from bedmodel.lab.pressure_drops import model_pressure_drop
from bedmodel.lab.runs import Run
from bedmodel.notices import Notice, codes_of
from bedmodel.solver.audit.codes import BEYOND_PROPERTY_DATA

#: The heat that the fluid gains may differ from the heater's by this share without a warning.
BALANCE = 0.10
#: So may a coefficient that is given from the one that the row's temperatures give.
SAME_COEFFICIENT = 0.25


def _number(unit: str = "") -> Any:
    return field(default=None, metadata={"units": unit})


@dataclass(frozen=True, slots=True)
class ReducedRow:
    """One row in SI. `nusselt` and `reynolds` are on the bore, and `particle_` ones on d."""

    row: int
    regime: str | None = None
    velocity: float | None = _number("m/s")
    bulk_temperature: float | None = _number("K")
    wall_coefficient: float | None = _number("W/(m2 K)")
    nusselt: float | None = None
    reynolds: float | None = None
    particle_nusselt: float | None = None
    particle_reynolds: float | None = None
    prandtl: float | None = None
    j_h: float | None = None
    voidage: float | None = None
    voidage_from_height: float | None = None
    voidage_from_pressure_drop: float | None = None
    pressure_drop: float | None = _number("Pa")
    warnings: str = ""
    error: str = ""
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    model_pressure_drop: float | None = _number("Pa")
    branch: str | None = None
    # An exchanger's log. Both duties are positive if the tube's fluid is heated.
    date: str | None = None
    time: float | None = _number("s")
    heat_duty: float | None = _number("W")
    jacket_heat_duty: float | None = _number("W")
    heat_balance: float | None = None
    log_mean_temperature_difference: float | None = _number("K")
    overall_coefficient: float | None = _number("W/(m2 K)")
    fouling: float | None = _number("m2 K/W")
    fouling_low: float | None = _number("m2 K/W")
    fouling_high: float | None = _number("m2 K/W")

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """The code of each of the warnings that `warnings` joins."""
        return codes_of(self.notices)


def _warnings(run: Run, span: HeatedSpan, bulk: float) -> list[Notice]:
    found, (low, high) = list(run.doubts), run.problem.system.fluid.limits
    supplied = span.supplied if run.case.wall.flux != 0 else None
    if supplied and abs((share := methods.heat_gained(run, span) / supplied) - 1) > BALANCE:
        net = ", less the loss to the room," if run.case.wall.ambient else ""
        text = f"the fluid's heat differs from the heater's{net} by {SIZE}"
        found.append(sized(codes.HEAT_BALANCE(text), abs(share - 1)))
    if not low <= bulk <= high:
        found.append(
            BEYOND_PROPERTY_DATA(f"the fluid's data cover only {show_range((low, high), 'K')}")
        )
    return found


def _check_given(run: Run, span: HeatedSpan, given: float, at: float) -> list[Notice]:
    with suppress(InputError):
        at_thermocouple = methods.is_local(run, None)
        own = methods.local(run, span, at) if at_thermocouple else methods.by_log_mean(run, span)
        if abs(given / own - 1) > SAME_COEFFICIENT:
            text = (
                f"the wall coefficient is taken as given, and is {beside(given, own)} "
                "what the temperatures give; to reduce those, choose a --method"
            )
            return [sized(codes.ROW_DISAGREES(text, "wall_coefficient"), abs(given / own - 1))]
    return []


def _coefficient(
    run: Run, span: HeatedSpan, method: str | None, at: float, bulk: float
) -> tuple[float | None, float]:
    """A run's coefficient by a method, and the bulk temperature that goes with it."""
    if method is None:
        return None, bulk
    if method == "inverse":
        return methods.inverse(run, span, at)
    if method == "local":
        return methods.local(run, span, at), bulk
    if method == "log-mean":
        return methods.by_log_mean(run, span), bulk
    if run.readings.get("wall_coefficient", 0) <= 0:
        raise InputError("the wall_coefficient is blank or not positive")
    return run.readings["wall_coefficient"], bulk


def _groups(run: Run, coefficient: float | None, state: Conditions) -> dict[str, Any]:
    bed = run.problem.system.particle
    groups = {"reynolds": state.reynolds, "prandtl": state.prandtl}
    groups |= {"particle_reynolds": state.particle_reynolds} if bed else {}
    if coefficient:
        groups["nusselt"] = coefficient * state.tube_diameter / state.conductivity
        groups["j_h"] = groups["nusselt"] / (state.reynolds * state.prandtl ** (1 / 3))
        groups |= {"particle_nusselt": coefficient / state.particle_scale} if bed else {}
    return {name: float(value) for name, value in groups.items()}


def reduce_run(run: Run, method: str | None, at: float) -> ReducedRow:
    """Reduce one run. What cannot be is the row's error, and has no value."""
    coefficient, errors, span = None, [], methods.heated_span(run, at)
    bulk = methods.bulk_temperature(run, span, at if methods.is_local(run, method) else 0.5)
    try:
        coefficient, bulk = _coefficient(run, span, method, at, bulk)
    except BedModelError as reason:
        errors.append(str(reason))
    state = run.conditions(bulk)
    notices, values = _warnings(run, span, bulk), _groups(run, coefficient, state)
    if method == "given" and coefficient:
        notices += _check_given(run, span, coefficient, at)
    if impossible := hydraulics.impossibility(run):
        errors.append(impossible)
    else:
        notices += hydraulics.doubts(run)
        voidage = hydraulics.measured_voidage(run)
        values |= {
            "voidage": hydraulics.voidage_below_packing(run) or voidage,
            "voidage_from_height": hydraulics.voidage_from_height(run),
            "voidage_from_pressure_drop": hydraulics.voidage_from_pressure_drop(run),
        }
    return ReducedRow(
        row=run.row,
        regime=hydraulics.regime(run),
        velocity=run.problem.velocity,
        bulk_temperature=bulk,
        wall_coefficient=coefficient,
        pressure_drop=run.readings.get("pressure_drop"),
        model_pressure_drop=model_pressure_drop(run, state),
        warnings="; ".join(notices),
        notices=tuple(notices),
        error="; ".join(errors),
        branch=run.branch,
        **values,
    )
