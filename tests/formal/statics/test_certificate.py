import json
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest
from msgspec.structs import replace

from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER
from formal.statics.assembly import SPEED
from formal.statics.certificate import STABILITY_CERTIFICATE, Evidence, Twist, Wrench
from formal.statics.snapping import assemble
from formal.statics.solving.decision import decide
from slingproof import (
    Body,
    Box,
    InputError,
    Level,
    check,
    parse_formula,
    read_certificate,
    stability,
    write_certificate,
)
from tests.formal.statics import cases
from tests.formal.statics.cases import box

ROOT = Path(__file__).parents[3]
STACK = stability(cases.harmonic(3, 0.9)).certificate
LADDER = stability(cases.ladder(35)).certificate
COLLAPSE = stability(cases.harmonic(3, 1.1)).certificate
WALLS = stability(cases.between_walls()).certificate
ALL = [STACK, LADDER, COLLAPSE, WALLS]


def refused(certificate, words, level=None):
    result = check(certificate, level)
    assert (result.verdict, result.basis) == ("invalid", "proved")
    assert words in result.reason


def nudged(records, index, field, by=Fraction(1, 10**40)):
    changed = replace(records[index], **{field: str(Fraction(getattr(records[index], field)) + by)})
    return (*records[:index], changed, *records[index + 1 :])


@pytest.mark.parametrize("certificate", ALL)
def test_a_certificate_survives_its_file_and_fits_the_schema(certificate, tmp_path):
    path = tmp_path / "certificate.json"
    write_certificate(certificate, path)
    assert read_certificate(path) == certificate
    assert check(read_certificate(path)).verdict == "valid"
    schema = json.loads((ROOT / "docs/schemas/stability-certificate.schema.json").read_text())
    assert schema == json.loads(json.dumps(STABILITY_CERTIFICATE.schema()))
    jsonschema.validate(json.loads(path.read_text()), schema)


@pytest.mark.parametrize("name", ["stable", "unstable"])
def test_a_stored_certificate_stays_valid(name):
    certificate = read_certificate(ROOT / f"tests/stored/version-1/{name}.json")
    assert (certificate.verdict, check(certificate).verdict) == (name, "valid")


@pytest.mark.parametrize("certificate", [STACK, LADDER])
@pytest.mark.parametrize("field", ["x", "y", "moment"])
def test_the_least_change_of_any_force_is_found(certificate, field):
    for index in range(len(certificate.forces)):
        assert (
            check(replace(certificate, forces=nudged(certificate.forces, index, field))).verdict == "invalid"
        )


@pytest.mark.parametrize("certificate", ALL)
def test_the_other_verdict_and_missing_evidence_are_refused(certificate):
    other = {"stable": "unstable", "unstable": "stable"}[certificate.verdict]
    assert check(replace(certificate, verdict=other)).verdict == "invalid"
    assert check(replace(certificate, forces=(), motion=())).verdict == "invalid"


def test_a_certificate_for_another_level_is_refused():
    refused(STACK, "another level", cases.harmonic(3, 0.9000001))
    refused(replace(STACK, level=cases.harmonic(3, 0.9000001)), "balance")
    assert check(replace(COLLAPSE, level=cases.harmonic(3, 0.9))).verdict == "invalid"
    assert check(STACK, replace(STACK.level, annotations={"by": "anyone"})).verdict == "valid"


def test_contacts_and_bodies_must_exist_once():
    first = STACK.forces[0]
    for wrong in replace(first, contact=99), replace(first, lower="ground"), first:
        refused(replace(STACK, forces=(*STACK.forces, wrong)), "Contact")
    refused(replace(COLLAPSE, motion=(Twist("nobody", "0", "-1", "0"),)), "nobody")
    refused(replace(COLLAPSE, motion=(Twist("table", "0", "-1", "0"), *COLLAPSE.motion)), "free to")
    refused(replace(STACK, forces=(replace(first, y="1e9"),)), "decimal")


def test_a_force_must_push_from_within_its_face_and_its_cone():
    beyond = replace(
        STACK, level=cases.overhang(0.75), forces=(Wrench(0, "table", "block", "0", "1.962", "0.981"),)
    )
    refused(beyond, "stretch")
    refused(replace(LADDER, friction=0.1), "more friction")
    ceiling = Level(bodies=[box("roof", 0, 3, 1, 1, kind="terrain"), box("bat", 0, 2, 1, 1)])
    refused(
        replace(STACK, level=ceiling, forces=(Wrench(0, "bat", "roof", "0", "-9.81", "-4.905"),)), "pulls"
    )


@pytest.mark.parametrize("settling", [(), (("0", "-1", "0"),), (("0", "-1", "2"),), (("1", "-500", "0"),)])
def test_a_squeeze_that_nothing_causes_is_refused_though_it_balances(settling):
    """The plain LP's answer for a block between two walls."""
    forces = (
        Wrench(0, "block", "left", "-10", "-4.905", "5"),
        Wrench(1, "block", "right", "10", "-4.905", "5"),
    )
    motion = tuple(Twist("block", *twist) for twist in settling)
    refused(replace(WALLS, verdict="stable", forces=forces, motion=motion), "settling motion")


def test_a_long_slide_does_not_excuse_a_gap_that_stays_open():
    forces = (
        Wrench(0, "block", "left", "-9.81", "-4.905", "4.905"),
        Wrench(1, "block", "right", "9.81", "-4.905", "4.905"),
    )
    motion = (Twist("block", "0", "-1000", "0"),)
    refused(replace(WALLS, verdict="stable", friction=0.5, forces=forces, motion=motion), "not cause")


def test_a_slope_that_is_barely_pressed_still_has_its_friction():
    smooth = stability(cases.incline(85, Box(8, 0.1)), friction=0).certificate
    refused(replace(smooth, friction=20.0), "nothing presses")


@pytest.mark.parametrize("scale", [Fraction(10**400), Fraction(1, 10**400)])
def test_numbers_that_no_picture_could_show_are_refused(scale):
    refused(replace(WALLS, motion=(Twist("block", "0", str(-scale), "0"),)), "power")


def test_friction_needs_its_settling_motion():
    refused(replace(LADDER, motion=()), "settling motion")


def test_a_motion_must_lower_the_weight_and_pass_through_nothing():
    refused(replace(COLLAPSE, motion=(Twist("b2", "0", "1", "0"),)), "no work")
    refused(replace(COLLAPSE, motion=(Twist("b2", "0", "-1", "0"),)), "driven through")


def test_a_motion_may_not_ignore_the_friction_of_a_contact_that_is_pressed():
    """This ladder stands by the friction of its wall, and would fall without."""
    level = cases.ladder(35)
    smooth = stability(cases.ladder(35, wall_friction=0)).certificate
    assert smooth.verdict == "unstable"
    refused(replace(smooth, level=level), "nothing presses")

    contacts = find_contacts(level)
    fall = decide(assemble(contacts, 0), NEVER)
    for scale in Fraction(1, 100), 1, 100:
        motion = {key: tuple(scale * part for part in twist) for key, twist in fall.motion.items()}
        refused(Evidence(contacts, None, False, {}, motion).certificate, "nothing presses")


def test_only_the_true_acceleration_shows_that_nothing_presses():
    contacts = find_contacts(WALLS.level)
    assert check(Evidence(contacts, None, False, {}, {2: (0, -SPEED, 0)}).certificate).verdict == "valid"
    refused(Evidence(contacts, None, False, {}, {2: (0, -SPEED // 2, 0)}).certificate, "nothing presses")


def test_no_certificate_makes_an_overlap_or_a_balancing_act_stable():
    for level, words in (
        (Level(bodies=[box("sunk", 0, -0.4, 1, 1)]), "overlap"),
        (Level(bodies=[Body(y=0.5**0.5, angle=45, shape=Box(1, 1))]), "poised"),
    ):
        moment = "4.905" if words == "overlap" else "0"
        force = Wrench(0, "ground", level.bodies[0].id, "0", "9.81", moment)
        refused(replace(STACK, level=level, forces=(force,)), words)


def test_a_formula_is_no_subject_of_a_stability_certificate():
    with pytest.raises(InputError, match="formula"):
        check(STACK, formula=parse_formula("x"))
