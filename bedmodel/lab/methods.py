"""The ways from one run's temperatures to a wall coefficient."""

from bedmodel.errors import InputError
from bedmodel.lab.inverse import invert
from bedmodel.lab.losses import Span, room_flux
from bedmodel.lab.runs import Run
from bedmodel.studies.linear_check import log_mean


def _known(value: float | None, name: str) -> float:
    if value is None:
        raise InputError(f"there is no {name}; add that column, or map one to it with --column")
    return value


def _wall(run: Run) -> float:
    return _known(run.readings.get("wall_temperature"), "wall_temperature")


def heat_gained(run: Run, span: Span) -> float:
    """The heat that the fluid took up in the heated span, in W."""
    fluid, end = run.problem.system.fluid, _known(span.end, "outlet_temperature")
    return (fluid.enthalpy(end) - fluid.enthalpy(span.start)) * run.problem.mass_rate


def bulk_temperature(run: Run, span: Span, at: float) -> float:
    """The bulk temperature: as measured around an immersed heater, or on the straight line."""
    if "bulk_temperature" in run.readings:
        return run.readings["bulk_temperature"]
    return span.start + at * ((span.end or span.start) - span.start)


def local(run: Run, span: Span, at: float) -> float:
    """Aghajani eq. 3 and 4."""
    if run.problem.resistance is None:
        flux = run.problem.boundary_values().outside - room_flux(run, _wall(run))
    elif "bulk_temperature" in run.readings and span.supplied:
        flux = span.supplied / run.area
    else:
        flux = heat_gained(run, span) / run.area
    difference = _wall(run) - bulk_temperature(run, span, at)
    if flux * difference <= 0:
        raise InputError("the heat flows against the difference between wall and bulk")
    return flux / difference


def by_log_mean(run: Run, span: Span) -> float:
    """Murthy eq. 4; Jaćimovski eq. 4 and 5."""
    ends = run.wall_ends or (_wall(run),) * 2
    first, second = ends[0] - span.start, ends[1] - _known(span.end, "outlet_temperature")
    gained = heat_gained(run, span)
    if first * second <= 0 or gained * first <= 0:
        raise InputError(
            "the wall is not on the side of the fluid that the heat came from, at both ends"
        )
    return gained / (run.area * log_mean(first, second))


def inverse(run: Run, span: Span, at: float) -> tuple[float, float]:
    """The coefficient with which the model gives the reading, and its bulk temperature."""
    if {"bulk_temperature", "wall_temperature"} <= run.readings.keys():
        return local(run, span, at), run.readings["bulk_temperature"]  # no mixing to allow for
    if run.problem.resistance is None:
        return invert(run, at, _wall(run), local(run, span, at))
    guess = by_log_mean(run, span) if run.wall_ends else 1000.0
    return invert(run, None, _known(span.outlet, "outlet_temperature"), guess)


def is_local(run: Run, method: str | None) -> bool:
    """Whether a run's coefficient is the one at the thermocouple, and not a mean."""
    return method == "local" or (method != "log-mean" and run.problem.resistance is None)
