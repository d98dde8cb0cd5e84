"""Gadgets and netlists for the tests of `GadgetNetlist`."""

import functools
import random
from pathlib import Path

from msgspec.structs import replace

from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from gadgets.model.files import read_gadget
from gadgets.model.gadget import Port, Transition
from gadgets.netlist.contracts import Sampling
from gadgets.netlist.design import GadgetNetlist
from gadgets.netlist.recognise import recognise
from gadgets.parts import mirrored, terrain

EXAMPLES = Path(__file__).parents[2] / "examples"
FUSE, THRESHOLD = (read_gadget(EXAMPLES / f"{name}.json") for name in ("fuse", "threshold"))


@functools.cache
def fussy_and():
    """A fuse under a funnel. Its inputs allow no spin at all, and its outputs promise next to nothing."""
    half = [(2.5, 5.0), (0.3, 3.9), (0.3, 2.4), (2.5, 2.4)]
    anything = {"speed": (0, 20), "angle": (-180, 180), "spin": (-5000, 5000)}
    allowed = {("", "a"): "waste", ("", "b"): "waste", ("a", "b"): "out", ("b", "a"): "out"}
    return replace(
        FUSE,
        name="and",
        bodies=(*FUSE.bodies, terrain("east", half, "wood"), terrain("west", mirrored(half), "wood")),
        inputs=[
            Port(name=name, x=(x - 0.1, x + 0.1), y=5.2, speed=(0, 1)) for name, x in (("a", -1), ("b", 1))
        ],
        outputs=[
            Port(name="waste", x=1.9, y=(-1.4, 1), **anything),
            Port(name="out", x=(-0.2, 0.2), y=-2.8, **anything),
        ],
        contract=[
            Transition(f"had {had}", name, [allowed[had, name]], f"had {''.join(sorted(had + name))}")
            if (had, name) in allowed
            else Transition(f"had {had}", name, allowed=False)
            for had in ("", "a", "b", "ab")
            for name in "ab"
        ],
    )


def netlist(parts, links="", places=None):
    """Links are written as `x.true>g.a`; a side without a dot is a port of the netlist."""
    net = GadgetNetlist()
    for name, part in parts.items():
        net.add(name, part, at=places and places.get(name))
    for source, target in (link.split(">") for link in links.split()):
        if "." not in source:
            net.input(source, target)
        elif "." not in target:
            net.output(target, source)
        else:
            net.connect(source, target)
    return net


def random_forest(seed, variables, gadgets, kinds=(THRESHOLD,)):
    """Trees of gadgets with two inputs, which share literals. No variable stands twice in one tree."""
    rng, names = random.Random(seed), [f"x{number}" for number in range(1, variables + 1)]
    parts, links = dict.fromkeys(names, "variable"), []
    pigs = [f"pig{number}" for number in range(1, gadgets // 3 + 2)]

    def tree(leaves):
        if len(leaves) == 1:
            return f"{leaves[0]}.{rng.choice(['true', 'false'])}"
        cut, name = rng.randrange(1, len(leaves)), f"g{len(parts) - variables + 1}"
        parts[name] = rng.choice(kinds)
        links.extend([f"{tree(leaves[:cut])}>{name}.a", f"{tree(leaves[cut:])}>{name}.b"])
        return f"{name}.out"

    while (left := gadgets + variables - len(parts)) > 0:
        leaves = rng.sample(names, rng.randint(1, min(variables, left + 1, 4)))
        links.append(f"{tree(leaves)}>{rng.choice(pigs)}.in")
    return netlist(parts | dict.fromkeys(pigs, "pig"), " ".join(links))


def recognised(net, level=None):
    """The network in the netlist's level. Raises `RecognitionError` unless the account is complete."""
    scene = Scene(level or net.level())
    return recognise(scene, settle(scene), Sampling("pymunk", 16, 0), in_turn, NEVER, net.gadgets)
