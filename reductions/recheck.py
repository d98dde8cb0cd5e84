"""Checks what a certificate says of its level, with no solver.

The level is examined afresh, as `verify` examines it: to repeat only what is recorded would miss what is left
out. The certificate supplies just the proofs, and the games that the solver chose.
"""

import time
from collections.abc import Sequence

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.executor import Executor
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.replay import replay
from birdsim.wording import counted
from formal.checkers.strategy import check_strategy
from formal.circuits.logic import Circuit
from gadgets.model.files import GADGET
from gadgets.model.gadget import Gadget
from gadgets.netlist.openings import fires
from reductions.account import Examination, examine
from reductions.audit import shown_by_shots
from reductions.certificate import Certificate
from reductions.check import Check, audit_in_time, claim, disagreement
from reductions.circuits.playing import Mismatch, replay_games
from reductions.circuits.records import strategy_from
from reductions.circuits.replay import gates_of, named, replayed
from reductions.evidence import Observation
from reductions.hostile.search import hostile_play
from reductions.options import Options
from reductions.probing.games import play_game, play_whole
from reductions.probing.prober import Prober

_NO_TIME = 1e-9  # s; a timeout must be positive
_SAME_MOUTH = 0.5  # m; the outline of the terrain gives a mouth only roughly


class _Flaw(Exception):
    pass


def check_level(
    certificate: Certificate,
    level: Level,
    executor: Executor,
    deadline: Deadline = NEVER,
    gadgets: Sequence[Gadget] = (),
) -> Check:
    """For a certificate whose logic is valid, and whose fingerprint is this level's. Raises `OutOfTime`."""
    account, play = certificate.evidence.account, certificate.evidence.hostile
    seed = account.seed if account else play.seed if play else 0
    try:
        carried = [GADGET.convert(each, "a gadget") for each in certificate.evidence.gadgets]
    except InputError as error:
        return Check("invalid", "proved", f"The evidence is malformed: {error}.")
    options = Options(
        thorough=bool(play and play.thorough),
        seed=seed,
        engine=certificate.engine,
        checking=True,
        gadgets=tuple(dict.fromkeys((*carried, *gadgets))),
    )
    examination = examine(Prober(level, executor, deadline, certificate.engine), options)
    if certificate.verdict == "verified" and not examination.account.fits:
        return Check("invalid", "sampled", f"The level has no complete account. {examination.account.reason}")
    try:
        result = audit_in_time(_derived(certificate, level, examination), deadline)
    except (_Flaw, Mismatch) as flaw:
        return Check("invalid", "simulated", str(flaw))
    if wrong := disagreement(certificate, result):
        return Check("invalid", result.basis, f"The level was examined afresh. {wrong}")
    how = (
        f"The level was examined afresh under {certificate.engine}, and every recorded game went as recorded."
    )
    if certificate.evidence.predicted is not None and certificate.evidence.witness is None:
        how += "".join(f" {finding.detail}" for finding in result.findings if finding.step == "replay")
    if examination.account.proved:
        how += " The proofs of its gadgets were checked."
    elif account and account.proved:
        how += " Its gadgets are not proved, as the certificate says, but only tried."
    return Check("valid", result.basis, f"{claim(result)} {how}")


def _derived(certificate: Certificate, level: Level, examination: Examination) -> Certificate:
    """The certificate with all its physics done again. Raises `_Flaw`, or `Mismatch`."""
    evidence, recorded = certificate.evidence, certificate.evidence.observation
    if not examination.can_be_observed:
        raise _Flaw(f"The level has no complete account. {examination.account.reason}")
    observation = examination.observe(len(recorded.entrances) if recorded else None)
    if recorded:
        _check_entrances(recorded, observation, examination)
        _check_runs(certificate, recorded, level, examination)
    fresh = certificate.having(
        account=examination.account, observation=observation, hostile=None, mismatch=None, search=None
    )
    if evidence.predicted is not None and evidence.witness is None:
        if examination.effects is None:
            raise _Flaw("A game is predicted, but the level has no account that could predict it.")
        fresh = fresh.having(**play_game(examination, evidence.predicted, recorded)._asdict())
    if certificate.kind == "circuit":
        fresh = _games(named(fresh.having(other_circuit=None), examination), level, examination)
    _check_win(certificate, level, examination.prober.deadline)
    if shown_by_shots(fresh, examination.prober.deadline):
        return fresh
    play = evidence.hostile
    known = (
        [*(win.shots for win in play.wins), *(trick.shots for trick in play.tricks), play.win] if play else []
    )
    games = [_fired(level, shots) for shots in dict.fromkeys(known) if shots]
    return fresh.having(hostile=hostile_play(examination, observation, games))


def _check_entrances(recorded: Observation, seen: Observation, examination: Examination) -> None:
    ours, theirs = recorded.survey, seen.survey
    if (ours.birds, ours.pigs, ours.at_rest) != (theirs.birds, theirs.pigs, theirs.at_rest):
        raise _Flaw("The untouched level is not as recorded.")
    if len(seen.entrances) != len(recorded.entrances):
        found = counted(len(seen.entrances), "entrance")
        raise _Flaw(f"The level has {found}, but the certificate records {len(recorded.entrances):,}.")
    prober, network = examination.prober, examination.network
    for index, (entrance, listed) in enumerate(zip(seen.entrances, recorded.entrances, strict=True)):
        same = abs(entrance.x - listed.x) <= _SAME_MOUTH and set(entrance.kills) == set(listed.kills)
        if same and listed.shot != entrance.shot:
            same = network is not None and listed.shot.speed <= prober.scene.level.slingshot.max_speed
            if same and network:
                node, input = network.openings[index].terminal
                same = bool(
                    fires(
                        prober.scene, prober.start, network.nodes[node], input, listed.shot, prober.deadline
                    )
                )
        if not same:
            raise _Flaw(f"The entrance at x = {entrance.x:.1f} is not as recorded.")


def _check_runs(
    certificate: Certificate, recorded: Observation, level: Level, examination: Examination
) -> None:
    evidence = certificate.evidence
    runs = [*filter(None, [evidence.witness]), *(evidence.samples or ())]
    if any(len(run.entrances) > len(level.birds) for run in runs):
        raise _Flaw("A recorded game needs more birds than the level has.")
    games = [run.entrances for run in runs]
    first = [play_whole(examination, recorded, games.pop(0), True)] if games and examination.effects else []
    for run, again in zip(runs, (*first, *examination.prober.play(recorded, games)), strict=True):
        if again != run:
            raise _Flaw(f"The game of entrances {list(run.entrances)} does not go as recorded.")


def _games(certificate: Certificate, level: Level, examination: Examination) -> Certificate:
    """A circuit's recorded games; and its strategy, if it claims one and no game shows it at work."""
    if certificate.birds != len(level.birds):
        raise _Flaw(f"The level has {len(level.birds):,} birds, not the certificate's {certificate.birds}.")
    if (gates := gates_of(certificate, examination)) is None:
        return certificate
    prober = examination.prober
    replay_games(level, certificate.engine, gates, certificate.games, prober.executor, prober.deadline)
    if certificate.satisfiable and certificate.strategy is not None and not certificate.games:
        strategy = strategy_from(certificate.strategy)
        birds = check_strategy(Circuit(gates.netlist), strategy.get, prober.deadline)
        return replayed(certificate, examination, strategy, birds, 1)
    return certificate


def _check_win(certificate: Certificate, level: Level, deadline: Deadline) -> None:
    """The winning shots as a user would fire them, unless they are the game that was just checked."""
    shots, observation, witness = (
        certificate.shots,
        certificate.evidence.observation,
        certificate.evidence.game,
    )
    if shots is None or (
        observation
        and witness
        and observation.is_won(witness)
        and observation.shots(witness.entrances) == shots
    ):
        return
    seconds = max(deadline.at - time.time(), _NO_TIME)
    verdict = replay(level, _fired(level, shots), timeout=seconds, engine=certificate.engine).verdict
    deadline.check()
    if verdict != "won":
        raise _Flaw("The shots that are claimed to win do not.")


def _fired(level: Level, shots: tuple[Shot, ...]) -> tuple[Shot, ...]:
    try:
        check_shots(level, shots)
    except InputError as error:
        raise _Flaw(f"A recorded game cannot be played: {error}.") from None
    return shots
