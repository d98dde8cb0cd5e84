"""The kernels of trimming: unit propagation, a pass forwards to the conflict, and a pass backwards from it.

The *core* is the clauses that the conclusion is known to need. Going backwards, only lemmas in the core are
checked, and propagation tries the core first, which keeps it small. See Heule, Hunt and Wetzler, "Trimming
while checking clausal proofs" (FMCAD 2013).

These are kernels of `formal.jit`, and run with no check of their indices: `formal.drat.trimming` makes each
array large enough. Literals are the codes of a `Numbering`, so `literal ^ 1` is the negation.
"""

from typing import NamedTuple

from formal.drat.reading import Database
from formal.jit import Array

# The counters. `PARTNER` is the next clause to resolve with, or 0 unless a lemma is being checked as RAT.
STEP, HEIGHT, PARTNER, HINTS, FREE, STAMP, WORK, CORE_LITERALS = range(8)
PAUSED, FINISHED, CONFLICT, FAILED = range(4)


class Watches(NamedTuple):
    """A clause watches its first two literals. List 2l + 1 has the core's watchers of l, and 2l the rest."""

    entries: Array  # pairs: a clause's offset, and a literal that satisfies it if true
    begin: Array
    end: Array
    core: Array  # for each clause
    attached: Array


class Trail(NamedTuple):
    literals: Array  # the true ones, in order
    true: Array  # for each literal
    reason: Array
    place: Array
    height: Array  # for each clause, of the trail before it was added
    displaced: Array  # for a unit clause, the reason that its literal had before
    counters: Array


class Output(NamedTuple):
    steps: Array  # LRAT, filled from the end down to `FREE`
    hints: Array  # of the current lemma
    seen: Array  # for each literal, the stamp of the last check that assumed or explained it
    stack: Array


def forwards(database: Database, watches: Watches, trail: Trail, output: Output, budget: int) -> int:
    """Take every lemma on trust, up to the first conflict. That gives the hints of the empty clause."""
    counters = trail.counters
    counters[WORK] = 0
    while counters[STEP] < len(database.steps):
        if counters[WORK] > budget:
            return PAUSED
        step = database.steps[counters[STEP]]
        counters[STEP] += 1
        counters[WORK] += 10
        if step < 0:
            counters[WORK] += _detach(database, watches, -step)
        conflict = _add(database, watches, trail, step) if step > 0 else 0
        if conflict:
            counters[STAMP] += 1
            _explain(database, trail, output, conflict)
            _emit(database, watches, counters, output, len(database.offset))
            return CONFLICT
    return FINISHED


def backwards(
    database: Database, watches: Watches, trail: Trail, output: Output, given: int, rat: bool, budget: int
) -> int:
    """Undo the steps after the `given` clauses, and write the core's lemmas. Pauses if room is short."""
    counters = trail.counters
    counters[WORK] = 0
    while counters[STEP] > given:
        hints = counters[HINTS] + len(trail.true)
        if counters[WORK] > budget or hints > len(output.hints) or 4 * hints > counters[FREE]:
            return PAUSED
        step, partner = database.steps[counters[STEP] - 1], counters[PARTNER]
        counters[WORK] += 10
        if step < 0:
            _attach(database, watches, -step)
        elif step > 0 and not partner:
            _retract(database, watches, trail, step)
        if step > 0 and watches.core[step]:
            if partner and not (watches.core[partner] and _resolves(database, counters, step, partner)):
                holds = True
            else:
                holds = _refute(database, watches, trail, output, step, partner)
            if not holds and (partner or not rat or not database.literals[database.offset[step] - 1]):
                return FAILED
            if (partner or not holds) and partner + 1 < step:
                counters[PARTNER] += 1
                continue
            counters[PARTNER] = 0
            _emit(database, watches, counters, output, step)
        counters[STEP] -= 1
    return FINISHED


def _add(database: Database, watches: Watches, trail: Trail, clause: int) -> int:
    """Returns a clause in conflict, or 0."""
    literals, start = database.literals, database.offset[clause]
    size, unfalsified = literals[start - 1], 0
    for at in range(start, start + size):
        if not trail.true[literals[at] ^ 1]:
            literals[at], literals[start + unfalsified] = literals[start + unfalsified], literals[at]
            unfalsified += 1
    trail.counters[WORK] += size
    height = trail.height[clause] = trail.counters[HEIGHT]
    _attach(database, watches, clause)
    if not unfalsified:
        return clause
    unit = literals[start]
    if unfalsified == 1 and not trail.true[unit]:
        _assign(trail, unit, clause)
        return _propagate(database, watches, trail, height)
    if size == 1:  # one hint then does for a chain of them
        trail.displaced[clause], trail.reason[unit] = trail.reason[unit], clause
    return 0


def _retract(database: Database, watches: Watches, trail: Trail, clause: int) -> None:
    trail.counters[WORK] += _detach(database, watches, clause)
    _backtrack(trail, trail.height[clause])
    if trail.displaced[clause]:
        trail.reason[database.pivot[clause]] = trail.displaced[clause]


def _resolves(database: Database, counters: Array, lemma: int, partner: int) -> bool:
    start, found = database.offset[partner], False
    for at in range(start, start + database.literals[start - 1]):
        found |= database.literals[at] == database.pivot[lemma] ^ 1
        counters[WORK] += 1
    return found


def _refute(
    database: Database, watches: Watches, trail: Trail, output: Output, lemma: int, partner: int
) -> bool:
    """Whether the lemma, or its resolvent with a partner, is RUP. If so, its hints are added."""
    literals, counters = database.literals, trail.counters
    counters[STAMP] += 1
    if partner:
        output.hints[counters[HINTS]] = -partner
        counters[HINTS] += 1
    height, fixed, tautology = counters[HEIGHT], 0, False
    for is_partner in range(2 if partner else 1):
        start = database.offset[partner if is_partner else lemma]
        for at in range(start, start + literals[start - 1]):
            literal = literals[at]
            counters[WORK] += 1
            if is_partner and literal == database.pivot[lemma] ^ 1:
                continue
            tautology |= output.seen[literal ^ 1] == counters[STAMP]
            output.seen[literal] = counters[STAMP]
            if trail.true[literal]:
                if not fixed or trail.place[literal] < trail.place[fixed]:
                    fixed = literal
            elif not trail.true[literal ^ 1]:
                _assign(trail, literal ^ 1, 0)
    conflict = 0
    if not tautology:
        conflict = trail.reason[fixed] if fixed else _propagate(database, watches, trail, height)
    if conflict:
        _explain(database, trail, output, conflict)
    _backtrack(trail, height)
    return tautology or conflict != 0


def _propagate(database: Database, watches: Watches, trail: Trail, head: int) -> int:
    """From this place on the trail. Returns a clause in conflict, or 0."""
    literals, entries, end, true = database.literals, watches.entries, watches.end, trail.true
    core_head, resume = head, 0  # `resume` is how far the list at `head` has been visited
    while head < trail.counters[HEIGHT]:
        core = 1 if core_head < trail.counters[HEIGHT] else 0
        false = trail.literals[core_head if core else head] ^ 1
        begin, stop = watches.begin[2 * false + core], end[2 * false + core]
        at = first = begin if core else begin + resume
        work = 0
        while at < stop:
            if true[entries[at + 1]]:
                at += 2
                continue
            start = entries[at]
            other = literals[start] ^ false ^ literals[start + 1]
            if true[other]:
                entries[at + 1] = other
                at += 2
                continue
            place, limit = start + 2, start + literals[start - 1]
            while place < limit and true[literals[place] ^ 1]:
                place += 1
            work += place - start
            if place < limit:
                new = literals[place]
                literals[start], literals[start + 1], literals[place] = other, new, false
                free = end[2 * new + core]
                entries[free], entries[free + 1], end[2 * new + core] = start, other, free + 2
                stop -= 2
                entries[at], entries[at + 1] = entries[stop], entries[stop + 1]
            elif true[other ^ 1]:
                end[2 * false + core] = stop
                trail.counters[WORK] += work + at - first
                return literals[start - 2]  # type: ignore[no-any-return]
            else:
                _assign(trail, other, literals[start - 2])
                at += 2
                if not core:
                    break
        end[2 * false + core] = stop
        trail.counters[WORK] += work + at - first + 1
        if core:
            core_head += 1
        elif at < stop:
            resume = at - begin
        else:
            head, resume = head + 1, 0
    return 0


def _assign(trail: Trail, literal: int, reason: int) -> None:
    height = trail.counters[HEIGHT]
    trail.literals[height], trail.counters[HEIGHT] = literal, height + 1
    trail.true[literal], trail.reason[literal], trail.place[literal] = 1, reason, height


def _backtrack(trail: Trail, height: int) -> None:
    for place in range(height, trail.counters[HEIGHT]):
        trail.true[trail.literals[place]] = 0
    trail.counters[HEIGHT] = height


def _explain(database: Database, trail: Trail, output: Output, conflict: int) -> None:
    """Add the reasons for the conflict to the hints, each after those that make it unit."""
    literals, counters, stack = database.literals, trail.counters, output.stack
    start = at = database.offset[conflict]
    depth = 0
    while depth >= 0:
        if at < start + literals[start - 1]:
            literal = literals[at]
            at += 1
            if output.seen[literal] != counters[STAMP] and trail.true[literal ^ 1]:
                output.seen[literal] = counters[STAMP]
                stack[depth], stack[depth + 1], depth = start, at, depth + 2
                start = at = database.offset[trail.reason[literal ^ 1]]
        else:
            output.hints[counters[HINTS]] = literals[start - 2]
            counters[HINTS] += 1
            counters[WORK] += at - start
            depth -= 2
            if depth >= 0:
                start, at = stack[depth], stack[depth + 1]


def _emit(database: Database, watches: Watches, counters: Array, output: Output, lemma: int) -> None:
    """Write the lemma's step, and after it the deletion of the hints that join the core, last used here."""
    steps, free = output.steps, counters[FREE] - 1
    is_empty = lemma == len(database.offset)
    steps[free] = 0
    for hint in output.hints[: counters[HINTS]]:
        if hint > 0 and not watches.core[hint]:
            attached = watches.attached[hint]
            counters[WORK] += _detach(database, watches, hint)
            watches.core[hint] = 1
            if attached:
                _attach(database, watches, hint)
            if not is_empty:
                free -= 1
                steps[free] = hint
    if free < counters[FREE] - 1:
        free -= 2
        steps[free + 1], steps[free] = -lemma, 0
    free -= counters[HINTS] + 1
    steps[free] = 0
    for place in range(counters[HINTS]):
        steps[free + 1 + place] = output.hints[place]
    if not is_empty:
        start, pivot = database.offset[lemma], database.pivot[lemma]
        size = database.literals[start - 1]
        for literal in database.literals[start : start + size]:
            if literal != pivot:
                free -= 1
                steps[free] = literal
        if size:
            free -= 1
            steps[free] = pivot
        counters[CORE_LITERALS] += size
    steps[free - 1], counters[FREE], counters[HINTS] = lemma, free - 1, 0


def _attach(database: Database, watches: Watches, clause: int) -> None:
    literals, start = database.literals, database.offset[clause]
    if literals[start - 1] > 1:
        watches.attached[clause] = 1
        for side in range(2):
            which = 2 * literals[start + side] + watches.core[clause]
            free = watches.end[which]
            watches.entries[free], watches.entries[free + 1] = start, literals[start + 1 - side]
            watches.end[which] = free + 2


def _detach(database: Database, watches: Watches, clause: int) -> int:
    """Returns the work done."""
    entries, start, work = watches.entries, database.offset[clause], 0
    if watches.attached[clause]:
        watches.attached[clause] = 0
        for side in range(2):
            which = 2 * database.literals[start + side] + watches.core[clause]
            at = last = watches.end[which] - 2
            while entries[at] != start:
                at -= 2
            entries[at], entries[at + 1], watches.end[which] = entries[last], entries[last + 1], last
            work += last - at
    return work
