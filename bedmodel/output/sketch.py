"""An exchanger in elevation and to scale, as SVG. Lengths are in m, from the distributor up."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import NamedTuple

from bedmodel.display import printable, show

#: The name and the colour of each number in a result's `zone`.
ZONES = (("empty", "#ffffff"), ("fluidized", "#9fcbe8"), ("packed", "#8a6d3b"))
_INK, _JACKET = "#1a1a1a", "#fbe3cf"
#: The sheet, and the box in it that the exchanger has to fit, in pixels.
_WIDTH, _HEIGHT = 340, 410
_LEFT, _TOP, _WIDEST, _TALLEST = 46, 34, 110, 330
#: The width of a tube that is drawn alone, the step to the next, and the room of a level's label.
_LONE, _STEP, _LABEL = 14, 38, 24
#: More tubes or baffles than this would run together, and only their outline is drawn.
_MOST_LINES = 300


class Zone(NamedTuple):
    """A stretch of a tube. `kind` is an index into `ZONES`."""

    kind: int
    bottom: float
    top: float


class Level(NamedTuple):
    """A height that is marked and dimensioned."""

    label: str
    height: float


class Filling(NamedTuple):
    """What a tube holds in one run."""

    label: str
    zones: Sequence[Zone]


class Scale(NamedTuple):
    """The y of the distributor, and the pixels to a metre."""

    base: float
    per_metre: float

    def y(self, height: float) -> float:
        """Where a height is drawn."""
        return self.base - height * self.per_metre


@dataclass(frozen=True, kw_only=True)
class Elevation:
    """What a sketch shows. `floor` names what the bed stands on, if anything."""

    count: int
    outer_diameter: float
    pitch: float
    height: float
    heated_span: tuple[float, float]
    shell_diameter: float | None = None
    baffles: Sequence[float] = ()
    floor: str | None = None
    restraint: float | None = None
    levels: Sequence[Level] = ()
    fillings: Sequence[Filling] = ()


def zones_of(faces: Sequence[float], kinds: Iterable[float]) -> list[Zone]:
    """Join the cells of a result, given by its `z_faces` and its `zone`, into zones."""
    zones, first = [], 0
    for kind, cells in groupby(kinds):
        last = first + len(list(cells))
        zones.append(Zone(int(kind), faces[first], faces[last]))
        first = last
    return zones


def rect(name: str, x: float, width: float, top: float, bottom: float, style: str) -> str:
    """A rectangle in pixels. `name` is its class."""
    box = f'x="{x:.2f}" y="{top:.2f}" width="{width:.2f}" height="{bottom - top:.2f}"'
    return f'<rect class="{name}" {box} {style}/>'


def line(name: str, x1: float, y1: float, x2: float, y2: float, style: str = "") -> str:
    """A line in pixels. `name` is its class."""
    ends = f'x1="{x1:.2f}" y1="{y1:.2f}" x2="{x2:.2f}" y2="{y2:.2f}"'
    return f'<line class="{name}" {ends} stroke="{_INK}" {style}/>'


def words_at(words: str, x: float, y: float, anchor: str = "start", turned: bool = False) -> str:
    """Some words, upright or turned to be read upward."""
    place = f"translate({x:.2f} {y:.2f}){' rotate(-90)' * turned}"
    return f'<text transform="{place}" text-anchor="{anchor}">{escape(printable(words))}</text>'


def tube_zones(zones: Iterable[Zone], height: float, x: float, width: float, scale: Scale) -> str:
    """One tube with its zones, as a group for any SVG. `x` and `width` are in pixels."""
    parts = []
    for zone in zones:
        name, colour = ZONES[zone.kind]
        ends = scale.y(zone.top), scale.y(zone.bottom)
        parts.append(rect(name, x, width, *ends, f'fill="{colour}"'))
    wall = rect("wall", x, width, scale.y(height), scale.base, f'fill="none" stroke="{_INK}"')
    return f"<g>{''.join(parts)}{wall}</g>"


def _dimension(label: str, x: float, bottom: float, top: float, scale: Scale) -> Iterator[str]:
    low, high = scale.y(bottom), scale.y(top)
    yield line("dimension", x, low, x, high)
    yield from (line("tick", x - 3, y, _LEFT - 2, y) for y in (low, high))
    middle = min((low + high) / 2, scale.base - 20)
    yield words_at(f"{label} {show(top - bottom, 'm')}", x - 4, middle, "middle", turned=True)


def _middle_row(view: Elevation) -> int:
    """About how many tubes the section cuts."""
    across = max(round(math.sqrt(view.count)), 1)
    if view.shell_diameter:
        across = min(across, int((view.shell_diameter - view.outer_diameter) / view.pitch) + 1)
    return across


def _bundle(view: Elevation, width: float, scale: Scale) -> Iterator[str]:
    """The shell, its middle row of tubes, and what crosses them. `width` is in pixels."""
    right, (bottom, top) = _LEFT + width, view.heated_span
    style = f'fill="{_JACKET}" stroke="{_INK if view.shell_diameter else "none"}" stroke-width="1"'
    yield rect("shell", _LEFT, width, scale.y(top), scale.y(bottom), style)
    across, tube = _middle_row(view), view.outer_diameter * scale.per_metre
    step, ends = view.pitch * scale.per_metre, (scale.y(view.height), scale.base)
    if across > _MOST_LINES:
        across, tube = 1, tube + (across - 1) * step
    for index in range(across):
        x = _LEFT + (width - tube) / 2 + (index - (across - 1) / 2) * step
        yield rect("tube", x, tube, *ends, 'fill="#9a9a9a" fill-opacity=".7"')
    for index, height in enumerate(view.baffles if len(view.baffles) <= _MOST_LINES else ()):
        x, y = _LEFT + index % 2 * width / 4, scale.y(height)
        yield line("baffle", x, y, x + 0.75 * width, y, 'stroke-width=".9"')
    for name, at in (("floor", 0.0 if view.floor else None), ("restraint", view.restraint)):
        if at is not None:
            style = 'stroke-width="3" stroke-dasharray="3 1"'
            yield line(name, _LEFT - 2, scale.y(at), right + 2, scale.y(at), style)


def _levels(levels: Iterable[Level], start: float, end: float, scale: Scale) -> Iterator[str]:
    """Each level's line, and its label, which moves aside for its neighbours."""
    ordered = sorted(levels, key=lambda level: -level.height)
    places: list[float] = []
    for index, level in enumerate(ordered):
        lowest = scale.base - _LABEL * (len(ordered) - 1 - index)
        highest = places[-1] + _LABEL if places else 0.0
        places.append(min(max(scale.y(level.height), highest), lowest))
    for level, place in zip(ordered, places, strict=True):
        y = scale.y(level.height)
        yield line("level", start, y, end, y, 'stroke-dasharray="4 2"')
        yield line("leader", end, y, end + 10, place)
        yield words_at(level.label, end + 13, place - (2 if level.height else -3))
        if level.height:
            yield words_at(show(level.height, "m"), end + 13, place + 9)


def _legend(view: Elevation) -> Iterator[str]:
    kinds = sorted({zone.kind for filling in view.fillings for zone in filling.zones})
    for index, (name, colour) in enumerate([("jacket", _JACKET), *(ZONES[k] for k in kinds)]):
        x, style = _LEFT + 68 * index, f'fill="{colour}" stroke="{_INK}"'
        yield rect("key", x, 9, _HEIGHT - 12, _HEIGHT - 3, style)
        yield words_at(name, x + 13, _HEIGHT - 4)


def sketch(view: Elevation) -> str:
    """The exchanger, and beside it one widened tube for each filling."""
    breadth = view.shell_diameter or (_middle_row(view) + 1) * view.pitch
    scale = Scale(_TOP + _TALLEST, min(_TALLEST / view.height, _WIDEST / breadth))
    width, bottom = breadth * scale.per_metre, view.heated_span[0]
    parts = [
        *_bundle(view, width, scale),
        *_dimension("tubes", _LEFT - 32, 0.0, view.height, scale),
        *_dimension("heated", _LEFT - 12, *view.heated_span, scale),
        *_legend(view),
    ]
    words = f"{view.count} × ⌀ {show(view.outer_diameter, 'm')}"
    if view.shell_diameter:
        words += f", in a shell of ⌀ {show(view.shell_diameter, 'bore')}"
    captions = [words]
    if len(view.baffles) > 1:
        spacing = show(view.baffles[1] - view.baffles[0], "bore")
        captions.append(f"{len(view.baffles)} baffles, {spacing} apart")
    for index, caption in enumerate(reversed(captions)):
        parts.append(words_at(caption, _LEFT, scale.y(view.height) - 12 * (index + 1), "start"))
    x = _LEFT + width + _LONE
    for filling in view.fillings:
        parts.append(tube_zones(filling.zones, view.height, x, _LONE, scale))
        parts.append(words_at(filling.label, x + _LONE / 2, scale.base + 13, "middle"))
        x += _STEP
    levels = [*view.levels]
    if view.floor:
        levels.append(Level(view.floor, 0.0))
    for label, height in (("restraint", view.restraint), ("heating starts", bottom)):
        if height:
            levels.append(Level(label, height))
    parts += _levels(levels, _LEFT + width, max(x - _STEP + _LONE, _LEFT + width) + 4, scale)
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="The exchanger to scale" '
        f'font-size="10" fill="{_INK}" stroke-width=".5">{"".join(parts)}</svg>'
    )
