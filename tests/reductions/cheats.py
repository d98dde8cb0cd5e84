"""Levels with a planted trick. Every probe, and every honest game, goes as in the unspoilt level."""

from msgspec.structs import replace

from birdsim.level import Body, Material, Slingshot
from birdsim.shapes import Box, Circle, Polygon
from formal.cnf import Formula
from gadgets.library.honeycomb import variable
from gadgets.library.honeycomb.crossover import CROSSOVER
from gadgets.library.honeycomb.wire import WIRE
from gadgets.parts import BALL_RADIUS, GLASS, PLAY, glass, place, terrain
from reductions.sat.layout import LEFT, RIM, cell
from reductions.sat.level import reduce
from tests.reductions.sabotage import body, edited, rams, wall

FORMULA = Formula(2, [[1], [-1]], names=("x", "y"))  # unsatisfiable; y only brings a second bird
LEVEL = reduce(FORMULA).level
PLATFORM_END = -6.5


def with_material(level, name, material):
    return replace(level, materials={**level.materials, name: material})


def open_pit():
    """A pit has a window, and the slingshot stands where flat shots pass under the level."""
    pig = body("clause1-pig", LEVEL)
    floor = pig.y - pig.shape.radius
    shelf = [
        wall(pig.x - 0.35, floor - 0.2, pig.x + 0.6, floor),
        wall(pig.x + 0.35, floor, pig.x + 0.6, floor + 1),
    ]
    shelf.append(wall(pig.x - 0.6, floor + 0.9, pig.x - 0.35, floor + 2.7))
    return replace(edited(LEVEL, ["clause1-pit"], shelf), slingshot=Slingshot(-30, RIM + 2, 26))


def _ramp_height(x):
    end_x, end_y = cell(0, 2)
    return end_y + 0.2 * (end_x - x)


def _ramp(left, right):
    top = [(right, _ramp_height(right)), (left, _ramp_height(left))]
    return terrain(f"ramp{left}", [*top, *((x, y - 0.6) for x, y in reversed(top))])


def _breached(*bodies):
    """The level with a gap in the wire of x, for a ramp from under the platform."""
    cells = [*place(WIRE, "a", cell(0, 0)), *place(CROSSOVER, "b", cell(0, 2)), *place(WIRE, "c", cell(0, 3))]
    level = with_material(LEVEL, "reed", Material(density=0.1, health=0))
    return edited(level, ["pos1-0-wire"], [*cells, *bodies])


def back_door():
    """A bird that flies under the platform rolls into the wire of x, and does a ball's work there."""
    return replace(_breached(_ramp(PLATFORM_END, cell(0, 2)[0])), slingshot=Slingshot(-16, RIM + 2, 21))


def _spare_ball(x):
    """A glass mast stands through the platform at x, and holds back a second ball for the wire of x."""
    left, right, foot = x - PLAY, x + GLASS + PLAY, _ramp_height(x) - 0.3
    ball_x = x - BALL_RADIUS
    level = _breached(
        *(_ramp(PLATFORM_END, left), _ramp(right, cell(0, 2)[0]), wall(left, foot - 0.2, right, foot)),
        *(wall(PLATFORM_END, RIM - 1, left, RIM), wall(right, RIM - 1, LEFT, RIM)),
        replace(glass("mast", x, foot, x + GLASS, RIM + 2), material="reed"),
        Body(
            id="spare", material="stone", x=ball_x, y=_ramp_height(ball_x) + 0.255, shape=Circle(BALL_RADIUS)
        ),
    )
    return edited(level, ["platform"])


def mast_behind():
    return _spare_ball(-5.7)


def mast_ahead():
    """A bird can break it on its way to ¬x."""
    return _spare_ball(-2)


def high_slot():
    """A bird can roll from the well of x into its wire, which gains nothing unless x is false already."""
    flank = body("var1-true-flank", LEVEL)
    raised = [(x, y + 0.6 * (y < variable.SLOT_TOP + PLAY)) for x, y in flank.shape.points]
    return edited(LEVEL, [flank.id], [replace(flank, shape=Polygon(raised))])


def tough_glass():
    """No cheat: a slow bird stays on the glass of ¬x, and shields it from the next."""
    slab = replace(body("var1-false-glass", LEVEL), material="tough")
    level = with_material(replace(LEVEL, spent_birds=None), "tough", Material(density=2.5, health=6))
    return edited(level, [slab.id], [slab])


def capped_rams():
    """Each ram is sheltered behind a cap that any bird breaks, but that passes on some of the blow."""
    level = rams()
    cap = Polygon([(0, 0), (2.5, 0), (2.5, 0.1), (1, 0.1), (1, 1), (0.8, 1)])
    parts = []
    for ram in body("ram0", level), body("ram9", level):
        parts.append(replace(ram, id=f"{ram.id}-cap", material="brittle", shape=cap))
        parts.append(replace(ram, x=ram.x + 3, y=0.05, shape=Box(1, 0.1)))
    return edited(with_material(level, "brittle", Material(friction=0.3, health=0)), ["ram0", "ram9"], parts)
