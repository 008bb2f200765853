"""Any CoolProp fluid, sampled into a table over the phase that it has at the inlet."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from bedmodel.basics import Array, celsius
from bedmodel.errors import InputError
from bedmodel.materials.fluid import Curve, Fluid, Phase

OUTPUTS = {"density": "D", "specific_heat": "C", "conductivity": "L", "consistency": "V"}
#: Where nothing else tells the phase, a fluid lighter than this (kg/m³) counts as a gas.
GAS_DENSITY = 200.0


def _library() -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError:
        raise InputError("CoolProp is not installed; run: pip install CoolProp") from None
    return CoolProp


def _optional(*arguments: object) -> float | None:
    try:
        return float(_library().PropsSI(*arguments))
    except InputError:
        raise
    except ValueError:
        return None


def _proper_name(name: str) -> str:
    """CoolProp's own spelling of a name given in any letter case."""
    backend, separator, rest = name.rpartition("::")
    stem, dash, share = rest.partition("-")
    lists = ("FluidsList", "incompressible_list_pure", "incompressible_list_solution")
    chosen = lists[1:] if backend.upper() == "INCOMP" else lists[:1]
    known: dict[str, str] = {
        fluid.lower(): fluid
        for key in chosen
        for fluid in _library().get_global_param_string(key).split(",")
    }
    return backend.upper() + separator + known.get(stem.lower(), stem) + dash + share


def _saturation_curve(name: str, pressure: float) -> Callable[[Array], Array] | None:
    """Saturation temperature from the outlet pressure upward, where CoolProp knows it."""
    pressures = pressure * np.geomspace(1, 100, 120)
    found = [(p, t) for p in pressures if (t := _optional("T", "P", p, "Q", 0, name))]
    if not found:
        return None
    known = np.array(found)
    return lambda local: np.asarray(np.interp(local, known[:, 0], known[:, 1]))


@lru_cache(maxsize=32)
def coolprop_fluid(name: str, pressure: float, temperature: float) -> Fluid:
    """Tabulate a CoolProp fluid at a pressure, in the phase that it has at a temperature."""
    library = _library()
    name = _proper_name(name)
    try:
        inlet = [library.PropsSI(o, "T", temperature, "P", pressure, name) for o in "DCLV"]
        low, high = library.PropsSI("Tmin", name), library.PropsSI("Tmax", name)
    except ValueError as error:
        reason = str(error).split(" : PropsSI")[0].strip()[:200]
        raise InputError(
            f"CoolProp cannot give '{name}' at {celsius(temperature)} and {pressure:g} Pa "
            f"({reason}); check the name and the state, or give the properties yourself"
        ) from None
    freezing = _optional("T_freeze", name) or _optional("Ttriple", name)
    saturation = _saturation_curve(name, pressure)
    phase: Phase = "gas" if inlet[0] < GAS_DENSITY else "liquid"
    low = max(low, freezing or 0.0)
    if saturation is not None:
        boiling = float(saturation(np.array(pressure)))
        phase = "liquid" if temperature < boiling else "gas"
        low, high = (low, boiling - 0.01) if phase == "liquid" else (boiling + 0.01, high)
    grid = np.linspace(low, high, int(np.clip(2 * (high - low), 50, 3000)))
    table = np.array([library.PropsSI(o, "T", grid, "P", pressure, name) for o in OUTPUTS.values()])
    good = np.all(np.isfinite(table) & (table > 0), axis=0)
    if good.sum() < 2:
        raise InputError(f"CoolProp has no transport data for '{name}'; give the properties")
    curves = {key: Curve(grid[good], row[good]) for key, row in zip(OUTPUTS, table, strict=True)}
    curves["flow_index"] = Curve.of(1.0)
    source = f"CoolProp {library.get_global_param_string('version')}"
    return Fluid(name, phase, curves, source, freezing if phase == "liquid" else None, saturation)
