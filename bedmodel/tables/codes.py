"""The warnings of reading a table."""

from bedmodel.notices import Code

ROWS_SKIPPED = Code(
    "rows-skipped",
    "Rows were taken as titles, comments or totals.",
    "Check that none of them is a run.",
)
COLUMNS_UNUSED = Code(
    "columns-unused", "Columns of numbers were not understood.", "Name them with `--column`."
)
UNITS_ASSUMED = Code(
    "units-assumed", "Columns without a unit were read in SI.", "Put the unit in the header."
)
