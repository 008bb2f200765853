"""The regime and the voidage, from bed heights and pressure drops."""

from collections.abc import Sequence

import numpy as np

from bedmodel.basics import GRAVITY
from bedmodel.display import show
from bedmodel.lab import codes
from bedmodel.lab.doubts import SIZE, beside, sized
from bedmodel.lab.inverse import with_constant
from bedmodel.lab.runs import Run
from bedmodel.notices import Notice

#: A bed whose voidage is within this of the static one has not lifted.
AT_REST = 0.005
#: A pressure drop within this share of the bed's weight is that weight.
SCATTER = 0.05
#: No bed is denser than this voidage.
LEAST_VOIDAGE = 0.1
#: A bed that is this many times as high as at rest is not packed.
SWOLLEN = 1.5
#: Two voidages of one row may differ by this much.
SAME_VOIDAGE = 0.05


def weight(run: Run, solids: float) -> float:
    """The pressure drop that holds up a volume of solids per unit of cross-section."""
    state = run.conditions()
    return float(solids * (state.particle_density - state.density) * GRAVITY)


def regime(run: Run) -> str:
    """A run's regime. Whether the bed has reached a restraint goes by the readings if it can."""
    problem, restraint = run.problem, run.case.bed.restraint_height
    if run.case.bed.circulation:
        return "circulating"
    if problem.inlet_regime == "packed" or not (restraint and problem.stock):
        return problem.inlet_regime
    if "packed_height" in run.readings:
        return "semifluidized" if run.readings["packed_height"] > 0 else "fluidized"
    if run.readings.get("pressure_drop", 0.0) > (1 + SCATTER) * weight(run, problem.stock):
        return "semifluidized"
    if height := run.readings.get("bed_height"):
        return "semifluidized" if height >= 0.999 * restraint else "fluidized"
    return with_constant(run.changed({"wall": {"heat_flux": 0}}), 1.0).regime


def voidage_from_height(run: Run) -> float | None:
    """1 − stock/height."""
    height, stock = run.readings.get("bed_height"), run.problem.stock
    return 1 - stock / height if height and stock else None


def voidage_below_packing(run: Run) -> float | None:
    """The voidage of a semifluidized bed's lower zone, from the solids that are not packed."""
    packed, stock = run.readings.get("packed_height"), run.problem.stock
    top = run.case.bed.restraint_height
    if not (packed and stock and top) or packed >= top:
        return None
    free = stock - packed * (1 - run.problem.inlet.static_voidage)
    return min(1 - free / (top - packed), 1.0)


def voidage_from_pressure_drop(run: Run) -> float | None:
    """1 − Δp/(H (ρ_p − ρ) g) for a fluidized bed, with Δp net of the fluid's own head.

    H is the distance between the taps, or the bed's height if that is less. Taps that feel the
    whole stock of solids may span more than the bed, and so say nothing without its height.
    """
    stock, drop = run.problem.stock, run.readings.get("pressure_drop")
    if drop is None or regime(run) != "fluidized":
        return None
    bed = run.readings.get("bed_height", run.case.height if stock is None else np.inf)
    height = min(run.readings.get("tap_distance", np.inf), bed)
    if not 0 < height < np.inf or (
        bed == np.inf and drop > (1 - SCATTER) * weight(run, stock or 0)
    ):
        return None
    return 1 - drop / weight(run, height)


def measured_voidage(run: Run) -> float | None:
    """The voidage as given, or else from the height, or else from the pressure drop."""
    found = (run.readings.get("voidage"), voidage_from_height(run), voidage_from_pressure_drop(run))
    return next((value for value in found if value is not None), None)


def impossibility(run: Run) -> str:
    """Why a run's heights, pressure drop or voidage cannot be; empty if they can."""
    readings, static = run.readings, run.problem.static_height or np.inf
    if readings.get("pressure_drop", 0.0) < 0:
        return "the pressure drop is negative; check its sign and its zero"
    if readings.get("bed_height", 1.0) <= 0:
        return "the bed's height is not positive; mend the cell or empty it"
    if not 0 <= readings.get("packed_height", 0.0) <= (1 + SCATTER) * static:
        return "the packed height is not between 0 and the static height; check its unit"
    sources = {
        "the voidage": readings.get("voidage"),
        "the voidage from the height": voidage_from_height(run),
        "the voidage from the pressure drop": voidage_from_pressure_drop(run),
    }
    for name, voidage in sources.items():
        if voidage is not None and not LEAST_VOIDAGE < voidage <= 1:
            side = "above 1" if voidage > 1 else f"below {LEAST_VOIDAGE}"
            return f"{name} is {side}, which is impossible; check the units and the stock of solids"
    return ""


def doubts(run: Run) -> list[Notice]:
    """What is unlikely in a run's heights and voidages."""
    found, static = list[Notice](), run.problem.static_height
    height, ratio = run.readings.get("bed_height"), run.readings.get("expansion_ratio")
    if height and static and height < 0.97 * static:
        text = (
            f"the bed's height is {SIZE} below the static one, {show(static, 'm')}; if the column "
            "is a manometer's reading, say --column 'HEADER=manometer LIQUID'"
        )
        found.append(sized(codes.HEIGHT_IN_DOUBT(text), 1 - height / static))
    top = run.case.bed.restraint_height or run.case.tube.height
    if height and top and height > (1 + SCATTER) * top:
        text = f"the bed's height is {SIZE} above the room that it has, {show(top, 'm')}"
        found.append(sized(codes.HEIGHT_IN_DOUBT(f"{text}; check its unit"), height / top - 1))
    elif height and static and height > SWOLLEN * static and regime(run) == "packed":
        text = (
            f"the flow is below u_mf, yet the bed is {SIZE} times as high as at rest; "
            "check the units, the stock of solids and the particles"
        )
        found.append(sized(codes.HEIGHT_IN_DOUBT(text), height / static, is_share=False))
    free = run.case.bed.restraint_height is None
    if free and height and static and ratio and abs(ratio * static / height - 1) > SCATTER:
        own = height / static
        text = f"the expansion ratio is {beside(ratio, own)} the height over the static one"
        found.append(sized(codes.ROW_DISAGREES(text), abs(ratio / own - 1)))
    given, by_height = run.readings.get("voidage"), voidage_from_height(run)
    if given and by_height and abs(given - by_height) > SAME_VOIDAGE:
        text = f"the voidage is used, and is {beside(given, by_height)} what the height gives"
        gap = abs(given - by_height)
        found.append(sized(codes.ROW_DISAGREES(text, "voidage"), gap, is_share=False))
    return found


def expansion_points(runs: Sequence[Run]) -> tuple[list[tuple[Run, float]], dict[int, str]]:
    """The runs that show an expanded bed, with its voidage, and why each other run does not."""
    points, reasons = [], {}
    for run in runs:
        voidage = measured_voidage(run) if run.problem.system.particle else None
        known = run.case.bed.minimum_fluidization_velocity or voidage is None
        below = voidage_below_packing(run)
        if impossibility(run):
            continue  # the reduction has said why
        if below is not None and below < 1 - AT_REST:
            points.append((run, below))
        elif run.problem.inlet_regime == "packed" and known:
            reasons[run.row] = "the bed is packed"
        elif regime(run) == "semifluidized":
            reasons[run.row] = "the bed has reached the restraint"
        elif voidage is None:
            reasons[run.row] = (
                "there is no voidage; give a column voidage, or bed_height with the case's "
                "bed.static_height or bed.mass, or pressure_drop"
            )
        elif voidage == 1:
            reasons[run.row] = "the tube is empty"
        elif voidage <= run.problem.inlet.static_voidage + AT_REST:
            reasons[run.row] = "the bed is packed"
        else:
            points.append((run, voidage))
    return points, reasons
