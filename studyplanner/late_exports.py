"""Lets a package export names from modules that load only when one of these is asked for."""

import sys
from collections.abc import Callable
from importlib import import_module


def late_exports(package: str, *modules: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Returns the package's `__getattr__` and `__dir__`, which look for its names in each module in turn."""
    own = vars(sys.modules[package])

    def find(name: str) -> object:
        for module in modules if name in own["__all__"] else ():
            if name in (names := vars(import_module(f"{package}.{module}"))):
                return own.setdefault(name, names[name])
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find, lambda: sorted({*own, *own["__all__"]})
