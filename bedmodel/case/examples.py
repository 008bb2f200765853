"""The cases and tables that ship with the package."""

from collections.abc import Mapping
from pathlib import Path

from bedmodel.case.reading import load_case
from bedmodel.case.schema import Case
from bedmodel.errors import InputError, suggest


def shipped() -> dict[str, Path]:
    """Each shipped file by its name without the ending."""
    package = Path(__file__).parents[1]
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"
    return {
        path.stem: path for path in sorted(folder.iterdir()) if path.suffix in (".toml", ".csv")
    }


def example_path(name: str) -> Path:
    """The shipped file of a name."""
    files = shipped()
    stem = name.lower().removesuffix(".toml").removesuffix(".csv")
    if stem not in files:
        raise InputError(f"there is no example '{name}'; {suggest(stem, files)}")
    return files[stem]


def load_example(name: str, values: Mapping[str, object] | None = None) -> Case:
    """Read one of the shipped cases, which `bedmodel example` lists.

    Parameters
    ----------
    name : str
        Its name, such as "aghajani-water".
    values : mapping, optional
        Dotted keys to set, as `load_case` takes them.

    Returns
    -------
    Case
        The case, in SI.

    Raises
    ------
    InputError
        If no case has that name, or a value is wrong.

    Examples
    --------
    >>> bedmodel.load_example("bundle", {"tube.diameter": "25 mm"}).tube.diameter
    0.025
    """
    if (path := example_path(name)).suffix != ".toml":
        raise InputError(f"'{name}' is a table, not a case; copy it with `bedmodel example {name}`")
    return load_case(path, values)


def describe(path: Path) -> str:
    """The first comment of a shipped file."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
