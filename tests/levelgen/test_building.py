from random import Random

import pytest

from birdsim.files.levels import read_level
from birdsim.level import Shot
from birdsim.physics.engines.loading import installed_engines
from formal.planning.ensemble import RobustPlan
from levelgen.building import GAME, GROUND, as_written, draft, extent, level_of, piece, platform, size
from levelgen.certifying import Candidate, Rejected, certify
from levelgen.seating import seated
from slingproof import check, replay

POST, PIG = piece("RectSmall", 0, GROUND, 90), piece("BasicSmall", 0, GROUND + 0.85)


@pytest.mark.parametrize("name", [*GAME.blocks, *GAME.pigs, "TNT"])
def test_a_piece_lies_where_it_was_put_and_reads_back_unchanged(name):
    rng = Random(name)
    for angle in 0.0, 90.0, 180.0, 33.3:
        x, bottom = rng.uniform(-3, 9), rng.uniform(-3, 5)
        body, (width, height) = piece(name, x, bottom, angle, "ice"), size(name, angle)
        assert extent(body) == pytest.approx(
            (x - width / 2, bottom, x + width / 2, bottom + height), abs=1e-5
        )
        (read,) = level_of([body], ["red"]).bodies
        assert (read.kind, read.material, extent(read)) == (body.kind, body.material, extent(body))


def test_what_is_certified_is_what_the_file_holds(tmp_path):
    certified = certify(Candidate(draft([POST, PIG, platform(5, 0, 1.234567, 0.3, 10)])))
    (tmp_path / "level.xml").write_text(certified.xml)
    level = read_level(tmp_path / "level.xml")
    assert as_written(level) == (certified.xml, certified.level)
    assert check(certified.certificate, level).verdict == "valid"
    assert replay(level, certified.shots).verdict == "won"


@pytest.mark.parametrize(
    ("bodies", "plan", "cause"),
    [
        ([POST], None, "no pig"),
        ([POST, piece("BasicSmall", 0.3, GROUND + 0.85)], None, "LP did not show"),
        ([POST, piece("BasicSmall", 0, GROUND)], None, "overlapped"),
        ([POST, PIG], RobustPlan((Shot(150, 10),), ("pymunk",)), "did not win"),
        ([piece("BasicSmall", 40, GROUND)], None, "no shots were found"),
        # Each gap is within the LP's tolerance, and together they are a fall that kills.
        (
            [
                *(piece("RectFat", 0, GROUND + 0.52 * i) for i in range(9)),
                piece("BasicSmall", 0, GROUND + 4.68),
            ],
            None,
            "did not stand in simulation",
        ),
    ],
)
def test_a_broken_candidate_is_rejected(bodies, plan, cause):
    with pytest.raises(Rejected, match=cause):
        certify(Candidate(draft(bodies), budget=4, plan=plan))


@pytest.mark.parametrize("game", ["stock", "phy-q", "chatgpt4pcg"])
def test_a_seated_tower_does_not_stir_in_its_game(game):
    floors = [GROUND + 1.07 * storey for storey in range(4)]
    posts = [piece("RectSmall", x, floor, 90) for floor in floors for x in (-0.7, 0.7)]
    level = seated(draft([*posts, *(piece("RectMedium", 0, floor + 0.85) for floor in floors)]), game)
    assert level.game == game and seated(level, game) == level
    for engine in installed_engines():
        assert replay(level, engine=engine).max_displacement < 0.03


@pytest.mark.parametrize(("pigs", "least", "spare", "birds"), [(1, 1, 0, 1), (1, 2, 3, 5), (7, 1, 0, 3)])
def test_a_level_gets_the_birds_that_it_needs_and_one_for_every_three_pigs(pigs, least, spare, birds):
    places = [(0, GROUND + 0.66), *((x, GROUND) for x in (-1.6, -1.1, -0.6, 0.6, 1.1, 1.6))]
    bodies = [piece("TNT", 0, GROUND), *(piece("BasicSmall", *place) for place in places[:pigs])]
    certified = certify(Candidate(draft(bodies, ["black"] * 8), least_birds=least), spare_birds=spare)
    assert len(certified.shots) < 3 and len(certified.level.birds) == birds
