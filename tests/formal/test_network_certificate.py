import json
import subprocess
import sys

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.errors import InputError
from era.algebra.definitions import Order
from era.networks.text import parse_network
from formal.checkers.network import is_absurd
from formal.networks.certificate import Justified, NetworkCertificate, Stated

LENGTHS = "a msi b\na ldi c\na ms d\nb mfi c\nb ms d\nc ld d"  # only a sum of lengths refutes it
ALLENS = "a f|fi c\nd s|m a\nd s|m c\na d|di b\nb d|di c\nd o b"  # figure 5 of Allen (1983)
PIGEONS = "\n".join(
    [f"{a} (s|f, eq) box" for a in "abc"]
    + [f"{a} (b|m|mi|bi, *) | (*, b|m|mi|bi) {b}" for a, b in ("ab", "ac", "bc")]
)
LOOSE = "algebra: era\na (ls, m) b\nb (b|m, *) c\nnodes: d"

# As version 1 of the file has it: a is before b, and b before a.
STORED = {
    "format": "slingproof-certificate",
    "version": 1,
    "kind": "network",
    "verdict": "inconsistent",
    "algebra": "allen",
    "nodes": ["a", "b"],
    "constraints": [{"a": 0, "relations": "b", "b": 1, "line": 1}, {"a": 1, "relations": "b", "b": 0}],
    "variables": [[0, 3, 2], [0, 0, 5]],
    "clauses": [{"clause": [-1], "constraint": 0}, {"clause": [-2], "constraint": 1}, {"clause": [1, 2]}],
    "proof": ["0"],
}


def certificate_of(text):
    return slingproof.consistent(parse_network(text)).certificate


def verdict(certificate, text=None):
    return slingproof.check(certificate, formula=text and parse_network(text)).verdict


@pytest.mark.parametrize("text", [LENGTHS, ALLENS, PIGEONS, LOOSE, "a b a", "a {} b", "a m b\nb m a"])
def test_a_certificate_is_valid_after_a_round_trip(tmp_path, text):
    slingproof.write_certificate(certificate := certificate_of(text), tmp_path / "c.json")
    assert slingproof.read_certificate(tmp_path / "c.json") == certificate
    assert verdict(certificate) == verdict(certificate, text) == "valid"


def test_a_large_proof_lies_beside_its_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr("formal.drat.proof.MAX_INLINE", 0)
    slingproof.write_certificate(certificate_of(ALLENS), tmp_path / "c.json")
    assert verdict(slingproof.read_certificate(tmp_path / "c.json")) == "valid"
    next(tmp_path.glob("*.drat")).write_text("0\n0\n")
    assert verdict(slingproof.read_certificate(tmp_path / "c.json")) == "invalid"


def test_a_stored_certificate_is_checked_without_a_solver_or_the_search(tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(STORED))
    code = f"""
import sys, slingproof
print(slingproof.check(slingproof.read_certificate({str(tmp_path / "c.json")!r})).verdict, *sys.modules)
"""
    found, *loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert found == "valid"
    assert not {"pysat", "ortools", "formal.networks.search", "formal.networks.encoding"} & {*loaded}


@pytest.mark.parametrize("text", [LENGTHS, ALLENS, PIGEONS])
def test_a_certificate_fails_if_any_constraint_is_loosened(text):
    certificate = certificate_of(text)
    for index, each in enumerate(stated := certificate.constraints):
        looser = (*stated[:index], replace(each, relations="*"), *stated[index + 1 :])
        assert verdict(replace(certificate, constraints=looser)) == "invalid"


def test_broken_clauses_variables_and_proofs_are_rejected():
    good = certificate_of(LENGTHS)
    first, *rest = good.constraints
    summed = next(each for each in good.clauses if each.weights)
    for broken in (
        replace(good, clauses=()),
        replace(good, clauses=tuple(each for each in good.clauses if each != summed)),
        replace(good, variables=good.variables[:-1]),
        replace(good, variables=good.variables[::-1]),
        replace(good, variables=tuple((1, low, high) for _, low, high in good.variables)),
        replace(good, constraints=(replace(first, a=first.b, b=first.a), *rest)),
        replace(good, constraints=(replace(first, a=-1), *rest)),
        replace(good, constraints=(replace(first, relations="xx"), *rest)),
        replace(good, nodes=("a", "a", "c", "d")),
        replace(good, verdict="consistent"),
        replace(certificate_of(PIGEONS), proof=("0",)),
    ):
        assert verdict(broken) == "invalid"
    for false in (
        Justified(()),
        Justified((), 0),
        Justified((0,), 0),
        Justified((1,), -1),
        Justified((1,), 99),
        replace(summed, weights=(summed.weights[0] + 1, *summed.weights[1:])),
        replace(summed, weights=summed.weights[1:]),
        replace(summed, weights=(0,) * len(summed.weights)),
        replace(summed, weights=tuple(-weight for weight in summed.weights)),
    ):
        assert verdict(replace(good, clauses=(*good.clauses, false))) == "invalid"


@pytest.mark.parametrize(
    ("stated", "variables", "clause"),
    [
        (Stated(0, "(b, bi)", 1), [(0, 3, 2), (1, 0, 5)], Justified((1, 2))),  # a cycle across the axes
        (Stated(0, "(b, *)", 1), [(0, 3, 2), (0, 2, 3)], Justified((-2,), 0)),  # the opposite of what is said
        (Stated(0, "(b, *)", 1), [(0, 3, 2), (1, 3, 2)], Justified((-2,), 0)),  # said of the other axis
        (Stated(0, "(b, *)", 1), [(0, 3, 2), (0, 6, 2)], Justified((-2,), 0)),  # said of another node
        (Stated(0, "(m, *)", 1), [(0, 3, 2)], Justified((-1,), 0)),  # made strict
        (Stated(0, "*", 0), [(0, 0, 2)], Justified((-1,), 0)),
    ],
)
def test_a_clause_that_need_not_hold_is_rejected(stated, variables, clause):
    forged = NetworkCertificate(
        "network", "inconsistent", "ra", ("a", "b", "c"), (stated,), (), tuple(variables), (clause,), ("0",)
    )
    assert "clause 1" in slingproof.check(forged).reason


def test_a_sum_is_absurd_only_if_no_intervals_obey_it():
    assert is_absurd([(1, Order(2, 0, False))]) and is_absurd(
        [(1, Order(0, 3, True)), (1, Order(3, 0, False))]
    )
    for orders in [], [Order(0, 2, True)], [Order(0, 3, False), Order(3, 0, False)], [Order(2, 3, True)]:
        assert not is_absurd((1, order) for order in orders)


def test_broken_shapes_are_rejected():
    good = certificate_of(LOOSE)
    a, b, c, d = good.shapes
    for shapes in (), (b, a, c, d), (a, b, c), (a, b, c, (0, 0, 0, 1)), (a, b, c, (0, 1)):
        assert verdict(replace(good, shapes=shapes)) == "invalid"
    assert verdict(replace(good, verdict="inconsistent", proof=("0",))) == "invalid"


def test_a_certificate_holds_only_for_its_network():
    assert verdict(certificate_of(ALLENS), f"x b a\n{ALLENS}") == "valid"
    assert verdict(certificate_of(ALLENS), ALLENS.replace("d o b", "d o|b b")) == "invalid"
    assert verdict(certificate_of("a m b\nb m a"), "a m b\nb m c") == "invalid"
    for other in "a m b\nb m a", "a m b\nb m c", "a (m, m) b":
        assert verdict(certificate_of("a m b"), other) == "invalid"
    with pytest.raises(InputError, match="network"):
        slingproof.check(certificate_of("a m b"), formula="x & y")
