"""The tables of a datasheet, as rows of text."""

import math
from contextlib import suppress

import numpy as np

from bedmodel.case.standard_volumes import StandardRate
from bedmodel.display import figures, percent, show, show_interval, show_range, unit_for
from bedmodel.errors import BedModelError
from bedmodel.materials.builtin import water_boiling_point
from bedmodel.materials.coolprop.refrigerant import Refrigerant
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.steam import STEAM_PRESSURES, saturated_water
from bedmodel.output.report.elevation import baffle_heights
from bedmodel.output.text.tables import Rows, band_of
from bedmodel.solver.results.result import SCALARS, Result
from bedmodel.solver.setup.problem import Problem
from bedmodel.studies.design.plain_tube import PlainTube
from bedmodel.studies.design.pumping import distributor_drop, needs_fan, pumping_of
from bedmodel.studies.design.review import Review
from bedmodel.studies.design.window import BedType

COEFFICIENT, RESISTANCE = "W/(m2 K)", "m2 K/W"
#: One end of a stream: each row's label, and its text.
Column = dict[str, str]


def _known(*rows: tuple[str, float | None, str]) -> Rows:
    """The rows of a label, a value and a unit that have a value."""
    return [(label, show(value, unit)) for label, value, unit in rows if value is not None]


def banded(result: Result, name: str, scale: float = 1.0, unit: str | None = None) -> str:
    """A number of the run with its band, or one that is in proportion to it."""
    unit = unit or SCALARS[name]["units"]
    text, band = show(scale * getattr(result, name), unit), band_of(result, name)
    if band and show(band.low, unit) != show(band.high, unit):
        low, high = sorted((scale * band.low, scale * band.high))
        text += f" ({show_interval(low, high, unit)})"
    return text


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
    consistency = show(float(at.consistency), "Pa s^n")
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


def _latent_heat(value: float) -> str:
    """In kJ/kg, where `show` would give J/kg."""
    name, size, _ = unit_for(value, "J/kg")
    return f"{figures(value / 1e3)} k{name}" if size == 1 else show(value, "J/kg")


def _steam_side(result: Result, temperature: float) -> tuple[Column, Column]:
    water = saturated_water(temperature)
    both = {
        "mass flow": show(result.steam_rate, "kg/s"),
        "absolute pressure": show(_steam_pressure(temperature), "Pa"),
        "temperature": show(temperature, "K"),
    }
    steam = {"fluid": "saturated steam", "latent heat": _latent_heat(water.latent_heat)}
    condensate = {
        "fluid": "condensate",
        "density": show(water.density, "kg/m3"),
        "specific heat": show(water.specific_heat, "J/(kg K)"),
        "conductivity": show(water.conductivity, "W/(m K)"),
        "viscosity": show(water.viscosity, "Pa s"),
    }
    return both | steam, both | condensate


def _refrigerant_side(
    result: Result, refrigerant: Refrigerant, temperature: float
) -> tuple[Column, Column]:
    """The liquid enters at the foot of the pool, under its own head."""
    bottom, top = result.case.heated_span
    foot = float(refrigerant.pressure_below(temperature, top - bottom))
    rate = {"mass flow": show(result.refrigerant_rate, "kg/s")}
    liquid = {
        "fluid": f"{refrigerant.name}, liquid",
        "absolute pressure": show(foot, "Pa"),
        "boiling point": show(float(refrigerant.boiling_point(foot)), "K"),
    }
    vapour = {
        "fluid": "saturated vapour",
        "absolute pressure": show(refrigerant.pressure(temperature), "Pa"),
        "temperature": show(temperature, "K"),
        "boiling point": show(temperature, "K"),
        "latent heat": _latent_heat(refrigerant.latent_heat(temperature)),
    }
    return rate | liquid, rate | vapour


def _outside(result: Result, problem: Problem) -> tuple[Column, Column]:
    stream, entering = problem.stream, problem.boundary_values().outside
    if problem.outer_side and problem.outer_side.steam:
        return _steam_side(result, entering)
    if problem.outer_side and (refrigerant := problem.outer_side.refrigerant):
        return _refrigerant_side(result, refrigerant, entering)
    if stream is None or result.jacket_outlet_temperature is None:
        held = {"temperature": show(entering, "K")}
        return held | {"fluid": "not named"}, held
    rate = {"mass flow": show(stream.mass_flux * problem.flow_area, "kg/s")}
    jacket = result.case.wall.jacket
    volume = (
        {"volume flow": show(jacket.volume_rate, "m3/s")} if jacket and jacket.volume_rate else {}
    )
    return (
        {"fluid": stream.fluid.name, "absolute pressure": show(stream.pressure, "Pa")}
        | volume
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
    outer = show(bore * problem.outer_side.outer_over_inner, "bore")
    wall = f" × {show(case.wall_thickness, 'm')}" if case.wall_thickness else ", with no wall given"
    rows.append(("outer diameter × wall", outer + wall))
    if case.tube.gauge:
        rows.append(("gauge", case.tube.gauge))
    rows += _known(
        ("bore", bore, "bore"),
        ("wall conductivity", jacket.wall_conductivity, "W/(m K)"),
        ("tube height", case.height, "m"),
        ("heated length", top - bottom, "m"),
        ("heating starts at", bottom or None, "m"),
        ("area (outer)", result.area * problem.outer_side.outer_over_inner, "m2"),
    )
    if shell := problem.outer_side.shell:
        rows += [
            ("shell diameter", show(shell.diameter, "bore")),
            ("pitch", f"{show(shell.pitch, 'm')}, {shell.layout}"),
        ]
        if problem.stream:
            rows += [
                ("baffle spacing", show(shell.baffle_spacing, "bore")),
                ("baffles, with a 25 % cut", str(len(baffle_heights(result, problem)))),
            ]
    return rows


def bed_rows(result: Result, problem: Problem) -> Rows:
    """The particles, and how they lie in the tubes."""
    case, particle = result.case, problem.system.particle
    velocity = ("superficial velocity", result.velocity, "m/s")
    if particle is None or case.particles is None:
        return [("particles", "none"), *_known(velocity)]
    rows: Rows = [
        ("regime", "packed, between screens" if case.bed.fixed else result.regime),
        ("material", case.particles.material or "as given"),
        ("shape", particle.shape),
    ]
    if case.particles.length and case.particles.diameter:
        sizes = (show(size, "m") for size in (case.particles.diameter, case.particles.length))
        rows.append(("diameter × length", " × ".join(sizes)))
    if sieve := case.particles.sieve:
        rows.append(("sieve openings", show_range([x for cut in sieve for x in cut[:2]], "m")))
    rows += _known(
        ("sphericity", particle.sphericity if particle.sphericity < 1 else None, ""),
        ("equivalent diameter", particle.diameter, "m"),
        ("density", particle.density, "kg/m3"),
        ("circulating solids", result.solids_rate, "kg/s"),
        ("restraint at", case.bed.restraint_height, "m"),
        ("force on the restraint", result.restraint_force, "N"),
        ("mean voidage", result.mean_voidage, ""),
        velocity,
        ("minimum fluidization", result.minimum_fluidization_velocity, "m/s"),
        ("terminal velocity", result.terminal_velocity, "m/s"),
    )
    if result.packed_height:
        rows.append(("packed height", banded(result, "packed_height")))
    return rows


def charge_rows(result: Result, problem: Problem) -> Rows:
    """What to load. A charge that is trimmed has a band, and its surface has none."""
    count, charge = result.case.tube.count, result.solids_mass + result.solids_lost
    if "solids_mass" in result.bands:
        rows: Rows = [
            ("charge, in all tubes", banded(result, "solids_mass")),
            ("charge, in each tube", banded(result, "solids_mass", 1 / count)),
        ]
        if rest := problem.static_height:
            rows.append(("height at rest", banded(result, "solids_mass", rest / charge, "m")))
        return [*rows, ("surface to trim to", show(result.bed_height, "m"))]
    rows = _known(
        ("charge, in all tubes", charge, "kg"),
        ("charge, in each tube", charge / count, "kg"),
        ("solids lost", result.solids_lost or None, "kg"),
        ("height at rest", problem.static_height, "m"),
    )
    if not result.case.bed.circulation:
        rows.append(("height in operation", banded(result, "bed_height")))
    return rows


def _correction(result: Result) -> float | None:
    """F in duty = F k A ΔT. Back mixing lowers it, and so does the head of a boiling pool."""
    parts = result.overall_coefficient, result.outer_area, result.log_mean_temperature_difference
    ideal = math.prod(part or 0.0 for part in parts)
    return round(abs(result.heat_duty) / ideal, 3) if ideal and not result.case.transient else None


def heat_rows(result: Result, review: Review | None) -> Rows:
    """From the duty to the coefficients, with the allowances for fouling."""
    jacket = result.case.wall.jacket
    assert jacket is not None
    rows: Rows = [("heat duty", banded(result, "heat_duty", -1 if result.heat_duty < 0 else 1))]
    rows += _known(
        ("log-mean difference", result.log_mean_temperature_difference, "delta K"),
        ("  its correction factor", _correction(result), ""),
        ("overall, fouled (outer area)", result.overall_coefficient, COEFFICIENT),
        ("overall, clean (outer area)", result.clean_overall_coefficient, COEFFICIENT),
        ("inner film (inner area)", result.mean_wall_coefficient, COEFFICIENT),
        ("outer film (outer area)", result.jacket_coefficient, COEFFICIENT),
    )
    for label, fouling in (
        ("fouling allowed inside", jacket.fouling),
        ("  where no particles scour", jacket.bare_fouling),
        ("fouling allowed outside", jacket.outer_fouling or 0.0),
    ):
        if fouling is not None:
            rows.append((label, show(fouling, RESISTANCE) if fouling else "none"))
    if review and review.overdesign is not None:
        rows.append(("overdesign, in area", percent(review.overdesign)))
    elif review:
        why = "not found for this target" if review.target else "no target in [datasheet]"
        rows.append(("overdesign, in area", why))
    wall = "min_wall_temperature" if result.heat_duty < 0 else "max_wall_temperature"
    rows.append((SCALARS[wall]["long_name"], banded(result, wall)))
    return rows + _known(
        ("inlet mixed with the return", result.mixed_inlet_temperature, "K"),
        ("heat loss to the room", result.heat_loss, "W"),
    )


def plain_rows(result: Result, plain: PlainTube) -> Rows:
    """The bed beside its plain rival."""
    columns = (
        ("area (outer)", "outer_area", "m2"),
        ("inner film", "mean_wall_coefficient", COEFFICIENT),
        ("overall, fouled", "overall_coefficient", COEFFICIENT),
        ("friction in the tubes", "pressure_drop", "Pa"),
    )
    return [
        ("", *(label for label, _, _ in columns)),
        *(
            (label, *(show(getattr(side, name), unit) for _, name, unit in columns))
            for label, side in (("this exchanger", result), ("plain tubes", plain))
        ),
    ]


def _delivery_rows(result: Result, distributor: float, review: Review | None) -> Rows:
    """What the pump or the fan has to deliver. Its band is that of the friction."""
    pump, fan = pumping_of(result, distributor), needs_fan(result.case)
    unit, per_pascal = ("Pa", 1.0) if fan else ("head", pump.head / (pump.pressure or 1.0))
    needed = show(per_pascal * pump.pressure, unit)
    if band := result.bands.get("pressure_drop"):
        rest = pump.pressure - result.pressure_drop
        low, high = (per_pascal * (rest + drop) for drop in (band.low, band.high))
        needed += f" ({show_interval(low, high, unit)})" * (show(low, unit) != show(high, unit))
    rows: Rows = [("sum: the fan pressure", needed)]
    if not fan:
        rows = [("sum, for the pump", show(pump.pressure, "Pa")), ("pump head", needed)]
    if review:
        with suppress(BedModelError):  # The off-design table tells why that flow fails.
            share = review.flow_range.high
            most = pumping_of(review.exchanger.run(share), distributor * share**2)
            label = f"  at {100 * share:.4g} % of the flow"
            rows.append((label, show(most.pressure if fan else most.head, unit)))
    label = "fan power, without losses" if fan else "hydraulic power"
    return [*rows, (label, show(pump.power, "shaft W"))]


def pressure_rows(result: Result, bed_type: BedType, review: Review | None) -> Rows:
    """Each pressure drop, and what it takes to overcome them."""
    distributor = distributor_drop(bed_type, result.pressure_drop)
    rows: Rows = [("friction in the tubes", banded(result, "pressure_drop"))]
    rows += _known(
        ("distributor, at 30 % of that", distributor or None, "Pa"),
        ("static head of the fluid", result.static_head, "Pa"),
    )
    if not result.case.transient:
        rows += _delivery_rows(result, distributor, review)
    return rows + _known(
        ("friction in the shell", result.jacket_pressure_drop, "Pa"),
        ("velocity in the shell", result.jacket_velocity, "m/s"),
    )
