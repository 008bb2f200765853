"""A case as the page holds it: a text, and the settings that its fields have made."""

import shlex
from dataclasses import dataclass, replace
from pathlib import Path

from bedmodel.case.examples import example_path
from bedmodel.case.reading import parse_settings, read_case
from bedmodel.case.schema import Case
from bedmodel.display import shown_system
from bedmodel.errors import InputError
from bedmodel.output.files.case_files import plain_case_text


@dataclass(frozen=True)
class Draft:
    """`name` is the file that holds the `text`, once the command `source` has been run."""

    name: str
    text: str
    source: str = ""
    settings: tuple[tuple[str, str], ...] = ()
    #: Counts the cases that a page has opened, so that no field can set a key of a later one.
    opening: int = 0

    @classmethod
    def shipped(cls, name: str) -> "Draft":
        """One of the examples."""
        path = example_path(name)
        return cls(path.name, path.read_text("utf-8"), f"bedmodel example {path.stem}")

    @classmethod
    def typed(cls, name: str, text: str) -> "Draft":
        """A text that no file holds yet."""
        return cls(name, text, f"# Download the case as {name}.")

    @property
    def stem(self) -> str:
        """The name for a download, which is never that of a case with other numbers."""
        stem = Path(self.name).stem
        return f"{stem.removesuffix('-edited')}-edited" if self.settings else stem

    def case(self) -> Case:
        """Read it as the command line would, with the same messages."""
        values = parse_settings(f"{key}={text}" for key, text in self.settings)
        return read_case(self.text.encode(errors="replace"), Path(self.name), values)

    def written(self) -> str:
        """The text with the settings in it. Only without any does it keep its comments."""
        return plain_case_text(self.case()) if self.settings else self.text

    def command(self, verb: str, *options: str) -> str:
        """The lines for a terminal that give the same answer."""
        settings = [word for pair in self.settings for word in ("--set", "=".join(pair))]
        units = ["--units", "us"] * (shown_system() == "us")
        line = shlex.join(["bedmodel", verb, self.name, *settings, *options, *units])
        return f"{self.source}\n{line}".strip()

    def culprit(self) -> str:
        """The key to show a fault beside: the last without which it reads, or else the last."""
        for setting in reversed(self.settings):
            try:
                replace(self, settings=tuple(s for s in self.settings if s != setting)).case()
            except InputError:
                continue
            return setting[0]
        return self.settings[-1][0] if self.settings else ""
