import math
import re
from pathlib import Path

import pytest

from bench.structures import wall_with_doorways
from slingproof import Body, Circle, Level, check, read_level, stability
from tests.formal.statics import cases
from tests.formal.statics.cases import box

FAULTS = Path(__file__).parents[4] / "shared/faults/stability"


def test_the_cause_is_the_hinge_and_not_what_rides_on_it():
    riders = box("rider", 0.2, 1.2, 0.4, 0.4), box("top", 0.2, 1.6, 0.4, 0.4)
    result = stability(cases.on_a_table(box("plank", -0.6, 1, 1.2, 0.2), *riders))
    assert result.moving == ("plank", "rider", "top")
    assert result.causes == (("plank", "tips", "right", "table", pytest.approx((0, 1))),)


def test_of_a_floating_pile_the_cause_is_the_lowest():
    result = stability(Level(bodies=[box("low", 0, 1, 1, 1), box("high", 0, 2, 1, 1), box("by", 3, 0, 1, 1)]))
    assert result.moving == ("low", "high")
    (cause,) = result.causes
    assert re.search(r"^low\b.*beneath", str(cause))


def test_a_body_that_is_only_pushed_is_no_cause():
    pushed = Body(id="pushed", x=0.95, y=1.25, shape=Circle(0.25))
    post = box("post", -0.3, 1, 1, 1)
    level = cases.on_a_table(post, pushed, box("shelf", 0.75, 0, 2, 1, kind="terrain"))
    result = stability(level)
    assert "pushed" in result.moving
    assert [cause.body for cause in result.causes] == ["post"]


def test_a_stable_level_has_no_cause():
    assert stability(cases.overhang(0.3)).causes == ()


def test_simulation_tells_a_settling_from_a_collapse():
    level = Level(bodies=[box("settles", 0, 0.04, 1, 1), box("falls", 3, 1, 1, 1), box("stays", 6, 0, 1, 1)])
    seen = stability(level, method="simulation")
    assert seen.moving == ("falls",)
    assert seen.displacements == pytest.approx({"settles": 0.04, "falls": 1, "stays": 0}, abs=0.005)
    assert stability(level).displacements is None


def test_a_pig_that_is_sunk_in_the_ground_stands_once_it_is_pushed_out():
    result = stability(Level(bodies=[box("pig", 0, -0.22, 0.45, 0.45, kind="pig")]))
    assert (result.verdict, result.basis, result.overlapping) == ("stable", "simulated", (("pig", "ground"),))
    assert result.displacements["pig"] == pytest.approx(0.22, abs=0.02)


def test_a_floating_body_is_not_proved_to_fall_if_a_sunk_one_rises_to_meet_it():
    def verdict(height):
        level = Level(gravity=2, bodies=[box("sunk", 0, -0.15, 1, 1), box("over", 0, height, 1, 1)])
        result = stability(level, score=True, margins=True)
        return result.verdict, result.basis, result.score > 0

    assert verdict(1) == ("stable", "simulated", True)
    assert verdict(1.5) == ("unstable", "proved", False)


def test_a_sunk_body_that_then_topples_does_not_stand():
    assert stability(cases.on_a_table(box("block", -0.3, 0.85, 1, 0.4))).verdict == "unstable"


def test_every_loose_brick_over_the_doorways_of_a_large_wall_moves():
    level = wall_with_doorways(20, 15, 2)
    result = stability(level)
    assert (result.verdict, result.basis, len(result.moving)) == ("unstable", "proved", 6)
    assert (set(result.moving), len(result.causes)) == (set(result.floating), 4)
    assert check(result.certificate, level).verdict == "valid"


def test_packed_discs_stand_in_a_bin_without_friction():
    walls = box("l", -1, 0, 1, 9, kind="terrain"), box("r", 9, 0, 1, 9, kind="terrain")
    discs = [
        Body(x=0.5 + column + row % 2 / 2, y=0.5 + row * math.sqrt(0.75), shape=Circle(0.5))
        for row in range(9)
        for column in range(9 - row % 2)
    ]
    for friction in None, 0:
        result = stability(Level(bodies=[*walls, *discs]), friction=friction)
        assert (result.verdict, result.needs_friction) == ("stable", False)


@pytest.mark.skipif(not FAULTS.is_dir(), reason="the shared files are not here")
def test_the_shared_faults():
    result = stability(read_level(FAULTS / "floating-not-moving.xml"))
    assert len(result.floating) == 3
    assert set(result.floating) <= set(result.moving)
    for name, verdict in ("wall-on-slope.json", "stable"), ("wall-open-20x15.json", "unstable"):
        result = stability(read_level(FAULTS / name))
        assert (result.verdict, result.basis) == (verdict, "proved")
