"""The tables of a datasheet, as rows of text."""

import numpy as np

from bedmodel.case.standard_volumes import StandardRate
from bedmodel.display import figures, show
from bedmodel.materials.builtin import water_boiling_point
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.steam import STEAM_PRESSURES, saturated_water
from bedmodel.output.text.design_tables import head
from bedmodel.output.text.tables import Rows
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.problem import Problem
from bedmodel.studies.design.pumping import distributor_drop, needs_fan, pumping_of
from bedmodel.studies.design.window import BedType

COEFFICIENT = "W/(m2 K)"
#: One end of a stream: each row's label, and its text.
Column = dict[str, str]


def _known(*rows: tuple[str, float | None, str]) -> Rows:
    """The rows of a label, a value and a unit that have a value."""
    return [(label, show(value, unit)) for label, value, unit in rows if value is not None]


def _properties(fluid: Fluid, temperature: float) -> Column:
    at = fluid.at(temperature)
    column = {
        "temperature": show(temperature, "K"),
        "density": show(float(at.density), "kg/m3"),
        "specific heat": show(float(at.specific_heat), "J/(kg K)"),
        "conductivity": show(float(at.conductivity), "W/(m K)"),
    }
    if fluid.newtonian:
        return column | {"viscosity": show(float(at.consistency), "Pa s")}
    consistency = f"{figures(float(at.consistency))} Pa sⁿ"
    return column | {"consistency": consistency, "flow index": figures(float(at.flow_index), 3)}


def _tube_side(result: Result, problem: Problem) -> tuple[Column, Column]:
    fluid, pressure = problem.system.fluid, result.case.flow.pressure
    rate = show(result.mass_rate, "kg/s")
    entering = pressure + result.pressure_drop + result.static_head
    flow = {"mass flow": rate}
    if isinstance(volume := result.case.flow.volume_rate, StandardRate):
        flow[f"volume flow at {show(volume.reference.temperature, 'K')} and 1 atm"] = volume.shown
    return (
        {"fluid": fluid.name, **flow, "absolute pressure": show(entering, "Pa")}
        | _properties(fluid, result.inlet_temperature),
        {**flow, "absolute pressure": show(pressure, "Pa")}
        | _properties(fluid, result.outlet_temperature),
    )


def _steam_pressure(temperature: float) -> float:
    """The absolute pressure at which steam condenses at a temperature."""
    pressures = np.geomspace(*STEAM_PRESSURES, 1000)
    return float(np.interp(temperature, water_boiling_point(pressures), pressures))


def _steam_side(result: Result, temperature: float) -> tuple[Column, Column]:
    water = saturated_water(temperature)
    both = {
        "mass flow": show(result.steam_rate, "kg/s"),
        "absolute pressure": show(_steam_pressure(temperature), "Pa"),
        "temperature": show(temperature, "K"),
    }
    steam = {"fluid": "saturated steam", "latent heat": f"{figures(water.latent_heat / 1e3)} kJ/kg"}
    condensate = {
        "fluid": "condensate",
        "density": show(water.density, "kg/m3"),
        "specific heat": show(water.specific_heat, "J/(kg K)"),
        "conductivity": show(water.conductivity, "W/(m K)"),
        "viscosity": show(water.viscosity, "Pa s"),
    }
    return both | steam, both | condensate


def _outside(result: Result, problem: Problem) -> tuple[Column, Column]:
    stream, entering = problem.stream, problem.boundary_values().outside
    if problem.outer_side and problem.outer_side.steam:
        return _steam_side(result, entering)
    if stream is None or result.jacket_outlet_temperature is None:
        held = {"temperature": show(entering, "K")}
        return held | {"fluid": "not named"}, held
    rate = {"mass flow": show(stream.mass_flux * problem.flow_area, "kg/s")}
    return (
        {"fluid": stream.fluid.name, "absolute pressure": show(stream.pressure, "Pa")}
        | rate
        | _properties(stream.fluid, entering),
        rate | _properties(stream.fluid, result.jacket_outlet_temperature),
    )


def stream_rows(result: Result, problem: Problem) -> Rows:
    """Both streams where they enter and where they leave."""
    columns = (*_tube_side(result, problem), *_outside(result, problem))
    labels = dict.fromkeys(label for column in columns for label in column)
    return [
        ("", "tubes, in", "tubes, out", "jacket, in", "jacket, out"),
        *((label, *(column.get(label, "") for column in columns)) for label in labels),
    ]


def geometry_rows(result: Result, problem: Problem) -> Rows:
    """The tubes and the shell."""
    case, jacket = result.case, result.case.wall.jacket
    assert jacket is not None and problem.outer_side is not None
    (bottom, top), bore = case.heated_span, case.tube.diameter
    flow = "downward" if case.flow.direction == "down" else "upward"
    rows: Rows = [("vertical tubes", str(case.tube.count)), ("flow in the tubes", flow)]
    if jacket.direction:
        rows.append(("flow in the jacket", f"{jacket.direction}-current"))
    rows += _known(
        ("bore", bore, "m"),
        ("outer diameter", bore * problem.outer_side.outer_over_inner, "m"),
        ("wall conductivity", jacket.wall_conductivity, "W/(m K)"),
        ("tube height", case.height, "m"),
        ("heated length", top - bottom, "m"),
        ("heating starts at", bottom or None, "m"),
        ("area (inner)", result.area, "m2"),
        ("area (outer)", result.area * problem.outer_side.outer_over_inner, "m2"),
    )
    if shell := problem.outer_side.shell:
        rows += [
            ("shell diameter", show(shell.diameter, "m")),
            ("pitch", f"{show(shell.pitch, 'm')}, {shell.layout}"),
        ]
        if problem.stream:
            rows.append(("baffle spacing", show(shell.baffle_spacing, "m")))
    return rows


def bed_rows(result: Result, problem: Problem) -> Rows:
    """The particles and their charge."""
    case, particle = result.case, problem.system.particle
    velocity = ("superficial velocity", result.velocity, "m/s")
    if particle is None or case.particles is None:
        return [("particles", "none"), *_known(velocity)]
    rows: Rows = [
        ("regime", "packed, between screens" if case.bed.fixed else result.regime),
        ("material", case.particles.material or "as given"),
        ("shape", particle.shape),
    ]
    charge = result.solids_mass + result.solids_lost
    return rows + _known(
        ("sphericity", particle.sphericity if particle.sphericity < 1 else None, ""),
        ("equivalent diameter", particle.diameter, "m"),
        ("density", particle.density, "kg/m3"),
        ("charge, in all tubes", charge, "kg"),
        ("charge, in each tube", charge / case.tube.count, "kg"),
        ("solids lost", result.solids_lost or None, "kg"),
        ("circulating solids", result.solids_rate, "kg/s"),
        ("height at rest", problem.static_height, "m"),
        ("height in operation", result.bed_height, "m"),
        ("restraint at", case.bed.restraint_height, "m"),
        ("packed height", result.packed_height or None, "m"),
        ("force on the restraint", result.restraint_force, "N"),
        ("mean voidage", result.mean_voidage, ""),
        velocity,
        ("minimum fluidization", result.minimum_fluidization_velocity, "m/s"),
        ("terminal velocity", result.terminal_velocity, "m/s"),
    )


def heat_rows(result: Result) -> Rows:
    """The coefficients, and the temperatures that the streams' table lacks."""
    wall = ("highest wall temperature", result.max_wall_temperature, "K")
    if result.heat_duty < 0:
        wall = ("lowest wall temperature", result.min_wall_temperature, "K")
    return _known(
        ("overall (outer area)", result.overall_coefficient, COEFFICIENT),
        ("inner film (inner area)", result.mean_wall_coefficient, COEFFICIENT),
        ("outer film (outer area)", result.jacket_coefficient, COEFFICIENT),
        ("inlet mixed with the return", result.mixed_inlet_temperature, "K"),
        wall,
        ("heat loss to the room", result.heat_loss, "W"),
    )


def pressure_rows(result: Result, bed_type: BedType) -> Rows:
    """Each pressure drop, and what the pump or the fan has to deliver."""
    distributor = distributor_drop(bed_type, result.pressure_drop)
    rows = _known(
        ("friction in the tubes", result.pressure_drop, "Pa"),
        ("distributor, at 30 % of that", distributor or None, "Pa"),
        ("static head of the fluid", result.static_head, "Pa"),
    )
    if not result.case.transient:
        pump = pumping_of(result, distributor)
        pressure, power = show(pump.pressure, "Pa"), show(pump.power, "W")
        if needs_fan(result.case):
            rows += [("sum: the fan pressure", pressure), ("fan power, without losses", power)]
        else:
            rows += [
                ("sum, for the pump", pressure),
                ("pump head", head(pump.head)),
                ("hydraulic power", power),
            ]
    return rows + _known(("friction in the shell", result.jacket_pressure_drop, "Pa"))
