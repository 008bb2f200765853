"""A meter that refreshes more slowly than its logger samples, so that each value is repeated."""

import numpy as np

from bedmodel.basics import Array

#: Fewer changes than this show no rhythm.
_LEAST_CHANGES = 6


def refresh_rows(values: Array, flicker: Array | float) -> float:
    """The rows from one fresh value to the next: 1, unless the changes keep a slower beat.

    An operator's settings may keep one too. A meter's changes are often no more than `flicker`,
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
    small = np.broadcast_to(flicker, values.shape)[rows[1:]]
    idle = (size < small) | ((ratio < 0) & (size < 6 * small))
    idle |= (ratio > 0) & (ratio < 0.75) & (beats <= 2)
    idle[1:-1] |= (beats[1:-1] == 1) & (np.minimum(beats[:-2], beats[2:]) >= 8)
    driven = ~idle & (ratio > 1.1) & (beats <= 2)  # lag never gathers pace
    return beat if idle.sum() - driven.sum() >= max(len(idle) / 3, _LEAST_CHANGES - 1) else 1.0


def fresh_scatter(values: Array, beat: float) -> Array:
    """A series with the jumps of each refresh, less those that go on one way, which are lag."""
    jumps = np.diff(values)
    moves = jumps[jumps != 0]
    turns = np.where(moves[1:] * moves[:-1] < 0, moves[1:], 0.0)
    return np.cumsum(np.pad(turns, (1, max(round(len(values) / beat) - len(moves), 0))))
