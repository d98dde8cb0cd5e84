"""A circuit's physics as evidence: which entrance is which, and the games that were played."""

from msgspec.structs import replace

from gadgets.library.gates.cell import ROW
from gadgets.netlist.gate_netlist import GateNetlist
from reductions.account import Examination
from reductions.certificate import Certificate
from reductions.circuits.playing import Mismatch, play_strategy
from reductions.circuits.records import Strategy, listed_netlist, netlist_from
from reductions.options import MAX_FALL


def gates_of(certificate: Certificate, examination: Examination) -> GateNetlist | None:
    """The level's gates under the names of the certificate's netlist, if they are that netlist."""
    intended = netlist_from(certificate.nodes, certificate.tunnels)
    return examination.gates and examination.gates.named_as(intended)


def named(certificate: Certificate, examination: Examination) -> Certificate:
    """With each entrance's name in the netlist; or with the level's own netlist, if that is another."""
    observation = certificate.evidence.observation
    if examination.gates is None or observation is None:
        return certificate
    if (gates := gates_of(certificate, examination)) is None:
        return certificate.having(other_circuit=listed_netlist(examination.gates.netlist))
    entrances = (
        replace(each, name=name) for each, name in zip(observation.entrances, gates.shots, strict=True)
    )
    places = tuple(
        (name, *(round(each, 6) for each in gates.nodes[name].origin))
        for name in gates.netlist
        if name in gates.nodes
    )
    return certificate.having(
        observation=replace(observation, entrances=tuple(entrances)), other_circuit=None, places=places
    )


def replayed(
    certificate: Certificate, examination: Examination, strategy: Strategy, birds: int, games: int
) -> Certificate:
    """With up to this many games of the strategy, as far as they can be afforded. Raises `OutOfTime`."""
    prober, gates = examination.prober, gates_of(certificate, examination)
    assert gates is not None
    heights = [node.origin[1] for node in gates.nodes.values()]
    depth = max(heights, default=0.0) - min(heights, default=0.0) + ROW
    if not (affordable := int(examination.options.times(MAX_FALL) / max(1.0, birds * depth / ROW))):
        omission = (
            f"No game was replayed: it would take {birds:,} birds, each with up to {depth:,.0f} m to fall."
        )
        return certificate.having(omissions=(omission,))
    level, engine, games = prober.scene.level, prober.scene.engine, min(games, affordable)
    try:
        played = play_strategy(level, engine, gates, strategy, birds, games, prober.executor, prober.deadline)
    except Mismatch as mismatch:
        return certificate.having(mismatch=str(mismatch))
    return replace(certificate.having(moves=(played.seen, played.moves)), games=played.games)
