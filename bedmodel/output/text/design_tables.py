"""A design and an operating window as rows of text."""

import math
from collections.abc import Sequence

from bedmodel.display import chance, figures, percent, show, shown_system
from bedmodel.output.text.tables import Rows, band_note, summary_rows, with_range
from bedmodel.studies.design.off_design import OffDesign
from bedmodel.studies.design.pumping import needs_fan
from bedmodel.studies.design.study import Design
from bedmodel.studies.design.window import BedType, OperatingWindow
from bedmodel.studies.uncertainty.bands import TRIMMED


def _flow(flow: float, design_flow: float) -> str:
    return f"{show(flow, 'kg/s')} ({100 * flow / design_flow:.1f} %)"


def window_rows(window: OperatingWindow, design_flow: float, unheated: float | None) -> Rows:
    """The flows at which the limits are reached, and what happens beyond them."""
    rows: Rows = [("design flow", show(design_flow, "kg/s"))]
    for label, side, edge in (("lowest", "below", window.low), ("highest", "above", window.high)):
        text = "the model knows of no limit"
        if edge:
            text = f"{_flow(edge.flow, design_flow)}; {side} it {edge.beyond}"
        rows.append((f"{label} flow", text))
    if unheated is not None:
        rows.append(("highest flow with no heat transfer", _flow(unheated, design_flow)))
    return rows


def head(metres: float) -> str:
    """A pump's head, in m or ft however small it is."""
    return show(metres, "head")


def _delivery_rows(design: Design) -> Rows:
    highest = f"  at {100 * design.flow_range.high:.4g} % of the flow"
    if needs_fan(design.case):
        return [
            ("fan pressure", show(design.pump_pressure, "Pa")),
            (highest, show(design.pump_pressure_at_highest_flow, "Pa")),
            ("fan power, without losses", show(design.hydraulic_power, "shaft W")),
        ]
    return [
        ("pump head, with the static head", head(design.pump_head)),
        (highest, head(design.pump_head_at_highest_flow)),
        ("hydraulic power", show(design.hydraulic_power, "shaft W")),
    ]


def chance_rows(design: Design) -> Rows:
    """The chance of each promise that the bed makes."""
    chances, bed_type = design.chances, design.exchanger.bed_type
    rows: Rows = [("chance to meet the target", chance(chances.target_met or 0.0))]
    if bed_type.is_fluidized:
        what = "cover the wall" if bed_type is BedType.STATIONARY else "circulate"
        rows.append((f"chance to {what}", chance(1 - chances.wall_bare)))
    if bed_type in (BedType.STATIONARY, BedType.PACKED):
        what = "keep the solids" if bed_type is BedType.STATIONARY else "stay packed"
        rows.append((f"chance to {what}", chance(1 - chances.solids_lost)))
    return rows


def _machine_rows(design: Design) -> Rows:
    rows: Rows = [
        ("tubes", str(design.count)),
        ("heated length", show(design.heated_length, "m")),
        ("tube height", show(design.height, "m")),
        ("overdesign", percent(design.overdesign)),
    ]
    if design.total_mass:
        rows.append(("solids in all tubes", show(design.total_mass, "kg")))
    if design.static_height:
        rows.append(("height of the charge at rest", show(design.static_height, "m")))
    if design.shell_diameter:
        rows.append(("shell diameter", show(design.shell_diameter, "bore")))
    if design.baffle_spacing:
        rows.append(("baffle spacing", show(design.baffle_spacing, "bore")))
    if design.total_mass:
        rows += window_rows(design.window, design.mass_rate, design.unheated_maximum_flow)
    if design.distributor_pressure_drop:
        rows.append(
            ("pressure drop of the distributor", show(design.distributor_pressure_drop, "Pa"))
        )
    rows += [*chance_rows(design), *_delivery_rows(design)]
    if design.cautious_length:
        rows.append(
            ("heated length at a plain tube's coefficient", show(design.cautious_length, "m"))
        )
    for name, length in design.heated_length_opinions.items():
        text = "out of reach" if math.isnan(length) else show(length, "m")
        rows.append((f"heated length by '{name}'", text))
    return rows


def _comparison_rows(design: Design) -> Rows:
    if (plain := design.plain_tube) is None:
        return []
    rows: Rows = [("", "bed", "plain tubes"), ("tubes", str(design.count), str(plain.count))]
    if plain.passes > 1:
        rows[-1] = ("tubes", str(design.count), f"{plain.count} in each of {plain.passes} passes")
    for label, name, unit in (
        ("heated length", "heated_length", "m"),
        ("velocity", "velocity", "m/s"),
        ("area (inner)", "area", "m2"),
        ("wall coefficient (inner area)", "mean_wall_coefficient", "W/(m2 K)"),
        ("overall coefficient (outer area)", "overall_coefficient", "W/(m2 K)"),
        ("friction in the tubes", "pressure_drop", "Pa"),
    ):
        if getattr(design, name) is not None:
            rows.append((label, *(show(getattr(side, name), unit) for side in (design, plain))))
    return rows


def off_design_rows(rows: Sequence[OffDesign], has_bed: bool) -> Rows:
    """The off-design table, with its header."""
    table: Rows = [("off design", "outlet", "surface", "drop", "holds")]
    for row in rows:
        numbers = (row.outlet_temperature, "K"), (row.bed_height, "m"), (row.pressure_drop, "Pa")
        verdict = "yes" if row.holds else f"no: {row.remark}"
        table.append((row.label, *(show(*number) for number in numbers), verdict))
    return table if has_bed else [(*row[:2], *row[3:]) for row in table]


def _shell_text(design: Design) -> str:
    text = show(design.shell_diameter, "bore")
    if design.baffle_spacing:
        text += f", baffles {show(design.baffle_spacing, 'bore')} apart"
    if design.jacket_pressure_drop:
        text += f", losing {show(design.jacket_pressure_drop, 'Pa')}"
    return text


def _order_rows(design: Design) -> Rows:
    """What one orders, and what it then does."""
    case, pumped = design.case, not needs_fan(design.case)
    size = f"{show(case.tube.diameter, 'm')} bore"
    if case.wall_thickness:
        outer = case.tube.diameter + 2 * case.wall_thickness
        size = f"{show(outer, 'm')} × {show(case.wall_thickness, 'm')}"
    charge = with_range(design, "solids_mass")
    if design.surface_height:
        charge += f", trimmed to {show(design.surface_height, 'm')}"
    utilities = {
        "steam": design.steam_rate,
        "refrigerant": design.refrigerant_rate,
        "jacket flow": design.jacket_mass_rate,
    }
    rows = [
        ("tubes", f"{design.count} of {size}, at {show(design.velocity, 'm/s')}"),
        ("shell", _shell_text(design) if design.shell_diameter else ""),
        ("charge", charge if design.total_mass else ""),
        ("outlet", with_range(design, "outlet_temperature")),
        ("duty", with_range(design, "heat_duty")),
        ("pressure drop", with_range(design, "pressure_drop")),
        ("pump head", head(design.pump_head) if pumped else ""),
        ("fan pressure", "" if pumped else show(design.pump_pressure, "Pa")),
        *((name, show(rate, "kg/s")) for name, rate in utilities.items() if rate),
        *chance_rows(design),
    ]
    if plain := design.plain_tube:
        rows.append(("plain tubes need", f"{figures(plain.area / design.area, 3)} times the area"))
    return [row for row in rows if row[1]]


def design_blocks(design: Design, every_row: bool) -> list[Rows | str]:
    """The answer, the order, and the off-design table; or all that there is to say."""
    has_bed = design.case.particles is not None
    if not every_row:
        rows = [row for row in design.off_design if row.name != "sieve_cut" or not row.holds]
        notes = ["Ranges are 5-95 %.", band_note(design).removesuffix(TRIMMED)]
        if not design.lengths:
            stock = "us" if shown_system() == "us" else "metric"
            notes.append(f"For stock tubes, add --lengths {stock}.")
        return [
            design.headline,
            _order_rows(design),
            off_design_rows(rows, has_bed),
            " ".join(notes),
        ]
    off_design = off_design_rows(design.off_design, has_bed)
    told = {(warning.code, warning.subject) for warning in design.warnings}
    rival = design.plain_tube.warnings if design.plain_tube else ()
    warnings = (warning for warning in rival if (warning.code, warning.subject) not in told)
    return [
        design.answer,
        _machine_rows(design),
        summary_rows(design.result),
        off_design,
        _comparison_rows(design),
        "\n".join(f"In the plain tubes, {warning}." for warning in warnings),
        band_note(design),
    ]
