"""Numbers as people write them."""

import math
import re

from bedmodel.errors import UnreadableError

NUMBER = r"[-+]?(?:\d[\d.,']*|[.,]\d+)(?:[eE][-+]?\d+)?"
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,'])\d{3})(?:\1\d{3})*")


class AmbiguousNumberError(ValueError):
    """The text is a number under two conventions."""


def read_number(text: str, decimal: str | None = None) -> float:
    """Read a finite number with a decimal point, a decimal comma or thousands separators.

    `decimal` is the decimal mark if something else settles it. Without it a point is a decimal
    point, and a comma is read only where it has one meaning.
    """
    if not re.fullmatch(NUMBER, text):
        raise UnreadableError(f"'{text}' is not a number")
    digits, _, power = text.lstrip("+-").lower().partition("e")
    marks = [mark for mark in digits if not mark.isdigit()]
    if len(marks) == 1 and marks != ["'"]:
        mark = marks[0]
        if _GROUPED.fullmatch(digits) and not power:
            if decimal is None and mark == ",":
                raise AmbiguousNumberError(
                    f"'{text}' is ambiguous; write {text.replace(',', '')} or "
                    f"{text.replace(',', '.')}"
                )
            if decimal not in (None, mark):
                digits = digits.replace(mark, "")
        digits = digits.replace(",", ".")
    elif marks:
        whole, fraction = digits, ""
        if marks[-1] != marks[0]:
            whole, _, fraction = digits.rpartition(marks[-1])
        if not _GROUPED.fullmatch(whole):
            raise UnreadableError(f"'{text}' is not a number")
        digits = f"{whole.replace(marks[0], '')}.{fraction}"
    value = float(f"{digits}e{power or 0}")
    if not math.isfinite(value):
        raise UnreadableError(f"'{text}' is too large")
    return -value if text.startswith("-") else value
