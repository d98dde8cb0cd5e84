"""`stability`: does a level stand?"""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any, get_args

from birdsim.collector import gc_disabled
from birdsim.contacts.finder import Contacts, check_tolerance, find_contacts
from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.level import Level
from era.stability.verdict import RULES, Rules
from formal.statics import margins as limits
from formal.statics import score as scores
from formal.statics.assembly import Assembly, Forces
from formal.statics.certificate import MAX_FRICTION
from formal.statics.methods import by_rules, by_simulation, verdict_of
from formal.statics.snapping import assemble
from formal.statics.solving.decision import Decision, decide
from formal.statics.verdict import Method, Stability

_Decided = Sequence[tuple[Assembly, Decision]]
_OUT_OF_TIME = "The time ran out."


def stability(
    level: Level,
    *,
    method: Method = "lp",
    rules: Rules | None = None,
    friction: float | None = None,
    tolerance: float | None = None,
    tilt: bool = False,
    margins: bool = False,
    score: bool = False,
    timeout: float | None = None,
) -> Stability:
    """Decide whether a level stands, with the forces that hold it or the motion that collapses it.

    Args:
        level: The level.
        method: `lp`, which proves its verdict, `qualitative` or `simulation`.
        rules: Chooses among the qualitative methods.
        friction: Replaces that of the materials everywhere.
        tolerance: The widest gap, in metres, that counts as a contact.
        tilt: Whether to find the range of tilt.
        margins: Whether to find that, the least friction and the critical bodies.
        score: Whether to give one number that is above 0 if the level stands, and below 0 if it falls.
        timeout: Seconds after which the verdict is `unknown`.

    Returns:
        The verdict `stable`, `unstable` or `unknown`, with `moving`, `forces`, `motion` and `certificate`.

    Raises:
        InputError: If the options do not go together, or the level is beyond the limits.

    Examples:
        >>> import slingproof
        >>> from slingproof import Body, Box, Level
        >>> base, top = Body(y=0.5, shape=Box(1, 1)), Body(id="top", x=0.6, y=1.5, shape=Box(1, 1))
        >>> result = slingproof.stability(Level(bodies=[base, top]))
        >>> result.verdict, result.moving
        ('unstable', ('top',))
    """
    check_options(
        method=method,
        rules=rules,
        friction=friction,
        tolerance=tolerance,
        tilt=tilt,
        margins=margins,
        score=score,
        timeout=timeout,
    )
    deadline = Deadline.after(timeout)
    result = Stability(verdict="unknown", basis=None, method=method, reason=_OUT_OF_TIME)
    survey: dict[str, Any] = {}
    try:
        with gc_disabled():
            contacts = find_contacts(level, tolerance)
            structures = assemble(contacts, friction).structures() if method == "lp" else []
            survey = {
                "floating": contacts.floating(),
                "overlapping": contacts.overlaps(),
                "tolerance": contacts.tolerance,
            }
        if method == "simulation":
            result = by_simulation(contacts, friction, deadline)
        elif method == "qualitative":
            result = by_rules(contacts, rules or "algorithm-1")
        else:
            if tilt or margins:
                limits.check_size(structures)
            with gc_disabled():
                decided = [(structure, decide(structure, deadline)) for structure in structures]
                result = verdict_of(contacts, decided, friction, deadline)
            if score:
                survey["score"] = _score(result, contacts, decided, deadline)
            if tilt or margins:
                for key, value in _margins(result, contacts, decided, margins, deadline):
                    survey[key] = value  # what was found before a time-out is kept
    except OutOfTime:
        survey["margins_timed_out"] = tilt or margins
        if result.reason != _OUT_OF_TIME:
            what = "score" if score and "score" not in survey else "margins"
            survey["reason"] = f"{result.reason} The time ran out for its {what}."
    return dataclasses.replace(result, **survey)


def check_options(
    *,
    method: str,
    rules: str | None,
    friction: float | None,
    tolerance: float | None,
    tilt: bool,
    margins: bool,
    score: bool,
    timeout: float | None,
) -> None:
    Deadline.after(timeout)
    if tolerance is not None:
        check_tolerance(tolerance)
    if method not in get_args(Method):
        raise InputError(f"there is no method {method!r}; the methods are: {', '.join(get_args(Method))}")
    if friction is not None and not 0 <= friction <= MAX_FRICTION:
        raise InputError(f"the friction must lie between 0 and {MAX_FRICTION:g}, not {friction}")
    if rules is not None and (method != "qualitative" or rules not in RULES):
        raise InputError(f"rules are for the method qualitative, and are one of: {', '.join(RULES)}")
    if friction is not None and method == "qualitative":
        raise InputError("the method qualitative knows nothing of friction")
    if (tilt or margins) and method != "lp":
        raise InputError(f"tilt and margins come from the method lp, not from {method}")
    if score and method != "lp":
        raise InputError(f"the score comes from the method lp, not from {method}")


def _forces(decided: _Decided) -> Forces:
    standing = (decision for _, decision in decided if decision.outcome == "stands")
    return {index: force for decision in standing for index, force in decision.forces.items()}


def _score(result: Stability, contacts: Contacts, decided: _Decided, deadline: Deadline) -> float:
    structures = [structure for structure, _ in decided]
    if result.verdict == "unknown":
        return 0.0
    if result.verdict == "stable":
        return scores.of_equilibrium(structures, _forces(decided), deadline)
    if result.basis == "simulated":
        moving = set(result.moving)
        keys = {key for key, body in enumerate(contacts.level.bodies) if body.id in moving}
        return scores.of_bodies_falling(structures, keys)
    falling = (decision for _, decision in decided if decision.outcome == "falls")
    return scores.of_collapse(structures, {key: v for each in falling for key, v in each.motion.items()})


def _margins(
    result: Stability, contacts: Contacts, decided: _Decided, all_of_them: bool, deadline: Deadline
) -> Iterator[tuple[str, object]]:
    structures, forces = [structure for structure, _ in decided], _forces(decided)
    if all_of_them and result.needs_friction is False:
        yield "least_friction", 0.0
    if result.verdict == "stable":
        yield "tilt", (tilt := limits.tilt_range(structures, forces, deadline))
        yield "tilt_score", limits.tilt_score(tilt)
    if all_of_them and result.needs_friction is not False:
        yield "least_friction", limits.least_friction(structures, deadline)
    if all_of_them and result.verdict == "stable":
        yield "critical", tuple(map(contacts.name, limits.critical(structures, forces, deadline)))
