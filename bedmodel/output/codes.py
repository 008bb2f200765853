"""The warnings about figures and files."""

from bedmodel.notices import Code

MISSING_GLYPHS = Code(
    "missing-glyphs",
    "No installed font has some characters of a figure's text, so they are drawn as boxes.",
    "Install a font that has them, or change the title.",
)
CLOSURES_CHANGED = Code(
    "closures-changed",
    "A stored result is run again with other closures than those that made it.",
    "Add the `--set` options that the text gives, or accept the present defaults.",
)
