"""Results as rows of text, for the terminal and the report."""

from collections.abc import Iterable, Sequence

from bedmodel.display import percent, show
from bedmodel.solver.results.result import SCALARS, Band, Interval, Result, Summary

Rows = list[tuple[str, ...]]

#: Beside figures on the outer area, these say that they are on the inner one.
_INNER = {"mean_wall_coefficient": " (inner area)", "area": " (inner)"}


def _is_shown(summary: Summary, name: str) -> bool:
    shown, band = SCALARS[name]["shown"], summary.bands.get(name)
    if name == "packed_height" and band and band.high:
        return True
    return bool(shown(summary)) if shown else getattr(summary, name) is not None


def band_of(summary: Summary, name: str) -> Interval | Band | None:
    """The band of a number. A result of release 0.2 has one at most."""
    if summary.band and summary.band.quantity == name:
        return summary.band
    return summary.bands.get(name)


def _row(summary: Summary, name: str) -> tuple[str, str]:
    label, value = SCALARS[name]["long_name"], getattr(summary, name)
    if name == "energy_imbalance":
        return "energy imbalance", f"{value:.0e}"
    if name == "restraint_force" and summary.static_head < 0:
        label = "force on the lower screen"
    if summary.outer_area:
        label += _INNER.get(name, "")
    unit = SCALARS[name]["units"]
    text = "not reached, or not defined" if value is None else show(value, unit)
    if (band := band_of(summary, name)) and show(band.low, unit) != show(band.high, unit):
        text += f"  (5-95 %: {show(band.low, unit)} to {show(band.high, unit)})"
    return label, text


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
    for name in sorted(SCALARS, key=lambda name: SCALARS[name]["topic"]):
        if _is_shown(summary, name):
            rows += [_row(summary, name), *_details(summary, name)]
    return rows


def band_note(summary: Summary) -> str:
    """What the bands rest on, or for a transient which moment its figures belong to."""
    if summary.band:
        return summary.band.covers if summary.bands else f"The band covers {summary.band.covers}."
    if summary.heat_stored is None:
        return ""
    return (
        "These are the values at the end, but the regime, voidage, heights and solids are those of "
        "the final steady state. `bedmodel uncertainty` gives their bands."
    )


def aligned(rows: Iterable[Sequence[str]]) -> str:
    """Rows as text in columns."""
    table = [list(row) for row in rows]
    count = max(map(len, table), default=0)
    widths = [max((len(r[i]) for r in table if len(r) > i + 1), default=0) for i in range(count)]
    lines = ("  ".join(c.ljust(w) for c, w in zip(row, widths, strict=False)) for row in table)
    return "\n".join(line.rstrip() for line in lines)
