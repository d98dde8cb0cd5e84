"""The right answers for fuzzed files, found without the reader or the checker that is being tried."""

import itertools
import json
import math

import slingproof
from tests.slingproof.inputs.readers import CIRCUITS

REFUSED = object()


def json_value(text):
    """By the standard library, with its leniencies taken out."""

    def finite(digits):
        if not math.isfinite(number := float(digits)):
            raise ValueError
        return number

    def distinct(pairs):
        if len(keys := dict(pairs)) < len(pairs):
            raise ValueError
        return keys

    try:
        value = json.loads(text, parse_float=finite, parse_constant=finite, object_pairs_hook=distinct)
        json.dumps(value, ensure_ascii=False).encode()  # half of a character cannot be encoded
    except ValueError:
        return REFUSED
    return value


def claim_is_true(name, certificate):
    """By a truth table, a solver or the simulator. None of them looks at the certificate's evidence."""
    if certificate.kind == "stability":
        found = slingproof.stability(
            certificate.level, friction=certificate.friction, tolerance=certificate.tolerance
        )
        return found.verdict in (certificate.verdict, "unknown")
    if certificate.kind == "gadget":
        return slingproof.verify_gadget(certificate.gadget, samples=2).verdict != "refuted"
    if certificate.verdict != "verified":  # every sample has a level that is its problem
        return False
    if name in CIRCUITS:
        return certificate.satisfiable == CIRCUITS[name].is_true
    formula = certificate.evidence.input
    choices = itertools.product(*((-each, each) for each in range(1, formula.variables + 1)))
    models = [each for each in choices if all(set(clause) & set(each) for clause in formula.clauses)]
    return certificate.satisfiable == bool(models) and certificate.assignment in (models or [None])
