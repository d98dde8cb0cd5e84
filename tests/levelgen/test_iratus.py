import dataclasses
import itertools
import re
from collections import Counter
from random import Random

import pytest

import slingproof
from birdsim.errors import InputError, InputWarning
from levelgen.building import GAME, GROUND, as_written, platform
from levelgen.certifying import Rejected, standing_certificate
from levelgen.methods import Order, Search, iratus
from levelgen.methods.iratus import protection, training
from levelgen.methods.iratus.birds import flock, scores
from levelgen.methods.iratus.competition import Group, read_groups
from levelgen.methods.iratus.design import design
from levelgen.methods.iratus.layout import lay_out
from levelgen.methods.iratus.loads import add_pigs, add_tnt
from levelgen.methods.iratus.materials import paint, paths_to
from levelgen.methods.iratus.parameters import MATERIALS, Parameters
from levelgen.methods.iratus.pieces import PIG, REGULAR, around
from levelgen.methods.iratus.rows import build, is_supported, subsets
from levelgen.methods.iratus.site import Site, Structure
from levelgen.parameters import chosen
from slingproof.jobs.generating import generate

PLANK, POST, BOX, CUBE = (REGULAR[name] for name in ("8", "6r", "1", "3"))
SMALL = {"ground_structures": (1, 1), "platforms": (0, 0), "irregular": 0.0}

FILE = "2\nwood RectMedium,ice CircleSmall\n8,10\n30\n\n1\n\n3,3\n5\n"
GROUPS = (
    Group(1, 2, frozenset({("wood", "RectMedium"), ("ice", "CircleSmall")}), (8, 10), 30),
    Group(6, 1, frozenset(), (3, 3), 5),
)


def saved(folder, data):
    (file := folder / "parameters.txt").write_bytes(data if isinstance(data, bytes) else data.encode())
    return str(file)


def pairs_in(xml):
    return set(re.findall(r'<Block type="(\w+)" material="(\w+)"', xml))


def stacked(*rows, plot=(-3, GROUND, 5, 4)):
    """A site with one structure. A row is a type and its places; the first is on the ground."""
    built, floor = [], GROUND
    for block, *places in rows:
        built.insert(0, tuple(block.at(x, floor) for x in places))
        floor += block.height
    return Site(structures=[Structure(tuple(built), plot)])


def seesaw():
    """A post under the middle of a plank, with three pigs on that: two weak points."""
    site = stacked((POST, 2), (PLANK, 2))
    site.pigs = [PIG.at(x, site.pieces[0].top) for x in (1.3, 2, 2.7)]
    site.structures[0].loads += site.pigs
    return site


@pytest.mark.parametrize("rule", ["middle-or-edges", "edges", "middle-and-edges"])
def test_rows_fit_their_limits_and_support_the_row_above(rule):
    built = [build(Parameters(support=rule).style, 4, 3, Random(seed)) for seed in range(10)]
    assert max(map(len, built)) > 3
    for rows in built:
        blocks = [block for row in rows for block in row]
        left, bottom, right, top = around(blocks)
        assert right - left <= 4 + 1e-6 and bottom == pytest.approx(0, abs=1e-5) and top <= 3 + 1e-6
        assert not any(a.overlaps(b.box) for a, b in itertools.combinations(blocks, 2))
        assert all(
            is_supported(block, under, rule) for row, under in itertools.pairwise(rows) for block in row
        )


def test_the_three_support_rules_differ():
    def allowed(*places):
        row = [CUBE.at(x, 0) for x in places]
        rules = "middle-or-edges", "edges", "middle-and-edges"
        return [is_supported(PLANK.at(0, CUBE.height), row, rule) for rule in rules]

    assert allowed(0) == [True, False, False]
    assert allowed(-0.9, 0.9) == [True, True, False]
    assert allowed(-0.9, 0, 0.9) == [True, True, True]
    assert allowed(0.9) == [False, False, False]


def test_a_row_is_cut_at_its_widest_gaps_first():
    row = tuple(CUBE.at(x, 0) for x in (-2, -1.5, 1.5, 2))
    assert [list(map(len, split)) for split in subsets(row)] == [[4], [2, 2], [1, 1, 1, 1]]


def test_only_swapping_mixes_the_types_in_a_row():
    def mixed(swap):
        rows = (row for seed in range(6) for row in build(Parameters(swap=swap).style, 5, 3, Random(seed)))
        return any(len({block.type for block in row}) > 1 for row in rows)

    assert mixed(1.0) and not mixed(0.0)


def test_a_structure_with_local_support_may_still_fall():
    assert stacked((CUBE, 0), (PLANK, 0), (BOX, 0)).structures[0].stands()
    assert not stacked((CUBE, 0), (PLANK, 0), (BOX, 0.9)).structures[0].stands()


def test_structures_stand_on_hills_and_platforms():
    flat = lay_out(Parameters(hills=0.0, ground_structures=(3, 3), platforms=(0, 0)), Random(1))
    assert not flat.terrain and [each.plot[1] for each in flat.structures] == [GROUND] * 3
    site = lay_out(Parameters(hills=1.0, ground_structures=(3, 3), platforms=(1, 1)), Random(1))
    assert [each.floating for each in site.structures] == [False, False, False, True]
    assert site.structures[0].plot[1] > GROUND and any(body.angle for body in site.terrain)
    assert standing_certificate(site.level()).verdict == "stable"


def test_the_first_pig_takes_the_best_protected_place():
    site = stacked((POST, -0.9, 0.9), (PLANK, 0))
    add_pigs(site, 1, 1, Random(0))
    assert site.pigs[0].bottom == GROUND and abs(site.pigs[0].x) < 0.9


def test_pigs_without_a_place_go_on_the_ground_until_that_is_full():
    site = stacked((BOX, 0))
    add_pigs(site, 5, 5, Random(0))
    assert Counter(pig.bottom == GROUND for pig in site.pigs) == {True: 4, False: 1}
    with pytest.raises(Rejected, match="no room for the least number of pigs"):
        add_pigs(stacked((BOX, 0)), 30, 30, Random(0))


@pytest.mark.parametrize(("most", "score", "crates"), [(5, 1.0, 1), (0, 1.0, 0), (5, 2.0, 0)])
def test_tnt_goes_only_where_it_scores_enough(most, score, crates):
    site = stacked((BOX, -2, -1, 4))
    site.pigs = [PIG.at(-2, GROUND + BOX.height)]
    site.structures[0].rows = ((BOX.at(-2, GROUND), BOX.at(-1.1, GROUND)),)
    site.structures[0].loads += site.pigs
    site.structures += stacked((BOX, 4)).structures
    add_tnt(site, [], Parameters(tnt=most, tnt_score=score))
    assert len(site.crates) == crates and all(crate.x < 0 for crate in site.crates)


def test_a_column_puts_a_weak_point_out_of_reach():
    site = seesaw()
    post = site.pieces[1]
    assert post in protection.weak_points(site, 25)
    site.terrain.append(platform(2, GROUND + 2.4, 6, 0.3))  # against the high arcs
    weak, used = protection.protect(site, Parameters(weak_score=25), Random(0))
    assert post in weak and used["column"] and post not in protection.weak_points(site, 25)
    assert all(block.right < site.pieces[0].left for block in site.structures[1].blocks)


def test_on_a_platform_a_weak_point_gets_more_supports_or_else_stone():
    site = seesaw()
    site.structures[0].floating = True
    _, used = protection.protect(site, Parameters(weak_score=25), Random(0))
    (plank,), posts = site.structures[0].rows
    assert len(posts) > 1 and used == {"supports": 1, "stone": 1} and site.materials == {plank: "stone"}


def test_a_weak_point_does_not_get_a_forbidden_stone():
    site = seesaw()
    site.structures[0].floating = True
    protection.protect(site, Parameters(weak_score=25, forbidden=("stone RectBig",)), Random(0))
    assert not site.materials


def test_the_blocks_on_an_arc_to_a_pig_share_a_soft_material():
    for seed in range(8):
        site = stacked((BOX, 0, 0.9, 1.8))
        site.structures[0].loads.append(pig := PIG.at(2.6, GROUND))
        ((low, high),) = paths_to(site, [pig])
        paint(site, [[low, high]], Parameters(paths=1.0, materials=(1, 1, 100)), Random(seed))
        assert len(low) > 1 and not high
        assert {site.materials[block] for block in low} in ({"wood"}, {"ice"})


def test_birds_follow_the_materials_and_the_pigs_cover():
    block = BOX.at(0, 0)
    paths = [[[], [block]], [[block], [block]], [[None], [block, None]], [[None], [block]]]
    assert scores(paths, ["ice", "wood", "wood", "wood", "stone"]) == [0.25, 0.2, 0.6, 0.2, 0.25]
    birds = flock([0, 0.25, 0.5, 0.25, 0], 8, Random(0))
    assert birds[0] == "yellow" and Counter(birds[:4]) == Counter(birds[4:]) == {
        "yellow": 2,
        "blue": 1,
        "black": 1,
    }


def test_the_fittest_structure_lends_the_table_its_blocks():
    rated = [training.Rated(0.1, [10, 0]), training.Rated(0.5, [5, 5]), training.Rated(0.9, [0, 10])]
    assert training.updated((0.5, 0.5), rated) == pytest.approx((0.5 + 10 / 3000, 0.5 - 10 / 3000))


def test_fitness_counts_robustness_and_variety():
    def term(weights, *rows):
        return training.fitness(stacked(*rows).structures[0], weights)

    assert term((0, 0, 1), (PLANK, 0)) < term((0, 0, 1), (POST, 0)) < term((0, 0, 1), (POST, 0), (POST, 0))
    assert term((0, 1, 0), (BOX, 0), (BOX, 0)) == pytest.approx(2 / 3)
    assert term((0, 1, 0), (BOX, 0), (CUBE, 0)) == pytest.approx(1 / 2)


def test_training_starts_from_equal_weights_and_stops_when_a_type_grows_rare():
    def batch(name, work, tasks, kind):
        names.append(name)
        return [training.Rated(rank, [rank, 8 - rank] + [0] * 11) for rank in range(9)]

    names = []
    table = training.train(Search(Parameters(training=300), Random(0), batch))
    assert 1 < len(names) < 300 and table[0] < 0.02 < table[1]
    assert table[2:] == pytest.approx([1 / 13] * 11)


@pytest.mark.parametrize(
    "data",
    [
        FILE,
        FILE.rstrip(),
        FILE.replace("\n", "\r\n").encode("utf-16"),
        FILE.replace("\n", "\r").encode("utf-8-sig"),
        FILE.upper(),
        FILE.lower().replace(",", " ; ").replace("\n", " \t\n"),
        FILE.replace(" ", "\xa0").replace("RectMedium", "Rect Medium").encode("cp1252"),
        FILE.replace("8,10", "8 - 10  # pigs").replace("3,3", "3 3"),
        '2,\n"wood RectMedium,ice CircleSmall",\n8,10\n30,\n,\n1,\n,\n3,3\n5,\n',
    ],
)
def test_the_parameters_file_is_read_however_it_was_saved(tmp_path, data):
    assert read_groups(saved(tmp_path, data)) == GROUPS


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (" \n", ": the file is empty"),
        ("ten\n\n1,2\n5", ", line 1: the number of levels must be a whole number"),
        ("0\n\n1,2\n5", ", line 1: the number of levels"),
        ("1,000\n\n1,2\n5", ", line 1: the number of levels"),
        ("9" * 5000, ", line 1: the number of levels"),
        ("1\nwood RectMedum\n1,2\n5", ", line 2: there is no block 'RectMedum'; did you mean 'RectMedium'"),
        ("1\nsteel Circle\n1,2\n5", ", line 2: there is no material 'steel'"),
        ("1\nwood Circle ice Circle\n1,2\n5", ", line 2: a forbidden pair is a material and a block"),
        ("1\n\n-1,2\n5", ", line 3: the range of pigs must be two whole numbers"),
        ("1\n\n1.5,2\n5", ", line 3: the range of pigs"),
        ("1\n\n9,2\n5", ", line 3: the least number of pigs, 9, is above the greatest, 2"),
        (FILE + "\n4\n\n1,2\n", ", line 13: the file ends here, before the time limit"),
        ("1\n\n1,2\n\0", ", line 4: this is binary data"),
        ("\n1" * 5000, ": it has more than 4,000 lines"),
        (FILE + "\n1\n\n50,60\n5", ", the group at line 11: it asks for at least 50 pigs"),
        (
            f"1\n{','.join(f'{each} {block}' for each in MATERIALS for block in GAME.blocks)}\n1,2\n5",
            ", the group at line 1: nothing is left to build with",
        ),
    ],
    ids=lambda each: each[:30],
)
def test_a_bad_parameters_file_is_refused_by_line_and_cause(tmp_path, data, message):
    with pytest.raises(InputError, match=re.escape(f"parameters.txt{message}")):
        iratus.read(saved(tmp_path, data), Parameters())


def test_pigs_that_the_file_overrides_get_a_warning(tmp_path):
    file = saved(tmp_path, "1\n\n3,4\n9")
    with pytest.warns(InputWarning, match="pigs=9,9 is not") as caught:
        for parameters in Parameters(), Parameters(pigs=(3, 4)), Parameters(pigs=(9, 9)):
            iratus.read(file, parameters)
    assert len(caught) == 1


def test_each_level_keeps_to_its_group(tmp_path):
    banned = {(block, "stone") for block in GAME.blocks} | {("SquareHole", each) for each in MATERIALS}
    text = f"1\n{','.join(f'{material} {block}' for block, material in banned)}\n12,13\n9\n\n1\n\n2,2\n9"
    parameters = Parameters(birds=3, ground_structures=(2, 2), platforms=(0, 0), weak_score=5.0)
    order = Order(parameters, Random(0), brief=iratus.read(saved(tmp_path, text), parameters))
    first, second = (iratus.propose(dataclasses.replace(order, index=index)).level for index in (0, 1))
    assert len(first.pigs) in (12, 13) and len(second.pigs) == 2
    assert len(pairs_in(as_written(first)[0]) - banned) > 8 and not pairs_in(as_written(first)[0]) & banned
    assert pairs_in(as_written(second)[0]) & banned


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pigs": "5,2"}, "pigs gives the least number first"),
        ({"materials": "0,0,0"}, "one of the weights in materials"),
        ({"birds": "0"}, "birds must be a whole number from 1 to 20"),
        ({"forbidden": "wood Plank"}, "there is no block 'Plank'"),
        (
            {"blocks": "1" + ",0" * 12, "materials": "1,0,0", "forbidden": "wood SquareHole"},
            "nothing is left",
        ),
    ],
)
def test_parameters_in_conflict_are_refused_at_once(settings, message):
    with pytest.raises(InputError, match=message):
        chosen(Parameters, settings)


def test_a_design_follows_from_its_seed_and_stands():
    level, again = (design(Parameters(birds=4, **SMALL), Random(3))[0] for _ in range(2))
    assert level == again and len(level.birds) == 4 and 6 <= len(level.pigs) <= 10
    assert standing_certificate(level).verdict == "stable"


@pytest.mark.slow
def test_pigs_that_find_no_room_end_in_a_message(tmp_path):
    parameters = {"pigs": "40,40", "blocks": "1" + ",0" * 12, **SMALL}
    with pytest.raises(InputError, match=r"no room for the least number of pigs\. Ask for fewer pigs"):
        generate("iratus", tmp_path, count=1, parameters=parameters)


@pytest.mark.slow
def test_the_files_levels_are_certified_and_have_a_bird_for_each_shot(tmp_path):
    file = saved(tmp_path, "1\nwood RectBig,ice RectBig\n2,3\n9\n\n1\n\n1,1\n9")
    made = generate("iratus", tmp_path / "out", input=file, parameters=SMALL)
    assert [entry.pigs for entry in made.levels] in ([2, 1], [3, 1])
    for entry in made.levels:
        level = slingproof.read_level(made.folder / entry.level)
        shots = slingproof.read_shots(made.folder / entry.shots)
        assert (
            slingproof.check(slingproof.read_certificate(made.folder / entry.certificate), level).verdict
            == "valid"
        )
        assert len(shots) == len(level.birds) and slingproof.replay(level, shots).verdict == "won"
