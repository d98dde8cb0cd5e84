import pytest

from birdsim.errors import NEVER
from birdsim.level import Body, Level, Repeat, Shot, Slingshot
from birdsim.physics import active_set
from birdsim.physics.engines.world import ENGINES
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import RunningTurn
from birdsim.shapes import Box, Circle

STEPS = 300
# The bird knocks a ball down a long flight of stairs.
STAIRS = Level(
    ground=None,
    slingshot=Slingshot(-1.2, 0.4, 10),
    bodies=(
        Body(kind="terrain", x=-1, y=-0.5, shape=Box(2, 1)),
        Body(kind="terrain", x=0.25, y=-0.6, shape=Box(0.5, 1), repeat=Repeat(count=STEPS, dx=0.5, dy=-0.1)),
        Body(id="ball", material="stone", x=-0.3, y=0.25, shape=Circle(0.25)),
    ),
)


@pytest.mark.parametrize("engine", ENGINES)
def test_terrain_that_is_left_behind_leaves_the_engine_and_nothing_changes(engine, monkeypatch):
    if engine == "box2d":
        pytest.importorskip("Box2D")
    scene = Scene(STAIRS, engine)
    start = settle(scene).state

    def played(spare):
        monkeypatch.setattr(active_set, "_SPARE_TERRAIN", spare)
        running = RunningTurn(scene, start, trails=False)
        running.launch(Shot(0, 6))
        turn = running.run(NEVER)
        return len(running.active._terrain), turn

    (few, cleared), (many, whole) = played(0), played(10 * STEPS)
    assert few < 30 and many > STEPS / 2
    assert (cleared.events, cleared.state.poses) == (whole.events, whole.state.poses)
    assert "ball" in whole.moved
