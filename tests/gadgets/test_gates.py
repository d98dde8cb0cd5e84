import random
import re

import pytest
from msgspec.structs import replace

from birdsim.errors import InputError
from gadgets.library import catalogue_gadget
from gadgets.library.gates import tunnels as gates
from gadgets.library.gates.tunnels import LONGEST_SHAFT
from gadgets.model.gadget import Transition
from gadgets.verify.conditions import Conditions
from gadgets.verify.passage import Arrival
from gadgets.verify.sequence import InputSequence, play_sequence
from gadgets.verify.verify import verify_contract

LEFT, RIGHT = "select-left", "select-right"


def verify(gadget):
    return verify_contract(gadget, Conditions(), samples=2)


def table(name):
    return {(row.state, row.input): (*row.fires, row.next) for row in catalogue_gadget(name).contract}


def test_the_contracts_are_table_2_of_the_paper():
    assert table("selector") == {
        (LEFT, "T1"): ("T2", LEFT),
        (RIGHT, "T1"): ("T3", RIGHT),
        **{(state, "L1"): ("L2", LEFT) for state in (LEFT, RIGHT)},
        **{(state, "R1"): ("R2", RIGHT) for state in (LEFT, RIGHT)},
    }
    assert table("aut") == {
        (LEFT, "T1"): ("T2", RIGHT),
        (RIGHT, "T1"): ("T3", RIGHT),
        **{(state, "L1"): ("L2", LEFT) for state in (LEFT, RIGHT)},
    }
    assert table("crossover-gate") == {("ready", "L1"): ("L2", "ready"), ("ready", "R1"): ("R2", "ready")}
    assert catalogue_gadget("random").contract == (Transition("ready", "T1", one_of=("L2", "R2")),)


@pytest.mark.parametrize("operations", [40, pytest.param(1000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["selector", "aut"])
def test_a_gate_with_state_survives_a_long_run_of_operations(name, operations):
    gadget, rng = catalogue_gadget(name), random.Random(0)
    ports = rng.choices(gadget.inputs, k=operations)
    arrivals = tuple(Arrival(port.name, port.sample(rng), draw) for draw, port in enumerate(ports))
    played = play_sequence(InputSequence(arrivals=arrivals, gadget=gadget))
    assert (played.verdict, len(played.passages)) == ("verified", operations + 1)


@pytest.mark.parametrize("name", ["selector", "aut"])
def test_the_state_is_where_the_slider_lies(name):
    gadget = catalogue_gadget(name)
    *rock, slider = gadget.bodies
    result = verify(replace(gadget, bodies=(*rock, replace(slider, x=slider.x - 0.4))))
    assert result.verdict == "refuted"
    assert re.search(r"T1.*T3.*contract.*T2", result.reason)


def test_every_other_form_of_tunnel_that_a_level_can_have_keeps_its_contract():
    forms = [gates.bend(0), gates.merge(0), *map(gates.shaft, range(1, LONGEST_SHAFT))]
    assert {verify(gadget).verdict for gadget in forms} == {"verified"}


def test_a_random_gate_whose_point_stands_aside_is_not_verified():
    gadget = catalogue_gadget("random")
    result = verify(replace(gadget, bodies=(*gadget.bodies[:-1], replace(gadget.bodies[-1], x=0.03))))
    assert result.verdict == "unknown"
    assert result.reason.endswith("never fired R2.")


def test_chance_may_pick_only_among_its_outputs_and_needs_noise():
    gadget = catalogue_gadget("random")
    result = verify(replace(gadget, contract=(Transition("ready", "T1", one_of=("L2",)),)))
    assert (result.verdict, play_sequence(result.counterexample).verdict) == ("refuted", "refuted")
    with pytest.raises(InputError, match="one_of needs chance"):
        replace(gadget, noise=0.0)
