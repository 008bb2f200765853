"""The warnings about figures."""

from bedmodel.notices import Code

MISSING_GLYPHS = Code(
    "missing-glyphs",
    "No installed font has some characters of a figure's text, so they are drawn as boxes.",
    "Install a font that has them, or change the title.",
)
