import random
import re

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

import slingproof
from birdsim.errors import NEVER, InputError
from birdsim.level import Body, Material
from birdsim.shapes import Box, Circle, Polygon
from formal.checkers.reachability.regions import Trap
from formal.checkers.reachability.states import FLYING, boxes
from gadgets.library.honeycomb import cells
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.parts import ball, glass, terrain
from gadgets.proof import prove, search, stored
from gadgets.proof.certificate import GADGET_CERTIFICATE
from gadgets.proof.model import OutsideModel, Ranges, parts_of
from gadgets.proof.obligations import Unproved
from gadgets.proof.prove import derive
from gadgets.proof.summary import key_of, summary_of
from slingproof import catalogue_gadget, check, prove_gadget, replay_gadget

USUAL = Ranges((9.81, 9.81), (1.0, 1.0))
STOCK = Ranges((9.81, 9.81), stored.FRICTION)


@pytest.fixture
def ridge(request):
    return slingproof.read_gadget(request.config.rootpath / "examples/ridge.json")


@pytest.fixture
def repaired(ramp_crossover):
    return ramp_crossover(gap=0.837, drop=1.66)


@pytest.fixture
def coarse(monkeypatch):
    """A proof that has to fail need not do so on every grid."""
    monkeypatch.setattr(search, "GRIDS", dict([next(each for each in search.GRIDS.items() if not each[1])]))


def cup(*bodies, rows=None, **port):
    shape = Polygon([(-1, 4), (-1, -1), (1, -1), (1, 4), (0.9, 4), (0.9, 0), (-0.9, 0), (-0.9, 4)])
    return Gadget(
        bodies=[Body(id="cup", kind="terrain", shape=shape), *bodies],
        inputs=[Port(name="in", **{"x": (-0.1, 0.1), "y": 2, "speed": (0, 1), **port})],
        contract=rows or [Transition("empty", "in", next="full"), Transition("full", "in", allowed=False)],
    )


def test_the_repaired_crossover_is_proved_for_ranges_of_gravity_and_friction(repaired):
    proof = prove_gadget(repaired, gravity=(9.5, 10.0), friction=(0.9, 1.1))
    assert (proof.verdict, proof.basis) == ("verified", "proved")
    assert check(proof.certificate).verdict == "valid"
    for name, seen in slingproof.verify_gadget(repaired, samples=4).observed.items():
        assert set(proof.enclosures[name].excess(seen)) <= {
            "y",
            "angle",
        }  # an engine's ball sinks in a little


def test_the_broken_crossover_and_the_ridge_are_refuted_by_inputs_that_replay(ramp_crossover, ridge):
    for gadget in ramp_crossover(), ridge:
        proof = prove_gadget(gadget)
        assert (proof.verdict, proof.basis, proof.certificate) == ("refuted", "simulated", None)
        assert replay_gadget(proof.counterexample).verdict == "refuted"
    assert 0.355 <= proof.counterexample.arrivals[0].motion.x <= 0.385


def test_a_ridge_that_the_first_trials_miss_is_found_where_the_proof_fails(ridge, monkeypatch, coarse):
    monkeypatch.setattr(prove, "SAMPLES", 0)
    proof = prove_gadget(replace(ridge, inputs=[replace(ridge.inputs[0], x=(0.2, 0.8), speed=0)]))
    assert proof.verdict == "refuted"
    assert 0.355 <= proof.counterexample.arrivals[0].motion.x <= 0.385


@pytest.mark.slow
def test_a_ball_that_can_balance_on_a_point_is_not_proved_to_leave(ridge, coarse):
    point = replace(ridge.bodies[0], shape=Polygon([(-1.63, -2), (2.37, -2), (0.37, 0)]))
    narrow = replace(ridge, bodies=[point], inputs=[replace(ridge.inputs[0], x=(0.36, 0.38), speed=0)])
    with pytest.raises(Unproved, match="stay inside"):
        derive(narrow, USUAL)
    assert derive(replace(narrow, inputs=[replace(narrow.inputs[0], x=(0.45, 0.5))]), USUAL)


def test_a_fault_at_the_end_of_a_range_is_found(repaired):
    proof = prove_gadget(repaired, gravity=(9.81, 40.0))
    assert proof.verdict == "refuted"
    assert proof.counterexample.conditions.gravity == pytest.approx(40 / 9.81)
    assert replay_gadget(proof.counterexample).verdict == "refuted"


def test_a_proof_that_fails_names_its_box_and_its_place(repaired):
    one = replace(repaired.input("ramp"), speed=2, spin=-400)
    gadget = replace(repaired, inputs=[one], contract=repaired.contract[:1])
    (speed, _), port = slingproof.verify_gadget(gadget).observed["ramp"].spans["speed"], gadget.outputs[0]
    proof = prove_gadget(
        replace(gadget, outputs=[replace(port, speed=(speed - 1e-3, speed + 1e-3)), gadget.outputs[1]])
    )
    assert (proof.verdict, proof.outside_model, proof.loss.inputs) == ("unknown", False, ("ramp",))
    assert re.search(r"speed.*output", proof.reason)
    assert proof.loss.start.centre.x == pytest.approx(-0.5, abs=0.01)
    assert proof.loss.box.centre.x > 0.8


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (Body(id="plank", material="stone", y=0.1, x=0.6, shape=Box(0.2, 0.2)), "plank.*move"),
        (Body(id="crate", material="wood", y=0.1, x=0.6, shape=Box(0.2, 0.2)), "crate.*hit"),
        (
            Body(id="loose", material="stone", y=0.25, x=0.6, shape=Circle(0.25)),
            "loose.*hollow",
        ),
        (Body(id="pig", kind="pig", y=1, x=0.6, shape=Circle(0.2)), "pig.*terrain"),
        (Body(id="pig", kind="pig", y=1, x=0.7, shape=Circle(0.2)), "pig.*terrain"),
        (Body(id="pig", kind="pig", y=0.1, x=0.6, shape=Circle(0.2)), "overlaps"),
        (Body(id="lid", kind="terrain", y=2, shape=Box(1, 1)), "0.05 m.*solid"),
    ],
)
def test_what_the_model_has_no_law_for_is_named(body, cause):
    with pytest.raises(OutsideModel, match=cause):
        derive(cup(body), USUAL)


def test_a_gadget_outside_the_model_is_unknown_and_says_so():
    proof = prove_gadget(replace(cup(), materials={"wood": Material(density=1, restitution=0.1)}))
    assert (proof.verdict, proof.outside_model) == ("unknown", True)
    assert re.search(r"cup.*bounce", proof.reason)


def test_a_pig_is_proved_to_die_only_if_every_ball_hits_it_hard_enough():
    pig = Body(id="pig", kind="pig", y=0.2, shape=Circle(0.2))
    rows = [Transition("alive", "in", kills=["pig"], next="dead"), Transition("dead", "in", allowed=False)]
    assert derive(cup(pig, rows=rows), USUAL)
    for gadget in (
        cup(pig, rows=rows, x=(0, 0.5), speed=0),  # some miss
        cup(pig, rows=rows, x=0, y=0.655, speed=0),  # it only touches
        cup(pig),  # the contract spares the pig
    ):
        with pytest.raises(Unproved):
            derive(gadget, USUAL)


def test_a_second_ball_is_not_proved_where_it_may_land_on_the_first():
    rows = [Transition("empty", "in", next="one"), Transition("one", "in", next="two")]
    with pytest.raises(Unproved, match=r"meet.*stayed"):
        derive(cup(rows=[*rows, Transition("two", "in", allowed=False)], speed=(4, 5)), USUAL)


def test_a_ball_that_may_hit_a_held_one_is_not_proved():
    hollow = Body(
        id="hollow", kind="terrain", shape=Polygon([(-0.5, 0.5), (-0.5, 0), (0.5, 0), (0.5, 0.5), (0, 0.1)])
    )
    held = Body(id="held", material="stone", y=0.1 + 0.25 * (1 + 0.8**2) ** 0.5, shape=Circle(0.25))
    with pytest.raises(Unproved, match=r"meet.*held"):
        derive(cup(hollow, held), USUAL)


def rock(left, bottom, right, top):
    return terrain(f"rock {left} {bottom}", [(left, bottom), (right, bottom), (right, top), (left, top)])


def test_an_input_in_a_slit_that_is_too_narrow_lies_outside_the_model():
    with pytest.raises(OutsideModel, match="solid"):
        derive(cup(rock(-0.9, 0, -0.24, 2), rock(0.24, 0, 0.9, 2), x=0, y=(0.5, 3)), USUAL)


def test_a_ball_that_hangs_over_its_hollow_lies_outside_the_model():
    walls = rock(2, 0, 2.74, 2), rock(3.26, 0, 4, 2), rock(2, -1, 4, 0)
    assert derive(cup(*walls, ball(3, 0.25)), USUAL)
    with pytest.raises(OutsideModel, match="hollow"):
        derive(cup(*walls, ball(3, 0.29)), USUAL)


def test_a_disc_is_trapped_only_inside_the_trap():
    trap = Trap(parts_of(cup(), USUAL).model("ball"), 3.0, (0.0, 2.0))
    still = boxes(np.arange(3), (0, 0, FLYING, 0), (np.array([0.0, 2.0, 50.0]), 1.0, 0.0, 0.0, 0.0))
    assert trap.holds(still).tolist() == [True, False, False]


def test_a_later_input_is_looked_at_however_many_discs_the_first_leaves_inside():
    below = rock(-1, -2.5, 4, -2), rock(-1, -2, -0.35, 0), rock(0.35, -2, 2.7, 0), rock(3.3, -2, 4, 0)
    above = rock(-1, 0.11, -0.35, 4), rock(0.35, 0.11, 2.74, 4), rock(3.26, 0.11, 4, 4)
    pig = Body(id="pig", kind="pig", y=-1.7, shape=Circle(0.3))
    gadget = Gadget(
        bodies=[*below, *above, glass("slab", -0.6, 0, 3.6, 0.1), ball(3, 0.35), pig],
        inputs=[Port(name="in", x=0, y=2, speed=1)],
        contract=[Transition("always", "in", kills=["pig"])],
    )
    with pytest.raises(Unproved) as failure:
        derive(gadget, USUAL)
    assert failure.value.inputs == ("in", "in")


@pytest.mark.slow
def test_a_variable_whose_slot_lets_a_bird_through_is_not_proved():
    variable = catalogue_gadget("variable")
    slow = [replace(port, x=port.centre.x, speed=5, angle=-90) for port in variable.inputs]
    bodies = [body for body in variable.bodies if body.id != "false-flank"]
    rows = [Transition("unset", "true", ("true",), "set"), Transition("set", "true")]
    with pytest.raises(Unproved, match=r"any speed.*bird.*out"):
        derive(replace(variable, bodies=bodies, inputs=slow[:1], contract=rows), USUAL)


@pytest.mark.parametrize("balls", [9, 100_000])
def test_a_clause_of_any_length_is_proved_with_room_for_its_balls(balls):
    assert stored.is_covered(cells.clause(balls))
    assert balls <= stored.summary(cells.clause(balls), False, NEVER).capacity <= balls + 3


def test_a_time_out_is_unknown_and_a_bad_range_is_refused():
    proof = prove_gadget(catalogue_gadget("fan-out"), timeout=0.05)
    assert proof.verdict == "unknown" and "time" in proof.reason
    for ranges in {"friction": (1.2, 0.8)}, {"gravity": (0, 9)}, {"friction": (1, float("nan"))}:
        with pytest.raises(InputError, match=f"range.*{next(iter(ranges))}"):
            prove_gadget(cup(), **ranges)


def with_boxes(certificate, rows):
    return replace(
        certificate, discs=(replace(certificate.discs[0], boxes=tuple(rows)), *certificate.discs[1:])
    )


def test_a_certificate_with_any_box_removed_or_shrunk_is_invalid(repaired):
    certificate, rng = derive(repaired, USUAL)[0], random.Random(0)
    rows = certificate.discs[0].boxes
    for index in rng.sample(range(len(rows)), 12):
        box = list(rows[index])
        axis = rng.choice([k for k in range(4, 9) if box[k] < box[k + 5]])
        column, change = rng.choice([(axis, 1), (axis + 5, -1)])
        box[column] += change
        for kept in [], [tuple(box)]:
            assert (
                check(with_boxes(certificate, [*rows[:index], *kept, *rows[index + 1 :]])).verdict
                == "invalid"
            )


def test_a_certificate_proves_nothing_else(repaired, ramp_crossover):
    certificate = derive(repaired, USUAL)[0]
    ramp, shaft = repaired.outputs
    first = certificate.discs[0].boxes[0]
    for forged in (
        replace(certificate, gadget=ramp_crossover()),
        replace(certificate, gadget=replace(repaired, outputs=[replace(ramp, speed=(2, 5.5)), shaft])),
        replace(
            certificate,
            gadget=replace(repaired, inputs=[replace(port, speed=(0, 3)) for port in repaired.inputs]),
        ),
        replace(certificate, ranges=Ranges((9.0, 9.81), (1.0, 1.0))),
        replace(certificate, discs=certificate.discs[:1]),
        replace(certificate, discs=certificate.discs * 2),
        replace(certificate, discs=(replace(certificate.discs[0], ceiling=5.0), *certificate.discs[1:])),
        with_boxes(certificate, []),
        with_boxes(certificate, [(*first[:4], *[-900] * 5, *[900] * 5), *certificate.discs[0].boxes]),
        with_boxes(certificate, [(0, 0, 3, 10**6, *first[4:]), *certificate.discs[0].boxes]),
    ):
        assert check(forged).verdict == "invalid"


def test_the_stored_proofs_are_of_todays_gadgets_and_of_no_others():
    assert all(map(stored.is_covered, stored.stored_gadgets().values()))
    wire = catalogue_gadget("wire")

    def of_rock(**changes):
        return replace(wire, materials={"rock": replace(wire.materials["rock"], **changes)})

    assert stored.is_covered(of_rock(friction=0.48)) and stored.is_covered(of_rock(friction=0.72))
    moved = replace(wire, bodies=[replace(wire.bodies[0], x=1e-6)])
    others = (
        of_rock(friction=0.47),
        of_rock(restitution=0.01),
        replace(wire, gravity=9.8),
        replace(wire, noise=0.01),
    )
    assert not any(map(stored.is_covered, [moved, *others]))


@pytest.mark.slow
@pytest.mark.parametrize("file", stored.stored_gadgets())
def test_a_stored_proof_is_derived_again_and_its_summary_is_that_of_its_certificate(file):
    gadget = stored.stored_gadgets()[file]
    certificate, theorem = derive(gadget, STOCK)
    assert (
        summary_of(gadget, theorem, certificate.boxes).capacity
        == stored.summary(gadget, False, NEVER).capacity
    )
    assert key_of(GADGET_CERTIFICATE.read(stored.FOLDER / file).gadget) == key_of(gadget)
    (checked, outlines), (kept, others) = (
        apart(stored.summary(gadget, each, NEVER)) for each in (True, False)
    )
    assert checked == kept
    for ours, theirs in zip(outlines, others, strict=True):  # the order of a union moves a simplified outline
        assert (
            ours.difference(theirs.buffer(0.003)).is_empty and theirs.difference(ours.buffer(0.003)).is_empty
        )


def apart(summary):
    """The summary without its outlines, and those."""
    texts = [
        summary.rebound or "POLYGON EMPTY",
        *(text for tube in summary.tubes for text in (tube.places, tube.rest)),
    ]
    tubes = tuple(replace(tube, places="", rest="") for tube in summary.tubes)
    return replace(summary, tubes=tubes, rebound=None), shapely.from_wkt(texts)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bend", "pit", "dead-end"])
def test_a_circuits_cell_is_proved_under_noise(name):
    assert prove_gadget(catalogue_gadget(name)).verdict == "verified"


def test_a_stored_certificate_of_version_1_still_checks(request):
    path = request.config.rootpath / "tests/stored/version-1/gadget-certificate.json"
    assert check(slingproof.read_certificate(path)).verdict == "valid"
