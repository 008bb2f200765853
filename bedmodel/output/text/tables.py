"""Results as rows of text, for the terminal and the report."""

from collections.abc import Iterable, Sequence

from bedmodel.display import percent, show
from bedmodel.solver.results.result import SCALARS, Result, Summary

Rows = list[tuple[str, ...]]

#: Beside figures on the outer area, these say that they are on the inner one.
_INNER = {"mean_wall_coefficient": " (inner area)", "area": " (inner)"}


def _is_shown(summary: Summary, name: str) -> bool:
    shown = SCALARS[name]["shown"]
    return bool(shown(summary)) if shown else getattr(summary, name) is not None


def _row(summary: Summary, name: str) -> tuple[str, str]:
    label, value = SCALARS[name]["long_name"], getattr(summary, name)
    if name == "energy_imbalance":
        return "energy imbalance", f"{value:.0e}"
    if name == "restraint_force" and summary.static_head < 0:
        label = "force on the lower screen"
    if summary.outer_area:
        label += _INNER.get(name, "")
    text = "not reached, or not defined" if value is None else show(value, SCALARS[name]["units"])
    if (band := summary.band) and band.quantity == name:
        text += f"  (5-95 %: {show(band.low, 'K')} to {show(band.high, 'K')})"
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
