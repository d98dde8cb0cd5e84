"""The counterexamples to the paper, as a reader reproduces them."""

import re

import pytest

from slingproof import check, reduce_variant, verify_variant


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "problem", "message"),
    [
        ("abpd", "exists x: x", "is satisfiable.*bounds"),
        ("abps", "forall x: ~x", "false.*strategy"),
        ("abed", "forall x: x | ~x", "true.*bounds"),
        ("abed", "exists x: x", "true.*bounds"),
    ],
)
def test_the_published_construction_is_refuted_on_its_counterexample(variant, problem, message):
    result = verify_variant(variant, problem, as_published=True, samples=2)
    assert result.verdict == "refuted" and re.search(message, result.counterexample.message)
    assert result.level == reduce_variant(variant, problem, as_published=True).level
    assert check(result.certificate, result.level).verdict == "unknown"


@pytest.mark.slow
def test_it_is_verified_where_it_is_right():
    result = verify_variant("abpd", "x & ~x", as_published=True)
    assert (result.verdict, check(result.certificate, formula="x & ~x").verdict) == ("verified", "valid")
    assert check(result.certificate.having(as_published=False), formula="x & ~x").verdict == "invalid"
