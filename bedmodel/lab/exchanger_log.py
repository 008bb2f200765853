"""An exchanger's log: each row's duties, overall coefficient and fouling, and the trend."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.display import column_unit, in_column, show
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import codes, fouling, methods
from bedmodel.lab.dates import moments_of
from bedmodel.lab.doubts import beside, sized
from bedmodel.lab.reduced_row import BALANCE, ReducedRow
from bedmodel.lab.runs import Run, make_run
from bedmodel.notices import Notice
from bedmodel.studies.linear_check import log_mean
from bedmodel.tables.cells import DAY
from bedmodel.tables.measurements import Measurements, Row

#: Thermometers cannot be trusted with a difference below this, in K.
LEAST_DIFFERENCE = 0.2
RESISTANCE = "m2 K/W"
_JACKET_FLOWS = {"wall.jacket.mass_rate", "wall.jacket.volume_rate"}


@dataclass(frozen=True)
class FoulingTrend:
    """The slope of a straight line through the fouling, with its 95 % interval, in m² K/(W s)."""

    rate: float
    low: float
    high: float


def _check(difference: float, what: str, wrong: str) -> None:
    if difference <= -LEAST_DIFFERENCE:
        raise InputError(f"{wrong}; check the thermometers, and which column is which")
    if difference < LEAST_DIFFERENCE:
        least = show(LEAST_DIFFERENCE, "delta K")
        raise InputError(f"{what} by less than {least}, which is too little to measure")


def _ends(run: Run, tube: tuple[float, float], leaving: float, how: str) -> tuple[float, float]:
    ends = fouling.end_differences(run, tube, leaving)
    cross = f"the temperatures cross{how}, which the case's jacket and its direction do not allow"
    _check(min(ends), "at one end the two sides differ", cross)
    return ends


class ExchangerLog:
    """Adds an exchanger's figures to the rows of a table that has the tube's outlet."""

    def __init__(self, case: Case, table: Measurements) -> None:
        self._case, self._table, self._bands = case, table, fouling.FoulingBands()
        self._metered = bool(_JACKET_FLOWS & table.headers.keys())
        self._moments, self.notes = moments_of(table)

    def dated(self, row: ReducedRow) -> ReducedRow:
        """A row with its time and its date."""
        time, date = self._moments.get(row.row, (None, None))
        return replace(row, time=time, date=date)

    def reduce(self, row: Row, run: Run, basics: Callable[[Run], ReducedRow]) -> ReducedRow:
        """A row reduced by `basics`, with the exchanger's figures."""
        jacketed = run
        if run.problem.outer_side is None:  # a measured wall has taken the jacket's place
            values = {k: v for k, v in row.values.items() if not k.startswith("wall_temperature")}
            jacketed = make_run(self._case, self._table, Row(row.number, values))
            if jacketed.problem.outer_side is None:
                return basics(run)
        try:
            balanced, measured = self._measured(jacketed)
        except InputError as error:
            if jacketed is run:
                raise
            return _with_doubts(basics(run), [codes.NO_FOULING(str(error))])
        reduced = basics(balanced if jacketed is run else run)
        found = {name: getattr(measured, name) for name in _MEASURED}
        doubts = list(measured.notices)
        try:
            match = fouling.match_fouling(balanced)
            found["fouling"] = match.fouling
            found["fouling_low"], found["fouling_high"] = self._bands.around(balanced, match)
        except BedModelError as error:
            lacking = "band" if "fouling" in found else "value"
            doubts.append(codes.NO_FOULING(f"the fouling has no {lacking}: {error}"))
        return _with_doubts(replace(reduced, **found), doubts)

    def _measured(self, run: Run) -> tuple[Run, ReducedRow]:
        """What the readings alone give. A jacket's flow that is not logged follows its outlet."""
        span, stream, side = (
            methods.heated_span(run, 0.5),
            run.problem.stream,
            run.problem.outer_side,
        )
        assert span.end is not None and side is not None
        tube, duty = (span.start, span.end), methods.heat_gained(run, span)
        entering = fouling.jacket_inlet(run)
        sign = math.copysign(1.0, entering - span.start)
        away = "the tube's fluid moves away from the jacket's temperature"
        _check(sign * (span.end - span.start), "the tube's temperature changes", away)
        leaving, given, doubts = run.readings.get("jacket_outlet_temperature"), None, []
        if stream and leaving is not None:
            away = "the jacket's stream moves away from the tube's temperature"
            _check(sign * (entering - leaving), "the jacket's temperature changes", away)
            fall = stream.fluid.enthalpy(entering) - stream.fluid.enthalpy(leaving)
            if self._metered:
                given = fall * stream.mass_flux * run.problem.flow_area
            else:
                run = run.changed({"wall.jacket.mass_rate": duty / fall})
        else:
            leaving = fouling.balanced_outlet(run, duty)
        ends = _ends(run, tube, leaving, "")
        if given is not None:
            _ends(run, tube, fouling.balanced_outlet(run, duty), " by the tube's duty")
            if abs(given / duty - 1) > BALANCE:
                text = (
                    f"the jacket's duty is {beside(abs(given), abs(duty))} the tube's, on which "
                    "the results rest; check both flows and the four thermometers"
                )
                doubts.append(sized(codes.HEAT_BALANCE(text), abs(given / duty - 1)))
        mean = log_mean(*ends)
        return run, ReducedRow(
            run.row,
            heat_duty=duty,
            jacket_heat_duty=given,
            heat_balance=None if given is None else given / duty - 1,
            log_mean_temperature_difference=mean,
            overall_coefficient=abs(duty) / (run.area * side.outer_over_inner * mean),
            notices=tuple(doubts),
        )


_MEASURED = (
    "heat_duty",
    "jacket_heat_duty",
    "heat_balance",
    "log_mean_temperature_difference",
    "overall_coefficient",
)


def _with_doubts(row: ReducedRow, doubts: list[Notice]) -> ReducedRow:
    notices = (*row.notices, *doubts)
    return replace(row, notices=notices, warnings="; ".join(notices))


def fouling_trend(rows: Sequence[ReducedRow]) -> FoulingTrend | None:
    """The trend of three or more timed rows. Its interval is from their scatter alone."""
    from scipy.special import stdtrit

    points = [(r.time, r.fouling) for r in rows if r.time is not None and r.fouling is not None]
    if len(points) < 3 or len({time for time, _ in points}) < 2:
        return None
    times, values = (np.array(points) - np.mean(points, axis=0)).T
    rate, freedom = float(times @ values / (times @ times)), len(points) - 2
    # Rows that do not scatter at all are still no surer than the fouling is solved for.
    least = fouling.TOLERANCE / min(r.overall_coefficient or math.inf for r in rows)
    variance = max(((values - rate * times) ** 2).sum() / freedom, least**2)
    reach = float(stdtrit(freedom, 0.975) * math.sqrt(variance / (times @ times)))
    return FoulingTrend(rate, rate - reach, rate + reach)


def _span(values: list[float], unit: str, count: int) -> str:
    ends = dict.fromkeys(in_column(end(values), unit, count) for end in (min, max))
    return f"{' to '.join(ends)} {column_unit(unit).name}"


def exchanger_findings(rows: Sequence[ReducedRow]) -> list[str]:
    """What the rows give, for the answer."""
    found = []
    if overall := [row.overall_coefficient for row in rows if row.overall_coefficient]:
        found.append(f"an overall coefficient of {_span(overall, 'W/(m2 K)', 4)}")
    if values := [row.fouling for row in rows if row.fouling is not None]:
        found.append(f"a fouling of {_span(values, RESISTANCE, 2)}")
    return found


def fouling_verdict(rows: Sequence[ReducedRow], trend: FoulingTrend | None) -> str:
    """Whether the fouling grows, and whether the last row's can be told from none."""
    said = []
    if trend:
        rate, reach = (
            show(DAY * x, RESISTANCE, 2) for x in (abs(trend.rate), trend.high - trend.rate)
        )
        if trend.low > 0 or trend.high < 0:
            way = "grows" if trend.rate > 0 else "falls"
            said.append(f"The fouling {way} by {rate} a day (± {reach}).")
        else:
            most = show(DAY * trend.high, RESISTANCE, 2)
            said.append(f"The fouling shows no trend: it grows by {most} a day at most.")
    banded = [row for row in rows if row.fouling_low != row.fouling_high]
    if last := max(reversed(banded), key=lambda row: row.time or 0.0, default=None):
        low, high = last.fouling_low or 0.0, last.fouling_high or 0.0
        verdict = "fouled" if low > 0 else "not measurably fouled"
        verdict = "better than the clean model, so check the case" if high < 0 else verdict
        band = _span([low, high], RESISTANCE, 2)
        said.append(f"At the last row the wall is {verdict} (5-95 %: {band}).")
    return "".join(f" {sentence}" for sentence in said)
