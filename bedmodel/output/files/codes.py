"""The warnings about files."""

from bedmodel.notices import Code

CLOSURES_CHANGED = Code(
    "closures-changed",
    "A stored result is run again with other closures than those that made it.",
    "Add the `--set` options that the text gives, or accept the present defaults.",
)
