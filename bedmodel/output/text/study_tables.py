"""The studies as rows of text."""

import math
from itertools import islice

from bedmodel.case import keys
from bedmodel.display import figures, kelvin, percent, show, show_range
from bedmodel.output.text.tables import Rows, summary_rows
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.curves import Curve
from bedmodel.studies.linear_check import Deviation, Linearity
from bedmodel.studies.semifluid.study import Semifluid, SemifluidPoint, Series
from bedmodel.studies.sizing.study import Sizing
from bedmodel.studies.sweeping.sweeps import Sweep
from bedmodel.studies.targets import VARIABLES

MOST_PRINTED = 30


def number(value: float | None) -> str:
    """A bare number for a column that names its unit."""
    return show(value, "")


def sizing_rows(study: Sizing) -> Rows:
    """The run at the value found, and what a purchase needs besides."""
    rows = [*summary_rows(study), ("pumping power, for friction", show(study.pumping_power, "W"))]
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


def curve_rows(study: Curve) -> Rows:
    """One row for each velocity."""
    names = ("wall_coefficient", "convection", "renewal", "particle", "empty_wall_coefficient")
    header = ("u, m/s", "regime", "α, W/(m² K)", "convection", "renewal", "particle", "empty tube")
    return [
        (*header, "voidage", "Δp", *study.overlays),
        *(
            (
                number(point.velocity),
                point.regime or "no result",
                *(number(getattr(point, name)) for name in names),
                number(point.voidage),
                show(point.pressure_drop, "Pa"),
                *(number(values[index]) for values in study.overlays.values()),
            )
            for index, point in enumerate(study.curve)
        ),
    ]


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
        return f"{height} ({show_range([round(band.low, 3), round(band.high, 3)], 'm')})"

    height = "packed (5-95 %)" if any(point.bands for point in series.curve) else "packed"
    return [
        (f"R = {series.expansion_ratio:.3g}, by '{series.expansion}'",),
        ("u, m/s", height, "Δp", "force on the restraint", "duty fluidized/packed, %", "outlet"),
        *(
            (
                number(p.velocity),
                packed(p),
                show(p.pressure_drop, "Pa"),
                show(p.restraint_force and round(p.restraint_force, 6), "N"),
                f"{share(p.fluidized_duty_share)}/{share(p.packed_duty_share)}",
                show(p.outlet_temperature, "K"),
            )
            for p in series.curve
        ),
    ]


def semifluid_tables(study: Semifluid) -> list[Rows]:
    """The curve of each ratio and law, and last an overview of them all."""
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
    return [*map(_series_rows, study.series), overview]


def sweep_rows(sweep: Sweep) -> Rows:
    """The first cases of a sweep."""
    shown = ("outlet_temperature", "heat_duty", "mean_wall_coefficient", "pressure_drop")
    units = {key: keys.unit_of(key) for key in sweep.plan.values}
    rows: Rows = [(*units, "regime", "outlet", "duty", "wall coefficient", "Δp")]
    for row in islice(sweep.rows(), MOST_PRINTED):
        given = [v if isinstance(v := row[k], str) else show(v, unit) for k, unit in units.items()]
        found = [show(row[name], SCALARS[name]["units"]) for name in shown]
        rows.append((*given, row["regime"] or "failed", *found))
    if sweep.cases > MOST_PRINTED:
        rows.append((f"and {sweep.cases - MOST_PRINTED} more",))
    return rows
