"""Ways to spoil the level of `FORMULA`, in which every literal of every clause matters."""

from msgspec.structs import replace

from birdsim.level import Body, Level, Material, Slingshot
from birdsim.shapes import Box, Circle, Polygon
from formal.cnf import Formula
from gadgets.library.honeycomb import variable
from gadgets.library.honeycomb.wire import PLUG
from gadgets.parts import place
from reductions.sat.layout import RIM, Layout, cell, entrance, row_of, variable_origin
from reductions.sat.level import reduce

FORMULA = Formula(3, [[1, 2], [-1, 3], [-2, -3]], names=("x", "y", "z"))
LEVEL = reduce(FORMULA).level
LAYOUT = Layout(3, 3)
PIG_ON_THE_PLATFORM = Body(id="stray", kind="pig", x=-6, y=RIM + 0.3, shape=Circle(0.3))


def edited(level=LEVEL, without=(), adding=()):
    kept = [body for body in level.bodies if body.id not in without]
    assert len(kept) == len(level.bodies) - len(without)
    return replace(level, bodies=[*kept, *adding])


def body(name, level=LEVEL):
    return next(each for each in level.bodies if each.id == name)


def ball_removed():
    return edited(without=["pos2-clause1-ball"])


def variable_emptied():
    return edited(without=["var3-ball"])


def tunnel_blocked():
    return edited(adding=place(PLUG, "extra", cell(row_of(2), LAYOUT.column(1))))


def pig_moved():
    return edited(without=["clause2-pig"], adding=[replace(PIG_ON_THE_PLATFORM, id="clause2-pig")])


def pig_added():
    return edited(adding=[PIG_ON_THE_PLATFORM])


def pig_removed():
    return edited(without=["clause3-pig"])


def crossover_leaks():
    """A thicker wall drops the ball of ¬x on the wrong side of the ridge, into the column of clause 1."""
    x, y = cell(row_of(-1), LAYOUT.column(0))
    return edited(adding=[Body(id="bulge", kind="terrain", x=x + 0.32, y=y + 0.95, shape=Box(0.36, 1.0))])


def two_balls(level=LEVEL):
    """One ball on each slab, in place of the one between them."""
    x, y = variable_origin(1)
    ball = replace(body("var1-ball", level), y=y + variable.SLAB_TOP + 0.25)
    return edited(level, ["var1-ball"], [replace(ball, id=f"ball{side}", x=x + side / 2) for side in (-1, 1)])


def one_shot_gives_both_values():
    slab = replace(body("var1-true-glass"), x=variable_origin(1)[0], shape=Box(2 * variable.SLAB_END, 0.16))
    return edited(two_balls(), ["var1-true-glass", "var1-false-glass"], [slab])


def entrance_covered():
    x, y = entrance(-2)
    return edited(adding=[Body(id="cover", kind="terrain", x=x, y=y + 0.05, shape=Box(4, 0.1))])


def too_few_birds():
    return replace(LEVEL, birds=["red"] * 2)


def weak_slingshot():
    return replace(LEVEL, slingshot=replace(LEVEL.slingshot, max_speed=12))


def glass_removed():
    return edited(without=["var2-true-glass"])


def one_literal_differs():
    return reduce(Formula(3, [[1, 2], [-1, -3], [-2, -3]])).level


def wall(left, bottom, right, top):
    return Body(
        kind="terrain", x=(left + right) / 2, y=(bottom + top) / 2, shape=Box(right - left, top - bottom)
    )


def rams():
    """Two wells, each with a ram that a lob only nudges. A flat shot drives the second one into a pig."""
    ram = Polygon([(0, 0), (3.5, 0), (3.5, 0.1), (1, 0.1), (1, 1), (0.8, 1)])
    bodies = [wall(-2, -1, 20, 0), wall(-1, 0, 0, 1.5), wall(18, 0, 19, 1.5)]
    for x in 0, 9:
        bodies += [wall(x + 3, 0.12, x + 8, 1.5), wall(x + 8, 0, x + 9, 1.5)]
        bodies.append(Body(id=f"ram{x}", material="light", x=x + 1.1, shape=ram))
    bodies.append(Body(id="pig", kind="pig", x=14.3, y=0.05, shape=Box(0.1, 0.1)))
    materials = {"light": Material(density=1, friction=0.3), "pig": Material(density=10, health=3)}
    return Level(ground=None, slingshot=Slingshot(-4, 6, 20), materials=materials, bodies=bodies)
