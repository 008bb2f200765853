"""Measured temperatures in time, each beside that of a transient run."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.display import column_unit, show, show_plain
from bedmodel.errors import InputError
from bedmodel.lab import codes
from bedmodel.lab.history_table import Points, points_of, reading_notices
from bedmodel.notices import Notice
from bedmodel.solver.audit.codes import NO_RESPONSE_TIMES
from bedmodel.solver.results.result import Fields
from bedmodel.solver.run import stream
from bedmodel.solver.setup.schedule import Schedule, schedule_of
from bedmodel.solver.transient.recording import output_times
from bedmodel.tables.measurements import Measurements
from bedmodel.tables.raw_table import rows_named

#: The most output intervals of a run. Measured times that need more are interpolated between.
MOST_INTERVALS = 20_000
#: Points at more heights than this, and at fewer times than heights, are grouped by their times.
MOST_THERMOCOUPLES = 12


@dataclass(frozen=True)
class Series:
    """The points of the outlet, of one `height`, or of the profile at one `time`.

    An error is the model's temperature less the measured one, in K. The largest keeps its sign.
    """

    height: float | None
    time: float | None
    rms_error: float
    mean_error: float
    largest_error: float
    times: tuple[float, ...]
    heights: tuple[float, ...]
    measured: tuple[float, ...]
    predicted: tuple[float, ...]


class Errors(NamedTuple):
    """The rms, the mean and the largest of some errors."""

    rms: float
    mean: float
    largest: float

    @classmethod
    def of(cls, errors: Array) -> "Errors":
        """The statistics of at least one error."""
        largest = errors[np.abs(errors).argmax()]
        return cls(float(np.sqrt(np.mean(errors**2))), float(errors.mean()), float(largest))


class Agreement(NamedTuple):
    """How a run meets a history: in a sentence, over all points, and in each series."""

    answer: str
    errors: Errors
    series: tuple[Series, ...]
    warnings: list[Notice]


def _within_the_run(case: Case, points: Points, end: float, notes: list[Notice]) -> Points:
    """The points that the run predicts. Its start is given, so those at time 0 are not."""
    times, heights = points.times, points.heights
    last = np.fmax.reduce(times, initial=0)
    late = f"after the run's end; lengthen transient.duration to {last:.10g} s"
    outside = (
        f"outside the tube, which is {show(case.height, 'm')} high; count heights from its bottom, "
        "and check their unit"
    )
    kept, reasons = times != 0, []
    for faulty, reason in (
        (np.isnan(times), "without a time; fill it in"),
        (times < 0, "before the run's start; count the times from that"),
        (times > end * (1 + 1e-9), late),
        ((heights < 0) | (heights > case.height * (1 + 1e-9)), outside),
        (points.temperatures <= 0, "below absolute zero; empty those cells"),
    ):
        if (faulty := faulty & kept).any():
            rows = rows_named(np.unique(points.rows[faulty]).astype(int).tolist())
            count = f"{faulty.sum()} points are" if faulty.sum() > 1 else "1 point is"
            reasons.append(f"{count} left out (data {rows}), {reason}")
            kept &= ~faulty
    if not kept.any():
        cause = ". ".join(reasons) or "the table has none after time 0; add later ones"
        raise InputError(f"no temperature can be compared: {cause}")
    notes += map(codes.POINTS_LEFT_OUT, reasons)
    return points.where(kept)


def _output_interval(times: Array, end: float) -> float:
    """The longest interval that puts an output at every measured time, or else a very short one."""
    ticks = np.round(times * 1e3)
    if end < 1e12 and np.allclose(ticks, times * 1e3, rtol=1e-12, atol=0):
        return max(float(np.gcd.reduce(ticks.astype(np.int64))) / 1e3, end / MOST_INTERVALS)
    return end / MOST_INTERVALS


def _between(scale: Array, values: Array) -> tuple[NDArray[np.intp], Array]:
    """For each value, the index of the scale's entry below it, and its share of the way on."""
    place = np.interp(values, scale, np.arange(len(scale)))
    below = np.minimum(place.astype(int), len(scale) - 2)
    return below, np.round(place - below, 9)


def _predict(case: Case, points: Points, schedule: Schedule, notes: list[Notice]) -> Array:
    """The fluid's temperature at each point. The fields are sampled as they are made."""
    interval = min(_output_interval(points.times, schedule.end), schedule.end)
    fine = case.with_values({"transient.output_interval": interval})
    assert fine.transient is not None
    outputs = output_times(fine.transient)
    earlier, later_share = _between(outputs, points.times)
    for step in filter(schedule.jumps_at, schedule.knots):  # nothing is interpolated across one
        across = (outputs[earlier] <= step) & (step < outputs[earlier + 1]) & (later_share % 1 > 0)
        later_share[across] = points.times[across] > step
    frames = np.array([earlier, earlier + 1])
    values, placed = np.empty(frames.shape), np.flatnonzero(np.isfinite(points.heights))
    placed = placed[np.argsort(earlier[placed])]
    cell, upper_share = np.zeros_like(earlier), np.zeros(len(earlier))
    if len(placed):  # a first run finds the grid
        coarse = case.with_values({"transient.output_interval": schedule.end})
        centres = stream(coarse, lambda fields: None).grid.z
        cell, upper_share = _between(centres, np.nan_to_num(points.heights))
    ordered, done = frames[:, placed], 0

    def sample(fields: Fields) -> None:
        nonlocal done
        fluid = fields.fluid_temperature
        for side, wanted in enumerate(ordered):
            own = placed[slice(*wanted.searchsorted([done, done + len(fluid)]))]
            frame, below = frames[side, own] - done, cell[own]
            lower, upper = fluid[frame, below], fluid[frame, below + 1]
            values[side, own] = lower + upper_share[own] * (upper - lower)
        done += len(fluid)

    outcome = stream(fine, sample, limit=10**12)
    notes += [note for note in outcome.summary.warnings if not NO_RESPONSE_TIMES.marks(note)]
    assert outcome.history.outlet_history is not None
    values = np.where(np.isnan(points.heights), outcome.history.outlet_history[frames], values)
    return np.asarray(values[0] + later_share * (values[1] - values[0]))


def _series(points: Points, predicted: Array) -> list[Series]:
    """The outlet's points; then those of each height, or of each time if they are profiles."""

    def series(
        chosen: NDArray[np.bool_], height: float | None = None, time: float | None = None
    ) -> Series:
        own = np.flatnonzero(chosen)
        own = own[np.lexsort((points.heights[own], points.times[own]))]
        _, times, heights, measured = points.where(own)
        columns = times, heights[np.isfinite(heights)], measured, predicted[own]
        errors = Errors.of(predicted[own] - measured)
        return Series(height, time, *errors, *(tuple(column.tolist()) for column in columns))

    placed = np.isfinite(points.heights)
    heights, times = (np.unique(of[placed]).tolist() for of in (points.heights, points.times))
    outlet = [] if placed.all() else [series(~placed)]
    if len(heights) > max(MOST_THERMOCOUPLES, len(times)):
        return outlet + [series(placed & (points.times == time), time=time) for time in times]
    return outlet + [series(points.heights == height, height) for height in heights]


def difference(error: float, signed: bool = True) -> str:
    """An error in K or °F, as a bare number."""
    return f"{round(error / column_unit('delta K').size, 2) + 0.0:{'+' * signed}.2f}"


def compare_history(case: Case, table: Measurements) -> Agreement:
    """Run a transient case, and set it against a table that `read_history` gave."""
    schedule, notes = schedule_of(case), reading_notices(case, table)
    points = _within_the_run(case, points_of(table), schedule.end, notes)
    at_outlet = np.unique(points.times[np.isnan(points.heights)]).tolist() if schedule.flow else []
    turned = (time for time in at_outlet if schedule.at(time).downward != schedule.downward)
    if (first := next(turned, None)) is not None:
        text = (
            f"the flow is reversed at {first:g} s, and the outlet is then the tube's "
            f"{'top' if schedule.downward else 'bottom'}; if the thermocouple stays at one end, "
            "name it 'bulk_temperature at HEIGHT'"
        )
        notes.append(codes.OUTLET_MOVES(text))
    predicted = _predict(case, points, schedule, notes)
    errors, unit = Errors.of(predicted - points.temperatures), column_unit("delta K").name
    worst = np.abs(predicted - points.temperatures).argmax()
    time, height = float(points.times[worst]), float(points.heights[worst])
    place = "the outlet" if np.isnan(height) else show_plain(height, "m")
    answer = (
        f"The model is {difference(errors.rms, False)} {unit} rms from the {len(predicted)} "
        f"temperature{'s' * (len(predicted) > 1)} measured after the start. Model less measured "
        f"is {difference(errors.mean)} {unit} on average, and at worst "
        f"{difference(errors.largest)} {unit}, at {place} after {time:g} s."
    )
    if schedule.downward and np.isfinite(points.heights).any():
        answer += " Heights count from the bottom, though the flow runs down."
    return Agreement(answer, errors, tuple(_series(points, predicted)), notes)
