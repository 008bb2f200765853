"""Doubts that give the size of a gap, and one wording for all the rows that share a doubt."""

from collections.abc import Mapping, Sequence

from bedmodel.display import percent
from bedmodel.notices import Notice

#: Stands in a warning's text where the size goes.
SIZE = "\x00"


class Gap(Notice):
    """A warning with a size in it. `form` is its text without that size."""

    form: str
    size: float
    is_share: bool


def _worded(form: str, sizes: Sequence[float], is_share: bool) -> str:
    ends = (percent(x) if is_share else f"{x:.3g}" for x in (min(sizes), max(sizes)))
    return form.replace(SIZE, " to ".join(dict.fromkeys(ends)))


def sized(notice: Notice, size: float, is_share: bool = True) -> Gap:
    """A warning with a size in the place of SIZE."""
    gap = Gap(_worded(notice, [size], is_share), notice.code, notice.subject)
    gap.form, gap.size, gap.is_share = str(notice), size, is_share
    return gap


def beside(value: float, other: float) -> str:
    """The words for a gap: `60.0 % below`, once it is `sized`."""
    return f"{SIZE} {'above' if value > other else 'below'}"


def shared_wording(doubts: Mapping[int, Sequence[Notice]]) -> dict[int, str]:
    """Each row's doubts as one text. Rows that differ only in sizes get the range of them."""
    alike: dict[tuple[str, ...], list[int]] = {}
    for row, own in doubts.items():
        alike.setdefault(tuple(n.form if isinstance(n, Gap) else n for n in own), []).append(row)
    texts: dict[int, str] = {}
    for rows in alike.values():
        parts = []
        for same in zip(*(doubts[row] for row in rows), strict=True):
            sizes = [notice.size for notice in same if isinstance(notice, Gap)]
            one = same[0]
            parts.append(_worded(one.form, sizes, one.is_share) if isinstance(one, Gap) else one)
        texts |= dict.fromkeys(rows, "; ".join(parts))
    return texts
