"""Measured temperatures in time against the model's, as rows of text."""

from collections.abc import Sequence

from bedmodel.display import headed, in_column, show_plain
from bedmodel.lab.history import Series, difference
from bedmodel.output.text.tables import Rows

_FIRST_SHOWN, _MOST_SHOWN = 30, 5000


def series_name(series: Series) -> str:
    """Where or when a series was measured."""
    if series.time is not None:
        return f"at {series.time:g} s"
    return "outlet" if series.height is None else f"at {show_plain(series.height, 'm', 4)}"


def error_rows(every: Sequence[Series], every_row: bool) -> Rows:
    """The errors of each series."""
    names = (headed(f"{name} error", "delta K") for name in ("rms", "mean", "largest"))
    rows: Rows = [("measured", "points", *names)]
    for s in every if every_row else every[:_FIRST_SHOWN]:
        errors = difference(s.rms_error, False), *map(difference, (s.mean_error, s.largest_error))
        rows.append((series_name(s), str(len(s.times)), *errors))
    if more := len(every) + 1 - len(rows):
        rows.append((f"and {more} more rows, which --all prints",))
    return rows


def point_rows(every: Sequence[Series]) -> Rows:
    """Each measured temperature beside the model's."""
    names = headed("height", "m"), headed("measured", "K"), headed("model", "K")
    rows: Rows = [("time, s", *names, headed("error", "delta K"))]
    for s in every:
        for index in range(min(len(s.times), _MOST_SHOWN + 1 - len(rows))):
            place = in_column(s.heights[index], "m") if s.heights else "outlet"
            pair = s.measured[index], s.predicted[index]
            both = (in_column(value, "K") for value in pair)
            rows.append((f"{s.times[index]:g}", place, *both, difference(pair[1] - pair[0])))
    if more := sum(len(s.times) for s in every) + 1 - len(rows):
        rows.append((f"and {more} more points, which --json prints",))
    return rows
