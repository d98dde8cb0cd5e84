"""The stability certificate: a level, and the exact forces that hold it or a motion that collapses it."""

import functools
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from birdsim.contacts.finder import MAX_TOLERANCE, MIN_TOLERANCE, Contacts, find_contacts
from birdsim.files.document import Format
from birdsim.files.fingerprint import fingerprint
from birdsim.level import Level
from birdsim.record import Record
from formal.checkers.equilibrium import Flaw, collapse_flaw, equilibrium_flaw, uses_friction
from formal.statics.assembly import METRE, NEWTON, SPEED, TURN, Exact, Forces, Motion, Triple
from formal.statics.snapping import assemble
from formal.statics.unstable_equilibrium import in_unstable_equilibrium

MAX_FRICTION = 1e3

# A decimal or a quotient, as text: JSON's numbers would be rounded.
_RATIONAL = r"^-?[0-9]{1,2000}(\.[0-9]{1,60}|/[1-9][0-9]{0,2000})?$"
Rational = Annotated[str, Meta(pattern=_RATIONAL)]

_EXTREME = Fraction(10**60)
_FORCE_UNITS = NEWTON, NEWTON, NEWTON * METRE
_TWIST_UNITS = SPEED, SPEED, TURN


class Wrench(Record, frozen=True):
    """What `lower` does to `upper` at a contact, in N, with the moment about the contact's start in N·m."""

    contact: Annotated[int, Meta(ge=0)]
    lower: str
    upper: str
    x: Rational
    y: Rational
    moment: Rational


class Twist(Record, frozen=True):
    """The velocity of a body's centre of mass, and its anticlockwise spin in radians."""

    body: str
    x: Rational
    y: Rational
    spin: Rational


class StabilityCertificate(Record, frozen=True):
    """Why a level stands or falls. Null is the materials' `friction`, or the default `tolerance`."""

    kind: Literal["stability"]
    verdict: Literal["stable", "unstable"]
    friction: Annotated[float, Meta(ge=0, le=MAX_FRICTION)] | None
    tolerance: Annotated[float, Meta(ge=MIN_TOLERANCE, le=MAX_TOLERANCE)] | None
    forces: tuple[Wrench, ...]
    motion: tuple[Twist, ...]
    level: Level

    def __repr__(self) -> str:
        return f"<StabilityCertificate: {self.verdict}, {len(self.level.bodies)} bodies>"


STABILITY_CERTIFICATE = Format("slingproof-certificate", 1, StabilityCertificate)


@dataclass(frozen=True, repr=False)
class Evidence:
    """A certificate's content, in the units of `assembly`. The motion is a collapse, or else the settling."""

    contacts: Contacts
    friction: float | None
    stands: bool
    forces: Forces
    motion: Motion

    @functools.cached_property
    def certificate(self) -> StabilityCertificate:
        contacts = self.contacts
        forces = tuple(
            Wrench(index, *contacts.names(index), *_texts(force, _FORCE_UNITS))
            for index, force in sorted(self.forces.items())
        )
        motion = tuple(
            Twist(contacts.name(key), *_texts(twist, _TWIST_UNITS))
            for key, twist in sorted(self.motion.items())
        )
        verdict: Literal["stable", "unstable"] = "stable" if self.stands else "unstable"
        level = replace(contacts.level, annotations={})
        return StabilityCertificate(
            "stability", verdict, self.friction, contacts.given, forces, motion, level
        )


class Invalid(ValueError):
    """The certificate does not bear out its verdict."""


def checked(certificate: StabilityCertificate, level: Level | None) -> tuple[Evidence, str]:
    """Find the contacts again, and hold the evidence to the laws. Returns it, and what it proves."""
    if level is not None and fingerprint(level) != fingerprint(certificate.level):
        raise Invalid("The certificate is for another level.")
    evidence = _read(certificate)
    contacts, forces, motion = evidence.contacts, evidence.forces, evidence.motion
    whole = assemble(contacts, certificate.friction)
    if not motion.keys() <= whole.bodies.keys() or not forces.keys() <= whole.contacts.keys():
        raise Invalid("It has a force or a motion where nothing is free to move.")
    if evidence.stands and (overlaps := contacts.overlaps()):
        raise Invalid("{!r} and {!r} overlap, and statics cannot say what that does.".format(*overlaps[0]))
    if not evidence.stands and not motion:
        raise Invalid("It says that the level is unstable, and nothing moves.")
    for structure in whole.structures():
        flaw = None
        if evidence.stands:
            flaw = equilibrium_flaw(structure, forces, motion)
            if not flaw and (tips := in_unstable_equilibrium(structure, forces)):
                flaw = Flaw("is poised on a point", body=tips[0])
        elif any(key in motion for key in structure.bodies):
            flaw = collapse_flaw(structure, motion, forces)
        if flaw:
            raise Invalid(_sentence(flaw, contacts))

    friction = (
        "the materials' friction" if evidence.friction is None else f"a friction of {evidence.friction:g}"
    )
    if evidence.stands:
        claim = (
            f"The forces hold every body, with {friction if uses_friction(whole, forces) else 'no friction'}"
        )
    else:
        claim = f"The motion is a collapse, with {friction}"
    tolerance = "the default tolerance" if contacts.given is None else f"a tolerance of {contacts.given:g} m"
    return evidence, f"{claim} and {tolerance}."


def _read(certificate: StabilityCertificate) -> Evidence:
    contacts = find_contacts(certificate.level, certificate.tolerance)
    keys = {body.id: key for key, body in enumerate(certificate.level.bodies)}
    forces: dict[int, Triple] = {}
    for force in certificate.forces:
        found = contacts.names(force.contact) if 0 <= force.contact < len(contacts.contacts) else None
        if found != (force.lower, force.upper) or force.contact in forces:
            raise Invalid(
                f"Contact {force.contact} is repeated, or does not join {force.lower!r} and {force.upper!r}."
            )
        forces[force.contact] = _numbers((force.x, force.y, force.moment), _FORCE_UNITS)
    motion: dict[int, Triple] = {}
    for twist in certificate.motion:
        if twist.body not in keys or keys[twist.body] in motion:
            raise Invalid(f"{twist.body!r} is not in the level, or moves twice.")
        motion[keys[twist.body]] = _numbers((twist.x, twist.y, twist.spin), _TWIST_UNITS)
        if not any(motion[keys[twist.body]]):
            raise Invalid(f"{twist.body!r} is said to move, and is still.")
    return Evidence(contacts, certificate.friction, certificate.verdict == "stable", forces, motion)


def _sentence(flaw: Flaw, contacts: Contacts) -> str:
    if flaw.body is not None:
        return f"{contacts.name(flaw.body)!r} {flaw.text}."
    if flaw.contact is not None:
        lower, upper = contacts.names(flaw.contact)
        return f"The contact of {lower!r} and {upper!r} {flaw.text}."
    return f"{flaw.text}."


def _texts(values: Triple, units: tuple[int, int, int]) -> tuple[str, str, str]:
    x, y, z = map(_text, values, units)
    return x, y, z


def _text(value: Exact, unit: int) -> str:
    if value.denominator != 1:
        return str(Fraction(value, unit))
    whole, rest = divmod(abs(value.numerator), unit)
    return f"{'-' * (value < 0)}{whole}.{str(unit + rest)[1:]}".rstrip("0").rstrip(".")


def _numbers(texts: tuple[str, str, str], units: tuple[int, int, int]) -> Triple:
    if not all(re.match(_RATIONAL, text) for text in texts):
        raise Invalid("It has a number that is neither a decimal nor a quotient.")
    values = (Fraction(text) * unit for text, unit in zip(texts, units, strict=True))
    if (largest := max(abs(Fraction(text)) for text in texts)) and not 1 / _EXTREME < largest < _EXTREME:
        raise Invalid("It has a force or a motion beyond 10 to the power of ±60.")
    x, y, z = (value.numerator if value.denominator == 1 else value for value in values)
    return x, y, z
