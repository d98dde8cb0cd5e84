"""The main job, for every reduction: build, account for, compare, solve, replay, and cross-check."""

import dataclasses
from collections.abc import Iterator

from msgspec.structs import replace

from birdsim.errors import Deadline, OutOfTime
from birdsim.executor import Executor
from birdsim.files.fingerprint import fingerprint
from birdsim.level import Level
from gadgets.model.files import plain_gadget
from gadgets.netlist.landmarks import with_housings
from reductions.account import examine
from reductions.audit import audit, shown_by_shots
from reductions.certificate import Certificate
from reductions.evidence import Account
from reductions.hostile.record import HostilePlay
from reductions.hostile.search import hostile_play
from reductions.interface import Reduction, TooLarge
from reductions.options import Options
from reductions.probing.prober import Prober
from reductions.result import Verification, concluded

_GRACE = 0.3  # s after a time-out in which to audit what was found, so that the right step is named as open


def verify(
    reduction: Reduction, level: Level | None, options: Options, executor: Executor, deadline: Deadline
) -> Verification:
    """With no level given, the reduction's own is built. Raises `InputError`."""
    certificate = replace(reduction.statement(), engine=options.engine)
    options = dataclasses.replace(
        options, gadgets=tuple(dict.fromkeys((*options.gadgets, *reduction.gadgets)))
    )
    options.check(certificate.variant, level is not None)
    certificate = certificate.having(hostile=HostilePlay(options.seed, options.thorough))  # not yet played
    try:
        try:
            level = level or reduction.level(options, deadline)
        except TooLarge as error:
            certificate = certificate.having(account=Account(False, str(error)), omissions=(str(error),))
            certificate = reduction.solve(certificate, options, deadline)
        else:
            birds = len(level.birds) if certificate.kind == "circuit" else None
            certificate = replace(certificate, level_sha256=fingerprint(level), birds=birds)
            own = with_housings(level, options.gadgets)
            certificate = certificate.having(gadgets=tuple(map(plain_gadget, own)))
            for grown in _steps(reduction, certificate, level, options, executor, deadline):
                certificate = grown
    except OutOfTime:
        deadline = Deadline.after(_GRACE)
    return concluded(reduction, level, certificate, audit(certificate, deadline))


def _steps(
    reduction: Reduction,
    so_far: Certificate,
    level: Level,
    options: Options,
    executor: Executor,
    deadline: Deadline,
) -> Iterator[Certificate]:
    """Yields the certificate as it grows, so that a time-out keeps what was found."""
    examination = examine(Prober(level, executor, deadline, options.engine), options)
    yield (so_far := so_far.having(account=examination.account))
    if not examination.can_be_observed:
        yield so_far.having(omissions=("The level is too large to be searched for its entrances.",))
        return
    observation = examination.observe(reduction.entrances)
    yield (so_far := so_far.having(observation=observation))
    yield (so_far := reduction.compare(so_far, examination))
    yield (so_far := reduction.solve(so_far, options, deadline))
    yield (so_far := reduction.replay(so_far, examination))
    if not shown_by_shots(so_far, deadline):
        yield so_far.having(hostile=hostile_play(examination, observation))
