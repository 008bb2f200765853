"""The rows of a table as values for a case."""

from collections.abc import Mapping

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.volume_flow import reference_density
from bedmodel.tables.measurements import Measurements
from bedmodel.tables.quantities import READINGS
from bedmodel.tables.reading import as_table


def case_values(values: Mapping[str, float | str | None]) -> dict[str, object]:
    """The case keys among a row's values."""
    given = {key: value for key, value in values.items() if key not in READINGS}
    standard = {key: value for key, value in given.items() if isinstance(value, StandardRate)}
    return keys.values_from_si(given) | standard


def case_rows(table: Measurements, case: Case | None = None) -> list[dict[str, object]]:
    """The rows as values for a sweep. A blank cell keeps the case's value."""
    table, rows = as_table(table, case, "sweep"), []
    for row in table.rows:
        values = case_values(row.values)
        if case and isinstance(rate := values.get("flow.volume_rate"), StandardRate):
            own = case.with_values({k: v for k, v in values.items() if v is not None})
            values["flow.mass_rate"] = rate * reference_density(own, rate.reference)
            del values["flow.volume_rate"]
        rows.append(values)
    return rows
