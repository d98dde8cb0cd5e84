from collections.abc import Container

from gadgets.model.gadget import Gadget


def pipe_gadgets(shapes: Container[object]) -> list[Gadget]:
    return []
