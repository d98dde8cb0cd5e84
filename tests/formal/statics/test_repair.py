import random

import pytest
from msgspec.structs import replace

from bench.measuring import CORPUS
from birdsim.errors import NEVER
from birdsim.science_birds.catalogue import read_catalogue
from formal.statics.repairing import search
from formal.statics.repairing.diagnosis import diagnose
from formal.statics.repairing.edits import KINDS, Edit, Leave
from formal.statics.repairing.least import least_among
from formal.statics.repairing.props import uprights
from slingproof import (
    Body,
    Box,
    Circle,
    InputError,
    Level,
    check,
    read_level,
    repair,
    replay,
    settle,
    stability,
)
from tests.formal.statics import cases
from tests.formal.statics.cases import box

GAME = read_catalogue()


def repaired(level, **options):
    """Holds the result to all that `repair` promises."""
    result = repair(level, **options)
    assert (result.verdict, result.basis) == ("repaired", "proved")
    assert (result.certificate.verdict, check(result.certificate, result.level).verdict) == (
        "stable",
        "valid",
    )
    assert stability(result.level, method="simulation").verdict == "stable"
    assert result.level.pigs == level.pigs == replay(result.level).surviving_pigs
    old, new = ({body.id: body for body in each.bodies} for each in (level, result.level))
    changed = {name for name in old.keys() | new.keys() if old.get(name) != new.get(name)}
    assert changed == {edit.body for edit in result.edits}
    assert changed.isdisjoint(options.get("pinned", ()))
    assert all((new | old)[name].kind != "terrain" for name in changed)
    assert {edit.kind for edit in result.edits} <= set(options.get("allow", KINDS))
    assert all(new[edit.body].shape == GAME.blocks[edit.block] for edit in result.edits if edit.block)
    return result


def kinds(result):
    return [edit.kind for edit in result.edits]


def shelf(*more):
    """A plank that juts too far from a table as high as a RectSmall is long."""
    return Level(
        bodies=[box("table", -3, 0, 3, 0.85, kind="terrain"), box("plank", -0.8, 0.85, 2, 0.2), *more]
    )


def test_a_level_that_stands_is_left_alone():
    result = repair(level := cases.ladder(45))
    assert (result.verdict, result.level, result.edits, result.kept) == ("stable", level, (), 1)


def test_a_gap_is_closed_and_an_overlap_undone():
    result = repaired(Level(bodies=[box("high", 0, 0.15, 1, 1), box("sunk", 2, -0.2, 1, 1, kind="pig")]))
    assert [(edit.kind, edit.after) for edit in result.edits] == [
        ("close", (0.5, 0.5)),
        ("close", (2.5, 0.5)),
    ]


def test_a_nudge_may_go_straight_down():
    (edit,) = repaired(Level(bodies=[box("high", 0, 0.15, 1, 1)]), allow=["nudge"]).edits
    assert edit.after == (0.5, 0.5)


def test_an_overhang_is_nudged_back_by_little_more_than_it_must():
    (edit,) = repaired(cases.overhang(0.6)).edits
    assert edit.kind == "nudge"
    assert 0.1 < edit.distance < 0.125


def test_what_is_pinned_gets_a_prop():
    (edit,) = repaired(shelf(), pinned=["plank"]).edits
    assert (edit.kind, edit.block) == ("add", "RectSmall")


def test_where_no_prop_fits_a_counterweight_is_added():
    level = cases.on_a_table(box("plank", -0.95, 1, 2, 0.2))
    (edit,) = repaired(level, allow=["add"]).edits
    assert edit.after[0] < 0 < edit.after[1] - 1.2


def test_a_post_that_is_too_short_is_swapped():
    level = Level(
        bodies=[
            box("tall", 0, 0, 0.22, 2.06),
            box("short", 1.8, 0, 0.22, 1.68),
            box("beam", 0, 2.06, 2.06, 0.22),
        ]
    )
    (edit,) = repaired(level, allow=["swap"], pinned=["beam", "tall"]).edits
    assert (edit.body, edit.block) == ("short", "RectBig")


def test_a_slipping_ladder_is_propped_and_not_laid_flat():
    assert set(kinds(repaired(cases.ladder(20)))) == {"add"}


def test_a_block_over_a_slope_is_lowered_onto_it():
    level = cases.incline(10, Box(1, 0.5))
    level = replace(level, bodies=(level.bodies[0], replace(level.bodies[1], y=level.bodies[1].y + 0.2)))
    (edit,) = repaired(level).edits
    assert edit.distance == pytest.approx(0.2, abs=0.02)


def test_removal_is_the_last_resort():
    assert kinds(repaired(Level(bodies=[box("far", 0, 12, 1, 1)]))) != ["remove"]
    assert kinds(repaired(cases.incline(20, Circle(0.5)))) == ["remove"]


def test_a_pig_is_never_removed_and_not_found_is_not_impossible():
    result = repair(Level(ground=None, bodies=[box("pig", 0, 0, 1, 1, kind="pig")]))
    assert (result.verdict, result.basis, result.level, result.certificate) == ("unknown", None, None, None)
    assert "may exist" in result.reason


def test_a_structure_that_stands_elsewhere_keeps_its_small_gaps():
    result = repaired(shelf(box("other", 9, 0.03, 1, 1)))
    assert "other" not in {edit.body for edit in result.edits}


def jumble(seed):
    chance = random.Random(seed)
    blocks = [chance.choice(uprights(GAME)) for _ in range(7)]
    bodies = [
        Body(
            x=chance.uniform(0, 3),
            y=chance.uniform(0.3, 3),
            angle=block.angle + chance.choice([0, 0, 0, 7]),
            shape=block.shape,
        )
        for block in blocks
    ]
    platform = box("platform", 3.5, 1, 1, 0.3, kind="terrain")
    return Level(
        bodies=[*bodies, Body(kind="pig", x=chance.uniform(0, 4), y=3.5, shape=Circle(0.25)), platform]
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_jumble_is_repaired_with_the_kinds_that_are_allowed(seed):
    repaired(jumble(seed), allow=(KINDS, ("close", "nudge"), ("close", "nudge", "add"))[seed % 3])


def test_the_same_seed_gives_the_same_repair():
    assert repair(jumble(0), seed=3).level == repair(jumble(0), seed=3).level


@pytest.mark.parametrize(
    ("propose", "options", "verdict"),
    [
        (lambda level: level.replace_body("plank", x=-1), {}, "repaired"),
        (lambda level: level.replace_body("plank", x=-1), {"pinned": ["plank"]}, "unknown"),
        (lambda level: level.replace_body("plank", x=-1), {"allow": ["add"]}, "unknown"),
        (lambda level: level.replace_body("plank", x=0.1), {}, "unknown"),  # it still falls
        (lambda level: level.replace_body("table", x=-1), {}, "unknown"),
        (lambda level: replace(level, bodies=level.bodies[:1]), {}, "unknown"),  # the pig is gone
    ],
)
def test_a_proposal_that_breaks_a_promise_is_refused(propose, options, verdict, monkeypatch):
    level = shelf(box("pig", -2.4, 0.85, 0.3, 0.3, kind="pig"))
    monkeypatch.setattr(search, "_rounds", lambda *_: [[iter([propose(level)])]])
    assert repair(level, **options).verdict == verdict


def test_a_proposal_that_stands_only_on_paper_is_refused():
    """The drop that closes the gap breaks the glass."""
    level = Level(bodies=[box("pane", 0, 0.09, 1, 1, material="glass")])
    assert stability(level).verdict == "stable"
    assert diagnose(level, NEVER).certificate is None
    assert kinds(repaired(level)) == ["close"]


def floating(*places):
    return Level(bodies=[box(f"b{x}", x, 0.15, 1, 1) for x in places])


def test_least_is_claimed_only_where_it_is_proved():
    assert repaired(floating(0)).least_among.startswith("all repairs")
    assert "sideways" in repaired(floating(0, 10, 20)).least_among
    assert not repaired(floating(0, 1.2)).proved_least  # one thin plank might hold both
    assert not repaired(cases.overhang(0.5)).proved_least  # it is not proved to fall
    assert "only remove" in repaired(floating(0, 1.2, 2.4), allow=["remove"]).least_among


def test_a_repair_with_a_needless_edit_is_not_called_least():
    level = replace(floating(0), bodies=(*floating(0).bodies, box("spare", 9, 0, 1, 1)))
    edits = [Edit("remove", body.id, (body.x, body.y), None) for body in level.bodies]
    assert (
        least_among(level, diagnose(level, NEVER).falling, edits, Leave(["remove"], (), GAME), NEVER) is None
    )


def test_a_time_out_is_unknown():
    assert (repair(jumble(0), timeout=1e-9).verdict, settle(jumble(0), timeout=1e-9).verdict) == (
        "unknown",
    ) * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pinned": ["nobody"]}, "no body 'nobody'"),
        ({"allow": ["glue"]}, "edit.*'glue'"),
        ({"allow": []}, "at least"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        repair(shelf(), **options)


def test_settling_gives_the_level_at_rest_and_names_what_it_lost():
    level = Level(bodies=[box("crate", 0, 0.3, 1, 1), box("pig", 3, 4, 0.5, 0.5, kind="pig")])
    result = settle(level)
    assert (result.verdict, result.basis, result.lost) == ("settled", "simulated", ("pig",))
    assert result.displacements == pytest.approx({"crate": 0.3, "pig": 4}, abs=0.1)
    assert [body.y for body in result.level.bodies] == [pytest.approx(0.5, abs=0.005)]
    assert stability(result.level).verdict == "stable"


@pytest.mark.skipif(not CORPUS.is_dir(), reason="the public files are not here")
@pytest.mark.parametrize("number", [1157, 1186, 2599])
def test_a_learnt_level_keeps_its_blocks_in_place(number):
    assert repaired(read_level(CORPUS / f"gan/level_{number}.xml")).kept >= 0.85
