"""The pieces of an HTML page. All text passes through `safe`."""

import base64
from collections.abc import Callable, Iterable
from html import escape

from matplotlib.figure import Figure

from bedmodel.display import printable
from bedmodel.errors import BedModelError
from bedmodel.output.figures.canvas import prepare_text, rendered
from bedmodel.output.text.tables import Rows

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 52rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6em; line-height: 1.2; margin: 0 0 .3em; overflow-wrap: anywhere; }
h2 { font-size: 1.1em; color: #005a8c; border-bottom: 1.5px solid; margin: 1.4em 0 .3em;
     break-after: avoid; }
p { margin: .5em 0; }
table { border-collapse: collapse; width: 100%; margin: .3em 0; }
td, th { text-align: left; vertical-align: top; padding: .1em .7em .1em 0;
         border-bottom: 1px solid #e4e4e4; }
td:first-child { color: #444; }
.pairs td:first-child { width: 42%; white-space: pre-wrap; }
.pairs td { overflow-wrap: anywhere; }
.beside { display: grid; grid-template-columns: 1fr 1fr; gap: 0 2em; }
.beside > * { min-width: 0; }
.beside .pairs td:first-child { width: 48%; }
.answer { font-size: 1.15em; font-weight: 600; }
.fields { display: flex; gap: 1.5em; margin: .6em 0; color: #444; }
.fields div { flex: 1; display: flex; gap: .5em; min-width: 0; }
.fields strong { flex: 1; border-bottom: 1px solid; color: #1a1a1a; overflow-wrap: anywhere; }
svg { display: block; width: 100%; }
.bar { display: inline-block; border-top: .7em solid #0072b2; }
.barred td:last-child { width: 26%; }
img { display: block; max-width: 100%; max-height: 44rem; margin: .4em auto; }
ul { border-left: 4px solid #d55e00; padding-left: 1.6em; margin: .5em 0; }
.note { color: #555; font-size: .9em; }
section, tr, .beside { break-inside: avoid; }
.long section { break-inside: auto; }
@media screen and (max-width: 40rem) { .beside { display: block; } body { font-size: 13px; } }
@page { margin: 14mm 16mm; @bottom-right { content: counter(page) " / " counter(pages);
        font: 8pt sans-serif; color: #555; } }
@media print { body { margin: 0; padding: 0; font-size: 9pt; line-height: 1.35; max-width: none; }
               img { max-height: 120mm; } svg { max-height: 105mm; }
               .order { font-size: 8.3pt; line-height: 1.25; break-after: page; }
               .order h2 { margin-top: .9em; } }
"""


def safe(words: str) -> str:
    """Any text as it may stand in a page."""
    return escape(printable(words))


def _row(cells: Iterable[str], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"


def table(rows: Rows, headed: bool = False) -> str:
    """Pairs of a label and a value, or else a grid whose first row is its heading."""
    lines = [
        _row(map(safe, row), "th" if headed and index == 0 else "td")
        for index, row in enumerate(rows)
    ]
    return f'<table class="{"grid" if headed else "pairs"}">{"".join(lines)}</table>'


def barred_table(heading: tuple[str, ...], rows: Rows, shares: Iterable[float]) -> str:
    """A grid in which each row ends in a bar. The longest bar fills its column."""
    lengths = list(shares)
    lines = [_row([*map(safe, heading), ""], "th")]
    for row, share in zip(rows, lengths, strict=True):
        bar = f'<span class="bar" style="width: {100 * share / max(lengths):.1f}%"></span>'
        lines.append(_row([*map(safe, row), bar], "td"))
    return f'<table class="barred">{"".join(lines)}</table>'


def text(words: str) -> str:
    """A paragraph."""
    return f"<p>{safe(words)}</p>"


def note(words: str) -> str:
    """A paragraph in small print."""
    return f'<p class="note">{safe(words)}</p>'


def listed(warnings: Iterable[str]) -> str:
    """Some warnings, or nothing."""
    items = "".join(f"<li>{safe(warning)}</li>" for warning in warnings)
    return f"<ul>{items}</ul>" if items else ""


def answer(words: str) -> str:
    """The sentence that a page starts with."""
    return f'<p class="answer">{safe(words)}</p>'


def fields(rows: Rows) -> str:
    """Labelled lines, on which an empty value is left to be written by hand."""
    boxes = (f"<div>{safe(name)}<strong>{safe(value)}</strong></div>" for name, value in rows)
    return f'<div class="fields">{"".join(boxes)}</div>'


def picture(figure: Figure, description: str) -> str:
    """A figure without its title, held in the page itself."""
    figure.suptitle("")
    prepare_text(figure)
    data = base64.b64encode(rendered(figure, "png")).decode()
    return f'<img alt="{safe(description)}" src="data:image/png;base64,{data}">'


def section(title: str, *parts: str) -> str:
    """A heading and what belongs to it."""
    return f"<section><h2>{safe(title)}</h2>\n" + "\n".join(parts) + "</section>"


def attempted(title: str, parts: Callable[[], Iterable[str]]) -> str:
    """A section that needs further solves, or the reason why those failed."""
    try:
        return section(title, *parts())
    except BedModelError as error:
        return section(title, text(f"Not available: {error}."))


def breakable(long_section: str) -> str:
    """A section that may run on to the next printed page."""
    return f'<div class="long">{long_section}</div>'


def beside(left: Iterable[str], right: Iterable[str]) -> str:
    """Two columns of sections."""
    return f'<div class="beside"><div>{"".join(left)}</div><div>{"".join(right)}</div></div>'


def order_pages(parts: Iterable[str]) -> str:
    """What is needed to order. It is printed closely, and what follows starts a new page."""
    return '<div class="order">' + "\n".join(parts) + "</div>"
