"""Print the lowest versions that pyproject.toml allows, extras included, as requirements."""

import re
import sys
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"


def pinned(requirement: str) -> str:
    """A requirement held to its floor."""
    wanted, semicolon, marker = requirement.partition(";")
    if ">=" not in wanted:
        sys.exit(f"'{requirement}' in pyproject.toml has no floor; write NAME>=VERSION")
    return wanted.replace(">=", "==") + semicolon + marker


def floors() -> list[str]:
    """The dependencies and each extra but `dev`, which holds our own tools."""
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    requirements = list(project["dependencies"])
    for name, extra in project["optional-dependencies"].items():
        if name != "dev":
            requirements += [item for item in extra if not re.match(r"bedmodel\s*\[", item)]
    return [pinned(requirement) for requirement in requirements]


if __name__ == "__main__":
    print("\n".join(floors()))
