"""What all figures share: their look, their fonts, and how they are saved."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from bedmodel.output.figures.plain_matplotlib import default_style

# isort: split
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.typing import ArrayLike

from bedmodel.basics import Array
from bedmodel.display import column_unit, printable, unit_for
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.output import codes
from bedmodel.output.files.writing import PathLike, check_target, write_bytes

#: Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
#: The options that put a legend to the right of its panel.
BESIDE = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
#: Where each format records the program that made it.
_MAKER_KEYS = {"png": "Software", "svg": "Creator", "pdf": "Creator"}
_MAKER = "bedmodel, with Matplotlib"
_LARGEST_FIGURE = 50_000_000
_OWN_FONT = "DejaVu Sans"
#: These fonts claim every character, and draw a box for each.
_BOX_FONTS = ("Last Resort", "LastResort", "Adobe Blank")


def new_figure(
    title: str, rows: int, columns: int = 1, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. The title is plain text, whatever it holds."""
    size = options.pop("size", (7.5 if columns == 1 else 10, 1.6 + 2.2 * rows))
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(textwrap.fill(printable(title), 80, max_lines=3), parse_math=False)
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).ravel())
    for panel in axes:
        panel.set_prop_cycle(color=COLOURS)
        panel.grid(color="#000000", alpha=0.1)
        panel.ticklabel_format(useOffset=False)
    return figure, axes


def legend(panel: Axes, **options: Any) -> None:
    """A legend whose entries are plain text."""
    for text in panel.legend(fontsize="small", **options).get_texts():
        text.set_parse_math(False)


def on_axis(values: ArrayLike, unit: str) -> Array:
    """SI values for an axis whose label comes from `headed`."""
    _, scale, zero = column_unit(unit)
    return (np.asarray(values, np.float64) - zero) / scale


def degrees(kelvin: ArrayLike) -> Array:
    """Temperatures for an axis, in °C or °F."""
    return on_axis(kelvin, "K")


def for_axis(values: ArrayLike, name: str, unit: str) -> tuple[Array, str]:
    """SI values in a unit that suits their size, and the label of their axis."""
    numbers = np.asarray(values, float)
    shown, scale, zero = unit_for(float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0)), unit)
    return (numbers - zero) / scale, f"{name}, {shown}" if shown else name


def check_figure_path(path: PathLike) -> Path:
    """Refuse a path that is not for a picture, or that holds anything but a figure of ours."""
    if Path(path).suffix.lower()[1:] not in _MAKER_KEYS:
        raise InputError(f"cannot draw to {path}; end the name in .png, .svg or .pdf")

    def is_ours(old: Path) -> bool:
        return old.stat().st_size < _LARGEST_FIGURE and _MAKER.encode() in old.read_bytes()

    return check_target(path, "a figure that bedmodel drew", is_ours)


def _lacking(font_file: str, characters: set[str]) -> set[str]:
    font = font_manager.get_font(font_file)
    return {character for character in characters if not font.get_char_index(ord(character))}


def _file_of(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def installed_fonts() -> Iterator[font_manager.FontEntry]:
    """Every upright font, also those that came after Matplotlib made its list."""
    manager = font_manager.fontManager
    listed = {entry.fname for entry in manager.ttflist}
    for file in sorted(set(font_manager.findSystemFonts()) - listed):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(file)
    for entry in sorted(manager.ttflist, key=lambda entry: entry.name):
        if entry.style == "normal" and not entry.name.startswith(_BOX_FONTS):
            yield entry


def _choose_fonts(figure: Figure) -> str:
    """Give each text of a figure the fonts that it needs. Return the characters that none has."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    characters = "".join(text.get_text() for text in texts).replace("\n", "")
    missing = _lacking(_file_of(_OWN_FONT), set(characters))
    if not missing:
        return ""
    families = [_OWN_FONT]
    for entry in installed_fonts():
        with suppress(OSError, RuntimeError):  # a font that is damaged, or has been removed
            if _lacking(entry.fname, missing) != missing and entry.name not in families:
                missing = _lacking(_file_of(entry.name), missing)
                families.append(entry.name)
        if not missing:
            break
    for text in texts:
        text.set_fontfamily(families)
    return "".join(character for character in dict.fromkeys(characters) if character in missing)


def prepare_text(figure: Figure) -> str:
    """Make all text of a figure fit to draw. Return the characters that no font has."""
    with default_style():
        for text in figure.findobj(Text):
            text.set_text(printable(text.get_text()).replace("\t", " "))
        return _choose_fonts(figure)


def rendered(figure: Figure, kind: str) -> bytes:
    """A figure as the bytes of a file."""
    image = io.BytesIO()
    with default_style(), warnings.catch_warnings():
        # `save_figure` words these once, where Matplotlib would warn of each character.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure.savefig(image, format=kind, dpi=130, metadata={_MAKER_KEYS[kind]: _MAKER})
    return image.getvalue()


def save_figure(figure: Figure, path: PathLike) -> list[Notice]:
    """Write a figure in the format that the path's ending names, and return its warnings."""
    target = check_figure_path(path)
    missing = prepare_text(figure)
    write_bytes(target, rendered(figure, target.suffix.lower()[1:]))
    if not missing:
        return []
    text = (
        f"{target} shows boxes for '{missing[:20]}', which no installed font has; install one "
        "that does (Noto covers most scripts), or change the title"
    )
    return [codes.MISSING_GLYPHS(text)]
