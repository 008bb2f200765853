"""A logger's time series: the stretches over which the rig was steady, and their means.

The series is cut where a setting steps. Of each piece, the part after the readings have become
steady is averaged.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bedmodel.basics import Array
from bedmodel.tables.cells import DAY
from bedmodel.tables.column import Column, having
from bedmodel.tables.quantities import FLOWS, READINGS, squeeze, unit_of

#: A setting must be held for this many samples.
LEAST_SAMPLES = 10
#: On a meter that refreshes more slowly than the logger, for as many refreshes; or in a log of
#: short stretches for a quarter of the longest, down to this many.
LEAST_REFRESHES = 2.5
#: No stretch goes on over a pause of this many seconds.
LONGEST_PAUSE = 6 * 3600.0
#: Rows that are further apart in time, in s, are runs; so are fewer rows with no times at all.
LONGEST_INTERVAL = 120.0
LONG_TABLE = 2000
#: A counter such as `Sample` stands for the times from this many rows on.
COUNTED_TABLE = 100
#: A smaller change of a setting, as a share or in kelvin, is drift and not a step.
STEP, KELVIN_STEP = 0.015, 1.0
#: A setting that scatters by more than this share from row to row is not being held.
MOST_NOISE = 0.1
#: Readings are steady once they stay this near their final value, and never do if they drift
#: by more than DRIFT over the last third. Temperatures count from the inlet's.
STEADY, DRIFT = 0.005, 0.02
_SETTINGS = ("mass_flux", "power", "voltage", "current", "position", "tap_distance")
_INLETS = ("flow.inlet_temperature", "temperature")
_WINDOW = 4096
_DATE = re.compile(r"\d{1,4}([-/. ])(\d\d?|[^\W\d]{3,9})\1\d{1,4}")


@dataclass(frozen=True)
class Steadiness:
    """The steady rows of each stretch, and the stretches that never become steady."""

    steady: list[slice]
    drifting: list[slice]


#: Fewer changes than this show no rhythm.
_LEAST_CHANGES = 6


def _beat(values: Array, in_kelvin: bool) -> float:
    """The rows from one fresh value to the next: 1, unless the changes keep a slower beat.

    An operator's settings may keep one too. A meter's changes are often no more than a flicker,
    or die away toward a level, or last for a moment between two.
    """
    rows = np.flatnonzero(np.diff(values))
    if len(rows) < _LEAST_CHANGES or len(rows) > 0.6 * len(values):
        return 1.0
    lengths, changes = np.diff(rows), np.diff(values)[rows]
    short = float(np.quantile(lengths, 0.2, method="lower"))
    beat = float(lengths[np.abs(lengths - short) <= max(1, 0.2 * short)].mean())
    beats = np.maximum(np.round(lengths / beat), 1)
    if short < 2 or np.mean(np.abs(lengths - beats * beat) <= max(1, 0.2 * beat)) < 0.8:
        return 1.0
    size, ratio = np.abs(changes[1:]), changes[1:] / changes[:-1]
    small = KELVIN_STEP / 6 if in_kelvin else STEP * np.abs(values[rows[1:]])
    idle = (size < small) | ((ratio < 0) & (size < 6 * small))
    idle |= (ratio > 0) & (ratio < 0.75) & (beats <= 2)
    idle[1:-1] |= (beats[1:-1] == 1) & (np.minimum(beats[:-2], beats[2:]) >= 8)
    driven = ~idle & (ratio > 1.1) & (beats <= 2)  # lag never gathers pace
    return beat if idle.sum() - driven.sum() >= max(len(idle) / 3, _LEAST_CHANGES - 1) else 1.0


def _fresh_scatter(values: Array, beat: float) -> Array:
    """A series with the jumps of each refresh, less those that go on one way, which are lag."""
    jumps = np.diff(values)
    moves = jumps[jumps != 0]
    turns = np.where(moves[1:] * moves[:-1] < 0, moves[1:], 0.0)
    return np.cumsum(np.pad(turns, (1, max(round(len(values) / beat) - len(moves), 0))))


def _noise(values: Array, beat: float = 1.0) -> float:
    """The scatter from row to row, less the largest jumps, which are steps and spikes.

    A value that is repeated for `beat` rows counts once in a mean, as if it scattered more.
    """
    if beat > 1:
        return _noise(_fresh_scatter(values, beat)) * float(np.sqrt(beat))
    jumps = np.abs(np.diff(values))
    if not len(jumps):
        return 0.0
    usual = jumps[jumps <= 4 * np.quantile(jumps, 0.8)]
    return float(np.sqrt(np.mean(usual**2) / 2))


def _bridged(values: Array) -> Array:
    """The values with each blank filled from the row before."""
    known = np.isfinite(values)
    if known.all():
        return values
    latest = np.maximum.accumulate(np.where(known, np.arange(len(values)), known.argmax()))
    return np.asarray(values[latest])


def _cuts(values: Array, noise: float, start: int) -> Iterator[int]:
    """Cut where the means of the two sides differ most clearly, and then cut each side."""
    pending = [(0, len(values))]
    while pending:
        low, high = pending.pop()
        if (count := high - low) < 2:
            continue
        left = np.arange(1, count)
        excess = np.cumsum(values[low:high] - values[low:high].mean())[:-1]
        clearness = np.abs(excess) * np.sqrt(count / (left * (count - left)))
        if clearness.max() > 6 * noise:
            cut = low + 1 + int(clearness.argmax())
            pending += [(low, cut), (cut, high)]
            yield start + cut


def _steps(values: Array, in_kelvin: bool, beat: float = 1.0) -> list[int] | None:
    """The rows at which a setting takes a new value, or None if it is not being held."""
    from scipy.ndimage import median_filter

    size = float(np.quantile(np.abs(values), 0.99))
    if not in_kelvin and _noise(values) > MOST_NOISE * np.abs(values).mean():
        return None
    cuts, noises = [], []
    for start in range(0, len(values), _WINDOW):
        window = values[start : start + _WINDOW]
        floor = KELVIN_STEP / 10 if in_kelvin else 1e-3 * size
        noises.append(max(_noise(window, beat), floor, 1e-300))
        cuts += [start, *_cuts(median_filter(window, 5, mode="mirror"), noises[-1], start)]
    steps, level, first = [], None, 0
    for low, high in pairwise([*sorted(cuts), len(values)]):
        here = float(np.median(values[low:high]))
        if level is not None:
            least = KELVIN_STEP if in_kelvin else STEP * max(abs(level), 0.02 * size)
            chance = 5 * noises[low // _WINDOW] * np.sqrt(1 / (high - low) + 1 / (low - first))
            if abs(here - level) <= max(least, chance):
                level += (here - level) * (high - low) / (high - first)
                continue
            steps.append(low)
        level, first = here, low
    return steps


def _levels(values: Array, in_kelvin: bool) -> tuple[list[slice], float] | None:
    """The spans of rows in which a setting is held, and the rows between its meter's refreshes."""
    for beat in dict.fromkeys([_beat(values, in_kelvin), 1.0]):
        if (steps := _steps(values, in_kelvin, beat)) is None:
            return None
        spans = [slice(*ends) for ends in pairwise([0, *steps, len(values)])]
        longest = max(span.stop - span.start for span in spans)
        least = beat * np.clip(longest / beat / 4, LEAST_REFRESHES, LEAST_SAMPLES)
        held = [
            span
            for span, after in zip(spans, [*spans[1:], None], strict=True)
            if (rows := span.stop - span.start) >= least
            if not (after and rows < longest / 2 and _creeps(values[span], values[after], beat))
        ]
        if sum(span.stop - span.start for span in held) >= len(values) / 3:
            break
    return held, beat


def _creeps(values: Array, after: Array, beat: float) -> bool:
    """Whether a setting is still on its way to the next level, as a damped meter is."""
    if len(values) < LEAST_SAMPLES:
        return False
    *_, early, late = np.array_split(values, 3)
    step, move = np.median(after) - np.median(values), np.median(late) - np.median(early)
    chance = 6 * _noise(values, beat) / np.sqrt(len(late))
    return bool(move * np.sign(step) > max(0.1 * abs(step), chance))


def _steady_from(values: Array, floor: float, beat: float) -> int | None:
    """The row from which a reading keeps its final value, or None if it is still drifting."""
    last = values[-max(len(values) // 3, 4) :]
    final, noise = float(np.median(last)), _noise(last) if beat == 1 else _noise(values, beat)
    early, late = np.array_split(last, 2)
    drift = 2 * abs(np.median(late) - np.median(early))
    if drift > max(DRIFT * abs(final), 4 * floor) + 16 * noise / np.sqrt(len(last)):
        return None
    width = max(len(values) // 20, 1)
    spare = len(values) % width
    levels = np.median(values[spare:].reshape(-1, width), axis=1)
    room = max(STEADY * abs(final), floor, 5 * noise / np.sqrt(width))
    away = np.abs(levels - final) > room
    # One block alone, after a calm one, is a spike.
    away[1:] &= away[:-1]
    start = spare + width * (int(np.flatnonzero(away)[-1]) + 1) if away.any() else 0
    return min(start, len(values) - len(last))


def _is_setting(column: Column) -> bool:
    name = column.meaning
    if name in ("fluid.viscosity", "fluid.density", "flow.pressure") or column.status != "used":
        return False
    return name in _SETTINGS or name in _INLETS or name not in READINGS


def _is_dates(column: Column) -> bool:
    """Whether a column holds dates without times. A spreadsheet puts them at midnight."""
    cells = column.cells
    if cells.clock:
        return not np.nan_to_num(cells.numbers % DAY).any()
    if squeeze(column.title) in ("date", "day"):
        return True
    return bool(texts := cells.words) and all(map(_DATE.fullmatch, texts))


def add_dates(table: list[Column]) -> None:
    """Add a day to the times of day wherever a column of dates changes."""
    for dates in [column for column in table if _is_dates(column)][:1]:
        cells = dates.cells
        marks = _bridged(np.where(cells.codes > 0, -cells.codes, cells.numbers))
        days = np.cumsum(np.abs(np.diff(marks, prepend=marks[0])) > 0)
        for column in having(table, "time"):
            if _is_dates(column) and column.cells.clock:
                column.leave("")
            elif column.cells.clock and not (column.values >= DAY).any():
                column.values = column.values + DAY * days


def date_rows(table: list[Column]) -> bool:
    """Mark the dates as used. Say if rows are minutes apart for days, as in a plant's log."""
    times = next((c.values[np.isfinite(c.values)] for c in having(table, "time")), np.empty(0))
    for column in table:
        is_time = column.header.meanings == ("time",) or _is_dates(column)
        if column.status == "unused" and column.entry != "ignore" and is_time:
            column.meaning, column.status, column.note, column.entry = "time", "used", "", "time"
            column.values = np.full(len(column.cells), np.nan)
    return bool(len(times) and np.ptp(times) > DAY and np.median(np.diff(times)) > LONGEST_INTERVAL)


def _is_log(table: list[Column], count: int, counted: bool) -> bool:
    if count >= (COUNTED_TABLE if counted else LONG_TABLE):
        return True
    for column in table:
        if column.meaning == "time" and column.status == "used" and count >= LEAST_SAMPLES:
            times = column.values[np.isfinite(column.values)]
            if len(times) > 1 and np.mean(np.diff(times) >= 0) > 0.9 and np.ptp(times) > 0:
                return bool(np.median(np.diff(times)) <= LONGEST_INTERVAL or count > 200)
    return False


def find_stretches(
    table: list[Column], count: int, counted: bool, one_run: bool = False
) -> Steadiness | None:
    """The stretches of a time series. None if the rows are runs, and not samples.

    A table is `counted` if it has a logger's counter. That of `one_run` is a series anyway.
    """
    if one_run and count < LEAST_SAMPLES:
        return Steadiness([slice(0, count)], [])
    if not (one_run or _is_log(table, count, counted)):
        return None
    edges, readings, inlet = {0, count}, list[Column](), None
    is_held = np.ones(count, bool)
    for column in table:
        if column.names:
            names = [column.names.get(row) for row in range(count)]
            edges.update(row for row in range(1, count) if names[row] != names[row - 1])
        if not np.isfinite(column.values).any():
            continue
        if column.meaning == "time":
            pauses = np.diff(_bridged(column.values)) > LONGEST_PAUSE
            edges.update((np.flatnonzero(pauses) + 1).tolist())
            continue
        if not _is_setting(column):
            readings.append(column)
            continue
        values = _bridged(column.values)
        if (found := _levels(values, unit_of(column.meaning or "") == "K")) is None:
            return None
        own, (spans, beat) = np.zeros(count, bool), found
        for span in spans:
            # A slow meter shows its last value for a while after the setting has changed.
            stop = span.stop - (int(beat) if beat > 1 and span.stop < count else 0)
            own[span.start : stop] = True
            edges.update((span.start, stop))
        is_held &= own
        if beat > 1 and len(spans) > 1:
            readings.append(column)
        inlet = values if column.meaning in _INLETS else inlet
    held = [slice(*ends) for ends in pairwise(sorted(edges)) if ends[1] - ends[0] >= LEAST_SAMPLES]
    held = [span for span in held if is_held[span.start]]
    if sum(span.stop - span.start for span in held) < count / 3:
        return None
    starts: list[int | None] = [0] * len(held)
    for column in readings:
        values = _bridged(column.values)
        floor = 1e-3 * float(np.quantile(np.abs(values), 0.9))
        in_kelvin = unit_of(column.meaning or "") == "K"
        beat = _beat(values, in_kelvin)
        if in_kelvin:
            values, floor = values - (values[0] if inlet is None else inlet), 0.02
        for index, (span, known) in enumerate(zip(held, starts, strict=True)):
            start = _steady_from(values[span], floor, beat)
            if start and _is_setting(column):  # a damped meter's tail is all on one side
                start = max(start, min(2 * start, 2 * (span.stop - span.start) // 3))
            starts[index] = None if start is None or known is None else max(start, known)
    pairs = list(zip(held, starts, strict=True))
    return Steadiness(
        [slice(span.start + start, span.stop) for span, start in pairs if start is not None],
        [span for span, start in pairs if start is None],
    )


def _mean(values: Array, may_rest: bool) -> float:
    """The mean without blanks and spikes. A flow that cannot be told from none is none."""
    values = values[np.isfinite(values)]
    if not len(values):
        return np.nan
    middle = np.median(values)
    away = np.abs(values - middle)
    usual = values[away <= max(6 * np.quantile(away, 0.75), 1e-3 * abs(middle))]
    mean = float(usual.mean())
    return 0.0 if may_rest and abs(mean) < 2 * usual.std() else mean


def average(column: Column, spans: list[slice]) -> None:
    """Put one value for each stretch in place of a column's samples."""
    is_flow = column.meaning in FLOWS
    column.values = np.array([_mean(column.values[span], is_flow) for span in spans])
    starts = {row: span.start for row, span in enumerate(spans)}
    column.names = {row: column.names[at] for row, at in starts.items() if at in column.names}
