"""Every function that takes a formula takes it in any form, and says when it was encoded."""

import json
import re

import pytest
import sympy
from pysat.formula import CNF

import slingproof
from tests.slingproof.running import run


def parity(count):
    return " xor ".join(f"x{n}" for n in range(1, count + 1))


def test_every_form_gives_the_same_level_and_fits_the_same_certificate(tmp_path):
    x1, x2 = sympy.symbols("x1 x2")
    slingproof.write_dimacs([[1, 2]], file := tmp_path / "f.cnf")
    result = slingproof.verify(CNF(from_clauses=[[1, 2]]))
    circuit = slingproof.reduce_variant("abpd", result.formula).level.bodies
    for form in "x1 | x2", x1 | x2, [[1, 2]], file, slingproof.to_numpy(file), slingproof.to_cnfgen(file):
        assert slingproof.reduce(form).level == result.level
        assert slingproof.reduce_variant("abpd", form).level.bodies == circuit
        assert slingproof.check(result.certificate, formula=form).verdict == "valid"
    assert slingproof.check(result.certificate, formula=[[1]]).verdict == "invalid"
    with pytest.raises(TypeError, match="formula"):
        slingproof.check(result.certificate, formula=3)


@pytest.mark.parametrize(
    "job",
    [
        slingproof.verify,
        slingproof.reduce,
        slingproof.play,
        lambda formula: slingproof.verify_variant("abed", formula),
        lambda formula: slingproof.reduce_variant("abes", formula),
    ],
)
def test_anything_else_is_a_type_error(job):
    with pytest.raises(TypeError, match=r"formula.*dict"):
        job({"x": True})


def test_an_expression_is_encoded_just_when_its_own_reduction_would_refuse_it_multiplied_out():
    assert [slingproof.parse_formula(parity(count)).auxiliary for count in (13, 14)] == [0, 12]
    assert [slingproof.parse_problem("abpd", parity(count)).matrix.auxiliary for count in (10, 11)] == [0, 9]


def test_the_parity_of_16_variables_is_verified_and_answered_in_its_own_variables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, note = f"-e '{parity(16)}'", r"14 auxiliary.*t1\b.*t14.*\b16"
    assert re.search(note, run(f"reduce {text} -o level.json", 0).stdout)
    keys = json.loads(run(f"verify level.json {text} --out out --jobs 1 --json", 0).stdout)
    assert (keys["encoding"], keys["auxiliary_variables"], keys["variables"]) == ("tseitin", 14, 30)
    assert list(map(abs, keys["assignment"])) == list(range(1, 17))
    assert sum(literal > 0 for literal in keys["assignment"]) % 2 == 1
    assert re.search(note, (tmp_path / "out/report.html").read_text(encoding="utf-8"))
    assert "valid" in run(f"check out/certificate.json {text}", 0).stdout


def test_the_authors_assignment_is_played_with_the_auxiliary_values_that_follow():
    reduction = slingproof.reduce(slingproof.parse_formula("a xor b xor c", tseitin=True))
    for assignment, verdict in ((1, -2, -3), "won"), ((1, 2, -3), "lost"):
        shots = reduction.shots(assignment)
        assert (len(shots), reduction.assignment(shots)) == (4, assignment)
        assert slingproof.replay(reduction.level, shots).verdict == verdict


def test_the_best_attempt_is_in_the_authors_variables():
    result = slingproof.verify(slingproof.parse_formula("(a & b | c) & ~a & ~c", tseitin=True))
    assert (result.satisfiable, len(result.best.assignment)) == (False, 3)


def test_a_level_over_the_authors_variables_is_not_refuted_for_lacking_the_auxiliary_ones():
    encoded = slingproof.parse_formula("a & b | c", tseitin=True)
    with pytest.raises(slingproof.InputError, match=r"CNF.*compare"):
        slingproof.verify(encoded, slingproof.reduce("a & b | c").level)
    other = slingproof.reduce(slingproof.parse_formula("a & ~b | c", tseitin=True)).level
    assert re.search(r"\bnot\b.*encoding", slingproof.verify(encoded, other).headline)


def test_a_symbols_name_stays_text_in_the_report(tmp_path):
    name = "</script><b>x"
    page = slingproof.write_report(slingproof.verify(sympy.Symbol(name)), tmp_path).read_text(
        encoding="utf-8"
    )
    assert name not in page and "&lt;b&gt;x" in page
