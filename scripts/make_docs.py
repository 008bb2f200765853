"""Renew the generated parts of the docs, and their figures by running their commands.

python scripts/make_docs.py [--tables]     --tables leaves the figures as they are
"""

import inspect
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import bedmodel
from bedmodel import closures, notices, validate
from bedmodel.closures.registry import KINDS
from bedmodel.output.text.catalogue import closure_rows, reference_rows
from bedmodel.output.text.lab_tables import validation_rows
from bedmodel.solver.results.result import DATASETS, SCALARS
from bedmodel.tables import quantities

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def column_rows():
    rows = [("column", "SI unit", "other names")]
    for name in dict.fromkeys([*quantities.ALIASES, *quantities.READINGS]):
        others = ", ".join(quantities.ALIASES.get(name, "").split())
        rows.append((f"`{name}`", quantities.unit_of(name) or "", others))
    return rows


def formula_rows():
    every = [closure for kind in KINDS for closure in closures.of_kind(kind)]
    texts = (" ".join(inspect.getdoc(c.function).replace("*", r"\*").split()) for c in every)
    rows = [(f"{c.kind} `{c.name}`", text) for c, text in zip(every, texts, strict=True)]
    return [("closure", "formula"), *rows]


def evidence_rows():
    return [
        row if row[1] else (f"**{row[0].capitalize()}**", "", "")
        for row in validation_rows(validate())
    ]


def every_code():
    folders = sorted(
        path.parent.relative_to(ROOT) for path in (ROOT / "bedmodel").rglob("codes.py")
    )
    folders.sort(key=lambda folder: "solver" not in folder.parts)
    modules = [import_module(".".join([*folder.parts, "codes"])) for folder in folders]
    return [c for m in (*modules, notices) for c in vars(m).values() if isinstance(c, notices.Code)]


def parameter_rows():
    every = [closure for kind in KINDS for closure in closures.of_kind(kind)]
    rows = [(f"`{p.name}`", f"`{c.name}`", p.meaning) for c in every for p in c.parameters]
    return [("parameter in `[models]`", "of the closure", "meaning"), *rows]


def public_objects():
    """Each public function and class by its name, and the methods that `Case` adds."""
    found = {name: getattr(bedmodel, name) for name in bedmodel.__all__ if name != "__version__"}
    for name, method in vars(bedmodel.Case).items():
        if inspect.isfunction(method) and not name.startswith("_"):
            found[f"Case.{name}"] = method
    return dict(sorted(found.items()))


def arguments_of(item):
    """The arguments that a user passes. An error or a result is made by the package alone."""
    if inspect.isclass(item):
        return arguments_of(item.__init__) if item is bedmodel.Case else []
    given = inspect.signature(item).parameters.values()
    return [p.replace(annotation=p.empty) for p in given if p.name != "self"]


def docstring_sections(item):
    """A numpydoc docstring's sections by their headings. The opening prose has none."""
    prose, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item), flags=re.MULTILINE)
    texts = [text.strip() for text in (prose, *rest[1::2])]
    return dict(zip(["", *rest[::2]], texts, strict=True))


def entries(section):
    """The name, the type and the meaning of each entry in a section."""
    for head, body in re.findall(r"^(\S.*)((?:\n+ .*)*)", section, re.MULTILINE):
        name, _, kind = head.partition(" : ")
        yield name, kind, " ".join(body.split())


def _entry_line(name, kind, meaning):
    return f"- `{name}`" + (f" ({kind})" if kind else "") + (f": {meaning}" if meaning else "")


def api_lines():
    """The reference: an index, and then each docstring as Markdown."""
    index, lines = [], []
    for name, item in public_objects().items():
        sections = docstring_sections(item)
        link = f"[`{name}`](#{name.lower().replace('.', '')})"
        index.append((link, sections[""].partition("\n")[0]))
        lines += ["", f"## {name}"]
        if arguments := arguments_of(item):
            lines += ["", f"`{name}{inspect.Signature(arguments)}`"]
        for heading, text in sections.items():
            lines += ["", f"**{heading}**", ""] if heading else [""]
            if heading == "Examples":
                lines += ["```pycon", text, "```"]
            elif heading in ("Parameters", "Attributes", "Returns", "Raises"):
                lines += [_entry_line(*entry) for entry in entries(text)]
            else:
                lines.append(text)
    return [*table_lines(("name", "what"), *index), *lines]


TABLES = {
    "codes": lambda: [
        ("code", "meaning", "what to do"),
        *((f"`{code.name}`", code.meaning, code.cure) for code in every_code()),
    ],
    "parameters": parameter_rows,
    "closures": closure_rows,
    "formulas": formula_rows,
    "references": reference_rows,
    "columns": column_rows,
    "validation": evidence_rows,
    "summary": lambda: [
        ("key", "unit", "meaning"),
        *(
            (f"`{name}`", about["file_units"], about["long_name"])
            for name, about in SCALARS.items()
        ),
    ],
    "datasets": lambda: [
        ("dataset", "unit", "axis", "meaning"),
        *(
            (f"`{name}`", about["units"], about["axis"].replace("scale", name), about["long_name"])
            for name, about in DATASETS.items()
        ),
    ],
}


def table_lines(header, *rows):
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return [lines[0], "|" + "---|" * len(header), *lines[1:]]


def renewed(text):
    """A page with its generated parts made anew."""

    def part(match):
        lines = api_lines() if match[1] == "api" else table_lines(*TABLES[match[1]]())
        return "\n".join([f"<!-- generated: {match[1]} -->", *lines, "<!-- end -->"])

    return re.sub(r"<!-- generated: (\w+) -->.*?<!-- end -->", part, text, flags=re.DOTALL)


def commands(text):
    """The arguments of each command that a page shows, with the lines shown of its output."""
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for entry in block.split("$ bedmodel ")[1:]:
            command, *shown = entry.splitlines()
            yield shlex.split(command), [line for line in shown if line != "..."]


if __name__ == "__main__":
    for page in PAGES:
        text = renewed(page.read_text("utf-8"))
        page.write_text(text, "utf-8")
        if "--tables" in sys.argv:
            continue
        with tempfile.TemporaryDirectory() as folder:
            for arguments, _ in commands(text):
                command = [sys.executable, "-m", "bedmodel", *arguments]
                subprocess.run(command, cwd=folder, check=True, capture_output=True)
            for picture in re.findall(r"\((?:docs/)?img/(.*?)\)", text):
                if picture != "explore.png":  # benchmark_page.py takes that one
                    shutil.copy(Path(folder, picture), ROOT / "docs" / "img")
