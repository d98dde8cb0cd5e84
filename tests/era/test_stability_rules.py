import csv
import itertools
import re

import pytest
from hypothesis import given

from birdsim.contacts.finder import find_contacts
from birdsim.errors import InputError
from birdsim.files.levels import read_level
from birdsim.level import Body
from birdsim.shapes import Box, Circle, Polygon
from era.relations import bounding_rectangle, relations
from era.stability.verdict import RULES, judge
from era.support.graph import support
from tests.era.structures import block, level, pig, piles


def judged(rules, *bodies, **more):
    return judge(find_contacts(level(*bodies, **more)), rules)


def summary(judgement):
    return [(finding.rule, finding.block, finding.behind) for finding in judgement.findings]


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize(("shift", "moving"), [(0.99, ()), (1, ()), (1.01, ("top",)), (-1.01, ("top",))])
def test_a_block_stands_until_its_centre_passes_the_edge(rules, shift, moving):
    assert judged(rules, block("base", 0, 2, 0), block("top", shift, 2 + shift, 1)).moving == moving


def test_rule_1_3_holds_for_just_the_relations_that_put_a_centre_over_its_supporter():
    holding, failing = set(), set()
    for left, right in itertools.combinations(range(-17, 30, 2), 2):
        for start, end in (left, right), (0, right), (left, 12), (0, 12):
            if max(start, 0) < min(end, 12) and (start + end) / 2 not in (0, 12):
                pair = level(block("base", 0, 12, 0), block("top", start, end, 1))
                stable = judge(find_contacts(pair), "era").stable
                (holding if stable else failing).add(relations(pair)["top", "base"][0])
    published = "ms mf msi ls mfi lf cd cdi ld rd mom momi lomi mol"
    assert holding == {*published.split(), "eq"}
    assert not holding & failing


def test_each_era_rule_names_the_bodies_that_it_rests_on():
    bridge = block("a", 0, 1, 0), block("b", 3, 4, 0), block("beam", 0, 4, 1), block("cap", 1, 3, 2)
    assert summary(judged("era", *bridge)) == [
        ("era-1.3", "cap", ("beam",)),
        ("era-1.2", "beam", ("a", "b")),
        ("era-1.1", "a", ("ground",)),
        ("era-1.1", "b", ("ground",)),
    ]
    assert summary(judged("era", *bridge[1:])) == [
        ("era-supporter", "cap", ("beam",)),
        ("era-centre", "beam", ("b",)),
    ]


@pytest.mark.parametrize(("wall", "stable"), [(-1, True), (4, False)])
def test_by_rule_1_4_a_block_leans_only_on_the_side_to_which_it_tips(wall, stable):
    bodies = block("post", 3, 4, 0), block("beam", 0, 4, 1), block("wall", wall, wall + 1, 0, 3)
    assert judged("era", *bodies).stable == stable
    assert not judged("algorithm-1", *bodies).stable


def test_the_papers_example_fails_at_c_which_the_older_methods_miss():
    bodies = (
        block("A", 0, 4, 0),
        block("B", 1, 3, 1),
        block("C", 0, 6, 2),
        block("D", 5, 6, 3, 6),
        block("E", 5, 10, 6),
        block("F", 9, 10, 0, 6),
    )
    result = judged("algorithm-1", *bodies)
    assert summary(result)[0] == ("global", "C", ("B", "D"))
    assert re.search(r"right.*support.*x = 3\b", result.findings[0].message)
    assert judged("substructure", *bodies).stable and judged("era", *bodies).stable
    assert judged("algorithm-1", *bodies, block("prop", 5.5, 6, 0, 2)).stable


@pytest.mark.parametrize(("material", "stable"), [("wood", False), ("stone", True)])
def test_a_counterweight_counts_by_its_mass(material, stable):
    bodies = block("table", 0, 2, 0), block("plank", 0, 5, 1), block("weight", 0, 1, 2, material=material)
    assert judged("algorithm-1", *bodies).stable == judged("substructure", *bodies).stable == stable


def test_a_shared_supportee_holds_down_the_end_that_would_rise():
    bodies = block("table", 0, 2, 0), block("plank", 0, 5, 1), block("pier", -3, -2, 0, 2)
    result = judged("algorithm-1", *bodies, block("lid", -3, 1, 2, 5))
    assert result.stable
    assert ("counterweight", "plank", ("table", "pier", "lid")) in summary(result)
    assert summary(judged("algorithm-1", *bodies))[0] == ("local", "plank", ("table",))


def failures_by_the_papers_sets(pile):
    """Algorithm 1 as it is printed, set by set."""
    found = support(pile)
    boxes = {body.id: bounding_rectangle(body) for body in pile.bodies}

    def weighed(names):
        masses = {n: (boxes[n][2] - boxes[n][0]) * (boxes[n][3] - boxes[n][1]) for n in names}
        centre = sum(mass * (boxes[n][0] + boxes[n][2]) / 2 for n, mass in masses.items()) / sum(
            masses.values()
        )
        feet = [data for a, _, data in found.graph.in_edges(names, data=True) if a not in names]
        return min(foot["left"] for foot in feet), centre, max(foot["right"] for foot in feet)

    for b in boxes:
        above = found.supportees(b)
        x = {b, *found.supporters(b), *above}
        z = {b, *(s for s in above if x.issuperset(found.supporters(s)))}
        left, centre, right = weighed(z)
        if not left <= centre <= right:
            z |= {n for n in above if (boxes[n][2] > left if centre < left else boxes[n][0] < right)}
            left, centre, right = weighed(z)
            if not left <= centre <= right:
                yield b


@given(piles())
def test_the_dominator_tree_gives_what_the_papers_sets_give(pile):
    assert judge(find_contacts(pile)).moving == tuple(failures_by_the_papers_sets(pile))


@pytest.mark.parametrize("rules", RULES)
def test_round_and_turned_bodies_go_by_their_centres_and_contacts(rules):
    slope = Body(id="slope", kind="terrain", shape=Polygon(((0, 0), (4, 0), (0, 4))))
    ball = Body(id="ball", x=2 + 0.5**0.5, y=2 + 0.5**0.5, shape=Circle(1))
    assert judged(rules, slope, ball).moving == ("ball",)
    assert judged(rules, block("a", 0, 1, 0), pig("pig", 0.9, 1)).stable
    assert not judged(rules, Body(id="tilted", y=0.683, angle=30, shape=Box(1, 1))).stable
    sledge = Body(id="sledge", x=2 + 0.1 * 0.5**0.5, y=2 + 0.1 * 0.5**0.5, angle=-45, shape=Box(2, 0.2))
    result = judged(rules, slope, sledge)
    assert (result.stable, result.sloping) == (True, ("sledge",))


@pytest.mark.parametrize("rules", RULES)
def test_floating_bodies_fall_unless_there_is_no_gravity(rules):
    bodies = block("low", 0, 1, 2), block("high", 0, 1, 3)
    assert summary(judged(rules, *bodies)) == [("unsupported", "high", ("low",)), ("unsupported", "low", ())]
    assert judged(rules, *bodies, gravity=0).stable
    assert judged(rules).stable


def test_unknown_rules_are_refused():
    with pytest.raises(InputError, match="algorithm-1"):
        judged("lp")


def test_algorithm_1_never_fails_a_structure_that_stands_in_the_game(corpus):
    with (corpus / "unity/expected.csv").open() as file:
        standing = [row["file"] for row in csv.DictReader(file) if row["stable"] == "true"]
    assert standing
    assert [
        name for name in standing if not judge(find_contacts(read_level(corpus / "unity" / name))).stable
    ] == []


@pytest.mark.parametrize("rules", RULES)
def test_only_the_era_rules_pass_a_ladder_and_all_pass_a_pyramid_of_discs(rules):
    reach = 2.1 * 0.5**0.5
    ladder = Body(id="ladder", x=-reach, y=reach, angle=45, shape=Box(4, 0.2))
    assert judged(rules, ladder, block("wall", 0, 1, 0, 5, kind="terrain")).stable == (rules == "era")
    discs = (Body(x=x, y=y, shape=Circle(1)) for x, y in ((-1, 1), (1, 1), (0, 1 + 3**0.5)))
    assert judged(rules, *discs).stable
