"""The cases and tables that ship with the package."""

from pathlib import Path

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


def describe(path: Path) -> str:
    """The first comment of a shipped file."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
