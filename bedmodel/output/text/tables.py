"""Results as rows of text, for the terminal and the report."""

from collections.abc import Iterable, Sequence

from bedmodel.display import percent, show
from bedmodel.solver.results.result import SCALARS, Result, Summary

Rows = list[tuple[str, ...]]

_BED_ONLY = ("mean_voidage", "bed_height", "solids_mass")
_WALL_ONLY = ("mean_wall_coefficient", "max_wall_temperature", "area")
_IF_ANY = ("packed_height", "solids_lost", "restraint_force")
_ORDER = (
    "inlet_temperature mixed_inlet_temperature outlet_temperature jacket_outlet_temperature "
    "steam_temperature heat_duty heat_loss steam_rate overall_coefficient mean_wall_coefficient "
    "plain_tube_coefficient jacket_coefficient max_wall_temperature min_wall_temperature area "
    "outer_area velocity minimum_fluidization_velocity terminal_velocity mean_voidage bed_height "
    "packed_height solids_mass solids_rate solids_lost pressure_drop max_pressure_drop static_head "
    "jacket_pressure_drop restraint_force heat_stored"
)
#: Beside figures on the outer area, these say that they are on the inner one.
_INNER = {"mean_wall_coefficient": " (inner area)", "area": " (inner)"}


def _applies(summary: Summary, name: str) -> bool:
    value = getattr(summary, name)
    if name in _BED_ONLY:
        return bool(summary.bed_height)
    if name in _IF_ANY:
        return bool(value)
    if name in _WALL_ONLY and summary.heat_duty == 0:
        return False
    idle = "max_wall_temperature" if summary.heat_duty < 0 else "min_wall_temperature"
    return value is not None and name != idle


def _details(summary: Summary, name: str) -> Rows:
    """The lines that stand beneath a figure."""
    if name == "overall_coefficient" and summary.resistance_shares:
        shares = summary.resistance_shares.items()
        return [(f"  share of the {part.replace('_', ' ')}", percent(x)) for part, x in shares if x]
    if name == "mean_wall_coefficient" and type(summary) in (Summary, Result):
        opinions = summary.second_opinions.items()
        return [(f"  by '{closure}'", show(value, "W/(m2 K)")) for closure, value in opinions]
    return []


def summary_rows(summary: Summary) -> Rows:
    """The lines of a summary that apply to its case."""
    rows: Rows = [("regime", summary.regime)]
    for name in (name for name in _ORDER.split() if _applies(summary, name)):
        label, text = (
            SCALARS[name]["long_name"],
            show(getattr(summary, name), SCALARS[name]["units"]),
        )
        if summary.outer_area:
            label += _INNER.get(name, "")
        if name == "restraint_force" and summary.static_head < 0:
            label = "force on the lower screen"
        if (band := summary.band) and band.quantity == name:
            text += f"  (5-95 %: {show(band.low, 'K')} to {show(band.high, 'K')})"
        rows += [(label, text), *_details(summary, name)]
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
            "These are the values at the end, but the regime, voidage, heights and solids are "
            "those of the final steady state."
        )
    if summary.regime == "circulating":
        return "There is no 5-95 % band: no measurement has checked the circulating bed."
    return "There is no 5-95 % band: one needs a wall closure with a known error."


def aligned(rows: Iterable[Sequence[str]]) -> str:
    """Rows as text in columns."""
    table = [list(row) for row in rows]
    count = max(map(len, table), default=0)
    widths = [max((len(r[i]) for r in table if len(r) > i + 1), default=0) for i in range(count)]
    lines = ("  ".join(c.ljust(w) for c, w in zip(row, widths, strict=False)) for row in table)
    return "\n".join(line.rstrip() for line in lines)
