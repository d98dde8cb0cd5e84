import random

import pytest
import shapely

from birdsim.level import Body, Level, Slingshot
from birdsim.physics.scene import Scene
from birdsim.shapes import Box, Circle
from birdsim.survey.flooding import flood, plane
from birdsim.survey.regions import region
from birdsim.survey.shelter import exposed


def walls(seed):
    rng = random.Random(seed)
    return [
        Body(
            kind="terrain",
            x=rng.uniform(0, 40),
            y=rng.uniform(0, 40),
            angle=rng.uniform(0, 180),
            shape=Box(6, 0.2),
        )
        for _ in range(250)
    ]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("start", [(-10, 1), (20, 20), (11, 29)])
def test_the_pieces_make_up_the_part_of_the_free_plane_that_holds_the_start(seed, start):
    scene = Scene(Level(ground=None, bodies=walls(seed)))
    solid = shapely.union_all([region(scene, index)[0].buffer(0.1, quad_segs=2) for index in range(250)])
    parts = shapely.get_parts(shapely.box(*plane(scene)).difference(solid))
    whole = shapely.union_all([part for part in parts if part.intersects(shapely.Point(start))])
    assert (
        shapely.union_all([piece.placed for piece in flood(scene, start, 0.1)])
        .symmetric_difference(whole)
        .area
        < 1e-6
    )


@pytest.mark.parametrize(
    ("thickness", "gap", "found"), [(0.3, 0, []), (0.3, 0.5, []), (0.3, 0.6, ["pig"]), (0.1, 0, ["pig"])]
)
def test_a_bird_reaches_through_a_wide_gap_or_a_thin_wall(thickness, gap, found):
    side, span = 0.3 + thickness / 2, 0.6 + 2 * thickness
    box = [Body(kind="terrain", x=x, shape=Box(thickness, span)) for x in (-side, side)]
    box += [Body(kind="terrain", y=y, shape=Box(span, thickness)) for y in (-side, side + gap)]
    pig = Body(id="pig", kind="pig", shape=Circle(0.3))
    assert exposed(Scene(Level(ground=None, slingshot=Slingshot(-5, 0), bodies=[*box, pig]))) == found
