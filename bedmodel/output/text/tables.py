"""Results as rows of text, for the terminal and the report."""

from collections.abc import Iterable, Sequence

from bedmodel.display import percent, show, show_interval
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


def with_range(summary: Summary, name: str, level: str = "") -> str:
    """A number of the summary, with its band in brackets if it has one."""
    unit, band = SCALARS[name]["units"], band_of(summary, name)
    text = show(getattr(summary, name), unit)
    if band and show(band.low, unit) != show(band.high, unit):
        text += f"  ({level}{show_interval(band.low, band.high, unit)})"
    return text


def _row(summary: Summary, name: str, level: str = "5-95 %: ") -> tuple[str, str]:
    label, value = SCALARS[name]["long_name"], getattr(summary, name)
    if name == "energy_imbalance":
        return "energy imbalance", f"{value:.0e}"
    if name == "restraint_force" and summary.static_head < 0:
        label = "force on the lower screen"
    if summary.outer_area:
        label += _INNER.get(name, "")
    return label, "not reached, or not defined" if value is None else with_range(
        summary, name, level
    )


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


def main_rows(summary: Summary) -> Rows:
    """The lines of a summary that a user acts on."""
    names = sorted(SCALARS, key=lambda name: SCALARS[name]["topic"])
    shown = [name for name in names if SCALARS[name]["main"] and _is_shown(summary, name)]
    if not summary.heat_duty:
        shown.remove("heat_duty")
    return [("regime", summary.regime), *(_row(summary, name, "") for name in shown)]


def headline(summary: Summary) -> str:
    """What a run found, in one sentence."""

    def said(name: str) -> str:
        return show(getattr(summary, name), SCALARS[name]["units"])

    outlet, duty = said("outlet_temperature"), show(abs(summary.heat_duty), "W")
    if (stored := summary.heat_stored) is not None:
        change = f"{'taken up' if stored >= 0 else 'given off'} {show(abs(stored), 'J')}"
        return f"At the end the outlet is at {outlet}, and the tube and its contents have {change}."
    lost = f", and {said('solids_lost')} of solids are lost" if summary.solids_lost else ""
    if not summary.heat_duty:
        state = f"bed is {summary.regime}" if summary.bed_height else "tube is empty"
        return f"The {state}, with a pressure drop of {said('pressure_drop')}{lost}."
    verb = "heated" if summary.heat_duty > 0 else "cooled"
    return (
        f"The fluid is {verb} from {said('inlet_temperature')} to {outlet} at a duty of "
        f"{duty}{lost}."
    )


def short_note(summary: Summary) -> str:
    """The note beneath the main rows, whose bands do not name their level."""
    return f"{'Ranges are 5-95 %. ' if summary.band else ''}{band_note(summary)}"


def run_blocks(summary: Summary, title: str, every_row: bool) -> list[Rows | str]:
    """The answer of a run, and its main rows or all of them."""
    if every_row:
        return [headline(summary), title, summary_rows(summary), band_note(summary)]
    return [headline(summary), main_rows(summary), short_note(summary)]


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
