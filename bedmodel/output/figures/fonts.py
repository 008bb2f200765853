"""Finding installed fonts for the characters that the figures' own font lacks."""

from collections.abc import Iterator
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_OWN_FONT = "DejaVu Sans"
#: These fonts claim every character, and draw a box for each.
_BOX_FONTS = ("Last Resort", "LastResort", "Adobe Blank")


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


def choose_fonts(figure: Figure) -> str:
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
