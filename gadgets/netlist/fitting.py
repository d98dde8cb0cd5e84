"""Makes the parts of a netlist fit their links, or says which link cannot fit and in which quantity."""

import functools
from collections.abc import Iterable

from birdsim.errors import InputError
from birdsim.level import Material
from gadgets.library import is_entrance, pipes
from gadgets.library.adapters import crowded_inputs
from gadgets.library.collectors import crowded_outputs
from gadgets.library.housing import LARGEST, housings, obstacle
from gadgets.library.standard import is_standard, standard_port
from gadgets.model.envelope import quantity
from gadgets.model.gadget import Gadget, Port
from gadgets.netlist.schematic import Schematic, written
from gadgets.verify.conditions import Conditions
from gadgets.verify.verify import GadgetVerification, verify_contract

_SAMPLES = 16  # as in a level's account


def misfit(source: str, output: Port, target: str, input: Port) -> str | None:
    """Why the output cannot feed the input, where they lie."""
    if output.carrier != input.carrier:
        carriers = f"its carrier is a {output.carrier}, and {target} takes a {input.carrier}"
        return f"{source} cannot feed {target}: {carriers}"
    if not (names := input.excess(output)):
        return None
    promised, tolerated = (
        ", ".join(quantity(name, *port.spans[name]) for name in names) for port in (output, input)
    )
    return f"{source} cannot feed {target}: it promises {promised}, and {target} tolerates {tolerated}"


def standardised(schematic: Schematic) -> dict[str, Gadget]:
    """Each gadget as it is if its ports are standard, and else in a housing. Raises `InputError`."""
    found = {}
    for name, gadget in schematic.gadgets.items():
        if is_entrance(gadget) and gadget != pipes.variable():
            raise InputError(
                f'{name} is an entrance without standard ports; use "variable", or place it by hand'
            )
        if reason := obstacle(gadget):
            raise InputError(f"{name} cannot be wired in: {reason}")
        if not (fitted := _fitted(gadget)):
            raise InputError(_why_not(schematic, name))
        found[name] = fitted
    return found


def shared_materials(gadgets: Iterable[Gadget]) -> dict[str, Material]:
    """Those that the gadgets are made of. Raises `InputError` if two mean different things by one name."""
    materials, users = dict[str, Material](), dict[str, str]()
    for gadget in dict.fromkeys(gadgets):
        level = gadget.level
        for name in dict.fromkeys([gadget.ball.material, *(body.material for body in level.bodies)]):
            users.setdefault(name, gadget.name)
            if materials.setdefault(name, level.material(name)) != level.material(name):
                raise InputError(
                    f"the gadgets {users[name]} and {gadget.name} define the material {name!r} differently; "
                    "rename one of the two"
                )
    return materials


@functools.lru_cache(maxsize=256)
def _fitted(gadget: Gadget) -> Gadget | None:
    if is_entrance(gadget) or is_standard(gadget):
        return gadget
    return next((each for each in housings(gadget) if _tried(each).verdict == "verified"), None)


@functools.lru_cache(maxsize=256)
def _tried(gadget: Gadget) -> GadgetVerification:
    return verify_contract(gadget, Conditions(), _SAMPLES, hasty=True)


def _why_not(schematic: Schematic, name: str) -> str:
    gadget = schematic.gadgets[name]
    if (alone := _tried(gadget)).verdict != "verified":
        return f"{name} does not keep its contract, even by itself. {alone.reason}"
    inputs, outputs = list(gadget.inputs), list(gadget.outputs)
    if birds := [port for port in inputs + outputs if port.carrier == "bird"]:
        inputs, outputs = ([port for port in ports if port in birds] for ports in (inputs, outputs))
        cause = "Wires carry balls only."
    elif near := crowded_inputs(gadget):
        inputs = [gadget.input(each) for each in near]
        cause = f"No adapter has room, since the inputs {' and '.join(near)} lie too near each other in x."
    elif near := crowded_outputs(gadget):
        inputs, outputs = [], [gadget.output(each) for each in near]
        cause = f"No collector has room, since the outputs {' and '.join(near)} lie too near each other in x."
    elif tried := [_tried(each) for each in housings(gadget)]:
        if (failure := tried[0].counterexample) and failure.arrivals:
            inputs.sort(key=lambda port: port.name != failure.arrivals[-1].input)
        cause = f"No adapter helped. {tried[0].reason}"
    else:
        cause = (
            f"No housing fits: it is over {LARGEST:g} m wide or high, or a body has one of the housing's ids."
        )
    links = []
    for port in inputs:
        for source in schematic.sources.get((name, port.name), []):
            links.append((written(source), _wire_at(port), f"{name}.{port.name}", port))
    for port in outputs:
        for target in [*map(written, schematic.targets.get((name, port.name), []))] or ["its bin"]:
            links.append((f"{name}.{port.name}", port, target, _wire_at(port)))
    reason = next(filter(None, (misfit(*link) for link in links)), f"{name} cannot be wired in")
    return f"{reason}. {cause}"


def _wire_at(port: Port) -> Port:
    """The end of a wire, brought to this port."""
    wire = standard_port("wire", 0.0, 0.0)
    return wire.translated(port.centre.x - wire.centre.x, port.centre.y - wire.centre.y)
