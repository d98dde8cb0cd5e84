"""The experiments: let the level stand, fire into each entrance, fire twice, and play whole games."""

import functools
from collections.abc import Collection, Iterable, Mapping, Sequence

from msgspec.structs import replace

from birdsim.contacts.finder import find_contacts
from birdsim.errors import Deadline
from birdsim.executor import Executor, in_turn
from birdsim.level import Level, Shot
from birdsim.physics.outcome import State
from birdsim.physics.rules import SLOP
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.trials import SharedScene, Trial, TrialResult, run_trial
from birdsim.survey.drift import unsettled
from birdsim.survey.shelter import exposed
from reductions.evidence import Entrance, Observation, Run, Survey
from reductions.probing.aiming import aims
from reductions.sat.choices import suspect_pairs

_BIRDS_FOR_A_PAIR = ("red", "red")


class Prober:
    """A level that has been left to settle. Every experiment starts from there, and may raise `OutOfTime`."""

    def __init__(self, level: Level, executor: Executor, deadline: Deadline, engine: str = "pymunk") -> None:
        self.birds, self.executor, self.deadline = len(level.birds), executor, deadline
        # Annotations go, so that nothing can rest on them. A second bird is lent to a level with only one.
        birds = level.birds if self.birds > 1 else (*level.birds, *_BIRDS_FOR_A_PAIR[self.birds :])
        self.scene = Scene(replace(level, annotations={}, birds=birds), engine)
        self.shared = SharedScene(self.scene)
        self.settled = settle(self.scene, deadline)
        self.start = self.settled.state
        self.triggers: dict[Shot, frozenset[str]] = {}  # the bodies that each entrance's bird strikes
        self.ends: dict[Shot, State] = {}  # of the probes, once they have been fired
        self._order = {body.id: index for index, body in enumerate(level.bodies)}
        self._pigs = frozenset(level.pigs)

    def survey(self, exposed: Iterable[str], doubtful: Collection[str] | None = None) -> Survey:
        """Overlaps are looked for among all movable bodies, or among the `doubtful` ones."""
        level = self.scene.level
        if doubtful is not None:
            kept = (body for body in level.bodies if body.kind == "terrain" or body.id in doubtful)
            level = replace(level, bodies=tuple(kept) if doubtful else ())
        return Survey(
            birds=self.birds,
            pigs=self.listed(self._pigs - self.settled.killed),
            overlaps=find_contacts(level, SLOP).overlaps(),
            moved=self.listed(unsettled(self.scene, self.settled)),
            at_rest=self.settled.at_rest,
            exposed=self.listed(exposed),
        )

    def observe(self, wanted: int | None = None) -> Observation:
        """Without an account: fire a bird into each well, and take those that set something off.

        If there are just as many wells as are `wanted`, or the birds vanish as in a circuit, all are taken.
        """
        scene, level = self.scene, self.scene.level
        # Terrain shelters from red birds only: a blue one is smaller, and a blast goes through it.
        bare = (
            exposed(scene, self.deadline)
            if level.is_plain
            else [level.bodies[key].id for key in scene.movable]
        )
        wells = aims(scene, self.start, frozenset(bare), self.deadline) if self.settled.at_rest else []
        self.triggers = {well.shot: well.struck for well in wells}
        results = self._probe([well.shot for well in wells])
        keep_all = len(wells) == wanted or level.spent_birds == "vanish"
        probes = [
            (well, result) for well, result in zip(wells, results, strict=True) if result.moved or keep_all
        ]
        entrances = tuple(
            Entrance(
                *well.mouth,
                well.shot,
                self.listed(seen.killed[0]),
                self.listed(seen.moved - self._pigs),
                seen.at_rest,
            )
            for well, seen in probes
        )
        firsts = {index: seen for index, (_, seen) in enumerate(probes)}
        return Observation(
            self.survey(bare), entrances, self._pairs(entrances, firsts, suspect_pairs(entrances))
        )

    def probed(self, observation: Observation, variables: Sequence[int]) -> Observation:
        """The observation that an account gives, with trials of these variables, counted from 0."""
        entrances, chosen = observation.entrances, [2 * each + side for each in variables for side in (0, 1)]
        firsts = dict(zip(chosen, self._probe([entrances[index].shot for index in chosen]), strict=True))
        pairs = [(a, b) for a in chosen for b in sorted((a, a ^ 1))]
        return replace(
            observation, pairs=self._pairs(entrances, firsts, pairs), probed=len(chosen) == len(entrances)
        )

    def play(self, observation: Observation, games: Sequence[tuple[int, ...]]) -> tuple[Run, ...]:
        """Play each list of entrances as one game."""
        results = self.run("Replaying", [Trial(self.start, observation.shots(game)) for game in games])
        return tuple(
            Run(game, tuple(map(self.listed, result.killed)), result.at_rest)
            for game, result in zip(games, results, strict=True)
        )

    def run(self, name: str, trials: Sequence[Trial]) -> list[TrialResult]:
        run = self.executor if len(trials) > 1 else in_turn  # a worker would first have to build the scene
        return run(name, functools.partial(run_trial, self.shared, self.deadline), trials)

    def key(self, name: str) -> int:
        """The simulator's key for a body's id."""
        return self._order[name]

    def listed(self, ids: Iterable[str]) -> tuple[str, ...]:
        """In the level's order."""
        return tuple(sorted(ids, key=self._order.__getitem__))

    def _probe(self, shots: Sequence[Shot]) -> list[TrialResult]:
        results = self.run("Probing", [Trial(self.start, (shot,)) for shot in shots])
        self.ends.update((shot, result.end) for shot, result in zip(shots, results, strict=True))
        return results

    def _pairs(
        self,
        entrances: Sequence[Entrance],
        firsts: Mapping[int, TrialResult],
        pairs: Sequence[tuple[int, int]],
    ) -> tuple[Run, ...]:
        """A second bird after a first. A first that never comes to rest has a run of its own."""
        pairs = [(a, b) for a, b in pairs if firsts[a].at_rest]
        seconds = self.run("Second birds", [Trial(firsts[a].end, (entrances[b].shot,)) for a, b in pairs])
        runs = [
            Run((a, b), (self.listed(firsts[a].killed[0]), self.listed(second.killed[0])), second.at_rest)
            for (a, b), second in zip(pairs, seconds, strict=True)
        ]
        restless = (a for a, first in firsts.items() if not first.at_rest)
        return (*runs, *(Run((a,), (self.listed(firsts[a].killed[0]),), False) for a in restless))
