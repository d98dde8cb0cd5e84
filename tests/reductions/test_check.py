import functools
import json
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from birdsim.files.levels import fingerprint
from formal.cnf import Formula
from reductions.certificate import CERTIFICATE
from reductions.probing.prober import Prober
from slingproof import InputError, check, read_certificate, read_level, read_shots, replay, verify
from tests.reductions import sabotage

ROOT = Path(__file__).parents[2]
SAT = Formula(2, [[1, 2], [-1]])
UNSAT = Formula(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]])


@functools.cache
def verified(formula):
    return verify(formula, samples=2)


def tampered(formula, path, value):
    keys = holder = json.loads(CERTIFICATE.text(verified(formula).certificate))
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value(holder[path[-1]]) if callable(value) else value
    del keys["format"], keys["version"]
    return CERTIFICATE.convert(keys, "certificate.json")


@pytest.mark.parametrize("formula", [SAT, UNSAT])
def test_a_certificate_is_valid_with_or_without_its_level(formula):
    result = verified(formula)
    assert "taken on trust" in check(result.certificate).reason
    assert (
        check(result.certificate).verdict
        == check(result.certificate, result.level, formula).verdict
        == "valid"
    )


SEEN = ("evidence", "observation")


@pytest.mark.parametrize(
    ("formula", "path", "value"),
    [
        (UNSAT, ("evidence", "refutation"), ["0"]),
        (UNSAT, ("evidence", "refutation"), ["nonsense"]),
        (UNSAT, ("evidence", "refutation"), None),
        (UNSAT, ("satisfiable",), True),
        (UNSAT, ("evidence", "input", "clauses"), lambda clauses: clauses[1:]),
        (UNSAT, ("evidence", "input", "clauses", 0), [1]),
        (SAT, ("satisfiable",), False),
        (SAT, ("verdict",), "refuted"),
        (SAT, ("verdict",), "unknown"),
        (SAT, ("assignment",), [1, 2]),
        (SAT, ("shots", 0, "angle"), 10),
        (SAT, ("evidence", "refutation"), ["0"]),
        (SAT, ("evidence", "input", "clauses", 1), [1]),
        (SAT, ("evidence", "input", "clauses", 1), [7]),
        (SAT, ("evidence", "input", "variables"), 10**9),
        (SAT, ("evidence", "equivalence"), None),
        (SAT, ("evidence", "samples"), []),
        (SAT, ("evidence", "samples", 0), {"entrances": [], "kills": [], "at_rest": True}),
        (SAT, ("evidence", "witness", "kills"), []),
        (SAT, ("evidence", "witness", "entrances"), [0, 99]),
        (SAT, (*SEEN, "pairs"), []),
        (SAT, (*SEEN, "entrances", 0, "kills"), []),
        (SAT, (*SEEN, "entrances", 0, "kills"), ["nobody"]),
        (SAT, (*SEEN, "survey", "birds"), 1),
        (SAT, (*SEEN, "survey", "exposed"), lambda bodies: [*bodies, "clause1-pig"]),
    ],
)
def test_a_tampered_certificate_is_invalid(formula, path, value):
    assert check(tampered(formula, path, value)).verdict == "invalid"


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ((*SEEN, "entrances", 0, "shot", "angle"), 170),
        ((*SEEN, "entrances", 0, "shot", "speed"), 999),
        ((*SEEN, "survey", "birds"), 3),
    ],
)
def test_invented_physics_is_caught_by_playing_again(path, value):
    certificate = tampered(SAT, path, value)
    assert check(certificate).verdict == "valid"
    assert check(certificate, verified(SAT).level).verdict == "invalid"


def test_a_certificate_for_another_level_or_formula_is_invalid():
    certificate = verified(SAT).certificate
    assert "another level" in check(certificate, verified(UNSAT).level).reason
    assert "another formula" in check(certificate, formula=UNSAT).reason


def test_a_good_certificate_relabelled_for_a_sabotaged_level_is_invalid():
    level = sabotage.ball_removed()
    forged = replace(verified(sabotage.FORMULA).certificate, level_sha256=fingerprint(level))
    assert check(forged, level).verdict == "invalid"


def forged_with(monkeypatch, change, formula, level):
    """The certificate that `verify` would write if it met the level's wells in another order, or not all."""
    probe = Prober._probe
    with monkeypatch.context() as patch:
        patch.setattr(Prober, "_probe", lambda *given: change(probe(*given)))
        return verify(formula, level, samples=1).certificate


def test_swapped_entrances_do_not_pass_a_level_off_as_another_formula(monkeypatch):
    def swapped(probes):
        (a, end_a), (b, end_b) = probes
        return [(replace(b, x=a.x), end_b), (replace(a, x=b.x), end_a)]

    level = verified(Formula(1, [[1]])).level
    forged = forged_with(monkeypatch, swapped, Formula(1, [[-1]]), level)
    assert (forged.verdict, check(forged).verdict) == ("verified", "valid")
    assert "is not as recorded" in check(forged, level).reason


def test_dropped_entrances_do_not_pass_a_level_off_as_another_formula(monkeypatch):
    level = verified(SAT).level
    forged = forged_with(monkeypatch, lambda probes: probes[:2], Formula(1, [[1]]), level)
    assert (forged.verdict, check(forged).verdict) == ("refuted", "valid")
    assert "has 4 entrances" in check(forged, level).reason


@settings(max_examples=300)
@given(
    st.data(), st.sampled_from([None, True, 0, 1, 5, -1, "x", [], [0], [1], [[]], [[], []], ["clause1-pig"]])
)
def test_no_edit_makes_the_checker_crash_or_change_the_answer(data, value):
    path, holder = [], json.loads(CERTIFICATE.text(verified(UNSAT).certificate))
    while isinstance(holder, dict | list) and holder and (len(path) < 2 or data.draw(st.integers(0, 5))):
        keys = ["evidence"] if not path else list(holder) if isinstance(holder, dict) else range(len(holder))
        path.append(data.draw(st.sampled_from(keys)))
        holder = holder[path[-1]]
    try:
        certificate = tampered(UNSAT, path, value)
    except InputError:
        return
    if check(certificate).verdict == "valid":
        formula = certificate.evidence.input.formula
        assert all(formula.falsified((x, y)) for x in (1, -1) for y in (2, -2))


def test_the_published_schema_is_current_and_fits():
    schema = json.loads((ROOT / "docs/schemas/certificate.schema.json").read_text())
    assert schema == json.loads(json.dumps(CERTIFICATE.schema()))
    jsonschema.validate(json.loads(CERTIFICATE.text(verified(UNSAT).certificate)), schema)


def test_files_of_format_version_1_still_open_and_hold():
    folder = ROOT / "tests/stored/version-1"
    level = read_level(folder / "level.json")
    assert replay(level, read_shots(folder / "shots.json")).verdict == "won"
    assert check(read_certificate(folder / "certificate.json"), level).verdict == "valid"
