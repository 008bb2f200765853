"""The materials and closures as tables, for `bedmodel list` and the docs."""

from typing import Any

from bedmodel import closures
from bedmodel.closures.conditions import LABELS, worded_range
from bedmodel.closures.registry import KINDS
from bedmodel.display import column_unit, in_column, show
from bedmodel.materials.builtin import FLUIDS
from bedmodel.materials.particles import MATERIALS
from bedmodel.output.text.tables import Rows
from bedmodel.solver.results.result import as_plain

NO_RANGE = "-"
#: CoolProp's common solutions in water, each at a usual concentration by mass.
SOLUTIONS = {
    "MEG-30%": "ethylene glycol in water, up to 60 % by mass and 100 °C",
    "MPG-30%": "propylene glycol in water, up to 60 % by mass and 100 °C",
    "MGL-30%": "glycerol in water, up to 60 % by mass and 40 °C",
    "MEA-30%": "ethanol in water, up to 60 % by mass and 40 °C",
    "MMA-30%": "methanol in water, up to 60 % by mass and 40 °C",
    "MNA-20%": "sodium chloride brine, up to 23 % by mass and 40 °C",
    "MCA-20%": "calcium chloride brine, up to 30 % by mass and 40 °C",
    "MMG-20%": "magnesium chloride brine, up to 30 % by mass and 40 °C",
    "MKA-30%": "potassium acetate brine, up to 45 % by mass and 40 °C",
    "MKF-30%": "potassium formate brine, up to 48 % by mass and 40 °C",
}
_FLUIDS = (
    {name: entry.description for name, entry in FLUIDS.items()}
    | {"coolprop:NAME": "any CoolProp fluid, such as coolprop:CO2 or those below (needs CoolProp)"}
    | {f"coolprop:INCOMP::{name}": text for name, text in SOLUTIONS.items()}
)


def catalogue() -> dict[str, Any]:
    """Everything that a case can name, as plain data."""
    shown = (
        "kind",
        "name",
        "source",
        "phases",
        "surfaces",
        "unchecked",
        "error",
        "caveat",
        "reference",
    )
    return {
        "fluids": [{"name": name, "description": text} for name, text in _FLUIDS.items()],
        "particles": [{"name": name} | as_plain(item) for name, item in MATERIALS.items()],
        "closures": [
            as_plain({key: getattr(item, key) for key in shown} | {"ranges": dict(item.ranges)})
            for kind in KINDS
            for item in closures.of_kind(kind)
        ],
    }


def fluid_rows() -> Rows:
    """The fluids, under a header."""
    return [("fluid", "range"), *_FLUIDS.items()]


def particle_rows() -> Rows:
    """The particles, under a header."""
    units = ("kg/m3", "J/(kg K)", "W/(m K)")
    rows: Rows = [("material", *(column_unit(unit).name for unit in units), "size", "source")]
    for name, m in MATERIALS.items():
        size = f"{show(m.diameter, 'm')} {m.shape}" if m.diameter else "-"
        values = (m.density, m.specific_heat, m.conductivity or float("nan"))
        rows.append(
            (
                name,
                *(in_column(*pair, 5) for pair in zip(values, units, strict=True)),
                size,
                m.source,
            )
        )
    return rows


def _range(name: str, low: float, high: float) -> str:
    label, unit = LABELS.get(name, (name, ""))
    return f"{label} {worded_range(low, high, unit)} {column_unit(unit).name}".rstrip()


def closure_rows() -> Rows:
    """The closures, under a header."""
    rows: Rows = [("[models] key", "name", "for", "source", "fitted range")]
    for kind in KINDS:
        for item in closures.of_kind(kind):
            ranges = "; ".join(_range(name, *ends) for name, ends in item.ranges.items())
            use = "/".join(item.phases) + (", immersed" if item.surfaces == ("immersed",) else "")
            source = item.citation + (f". Note: {item.caveat}" if item.caveat else "")
            rows.append((kind, item.name, use, source, ranges or NO_RANGE))
    return rows


def reference_rows() -> Rows:
    """Each full reference after the closures that rest on it, under a header."""
    names: dict[str, set[str]] = {}
    for kind in KINDS:
        for item in closures.of_kind(kind):
            if item.reference:
                names.setdefault(item.reference, set()).add(f"`{item.name}`")
    rows = sorted((", ".join(sorted(group)), reference) for reference, group in names.items())
    return [("closure", "reference"), *rows]
