"""Checks a variant's certificate with no search: its logic always, and its physics given the level."""

import math

from birdsim.errors import InputError
from birdsim.executor import Executor
from birdsim.files.levels import fingerprint
from birdsim.level import Level
from birdsim.wording import counted
from formal.checkers.strategy import InvalidEvidence, check_bounds, check_strategy
from formal.circuits.logic import Circuit
from formal.cnf import Formula
from gadgets.netlist.comparison import match
from gadgets.netlist.extraction import Fault, extract_netlist
from reductions.circuits import Problem, build
from reductions.oldcircuits.certificate import CircuitCertificate, read
from reductions.oldcircuits.playing import replay_games
from reductions.oldcircuits.result import answer_in_words
from reductions.verification.check import Check


def check_circuit(
    certificate: CircuitCertificate,
    level: Level | None,
    problem: Problem | Formula | None,
    executor: Executor,
) -> Check:
    try:
        _check_logic(certificate, problem)
    except (InvalidEvidence, InputError) as flaw:
        return Check("invalid", "proved", f"The evidence fails: {flaw}.")
    yes = bool(certificate.satisfiable)
    birds = "unlimited birds" if certificate.birds is None else counted(certificate.birds, "bird")
    claim = f"{'The' if yes else 'No'} strategy wins the netlist on every outcome, with {birds}."
    if problem is not None:
        claim += f" It is the problem's netlist, so {answer_in_words(certificate.variant, yes)}."
    if level is None:
        return Check("valid", "proved", f"{claim} Without the level, nothing shows that it is this netlist.")
    if fingerprint(level) != certificate.level_sha256:
        return Check("invalid", "proved", "The certificate is for another level, or for none.")
    try:
        _check_physics(certificate, level, executor)
    except Fault as fault:
        return Check("invalid", "simulated", fault.reason)
    return Check("valid", "sampled", f"{claim} The level was traced again, and is that netlist.")


def _check_logic(certificate: CircuitCertificate, problem: Problem | Formula | None) -> None:
    netlist = certificate.netlist()
    circuit, birds = Circuit(netlist), math.inf if certificate.birds is None else certificate.birds
    if certificate.verdict != "verified" or certificate.satisfiable is None:
        raise InvalidEvidence(f"only a verified instance has any, and this one is {certificate.verdict}")
    if problem is not None:
        intended = build(certificate.variant, problem)
        if match(intended.netlist, netlist) is None:
            raise InvalidEvidence("it is for another problem")
        # The evidence must hold both for the certificate's birds and for the reduction's.
        birds = min(birds, intended.birds) if certificate.satisfiable else max(birds, intended.birds)
    if certificate.satisfiable and certificate.strategy is not None:
        if (needed := check_strategy(circuit, read(certificate.strategy).get)) > birds:
            raise InvalidEvidence(f"the strategy takes {needed:,} birds, and there are {birds:,}")
    elif not certificate.satisfiable and certificate.refutation:
        if (least := check_bounds(circuit, certificate.refutation.bounds())) != math.inf and least <= birds:
            raise InvalidEvidence(f"the bounds only show that a win takes {least:,} birds")
    else:
        raise InvalidEvidence("it is missing, perhaps because it was too long to write")


def _check_physics(certificate: CircuitCertificate, level: Level, executor: Executor) -> None:
    netlist, engine = certificate.netlist(), certificate.engine
    found = extract_netlist(level, engine, executor=executor).named_as(netlist)
    if len(level.birds) != certificate.birds:
        raise Fault(f"The level has {len(level.birds):,} birds, not the certificate's {certificate.birds}.")
    replay_games(level, engine, found, certificate.games, executor)
