import json

import pytest
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.files.levels import fingerprint, read_level, write_level
from birdsim.level import MAX_BIRDS, Body, Flock, Level, Noise, Shot, Slingshot
from birdsim.physics.replay import replay
from birdsim.physics.scene import Scene
from birdsim.physics.turn import fire, untouched
from birdsim.shapes import Box

DROP = Shot(-90, 1)
FLOOR = Level(bodies=(), slingshot=Slingshot(0, 3), birds=("red",) * 2)


def kinds(level, shots):
    return [event.kind for event in replay(level, shots).events]


def test_a_count_of_birds_is_stored_as_a_count_and_plays_as_a_list_does(tmp_path):
    level = replace(FLOOR, birds=Flock(MAX_BIRDS))
    write_level(level, tmp_path / "level.json")
    assert json.loads((tmp_path / "level.json").read_text())["birds"] == {"count": MAX_BIRDS}
    assert read_level(tmp_path / "level.json") == level
    assert replay(level, [DROP, Shot(0, 5)]) == replay(FLOOR, [DROP, Shot(0, 5)])


def test_a_count_limits_the_shots_and_has_a_limit():
    with pytest.raises(InputError, match=r"shots.*2.*birds.*1"):
        replay(replace(FLOOR, birds=Flock(1)), [DROP, DROP])
    for count in -1, MAX_BIRDS + 1:
        with pytest.raises(InputError, match=r"count.*between"):
            Flock(count)


def test_a_spent_bird_vanishes_only_where_the_level_says_so():
    struck = [
        {event.other for event in replay(replace(FLOOR, spent_birds=rule), [DROP, DROP]).events}
        for rule in (None, "stay", "vanish")
    ]
    assert ["bird-1" in others for others in struck] == [True, True, False]
    assert kinds(replace(FLOOR, spent_birds="vanish"), [DROP])[-1] == "vanished"


def test_what_lay_on_a_vanished_bird_falls_before_the_next_shot():
    posts = [Body(kind="terrain", x=x, y=0.475, shape=Box(0.1, 0.95)) for x in (-0.3, 0.3)]
    lid = Body(id="lid", material="stone", y=0.7, shape=Box(0.46, 0.2))
    level = Level(bodies=(*posts, lid), slingshot=Slingshot(0, 0.23), spent_birds="vanish")
    scene = Scene(level)
    result = fire(scene, untouched(scene), Shot(90, 0))  # under the lid, which has not fallen yet
    assert [event.other for event in result.events if event.body == "lid"] == ["bird-1", "ground"]
    assert result.at_rest
    assert result.state.poses[2].y == pytest.approx(0.1, abs=0.01)


def test_noise_is_the_only_chance_and_its_seed_fixes_it():
    def game(noise):
        return replay(replace(FLOOR, noise=noise), [DROP, DROP]).events

    assert game(Noise(0.05, 1)) == game(Noise(0.05, 1)) != game(Noise(0.05, 2))
    assert game(None) == game(None) != game(Noise(0.05, 1))
    first_hits = {
        next(event for event in game(Noise(0.05, seed)) if event.kind == "hit") for seed in range(5)
    }
    assert len(first_hits) == 1  # a flight has none


def test_the_rules_are_part_of_the_fingerprint_and_xml_refuses_them(tmp_path):
    levels = [replace(FLOOR, spent_birds="vanish"), replace(FLOOR, noise=Noise(0.1))]
    assert len({fingerprint(level) for level in [FLOOR, *levels]}) == 3
    for level in [*levels, replace(FLOOR, birds=Flock(MAX_BIRDS))]:
        with pytest.raises(InputError, match="XML cannot hold"):
            write_level(level, tmp_path / "level.xml")
