"""Correlations: pure array functions, each registered with its source and fitted range.

Every module of this package is imported here, so a decorated function in any of them is
known to the case schema, `bedmodel list`, `compare` and the docs' table.
"""

import pkgutil
from importlib import import_module

from bedmodel.closures.registry import Closure, constant, find, of_kind

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

__all__ = ["Closure", "constant", "find", "of_kind"]
