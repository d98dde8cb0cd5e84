import itertools
from xml.etree import ElementTree

import pytest
import shapely

import slingproof
from birdsim.physics.scene import Scene
from slingproof import Body, Circle, Formula, Level
from slingproof.pictures.labels import annotated_labels, body_labels
from tests.slingproof.running import ROOT

PAPER = slingproof.read_formula(ROOT / "examples/paper.cnf")


@pytest.mark.parametrize(
    "formula",
    [
        PAPER,
        slingproof.read_formula(ROOT / "examples/random-20.cnf"),
        Formula(5, [[1, 2, 3, 4, 5], [1], [2], [-2, 5], [5], []]),
    ],
)
def test_the_labels_of_pigs_keep_clear_of_each_other_of_leaders_and_of_bodies(formula):
    scene = Scene(slingproof.reduce(formula).level)
    labels = [label for label in annotated_labels(scene) if label.body is not None]
    boxes = [shapely.box(*label.bounds) for label in labels]
    leaders = [shapely.LineString(label.leader) for label in labels if label.leader]
    assert len(labels) == len(formula.clauses)
    assert not any(a.intersects(b) for a, b in itertools.combinations([*boxes, *leaders], 2))
    assert not any(scene.shapes.overlapping(*label.bounds) for label in labels)
    assert all(label.leader[1][0] == scene.poses[label.body].x for label in labels if label.leader)


def test_an_svg_has_a_leader_for_each_label_that_has_dropped(tmp_path):
    slingproof.render(slingproof.reduce(PAPER).level, tmp_path / "level.svg")
    lines = ElementTree.parse(tmp_path / "level.svg").iter("{http://www.w3.org/2000/svg}polyline")
    assert sum(line.get("stroke") == "#1d2630" for line in lines) == 2


@pytest.mark.parametrize("ground", [None, 0.0])
def test_labels_stay_near_a_long_row_of_pigs_and_above_a_ground(ground):
    pigs = [Body(kind="pig", x=4 * index, y=0.3, shape=Circle(0.3)) for index in range(200)]
    labels = body_labels(Scene(Level(bodies=pigs, ground=ground)), [("pig", key) for key in range(200)])
    lowest = min(label.at[1] for label in labels)
    assert -35 < lowest < -20 if ground is None else lowest == 0.3
