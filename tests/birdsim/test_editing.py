"""Levels that are changed or built in code."""

import pytest

import slingproof
from birdsim.science_birds.catalogue import read_catalogue
from slingproof import Body, Box, InputError, Level, game_body, game_level

BOX = Body(y=0.5, shape=Box(1, 1))
LEVEL = Level(bodies=[BOX, BOX.replace(id="top", y=1.5), BOX.replace(x=3)])


def ids(level):
    return [body.id for body in level.bodies]


def test_an_edit_makes_a_new_level_and_leaves_the_rest_alone():
    edited = LEVEL.replace(gravity=5, birds=["blue"]).replace_body("top", x=0.2, id="lid")
    assert (edited.gravity, edited.birds, edited.body("lid").x) == (5, ("blue",), 0.2)
    assert edited.replace(gravity=9.81, birds=["red"]).replace_body("lid", x=0, id="top") == LEVEL


def test_bodies_keep_their_ids_and_a_new_one_gets_a_free_number():
    assert ids(LEVEL.without_bodies("0").with_bodies(BOX, BOX.replace(id="3"))) == ["top", "2", "4", "3"]


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        (lambda: LEVEL.replace(gravity=-1), InputError, "gravity.*-1"),
        (lambda: LEVEL.replace(gravty=1), TypeError, "no 'gravty'; it has gravity"),
        (lambda: LEVEL.replace_body("top", material="oak"), InputError, "unknown material"),
        (lambda: LEVEL.replace_body("top", x=float("nan")), InputError, r"\bx\b.*nan"),
        (lambda: LEVEL.without_bodies("tpo", "tops"), InputError, "no body.*'tpo'"),
        (lambda: LEVEL.body("tops"), InputError, "'tops'.*'top'"),
        (lambda: LEVEL.with_bodies(LEVEL.body("top")), InputError, "share.*'top'"),
        (lambda: LEVEL.with_bodies([BOX]), TypeError, "Body.*list"),
        (lambda: game_body("RectHuge"), InputError, "RectHuge.*SquareHole"),
        (lambda: game_body("RectBig", "glass"), InputError, "glass.*wood.*stone.*ice"),
        (lambda: game_body("TNT", "ice"), InputError, "block.*material"),
        (lambda: game_body("RectBig", scale=(2, 1)), InputError, "scale.*Platform"),
        (lambda: game_body("RectBig", y=1, on=BOX), InputError, "not both"),
        (lambda: game_level([BOX]), InputError, r"bodies\[0\].*1 × 1.*SquareHole"),
        (lambda: game_level([], ["green"]), InputError, "unknown bird"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(edit, error, message):
    with pytest.raises(error, match=message):
        edit()


def test_every_object_of_the_game_equals_what_its_xml_is_read_as(tmp_path):
    game = read_catalogue()
    blocks = [game_body(name, material, angle=90) for name in game.blocks for material in game.materials]
    others = [*map(game_body, [*game.pigs, "TNT"]), game_body("Platform", y=1, scale=(3, 0.5))]
    level = game_level([*blocks, *others], ["red", "black"], slingshot=(-7, -2))
    slingproof.write_level(level, tmp_path / "level.xml")
    assert slingproof.read_level(tmp_path / "level.xml").replace(annotations={}) == level


def test_a_stack_stands_and_falls_once_a_post_is_removed():
    left, right = (game_body("RectSmall", x=x, angle=90) for x in (1, 2.5))
    beam = game_body("RectBig", "stone", x=1.75, on=left)
    level = game_level([left, right, beam, game_body("BasicSmall", on=beam)])
    assert slingproof.stability(level).verdict == "stable"
    assert slingproof.stability(level.without_bodies("RectSmall-2")).verdict == "unstable"


def test_a_formulas_level_is_drawn_without_a_pig_that_its_labels_name(tmp_path):
    level = slingproof.reduce("x & y").level.without_bodies("clause1-pig")
    slingproof.render(level, tmp_path / "level.svg")
    assert "<svg" in (tmp_path / "level.svg").read_text(encoding="utf-8")
