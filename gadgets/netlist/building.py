"""A netlist as a level: its routed cells as bodies, and a slingshot that reaches every entrance."""

from collections.abc import Iterator, Sequence

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.level import MAX_BIRDS, Body, Flock, Level, Noise, Repeat
from birdsim.shapes import Point
from formal.circuits.netlist import Netlist, nodes_of
from gadgets.launch import launch_pad
from gadgets.library.gates.cell import MATERIALS, NOISE, PITCH, ROW, TOP_SPEED
from gadgets.netlist.routing import Placed, route
from gadgets.parts import GRAVITY, place

MAX_BODIES = 150_000  # so that the level's file stays well within what the reader accepts


def netlist_level(netlist: Netlist, birds: int, *, max_speed: float | None = None, seed: int = 0) -> Level:
    """Build the level of any netlist.

    Args:
        netlist: A `MultiDiGraph` of entrances, gates and pigs, whose edges are the tunnels.
        birds: How many birds the level has.
        max_speed: The slingshot's strength in m/s; it is then raised as high as that needs. By default it is
            as strong as the level needs.
        seed: The seed of the level's noise.

    Returns:
        The level. With a Random gate it has noise.

    Raises:
        InputError: If the netlist is not valid, or its level would be too large.

    Examples:
        >>> import slingproof
        >>> import networkx as nx
        >>> netlist = nx.MultiDiGraph()
        >>> netlist.add_nodes_from([("go", {"kind": "entrance"}), ("pig", {"kind": "pig"})])
        >>> _ = netlist.add_edge("go", "pig", source="out", target="in")
        >>> len(slingproof.netlist_level(netlist, birds=1).pigs)
        1
    """
    return build_level(netlist, birds, max_speed, seed, NEVER)


def build_level(
    netlist: Netlist, birds: int, max_speed: float | None, seed: int, deadline: Deadline
) -> Level:
    """As `netlist_level`. Raises `OutOfTime` too."""
    if not 0 <= birds <= MAX_BIRDS:
        raise InputError(f"a level has 0 to {MAX_BIRDS:.0e} birds, and this one would need {birds:,}")
    placed = route(netlist, deadline)
    nodes = {each.node: each for each in placed if each.node is not None}
    last = max((origin_of(nodes[node])[0] for node in nodes_of(netlist, "entrance")), default=0.0)
    platform, slingshot = launch_pad((-PITCH / 2, 0.0), last, max_speed, "polished")
    if (speed := (slingshot.max_speed**2 + 2 * GRAVITY * slingshot.y) ** 0.5) > TOP_SPEED:
        raise InputError(
            f"birds would come down at up to {speed:,.0f} m/s, and an entrance takes {TOP_SPEED:g}; "
            "the netlist has too many entrances, or the maximum speed is too high or too low"
        )
    bodies, notes = [platform], []
    for number, node in enumerate(netlist, 1):
        data = netlist.nodes[node]
        (x, y), cell = origin_of(nodes[node]), nodes[node].cell
        bodies += place(cell.bodies, f"{cell.name}{number}", (x, y))
        notes.append(
            {"x": x, "y": y, "label": str(data.get("label", node)), "group": str(data.get("group", ""))}
        )
    bodies += wire_bodies([each for each in placed if each.node is None])
    if len(bodies) > MAX_BODIES:
        raise InputError(f"the netlist makes a level of {len(bodies):,} bodies; the limit is {MAX_BODIES:,}")
    return Level(
        gravity=GRAVITY,
        ground=None,
        slingshot=slingshot,
        birds=Flock(birds),
        spent_birds="vanish",
        noise=Noise(NOISE, seed) if nodes_of(netlist, "random") else None,
        materials=MATERIALS,
        bodies=tuple(bodies),
        annotations={"gates": notes},
    )


def origin_of(placed: Placed) -> Point:
    return PITCH * (placed.track + (placed.cell.tracks - 1) / 2), 0.0 - ROW * placed.row


def wire_bodies(placed: Sequence[Placed]) -> Iterator[Body]:
    """Like cells of terrain that follow each other straight down or diagonally are one repeated body."""
    left = {(each.row, each.track): each for each in sorted(placed, key=lambda each: (each.row, each.track))}

    def run(first: Placed, across: int) -> list[tuple[int, int]]:
        spots = [(first.row, first.track)]
        if any(body.kind != "terrain" for body in first.cell.bodies):
            return spots
        while (after := left.get(spot := (spots[-1][0] + first.cell.rows, spots[-1][1] + across))) and (
            after.cell is first.cell
        ):
            spots.append(spot)
        return spots

    for number, spot in enumerate(list(left), 1):
        if first := left.get(spot):
            across, spots = max(
                ((each, run(first, each)) for each in (0, 1, -1)), key=lambda each: len(each[1])
            )
            for each in spots:
                del left[each]
            repeat = Repeat(len(spots), PITCH * across, -ROW * first.cell.rows) if len(spots) > 1 else None
            yield from place(first.cell.bodies, f"{first.cell.name}-{number}", origin_of(first), repeat)
