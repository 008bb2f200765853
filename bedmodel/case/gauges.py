"""The gauges by which the walls of tubes are sold."""

import re
from functools import cache

from bedmodel.case.values import Reader

#: The gauges of the Birmingham scale, which tubes are sold by.
THICKEST, THINNEST = 1, 36


class Gauge(Reader):
    """A gauge such as "16 BWG". A bare number is on that scale too."""

    def __call__(self, value: object) -> str:
        text = str(value).strip() if isinstance(value, str | int | float) else ""
        found = re.fullmatch(r"(?:BWG[ -]?)?(\d\d?)(?:\.0)?(?:[ -]?BWG)?", text, re.IGNORECASE)
        if not (found and THICKEST <= int(found[1]) <= THINNEST):
            raise ValueError(
                f'it must be a gauge from {THICKEST} to {THINNEST} BWG, like "16 BWG"; give any '
                "other wall as tube.wall.thickness"
            )
        return f"{int(found[1])} BWG"


@cache
def thickness_of(gauge: str) -> float:
    """The thickness in m of a gauge that has been read."""
    from fluids.piping import t_from_gauge

    inches = t_from_gauge(int(gauge.split()[0]), SI=False, schedule="BWG")
    return 0.0254 * float(inches)
