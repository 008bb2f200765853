"""The section [columns], and its formulas: arithmetic on the numbers in a table's columns."""

import ast
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.sigmas import flattened
from bedmodel.case.values import KeyedValues, Reader

LONGEST_FORMULA, MOST_BRACKETS, MOST_STEPS = 1000, 20, 100
#: A header in braces, which may hold a pair itself, as T_{in} does.
COLUMN = re.compile(r"\{((?:[^{}]|\{[^{}]*\})*)\}")
_OPERATORS: dict[type, Callable[..., Array]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}
_FUNCTIONS: dict[str, Callable[..., Array]] = {
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp": np.exp,
    "ln": np.log,
    "log": np.log,
    "log10": np.log10,
}
_NOT_ARITHMETIC = (
    "the formula is not arithmetic; write numbers with a decimal point, headers in braces, "
    "+ - * / ^, brackets, pi, sqrt, cbrt, exp, ln and log10, like = 50 * sqrt({Orifice (kPa)})"
)


@dataclass(frozen=True)
class Formula:
    """`columns` are the headers that it names. In its `tree` they are _0, _1 and so on."""

    text: str
    columns: tuple[str, ...]
    tree: ast.expr

    @property
    def has_bare_log(self) -> bool:
        """Whether it says log, which is natural here and decimal in a spreadsheet."""
        return any(isinstance(node, ast.Name) and node.id == "log" for node in ast.walk(self.tree))

    def of(self, numbers: Sequence[Array]) -> Array:
        """Its values, from the numbers of its columns. They are NaN where it has none."""
        names = {f"_{index}": column for index, column in enumerate(numbers)}
        with np.errstate(all="ignore"):
            return _value(self.tree, names | {"pi": np.array(np.pi)}, 0)


def _value(node: ast.expr, names: Mapping[str, Array], depth: int) -> Array:
    if depth > MOST_STEPS:
        raise ValueError(f"the formula is too deep; give it at most {MOST_STEPS} steps")
    step: Callable[..., Array]
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            step, parts = partial(np.array, float(str(number))), []
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            step, parts = _OPERATORS[type(operator)], [left, right]
        case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
            step, parts = _OPERATORS[type(operator)], [operand]
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            step, parts = _FUNCTIONS[name], [argument]
        case _:
            raise ValueError(_NOT_ARITHMETIC)
    operands = [_value(part, names, depth + 1) for part in parts]
    # A step that fails stays blank, though 1/∞ and NaN to the power of 0 would be numbers.
    value = step(*operands)
    return np.where(np.isfinite(value + 0 * sum(operands)), value, np.nan)


def is_formula(entry: str) -> bool:
    """Whether an entry is a formula, and not a meaning."""
    return entry.lstrip().startswith("=") or bool(COLUMN.search(entry[:LONGEST_FORMULA]))


def read_formula(text: str) -> Formula:
    """Read a formula, with or without its equals sign. Nothing in it is ever run as Python."""
    if len(text) > LONGEST_FORMULA:
        raise ValueError(f"the formula is too long; give it at most {LONGEST_FORMULA} characters")
    text = text.strip().removeprefix("=").strip()
    columns = tuple(dict.fromkeys(header.strip() for header in COLUMN.findall(text)))
    if not re.fullmatch(r"[a-zA-Z0-9.+\-−*×/^() \t]+", COLUMN.sub("0", text)):
        raise ValueError(_NOT_ARITHMETIC)
    code = COLUMN.sub(lambda found: f" _{columns.index(found[1].strip())} ", text)
    if max(accumulate((mark == "(") - (mark == ")") for mark in code)) > MOST_BRACKETS:
        raise ValueError(f"the formula is too deep; nest at most {MOST_BRACKETS} brackets")
    code = code.lower().replace("^", "**").replace("×", "*").replace("−", "-")
    try:
        # A space after each number keeps the parser from reading 1if or 0x10 in its own way.
        tree = ast.parse(re.sub(r"(?<=[\d.])(?=[a-df-z]|e[a-z])", " ", code).strip(), mode="eval")
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(_NOT_ARITHMETIC) from None
    formula = Formula(text, columns, tree.body)
    formula.of([np.ones(1)] * len(columns))
    return formula


@dataclass(frozen=True)
class ColumnEntries(Reader):
    """Reads the section. What an entry means is settled when a table is read."""

    unit = None

    def __call__(self, value: object) -> KeyedValues[str] | None:
        if not isinstance(value, Mapping):
            raise ValueError(
                'it must be a section, with lines like "PT-12" = "pressure_drop [psi]"'
            )
        entries = {}
        for key, entry in flattened(value):
            if isinstance(entry, bool) or not isinstance(entry, str | int | float) or entry == "":
                raise ValueError(f'"{key}": give a meaning, a formula or "ignore", in quotes')
            entries[key] = str(entry)
            try:
                if is_formula(entries[key]):
                    read_formula(entries[key])
            except ValueError as error:
                raise ValueError(f'"{key[:80]}": {error}') from None
        return KeyedValues(entries.items()) or None
