"""Imports a package's public names on first use, so that commands start quickly and checkers load no solver.

A package imports those names under `if TYPE_CHECKING:`, and calls `export_lazily`. The imports that type
checkers read are thus the only record of where each name lives. If the package writes each as
`import name as name`, which tells type checkers that it is public, it needs no `__all__` of its own.
"""

import ast
import importlib
import sys
from pathlib import Path
from types import ModuleType


def export_lazily(package: str) -> None:
    module = sys.modules[package]
    source = ast.parse(Path(module.__file__ or "").read_bytes())
    imports = [each for each in ast.walk(source) if isinstance(each, ast.ImportFrom)]
    _homes[package] = {alias.name: each.module or "" for each in imports for alias in each.names}
    public = sorted(alias.name for each in imports for alias in each.names if alias.asname == alias.name)
    vars(module).setdefault("__all__", public)
    module.__class__ = _LazyPackage


_homes: dict[str, dict[str, str]] = {}  # for each package, the module of each name


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in vars(self)["__all__"]:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_homes[self.__name__][name]), name)

    def __setattr__(self, name: str, value: object) -> None:
        """Python binds each submodule to its package, which would hide a public function of the same name."""
        if not (isinstance(value, ModuleType) and name in vars(self)["__all__"]):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*vars(self)["__all__"], *(name for name in vars(self) if name.startswith("__"))]
