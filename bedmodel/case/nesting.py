"""TOML that is nested far deeper than any case, and would cost its parser gigabytes."""

import re

#: The deepest key, wall.jacket.fluid.density.value, has 5 parts.
DEEPEST = 12
MOST_SECTIONS = 2000
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5})?'
    r"|'''(?:[^']++|'(?!''))*+(?:'{3,5})?"
    r'|"(?:[^"\\\n]++|\\[^\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{DEEPEST}}}")
#: A bracket, a dotted key, or the header of a section.
_STRUCTURE = re.compile(
    r"(?P<name>^[ \t]*+\[\[?[\w. \t-]++\]\]?[ \t]*+$|\.[\w. \t-]*+=)|\.[\w. \t-]*+|[\[\]{}]",
    re.MULTILINE,
)


def _blank(found: re.Match[str]) -> str:
    return ("" if found[0].startswith("#") else "x") + "\n" * found[0].count("\n")


def too_nested(text: str) -> tuple[int, str] | None:
    """The line at which TOML passes a limit, and the fault with its cure."""
    bare = _TEXT_OR_COMMENT.sub(_blank, text)

    def at(found: re.Match[str], fault: str) -> tuple[int, str]:
        return bare.count("\n", 0, found.start()) + 1, f"{fault}; compare `bedmodel example`"

    if long_key := _LONG_KEY.search(bare):
        return at(long_key, f"a key has over {DEEPEST} dotted parts, and no key of a case has")
    depth = sections = 0
    for mark in _STRUCTURE.finditer(bare):
        depth = max(depth + (mark[0] in ("[", "{")) - (mark[0] in ("]", "}")), 0)
        sections += bool(mark["name"]) or mark[0] == "{"
        if depth > DEEPEST:
            return at(mark, f"brackets are open over {DEEPEST} deep, and a case needs 5 at most")
        if sections > MOST_SECTIONS:
            return at(mark, f"there are over {MOST_SECTIONS} sections and dotted keys")
    return None
