"""Bringing an equation of state to a temperature and a pressure, on the branch of one phase.

CoolProp's own search takes up to a second for a blend, and with a phase imposed it may return a
root from inside the two-phase region. Newton's method from the far end of a branch does neither.
"""

from bedmodel.materials.coolprop.library import FAILURES, State, library
from bedmodel.materials.fluid import Phase

#: A liquid's search starts at this multiple of the critical density.
DENSEST = 3.4
#: The longest step, as a share of the critical density. It cannot leap an unstable stretch.
LONGEST_STEP = 0.2


def reach(state: State, temperature: float, pressure: float, branch: Phase) -> bool:
    """Update a state. False if the branch does not reach that pressure."""
    coolprop = library()
    state.specify_phase(coolprop.iphase_liquid if branch == "liquid" else coolprop.iphase_gas)
    try:
        if "Helmholtz" in state.backend_name():
            return _newton(state, temperature, pressure, branch)
        state.update(coolprop.PT_INPUTS, pressure, temperature)
    except FAILURES:
        return False
    return True


def _newton(state: State, temperature: float, pressure: float, branch: Phase) -> bool:
    coolprop = library()
    critical = state.rhomolar_reducing()
    longest = LONGEST_STEP * critical
    density = DENSEST * critical
    if branch == "gas":
        density = min(pressure / (state.gas_constant() * temperature), longest)
    below, above = 0.0, float("inf")
    for _ in range(100):
        state.update(coolprop.DmolarT_INPUTS, density, temperature)
        slope = state.first_partial_deriv(coolprop.iP, coolprop.iDmolar, coolprop.iT)
        if not slope > 0:
            return False
        step = (pressure - state.p()) / slope
        if abs(step) < 1e-11 * density or above - below < 1e-11 * density:
            return True
        if step > 0:
            below = density
        else:
            above = density
        density += min(max(step, -longest), longest)
        if not below < density < above:
            density = (below + above) / 2
    return False


def reach_either(state: State, temperature: float, pressure: float, first: Phase) -> bool:
    """Update a state on one branch, or else on the other: above the critical pressure they join."""
    other: Phase = "gas" if first == "liquid" else "liquid"
    return any(reach(state, temperature, pressure, branch) for branch in (first, other))
