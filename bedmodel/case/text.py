"""Text files in the encodings that people save them in."""

import codecs
import json
import re
from pathlib import Path

from bedmodel.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
#: Code pages that a file does not declare. The one that gives it a degree sign is taken.
_CODE_PAGES = ("cp1252", "gbk", "cp932", "cp949", "big5", "cp850", "mac-roman")
_DEGREES = re.compile("[°º] ?[CFcf]|℃")
_PIECE = 1 << 20


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    if len(data) > limit:
        raise InputError(f"{path} is over the limit of {limit // 10**6} MB; is it the right file?")
    return data


def _decodes(data: bytes, encoding: str) -> bool:
    """Whether all of the data are text in an encoding. A large file is never held twice."""
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), _PIECE):
            if "\0" in decoder.decode(data[start : start + _PIECE]):
                return False
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def encoding_of(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 or UTF-32; or else the code page that shows °C; or else cp1252."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    if not encodings:
        head = data[:100_000]
        pages = [page for page in _CODE_PAGES if _DEGREES.search(head.decode(page, "replace"))]
        encodings = ["utf-8", *pages, "cp1252"]
    for encoding in encodings:
        if _decodes(data, encoding):
            return encoding
    raise InputError(f"{name} is not text in a known encoding; save it as UTF-8")


def decode(data: bytes, name: str) -> str:
    """Decode text, with any line ends."""
    text = data.decode(encoding_of(data, name))
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def toml_string(text: str) -> str:
    """A text in TOML's quotes, which take neither JSON's surrogate pairs nor a bare DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
