"""The warnings of reading a table."""

from bedmodel.notices import Code

ROWS_SKIPPED = Code(
    "rows-skipped",
    "Rows were taken as titles, comments or totals.",
    "Check that none of them is a run.",
)
ROWS_LABELLED = Code(
    "rows-labelled",
    "Rows with a label, below rows with numbers, were taken as runs.",
    "Start a row with # if it is none.",
)
COLUMNS_UNUSED = Code(
    "columns-unused",
    "Columns of numbers were not understood, or are of no use here.",
    "Name them with `--column`.",
)
UNITS_ASSUMED = Code(
    "units-assumed", "Columns without a unit were read in SI.", "Put the unit in the header."
)
COLUMNS_DISAGREE = Code(
    "columns-disagree",
    "Columns that state the same thing differ.",
    "Check their units and the case, and pass the wrong one over.",
)
READING_ASSUMED = Code(
    "reading-assumed",
    "A column is read in the likelier of two ways.",
    "If it is the wrong one, say so with `--column`.",
)
NO_FLOW_COLUMN = Code(
    "no-flow-column",
    "The table has no flow, so every row runs at the case's.",
    "If a column is the flow, name it with `--column`.",
)
LOG_AVERAGED = Code(
    "log-averaged",
    "A time series is averaged over each steady stretch.",
    "Check the stretches against your notes.",
)
NEVER_STEADY = Code(
    "never-steady",
    "The readings of a stretch were still drifting at its end, so it is left out.",
    "Hold each setting for longer.",
)
CELLS_HIDDEN = Code(
    "cells-hidden", "Hidden rows or columns of a sheet are not read.", "Show those that count."
)
ENCODING_GUESSED = Code(
    "encoding-guessed", "A file is not UTF-8, and its code page is a guess.", "Save it as UTF-8."
)
