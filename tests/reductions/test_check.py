import functools
import json
import re
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from birdsim.files.levels import fingerprint
from birdsim.level import Body
from birdsim.shapes import Circle
from formal.cnf import Formula
from reductions.certificate import CERTIFICATE
from reductions.sat.layout import RIM
from slingproof import InputError, check, read_certificate, read_level, read_shots, replay, verify
from tests.marks import slow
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
    alone, whole = check(result.certificate), check(result.certificate, result.level)
    assert re.match(r"Only.*logic", alone.reason) and alone.basis != "proved"
    assert (alone.logic_only, whole.logic_only) == (True, False)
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
        (UNSAT, ("evidence", "input", "clauses", 0), [1, -1]),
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
        (UNSAT, ("evidence", "account", "fits"), False),
        (SAT, ("evidence", "witness"), None),
        (SAT, ("evidence", "samples", 0), {"entrances": [1], "kills": [[]], "at_rest": True}),
        (SAT, ("evidence", "witness", "kills"), []),
        (SAT, ("evidence", "witness", "entrances"), [0, 99]),
        (SAT, (*SEEN, "entrances", 0, "kills"), []),
        (SAT, (*SEEN, "entrances", 0, "kills"), ["nobody"]),
        (SAT, (*SEEN, "survey", "birds"), 1),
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


def test_swapped_entrances_do_not_pass_a_level_off_as_another_formula():
    result, other = verified(Formula(1, [[-1]])), verified(Formula(1, [[1]])).level
    observation = result.certificate.evidence.observation
    a, b = observation.entrances
    swapped = replace(observation, entrances=(replace(a, shot=b.shot), replace(b, shot=a.shot)))
    forged = replace(
        result.certificate.having(observation=swapped), level_sha256=fingerprint(other), shots=(a.shot,)
    )
    assert check(forged).verdict == "valid"
    assert "as recorded" in check(forged, other).reason


def test_dropped_entrances_do_not_pass_a_level_off_as_another_formula():
    level = verified(Formula(2, [[1]])).level
    certificate = verified(Formula(1, [[1]])).certificate
    survey = replace(certificate.evidence.observation.survey, birds=2)
    forged = certificate.having(observation=replace(certificate.evidence.observation, survey=survey))
    assert "has 4 entrances" in check(replace(forged, level_sha256=fingerprint(level)), level).reason


@pytest.mark.parametrize(
    "listed", [{}, {"account": None}, {"account": None, "hostile": None, "samples": None}]
)
def test_the_account_is_taken_whatever_the_certificate_lists(listed):
    stock = verified(UNSAT)
    level = sabotage.edited(stock.level, adding=[Body(id="loose", x=-5, y=RIM + 0.2, shape=Circle(0.2))])
    certificate = stock.certificate.having(**listed)
    assert check(certificate, stock.level).verdict == "valid"
    checked = check(replace(certificate, level_sha256=fingerprint(level)), level)
    assert (checked.verdict, "complete account" in checked.reason, "loose" in checked.reason) == (
        "invalid",
        True,
        True,
    )


@pytest.mark.slow
def test_a_check_of_the_logic_loads_no_physics_and_no_check_loads_a_solver():
    code = (
        "import sys, slingproof as s; path = 'tests/stored/version-1/'\n"
        "def loaded(*names): return [name for name in sys.modules if name.startswith(names)]\n"
        "for name in 'certificate', 'abps-certificate': s.check(s.read_certificate(f'{path}{name}.json'))\n"
        "assert not loaded('pymunk', 'birdsim.physics', 'gadgets.library', 'reductions.circuits.problems')\n"
        "game = s.parse_problem('abes', 'player: a; player wins: a; opponent wins: false')\n"
        "from reductions.circuits.problems import build; build('abes', game)\n"
        "s.check(s.read_certificate(f'{path}certificate.json'), s.read_level(f'{path}level.json'))\n"
        "assert not loaded('pysat', 'ortools', 'formal.games.g2_solver', 'formal.circuits.game')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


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


@pytest.mark.parametrize(
    ("name", "level"),
    [
        *((name, "unsatisfiable") for name in ("unsatisfiable", "refuted", "composed")),
        ("abpd", "abpd"),
        slow("abps", "abps"),
    ],
)
def test_the_first_releases_certificates_open_whole_and_check_with_their_levels(name, level, tmp_path):
    folder = ROOT / "tests/stored/version-1"
    certificate = read_certificate(file := folder / f"{name}-certificate.json")
    assert check(certificate).verdict == "valid"
    checked = check(certificate, read_level(folder / f"{level}-level.json"))
    assert checked.verdict == "valid", checked.reason

    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], item) for key, item in old.items())
        return all(map(holds, new, old)) and len(new) == len(old) if isinstance(old, list) else new == old

    assert holds(json.loads(CERTIFICATE.text(certificate)), json.loads(file.read_text()))
