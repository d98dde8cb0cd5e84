"""The verifier rejects each kind of broken gadget, with a shortest sequence that replays."""

import re

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.errors import Deadline
from birdsim.level import Body, Material
from birdsim.shapes import Box, Circle, Polygon
from gadgets.library import catalogue_gadget
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.verify import exploration
from gadgets.verify.conditions import Conditions
from gadgets.verify.sequence import play_sequence, read_sequence, sequence_text
from gadgets.verify.verify import verify_contract

WALL = Body(id="wall", kind="terrain", x=3, shape=Box(1, 1))
CHUTE = Gadget(
    bodies=[WALL],
    inputs=[Port(name="in", x=(-0.1, 0.1), y=1, speed=(1, 2))],
    outputs=[Port(name="out", x=(-0.5, 0.5), y=0, speed=(4, 5))],
    contract=[Transition("open", "in", ["out"])],
)


def verify(gadget, samples=2, **options):
    return verify_contract(gadget, Conditions(), samples, **options)


def failure(gadget, **options):
    """The kind of the fault and the inputs that lead to it, once a replay has shown the same."""
    result = verify(gadget, **options)
    replay = play_sequence(result.counterexample)
    assert (result.verdict, result.basis) == (replay.verdict, "simulated") == ("refuted", "simulated")
    assert replay.fault.message == result.reason
    return replay.fault.kind, [arrival.input for arrival in result.counterexample.arrivals]


def machine(gadget):
    return {(row.state, row.input, row.fires, row.next) for row in verify(gadget).machine}


def test_a_sound_gadget_is_verified_by_sampling_and_its_machine_is_its_contract(fuse):
    result = verify(fuse)
    assert (result.verdict, result.basis, result.configurations, result.load) == (
        "verified",
        "sampled",
        2,
        None,
    )
    assert result.trials == 2 * (1 + 8 + 2)
    assert machine(fuse) == {(row.state, row.input, row.fires, row.next) for row in fuse.contract}
    assert all(port.contains(result.observed[port.name]) for port in fuse.outputs)


def test_a_state_that_the_contract_leaves_out_is_inferred(fuse):
    forgetful = replace(fuse, contract=[Transition("whole", "drop", ["first"])])
    assert failure(forgetful) == ("reaction", ["drop", "drop"])
    assert machine(forgetful) == {
        ("whole", "drop", ("first",), "whole'"),
        ("whole'", "drop", ("later",), "whole'"),
    }


def test_a_state_that_the_geometry_lacks_is_merged():
    toggle = replace(
        CHUTE, contract=[Transition("on", "in", ["out"], "off"), Transition("off", "in", [], "on")]
    )
    assert failure(toggle) == ("reaction", ["in", "in"])
    assert machine(toggle) == {("on", "in", ("out",), "on")}


def test_damage_is_state_so_a_part_that_wears_out_is_found(fuse):
    tough = replace(
        fuse,
        materials={"glass": Material(2.5, 0.4, health=14)},
        inputs=[Port(name="drop", x=0, y=2.5, speed=3)],
        outputs=[replace(fuse.outputs[0], y=(-2, 0), angle=(-90, 0)), fuse.outputs[1]],
        contract=[Transition("whole", "drop", ["first"])],
    )
    assert failure(tough) == ("reaction", ["drop"] * 4)


def test_a_fault_in_one_corner_of_the_envelope_is_found_without_samples():
    tight = replace(CHUTE, outputs=[replace(CHUTE.outputs[0], speed=(4, 4.8))])
    assert failure(tight, samples=0) == ("envelope", ["in"])
    assert verify(tight, samples=0).counterexample.arrivals[0].motion.speed == 2


def test_a_fault_between_centre_and_corners_takes_samples():
    peg = Body(kind="terrain", x=1, y=0.5, shape=Circle(0.05))
    wide = replace(
        CHUTE,
        bodies=[peg],
        inputs=[replace(CHUTE.inputs[0], x=(-2, 2))],
        outputs=[replace(CHUTE.outputs[0], x=(-2, 2))],
    )
    assert verify(wide, samples=0).verdict == "verified"
    assert failure(wide, samples=30)[1] == ["in"]
    assert verify(wide, 30, seed=1).counterexample == verify(wide, 30, seed=1).counterexample
    assert verify(wide, 30, seed=1).counterexample != verify(wide, 30, seed=2).counterexample


def test_a_bird_is_no_ball():
    assert failure(replace(CHUTE, inputs=[replace(CHUTE.inputs[0], carrier="bird")])) == ("carrier", ["in"])


def test_a_ball_that_falls_out_is_a_fault_even_if_no_output_is_due():
    assert failure(replace(CHUTE, outputs=[], contract=[Transition("open", "in")])) == ("lost", ["in"])


@pytest.mark.parametrize("y", [2, 0.2], ids=["falls", "overlaps"])
def test_a_gadget_that_does_not_stand_fails_with_no_input(y):
    assert failure(replace(CHUTE, bodies=[WALL, Body(x=3, y=y, shape=Box(0.5, 0.5))])) == ("unstable", [])


def test_a_pig_that_survives_refutes_the_clause():
    clause = catalogue_gadget("clause")
    armoured = replace(clause, materials={"pig": Material(health=100)})
    assert failure(armoured, hasty=True) == ("reaction", ["column"])


def test_a_fan_out_without_its_ball_fails_at_the_first_ball_of_its_row():
    fan_out = catalogue_gadget("fan-out")
    assert failure(replace(fan_out, bodies=fan_out.bodies[:-1]), hasty=True) == ("reaction", ["row"])


def test_a_failure_replays_exactly_from_its_file(fuse, tmp_path):
    found = verify(replace(fuse, contract=[Transition("whole", "drop", ["first"])])).counterexample
    (tmp_path / "failure.json").write_text(sequence_text(found))
    events = [
        [passage.turn.events for passage in play_sequence(sequence).passages]
        for sequence in (found, read_sequence(tmp_path / "failure.json"))
    ]
    assert events[0] == events[1]
    assert [event.kind for event in events[0][1]][:3] == ["launch", "hit", "broke"]


def test_what_cannot_be_decided_is_unknown(monkeypatch):
    assert verify(CHUTE, deadline=Deadline(0)).verdict == "unknown"
    floor = Body(kind="terrain", material="rubber", y=-1, shape=Box(4, 1))
    bouncing = Gadget(
        materials={"rubber": Material(restitution=1)},
        bodies=[floor],
        inputs=[Port(name="in", x=0, y=1)],
        contract=[Transition("open", "in")],
    )
    result = verify(bouncing)
    assert result.verdict == "unknown" and re.search(r"never.*rest", result.reason)
    monkeypatch.setattr(exploration, "MAX_CONFIGURATIONS", 1)
    result = verify(catalogue_gadget("variable"), samples=0)
    assert (result.verdict, result.counterexample) == ("unknown", None)


def ridge(width):
    """A ball rolls off either side and out, unless it comes down on the flat top."""
    top = [(0.37 + width / 2, 0), (0.37 - width / 2, 0)]
    return Gadget(
        bodies=[Body(kind="terrain", shape=Polygon([(-1.63, -2), (2.37, -2), *top]))],
        inputs=[Port(name="in", x=(-1, 1), y=1, speed=(0, 1))],
        outputs=[Port(name="out", x=(-20, 20), y=-3, speed=(0, 20), angle=(-180, 180), spin=(-5000, 5000))],
        contract=[Transition("s", "in", ["out"])],
    )


@pytest.mark.parametrize("seed", range(3))
def test_bisection_finds_a_ridge_that_random_points_miss(seed):
    assert verify(ridge(0.002), 10, seed=seed).verdict == "verified"
    result = verify(ridge(0.002), 10, seed=seed, bisecting=True)
    (arrival,) = result.counterexample.arrivals
    assert (result.verdict, arrival.motion.x) == ("refuted", pytest.approx(0.37, abs=0.01))


def test_the_public_function_bisects():
    assert slingproof.verify_gadget(ridge(0.002)).verdict == "refuted"


def test_paths_that_do_not_part_cost_no_further_trial():
    assert verify(CHUTE, 20, bisecting=True).trials == verify(CHUTE, 20).trials


@pytest.mark.parametrize(("samples", "words"), [(0, "not bound"), (1, "fills 95%"), (40, "fills 7.3%")])
def test_a_verdict_says_what_its_trials_bound(samples, words):
    assert words in verify(CHUTE, samples).reason
