"""The fouling inside the tubes with which the model gives a run's outlet, and its band.

Resistances add, so an outlet is turned into the resistance A ΔT_lm/Q that it stands for. That is
almost a straight line against the fouling, and a few solves find the root.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from bedmodel.errors import InputError
from bedmodel.lab.runs import Run
from bedmodel.solver import solve
from bedmodel.solver.engines import load_engine
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.steady.iteration import solve_steady
from bedmodel.studies.linear_check import log_mean
from bedmodel.studies.uncertainty.bands import with_opinions
from bedmodel.studies.uncertainty.sampling import Ensemble
from bedmodel.studies.uncertainty.sources import sources_of

#: The fouling is found to this share of the whole resistance.
TOLERANCE = 1e-5
#: Runs whose flows lie within this factor, and inlets within this many K, share their samples.
NEAR_FLOW, NEAR_INLET = 1.2, 15.0
#: A difference that the model closes counts as this, in K.
_CLOSED = 1e-9
_KEYS = ("wall.jacket.fouling", "wall.jacket.bare_fouling")


class Match(NamedTuple):
    """`fouling` and the `whole` resistance are in m² K/W, and `slope` is d(whole)/d(fouling)."""

    fouling: float
    whole: float
    slope: float
    #: The keys of the case that the fouling stands for.
    keys: tuple[str, ...]


def jacket_inlet(run: Run) -> float:
    """The temperature of the jacket's steam or refrigerant, or that at which its stream enters."""
    return run.problem.boundary_values().outside


def balanced_outlet(run: Run, duty: float) -> float:
    """The temperature at which the jacket's stream leaves, once it has given the tubes a duty."""
    if (stream := run.problem.stream) is None:
        return jacket_inlet(run)
    fall = duty / (stream.mass_flux * run.problem.flow_area)
    return stream.fluid.temperature_at(stream.fluid.enthalpy(jacket_inlet(run)) - fall)


def end_differences(run: Run, tube: tuple[float, float], leaving: float) -> tuple[float, float]:
    """The hot side's lead where the tube's fluid enters and leaves. A cross makes one negative."""
    outside, stream = [jacket_inlet(run), leaving], run.problem.stream
    sign = math.copysign(1.0, outside[0] - tube[0])
    if stream and stream.downward != run.problem.boundary_values().downward:
        outside.reverse()
    return sign * (outside[0] - tube[0]), sign * (outside[1] - tube[1])


def whole_resistance(run: Run, outlet: float) -> float:
    """A ΔT_lm/Q on the inner area, of a run that has some outlet."""
    fluid = run.problem.system.fluid
    duty = run.problem.mass_rate * (fluid.enthalpy(outlet) - fluid.enthalpy(run.inlet))
    ends = end_differences(run, (run.inlet, outlet), balanced_outlet(run, duty))
    return run.area * log_mean(*(max(end, _CLOSED) for end in ends)) / max(abs(duty), _CLOSED)


def _modelled(run: Run, fouling: float, keys: tuple[str, ...]) -> tuple[float, bool]:
    """The model's whole resistance with some fouling, and whether particles scour any of it."""
    problem, solver = run.problem, run.case.solver
    assert problem.outer_side is not None
    bare = fouling if keys == _KEYS else problem.outer_side.bare_fouling
    fouled = replace(problem.outer_side, fouling=fouling, bare_fouling=bare)
    with guarded():
        cells, engine = solver.cells or DEFAULT_CELLS, load_engine(solver.engine)
        solution = solve_steady(replace(problem, outer_side=fouled), cells, engine)
    scoured = solution.layout.heated_widths[solution.layout.fluidized].any()
    return whole_resistance(run, solution.outlet_temperature), bool(scoured)


def match_fouling(run: Run) -> Match:
    """The fouling that gives a run's outlet. Below 0 it is read off the line through the clean one.

    A `bare_fouling` of the case stays as it is, unless the whole wall is bare.
    """
    assert run.case.wall.jacket is not None
    whole = whole_resistance(run, run.readings["outlet_temperature"])
    keys = _KEYS if run.case.wall.jacket.bare_fouling is None else _KEYS[:1]
    found, scoured = _modelled(run, 0.0, keys)
    if not scoured and keys != _KEYS:
        keys, found = _KEYS, _modelled(run, 0.0, _KEYS)[0]
    tried, fouling = 0.0, max(whole - found, 0.01 * whole)
    is_better = found >= whole
    for _ in range(30):
        before, found = found, _modelled(run, fouling, keys)[0]
        if not (slope := (found - before) / (fouling - tried)) > 1e-3:
            break
        tried, fouling = fouling, fouling + (whole - found) / slope
        if is_better or abs(fouling - tried) < TOLERANCE * whole:
            return Match(fouling, whole, slope, keys)
        fouling = fouling if fouling > 0 else tried / 2
    raise InputError(
        "no fouling makes the model give this outlet, which hardly depends on it; check the flows, "
        "the bed's height, and wall.jacket.bare_fouling"
    )


def _is_near(one: Run, other: Run) -> bool:
    a, b = one.problem, other.problem
    ratios = [a.mass_rate / b.mass_rate]
    if a.stream and b.stream:
        ratios.append(a.stream.mass_flux / b.stream.mass_flux)
    gaps = one.inlet - other.inlet, jacket_inlet(one) - jacket_inlet(other)
    return (
        all(1 / NEAR_FLOW < ratio < NEAR_FLOW for ratio in ratios)
        and all(abs(gap) < NEAR_INLET for gap in gaps)
        and a.inlet_regime == b.inlet_regime
        and all(getattr(a.case, x) == getattr(b.case, x) for x in ("tube", "particles", "bed"))
    )


def _errors(run: Run, match: Match) -> tuple[float, float]:
    """How far the model's errors move the fouling down and up, at 5 and 95 %."""
    case = run.case.with_values(dict.fromkeys(match.keys, min(max(match.fouling, 0.0), 1.0)))
    every = sources_of(case, with_opinions(solve(case)))
    ensemble = Ensemble(case, {key: s for key, s in every.items() if key not in match.keys})
    band = ensemble.band("outlet_temperature")
    if math.isnan(band.low):
        raise InputError("no sample within the model's errors has a solution; check the case")
    nominal = whole_resistance(run, ensemble.nominal.numbers["outlet_temperature"])
    moves = [(nominal - whole_resistance(run, end)) / match.slope for end in (band.low, band.high)]
    return min(moves), max(moves)


class FoulingBands:
    """The 5-95 % bands of a log. Runs that are near have the same, as a share of the clean wall."""

    def __init__(self) -> None:
        self._known: list[tuple[Run, float, float]] = []

    def around(self, run: Run, match: Match) -> tuple[float, float]:
        """The band of a run's fouling."""
        clean = abs(match.whole - match.slope * match.fouling) / match.slope
        shares = next((shares for other, *shares in self._known if _is_near(run, other)), None)
        if shares is None:
            shares = [move / clean for move in _errors(run, match)]
            self._known.append((run, shares[0], shares[1]))
        return match.fouling + clean * shares[0], match.fouling + clean * shares[1]
