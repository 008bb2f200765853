"""Results as rows of text, for the terminal and the report."""

from collections.abc import Iterable, Sequence

from bedmodel.display import show
from bedmodel.solver.results.result import SCALARS, Summary

Rows = list[tuple[str, ...]]

_BED_ONLY = ("mean_voidage", "bed_height", "solids_mass")
_WALL_ONLY = ("mean_wall_coefficient", "max_wall_temperature", "area")
_IF_ANY = ("packed_height", "solids_lost")
_ORDER = (
    "inlet_temperature outlet_temperature jacket_outlet_temperature heat_duty "
    "mean_wall_coefficient max_wall_temperature min_wall_temperature area velocity "
    "minimum_fluidization_velocity terminal_velocity mean_voidage bed_height packed_height "
    "solids_mass solids_lost pressure_drop static_head heat_stored"
)


def summary_rows(summary: Summary) -> Rows:
    """The lines of a summary that apply to its case."""
    rows: Rows = [("regime", summary.regime)]
    idle = "max_wall_temperature" if summary.heat_duty < 0 else "min_wall_temperature"
    for name in _ORDER.split():
        value = getattr(summary, name)
        absent = name in _BED_ONLY and not summary.bed_height
        if name in _WALL_ONLY and summary.heat_duty == 0:
            continue
        if value is None or absent or name == idle or (name in _IF_ANY and not value):
            continue
        text = show(value, SCALARS[name]["units"])
        if (band := summary.band) and band.quantity == name:
            text += f"  (5-95 %: {show(band.low, 'K')} to {show(band.high, 'K')})"
        rows.append((SCALARS[name]["long_name"], text))
    if summary.heat_stored is not None:
        for name in ("time_to_63_percent", "time_to_95_percent"):
            time = getattr(summary, name)
            text = "not reached, or not defined" if time is None else show(time, "s")
            rows.append((SCALARS[name]["long_name"], text))
    return [*rows, ("energy imbalance", f"{summary.energy_imbalance:.0e}")]


def band_note(summary: Summary) -> str:
    """What the band covers, or that there is none."""
    if summary.band:
        return f"The band covers {summary.band.covers}."
    if summary.heat_stored is not None:
        return (
            "These are the values at the end. The zones and voidage are the final steady state's."
        )
    return "There is no 5-95 % band: one needs a wall closure with a known error."


def aligned(rows: Iterable[Sequence[str]]) -> str:
    """Rows as text in columns."""
    table = [list(row) for row in rows]
    count = max(map(len, table), default=0)
    widths = [max((len(r[i]) for r in table if len(r) > i + 1), default=0) for i in range(count)]
    lines = ("  ".join(c.ljust(w) for c, w in zip(row, widths, strict=False)) for row in table)
    return "\n".join(line.rstrip() for line in lines)
