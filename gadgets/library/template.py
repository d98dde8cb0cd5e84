r"""The gadget that `gadget new` writes: an empty hall with standard ports, for the user to build in.

     | |   | |
    .' '---' '.
    |         |
    |\   /\   |        A ball falls through the hall, and the funnel under it leads to a brake.
      \\    \\
      //    //
"""

import shapely

from birdsim.errors import InputError
from gadgets.library.gates.cell import INLET, PITCH, ROW, carved, tube
from gadgets.library.standard import GLAZED, brake, standard_gadget, track_x
from gadgets.model.gadget import Gadget, Transition

MAX_TRACKS, MAX_ROWS = 50, 50

_WALL = 0.3  # m around the hall
_FUNNEL = 0.7  # its depth
_LEAST_ROWS = 2
_LONGEST_NAME = 100


def new_gadget(name: str, *, tracks: int = 2, rows: int = 3) -> Gadget:
    """Make a template with standard ports, which a netlist wires in without adapters.

    It is a closed, empty hall. The ball from `in1` falls through it and leaves by `out1`, and so on. Add
    bodies, and change the contract to match.

    Args:
        name: The gadget's name.
        tracks: Its width, in tracks of 2 m. Each has an input and an output.
        rows: Its height, in rows of 3 m. The last row brakes the balls.

    Returns:
        The gadget, which keeps its contract as it is.

    Raises:
        InputError: If the name or the size is not valid.

    Examples:
        >>> import slingproof
        >>> [port.name for port in slingproof.new_gadget("mine").inputs]
        ['in1', 'in2']
    """
    if not isinstance(name, str) or not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"a gadget's name has 1 to {_LONGEST_NAME} characters, unlike {name!r:.40}")
    for what, value, least, most in ("tracks", tracks, 1, MAX_TRACKS), ("rows", rows, _LEAST_ROWS, MAX_ROWS):
        if not isinstance(value, int) or not least <= value <= most:
            raise InputError(f"a template has {least} to {most} {what}, not {value!r:.20}")
    bottom, half = -ROW * rows, PITCH * tracks / 2 - _WALL
    floor, xs = bottom + ROW, [track_x(track, tracks) for track in range(tracks)]
    rim, reach = floor + _FUNNEL, PITCH / 2
    funnels = (
        shapely.Polygon(
            [
                (max(x - reach, -half), rim),
                (x - INLET / 2, floor),
                (x + INLET / 2, floor),
                (min(x + reach, half), rim),
            ]
        )
        for x in xs
    )
    hall = shapely.box(-half, rim, half, -_WALL)
    ways = [space for x in xs for space in (tube(x, 0.0, -_WALL, INLET), brake(x, floor, bottom))]
    inputs, outputs = ({f"{side}{track + 1}": track for track in range(tracks)} for side in ("in", "out"))
    contract = (Transition("ready", input, (output,)) for input, output in zip(inputs, outputs, strict=True))
    description = f"The hall reaches from x {-half:g} to {half:g}, and from y {rim:g} to {-_WALL:g}."
    bodies = carved(tracks, rows, hall, *funnels, *ways, material=GLAZED)
    return standard_gadget(name, description, (tracks, rows), bodies, inputs, outputs, contract)
