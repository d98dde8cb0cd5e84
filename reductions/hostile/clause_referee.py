"""Judges each shot of a hostile game against the pigs that each entrance is known to kill.

The rule: the dead pigs must all be killed by some choice of one value for each variable that the game has
used. Which value does not matter, nor how many birds it took, since an honest player can choose the same.
A game that keeps this rule cannot win an unsatisfiable level.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from birdsim.level import Shot
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.trials import TrialResult
from birdsim.physics.turn import fire
from birdsim.shapes import Point
from birdsim.survey.enclosure import walled_in
from formal.machine_logic import can_kill
from reductions.evidence import Observation
from reductions.hostile.position import Call, Outcome, Position, Zone
from reductions.hostile.record import Kind
from reductions.probing.prober import Prober
from reductions.sat.choices import clause_pigs, exclusions, killers

_SAME_PLACE = 0.3  # m; a ball may come to rest anywhere across the floor of its pit


class ClauseReferee:
    def __init__(self, prober: Prober, observation: Observation) -> None:
        self._scene, self._deadline = prober.scene, prober.deadline
        self._entrances = entrances = observation.entrances
        self._rivals = exclusions(observation)
        self._wiring, self._pigs = observation.wiring, observation.survey.pigs
        self._killers = defaultdict[str, tuple[int, ...]](tuple)
        for pig, indices in zip(clause_pigs(observation), killers(observation), strict=True):
            self._killers[pig] += indices
        self._probes = {entrance.shot: index for index, entrance in enumerate(entrances)}
        self.triggers = [prober.triggers[entrance.shot] for entrance in entrances]
        # A variable is used once a trigger goes, or what both its values need, however that came about.
        self._latches = [
            self.triggers[index].union(
                *(
                    set(entrance.moves) & set(entrances[rival].moves)
                    for rival in self._rivals[index] - {index}
                )
            )
            for index, entrance in enumerate(entrances)
        ]
        if self._wiring:  # a gadget further down may be moved by both values, and by other variables too
            self._latches = list(self.triggers)
        self._ends = [
            {
                prober.key(name): prober.ends[entrance.shot].poses.get(prober.key(name))
                for name in entrance.moves
            }
            if observation.probed
            else {}
            for entrance in entrances
        ]
        start = prober.start.poses
        depths = [start[prober.key(name)].y for names in self.triggers for name in names]
        self._floor = min(depths, default=math.inf) - 2 * BIRD_SHAPE.radius  # no well is deeper

    def after(self, before: Position, shot: Shot, result: TrialResult) -> Position:
        """The position that a shot has led to."""
        zone, near = self._place(result.bird[:2]) if result.bird else ("gone", None)
        outcome = Outcome(result.moved, result.killed[0], zone, near, result.at_rest)
        set_off = [index for index, latch in enumerate(self._latches) if not latch.isdisjoint(result.moved)]
        used, dead = (
            before.used.union(*(self._rivals[index] for index in set_off)),
            before.dead | outcome.killed,
        )

        number = len(before.shots) + 1
        honest = before.dead.difference(*(call.pigs for call in before.calls))
        if stolen := self._stolen(honest, outcome, used):
            calls = [Call(self._cheat(before, shot, outcome, used, stolen), number, stolen)]
        else:
            calls = [Call(kind, number) for kind in self._oddities(before, shot, outcome, used, dead)]
            if number == 1 and result.at_rest and self._uneven(result):
                calls.append(Call("uneven", number))
        return Position(
            result.end,
            (*before.shots, shot),
            (*before.outcomes, outcome),
            used,
            dead,
            (*before.calls, *calls),
        )

    def _place(self, point: Point) -> tuple[Zone, int | None]:
        entrances = self._entrances
        near = min(range(len(entrances)), key=lambda index: abs(entrances[index].x - point[0]), default=None)
        if point[1] < self._floor:
            return "tunnel" if walled_in(self._scene, point) else "outside", None
        return "well" if near is not None and point[1] < entrances[near].y else "outside", near

    def _uneven(self, result: TrialResult) -> bool:
        """Whether a first bird set off one entrance, and its bodies did not end as they did for the probe."""
        struck = [index for index, trigger in enumerate(self.triggers) if trigger & result.moved]
        if len(struck) != 1:
            return False
        pairs = ((pose, result.end.poses.get(key)) for key, pose in self._ends[struck[0]].items())
        return any(math.dist(a[:2], b[:2]) > _SAME_PLACE if a and b else a != b for a, b in pairs)

    def _stolen(self, honest: frozenset[str], outcome: Outcome, used: frozenset[int]) -> frozenset[str]:
        """Those of the newly killed pigs that no choice of values accounts for, along with the others."""
        killed = outcome.killed
        if not killed or self._accounted(honest | killed, used):
            return frozenset()
        due = {
            pig
            for trigger, entrance in zip(self.triggers, self._entrances, strict=True)
            if trigger & outcome.moved
            for pig in entrance.kills
        }
        for pig in sorted(killed, key=lambda pig: (pig not in due, pig)):  # so that the others get the blame
            if self._accounted(honest | {pig}, used):
                honest |= {pig}
        return killed - honest

    def _accounted(self, pigs: frozenset[str], entrances: frozenset[int]) -> bool:
        """Whether some of these entrances, no two of them rivals, kill all these pigs."""
        if not pigs:
            return True
        if self._wiring:
            return can_kill(self._wiring, self._pigs, pigs, entrances)
        options = min((sorted(entrances.intersection(self._killers[pig])) for pig in pigs), key=len)
        return any(
            self._accounted(pigs.difference(self._entrances[index].kills), entrances - self._rivals[index])
            for index in options
        )

    def _cheat(
        self, before: Position, shot: Shot, outcome: Outcome, used: frozenset[int], stolen: frozenset[str]
    ) -> Kind:
        """How the pigs were stolen."""
        birds = {self._scene.solids[self._scene.bird(n)].id for n in range(before.state.birds_used + 1)}
        events = fire(self._scene, before.state, shot, self._deadline).events
        if any(event.kind == "died" and event.body in stolen and event.other in birds for event in events):
            return "pig"
        if suspects := used.intersection(index for pig in stolen for index in self._killers[pig]):
            return "undo" if suspects <= before.used else "both-values"
        return "tunnel" if outcome.zone == "tunnel" else "knock-out"

    def _oddities(
        self, before: Position, shot: Shot, outcome: Outcome, used: frozenset[int], dead: frozenset[str]
    ) -> Iterator[Kind]:
        """What is odd about a shot that stole nothing."""
        entrances, fresh = self._entrances, used - before.used
        if outcome.zone == "tunnel":
            yield "tunnel"
        if outcome.moved.difference(outcome.killed, *(entrances[index].moves for index in used)):
            yield "knock-out"
        if any(not fresh <= self._rivals[index] for index in fresh):
            yield "two-variables"
        if any(all(not dead.issuperset(entrances[i].kills) for i in self._rivals[index]) for index in fresh):
            yield "dud"
        if shot in self._probes and self._probes[shot] not in used:
            yield "blocked"
        if not outcome.at_rest:
            yield "restless"
