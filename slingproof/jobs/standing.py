"""`stability`: does a level stand?"""

import dataclasses
from collections.abc import Sequence
from typing import Any, get_args

from birdsim.collector import gc_disabled
from birdsim.contacts.finder import Contacts, check_tolerance, find_contacts
from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.level import Level
from era.stability.verdict import RULES, Rules
from formal.statics import margins as limits
from formal.statics.assembly import Assembly
from formal.statics.certificate import MAX_FRICTION
from formal.statics.methods import by_lp, by_rules, by_simulation
from formal.statics.snapping import assemble
from formal.statics.verdict import Method, Stability


def stability(
    level: Level,
    *,
    method: Method = "lp",
    rules: Rules | None = None,
    friction: float | None = None,
    tolerance: float | None = None,
    tilt: bool = False,
    margins: bool = False,
    timeout: float | None = None,
) -> Stability:
    """Decide whether the level stands, with the forces that hold it or the motion that collapses it.

    `friction` replaces the materials' everywhere, and `tolerance` is the widest gap that counts as closed.
    `rules` chooses among the qualitative methods.
    `tilt` asks for the range of tilt; `margins` for that, the least friction and the critical bodies.
    """
    check_options(
        method=method,
        rules=rules,
        friction=friction,
        tolerance=tolerance,
        tilt=tilt,
        margins=margins,
        timeout=timeout,
    )
    deadline = Deadline.after(timeout)
    result = Stability(
        verdict="unknown",
        basis="simulated" if method == "simulation" else "proved",
        method=method,
        reason="The time ran out.",
    )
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
                result = by_lp(contacts, structures, friction, deadline)
            if tilt or margins:
                result = _with_margins(result, contacts, structures, margins, deadline)
    except OutOfTime:
        if result.verdict != "unknown":
            result = dataclasses.replace(result, reason=f"{result.reason} The time ran out for its margins.")
    return dataclasses.replace(result, **survey)


def check_options(
    *,
    method: str,
    rules: str | None,
    friction: float | None,
    tolerance: float | None,
    tilt: bool,
    margins: bool,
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


def _with_margins(
    result: Stability,
    contacts: Contacts,
    structures: Sequence[Assembly],
    all_of_them: bool,
    deadline: Deadline,
) -> Stability:
    if result.verdict == "stable":
        tilt = limits.tilt_range(structures, deadline)
        result = dataclasses.replace(result, tilt=tilt, tilt_score=limits.tilt_score(tilt))
    if all_of_them and result.verdict == "stable":
        critical = tuple(map(contacts.name, limits.critical(structures, deadline)))
        result = dataclasses.replace(result, critical=critical)
    if all_of_them:
        result = dataclasses.replace(result, least_friction=limits.least_friction(structures, deadline))
    return result
