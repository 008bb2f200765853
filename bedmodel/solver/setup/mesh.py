"""Cell faces: on every fixed boundary, and one more that follows the bed."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from bedmodel.basics import Array

DEFAULT_CELLS = 200
#: Boundaries closer than this share of the tube's height are one boundary.
COINCIDENT = 1e-9
#: The smaller this is, the finer the cells at a singular start of the heating.
GRADING = 0.1


@lru_cache(maxsize=16)
def fixed_faces(
    height: float,
    span: tuple[float, float],
    marks: tuple[float, ...],
    cells: int,
    graded: str | None,
) -> Array:
    """Faces from 0 to `height`, on both ends of the heated span and on each mark.

    Half of the cells go to the whole tube and half to the heated span alone. They are even
    between boundaries, except that they shrink toward the `graded` end of the heated span:
    "bottom" or "top".
    """
    edges = [0.0, height]
    for mark in (*span, *marks):
        if mark < height and all(abs(mark - edge) > COINCIDENT * height for edge in edges):
            edges.append(mark)
    stretches = list(pairwise(sorted(edges)))
    heated = [span[0] < (a + b) / 2 < span[1] for a, b in stretches]
    shares = [
        (b - a) * (0.5 / height + (0.5 / (span[1] - span[0]) if hot else 0.0))
        for (a, b), hot in zip(stretches, heated, strict=True)
    ]
    counts = [max(1, round(share * cells)) for share in shares]
    counts[counts.index(max(counts))] += cells - sum(counts)
    pieces = []
    for index, ((a, b), count) in enumerate(zip(stretches, counts, strict=True)):
        share = np.arange(count + 1) / count
        crowded = share * share * (1 + GRADING) / (share + GRADING)
        if graded == "bottom" and index == heated.index(True):
            share = crowded
        elif graded == "top" and heated[index] and not any(heated[index + 1 :]):
            share = 1 - crowded[::-1] / crowded[-1]
        pieces.append(a + (b - a) * share[:-1])
    faces = np.concatenate([*pieces, [height]])
    faces.flags.writeable = False  # cases of the same geometry share them
    return faces


def with_face(faces: Array, position: float | None) -> tuple[Array, int]:
    """Cut the cell that holds a position. Return the new faces and the index of the new one.

    The other faces stay, so results vary continuously with the position. With no position the
    last cell is halved, which keeps the number of cells.
    """
    if position is None:
        position = float(faces[-2] + faces[-1]) / 2
    index = min(max(int(faces.searchsorted(position)), 1), len(faces) - 1)
    below, above = float(faces[index - 1]), float(faces[index])
    gap = min(1e-12 * float(faces[-1]), (above - below) / 4)
    position = min(max(position, below + gap), above - gap)
    return np.concatenate([faces[:index], [position], faces[index:]]), index


def nearest_face(faces: Array, position: float) -> int:
    """The index of the face that lies on a fixed boundary."""
    return int(np.abs(faces - position).argmin())
