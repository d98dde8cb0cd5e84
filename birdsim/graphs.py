"""NetworkX, imported on first use. That takes a fifth of a second, and a formula's level does without it."""

import importlib
from typing import TYPE_CHECKING

__all__ = ["nx"]

if TYPE_CHECKING:
    import networkx as nx
else:

    class _NetworkX:
        def __getattr__(self, name: str) -> object:
            if name.startswith("__"):  # tools that inspect a module's names ask for these
                raise AttributeError(name)
            return getattr(importlib.import_module("networkx"), name)

    nx = _NetworkX()
