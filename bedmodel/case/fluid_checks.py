"""Checks of a fluid and of the state in which it enters."""

import math
from collections.abc import Iterator

import numpy as np

from bedmodel.basics import ATMOSPHERE, celsius
from bedmodel.case.faults import ROUNDING, Fault, unread
from bedmodel.case.materials import MissingPropertiesError, build_fluid
from bedmodel.case.sections import FluidSection
from bedmodel.case.values import Table
from bedmodel.errors import InputError
from bedmodel.materials.builtin import FLUIDS
from bedmodel.materials.fluid import Fluid


def _fluid_keys(section: FluidSection) -> Iterator[Fault]:
    if section.name is None:
        for name in ("density", "specific_heat", "conductivity"):
            if getattr(section, name) is None:
                yield Fault(name, 'missing; add it, or name a fluid, like name = "water"')
        if section.viscosity is None and section.consistency is None:
            yield Fault("viscosity", "missing; add it, or consistency and flow_index")
    if section.viscosity is not None and (section.consistency or section.flow_index):
        yield Fault("viscosity", "give it, or consistency and flow_index, but not both")
    elif (section.consistency is None) != (section.flow_index is None):
        name = "consistency" if section.consistency is None else "flow_index"
        yield Fault(name, "missing; a power-law liquid needs both consistency and flow_index")
    entry, share = FLUIDS.get(section.name or ""), section.concentration
    if entry and entry.fractions:
        low, high = entry.fractions
        if share is None:
            share = entry.usual_fraction
        if share is None or share * ROUNDING < low or share > high * ROUNDING:
            found = "missing" if share is None else f"{100 * share:g} % is outside the data"
            cure = f'give "{100 * low:g} %" to "{100 * high:g} %" for {section.name}'
            yield Fault("concentration", f"{found}; {cure}")
    elif share is not None and not unread(section, "name"):
        cure = "remove it"
        if section.name is not None and entry is None:
            cure += ", and write it into the name, as in coolprop:INCOMP::MEG-30%"
        yield Fault("concentration", f"only seawater, sucrose and cmc have one; {cure}")


def _inlet_faults(fluid: Fluid, pressure: float, inlets: list[float], flow: str) -> Iterator[str]:
    """What is wrong with the inlet temperatures. `flow` is the section that holds the pressure."""
    coldest, hottest = min(inlets), max(inlets)
    if fluid.freezing_point and coldest < fluid.freezing_point:
        yield f"{fluid.name} freezes at {celsius(fluid.freezing_point)}; raise the temperature"
        return
    if fluid.boiling_point and not math.isnan(pressure):
        saturation = float(fluid.boiling_point(np.array(pressure)))
        if fluid.phase == "liquid" and hottest >= saturation:
            cure = f"lower the temperature or raise {flow}pressure"
            yield f"{fluid.name} boils at {celsius(saturation)}; {cure}"
            return
        if fluid.phase == "gas" and coldest < saturation:
            cure = f"raise the temperature or lower {flow}pressure"
            yield f"the dew point of {fluid.name} is {celsius(saturation)}; {cure}"
            return
    low, high = fluid.doubts.barriers
    if coldest < low or hottest > high:
        yield (
            f"{fluid.name} is known as one phase only from {celsius(low)} to {celsius(high)} at "
            f"this pressure; change the temperature or {flow}pressure"
        )


def check_fluid(
    section: FluidSection, pressure: float, inlet: float | Table, owner: str, faults: list[Fault]
) -> Fluid | None:
    """Check a fluid and its inlet state. Return it if it can be built."""
    found = [Fault(f"{owner}fluid.{key}", text) for key, text in _fluid_keys(section)]
    flow = owner or "flow."
    entry = FLUIDS.get(section.name or "")
    if entry and pressure > entry.highest_pressure:
        cure = f"the data for {section.name} end at {entry.highest_pressure / 1e5:g} bar"
        found.append(Fault(f"{flow}pressure", f"{cure}; use a coolprop: fluid"))
    faults += found
    if found or unread(section, *FluidSection.model_fields):
        return None
    inlets = [row[1] for row in inlet.rows] if isinstance(inlet, Table) else [inlet]
    known = not math.isnan(pressure + inlets[0])
    if not known and entry is None and section.name is not None:
        return None
    try:
        fluid = build_fluid(section, ATMOSPHERE if math.isnan(pressure) else pressure, inlets[-1])
    except MissingPropertiesError as error:
        text = f"missing; CoolProp has none for {error.name} in this state, so add it"
        faults += [Fault(f"{owner}fluid.{key}", text) for key in error.keys]
        return None
    except InputError as error:
        faults.append(Fault(f"{owner}fluid.name", str(error)))
        return None
    key = f"{flow}inlet_temperature"
    faults += [Fault(key, text) for text in _inlet_faults(fluid, pressure, inlets, flow)]
    return fluid
