"""The studies as rows of text."""

import math
from itertools import islice

from bedmodel.case import keys
from bedmodel.display import (
    figures,
    headed,
    in_column,
    kelvin,
    percent,
    show,
    show_interval,
)
from bedmodel.output.text.tables import Rows, band_note, main_rows, short_note, summary_rows
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.curves import PARTS, Curve
from bedmodel.studies.linear_check import Deviation, Linearity
from bedmodel.studies.semifluid.study import Semifluid, SemifluidPoint, Series
from bedmodel.studies.sizing.study import Sizing
from bedmodel.studies.sweeping.sweeps import Sweep
from bedmodel.studies.targets import VARIABLES

MOST_PRINTED = 30
#: A curve shows about this many of its velocities, unless all are asked for.
_MAIN_POINTS = 12
_COEFFICIENT = "W/(m2 K)"


def number(value: float | None) -> str:
    """A bare number for a column that names its unit."""
    return show(value, "")


def sizing_rows(study: Sizing) -> Rows:
    """The run at the value found, and what a purchase needs besides."""
    rows = [
        *summary_rows(study),
        ("pumping power, for friction", show(study.pumping_power, "shaft W")),
    ]
    if study.velocity_over_terminal:
        rows += [
            ("velocity over u_mf", number(study.velocity_over_minimum_fluidization)),
            ("velocity over u_t", number(study.velocity_over_terminal)),
        ]
    if study.result.case.particles:
        rows.append(("heated length of an empty tube", show(study.empty_tube_length, "m")))
    for name, value in study.second_opinions.items():
        text = str(value) if isinstance(value, int) else show(value, keys.unit_of(study.key))
        if math.isnan(value):
            text = "out of reach"
        rows.append((f"{VARIABLES[study.key]} by '{name}'", text))
    return rows


def sizing_blocks(study: Sizing, every_row: bool) -> list[Rows | str]:
    """The answer, and the run at the value found."""
    if every_row:
        return [study.answer, sizing_rows(study), band_note(study)]
    return [study.headline, main_rows(study), " ".join(study.remarks), short_note(study)]


def _main_points(study: Curve) -> list[int]:
    """The places of evenly spaced points, the best one, the last, and the first of each regime."""
    points = study.curve
    best = max(range(len(points)), key=lambda index: points[index].wall_coefficient or 0.0)
    starts = [i for i in range(1, len(points)) if points[i].regime != points[i - 1].regime]
    spaced = range(0, len(points), math.ceil(len(points) / _MAIN_POINTS))
    return sorted({*spaced, best, *starts, len(points) - 1})


def curve_rows(study: Curve, every_row: bool = True) -> Rows:
    """A row for each velocity with the coefficient's parts, or for the main ones without."""
    columns = {"wall_coefficient": headed("α", _COEFFICIENT)}
    if every_row:
        columns |= {part: part for part in PARTS}
    columns["empty_wall_coefficient"] = "empty tube"
    rows: Rows = [
        (headed("u", "m/s"), "regime", *columns.values(), "voidage", "Δp", *study.overlays)
    ]
    places = range(len(study.curve)) if every_row else _main_points(study)
    for index in places:
        point = study.curve[index]
        rows.append(
            (
                in_column(point.velocity, "m/s"),
                point.regime or "no result",
                *(in_column(getattr(point, name), _COEFFICIENT) for name in columns),
                number(point.voidage),
                show(point.pressure_drop, "Pa"),
                *(in_column(values[index], _COEFFICIENT) for values in study.overlays.values()),
            )
        )
    if more := len(study.curve) - len(places):
        rows.append((f"and {more} velocities between these, which --all prints",))
    return rows


def linearity_tables(study: Linearity) -> tuple[Rows, Rows]:
    """The errors for three amounts of dispersion; then the worst point and the causes."""
    levels: dict[str, Deviation | Linearity] = {
        "half": study.half_dispersion,
        "as given": study,
        "twice": study.twice_dispersion,
    }
    first: Rows = [("dispersion", "Péclet", "share of the rise", "bulk error", "error in α")]
    first += [
        (
            name,
            figures(level.peclet, 3),
            f"{level.rise_fraction:.3f} (line: {study.linear_fraction:.3f})",
            kelvin(level.bulk_temperature_error),
            percent(level.wall_coefficient_error, signed=True),
        )
        for name, level in levels.items()
    ]
    second: Rows = [
        (f"bulk error from {name.replace('_', ' ')}", kelvin(value))
        for name, value in study.causes.items()
    ]
    where = f"at {study.worst_position:.2f} of the heated span"
    second += [
        ("worst bulk error", f"{kelvin(study.worst_bulk_temperature_error)} {where}"),
        ("worst error in α", percent(study.worst_wall_coefficient_error, signed=True)),
    ]
    if study.log_mean_error is not None:
        second.append(("error in α by the log mean", percent(study.log_mean_error, signed=True)))
    return first, second


def _series_rows(series: Series) -> Rows:
    """The curve of one ratio and law."""

    def share(value: float | None) -> str:
        return "-" if value is None else f"{100 * value:.0f}"

    def packed(point: SemifluidPoint) -> str:
        height = show(point.packed_height and round(point.packed_height, 6), "m")
        band = point.bands.get("packed_height")
        if band is None or band.high - band.low < 1e-6:
            return height
        return f"{height} ({show_interval(round(band.low, 3), round(band.high, 3), 'm')})"

    height = "packed (5-95 %)" if any(point.bands for point in series.curve) else "packed"
    return [
        (f"R = {series.expansion_ratio:.3g}, by '{series.expansion}'",),
        (
            headed("u", "m/s"),
            height,
            "Δp",
            "force on the restraint",
            "duty fluidized/packed, %",
            "outlet",
        ),
        *(
            (
                in_column(p.velocity, "m/s"),
                packed(p),
                show(p.pressure_drop, "Pa"),
                show(p.restraint_force and round(p.restraint_force, 6), "N"),
                f"{share(p.fluidized_duty_share)}/{share(p.packed_duty_share)}",
                show(p.outlet_temperature, "K"),
            )
            for p in series.curve
        ),
    ]


def semifluid_tables(study: Semifluid, every_row: bool = True) -> list[Rows]:
    """The curve of each ratio and law, or only the first, and last an overview of them all."""
    unit = keys.unit_of(study.key) if study.key else ""
    extra = [study.key] if study.key else []
    overview: Rows = [
        (
            "R",
            "expansion",
            "onset",
            "maximum",
            "packed at the case's velocity",
            "force there",
            *extra,
        )
    ]
    overview += [
        (
            figures(s.expansion_ratio, 3),
            s.expansion,
            show(s.onset_velocity, "m/s"),
            show(s.maximum_velocity, "m/s"),
            show(s.packed_height, "m"),
            show(s.restraint_force, "N"),
            *[show(s.value, unit) for _ in extra],
        )
        for s in study.series
    ]
    return [*map(_series_rows, study.series if every_row else study.series[:1]), overview]


def sweep_rows(sweep: Sweep, every_row: bool = False) -> Rows:
    """The first cases of a sweep, or all."""
    shown = ("outlet_temperature", "heat_duty", "mean_wall_coefficient", "pressure_drop")
    units = {key: keys.unit_of(key) for key in sweep.plan.values}
    rows: Rows = [(*units, "regime", "outlet", "duty", "wall coefficient", "Δp")]
    for row in islice(sweep.rows(), None if every_row else MOST_PRINTED):
        given = [v if isinstance(v := row[k], str) else show(v, unit) for k, unit in units.items()]
        found = [show(row[name], SCALARS[name]["units"]) for name in shown]
        rows.append((*given, row["regime"] or "failed", *found))
    if sweep.cases > MOST_PRINTED and not every_row:
        rows.append((f"and {sweep.cases - MOST_PRINTED} more, which --all prints",))
    return rows
