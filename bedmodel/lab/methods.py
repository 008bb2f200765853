"""The ways from one run's temperatures to a wall coefficient."""

from bedmodel.errors import InputError
from bedmodel.lab.inverse import invert
from bedmodel.lab.runs import Run
from bedmodel.studies.linear_check import log_mean


def _reading(run: Run, name: str) -> float:
    if name not in run.readings:
        raise InputError(f"there is no {name}; add that column, or map one to it with --column")
    return run.readings[name]


def heat_gained(run: Run) -> float:
    """The heat that the fluid took up, in W."""
    problem, fluid = run.problem, run.problem.rig.fluid
    ends = problem.drive().inlet, _reading(run, "outlet_temperature")
    gain = fluid.enthalpy(ends[1]) - fluid.enthalpy(ends[0])
    return gain * problem.mass_rate


def heat_supplied(run: Run) -> float | None:
    """The heat in W that the heater, or a column of the table, says that the fluid got."""
    if run.problem.resistance is None:
        return run.problem.drive().outside * run.area
    return run.readings.get("power")


def straight_bulk(run: Run, at: float) -> float:
    """The straight-line bulk temperature. Without an outlet reading, the flux gives the outlet."""
    problem, fluid = run.problem, run.problem.rig.fluid
    inlet, flux = problem.drive()
    outlet = run.readings.get("outlet_temperature")
    if outlet is None and problem.resistance is None:
        gain = flux * run.area / problem.mass_rate
        outlet = fluid.temperature_at(fluid.enthalpy(inlet) + gain)
    return inlet + at * ((outlet or inlet) - inlet)


def local(run: Run, at: float) -> float:
    """Aghajani eq. 3 and 4."""
    supplied = heat_supplied(run)
    flux = (heat_gained(run) if supplied is None else supplied) / run.area
    difference = _reading(run, "wall_temperature") - straight_bulk(run, at)
    if flux * difference <= 0:
        raise InputError("the heat flows against the difference between wall and bulk")
    return flux / difference


def by_log_mean(run: Run) -> float:
    """Murthy eq. 4; Jaćimovski eq. 4 and 5."""
    ends = run.wall_ends or (_reading(run, "wall_temperature"),) * 2
    first = ends[0] - run.problem.drive().inlet
    second, gained = ends[1] - _reading(run, "outlet_temperature"), heat_gained(run)
    if first * second <= 0 or gained * first <= 0:
        raise InputError(
            "the wall is not on the side of the fluid that the heat came from, at both ends"
        )
    return gained / (run.area * log_mean(first, second))


def inverse(run: Run, at: float) -> tuple[float, float]:
    """The coefficient with which the model gives the reading, and its bulk temperature."""
    if run.problem.resistance is None:
        return invert(run, at, _reading(run, "wall_temperature"), local(run, at))
    guess = by_log_mean(run) if run.wall_ends else 1000.0
    return invert(run, None, _reading(run, "outlet_temperature"), guess)


def is_local(run: Run, method: str | None) -> bool:
    """Whether a run's coefficient is the one at the thermocouple, and not a mean."""
    return method == "local" or (method != "log-mean" and run.problem.resistance is None)
