"""A level's verdict by the LP, by qualitative rules, and by simulation."""

import dataclasses
from collections.abc import Sequence

from msgspec.structs import replace

from birdsim.contacts.finder import Contacts, find_contacts
from birdsim.errors import Deadline
from birdsim.level import BUILT_IN_MATERIALS
from birdsim.physics.standing import let_stand
from birdsim.record import MAX_COORDINATE
from era.stability.verdict import Rules, judge
from formal.checkers.equilibrium import uses_friction
from formal.statics.assembly import Assembly, Triple
from formal.statics.certificate import Evidence
from formal.statics.reading import moves_of
from formal.statics.solving.decision import Decision, decide
from formal.statics.solving.stacking import stack
from formal.statics.unstable_equilibrium import in_unstable_equilibrium
from formal.statics.verdict import Stability, listed

_UNDECIDED = Decision("marginal", {}, {})


def by_lp(
    contacts: Contacts, structures: Sequence[Assembly], friction: float | None, deadline: Deadline
) -> Stability:
    """Where rigid-body statics has no answer, for an overlap or a squeeze, the simulator is asked."""
    return verdict_of(contacts, [(each, decide(each, deadline)) for each in structures], friction, deadline)


def verdict_of(
    contacts: Contacts,
    decided: Sequence[tuple[Assembly, Decision]],
    friction: float | None,
    deadline: Deadline,
) -> Stability:
    """The level's verdict, from those of its structures."""
    caught = _caught(contacts)
    decided = [(part, _UNDECIDED if caught >= part.bodies.keys() else decision) for part, decision in decided]
    outcomes = {decision.outcome for _, decision in decided}
    stands = "falls" not in outcomes
    forces: dict[int, Triple] = {}
    motion: dict[int, Triple] = {}
    for _, decision in decided:
        if stands or decision.outcome == "falls":
            forces |= decision.forces
            motion |= decision.motion
    evidence = Evidence(contacts, friction, stands, forces, motion)

    def names(outcome: str) -> str:
        parts = (structure for structure, decision in decided if decision.outcome == outcome)
        keys = (
            key
            for part in parts
            for key in (
                in_unstable_equilibrium(part, forces) if outcome == "poised" else stack(part).doubtful
            )
        )
        return listed([contacts.name(key) for key in keys])

    if not stands:
        moves = moves_of(evidence)
        told = listed([" ".join(filter(None, move[:3])) for move in moves])
        moving = tuple(move.body for move in moves)
        return Stability(
            verdict="unstable",
            basis="proved",
            method="lp",
            reason=f"{told}.",
            moving=moving,
            _evidence=evidence,
        )
    if "squeezed" in outcomes or contacts.overlaps():
        doubt = "Bodies overlap too deeply for statics."
        if "squeezed" in outcomes:
            doubt = "Only a squeeze with no known cause would hold it."
        seen = by_simulation(contacts, friction, deadline)
        trusted = seen.verdict != "stable" or "squeezed" not in outcomes
        if not trusted:
            seen = dataclasses.replace(seen, verdict="unknown", basis=None)
        return dataclasses.replace(seen, method="lp", reason=f"{doubt} {seen.reason}")
    if outcomes <= {"stands"}:
        rough = any(decision.motion and uses_friction(structure, forces) for structure, decision in decided)
        reason = "It stands, and needs friction." if rough else "It stands, even without friction."
        return Stability(
            verdict="stable",
            basis="proved",
            method="lp",
            reason=reason,
            needs_friction=rough,
            _evidence=evidence,
        )
    reason = f"Marginal: poised on a single point: {names('poised')}."
    if "marginal" in outcomes:
        reason = f"Marginal: balanced on the threshold between standing and falling, at {names('marginal')}."
    return Stability(verdict="unknown", basis=None, method="lp", reason=reason)


def _caught(contacts: Contacts) -> set[int]:
    """The floating bodies that others reach as they rise out of the ground. Statics cannot see that."""
    if not any(contact.is_deep and contacts.is_fixed(contact.lower) for contact in contacts.contacts):
        return set()
    level, drops = contacts.level, contacts.drops()
    risen = (
        replace(body, y=min(body.y - min(drops.get(key, 0.0), 0.0), MAX_COORDINATE))
        for key, body in enumerate(level.bodies)
    )
    borne = find_contacts(replace(level, bodies=tuple(risen)), contacts.given).drops()
    return borne.keys() - drops.keys()


def by_rules(contacts: Contacts, rules: Rules) -> Stability:
    """The rules try only some of the ways to fall, so the basis is the weakest there is."""
    judgement = judge(contacts, rules)
    reason = f"An estimate by the rules {rules}, and no proof."
    if judgement.moving:
        reason += f" These fail: {listed(judgement.moving)}."
    if judgement.sloping:
        reason += f" They cannot see what a slope does to {listed(judgement.sloping)}."
    return Stability(
        verdict="stable" if judgement.stable else "unstable",
        basis="sampled",
        method="qualitative",
        reason=reason,
        moving=judgement.moving,
        findings=judgement.findings,
    )


def by_simulation(contacts: Contacts, friction: float | None, deadline: Deadline) -> Stability:
    if friction is not None:
        level = contacts.level
        materials = {
            name: replace(level.material(name), friction=friction)
            for name in (*BUILT_IN_MATERIALS, *level.materials)
        }
        contacts = dataclasses.replace(contacts, level=replace(level, materials=materials))
    moved, at_rest, displacements = let_stand(contacts, deadline)
    result = Stability(
        verdict="stable",
        basis="simulated",
        method="simulation",
        reason="In simulation it stands.",
        displacements=displacements,
    )
    if moved:
        return dataclasses.replace(
            result,
            verdict="unstable",
            moving=moved,
            reason=f"In simulation these move or break: {listed(moved)}.",
        )
    if not at_rest:
        reason = "In simulation it never comes to rest."
        return dataclasses.replace(result, verdict="unknown", basis=None, reason=reason)
    return result
