"""What every study of a table tells of that table."""

from dataclasses import dataclass

from bedmodel.studies.common import Study
from bedmodel.tables.measurements import ColumnReading


@dataclass(frozen=True, kw_only=True, eq=False)
class TableStudy(Study):
    """`columns` says how each column was read, and `sheet` names a workbook's sheet."""

    columns: tuple[ColumnReading, ...] = ()
    sheet: str | None = None
