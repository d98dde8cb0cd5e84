import random

import pytest

import slingproof
from birdsim.agents import tree
from birdsim.agents.matches import play_game, play_match
from birdsim.agents.tree import GameTree
from birdsim.errors import NEVER, Deadline
from birdsim.level import Body, Level, Slingshot
from birdsim.science_birds.conversion import in_game
from birdsim.shapes import Box, Circle
from formal.agents import BUILT_IN
from formal.agents.view import View
from tests.slingproof.running import ROOT

REASONING = ("structure", "rules", "simulation")
BIRDS = ("red", "blue", "yellow", "black", "white")


def pig(x, y=0.25):
    return Body(kind="pig", x=x, y=y, shape=Circle(0.25))


def rock(left, bottom, right, top):
    return Body(
        kind="terrain", x=(left + right) / 2, y=(bottom + top) / 2, shape=Box(right - left, top - bottom)
    )


def end_of(name, level, seed=0):
    return play_game(GameTree(level, NEVER), BUILT_IN[name], random.Random(seed))


def example(name):
    return slingproof.read_level(ROOT / f"examples/deceptive/{name}.json")


@pytest.mark.parametrize("name", REASONING)
@pytest.mark.parametrize("bird", BIRDS)
def test_each_agent_kills_a_pig_in_the_open_with_each_bird(name, bird):
    assert end_of(name, Level(bodies=(pig(0),), birds=(bird,), slingshot=Slingshot(-4, 1))).won


@pytest.mark.parametrize("name", REASONING)
@pytest.mark.parametrize(
    "world, won",
    [
        ({"gravity": 0, "ground": None}, True),
        ({"slingshot": Slingshot(0, 2)}, True),
        ({"slingshot": Slingshot(5, 1)}, True),
        ({"slingshot": Slingshot(-4, 1, 0)}, False),
        ({"slingshot": Slingshot(-500, 1)}, False),
    ],
    ids=["weightless", "straight below", "to the left", "no power", "out of reach"],
)
def test_each_agent_plays_to_the_end_wherever_the_pig_is(name, world, won):
    end = end_of(name, Level(bodies=(pig(0),), birds=("yellow", "white", "red"), **world))
    assert end.won == won and (won or end.depth == 3)


@pytest.mark.parametrize("name", REASONING)
def test_the_same_seed_gives_the_same_game(name):
    assert end_of(name, example("material"), 5).shots == end_of(name, example("material"), 5).shots


@pytest.mark.parametrize("deception", ["tap-time", "material", "tnt"])
def test_the_rules_see_through_what_deceives_the_naive_agent(deception):
    assert end_of("rules", example(deception)).won and not end_of("naive", example(deception)).won


@pytest.mark.parametrize("game", ["stock", "phy-q"])
def test_the_rules_tap_no_earlier_than_the_game_heeds(game):
    level = in_game(Level(bodies=(rock(9, 4, 11, 4.5), pig(10, 4.75)), birds=("yellow",)), game)
    view = View(level)
    tapped = [each.shot for each in BUILT_IN["rules"](None).options(view) if each.shot.tap is not None]
    across = [view.at(arc, shot.tap).x for shot, arc in zip(tapped, view.launched(tapped), strict=True)]
    assert min(across) > level.slingshot.x + level.rules.tap_distance


def test_the_structure_agent_strikes_what_carries_a_pig_that_no_arc_reaches():
    post = Body(id="post", x=0, y=1.5, shape=Box(0.2, 3))
    decoy = Body(id="decoy", x=-2, y=0.25, shape=Box(0.5, 0.5))
    hood = rock(-1.2, 2.6, -0.8, 4), rock(-1.2, 4, 2, 4.4)
    level = Level(bodies=(post, decoy, pig(0, 3.25), *hood), birds=("red",), slingshot=Slingshot(-6, 1))
    end = end_of("structure", level)
    (arc,) = View(level).launched(end.shots)
    assert level.bodies[arc.path[0].key].id == "post" and end.won


def test_terrain_shelters_a_pig_from_a_falling_block_but_not_from_a_chain_of_blasts():
    block, roof = Body(x=0, y=1.5, shape=Box(0.5, 0.5)), rock(-1, 0.75, 1, 1.25)
    crates = (Body(kind="tnt", x=x, y=0.25, shape=Box(0.5, 0.5)) for x in (1.8, 1.3))  # the first is too far
    bare, roofed = (View(Level(bodies=each)) for each in ((block, pig(0)), (block, *crates, pig(0), roof)))
    assert roofed.under(0, True)[0] < 0.2 < bare.under(0, True)[0]
    assert roofed.of_hit(1)[0] > 0.9


SEALED = Level(
    bodies=(pig(0), rock(-1, 0, -0.5, 1), rock(0.5, 0, 1, 1), rock(-1, 1, 1, 1.5)),
    birds=("red",) * 2,
    slingshot=Slingshot(-4, 1),
)


@pytest.mark.parametrize("budget", [1, 2, 7, 15])
def test_the_shots_that_an_agent_simulates_itself_count_in_its_budget(budget, monkeypatch):
    fired, fire = [], tree._fire
    monkeypatch.setattr(tree, "_fire", lambda task: fired.append(task) or fire(task))
    match = play_match(GameTree(SEALED, NEVER), BUILT_IN["simulation"], budget, 0)
    assert match.simulated == len(fired) == budget


def test_its_own_simulations_heed_the_deadline():
    agent = BUILT_IN["simulation"](random.Random(0))
    agent.deadline = Deadline.after(1e-9)
    with pytest.raises(TimeoutError):
        agent.shoot(SEALED)


def test_they_compete_only_when_they_are_named():
    level = Level(bodies=(pig(0),), birds=("red",), slingshot=Slingshot(-4, 1))
    assert list(slingproof.compete(level, budget=1)) == ["tanager", "naive", "datalab", "solver"]
    assert all(match.won for match in slingproof.compete(level, REASONING, budget=6).values())
