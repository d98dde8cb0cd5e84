"""A network is a gadget: its contract, its difference from a specification, and its use as a part."""

import itertools
import random
import re

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.errors import InputError
from gadgets.library.standard import is_standard
from gadgets.model.gadget import Transition
from gadgets.netlist import behaviour
from tests.gadgets.netlists import FUSE, THRESHOLD, fussy_and, netlist, random_forest, recognised
from tests.gadgets.test_design import killed_in_physics


def counter(least, inputs="ab"):
    """Each ball from this one on leaves."""
    return [
        Transition(str(count), name, ["out"] * (count == least - 1), str(min(count + 1, least - 1)))
        for count in range(least)
        for name in inputs
    ]


def third():
    return netlist({"g": THRESHOLD, "h": THRESHOLD}, "a>g.a b>g.b g.out>h.a h.out>out")


def told(contract, inputs):
    rows, state, seen = {(row.state, row.input): row for row in contract}, contract[0].state, []
    for name in inputs:
        seen.append((rows[state, name].fires, rows[state, name].kills))
        state = rows[state, name].next
    return seen


def test_two_thresholds_in_a_row_count_to_three():
    assert third().difference(counter(3)) is None
    assert list(dict.fromkeys(row.state for row in third().contract())) == ["start", "after a", "after a, a"]


def test_states_that_no_input_tells_apart_are_one():
    net = netlist({"g": THRESHOLD, "f": FUSE}, "a>g.a g.out>f.drop f.first>out f.later>out")
    assert net.contract() == (Transition("start", "a", next="after a"), Transition("after a", "a", ["out"]))


@pytest.mark.parametrize(("least", "length"), [(1, 1), (2, 2), (4, 3)])
def test_a_wrong_specification_is_told_by_a_shortest_sequence(least, length):
    found = third().difference(counter(least))
    assert found.inputs == ("a",) * length and found.found.fires != found.expected.fires


def test_a_difference_names_the_history_the_input_and_both_outcomes():
    assert re.search(
        r"After a\b.*input a\b.*nothing.*specification.*\bout\b", third().difference(THRESHOLD).reason
    )


def test_what_a_specification_forbids_is_not_tried_and_what_a_part_forbids_is_a_difference():
    loose = netlist({"g": THRESHOLD}, "a>g.a b>g.b g.out>out")
    strict = netlist({"g": fussy_and()}, "a>g.a b>g.b g.out>out")
    assert loose.difference(strict) is None
    found = strict.difference(loose)
    assert (
        found.inputs == ("a", "a") and not found.found.allowed and re.search(r"\bg\b.*allow a", found.reason)
    )


def test_a_fan_out_allows_one_ball():
    net = netlist({"p": "pig", "q": "pig"}, "a>p.in a>q.in")
    assert net.contract() == (
        Transition("start", "a", next="after a", kills=["p", "q"]),
        Transition("after a", "a", allowed=False),
    )


@pytest.mark.parametrize("seed", range(15))
def test_a_planted_mistake_is_found_by_a_sequence_than_which_brute_force_finds_none_shorter(seed):
    net = random_forest(seed, variables=3, gadgets=3)
    right = net.contract()
    assert net.difference(right) is None
    index = random.Random(seed).randrange(len(right))
    wrong = [*right[:index], replace(right[index], fires=["ghost"]), *right[index + 1 :]]
    inputs, names = net.difference(wrong).inputs, {row.input for row in right}
    assert told(right, inputs) != told(wrong, inputs)
    assert all(
        told(right, each) == told(wrong, each) for each in itertools.product(names, repeat=len(inputs) - 1)
    )


@pytest.mark.parametrize(
    ("specification", "message"),
    [
        (counter(2, "ac"), "a, b.*specification.*a, c"),
        ([], "specification.*none"),
        (counter(2)[:-1], "'b'.*state '1'"),
        ([*counter(2), Transition("0", "a")], "says twice"),
    ],
)
def test_a_specification_must_be_whole(specification, message):
    with pytest.raises(InputError, match=message):
        third().difference(specification)


def test_a_netlist_has_no_contract_if_timing_decides_or_its_states_are_too_many(monkeypatch):
    with pytest.raises(InputError, match=r"\ba\b.*two balls.*\bg\b"):
        netlist({"g": THRESHOLD}, "a>g.a a>g.b").contract()
    with pytest.raises(TypeError, match="specification"):
        third().difference("a & b")
    monkeypatch.setattr(behaviour, "MAX_STATES", 2)
    with pytest.raises(InputError, match="over 2 states"):
        third().contract()


def test_a_netlist_is_a_gadget_that_keeps_its_contract_and_survives_its_file(tmp_path):
    gadget = third().as_gadget("third")
    slingproof.write_gadget(gadget, tmp_path / "third.json")
    assert is_standard(gadget) and slingproof.read_gadget(tmp_path / "third.json") == gadget
    assert slingproof.verify_gadget(gadget, samples=0).verdict == "verified"
    assert slingproof.verify_gadget(replace(gadget, contract=counter(2)), samples=0).verdict == "refuted"


@pytest.mark.slow
def test_a_netlist_is_a_part_of_another():
    parts = {**dict.fromkeys("xyz", "variable"), "t": third().as_gadget("third"), "p": "pig"}
    net = netlist(parts, "x.true>t.a y.false>t.b z.true>t.a t.out>p.in")
    level = net.level()
    assert recognised(net, level)
    assert killed_in_physics(level, ["z.true", "x.true", "y.false"]) == {"p"}
    assert killed_in_physics(level, ["z.true", "x.true", "y.true"]) == set()


@pytest.mark.slow
def test_a_netlist_with_fan_outs_pigs_and_bins_is_a_part_of_another():
    inner = netlist({"g": fussy_and(), "p": "pig"}, "a>g.a b>g.b a>p.in g.out>both").as_gadget("inner")
    parts = {"x": "variable", "y": "variable", "i": inner, "q": "pig"}
    net = netlist(parts, "x.true>i.a y.false>i.b i.both>q.in")
    assert net.level().pigs == ("i-p", "q")
    assert slingproof.verify("x & ~y", net.level(), gadgets=net.gadgets).verdict == "verified"


@pytest.mark.slow
@pytest.mark.parametrize(("names", "verdict"), [("xy", "verified"), ("wxyz", "unknown")])
def test_a_gadget_with_a_bin_inside_takes_only_as_many_balls_as_were_tried(names, verdict):
    once = netlist({"f": FUSE}, "a>f.drop f.first>out").as_gadget("once")
    links = " ".join(f"{name}.true>o.a" for name in names)
    net = netlist({**dict.fromkeys(names, "variable"), "o": once, "p": "pig"}, f"{links} o.out>p.in")
    assert slingproof.verify("|".join(names), net.level(), gadgets=net.gadgets).verdict == verdict


def test_a_netlist_with_a_variable_is_no_gadget():
    with pytest.raises(InputError, match=r"\bx\b.*birds"):
        netlist({"x": "variable"}, "x.true>out").as_gadget("mine")
