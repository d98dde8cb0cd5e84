"""Judges each shot at a circuit: it must leave the gates as some entrance's bird would, or as they were."""

from birdsim.level import Shot
from birdsim.physics.trials import TrialResult
from formal.circuits.logic import Circuit
from gadgets.netlist.gate_netlist import GateNetlist
from reductions.hostile.position import Call, Outcome, Position


class GateReferee:
    def __init__(self, gates: GateNetlist) -> None:
        self._gates, self._circuit = gates, Circuit(gates.netlist)
        self.triggers = [frozenset[str]()] * len(gates.shots)

    def after(self, before: Position, shot: Shot, result: TrialResult) -> Position:
        old, new = (self._gates.state_seen(self._circuit, state) for state in (before.state, result.end))
        explaining = (
            index
            for index, name in enumerate(self._gates.shots)
            if any(flight.state == new for flight in self._circuit.flights(old, name))
        )
        entrance = None if new == old else next(explaining, None)
        number, calls = len(before.shots) + 1, list(before.calls)
        if not result.at_rest:
            calls.append(Call("restless", number))
        elif new != old and entrance is None:
            calls.append(Call("knock-out", number))
        outcome = Outcome(result.moved, result.killed[0], "gone", entrance, result.at_rest)
        used = before.used if entrance is None else before.used | {entrance}
        shots, outcomes = (*before.shots, shot), (*before.outcomes, outcome)
        return Position(result.end, shots, outcomes, used, before.dead | outcome.killed, tuple(calls))
