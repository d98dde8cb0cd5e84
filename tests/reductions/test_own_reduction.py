"""Levels whose pigs stand behind gadgets of the user's, and reductions to them."""

import functools
import json
import re
from collections import namedtuple

import pytest
from msgspec.structs import replace

import slingproof
from reductions import NetlistReduction, find_failure, small_families
from reductions.testing import _smaller
from slingproof import (
    Body,
    Box,
    Gadget,
    GadgetNetlist,
    InputError,
    Polygon,
    Port,
    Transition,
    check,
    extract,
    replay,
    solve,
    verify,
)
from slingproof.server.session import Session
from tests.slingproof.running import ROOT, run

THRESHOLD = slingproof.read_gadget(ROOT / "examples/threshold.json")


def wired(links, variables="xy", pigs=("pig",), **parts):
    net = GadgetNetlist()
    for name, part in {**dict.fromkeys(variables, "variable"), **dict.fromkeys(pigs, "pig"), **parts}.items():
        net.add(name, part)
    for link in links.split():
        net.connect(*link.split(">"))
    return net


@functools.cache
def both():
    return wired("x.true>g.a y.true>g.b g.out>pig.in", g=THRESHOLD).level()


class AtLeastTwo(NetlistReduction):
    def __init__(self, count, wired_up=None):
        self.names, self.wired_up = [f"x{n}" for n in range(count)], wired_up

    def build(self):
        links = (f"{name}.true>g.a" for name in self.names[: self.wired_up])
        return wired(" ".join([*links, "g.out>pig.in"]), self.names, g=THRESHOLD)

    def is_solution(self, chosen):
        return len(chosen) >= 2


def test_a_right_reduction_passes_and_a_wrong_one_is_shrunk_to_its_smallest_failure():
    assert find_failure(AtLeastTwo, lambda count: count >= 2, range(7)) is None
    failure = find_failure(functools.partial(AtLeastTwo, wired_up=3), lambda count: count >= 2, [9])
    assert (failure.instance, failure.original) == (4, 9) and re.search(
        r"a solution.*not win", failure.reason
    )


def test_the_brute_force_has_its_say():
    failure = find_failure(AtLeastTwo, lambda _: False, [5])
    assert (failure.instance, failure.original) == (2, 5)
    assert re.search(r"no solution.*x0, x1.*wins", failure.reason)
    assert find_failure(AtLeastTwo, lambda count: count != 0, [5]) is None
    assert re.search(r"cannot.*won", find_failure(AtLeastTwo, lambda _: True, [1]).reason)


def test_a_test_of_nothing_and_a_truth_table_too_large_are_refused():
    with pytest.raises(InputError, match="no instance"):
        find_failure(AtLeastTwo, bool)
    with pytest.raises(InputError, match=r"15 variables .* limit is 14"):
        verify(AtLeastTwo(15))


def test_shrinking_keeps_each_container_of_its_kind():
    point = namedtuple("Point", "x y")
    assert list(_smaller(point(1, frozenset({-2})))) == [(0, {-2}), (1, set()), (1, {0}), (1, {-1})]
    assert list(_smaller({"a": [True]})) == [{}, {"a": []}]
    assert len(list(small_families(5, 3, 3))) == 1 + 10 + 45 + 120


def test_a_netlist_that_can_break_a_contract_has_no_formula():
    once = replace(
        THRESHOLD,
        contract=[*THRESHOLD.contract[:2], *(Transition("full", each, allowed=False) for each in "ab")],
    )
    with pytest.raises(InputError, match="send g a ball"):
        wired("x.true>g.a y.true>g.b", g=once).formula()


@pytest.mark.slow
def test_a_pig_behind_an_and_gives_two_clauses_in_every_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slingproof.write_level(both(), "level.json")
    (tmp_path / "mine").mkdir()
    slingproof.write_gadget(THRESHOLD, "mine/threshold.json")
    for line, status, verdict in [
        ("verify level.json -e x&y --gadgets mine --out out", 0, "verified"),
        ("check out/certificate.json --level level.json", 0, "valid"),
        ("verify level.json -e x|y --gadgets mine", 1, "refuted"),
        ("verify level.json -e x&y", 3, "unknown"),
        ("solve level.json --gadgets mine/threshold.json", 0, "solved"),
    ]:
        assert json.loads(run(f"{line} --jobs 1 --json", status).stdout)["verdict"] == verdict
    assert "(x) ∧ (y)" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    extraction = extract(both(), gadgets=[THRESHOLD])
    assert (extraction.formula.clauses, extraction.pigs, extraction.doubts) == (
        ((1,), (2,)),
        ("pig",) * 2,
        (),
    )


@pytest.mark.slow
def test_a_level_behind_an_and_is_lost_by_its_contracts_and_a_hint_knows_when():
    never = wired("x.true>g.a x.false>g.b g.out>pig.in", g=THRESHOLD).level()
    assert solve(never, gadgets=[THRESHOLD], budget=1).verdict == "infeasible"
    entrances = verify("x & y", both(), gadgets=[THRESHOLD]).certificate.evidence.observation.entrances
    session = Session(both(), "", 0, None, (THRESHOLD,))
    hints = [session.advice(session.fire(0, entrance.shot)["index"])["verdict"] for entrance in entrances[:2]]
    assert hints == ["solved", "infeasible"]


def latch():
    """A wedge of glass turns a ball at `a` aside, unless one at `b` has broken it first."""
    wedge = Polygon([(-1.5, 0), (1.5, 0), (1.5, 1.1), (-0.5, 1.1), (-1.5, 0.1)])
    leaving = {"y": -1.5, "speed": (1, 12), "angle": (-150, -60), "spin": (-2000, 2000)}
    return Gadget(
        name="latch",
        bodies=[
            Body(id="post", kind="terrain", material="rock", x=0.15, y=-0.5, shape=Box(0.8, 1)),
            Body(id="wedge", material="glass", shape=wedge),
        ],
        inputs=[
            Port(name=name, x=(x - 0.1, x + 0.1), y=3, speed=(0, 3)) for name, x in (("a", -1), ("b", 1.2))
        ],
        outputs=[
            Port(name=name, x=x, **leaving)
            for name, x in (("aside", (-3.2, -2.0)), ("out", (-1.3, -0.7)), ("waste", (0.9, 1.5)))
        ],
        contract=[
            Transition("whole", "a", ["aside"], "broken"),
            Transition("whole", "b", ["waste"], "broken"),
            Transition("broken", "a", ["out"]),
            Transition("broken", "b", ["waste"]),
        ],
    )


@pytest.mark.slow
def test_where_the_order_matters_the_level_is_solved_as_a_game():
    own = [latch()]
    level = wired("x.true>g.a y.true>g.b g.out>pig.in", g=own[0]).level()
    result = verify("x & y", level, gadgets=own)
    assert (result.verdict, "order" in result.composition.reason) == ("verified", True)
    assert (replay(level, result.shots).verdict, replay(level, result.shots[::-1]).verdict) == ("won", "lost")
    assert check(result.certificate, level).verdict == "valid"
    assert replay(level, solve(level, gadgets=own).shots).verdict == "won"
    assert verify("x & (y | ~y)", level, gadgets=own).counterexample.assignment == (1, -2)
