"""A run as SVG, quick enough to follow a slider: the tube, and its temperatures beside it."""

import math
from collections.abc import Iterator

import numpy as np

from bedmodel.basics import Array
from bedmodel.display import column_unit, figures, headed, show
from bedmodel.output.sketch import ZONES, Scale, line, rect, tube_zones, words_at, zones_of
from bedmodel.solver.results.result import Result

#: The sheet, the top and the foot of the tube, its axis, and the sides of the chart, in pixels.
_WIDTH, _HEIGHT, _TOP, _BASE, _AXIS, _LEFT, _RIGHT = 480, 440, 26, 356, 104, 176, 466
#: A tube is drawn no narrower than this, and no wider.
_NARROWEST, _WIDEST = 16, 84
_HEATED = "#d55e00"
_PENS = {
    "fluid": 'stroke="#0072b2" stroke-width="3"',
    "particles": 'stroke="#009e73" stroke-width="1.5" stroke-dasharray="6 3"',
    "wall": f'stroke="{_HEATED}" stroke-width="2"',
    "jacket": 'stroke="#cc79a7" stroke-width="2"',
    "straight line": 'stroke="#1a1a1a" stroke-width="1.3" stroke-dasharray="2 3"',
}


def _ticks(low: float, high: float) -> list[float]:
    """Three to six round numbers."""
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(n * decade for n in (1, 2, 5, 10, 20) if (high - low) / (n * decade) < 6)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def _tube(result: Result, moment: int, scale: Scale) -> Iterator[str]:
    case, true_width = result.case, result.case.tube.diameter * scale.per_metre
    width = max(true_width, _NARROWEST)
    left, (bottom, top) = _AXIS - width / 2, case.heated_span
    keys = [("heated", _HEATED)] if result.wall_heat_flux.any() else []
    for name, colour in keys:
        yield rect(name, left - 5, width + 10, scale.y(top), scale.y(bottom), f'fill="{colour}"')
    zones = zones_of(result.z_faces.tolist(), np.atleast_2d(result.zone)[moment].tolist())
    yield tube_zones(zones, case.height, left, width, scale)
    screens = {"floor": 0.0 if case.particles else None, "restraint": case.bed.restraint_height}
    for name, at in screens.items():
        if at is not None:
            style = 'stroke-width="4" stroke-dasharray="4 2"'
            yield line(name, left - 10, scale.y(at), left + width + 10, scale.y(at), style)
    if case.bed.restraint_height:
        yield words_at("restraint", _AXIS, scale.y(case.bed.restraint_height) - 7, "middle")
    yield words_at(f"⌀ {show(case.tube.diameter, 'bore')}", _AXIS, _BASE + 18, "middle")
    if width > 1.05 * true_width:
        yield words_at(
            f"drawn {figures(width / true_width, 2)} × as wide", _AXIS, _BASE + 34, "middle"
        )
    keys += [ZONES[kind] for kind in sorted({zone.kind for zone in zones})]
    for index, (name, colour) in enumerate(keys):
        x, style = 8 + 94 * index, f'fill="{colour}" stroke="#1a1a1a"'
        yield rect("key", x, 14, _HEIGHT - 38, _HEIGHT - 26, style)
        yield words_at(name, x + 20, _HEIGHT - 27)


def _curves(result: Result) -> dict[str, tuple[Array, Array]]:
    """The heights and the temperatures of each curve, with a row for each moment."""
    fields = {
        "fluid": result.fluid_temperature,
        "particles": result.particle_temperature,
        "wall": np.where(result.wall_heat_flux == 0, np.nan, result.wall_temperature),
        "jacket": result.jacket_temperature,
    }
    curves = {
        name: (result.z, np.atleast_2d(values))
        for name, values in fields.items()
        if values is not None and np.isfinite(values).any()
    }
    if result.heat_duty and result.time is None:
        case = result.case
        span = np.array(sorted(case.heated_span, reverse=case.flow.direction == "down"))
        ends = [[result.inlet_temperature, result.outlet_temperature]]
        curves["straight line"] = span, np.array(ends)
    return curves


def _chart(result: Result, moment: int, scale: Scale) -> Iterator[str]:
    curves, (_, size, zero), metre = _curves(result), column_unit("K"), column_unit("m").size
    every = (np.concatenate([values.ravel() for _, values in curves.values()]) - zero) / size
    margin = max(0.05 * float(np.nanmax(every) - np.nanmin(every)), 0.1)
    low, high = float(np.nanmin(every)) - margin, float(np.nanmax(every)) + margin
    per_degree, top = (_RIGHT - _LEFT) / (high - low), scale.y(result.case.height)
    for tick in _ticks(low, high):
        x = _LEFT + (tick - low) * per_degree
        yield line("rule", x, top, x, _BASE, 'stroke-opacity=".25"')
        yield words_at(figures(tick, 6), x, _BASE + 18, "middle")
    for tick in _ticks(0, result.case.height / metre):
        y = scale.y(tick * metre)
        yield line("rule", _LEFT, y, _RIGHT, y, 'stroke-opacity=".25"')
        yield words_at(figures(tick), 50, y + 4, "end")
    yield rect("frame", _LEFT, _RIGHT - _LEFT, top, _BASE, 'fill="none" stroke="#1a1a1a"')
    yield words_at(headed("temperature", "K"), (_LEFT + _RIGHT) / 2, _BASE + 34, "middle")
    yield words_at(headed("height", "m"), 13, (top + _BASE) / 2, "middle", turned=True)
    for index, (name, (heights, values)) in enumerate(curves.items()):
        step = -(-len(heights) // 1000)
        xs = _LEFT + ((values[moment] - zero) / size - low) * per_degree
        points = zip(xs[::step].tolist(), heights[::step].tolist(), strict=True)
        path = " ".join(f"{x:.1f},{scale.y(z):.1f}" for x, z in points if math.isfinite(x))
        yield f'<polyline class="{name}" points="{path}" fill="none" {_PENS[name]}/>'
        x, y = 8 + 94 * index, _HEIGHT - 11
        yield f'<path d="M{x} {y}h16" {_PENS[name]}/>' + words_at(name, x + 20, y + 4)


def profile_sketch(result: Result, moment: int = -1) -> str:
    """The tube to scale, and the temperatures along it. `moment` counts a transient's times."""
    case = result.case
    scale = Scale(_BASE, min((_BASE - _TOP) / case.height, _WIDEST / case.tube.diameter))
    parts = "".join([*_tube(result, moment, scale), *_chart(result, moment, scale)])
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" font-size="13" stroke-width=".6" '
        f'aria-label="The tube, {result.regime}, and the temperatures along it">{parts}</svg>'
    )
