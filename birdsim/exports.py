"""Imports a package's public names on first use, so that commands start quickly and checkers load no solver.

A package imports those names under `if TYPE_CHECKING:`, lists them in `__all__`, and calls `export_lazily`.
The imports that type checkers read are thus the only record of where each name lives.
"""

import functools
import importlib
import sys
from types import ModuleType


def export_lazily(package: str) -> None:
    sys.modules[package].__class__ = _LazyPackage


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in vars(self)["__all__"]:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_homes(self)[name]), name)

    def __setattr__(self, name: str, value: object) -> None:
        """Python binds each submodule to its package, which would hide a public function of the same name."""
        if not (isinstance(value, ModuleType) and name in vars(self)["__all__"]):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*vars(self)["__all__"], *(name for name in vars(self) if name.startswith("__"))]


@functools.cache
def _homes(package: ModuleType) -> dict[str, str]:
    import ast
    import inspect

    imports = (n for n in ast.walk(ast.parse(inspect.getsource(package))) if isinstance(n, ast.ImportFrom))
    return {alias.name: each.module for each in imports for alias in each.names if each.module}
