"""Reading a case file, and showing its errors with their lines."""

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from bedmodel.case import keys
from bedmodel.case.faults import Fault
from bedmodel.case.schema import Case, CaseError
from bedmodel.case.sections import key_name
from bedmodel.case.text import decode, read_bytes
from bedmodel.display import printable
from bedmodel.errors import InputError

Completion = Callable[[dict[str, Any]], dict[str, Any]]

LARGEST_FILE = 2_000_000
_HEADER = re.compile(r"\s*\[([^\[\],]{1,200})\]\s*(?:#.*)?")
_ENTRY = re.compile(r"\s*+([\w.\"' -]++)=(.*)")
_MOST_SYNTAX_ERRORS = 20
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


def load_case(path: str | os.PathLike[str], values: Mapping[str, object] | None = None) -> Case:
    """Read a TOML case file.

    Parameters
    ----------
    path : str or path
        The file.
    values : mapping, optional
        Dotted keys to set, as `--set` does. A bare number is in SI, a text carries its unit, and
        None removes the key.

    Returns
    -------
    Case
        The case, in SI and kelvin.

    Raises
    ------
    InputError
        If the file cannot be read; or with each of its faults: the line, the key and the cure.

    Examples
    --------
    >>> with open("tube.toml", "w") as file:
    ...     print('tube = { diameter = "24 mm", heated_length = "1 m" }', file=file)
    ...     print('flow = { velocity = 0.1, inlet_temperature = "40 C" }', file=file)
    ...     print('fluid = { name = "water" }', file=file)
    >>> bedmodel.load_case("tube.toml", {"flow.velocity": "20 cm/s"}).flow.velocity
    0.2
    """
    return read_file(Path(path), values)


def read_file(path: Path, values: Mapping[str, object] | None, complete: Completion = dict) -> Case:
    """The case in a file. `complete` may add to its raw data before they are checked."""
    if (content := read_bytes(path, LARGEST_FILE)).startswith(b"\x89HDF"):
        raise InputError(f"{path} is a result file; its case is load_result(path).case")
    return read_case(content, path, values, complete)


def read_case(
    content: bytes,
    path: Path,
    values: Mapping[str, object] | None = None,
    complete: Completion = dict,
) -> Case:
    """The case in the content of a file. `path` is for the messages."""
    lines = decode(content, str(path)).split("\n")
    data, reports, unparsed = _parse(lines, path)
    try:
        case = Case(**complete(keys.put(data, values or {})))
    except CaseError as error:
        places = _key_lines(lines)
        changed = {keys.full_key(key) for key in values or {}}
        for fault in error.faults:
            if fault.key in changed:
                reports.append((0, f"--set {fault.key}: {fault.text}"))
            elif places.get(fault.key) not in unparsed:
                reports.append(_report(fault, path, lines, places))
    if reports:
        raise InputError("\n".join(text for _, text in sorted(reports)))
    return case


def parse_settings(settings: Iterable[str]) -> dict[str, object]:
    """Read KEY=VALUE texts. A value is TOML or bare text, and `none` removes the key."""
    values: dict[str, object] = {}
    for setting in settings:
        try:
            setting.encode()
        except UnicodeEncodeError:
            raise InputError(
                f"--set {printable(setting)}: it holds a byte that is not UTF-8; set the terminal "
                "to UTF-8, or put the value into the case file"
            ) from None
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or not text:
            raise InputError(f"--set {setting}: write KEY=VALUE, like flow.velocity=0.2m/s")
        key = keys.full_key(key)
        if (nested := _too_nested(text)) and key != "title":
            raise InputError(f"--set {key}: {nested[1]}")
        try:
            values[key] = text if nested else tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            values[key] = None if text.lower() == "none" else text
        if key == "title" and not isinstance(values[key], str):
            values[key] = text
    return values


def _parse(lines: list[str], path: Path) -> tuple[dict[str, Any], list[tuple[int, str]], set[int]]:
    """The data, a report for each line that is not TOML, and the numbers of those lines."""
    patched, reports = list(lines), dict[int, str]()
    while True:
        if nested := _too_nested(whole := "\n".join(patched)):
            raise InputError(f"{path}, line {nested[0]}: {nested[1]}")
        try:
            return tomllib.loads(whole), list(reports.items()), set(reports)
        except tomllib.TOMLDecodeError as error:
            reason, _, place = str(error).partition(" (at ")
        except ValueError:
            raise InputError(f"{path} is not a case file; compare `bedmodel example`") from None
        found = re.match(r"line (\d+)", place)
        number = int(found[1]) if found else len(lines)
        entry = _ENTRY.fullmatch(lines[number - 1])
        value = entry[2].partition("#")[0].strip() if entry else ""
        unquoted = bool(value) and not re.search(r"[\"\[{\\]", value) and "overwrite" not in reason
        text = f"this is not TOML ({reason}); write each line as key = value or [section]"
        if "overwrite" in reason or "twice" in reason:
            text = "this is given twice; keep one"
        elif unquoted:
            value = value.strip("“”„‘’'")
            text = f'put the value in plain quotes: "{value}"'
        key = next((key for key, at in _key_lines(lines).items() if at == number), "")
        repeated = number in reports
        reports.setdefault(number, _report(Fault(key, text), path, lines, {key: number})[1])
        if not (entry and unquoted) or repeated or len(reports) > _MOST_SYNTAX_ERRORS:
            raise InputError("\n".join(reports.values()))
        patched[number - 1] = f'{entry[1]}= "{value}"'


def _key_lines(lines: list[str]) -> dict[str, int]:
    """The line on which each dotted key or section is written."""

    def parts(text: str) -> list[str]:
        return [key_name(part.strip(" \"'")) for part in text.split(".")]

    places: dict[str, int] = {}
    section: list[str] = []
    for number, line in enumerate(lines, 1):
        if header := _HEADER.fullmatch(line):
            section = parts(header[1])
            places.setdefault(".".join(section), number)
        elif entry := _ENTRY.fullmatch(line):
            places[".".join(section + parts(entry[1]))] = number
    return places


def _report(fault: Fault, path: Path, lines: list[str], places: dict[str, int]) -> tuple[int, str]:
    """Word a fault at the line of its key, or else of its section."""
    key, text = fault.key, f"{fault.key}: {fault.text}" if fault.key else fault.text
    while key and key not in places:
        key = key.rpartition(".")[0]
    if (number := places.get(key)) is None:
        return len(lines) + 1, f"{path}: {text}"
    return number, f"{path}, line {number}: {text}\n    {lines[number - 1].strip()[:120]}"


def _blank(found: re.Match[str]) -> str:
    return ("" if found[0].startswith("#") else "x") + "\n" * found[0].count("\n")


def _too_nested(text: str) -> tuple[int, str] | None:
    """The line at which TOML is so nested that parsing would cost gigabytes, and the cure."""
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
