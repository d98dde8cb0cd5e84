from gadgets.model.gadget import Gadget


def housings(gadget: Gadget) -> list[Gadget]:
    return []
