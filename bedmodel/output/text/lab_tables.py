"""The results of the lab commands as rows of text, and as CSV."""

from collections.abc import Iterable
from dataclasses import fields

from bedmodel.case import keys
from bedmodel.display import column_unit, figures, headed, in_column, percent, show, show_plain
from bedmodel.lab.comparison import Comparison
from bedmodel.lab.reduced_row import ReducedRow
from bedmodel.lab.reduction import Reduction
from bedmodel.lab.regression import Fit
from bedmodel.output.files.csv_files import heading, write_csv
from bedmodel.output.files.writing import PathLike
from bedmodel.output.text.tables import Rows
from bedmodel.tables.measurements import ColumnReading
from bedmodel.validation.evidence import GROUPS, Evidence, Validation

_FIRST_SHOWN, _MOST_SHOWN = 30, 5000
_REDUCED = {
    "velocity": "u",
    "wall_coefficient": "α",
    "nusselt": "Nu",
    "reynolds": "Re",
    "particle_nusselt": "Nu_p",
    "particle_reynolds": "Re_p",
    "prandtl": "Pr",
    "j_h": "j_H",
    "voidage": "voidage",
    "pressure_drop": "Δp",
    "model_pressure_drop": "model Δp",
}
_EXCHANGER = {
    "heat_duty": "duty",
    "heat_balance": "balance",
    "log_mean_temperature_difference": "ΔT_lm",
    "overall_coefficient": "overall",
    "fouling": "fouling",
    "fouling_low": "5 %",
    "fouling_high": "95 %",
}
_UNITS = {item.name: item.metadata.get("units") or "" for item in fields(ReducedRow)}


def column_rows(columns: Iterable[ColumnReading]) -> Rows:
    """How each column was read. The reason for a refusal is left to the error that follows."""
    rows: Rows = [("column", "meaning", "unit", "")]
    for column in columns:
        meaning, remarks = column.meaning or "", [column.note]
        if column.status == "refused":
            meaning, remarks = "refused", []
        elif column.status == "unused":
            meaning = "not used"
        if column.replaces:
            value = column.case_value
            shown = (
                show(value, keys.unit_of(column.replaces)) if isinstance(value, float) else value
            )
            remarks.insert(0, f"replaces {column.replaces} = {shown}")
        cells = column.header or "(no name)", meaning, column.unit, "; ".join(filter(None, remarks))
        rows.append(tuple("".join(c if c.isprintable() else " " for c in text) for text in cells))
    return rows


def _exchanger_cell(row: ReducedRow, name: str, unit: str) -> str:
    if (value := getattr(row, name)) is not None and name == "heat_balance":
        return percent(value, signed=True)
    if value is not None and name.startswith("fouling"):
        return f"{value / column_unit(unit).size:.2e}"
    return in_column(value, unit)


def exchanger_rows(reduction: Reduction, every_row: bool) -> Rows:
    """An exchanger's log; if it is long, its first and last rows."""
    every, half = reduction.rows, (_MOST_SHOWN if every_row else _FIRST_SHOWN) // 2
    shown = every if len(every) <= 2 * half else every[:half] + every[-half:]
    units = _UNITS | {"log_mean_temperature_difference": "delta K"}
    names = [name for name in _EXCHANGER if any(getattr(r, name) is not None for r in shown)]
    heads = [headed(_EXCHANGER[n], "" if n.startswith("fouling_") else units[n]) for n in names]
    dated = any(row.date for row in shown)
    rows: Rows = [("row", *["date"] * dated, *heads)]
    for row in shown:
        cells = (_exchanger_cell(row, name, units[name]) for name in names)
        rows.append((str(row.row), *[row.date or "-"] * dated, *cells))
    if more := len(every) - len(shown):
        where = "--csv writes" if len(every) > _MOST_SHOWN else "--all prints"
        rows.append((f"and {more} rows between, which {where}",))
    return rows


def reduction_rows(reduction: Reduction, every_row: bool = True) -> Rows:
    """The rows, in the columns that have a value."""
    shown = reduction.rows[: _MOST_SHOWN if every_row else _FIRST_SHOWN]
    names = [name for name in _REDUCED if any(getattr(row, name) for row in shown)]
    labels = ["branch", "regime"] if any(row.branch for row in shown) else ["regime"]
    rows: Rows = [("row", *labels, *(headed(_REDUCED[name], _UNITS[name]) for name in names))]
    for row in shown:
        texts = [getattr(row, label) or "-" for label in labels]
        rows.append(
            (str(row.row), *texts, *(in_column(getattr(row, name), _UNITS[name]) for name in names))
        )
    if more := len(reduction.rows) - len(shown):
        where = "--csv writes" if len(reduction.rows) > _MOST_SHOWN else "--all prints"
        rows.append((f"and {more} more rows, which {where}",))
    return rows


def write_reduction(reduction: Reduction, path: PathLike) -> None:
    """Write every row as CSV, in SI and kelvin."""
    every = [item for item in fields(ReducedRow) if item.repr]
    cut = [item.name for item in every].index("branch")
    extras = [i for i in every[cut:] if any(getattr(r, i.name) is not None for r in reduction.rows)]
    labels = [item for item in extras if item.name in ("branch", "date")]
    columns = [every[0], *labels, *every[1:cut], *(item for item in extras if item not in labels)]
    header = [heading(item.name, item.metadata.get("units")) for item in columns]
    write_csv(path, header, ([getattr(r, item.name) for item in columns] for r in reduction.rows))


def comparison_rows(comparison: Comparison) -> Rows:
    """The ranking."""
    rows: Rows = [
        ("[models] key", "closure", "rows", "mean error", "deviation", "bias", "out of range")
    ]
    for s in comparison.ranking:
        bias = percent(s.bias, signed=True)
        errors = percent(s.mean_relative_error), percent(s.standard_deviation)
        rows.append((s.kind, s.name, str(len(s.rows)), *errors, bias, str(s.outside_range)))
    return rows


def fit_rows(fit: Fit, effects: bool = False) -> Rows:
    """The parameters. Those of a factorial design come with their effects, which are twice them."""
    rows: Rows = [("parameter", "value", "95 % interval", "effect")]
    for index, p in enumerate(fit.parameters):
        ends = f"{in_column(p.low, p.unit)} to {in_column(p.high, p.unit)}"
        interval = ends if p.high > p.low else "fixed or exact"
        effect = figures(2 * p.value) if index else "-"
        rows.append((p.label or p.name, show_plain(p.value, p.unit, 4), interval, effect))
    return rows if effects else [row[:-1] for row in rows]


def _evidence_row(item: Evidence) -> tuple[str, str, str]:
    def text(value: float) -> str:
        if item.unit == "%":
            return percent(value)
        return "< 1e-09" if value < 1e-9 else f"{value:.0e}" if value < 0.01 else figures(value, 2)

    bound = "-" if item.high is None else f"≤ {text(item.high)}"
    if item.low is not None and item.high is not None:
        bound = f"{text(item.low)} to {text(item.high)}"
    return item.name, text(item.value), bound + ("" if item.passed else "  FAILED")


def validation_rows(validation: Validation) -> Rows:
    """The evidence, under a heading for each kind."""
    rows: Rows = [("evidence", "figure", "bound")]
    for group in GROUPS:
        rows.append((group.upper(), "", ""))
        rows += [_evidence_row(item) for item in validation.evidence if item.group == group]
    return rows


def validation_overview(validation: Validation) -> Rows:
    """How many figures of each kind keep their bounds, and each one that does not."""
    rows: Rows = [("evidence", "figures", "beyond their bounds")]
    for group in GROUPS:
        own = [item for item in validation.evidence if item.group == group]
        rows.append((group, str(len(own)), str(sum(not item.passed for item in own))))
    return rows + [_evidence_row(item) for item in validation.evidence if not item.passed]
