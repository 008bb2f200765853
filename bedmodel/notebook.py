"""Results and studies in a notebook: as tables, and as xarray datasets."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import Field, fields, is_dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from bedmodel.display import figures, printable, show
from bedmodel.errors import InputError

if TYPE_CHECKING:
    import xarray

#: A table of a study's points shows this many of them.
MOST_ROWS = 30
_SAID_APART = ("answer", "warnings")


def _text(value: object, unit: str | None = None) -> str:
    """A value in engineering units if its SI unit is known, and else as it is."""
    if isinstance(value, float):
        return figures(value) if unit is None else show(value, unit)
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {_text(item)}" for name, item in value.items())
    if is_dataclass(value):
        return _text({item.name: getattr(value, item.name) for item in _shown(value)})
    if isinstance(value, tuple | list):
        return ", ".join(map(_text, value)) if len(value) <= 6 else f"{len(value)} values"
    return "" if value is None else str(value)


def _shown(record: Any) -> Iterator[Field[Any]]:
    return (item for item in fields(record) if item.repr and item.name not in _SAID_APART)


def _cell(record: object, item: Field[Any]) -> str:
    return _text(getattr(record, item.name), item.metadata.get("units") or None)


def _tagged(tag: str, text: str) -> str:
    return f'<{tag} style="text-align: left">{escape(printable(text))}</{tag}>'


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]], count: int) -> str:
    """A table of some rows, out of `count`."""
    lines = ["".join(_tagged("th", name) for name in header)] if header else []
    body = ["".join(_tagged("td", _text(cell)) for cell in row) for row in rows]
    rest = _tagged("p", f"and {count - len(body)} more rows") if count > len(body) else ""
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines + body)}</table>{rest}"


class InNotebook:
    """A dataclass that shows its answer, its warnings and its values. Bare numbers are in SI."""

    def _repr_html_(self) -> str:
        pairs, tables = [], []
        for item in _shown(self):
            value = getattr(self, item.name)
            if isinstance(value, tuple) and value and is_dataclass(value[0]):
                columns = list(_shown(value[0]))
                rows = ([_cell(row, column) for column in columns] for row in value[:MOST_ROWS])
                tables.append(html_table([column.name for column in columns], rows, len(value)))
            elif text := _cell(self, item):
                pairs.append((item.name, text))
        answer = [_tagged("p", text) for text in [getattr(self, "answer", "")] if text]
        warnings = [_tagged("p", f"warning: {text}") for text in getattr(self, "warnings", ())]
        return "".join([*answer, *warnings, html_table((), pairs, len(pairs)), *tables])


def new_dataset(variables: Mapping[str, Any], attributes: Mapping[str, object]) -> "xarray.Dataset":
    """An xarray Dataset. xarray is no dependency of ours."""
    try:
        import xarray
    except ImportError:
        raise InputError("to_xarray needs xarray; install it: pip install xarray") from None
    return xarray.Dataset(variables, attrs=attributes)
